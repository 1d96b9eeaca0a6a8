//! What samples have shown of a run: how often each transition is taken, and which loops repay entering them.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use kleene_jit::machine::{Pass, Sweep};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::loops::{self, Loop, Triggered};
use super::sample::{self, Sample};
use crate::{Move, Symbol};

/// The most steps in the round of a sweep.
const MAX_PERIOD: usize = 64;
/// The steps that take as long as entering a loop and leaving it.
const ENTRY_COST: usize = 12;
/// The most loops that are kept track of.
const MAX_CANDIDATES: usize = 1024;

/// A loop that a sample has suggested.
pub(super) struct Candidate {
    pub body: Loop,
    /// The transitions after which it is tried.
    pub triggers: Vec<usize>,
    /// The steps that it would have taken, less the cost of entering it. Older samples count for less.
    pub gain: i64,
}

#[derive(Default)]
pub(super) struct Profile {
    /// How often each transition was seen.
    pub heat: FxHashMap<usize, u64>,
    pub candidates: Vec<Candidate>,
    /// For the hash of some steps, the candidate that they make, if any.
    known: FxHashMap<u64, Option<usize>>,
}

/// A hash of each step's moves, and of what `rest` adds.
fn keys(sample: &Sample, rest: impl Fn(usize, &mut rustc_hash::FxHasher)) -> Vec<u64> {
    let key = |step: usize| {
        let mut hasher = FxBuildHasher.build_hasher();
        sample.step(step).0.actions.iter().for_each(|action| hasher.write_i8(action.movement.offset() + 2));
        rest(step, &mut hasher);
        hasher.finish()
    };
    (0..sample.len()).map(key).collect()
}

impl Profile {
    /// Takes in a sample of a run on this many symbols.
    pub fn add(&mut self, sample: &Sample, symbols: Symbol) {
        sample.transitions.iter().for_each(|&transition| *self.heat.entry(transition).or_default() += 1);
        if symbols > u8::MAX.into() {
            return;
        }
        let stretches = self.find_sweeps(sample, symbols);
        self.score(sample, &stretches, &[], |body| matches!(body, Loop::Sweep(_)));
        if Pass::suits(sample.machine.tapes(), symbols) {
            let swept: Vec<_> = stretches.into_iter().filter(|(own, _)| self.candidates[*own].gain > 0).collect();
            let stretches = self.find_passes(sample, &covered(sample, &swept));
            self.score(sample, &stretches, &swept, |body| matches!(body, Loop::Pass(_)));
        }
    }

    /// The stretches of the sample that sweeps would take, each with its candidate. Shorter rounds come first.
    fn find_sweeps(&mut self, sample: &Sample, symbols: Symbol) -> Vec<Stretch> {
        let exact = keys(sample, |step, hasher| (sample.transitions[step], sample.step(step).1).hash(hasher));
        let straight = keys(sample, |step, hasher| {
            let (transition, symbols) = sample.step(step);
            (transition.from, transition.to).hash(hasher);
            let standing = transition.actions.iter().zip(symbols).filter(|(action, _)| action.movement == Move::Stay);
            standing.filter(|(action, _)| !loops::is_idle(action)).for_each(|(_, symbol)| symbol.hash(hasher));
        });
        let (mut stretches, mut taken) = (Vec::new(), vec![false; sample.len()]);
        for period in 1..=MAX_PERIOD {
            for (keys, is_straight) in [(&straight, true), (&exact, false)] {
                if is_straight && period > Sweep::MAX_CELLS {
                    continue;
                }
                for stretch in sample::repeats(keys, &taken, period, (3 * period).max(2 * ENTRY_COST)) {
                    let starts = stretch.start + 1..=stretch.start + period;
                    let key = starts.clone().map(|start| FxBuildHasher.hash_one(&keys[start..start + period])).min();
                    // A round starts after its rarest transition, which is the least likely to be a false alarm.
                    let start = starts.min_by_key(|start| self.heat[&sample.transitions[start - 1]]).unwrap_or(0);
                    let round = start..start + period;
                    let make = || {
                        if is_straight { loops::straight(sample, round, symbols) } else { loops::exact(sample, round) }
                    };
                    if let Some(candidate) = self.candidate(key.unwrap_or(0), make) {
                        taken[stretch.clone()].fill(true);
                        stretches.push((candidate, stretch));
                    }
                }
            }
        }
        stretches
    }

    fn find_passes(&mut self, sample: &Sample, swept: &[bool]) -> Vec<Stretch> {
        let moves = keys(sample, |_, _| {});
        let with_candidate = |stretch: Range<usize>| {
            let step = stretch.start.midpoint(stretch.end);
            let like = sample.step(step).0;
            let key = FxBuildHasher.hash_one((moves[step], like.from));
            Some((self.candidate(key, || loops::pass(sample.machine, like))?, stretch))
        };
        sample::repeats(&moves, swept, 1, 2 * ENTRY_COST).into_iter().filter_map(with_candidate).collect()
    }

    fn candidate(&mut self, key: u64, make: impl FnOnce() -> Option<Triggered>) -> Option<usize> {
        if self.known.len() >= MAX_CANDIDATES {
            return *self.known.get(&key)?;
        }
        *self.known.entry(key).or_insert_with(|| {
            let (body, triggers) = make()?;
            self.candidates.iter().position(|known| known.body == body).or_else(|| {
                self.candidates.push(Candidate { body, triggers, gain: 0 });
                Some(self.candidates.len() - 1)
            })
        })
    }

    /// Credits the candidates of a kind with their `stretches`, and charges them for each trigger outside all stretches.
    fn score(&mut self, sample: &Sample, stretches: &[Stretch], others: &[Stretch], kind: impl Fn(&Loop) -> bool) {
        let mut alone: FxHashMap<usize, usize> = FxHashMap::default();
        for (&transition, covered) in sample.transitions.iter().zip(covered(sample, &[stretches, others].concat())) {
            if !covered {
                *alone.entry(transition).or_default() += 1;
            }
        }
        for (number, candidate) in self.candidates.iter_mut().enumerate().filter(|(_, own)| kind(&own.body)) {
            let own = || stretches.iter().filter(|stretch| stretch.0 == number);
            let entries = own().count() + candidate.triggers.iter().filter_map(|t| alone.get(t)).sum::<usize>();
            if entries > 0 {
                let steps: usize = own().map(|stretch| stretch.1.len()).sum();
                candidate.gain += steps as i64 - (ENTRY_COST * entries) as i64 - candidate.gain / 8;
            }
        }
    }
}

/// A candidate, and steps of a sample that it would take.
type Stretch = (usize, Range<usize>);

fn covered(sample: &Sample, stretches: &[Stretch]) -> Vec<bool> {
    let mut covered = vec![false; sample.len()];
    stretches.iter().for_each(|(_, steps)| covered[steps.clone()].fill(true));
    covered
}
