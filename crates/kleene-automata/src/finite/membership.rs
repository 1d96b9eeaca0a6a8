//! Running an automaton on a word, and finding its least word.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::closure::Stepper;
use super::{Automaton, EPSILON, Edge, Word};
use crate::{StateId, Symbol};

/// How an automaton reads a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The ε-closed set of states before each letter, and after the last.
    pub sets: Vec<Vec<StateId>>,
    /// Whether the word is accepted.
    pub accepted: bool,
    /// If so, the edges of one accepting run, ε-moves included.
    pub path: Option<Vec<Edge>>,
}

impl Automaton {
    /// Whether `word` is in the language. A word with a letter outside the alphabet is not.
    pub fn accepts(&self, word: &Word) -> bool {
        let mut stepper = Stepper::new(self);
        let start = stepper.start();
        let end =
            word.0.iter().try_fold(start, |states, letter| Some(stepper.step(&states, self.letters().symbol(letter)?)));
        end.is_some_and(|states| self.any_accepts(&states))
    }

    /// The sets of states that `word` passes through, and an accepting run if there is one.
    pub fn trace(&self, word: &Word) -> Trace {
        let symbols: Vec<Option<Symbol>> = word.0.iter().map(|letter| self.letters().symbol(letter)).collect();
        let mut stepper = Stepper::new(self);
        let mut sets = vec![stepper.start()];
        for symbol in &symbols {
            sets.push(symbol.map_or(Vec::new(), |symbol| stepper.step(&sets[sets.len() - 1], symbol)));
        }
        let end = sets[symbols.len()].iter().copied().find(|&state| self.is_accepting(state));
        Trace { path: end.map(|end| self.run_back(end, &sets, &symbols)), accepted: end.is_some(), sets }
    }

    /// A run through `sets` that ends in `state`, found backwards with as few ε-moves at each place as will do.
    fn run_back(&self, mut state: StateId, sets: &[Vec<StateId>], symbols: &[Option<Symbol>]) -> Vec<Edge> {
        let (backwards, mut path) = (self.reverse(), Vec::new());
        for (place, set) in sets.iter().enumerate().rev() {
            // The edge that brings a run to `to` at this place, or nothing to say that runs start there.
            let arrival = |to: StateId| match place.checked_sub(1).and_then(|before| Some((before, symbols[before]?))) {
                None => self.starts().contains(&to).then_some(None),
                Some((before, symbol)) => backwards
                    .targets(to, symbol)
                    .find(|from| sets[before].binary_search(from).is_ok())
                    .map(|from| Some((from, symbol, to))),
            };
            let (mut onward, mut queue) = (FxHashMap::from_iter([(state, state)]), VecDeque::from([state]));
            let (mut entry, edge) = loop {
                let to = queue.pop_front().expect("every state of a set was reached somehow");
                if let Some(edge) = arrival(to) {
                    break (to, edge);
                }
                for from in backwards.targets(to, EPSILON).filter(|from| set.binary_search(from).is_ok()) {
                    onward.entry(from).or_insert_with(|| {
                        queue.push_back(from);
                        to
                    });
                }
            };
            let later = path.len();
            while entry != state {
                path.push((entry, EPSILON, onward[&entry]));
                entry = onward[&entry];
            }
            path[later..].reverse();
            path.extend(edge);
            state = edge.map_or(state, |edge| edge.0);
        }
        path.reverse();
        path
    }

    /// Whether its language is empty.
    pub fn is_empty(&self) -> bool {
        self.shortest_word().is_none()
    }

    /// The shortlex-least word of the language; nothing if it is empty.
    pub fn shortest_word(&self) -> Option<Word> {
        self.least_way(self.starts(), |state| self.is_accepting(state))
            .map(|symbols| self.letters().least_word(symbols))
    }

    /// The shortlex-least symbols that lead from one of `from` to a state that is a `goal`.
    pub(super) fn least_way(&self, from: &[StateId], goal: impl Fn(StateId) -> bool) -> Option<Vec<Symbol>> {
        // The states are taken in groups: those that one word is the first to reach.
        let mut seen = vec![false; self.state_count()];
        let mut group_of = |mut stack: Vec<StateId>| {
            let mut group = Vec::new();
            while let Some(state) = stack.pop() {
                if !std::mem::replace(&mut seen[state as usize], true) {
                    group.push(state);
                    stack.extend(self.targets(state, EPSILON));
                }
            }
            group
        };
        let (mut queue, mut ways) = (VecDeque::from([group_of(from.to_vec())]), Ways::default());
        let (mut way, mut edges) = (0, Vec::new());
        while let Some(group) = queue.pop_front() {
            if group.iter().any(|&state| goal(state)) {
                return Some(ways.symbols(way));
            }
            edges.clear();
            edges.extend(
                group.iter().flat_map(|&state| self.edges_from(state)).filter(|edge| edge.0 != EPSILON).copied(),
            );
            edges.sort_unstable();
            for alike in edges.chunk_by(|a, b| a.0 == b.0) {
                let next = group_of(alike.iter().map(|edge| edge.1).collect());
                if !next.is_empty() {
                    ways.extend(way, alike[0].0);
                    queue.push_back(next);
                }
            }
            way += 1;
        }
        None
    }
}

/// A tree of words, numbered in the order they were added. Word 0 is empty.
#[derive(Default)]
pub(super) struct Ways(Vec<(u32, Symbol)>);

impl Ways {
    /// Adds the word `way` followed by `symbol`.
    pub fn extend(&mut self, way: usize, symbol: Symbol) {
        self.0.push((way as u32, symbol));
    }

    pub fn symbols(&self, way: usize) -> Vec<Symbol> {
        let last = |way: usize| way.checked_sub(1).map(|index| self.0[index]);
        let mut symbols: Vec<Symbol> =
            std::iter::successors(last(way), |step| last(step.0 as usize)).map(|step| step.1).collect();
        symbols.reverse();
        symbols
    }
}
