//! The whole search automaton, minimized.

use std::sync::Arc;

use kleene_syntax::ByteSet;
use rustc_hash::FxHashMap;

use super::{Goal, Subset, Threads};
use crate::text::Decoder;
use crate::{Budget, Dfa, Nfa, OverBudget, Powerset, StateId, Symbol, determinize, minimize};

/// The minimal DFA of a search. Its symbols are the decoder's, the end of the text included, and it has a start state
/// for each of the decoder's contexts.
#[derive(Clone, Debug)]
pub struct SearchDfa {
    /// The automaton. An output is the number of a [`Report`].
    pub dfa: Dfa,
    /// What turns text into its symbols.
    pub decoder: Arc<Decoder>,
    /// What it reports.
    pub goal: Goal,
    /// Whether a match starts where the search does.
    pub anchored: bool,
    /// Whether a report can be of an empty stretch of text.
    pub nullable: bool,
    /// How many states the subset construction found.
    pub states_before_minimizing: usize,
    reports: Vec<Report>,
    dead: Option<StateId>,
}

/// What a state says on being entered; see [`Subset`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Report {
    /// The patterns of which a match ended just before the last symbol.
    pub matched: Vec<u32>,
    /// Whether that match starts at the position last noted.
    pub start_known: bool,
    /// Whether the position of the last symbol is to be noted.
    pub starts: bool,
    /// Whether nothing is in progress. Where there are several start states, this keeps minimization from merging one with
    /// a state that merely behaves alike in another context, as `(?m)^ *k` does after some spaces.
    pub idle: bool,
}

impl SearchDfa {
    /// Determinizes and minimizes the search automaton of `nfa`.
    ///
    /// # Errors
    /// If the subset construction outgrows `budget`.
    pub fn build(nfa: &Nfa, goal: Goal, anchored: bool, budget: Budget) -> Result<SearchDfa, OverBudget> {
        SearchDfa::unminimized(nfa, goal, anchored, budget).map(SearchDfa::minimized)
    }

    /// As [`build`](SearchDfa::build), but with every state that the subset construction found.
    ///
    /// # Errors
    /// As there.
    pub fn unminimized(nfa: &Nfa, goal: Goal, anchored: bool, budget: Budget) -> Result<SearchDfa, OverBudget> {
        let mut source = Source { nfa, threads: Threads::new(nfa, goal, anchored), numbers: FxHashMap::default() };
        source.output(Subset::DEAD.0);
        let (subsets, _) = determinize(&mut source, budget)?;
        let mut reports = vec![Report::default(); source.numbers.len()];
        source.numbers.drain().for_each(|(report, number)| reports[number as usize] = report);
        let nullable = goal != Goal::Lines && nfa.lengths().min == 0;
        Ok(SearchDfa::of(subsets, reports, nfa.decoder().clone(), (goal, source.threads.is_anchored(), nullable)))
    }

    /// The search by `dfa`, whose output 0 is the report of nothing.
    pub(super) fn of(
        dfa: Dfa,
        reports: Vec<Report>,
        decoder: Arc<Decoder>,
        (goal, anchored, nullable): (Goal, bool, bool),
    ) -> SearchDfa {
        let (states_before_minimizing, dead) = (dfa.len(), dead_state(&dfa));
        SearchDfa { dfa, decoder, goal, anchored, nullable, states_before_minimizing, reports, dead }
    }

    pub(super) fn minimized(self) -> SearchDfa {
        let dfa = minimize(&self.dfa);
        SearchDfa { dead: dead_state(&dfa), dfa, ..self }
    }

    /// What `state` says on being entered.
    pub fn report(&self, state: StateId) -> &Report {
        &self.reports[self.dfa.output(state) as usize]
    }

    /// Whether entering `state` reports a match.
    pub fn is_match(&self, state: StateId) -> bool {
        !self.report(state).matched.is_empty()
    }

    /// Whether no state after `state` reports anything.
    pub fn is_final(&self, state: StateId) -> bool {
        self.dfa.row(state).iter().all(|&target| Some(target) == self.dead)
    }

    /// Whether nothing is in progress in `state`, so that an unanchored search could as well begin there.
    pub fn is_idle(&self, state: StateId) -> bool {
        !self.anchored && self.dfa.starts().contains(&state) && !self.is_final(state)
    }

    /// Where a byte that is a symbol by itself leads from `state`.
    pub fn next_by_byte(&self, state: StateId, byte: u8) -> StateId {
        self.dfa.next(state, self.decoder.byte_symbols()[usize::from(byte)].into())
    }

    /// The bytes on which `state` stays where it is, if a run of them can be skipped without looking at each.
    pub fn loop_bytes(&self, state: StateId) -> Option<ByteSet> {
        if self.report(state).starts || Some(state) == self.dead || !self.dfa.row(state).contains(&state) {
            return None;
        }
        let direct = self.decoder.direct_bytes();
        let bytes: ByteSet = direct.iter().filter(|&byte| self.next_by_byte(state, byte) == state).collect();
        (!bytes.is_empty()).then_some(bytes)
    }
}

fn dead_state(dfa: &Dfa) -> Option<StateId> {
    dfa.states().find(|&state| dfa.output(state) == 0 && dfa.row(state).iter().all(|&to| to == state))
}

struct Source<'n> {
    nfa: &'n Nfa,
    threads: Threads,
    numbers: FxHashMap<Report, u32>,
}

impl Powerset for Source<'_> {
    fn symbols(&self) -> usize {
        self.nfa.decoder().end() as usize + 1
    }

    fn starts(&self) -> Vec<Vec<u32>> {
        self.nfa.decoder().contexts().iter().map(|&context| Threads::start(context).to_vec()).collect()
    }

    fn output(&mut self, subset: &[u32]) -> u32 {
        let subset = Subset(subset);
        let idle = subset.is_idle() && !self.threads.is_anchored() && self.nfa.decoder().contexts().len() > 1;
        let (matched, start_known, starts) = (subset.matched().to_vec(), subset.start_is_known(), subset.starts());
        let report = Report { matched, start_known, starts, idle };
        let next = self.numbers.len() as u32;
        *self.numbers.entry(report).or_insert(next)
    }

    fn successors(&mut self, subset: &[u32], mut emit: impl FnMut(Symbol, &[u32])) {
        self.threads.for_each_step(self.nfa, Subset(subset), |symbol, target| emit(symbol, target.0));
    }
}

#[cfg(test)]
mod tests {
    use kleene_syntax::{Options, parse};

    use super::*;
    use crate::thompson;

    fn build(pattern: &str, goal: Goal) -> SearchDfa {
        let options = Options::default();
        let nfa = thompson(&parse(&[pattern], &options).unwrap(), &options, 1 << 20).unwrap();
        SearchDfa::build(&nfa, goal, false, Budget::bytes(1 << 20)).unwrap()
    }

    #[test]
    fn unicode_costs_no_states() {
        let states = |pattern| build(pattern, Goal::Spans).dfa.len();
        assert_eq!(states(r"\p{L}{8,13}"), states("[a-z]{8,13}"));
        assert_eq!(states(r"\b\w{12,}\b"), states(r"(?-u)\b\w{12,}\b"));
    }

    #[test]
    fn starts_are_known_unless_a_later_thread_can_win() {
        let always_known = |pattern| {
            let search = build(pattern, Goal::Spans);
            search.dfa.states().all(|state| !search.is_match(state) || search.report(state).start_known)
        };
        assert!(always_known("[a-z]+ing"));
        assert!(!always_known("aab+"));
    }
}
