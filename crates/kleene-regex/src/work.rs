//! Adding up what searches have cost, to know when a faster engine would have paid.

use crate::cost::{self, Cycles};

/// The work done on one automaton by the searches that share a scratch space.
#[derive(Debug)]
pub(crate) struct Work {
    done: Cycles,
    /// The work at which the tiers are next looked at.
    next_check: Cycles,
    /// The haystack position and the work at the last look.
    last_check: Option<(usize, Cycles)>,
}

/// Above this many cycles a byte between two looks, the work was mostly done in other haystacks or in making states, and
/// says nothing of the text ahead.
const IMPLAUSIBLE_RATE: f64 = 4.0 * cost::TABLE_BYTE as f64;

impl Work {
    /// No work yet, and the first look at the tiers after this much.
    pub fn checked_after(first_check: Cycles) -> Work {
        Work { done: 0, next_check: first_check, last_check: None }
    }

    /// Work that will never lead to another engine.
    pub fn unchecked() -> Work {
        Work::checked_after(Cycles::MAX)
    }

    #[inline(always)]
    pub fn add(&mut self, cycles: Cycles) {
        self.done = self.done.saturating_add(cycles);
    }

    #[inline(always)]
    pub fn is_check_due(&self) -> bool {
        self.done >= self.next_check
    }

    /// How many bytes an interpreter may scan before the next look; at least one and at most `most`.
    #[inline(always)]
    pub fn bytes_until_check(&self, most: usize) -> usize {
        ((self.next_check - self.done).clamp(cost::TABLE_BYTE, cost::of_bytes(most)) / cost::TABLE_BYTE) as usize
    }

    /// Notes a look at the tiers. Returns the work that a faster engine would have shared in: all that is done, and half
    /// of what the haystack holds from `at` to `end` at the rate since the last look. Only half, since the search may
    /// end at the next match.
    pub fn check(&mut self, at: usize, end: usize) -> Cycles {
        self.next_check = self.done.saturating_add(cost::CHECK_INTERVAL);
        let Some((last_at, last_done)) = self.last_check.replace((at, self.done)) else { return self.done };
        let rate = (self.done - last_done) as f64 / at.saturating_sub(last_at) as f64;
        let ahead = match rate <= IMPLAUSIBLE_RATE {
            true => rate.min(cost::TABLE_BYTE as f64) * end.saturating_sub(at) as f64 / 2.0,
            false => 0.0,
        };
        self.done.saturating_add(ahead as Cycles)
    }

    /// There is no faster engine to come.
    pub fn stop_checking(&mut self) {
        self.next_check = Cycles::MAX;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_steady_scan_is_projected_over_the_rest_of_its_haystack() {
        let mut work = Work::checked_after(cost::of_bytes(100));
        assert_eq!((work.is_check_due(), work.bytes_until_check(1000)), (false, 100));
        work.add(cost::of_bytes(100));
        assert!(work.is_check_due());
        assert_eq!(work.check(100, 10_200), cost::of_bytes(100));
        work.add(cost::of_bytes(100));
        assert_eq!(work.check(200, 10_200), cost::of_bytes(200 + 5000));
        // The position has hardly moved, so this was work on other haystacks.
        work.add(cost::of_bytes(100));
        assert_eq!(work.check(201, 10_200), cost::of_bytes(300));
    }
}
