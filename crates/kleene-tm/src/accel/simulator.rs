//! Running the macro machine for one block size, with chain steps and rules, up to an exact number of steps.
//!
//! Only whole macro steps are taken. A target that lies within one is remembered, and the plain steps up to it are taken
//! on a copy when the configuration is asked for, so that stopping never disturbs the blocks.
//!
//! A proof is tried every so often from wherever the machine is. A run spends its time in its loops, so that is where
//! most attempts begin. Their lengths follow the ruler sequence, which gives each power of two the same share of the
//! work, and they grow rarer while they fail.

use num_bigint::{BigInt, BigUint};

use super::blocks::{BLANK, Blocks, Head, LEFT, RIGHT, Step};
use super::clock::Clock;
use super::count::Count;
use super::prove::{TICKS_PER_STEP, prove};
use super::rule::{Rounds, Rule, Rules, Slot};
use super::runs::{Run, Runs};
use crate::cycles::walled;
use crate::input::Setup;
use crate::{Acceleration, Configuration, Cycle, Tape};

/// The steps in the shortest attempt at a proof.
const SHORTEST_ATTEMPT: u64 = 48;
/// The most ticks of running for each tick of a failed attempt.
const LONGEST_PAUSE: u64 = 12;

/// Why [`Simulator::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// No transition applies, at the target or before.
    Halted,
    /// It is at the target, and can take another step.
    Reached,
    /// It has used the ticks it was given.
    Spent,
    /// There is no target, and it is proved to run for ever.
    Endless,
}

/// A run that can be resumed, or loaded anew with all that it has learnt.
pub(crate) struct Simulator<'m> {
    blocks: Blocks<'m>,
    rules: Rules,
    head: Head,
    tape: Runs,
    clock: Clock,
    /// The steps where it last stopped, and the plain steps into the macro step there.
    stopped: (Count, i64),
    endless: Option<(Configuration, Cycle)>,
    ticks: u64,
    /// The attempts at a proof: how many there were, how many have failed in a row, and the tick of the next.
    attempts: u64,
    failures: u64,
    next_attempt: u64,
    proved: u64,
    applied: u64,
}

impl<'m> Simulator<'m> {
    pub(super) fn new(setup: &Setup<'m>, size: usize) -> Simulator<'m> {
        Simulator {
            blocks: Blocks::new(setup, size),
            rules: Rules::default(),
            head: Head { state: 0, back: BLANK, facing: RIGHT },
            tape: Runs::default(),
            clock: Clock::default(),
            stopped: (Count::ZERO, 0),
            endless: None,
            ticks: 0,
            attempts: 0,
            failures: 0,
            next_attempt: 32,
            proved: 0,
            applied: 0,
        }
    }

    /// Goes on from `configuration`, unless its tape does not suit the block size.
    pub(super) fn load(&mut self, setup: &Setup, configuration: &Configuration) -> bool {
        let Some((tape, back)) = Runs::load(&mut self.blocks, &walled(setup, &configuration.tapes[0])) else {
            return false;
        };
        (self.tape, self.head) = (tape, Head { state: configuration.state, back, facing: RIGHT });
        (self.clock, self.stopped) = (Clock::new(&(&configuration.steps).into(), None), (Count::ZERO, 0));
        self.endless = None;
        true
    }

    /// Frees its tape.
    pub(super) fn unload(&mut self) {
        self.tape = Runs::default();
    }

    pub fn block_size(&self) -> usize {
        self.blocks.size
    }

    /// The work done so far. A tick is about one macro step on small numbers.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// The steps since the machine started.
    pub fn steps(&self) -> BigUint {
        self.clock.steps().max(self.stopped.0.clone()).natural()
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let runs = || self.tape.stacks.iter().flatten();
        let has_large = self.clock.steps().small().is_none();
        let digits: u64 = if has_large { runs().map(|run| run.count.bits() / 8).sum() } else { 0 };
        // A configuration that is read back takes several times the space of the runs.
        let per_run = 3 * size_of::<Run>() + 96 + 8 * self.blocks.size;
        self.blocks.bytes() + self.runs() * per_run + 4 * digits as usize
    }

    /// The ticks in which its memory grows by no more than a part of `bytes`.
    pub fn ticks_within(bytes: usize) -> u64 {
        (bytes as u64 / 1024).max(16)
    }

    /// The runs on its tape.
    pub fn runs(&self) -> usize {
        self.tape.stacks.iter().map(Vec::len).sum()
    }

    pub fn statistics(&self) -> Acceleration {
        Acceleration { block_size: self.blocks.size, rules_proved: self.proved, rules_applied: self.applied }
    }

    /// The first proof that it runs for ever, with the configuration that it holds from.
    pub fn endless(&self) -> Option<&(Configuration, Cycle)> {
        self.endless.as_ref()
    }

    /// Where the machine is.
    pub fn configuration(&mut self) -> Configuration {
        let within = if self.stopped.0 > self.clock.steps() { self.stopped.1 } else { 0 };
        self.configuration_after(within, self.steps())
    }

    fn configuration_after(&mut self, within: i64, steps: BigUint) -> Configuration {
        let window = self.blocks.window(self.head, self.tape.front(self.head.facing), within);
        let tapes: Vec<Tape> = vec![self.tape.tape(&self.blocks, self.head, &window)];
        Configuration { steps, state: window.state, tapes }
    }

    /// The steps that it would gain in `ticks`, or none if it would come to the end of the run. It keeps what it learns.
    pub(super) fn try_out(&mut self, target: Option<&BigUint>, ticks: u64) -> Option<BigUint> {
        let (before, start) = (self.steps(), self.ticks);
        let saved = (self.head, self.tape.clone(), self.clock.clone(), self.stopped.clone(), self.endless.take());
        self.next_attempt = self.next_attempt.min(start + ticks / 8);
        let goes_on = self.run(target, ticks) == Stop::Spent && self.endless.is_none();
        // Its last step may have overrun.
        let gain = (self.steps() - before) * ticks / (self.ticks - start).max(ticks);
        (self.head, self.tape, self.clock, self.stopped, self.endless) = saved;
        goes_on.then_some(gain)
    }

    /// Runs until it has taken `target` steps in all, or for about `ticks`.
    pub fn run(&mut self, target: Option<&BigUint>, ticks: u64) -> Stop {
        self.clock = Clock::new(&self.clock.steps(), target.map(Count::from));
        let end = self.ticks + ticks.max(1);
        while self.ticks < end {
            self.ticks += 1;
            let (head, block) = (self.head, self.tape.front(self.head.facing));
            let Some((number, step)) = self.blocks.step(head, block, &mut self.ticks, end) else {
                return self
                    .clock
                    .fewer_than(self.blocks.unfinished_steps())
                    .map_or(Stop::Spent, |left| self.reach(left));
            };
            if self.ticks >= self.next_attempt {
                self.attempt(number);
            }
            if !self.rules.starting(number).is_empty() {
                match self.apply_a_rule(number) {
                    Ok(true) => continue,
                    Ok(false) => {}
                    Err(stop) => return stop,
                }
            }
            match step {
                Step::Move { next, written, steps } if self.clock.take(&Count::Small(steps)) => {
                    self.tape.take_one(head.facing);
                    self.tape.put(1 - next.facing, written, Count::ONE);
                    self.head = next;
                }
                Step::Move { steps, .. } => return self.reach(self.clock.fewer_than(steps).expect("it does not fit")),
                Step::Chain { written, steps } => {
                    if let Some(stop) = self.chain(written, steps) {
                        return stop;
                    }
                }
                Step::Halt { steps } => {
                    if let Some(left) = self.clock.fewer_than(steps) {
                        return self.reach(left);
                    }
                    self.stopped = (self.clock.steps(), steps);
                    self.stopped.0 += steps;
                    return Stop::Halted;
                }
                Step::Loop { steps, period } => {
                    self.note_endless(steps, Some(&Count::Small(period)), BigInt::ZERO);
                    let Some(remaining) = self.clock.remaining() else { return Stop::Endless };
                    let late = steps + (&remaining - &Count::Small(steps)).div_rem(period).1;
                    return self.reach(remaining.small().map_or(late, |remaining| remaining.min(late)));
                }
            }
        }
        Stop::Spent
    }

    /// Stops at the target, which looks as it does `within` steps into the macro step.
    fn reach(&mut self, within: i64) -> Stop {
        self.stopped = (self.clock.target().cloned().expect("there is a target"), within);
        Stop::Reached
    }

    /// Crosses the run that the head faces, or as much of it as the target allows.
    #[inline]
    fn chain(&mut self, written: u32, steps: i64) -> Option<Stop> {
        let (side, each) = (self.head.facing, Count::Small(steps));
        if let Some(run) = self.tape.stacks[side].pop_if(|run| self.clock.take(&(&run.count * &each))) {
            self.ticks += 2 * run.count.ticks();
            self.tape.put(1 - side, written, run.count);
            return None;
        }
        if self.tape.stacks[side].is_empty() {
            self.note_endless(0, Some(&each), if side == LEFT { -1 } else { 1 }.into());
        }
        let Some(remaining) = self.clock.remaining() else { return Some(Stop::Endless) };
        let (crossed, within) = remaining.div_rem(steps);
        if crossed > Count::ZERO {
            self.clock.take(&(&crossed * &each));
            self.tape.take(side, &crossed);
            self.tape.put(1 - side, written, crossed);
        }
        Some(self.reach(within))
    }

    /// Records that from `within` steps on it runs for ever, and moves by `shift` blocks every `period`, if it has one.
    fn note_endless(&mut self, within: i64, period: Option<&Count>, shift: BigInt) {
        if self.endless.is_none() {
            let cycle = match period.map(Count::natural) {
                None => Cycle::Rule,
                Some(period) if shift == BigInt::ZERO => Cycle::Exact { period },
                Some(period) => Cycle::Translated { period, shifts: vec![shift * self.blocks.size] },
            };
            let steps = self.clock.steps().natural() + within as u64;
            self.endless = Some((self.configuration_after(within, steps), cycle));
        }
    }

    #[cold]
    fn attempt(&mut self, step: usize) {
        self.attempts += 1;
        let size = 1 + self
            .tape
            .stacks
            .iter()
            .flat_map(|stack| stack.iter().rev().take(4))
            .fold(0, |most, run| run.count.ticks().max(most));
        let allowed = (SHORTEST_ATTEMPT * (TICKS_PER_STEP + size)) << self.attempts.trailing_zeros().min(14);
        let before = self.ticks;
        match prove(&mut self.blocks, &self.rules, (self.head, &self.tape), &mut self.ticks, before + allowed) {
            Some(rule) => {
                self.rules.insert(step, rule);
                (self.proved, self.failures) = (self.proved + 1, self.failures / 2);
            }
            None => self.failures += 1,
        }
        self.ticks += 16;
        self.next_attempt = self.ticks + (self.ticks - before) * (1 + self.failures / 8).min(LONGEST_PAUSE);
    }

    /// Applies the first rule that starts with `step` and has a round before the target, and returns whether one does.
    fn apply_a_rule(&mut self, step: usize) -> Result<bool, Stop> {
        for index in 0..self.rules.starting(step).len() {
            let (rule, stacks) = (&self.rules.starting(step)[index], &self.tape.stacks);
            let run = |slot: &Slot| &stacks[slot.side][stacks[slot.side].len() - 1 - slot.depth];
            self.ticks += index as u64 % 2;
            if !rule.fits([stacks[LEFT].len(), stacks[RIGHT].len()], |slot| run(slot).block) {
                continue;
            }
            self.ticks += 1;
            let most = match rule.rounds(|variable| &run(&rule.slots[variable]).count) {
                None => continue,
                Some(Rounds::Endless) => None,
                Some(Rounds::Until { rounds, .. }) => Some(rounds),
            };
            let exponents = rule.slots.iter().map(|slot| run(slot).count.clone()).collect();
            if self.apply(&rule.clone(), exponents, most)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn apply(&mut self, rule: &Rule, exponents: Vec<Count>, most: Option<Count>) -> Result<bool, Stop> {
        let size = exponents.iter().map(Count::ticks).max().unwrap_or(0);
        let ticks = rule.weight * (3 + size * (4 + size.isqrt() * 2));
        self.ticks += ticks;
        let series = rule.series(exponents);
        if most.is_none() {
            let on_left = rule.slots.iter().zip(&rule.deltas).filter(|(slot, _)| slot.side == LEFT);
            let shift = on_left.map(|(_, &delta)| BigInt::from(delta)).sum::<BigInt>() + rule.edge;
            self.note_endless(0, series.constant(), shift);
        }
        let rounds = match most {
            Some(rounds) if self.clock.take(&series.sum(&rounds)) => rounds,
            _ => {
                let rounds = series.rounds_within(&self.clock.remaining().ok_or(Stop::Endless)?, most.as_ref());
                if rounds == Count::ZERO {
                    return Ok(false);
                }
                self.ticks += 4 * ticks;
                let fits = self.clock.take(&series.sum(&rounds));
                assert!(fits, "the rounds were chosen to fit");
                rounds
            }
        };
        for (slot, &delta) in rule.slots.iter().zip(&rule.deltas) {
            let stack = &mut self.tape.stacks[slot.side];
            let place = stack.len() - 1 - slot.depth;
            stack[place].count.add_scaled(delta, &rounds);
        }
        self.tape.edge.add_scaled(rule.edge, &rounds);
        self.applied += 1;
        Ok(true)
    }
}
