//! Inclusion, equivalence and universality by antichains, without building a whole DFA.
//!
//! Words are tried in shortlex order. Each leads to some states of the left automaton and one set of the right, and is a
//! counterexample if one of those states accepts and the set does not. A pair of a state and a set is dropped if an
//! earlier word has reached the same state with a subset of that set: whatever ending refutes inclusion after the later
//! word does so after the earlier. So the first counterexample found is the least.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::closure::Stepper;
use super::membership::Ways;
use super::{Automaton, Built, Word};
use crate::{Budget, StateId, Subsets, Symbol};

/// A word that exactly one of two automata accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The word.
    pub word: Word,
    /// Whether the first of them is the one.
    pub in_first: bool,
}

impl Automaton {
    /// Its shortlex-least word that `other` rejects; nothing if its language is included in the other's.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    pub fn not_included_in(&self, other: &Automaton, budget: Budget) -> Built<Option<Word>> {
        let (left, right) = (self.widened(other.letters()), other.widened(self.letters()));
        Ok(counterexample(&[(&left, &right)], budget)?.map(|(_, symbols)| left.letters().least_word(symbols)))
    }

    /// The shortlex-least word that exactly one of the two accepts; nothing if they are equivalent.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    pub fn difference_from(&self, other: &Automaton, budget: Budget) -> Built<Option<Witness>> {
        let (left, right) = (self.widened(other.letters()), other.widened(self.letters()));
        let found = counterexample(&[(&left, &right), (&right, &left)], budget)?;
        Ok(found.map(|(side, symbols)| Witness { word: left.letters().least_word(symbols), in_first: side == 0 }))
    }

    /// The shortlex-least word over its alphabet that it rejects; nothing if it is universal.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    pub fn missing_word(&self, budget: Budget) -> Built<Option<Word>> {
        let loops = self.symbols().map(|symbol| (0, symbol, 0)).collect();
        Automaton::new(self.letters().clone(), vec![true], vec![0], loops).not_included_in(self, budget)
    }
}

/// The least counterexample to any of `inclusions`, and to which. They advance one length at a time, so that a short
/// counterexample to one spares the others.
fn counterexample(inclusions: &[(&Automaton, &Automaton)], budget: Budget) -> Built<Option<(usize, Vec<Symbol>)>> {
    let mut searches: Vec<Search> = inclusions.iter().map(|&(left, right)| Search::new(left, right)).collect();
    let mut spent = Spent { budget, bytes: 0, steps: 0 };
    while searches.iter().any(|search| !search.queue.is_empty()) {
        let found = searches.iter().enumerate().filter_map(|(side, search)| Some((search.refutation()?, side))).min();
        if let Some((symbols, side)) = found {
            return Ok(Some((side, symbols)));
        }
        searches.iter_mut().try_for_each(|search| search.lengthen(&mut spent))?;
    }
    Ok(None)
}

struct Spent {
    budget: Budget,
    bytes: usize,
    steps: u64,
}

struct Search<'a> {
    left: Side<'a>,
    right: Side<'a>,
    /// The words of the current length that are still worth extending: where each leads on the left and on the right.
    queue: VecDeque<(Vec<StateId>, u32)>,
    /// The number in `ways` of the first of them.
    way: usize,
    ways: Ways,
    sets: Subsets,
    /// For each set, one bit for each state modulo 64, which rules out most non-subsets.
    summaries: Vec<u64>,
    /// The sets that have been reached with a left state, listed under that state and their own first state.
    reached: FxHashMap<(StateId, StateId), Vec<u32>>,
}

struct Side<'a> {
    automaton: &'a Automaton,
    stepper: Stepper<'a>,
    /// Whether a state can still reach acceptance. The others are dropped.
    useful: Vec<bool>,
    by_symbol: Vec<Vec<StateId>>,
}

/// Stands for the first state of the empty set.
const NONE: StateId = StateId::MAX;

impl<'a> Side<'a> {
    fn new(automaton: &'a Automaton) -> Side<'a> {
        let by_symbol = vec![Vec::new(); automaton.letters().len()];
        Side { automaton, stepper: Stepper::new(automaton), useful: automaton.useful(), by_symbol }
    }

    fn settle(&mut self, states: &mut Vec<StateId>) {
        self.stepper.close(states);
        states.retain(|&state| self.useful[state as usize]);
    }
}

impl<'a> Search<'a> {
    fn new(left: &'a Automaton, right: &'a Automaton) -> Search<'a> {
        let (queue, ways, sets, reached) = Default::default();
        let mut search = Search {
            left: Side::new(left),
            right: Side::new(right),
            queue,
            way: 0,
            ways,
            sets,
            summaries: Vec::new(),
            reached,
        };
        search.visit(
            &mut left.starts().to_vec(),
            &mut right.starts().to_vec(),
            &mut Spent { budget: Budget::default(), bytes: 0, steps: 0 },
        );
        search
    }

    /// The first word in the queue that is a counterexample.
    fn refutation(&self) -> Option<Vec<Symbol>> {
        let refutes = |(states, set): &(Vec<StateId>, u32)| {
            self.left.automaton.any_accepts(states) && !self.right.automaton.any_accepts(self.sets.get(*set))
        };
        self.queue.iter().position(refutes).map(|index| self.ways.symbols(self.way + index))
    }

    /// Replaces the words in the queue by their extensions.
    fn lengthen(&mut self, spent: &mut Spent) -> Built<()> {
        let (mut lefts, mut rights) =
            (std::mem::take(&mut self.left.by_symbol), std::mem::take(&mut self.right.by_symbol));
        for _ in 0..self.queue.len() {
            let Some((states, set)) = self.queue.pop_front() else { break };
            let edges = self.left.stepper.spread(&states, &mut lefts)
                + self.right.stepper.spread(self.sets.get(set), &mut rights);
            spent.steps += (4 * edges + lefts.len()) as u64;
            for ((symbol, states), set) in (0..).zip(&mut lefts).zip(&mut rights) {
                if !states.is_empty() && self.visit(states, set, spent) {
                    self.ways.extend(self.way, symbol);
                }
                states.clear();
                set.clear();
            }
            self.way += 1;
            spent.budget.check(spent.bytes, spent.steps)?;
        }
        (self.left.by_symbol, self.right.by_symbol) = (lefts, rights);
        Ok(())
    }

    /// Queues a word that has reached `states` and `set`, unless earlier words cover all of it.
    fn visit(&mut self, states: &mut Vec<StateId>, set: &mut Vec<StateId>, spent: &mut Spent) -> bool {
        self.left.settle(states);
        self.right.settle(set);
        let summary = set.iter().fold(0, |bits, state| bits | 1 << (state % 64));
        states.retain(|&state| {
            let lists = set.iter().chain(&[NONE]).filter_map(|&first| self.reached.get(&(state, first)));
            spent.steps += 4 * set.len() as u64;
            !lists.flatten().any(|&earlier| {
                spent.steps += 2;
                self.summaries[earlier as usize] & !summary == 0 && is_subset(self.sets.get(earlier), set)
            })
        });
        if states.is_empty() {
            return false;
        }
        let (number, new) = self.sets.intern(set);
        if new {
            self.summaries.push(summary);
            spent.bytes += 8 * set.len() + 64;
        }
        for &state in &*states {
            self.reached.entry((state, set.first().copied().unwrap_or(NONE))).or_default().push(number);
        }
        spent.bytes += 96 * states.len() + 64;
        self.queue.push_back((states.clone(), number));
        true
    }
}

/// Both are sorted.
fn is_subset(small: &[StateId], large: &[StateId]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|state| rest.find(|&other| other >= state) == Some(state))
}
