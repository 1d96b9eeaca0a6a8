//! The automaton itself: states, letters and edges.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::{Letters, Names};
use crate::{Budget, Dfa, OverBudget, StateId, Symbol};

/// The label of an edge that reads nothing.
pub const EPSILON: Symbol = Symbol::MAX;

/// An edge: from, label, to.
pub type Edge = (StateId, Symbol, StateId);

/// The result of a construction that takes a budget.
pub(super) type Built<T = Automaton> = Result<T, OverBudget>;

/// A finite automaton with any number of start states, and perhaps ε-moves.
///
/// ```
/// use kleene_automata::finite::{Automaton, Kind, Letters};
///
/// let odd = Automaton::new(Letters::new(['a'.into()]), vec![false, true], vec![0], vec![(0, 0, 1), (1, 0, 0)]);
/// assert_eq!(odd.kind(), Kind::Dfa);
/// assert!(odd.accepts(&"aaa".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    letters: Letters,
    names: Option<Names>,
    accepting: Vec<bool>,
    starts: Vec<StateId>,
    /// The edges of state `s` are `edges[offsets[s]..offsets[s + 1]]`, sorted and distinct.
    offsets: Vec<u32>,
    edges: Vec<(Symbol, StateId)>,
}

/// The narrowest kind that an automaton is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One start state, and at most one edge for each state and letter.
    Dfa,
    /// No ε-moves.
    Nfa,
    /// Any other.
    EpsilonNfa,
}

impl Automaton {
    /// The automaton with one state for each of `accepting`. Repeated edges and starts count once.
    ///
    /// # Panics
    /// If an edge or a start names a state or a symbol that there is not, or there are 2³² edges.
    pub fn new(letters: Letters, accepting: Vec<bool>, mut starts: Vec<StateId>, edges: Vec<Edge>) -> Automaton {
        let (states, symbols) = (accepting.len(), letters.len());
        assert!(starts.iter().all(|&start| (start as usize) < states), "every start is a state");
        assert!(u32::try_from(edges.len()).is_ok(), "edges are counted in 32 bits");
        starts.sort_unstable();
        starts.dedup();
        let mut offsets = vec![0u32; states + 1];
        for &(from, label, to) in &edges {
            assert!((from.max(to) as usize) < states, "every edge joins states");
            assert!((label as usize) < symbols || label == EPSILON, "every label is a symbol or EPSILON");
            offsets[from as usize] += 1;
        }
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut rows = vec![(0, 0); edges.len()];
        for (from, label, to) in edges.into_iter().rev() {
            offsets[from as usize] -= 1;
            rows[offsets[from as usize] as usize] = (label, to);
        }
        let mut kept = 0;
        for state in 0..states {
            let row = std::mem::replace(&mut offsets[state], kept as u32) as usize..offsets[state + 1] as usize;
            rows[row.clone()].sort_unstable();
            for index in row {
                if kept == offsets[state] as usize || rows[kept - 1] != rows[index] {
                    rows[kept] = rows[index];
                    kept += 1;
                }
            }
        }
        offsets[states] = kept as u32;
        rows.truncate(kept);
        Automaton { letters, names: None, accepting, starts, offsets, edges: rows }
    }

    /// The automaton of a table over `letters`, whose states with an output other than 0 accept.
    pub(crate) fn from_dfa(letters: Letters, dfa: &Dfa) -> Automaton {
        assert_eq!(letters.len(), dfa.symbols(), "the table has a column for each letter");
        let mut edges = Vec::with_capacity(dfa.len() * dfa.symbols());
        dfa.states().for_each(|state| edges.extend((0..).zip(dfa.row(state).iter().copied())));
        let width = |state: usize| u32::try_from(state * dfa.symbols()).expect("edges are counted in 32 bits");
        let (offsets, starts) = ((0..=dfa.len()).map(width).collect(), dfa.starts().to_vec());
        let accepting = dfa.states().map(|state| dfa.output(state) != 0).collect();
        Automaton { letters, names: None, accepting, starts, offsets, edges }
    }

    /// The same automaton with these names, one for each state. A name that repeats gets primes.
    ///
    /// # Panics
    /// If there are more or fewer names than states.
    #[must_use]
    pub fn with_names(self, names: Names) -> Automaton {
        assert_eq!(names.len(), self.state_count(), "each state has one name");
        Automaton { names: Some(names.distinct()), ..self }
    }

    /// Whether the states have been given names.
    pub fn has_names(&self) -> bool {
        self.names.is_some()
    }

    /// The name of `state`; by default `q0`, `q1` and so on.
    pub fn name(&self, state: StateId) -> Cow<'_, str> {
        self.names.as_ref().map_or_else(|| format!("q{state}").into(), |names| names.get(state).into())
    }

    /// Some states as `{a,b}`, or `∅`.
    pub fn name_of_set(&self, states: &[StateId]) -> String {
        let names: Vec<_> = states.iter().map(|&state| self.name(state)).collect();
        if names.is_empty() { "∅".into() } else { format!("{{{}}}", names.join(",")) }
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// All states.
    #[inline]
    pub fn states(&self) -> Range<StateId> {
        0..self.state_count() as StateId
    }

    /// The alphabet.
    #[inline]
    pub fn letters(&self) -> &Letters {
        &self.letters
    }

    /// The start states, in order.
    #[inline]
    pub fn starts(&self) -> &[StateId] {
        &self.starts
    }

    /// Whether `state` accepts.
    #[inline]
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.accepting[state as usize]
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// The labels and targets of the edges from `state`, in order, so with ε-moves last.
    #[inline]
    pub fn edges_from(&self, state: StateId) -> &[(Symbol, StateId)] {
        &self.edges[self.edge_numbers(state)]
    }

    /// All edges, in order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.states().flat_map(|from| self.edges_from(from).iter().map(move |&(label, to)| (from, label, to)))
    }

    /// Where the edges from `state` with this label lead.
    #[inline]
    pub fn targets(&self, state: StateId, label: Symbol) -> impl Iterator<Item = StateId> + '_ {
        let edges = self.edges_from(state);
        let rest = &edges[edges.partition_point(|edge| edge.0 < label)..];
        rest.iter().take_while(move |edge| edge.0 == label).map(|edge| edge.1)
    }

    /// The narrowest kind that it is of.
    pub fn kind(&self) -> Kind {
        let branches = |state| self.edges_from(state).windows(2).any(|pair| pair[0].0 == pair[1].0);
        match () {
            () if self.has_epsilon() => Kind::EpsilonNfa,
            () if self.starts.len() != 1 || self.states().any(branches) => Kind::Nfa,
            () => Kind::Dfa,
        }
    }

    /// Whether every state has an edge for every letter.
    pub fn is_complete(&self) -> bool {
        self.states().all(|state| self.missing_symbols(state).next().is_none())
    }

    /// The same automaton with exactly the characters and tokens of `letters` as its alphabet. Edges on others go.
    #[must_use]
    pub fn over(&self, letters: &Letters) -> Automaton {
        self.widened(letters).into_owned().restricted(letters)
    }

    /// The same language, with an edge for every state and letter. A dead state is added if one is needed.
    ///
    /// # Errors
    /// If the edges would outgrow `budget`.
    pub fn complete(&self, budget: Budget) -> Built {
        if self.is_complete() && !self.starts.is_empty() {
            return Ok(self.clone());
        }
        check_size(budget, self.state_count() + 1, self.edge_count() + (self.state_count() + 1) * self.letters.len())?;
        let dead = self.state_count() as StateId;
        let missing =
            self.states().flat_map(|state| self.missing_symbols(state).map(move |symbol| (state, symbol, dead)));
        let edges = self.edges().chain(missing).chain(self.symbols().map(|symbol| (dead, symbol, dead))).collect();
        let starts = if self.starts.is_empty() { vec![dead] } else { self.starts.clone() };
        Ok(self.rewired([&self.accepting[..], &[false]].concat(), starts, edges, "dead"))
    }

    /// The same language with only the states that lie on a way from a start to acceptance. If there is none, one start
    /// state stays.
    #[must_use]
    pub fn trim(&self) -> Automaton {
        let mut useful = self.useful();
        if let Some(&start) = self.starts.first().filter(|_| !useful.contains(&true)) {
            useful[start as usize] = true;
            let alone = self.keeping(&useful);
            return alone.rewired(vec![false], vec![0], Vec::new(), "");
        }
        self.keeping(&useful)
    }

    #[inline]
    pub(super) fn edge_numbers(&self, state: StateId) -> Range<usize> {
        self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize
    }

    pub(super) fn symbols(&self) -> Range<Symbol> {
        0..self.letters.len() as Symbol
    }

    pub(super) fn accepting(&self) -> &[bool] {
        &self.accepting
    }

    pub(super) fn has_epsilon(&self) -> bool {
        self.edges.iter().any(|edge| edge.0 == EPSILON)
    }

    pub(super) fn all_names(&self) -> Names {
        self.names.clone().unwrap_or_else(|| self.states().map(|state| self.name(state)).collect())
    }

    fn missing_symbols(&self, state: StateId) -> impl Iterator<Item = Symbol> + '_ {
        self.symbols().filter(move |&symbol| self.targets(state, symbol).next().is_none())
    }

    /// Other starts, acceptance and edges on the same states and names. One more state may follow, named after `hint`.
    pub(super) fn rewired(
        &self,
        accepting: Vec<bool>,
        starts: Vec<StateId>,
        edges: Vec<Edge>,
        hint: &str,
    ) -> Automaton {
        let mut names = self.names.clone();
        if let Some(names) = names.as_mut().filter(|_| accepting.len() > self.state_count()) {
            names.push(&names.fresh(hint));
        }
        Automaton { names, ..Automaton::new(self.letters.clone(), accepting, starts, edges) }
    }

    /// The same states over `letters`, each edge replaced by one for each of `symbols` of its label.
    pub(super) fn relabelled(&self, letters: Letters, symbols: &[Vec<Symbol>]) -> Automaton {
        let labels = |label: Symbol| symbols.get(label as usize).map_or(&[EPSILON][..], Vec::as_slice);
        let edges = self.edges().flat_map(|(from, label, to)| labels(label).iter().map(move |&new| (from, new, to)));
        let bare = Automaton::new(letters, self.accepting.clone(), self.starts.clone(), edges.collect());
        Automaton { names: self.names.clone(), ..bare }
    }

    /// The same language over the union of its alphabet and `more`.
    pub(super) fn widened(&self, more: &Letters) -> Cow<'_, Automaton> {
        let letters = self.letters.union(more);
        if letters == self.letters {
            return Cow::Borrowed(self);
        }
        let symbols: Vec<_> = self.letters.iter().map(|letter| letters.symbols(letter)).collect();
        Cow::Owned(self.relabelled(letters, &symbols))
    }

    /// Without the letters outside `letters`. None lies partly outside.
    fn restricted(self, letters: &Letters) -> Automaton {
        let kept = Letters::new(self.letters.iter().filter(|letter| letters.symbol(letter).is_some()).cloned());
        if kept == self.letters {
            return self;
        }
        let symbols: Vec<_> = self.letters.iter().map(|letter| kept.symbols(letter)).collect();
        self.relabelled(kept, &symbols)
    }

    /// Only the states marked in `keep`, with their names.
    pub(super) fn keeping(&self, keep: &[bool]) -> Automaton {
        let kept: Vec<StateId> = self.states().filter(|&state| keep[state as usize]).collect();
        let mut numbers = vec![None; self.state_count()];
        (0..).zip(&kept).for_each(|(number, &state)| numbers[state as usize] = Some(number));
        let edges =
            self.edges().filter_map(|(from, label, to)| Some((numbers[from as usize]?, label, numbers[to as usize]?)));
        let starts = self.starts.iter().filter_map(|&start| numbers[start as usize]).collect();
        let accepting = kept.iter().map(|&state| self.is_accepting(state)).collect();
        let names = self.names.as_ref().map(|names| kept.iter().map(|&state| names.get(state)).collect());
        Automaton { names, ..Automaton::new(self.letters.clone(), accepting, starts, edges.collect()) }
    }

    /// Which states some word leads to.
    pub(super) fn reachable(&self) -> Vec<bool> {
        let (mut seen, mut stack) = (vec![false; self.state_count()], self.starts.clone());
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut seen[state as usize], true) {
                stack.extend(self.edges_from(state).iter().map(|edge| edge.1).filter(|&to| !seen[to as usize]));
            }
        }
        seen
    }

    /// Which states lie on a way from a start to acceptance.
    pub(super) fn useful(&self) -> Vec<bool> {
        self.reachable().into_iter().zip(self.reverse().reachable()).map(|(from, to)| from && to).collect()
    }
}

/// Whether an automaton of this size may be built.
pub(super) fn check_size(budget: Budget, states: usize, edges: usize) -> Built<()> {
    // Edges are counted in 32 bits, and are held twice while they are sorted.
    let budget = Budget { bytes: budget.bytes.min((u32::MAX as usize).saturating_mul(8)), ..budget };
    budget.check(states.saturating_mul(16).saturating_add(edges.saturating_mul(20)), edges as u64)
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Kind::Dfa => "dfa",
            Kind::Nfa => "nfa",
            Kind::EpsilonNfa => "epsilon-nfa",
        })
    }
}
