//! Counting steps up to a target, in one word for as long as the amounts are small.

use super::count::Count;

/// The steps taken, and how many more may be. Small amounts are only taken from `room`.
#[derive(Clone, Default)]
pub(super) struct Clock {
    /// The steps there will be once `room` is used up.
    horizon: Count,
    room: i64,
    pub target: Option<Count>,
}

impl Clock {
    pub fn new(mut steps: Count, target: Option<Count>) -> Clock {
        let room = target.as_ref().and_then(|target| (target - &steps).small()).unwrap_or(i64::MAX);
        steps += room;
        Clock { horizon: steps, room, target }
    }

    pub fn steps(&self) -> Count {
        &self.horizon - &Count::Small(self.room)
    }

    pub fn remaining(&self) -> Option<Count> {
        self.target.as_ref().map(|target| target - &self.steps())
    }

    /// The steps that remain, if they are fewer than `steps`.
    pub fn fewer_than(&self, steps: i64) -> Option<i64> {
        self.remaining()?.small().filter(|&left| left < steps)
    }

    /// Takes `steps`, unless that passes the target.
    #[inline]
    pub fn take(&mut self, steps: &Count) -> bool {
        match steps {
            Count::Small(steps) if *steps <= self.room => self.room -= steps,
            _ if self.target.is_none() => self.horizon += steps,
            _ => return self.take_many(steps),
        }
        true
    }

    fn take_many(&mut self, steps: &Count) -> bool {
        let mut after = self.steps();
        after += steps;
        let fits = self.target.as_ref().is_none_or(|target| after <= *target);
        if fits {
            *self = Clock::new(after, self.target.take());
        }
        fits
    }
}
