//! Building an automaton from names.

use kleene_syntax::Letter;
use rustc_hash::FxHashMap;

use super::name_index::NameIndex;
use super::{Automaton, EPSILON, Edge, Letters, Names};
use crate::{StateId, Symbol};

/// Gathers named states and lettered edges in any order.
///
/// ```
/// use kleene_automata::finite::AutomatonBuilder;
///
/// let mut builder = AutomatonBuilder::default();
/// let (off, on) = (builder.state("off"), builder.state("on"));
/// builder.start(off);
/// builder.accept(on);
/// builder.edge(off, Some('p'.into()), on);
/// assert!(builder.build().accepts(&"p".into()));
/// ```
#[derive(Clone, Debug, Default)]
pub struct AutomatonBuilder {
    names: Names,
    states: NameIndex,
    accepting: Vec<bool>,
    starts: Vec<StateId>,
    /// The letters as given, numbered in the order they came. Classes may overlap.
    letters: FxHashMap<Letter, Symbol>,
    edges: Vec<Edge>,
}

impl AutomatonBuilder {
    /// The state of this name, made if there is none.
    pub fn state(&mut self, name: &str) -> StateId {
        let state = self.states.number(&mut self.names, name);
        self.accepting.resize(self.names.len(), false);
        state
    }

    /// A new state named `hint`, or after it if that name is taken.
    pub fn fresh_state(&mut self, hint: &str) -> StateId {
        let plain = [hint.to_owned(), format!("{hint}'")].into_iter().find(|name| !self.states.contains(name));
        self.state(&plain.unwrap_or_else(|| self.states.unused(hint, '.')))
    }

    /// Makes `state` a start state.
    pub fn start(&mut self, state: StateId) {
        self.starts.push(state);
    }

    /// Makes `state` accept.
    pub fn accept(&mut self, state: StateId) {
        self.accepting[state as usize] = true;
    }

    /// Puts `letter` in the alphabet, whether or not an edge reads it.
    pub fn letter(&mut self, letter: Letter) {
        self.number(letter);
    }

    /// Adds an edge; with no letter, an ε-move.
    pub fn edge(&mut self, from: StateId, letter: Option<Letter>, to: StateId) {
        let label = letter.map_or(EPSILON, |letter| self.number(letter));
        self.edges.push((from, label, to));
    }

    fn number(&mut self, letter: Letter) -> Symbol {
        let next = self.letters.len() as Symbol;
        *self.letters.entry(letter).or_insert(next)
    }

    /// The automaton.
    pub fn build(self) -> Automaton {
        let letters = Letters::new(self.letters.keys().cloned());
        let mut symbols = vec![Vec::new(); self.letters.len()];
        self.letters.iter().for_each(|(letter, &number)| symbols[number as usize] = letters.symbols(letter));
        let labels = |label: Symbol| symbols.get(label as usize).map_or(&[EPSILON][..], Vec::as_slice);
        let edges =
            self.edges.iter().flat_map(|&(from, label, to)| labels(label).iter().map(move |&new| (from, new, to)));
        Automaton::new(letters, self.accepting, self.starts, edges.collect()).with_names(self.names)
    }
}
