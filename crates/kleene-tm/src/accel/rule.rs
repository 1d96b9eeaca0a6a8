//! Proved rules, and applying one many times at once.
//!
//! A rule says: from this head and these runs next to it, if their exponents meet these conditions, the machine comes
//! back to the same head and runs with a constant added to each exponent. The conditions are affine, so the number of
//! rounds for which they hold is a quotient. The steps of round `t` are a polynomial in `t`, so a few rounds give its
//! differences, and Newton's formula their sum.

use std::rc::Rc;

use num_bigint::BigInt;

use super::affine::Affine;
use super::blocks::{Block, Side};
use super::count::Count;

/// A run that a rule looks at. Its exponent is the variable with the slot's number.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub side: Side,
    /// The runs between it and the head.
    pub depth: usize,
    pub block: Block,
    /// The exponent that it must have, if any.
    pub pinned: Option<i64>,
}

/// A condition that `value`, whose divisor is 1, is not negative.
#[derive(Debug)]
pub(super) struct Guard {
    pub value: Affine,
    /// What a round adds to it.
    pub slope: i64,
}

/// An application of a rule within a round of another.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub rule: Rc<Rule>,
    pub exponents: Vec<Affine>,
    pub rounds: Affine,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub slots: Vec<Slot>,
    /// For each side, the number of runs that it must have, if the rule reaches the blanks beyond them.
    pub heights: [Option<usize>; 2],
    pub guards: Vec<Guard>,
    /// These must be integers. If they are in one round, they are in all.
    pub integers: Vec<Affine>,
    /// What a round adds to each exponent, and to the tape's left edge.
    pub deltas: Vec<i64>,
    pub edge: i64,
    /// The steps of a round, apart from its calls.
    pub steps: Affine,
    pub calls: Vec<Call>,
    /// At least the degree of the steps of a round.
    pub degree: usize,
    /// The rounds, its own and those of the rules it calls, that are evaluated in one application.
    pub weight: u64,
}

/// How often a rule applies.
pub(super) enum Rounds<'r> {
    /// This often, at least once, until `guard` fails; `spare` is what is left of the guard in the last round.
    Until {
        rounds: Count,
        guard: &'r Guard,
        spare: i64,
    },
    Endless,
}

impl Rule {
    /// Whether the runs have the rule's shape, given the heights of the stacks and the block of a slot.
    #[inline]
    pub fn fits(&self, heights: [usize; 2], block: impl Fn(&Slot) -> Block) -> bool {
        self.heights.iter().zip(heights).all(|(wanted, height)| wanted.is_none_or(|wanted| wanted == height))
            && self.slots.iter().all(|slot| slot.depth < heights[slot.side] && block(slot) == slot.block)
    }

    /// How often it applies to runs that fit, if at all.
    pub fn rounds<'a>(&self, exponent: impl Fn(usize) -> &'a Count + Copy) -> Option<Rounds<'_>> {
        let is_right =
            |(variable, slot): (usize, &Slot)| slot.pinned.is_none_or(|n| exponent(variable).small() == Some(n));
        if !self.slots.iter().enumerate().all(is_right) || !self.integers.iter().all(|value| value.evaluate(exponent).1)
        {
            return None;
        }
        let mut least = Rounds::Endless;
        for guard in &self.guards {
            let (value, _) = guard.value.evaluate(exponent);
            if value < Count::ZERO {
                return None;
            }
            if guard.slope < 0 {
                let (mut rounds, spare) = value.div_rem(-guard.slope);
                rounds += 1;
                if !matches!(&least, Rounds::Until { rounds: fewer, .. } if *fewer <= rounds) {
                    least = Rounds::Until { rounds, guard, spare };
                }
            }
        }
        Some(least)
    }

    /// The steps of the rounds that start from `exponents`.
    pub fn series(&self, mut exponents: Vec<Count>) -> Series {
        let mut differences = Vec::with_capacity(self.degree + 1);
        for _ in 0..=self.degree {
            let mut steps = self.steps.at(&exponents);
            for call in &self.calls {
                let inner = call.exponents.iter().map(|exponent| exponent.at(&exponents)).collect();
                steps += &call.rule.series(inner).sum(&call.rounds.at(&exponents));
            }
            differences.push(steps);
            exponents.iter_mut().zip(&self.deltas).for_each(|(exponent, &delta)| *exponent += delta);
        }
        for order in 1..differences.len() {
            for at in (order..differences.len()).rev() {
                let (earlier, later) = differences.split_at_mut(at);
                later[0].add_scaled(-1, &earlier[at - 1]);
            }
        }
        Series(differences)
    }
}

/// A polynomial in the number of the round, by its forward differences at 0.
pub(super) struct Series(Vec<Count>);

impl Series {
    /// The steps of every round, if they are the same.
    pub fn constant(&self) -> Option<&Count> {
        self.0[1..].iter().all(|difference| *difference == Count::ZERO).then(|| &self.0[0])
    }

    /// The steps of the first `rounds` rounds: Σ Δⁱ · C(rounds, i + 1), by Horner's rule with one division.
    pub fn sum(&self, rounds: &Count) -> Count {
        let (highest, lower) = self.0.split_last().expect("a series has a term");
        let (mut sum, mut scale) = (highest.clone(), 1);
        for (order, difference) in lower.iter().enumerate().rev() {
            scale *= order as i64 + 2;
            sum = &sum * &(rounds - &Count::Small(order as i64 + 1));
            sum.add_scaled(scale, difference);
        }
        (&sum * rounds).div_rem(scale).0
    }

    /// A number of rounds, up to `most`, that take at most `steps`. It is at least half of the largest such number, and
    /// asking again for the steps that remain converges like Newton's method.
    pub fn rounds_within(&self, steps: &Count, most: Option<&Count>) -> Count {
        let fits = |rounds: &Count| self.sum(rounds) <= *steps;
        let guess = steps.over(&self.0[0]);
        let guess = most.map_or(&guess, |most| most.min(&guess));
        let total = self.sum(guess);
        if total <= *steps {
            return guess.clone();
        }
        let secant = (guess * steps).over(&total);
        let power = |exponent: u64| Count::from(BigInt::from(1) << exponent);
        if secant.bits() + 1 >= guess.bits() && secant > Count::ZERO && fits(&secant) {
            return secant;
        }
        // One round fits, as the guess is not 0.
        let (mut low, mut high) = (0, guess.bits());
        while high - low > 1 {
            let middle = low.midpoint(high);
            *if fits(&power(middle)) { &mut low } else { &mut high } = middle;
        }
        power(low)
    }
}

/// The rules, by the number of the macro step that they start with, newest first.
#[derive(Default)]
pub(super) struct Rules(Vec<Vec<Rc<Rule>>>);

impl Rules {
    /// The most rules that start with one step.
    const MOST: usize = 24;

    #[inline]
    pub fn starting(&self, step: usize) -> &[Rc<Rule>] {
        self.0.get(step).map_or(&[], Vec::as_slice)
    }

    /// Adds a rule. It comes before those it calls, which are older.
    pub fn insert(&mut self, step: usize, rule: Rule) {
        self.0.resize_with(self.0.len().max(step + 1), Vec::new);
        self.0[step].truncate(Rules::MOST - 1);
        self.0[step].insert(0, Rc::new(rule));
    }
}
