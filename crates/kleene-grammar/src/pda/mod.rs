//! Pushdown automata.

mod acceptance;
mod convert;
mod determinism;
mod run;
mod summaries;

use std::ops::Range;

use kleene_automata::finite::{Letters, Names};
use kleene_automata::{NameIndex, StateId};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

pub use run::{Configuration, Run};

/// A stack symbol, by its number.
pub type StackSymbol = u32;

/// What must hold, once the whole input is read, for a [`Pda`] to accept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Acceptance {
    /// It is in an accepting state.
    #[default]
    FinalState,
    /// Its stack is empty.
    EmptyStack,
    /// Both at once.
    Both,
}

/// One move. Stacks are written top first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// The state it leaves.
    pub from: StateId,
    /// The symbols it reads, as indices into [`Pda::letters`]; none for an ε-move.
    pub read: Vec<u32>,
    /// What it takes off the stack.
    pub pop: Vec<StackSymbol>,
    /// The state it enters.
    pub to: StateId,
    /// What it then puts on the stack.
    pub push: Vec<StackSymbol>,
}

/// A nondeterministic pushdown automaton whose moves read, pop and push strings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pda {
    names: Names,
    accepting: Vec<bool>,
    start: StateId,
    letters: Letters,
    stack_names: Names,
    initial_stack: Vec<StackSymbol>,
    acceptance: Acceptance,
    transitions: Vec<Transition>,
}

impl Pda {
    /// All states.
    pub fn states(&self) -> Range<StateId> {
        0..self.names.len() as StateId
    }

    /// The name of `state`.
    pub fn name(&self, state: StateId) -> &str {
        self.names.get(state)
    }

    /// Whether `state` is a final state.
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.accepting[state as usize]
    }

    /// The start state.
    pub fn start(&self) -> StateId {
        self.start
    }

    /// The input alphabet.
    pub fn letters(&self) -> &Letters {
        &self.letters
    }

    /// All stack symbols.
    pub fn stack_symbols(&self) -> Range<StackSymbol> {
        0..self.stack_names.len() as StackSymbol
    }

    /// The name of a stack symbol.
    pub fn stack_name(&self, symbol: StackSymbol) -> &str {
        self.stack_names.get(symbol)
    }

    /// The stack at the start, top first.
    pub fn initial_stack(&self) -> &[StackSymbol] {
        &self.initial_stack
    }

    /// How it accepts.
    pub fn acceptance(&self) -> Acceptance {
        self.acceptance
    }

    /// The same moves, judged in another way. The language may change.
    #[must_use]
    pub fn with_acceptance(self, acceptance: Acceptance) -> Pda {
        Pda { acceptance, ..self }
    }

    /// The moves, each once, in the order they were given.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }
}

/// Gathers named states, stack symbols and moves in any order.
#[derive(Clone, Debug, Default)]
pub struct PdaBuilder {
    names: Names,
    states: NameIndex,
    accepting: Vec<bool>,
    stack_names: Names,
    stack_symbols: NameIndex,
    letters: FxHashSet<Letter>,
    transitions: Vec<(Vec<Letter>, Transition)>,
}

impl PdaBuilder {
    /// The state of this name, made if there is none.
    pub fn state(&mut self, name: &str) -> StateId {
        let state = self.states.number(&mut self.names, name);
        self.accepting.resize(self.names.len(), false);
        state
    }

    /// Makes `state` a final state.
    pub fn accept(&mut self, state: StateId) {
        self.accepting[state as usize] = true;
    }

    /// The stack symbol of this name, made if there is none.
    pub fn stack_symbol(&mut self, name: &str) -> StackSymbol {
        self.stack_symbols.number(&mut self.stack_names, name)
    }

    /// Puts `letter` in the alphabet, whether or not a move reads it.
    pub fn letter(&mut self, letter: Letter) {
        self.letters.insert(letter);
    }

    /// Adds a move.
    pub fn transition(
        &mut self,
        from: StateId,
        read: &[Letter],
        pop: &[StackSymbol],
        to: StateId,
        push: &[StackSymbol],
    ) {
        self.letters.extend(read.iter().cloned());
        let transition = Transition { from, read: Vec::new(), pop: pop.into(), to, push: push.into() };
        self.transitions.push((read.into(), transition));
    }

    /// The automaton. A move that reads a class which others cut into parts becomes one move for each part, so
    /// one that reads a string of such classes becomes as many as the product of their parts.
    pub fn build(self, start: StateId, initial_stack: Vec<StackSymbol>, acceptance: Acceptance) -> Pda {
        let letters = Letters::new(self.letters);
        let (mut transitions, mut seen) = (Vec::new(), FxHashSet::default());
        for (read, transition) in self.transitions {
            let mut strings = vec![Vec::new()];
            for letter in &read {
                match letters.symbols(letter)[..] {
                    [only] => strings.iter_mut().for_each(|string| string.push(only)),
                    ref parts => {
                        strings = strings.iter().flat_map(|s| parts.iter().map(|&p| [&s[..], &[p]].concat())).collect();
                    }
                }
            }
            let moves = strings.into_iter().map(|read| Transition { read, ..transition.clone() });
            transitions.extend(moves.filter(|transition| seen.insert(transition.clone())));
        }
        let PdaBuilder { names, accepting, stack_names, .. } = self;
        Pda { names, accepting, start, letters, stack_names, initial_stack, acceptance, transitions }
    }
}
