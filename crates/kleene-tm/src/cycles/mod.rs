//! Proving exact and translated cycles, in the same way whichever engine runs.
//!
//! Every run is stopped at the same checkpoints, the powers of two from 2⁶ to 2⁶². What is proved at one depends on the
//! configuration alone, and the first that proves a cycle is the answer. So neither the engine nor the step limit has a
//! say in it.
//!
//! A machine that halts has no cycle, so a checkpoint need not be examined at once. It waits until the run has done so
//! much work that examining it costs a few percent, or ends without halting.

mod memo;
mod recurrence;

use std::collections::VecDeque;

pub(crate) use self::memo::{Memo, WALL, walled};
use crate::input::Setup;
use crate::{Configuration, Cycle, Tape};

/// The exponents of the first checkpoint and the last.
const FIRST: u32 = 6;
const LAST: u32 = 62;

/// The work that a run does for each step of a checkpoint's examination, before that is made.
const PATIENCE: u64 = 64;

/// The longest period looked for after 2^`exponent` steps.
fn longest_period(exponent: u32) -> u64 {
    let is_thorough = exponent.is_multiple_of(2) && exponent <= 36 || exponent == LAST;
    (8u64 << (exponent / 2)).max((1 << exponent) / 2048).min(if is_thorough { 1 << 20 } else { 1 << 10 })
}

/// The checkpoints of one run.
pub(crate) struct Checkpoints {
    exponent: u32,
    /// Those passed but not yet examined, oldest first, each with the longest period to look for.
    waiting: VecDeque<(Configuration, u64)>,
    /// The work that has paid for examinations.
    spent: u64,
}

impl Checkpoints {
    pub fn new() -> Checkpoints {
        Checkpoints { exponent: FIRST, waiting: VecDeque::new(), spent: 0 }
    }

    /// The number of steps at the next checkpoint.
    pub fn next(&self) -> Option<u64> {
        (self.exponent <= LAST).then(|| 1 << self.exponent)
    }

    /// Records the configuration at the next checkpoint.
    pub fn pass(&mut self, configuration: Configuration) {
        // The steps of many tapes cost more, in time and in memory.
        let period = longest_period(self.exponent).min((2 << 20) / configuration.tapes.len() as u64);
        self.waiting.push_back((configuration, period));
        self.exponent += 1;
    }

    /// Examines the checkpoints that a run of `work` in all has paid for, and those that are too large to keep.
    pub fn examine(&mut self, setup: &Setup, work: u64) -> Option<(Configuration, Cycle)> {
        let size = |configuration: &Configuration| -> usize {
            configuration.tapes.iter().flat_map(|tape| tape.segments()).map(|segment| segment.block.len()).sum()
        };
        let is_large = self.waiting.back().is_some_and(|(configuration, _)| size(configuration) > 1 << 18);
        loop {
            let is_due = |(_, period): &mut (_, u64)| is_large || self.spent + *period * PATIENCE <= work;
            let (configuration, period) = self.waiting.pop_front_if(is_due)?;
            self.spent += period * PATIENCE;
            if let Some(cycle) = recurrence::find(setup, &configuration, period) {
                return Some((configuration, cycle));
            }
        }
    }

    /// Examines those still waiting when the run ends at `last` without halting.
    pub fn finish(mut self, setup: &Setup, last: &Configuration) -> Option<(Configuration, Cycle)> {
        self.waiting.retain(|(configuration, period)| may_lead_to(configuration, *period, last));
        self.examine(setup, u64::MAX)
    }
}

/// Whether a cycle of at most `period` steps could lead from `first` to `last`. Each head would stay near where it was,
/// or gain at least a cell in each period.
fn may_lead_to(first: &Configuration, period: u64, last: &Configuration) -> bool {
    let periods = (&last.steps - &first.steps) / period;
    let keeps_pace = |(first, last): (&Tape, &Tape)| {
        let distance = (last.head() - first.head()).into_parts().1;
        distance <= period.into() || distance + period >= periods
    };
    first.tapes.iter().zip(&last.tapes).all(keeps_pace)
}
