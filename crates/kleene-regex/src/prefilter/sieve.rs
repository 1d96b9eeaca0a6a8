//! A prefilter in front of an engine: the two take turns, and the engine leaps from one candidate to the next.

use super::candidates::Prefilter;
use super::credit::{MOST_CREDIT, Payoff};
use crate::cost;
use crate::input::Input;

/// A prefilter at work on one batch.
pub(crate) struct Sieve<'a> {
    prefilter: &'a Prefilter,
    payoff: &'a mut Payoff,
    /// The prefilter has nothing new to say before this.
    hold: usize,
}

impl<'a> Sieve<'a> {
    #[inline]
    pub fn new(prefilter: Option<&'a Prefilter>, payoff: &'a mut Payoff) -> Option<Sieve<'a>> {
        Some(Sieve { prefilter: prefilter?, payoff, hold: 0 })
    }

    /// Whether a search that is idle at `at` should ask for a leap.
    #[inline]
    pub fn is_due(&self, at: usize) -> bool {
        at >= self.hold
    }

    /// How far the engine should scan from `at` before a leap can be due. Nothing if it can be as soon as the engine is
    /// idle.
    #[inline]
    pub fn holds_until(&self, at: usize) -> Option<usize> {
        (at + 1 < self.hold).then_some(self.hold)
    }

    /// A position before which no match starts, from `at` on; nothing if there is no match at all. Looks for a
    /// candidate no further than `horizon`.
    #[inline]
    pub fn leap(&mut self, input: &Input, at: usize, horizon: usize) -> Option<usize> {
        let (prefilter, text) = (self.prefilter, &input.text[..input.end]);
        if self.payoff.is_paused() {
            self.hold = at + self.payoff.sit_out(text.len() - at + 1);
            return Some(at);
        }
        let Some(from) = prefilter.first_start(at) else {
            self.hold = at + 1;
            return Some(at);
        };
        let horizon = horizon.min(prefilter.last_start(input)).max(at);
        let mut credit = self.payoff.open(at);
        let found = prefilter.each(text, from..horizon, &mut credit, |_, _, _| None);
        if found.is_none() && horizon == text.len() && !input.open {
            self.payoff.close(credit, horizon);
            return None;
        }
        let strand = found.unwrap_or(horizon).max(at);
        let start = prefilter.back_off(text, at, strand);
        // The bytes backed over were credited and are now read after all. One long way back must not cause a pause.
        credit.charge(cost::TRUE_CANDIDATE + cost::of_bytes(strand - start).min(MOST_CREDIT / 4));
        self.payoff.close(credit, strand);
        // Until the engine is past this strand, another scan would only find it again.
        self.hold = strand + 1;
        Some(start)
    }
}
