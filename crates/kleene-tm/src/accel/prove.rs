//! Proving a rule, by running the macro machine with variables for exponents.
//!
//! The run starts from the real configuration, and takes in runs from the real tape as the head comes to them. Where it
//! matters how large an exponent is, the real value decides, and the decision becomes a condition: that the run is not
//! used up, or that its variables have just the values they have. So every step taken holds for all exponents that meet
//! the conditions. If the run comes back to the head and the blocks it began with, and each exponent has gained a
//! constant, that is a rule. Rules proved earlier are applied on the way, a variable number of times.

use std::rc::Rc;

use super::affine::Affine;
use super::blocks::{BLANK, Block, Blocks, Head, LEFT, RIGHT, Side, Step};
use super::count::Count;
use super::rule::{Call, Guard, Rounds, Rule, Rules, Slot};
use super::runs::{Run, Runs};

/// The most runs in a rule.
const MOST_SLOTS: usize = 48;
/// The highest degree and weight of a rule, which bound the depth of calls and the cost of an application.
const HIGHEST_DEGREE: usize = 6;
const HIGHEST_WEIGHT: u64 = 4096;
/// The ticks that a step with variables takes.
pub(super) const TICKS_PER_STEP: u64 = 3;

/// A rule that applies at least twice from `start` and `tape`, if one is found before `ticks` reach `end`.
pub(super) fn prove(
    blocks: &mut Blocks,
    rules: &Rules,
    (start, tape): (Head, &Runs),
    ticks: &mut u64,
    end: u64,
) -> Option<Rule> {
    let mut proof = Proof::new(tape);
    let mut head = start;
    while *ticks < end {
        *ticks += TICKS_PER_STEP + proof.ticks;
        proof.reach(head.facing, 1)?;
        let (number, step) = blocks.step(head, proof.block(head.facing, 0), ticks, end)?;
        if !proof.call(rules.starting(number), ticks)? {
            match step {
                Step::Move { next, written, steps } => {
                    proof.take_one(head.facing)?;
                    proof.put(1 - next.facing, written, Affine::constant(1))?;
                    proof.steps.add(steps)?;
                    head = next;
                }
                Step::Chain { written, steps } => {
                    let run = proof.stacks[head.facing].pop()?;
                    proof.steps.add_scaled(steps, &run.count)?;
                    proof.put(1 - head.facing, written, run.count)?;
                }
                Step::Halt { .. } | Step::Loop { .. } => return None,
            }
        }
        if head == start && proof.has_first_shape() {
            *ticks += proof.slots.len() as u64 * (1 + proof.ticks);
            if let Some(rule) = proof.rule() {
                return Some(rule);
            }
        }
    }
    None
}

struct Proof<'t> {
    tape: &'t Runs,
    /// The runs taken in, with their real exponents, and how many are from each side.
    slots: Vec<Slot>,
    values: Vec<Count>,
    taken: [usize; 2],
    /// Whether the head has seen the blanks beyond the runs on each side.
    has_ended: [bool; 2],
    /// What has become of the runs taken in. Every exponent is at least 1 under the conditions.
    stacks: [Vec<Run<Affine>>; 2],
    /// Values that are not negative, and values that are integers.
    guards: Vec<Affine>,
    integers: Vec<Affine>,
    edge: Affine,
    steps: Affine,
    calls: Vec<Call>,
    /// What the size of the real exponents adds to the ticks of a step.
    ticks: u64,
}

impl<'t> Proof<'t> {
    fn new(tape: &'t Runs) -> Proof<'t> {
        let (slots, values, taken, has_ended, stacks, guards, integers, calls) = Default::default();
        let (edge, steps) = (Affine::constant(0), Affine::constant(0));
        Proof { tape, slots, values, taken, has_ended, stacks, guards, integers, edge, steps, calls, ticks: 0 }
    }

    /// The real runs on `side` that are not taken in.
    fn beyond(&self, side: Side) -> &'t [Run] {
        let stack = &self.tape.stacks[side];
        &stack[..stack.len() - self.taken[side]]
    }

    fn height(&self, side: Side) -> usize {
        self.stacks[side].len() + self.beyond(side).len()
    }

    /// The block of the run at `depth`, whether taken in or not.
    fn block(&self, side: Side, depth: usize) -> Block {
        let near = self.stacks[side].iter().rev().map(|run| run.block);
        near.chain(self.beyond(side).iter().rev().map(|run| run.block)).nth(depth).unwrap_or(BLANK)
    }

    /// Takes in runs until `side` has `height` of them or has ended.
    fn reach(&mut self, side: Side, height: usize) -> Option<()> {
        while self.stacks[side].len() < height {
            let Some(run) = self.beyond(side).last() else {
                self.has_ended[side] = true;
                break;
            };
            self.stacks[side].insert(0, Run { block: run.block, count: Affine::variable(self.slots.len()) });
            self.slots.push(Slot { side, depth: self.taken[side], block: run.block, pinned: None });
            self.values.push(run.count.clone());
            self.taken[side] += 1;
            self.ticks = self.ticks.max(run.count.ticks());
        }
        (self.slots.len() <= MOST_SLOTS).then_some(())
    }

    fn take_one(&mut self, side: Side) -> Option<()> {
        let Some(mut run) = self.stacks[side].pop() else { return self.edge.add(-i64::from(side == LEFT)) };
        run.count.add(-1)?;
        if run.count.at(&self.values) == Count::ZERO {
            return pin(&mut self.slots, &self.values, &run.count);
        }
        run.count.add(-1)?;
        self.require(&run.count);
        run.count.add(1)?;
        self.stacks[side].push(run);
        Some(())
    }

    fn put(&mut self, side: Side, block: Block, count: Affine) -> Option<()> {
        self.reach(side, 1)?;
        match self.stacks[side].last_mut() {
            Some(run) if run.block == block => run.count.add_scaled(1, &count),
            None if block == BLANK => self.edge.add_scaled(i64::from(side == LEFT), &count),
            _ => {
                self.stacks[side].push(Run { block, count });
                Some(())
            }
        }
    }

    /// Makes it a condition that `value` is not negative, as its real value is not.
    fn require(&mut self, value: &Affine) {
        match self.guards.iter_mut().find(|guard| guard.terms == value.terms) {
            Some(guard) => guard.constant = guard.constant.min(value.constant),
            None if value.constant >= 0 && value.terms.iter().all(|term| term.1 > 0) => {}
            None => self.guards.push(Affine { divisor: 1, ..value.clone() }),
        }
    }

    fn require_integer(&mut self, value: Affine) {
        if value.divisor > 1 && !self.integers.contains(&value) {
            self.integers.push(value);
        }
    }

    /// Applies the first of `rules` that applies to the real values, and returns whether one does.
    fn call(&mut self, rules: &[Rc<Rule>], ticks: &mut u64) -> Option<bool> {
        for rule in rules {
            if !rule.fits([self.height(LEFT), self.height(RIGHT)], |slot| self.block(slot.side, slot.depth)) {
                continue;
            }
            *ticks += rule.slots.len() as u64 * (2 + self.ticks);
            let real = |slot: &Slot| match self.stacks[slot.side].iter().nth_back(slot.depth) {
                Some(run) => run.count.at(&self.values),
                None => {
                    let beyond = self.beyond(slot.side);
                    beyond[self.height(slot.side) - 1 - slot.depth].count.clone()
                }
            };
            let values: Vec<Count> = rule.slots.iter().map(real).collect();
            match rule.rounds(|variable| &values[variable]) {
                None => {}
                Some(Rounds::Endless) => return None,
                Some(Rounds::Until { guard, spare, .. }) => {
                    *ticks += (rule.slots.len() + rule.guards.len()) as u64 * TICKS_PER_STEP;
                    return self.apply(rule, guard, spare).map(|()| true);
                }
            }
        }
        Some(false)
    }

    /// Applies `rule` until `limit` has `spare` left.
    fn apply(&mut self, rule: &Rc<Rule>, limit: &Guard, spare: i64) -> Option<()> {
        for slot in &rule.slots {
            self.reach(slot.side, slot.depth + 1)?;
        }
        for side in [LEFT, RIGHT] {
            self.has_ended[side] |= rule.heights[side].is_some();
        }
        let places: Vec<usize> = rule.slots.iter().map(|slot| self.stacks[slot.side].len() - 1 - slot.depth).collect();
        let exponent = |(slot, &place): (&Slot, &usize)| self.stacks[slot.side][place].count.clone();
        let exponents: Vec<Affine> = rule.slots.iter().zip(&places).map(exponent).collect();

        let mut rounds = limit.value.compose(&exponents)?;
        rounds.add(-spare)?;
        rounds.divide(-limit.slope)?;
        // So far it is the number of the last round. A guard that holds in the first and the last holds in all.
        self.require(&rounds);
        self.require_integer(rounds.clone());
        for guard in &rule.guards {
            let mut value = guard.value.compose(&exponents)?;
            value.add_scaled(guard.slope.min(0), &rounds)?;
            self.require(&value);
        }
        for value in &rule.integers {
            self.require_integer(value.compose(&exponents)?);
        }
        rounds.add(1)?;
        for (variable, slot) in rule.slots.iter().enumerate() {
            if slot.pinned.is_some() {
                pin(&mut self.slots, &self.values, &exponents[variable])?;
            }
            self.stacks[slot.side][places[variable]].count.add_scaled(rule.deltas[variable], &rounds)?;
        }
        self.edge.add_scaled(rule.edge, &rounds)?;
        self.calls.push(Call { rule: rule.clone(), exponents, rounds });
        (self.calls.len() as u64 <= HIGHEST_WEIGHT).then_some(())
    }

    fn now(&self, slot: &Slot) -> &Run<Affine> {
        &self.stacks[slot.side][self.taken[slot.side] - 1 - slot.depth]
    }

    fn has_first_shape(&self) -> bool {
        self.stacks.iter().zip(self.taken).all(|(stack, taken)| stack.len() == taken)
            && self.slots.iter().all(|slot| self.now(slot).block == slot.block)
    }

    /// The rule that the run so far proves, if it is one worth having.
    fn rule(&self) -> Option<Rule> {
        // A gain is constant once the variables in it are pinned, and they stay pinned if they gain nothing themselves.
        let (mut slots, mut deltas) = (self.slots.clone(), Vec::new());
        for (variable, slot) in self.slots.iter().enumerate() {
            let mut gain = self.now(slot).count.clone();
            gain.add_scaled(-1, &Affine::variable(variable))?;
            pin(&mut slots, &self.values, &gain)?;
            deltas.push(gain.at(&self.values).small()?);
        }
        pin(&mut slots, &self.values, &self.edge)?;
        let stays_integer = |value: &Affine| value.slope(&deltas).is_some_and(|slope| slope % value.divisor == 0);
        if slots.iter().zip(&deltas).any(|(slot, &delta)| slot.pinned.is_some() && delta != 0)
            || !self.integers.iter().all(stays_integer)
        {
            return None;
        }

        let is_open = |value: &&Affine| value.terms.iter().any(|term| slots[term.0].pinned.is_none());
        let guard = |value: &Affine| {
            Some(Guard { slope: value.slope(&deltas).filter(|&slope| slope > i64::MIN)?, value: value.clone() })
        };
        let degree = 1 + self.calls.iter().map(|call| call.rule.degree).max().unwrap_or(0);
        let rule = Rule {
            heights: [LEFT, RIGHT].map(|side| self.has_ended[side].then_some(self.taken[side])),
            guards: self.guards.iter().filter(is_open).map(guard).collect::<Option<_>>()?,
            integers: self.integers.iter().filter(is_open).cloned().collect(),
            edge: self.edge.at(&self.values).small()?,
            steps: self.steps.clone(),
            calls: self.calls.clone(),
            degree,
            weight: (degree as u64 + 1) * (1 + self.calls.iter().map(|call| call.rule.weight).sum::<u64>()),
            slots,
            deltas,
        };
        let repeats = !matches!(rule.rounds(|n| &self.values[n])?, Rounds::Until { rounds: Count::Small(1), .. });
        (repeats && degree <= HIGHEST_DEGREE && rule.weight <= HIGHEST_WEIGHT).then_some(rule)
    }
}

/// Makes it a condition that the variables of `value` have their real values, unless one is large.
fn pin(slots: &mut [Slot], values: &[Count], value: &Affine) -> Option<()> {
    for &(variable, _) in &value.terms {
        slots[variable].pinned = Some(values[variable].small()?);
    }
    Some(())
}
