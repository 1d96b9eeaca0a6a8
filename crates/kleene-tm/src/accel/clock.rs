//! Counting steps up to a target, in one word for as long as the amounts are small.

use super::count::Count;

/// The steps taken, and how many more may be. They are `base - room - reserve`.
#[derive(Clone, Default)]
pub(super) struct Clock {
    /// The target, if there is one.
    base: Count,
    has_target: bool,
    /// The steps left before `base`: those that small amounts are taken from, and the rest. Without a target, the rest may
    /// be negative.
    room: i64,
    reserve: Count,
}

impl Clock {
    pub fn new(steps: &Count, target: Option<Count>) -> Clock {
        let (has_target, base) = (target.is_some(), target.unwrap_or_default());
        let mut clock = Clock { reserve: &base - steps, base, has_target, room: 0 };
        clock.refill();
        clock
    }

    pub fn target(&self) -> Option<&Count> {
        self.has_target.then_some(&self.base)
    }

    pub fn steps(&self) -> Count {
        let mut steps = &self.base - &self.reserve;
        steps += -self.room;
        steps
    }

    pub fn remaining(&self) -> Option<Count> {
        let mut remaining = self.has_target.then(|| self.reserve.clone())?;
        remaining += self.room;
        Some(remaining)
    }

    /// The steps that remain, if they are fewer than `steps`.
    pub fn fewer_than(&self, steps: i64) -> Option<i64> {
        self.remaining()?.small().filter(|&left| left < steps)
    }

    /// Takes `steps`, unless that passes the target.
    #[inline]
    pub fn take(&mut self, steps: &Count) -> bool {
        match steps {
            Count::Small(steps) if *steps <= self.room => {
                self.room -= steps;
                true
            }
            _ => self.take_many(steps),
        }
    }

    fn take_many(&mut self, steps: &Count) -> bool {
        self.reserve += std::mem::take(&mut self.room);
        let fits = !self.has_target || *steps <= self.reserve;
        if fits {
            self.reserve.add_scaled(-1, steps);
        }
        self.refill();
        fits
    }

    fn refill(&mut self) {
        self.room = self.reserve.small().filter(|_| self.has_target).unwrap_or(i64::MAX);
        self.reserve += -self.room;
    }
}
