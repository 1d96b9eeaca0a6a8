//! Whether a prefilter pays on the text in hand.
//!
//! A prefilter is credited with what an engine would have taken for the bytes that it passes over, and charged for each
//! candidate. When its credit runs out it is paused, for twice as long each time.

use crate::cost::{self, Cycles};

/// The credit of one scan.
pub(crate) struct Credit {
    /// What would be left at position 0, had every byte before the scan been passed over too. The credit at a position
    /// then takes no more than a multiplication, and a scan need not keep it up to date.
    balance: Cycles,
    opening_balance: Cycles,
}

impl Credit {
    /// A scan that begins at `at` with `cycles` in hand.
    #[inline(always)]
    pub fn new(cycles: Cycles, at: usize) -> Credit {
        let balance = cycles - cost::of_bytes(at);
        Credit { balance, opening_balance: balance }
    }

    #[inline(always)]
    pub fn charge(&mut self, cycles: Cycles) {
        self.balance -= cycles;
    }

    /// All that has been charged.
    #[inline(always)]
    pub fn spent(&self) -> Cycles {
        self.opening_balance - self.balance
    }

    #[inline(always)]
    fn left_at(&self, at: usize) -> Cycles {
        self.balance + cost::of_bytes(at)
    }

    /// Whether a scan that has come to `at` has cost more than it has saved.
    #[inline(always)]
    pub fn is_overdrawn(&self, at: usize) -> bool {
        self.left_at(at) < 0
    }
}

/// How a prefilter has done in the searches that share a scratch space.
#[derive(Debug)]
pub(crate) struct Payoff {
    credit: Cycles,
    /// For how many more bytes it is off.
    paused_bytes: usize,
    next_pause_bytes: usize,
    /// All that its candidates and pauses have cost, which a better prefilter might have saved.
    pub work: Cycles,
}

/// Credit is capped, so that a long quiet stretch cannot pay for a long bad one. This much rides out a burst of a few
/// hundred false candidates.
pub(super) const MOST_CREDIT: Cycles = cost::of_bytes(2 << 10);
/// A scan that ends this far in credit has shown that the text has changed, so the next pause is a short one again.
const AMPLE_CREDIT: Cycles = 8 * MOST_CREDIT;
/// After the shortest pause a trial wastes a sixteenth of the time, and after the longest next to nothing.
const SHORTEST_PAUSE_BYTES: usize = 16 << 10;
const LONGEST_PAUSE_BYTES: usize = 2 << 20;

impl Default for Payoff {
    fn default() -> Payoff {
        Payoff { credit: MOST_CREDIT, paused_bytes: 0, next_pause_bytes: SHORTEST_PAUSE_BYTES, work: 0 }
    }
}

impl Payoff {
    #[inline]
    pub fn is_paused(&self) -> bool {
        self.paused_bytes > 0
    }

    /// Sits out part of the pause, at most `bytes` of it, and returns how many bytes that is.
    #[inline]
    pub(super) fn sit_out(&mut self, bytes: usize) -> usize {
        let stretch = self.paused_bytes.min(SHORTEST_PAUSE_BYTES).min(bytes);
        self.paused_bytes -= stretch;
        self.work = self.work.saturating_add(cost::of_bytes(stretch));
        stretch
    }

    /// The credit for a scan from `at`.
    #[inline]
    pub fn open(&self, at: usize) -> Credit {
        Credit::new(self.credit, at)
    }

    /// Takes in a scan that has ended at `at`.
    #[inline]
    pub fn close(&mut self, credit: Credit, at: usize) {
        self.work = self.work.saturating_add(credit.spent());
        let left = credit.left_at(at);
        if left < 0 {
            (self.credit, self.paused_bytes) = (MOST_CREDIT / 2, self.next_pause_bytes);
            self.next_pause_bytes = LONGEST_PAUSE_BYTES.min(2 * self.next_pause_bytes);
            return;
        }
        self.credit = left.min(MOST_CREDIT);
        if left > AMPLE_CREDIT {
            self.next_pause_bytes = SHORTEST_PAUSE_BYTES;
        }
    }
}
