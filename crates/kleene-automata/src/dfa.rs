//! Complete deterministic automata.

use std::fmt;

use crate::{StateId, Symbol};

/// A complete DFA with an output on each state: a Moore machine. An acceptor's outputs are 0 and 1.
///
/// ```
/// use kleene_automata::Dfa;
///
/// // An odd number of ones.
/// let dfa = Dfa::new(2, vec![0, 1, 1, 0], vec![0, 1], vec![0]);
/// assert_eq!(dfa.output(dfa.run(dfa.starts()[0], [1, 0, 1, 1])), 1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    symbols: usize,
    next: Vec<StateId>,
    outputs: Vec<u32>,
    starts: Vec<StateId>,
}

impl Dfa {
    /// The DFA whose transitions are `next`, a row of `symbols` targets for each of the states in `outputs`. It has
    /// one start state for each situation that it can be started in.
    ///
    /// # Panics
    /// If the rows are not whole, or a target or start is not a state.
    pub fn new(symbols: usize, next: Vec<StateId>, outputs: Vec<u32>, starts: Vec<StateId>) -> Dfa {
        assert_eq!(next.len(), symbols * outputs.len(), "each state has one target a symbol");
        assert!(next.iter().chain(&starts).all(|&state| (state as usize) < outputs.len()), "targets are states");
        Dfa { symbols, next, outputs, starts }
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.outputs.len()
    }

    /// Whether there are no states.
    pub fn is_empty(&self) -> bool {
        self.outputs.is_empty()
    }

    /// All states.
    pub fn states(&self) -> std::ops::Range<StateId> {
        0..self.len() as StateId
    }

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// The start states.
    pub fn starts(&self) -> &[StateId] {
        &self.starts
    }

    /// The targets of `state`, by symbol.
    #[inline]
    pub fn row(&self, state: StateId) -> &[StateId] {
        &self.next[state as usize * self.symbols..][..self.symbols]
    }

    /// Where `symbol` leads from `state`.
    #[inline]
    pub fn next(&self, state: StateId, symbol: Symbol) -> StateId {
        debug_assert!((symbol as usize) < self.symbols);
        self.next[state as usize * self.symbols + symbol as usize]
    }

    /// Where `word` leads from `state`.
    pub fn run(&self, state: StateId, word: impl IntoIterator<Item = Symbol>) -> StateId {
        word.into_iter().fold(state, |state, symbol| self.next(state, symbol))
    }

    /// The output of `state`.
    #[inline]
    pub fn output(&self, state: StateId) -> u32 {
        self.outputs[state as usize]
    }
}

impl fmt::Display for Dfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "starts {:?}", self.starts)?;
        self.states().try_for_each(|state| writeln!(f, "{state}/{}: {:?}", self.output(state), self.row(state)))
    }
}
