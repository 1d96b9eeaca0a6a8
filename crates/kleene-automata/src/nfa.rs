//! Nondeterministic automata with preferences, assertions and capture marks.

use std::fmt;
use std::sync::Arc;

use kleene_syntax::{Lengths, Look};

use crate::text::{Decoder, Side};
use crate::{StateId, Symbol};

/// One state of an [`Nfa`], with its way out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Reads this symbol and goes to that state.
    Symbol(Symbol, StateId),
    /// Reads a symbol of the set with this number (see [`Nfa::set_contains`]) and goes to that state.
    Set(u32, StateId),
    /// Goes to both states without reading. The first is preferred.
    Split(StateId, StateId),
    /// Goes to the state if the assertion holds.
    Look(Look, StateId),
    /// Notes the position in this capture slot and goes to that state.
    Save(u32, StateId),
    /// The pattern with this number has matched.
    Accept(u32),
    /// Goes nowhere.
    Fail,
}

/// The NFA of some patterns, built by [`thompson`](crate::thompson()).
#[derive(Clone, Debug)]
pub struct Nfa {
    pub(crate) states: Vec<State>,
    pub(crate) start: StateId,
    /// One row of `set_words` words for each set of symbols.
    pub(crate) sets: Arc<[u64]>,
    pub(crate) set_words: usize,
    pub(crate) decoder: Arc<Decoder>,
    pub(crate) reversed: bool,
    pub(crate) anchored: bool,
    pub(crate) lengths: Lengths,
    pub(crate) slots: usize,
}

impl Nfa {
    /// All states, by number.
    #[inline]
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The start state.
    pub fn start(&self) -> StateId {
        self.start
    }

    /// What turns text into this automaton's symbols.
    #[inline]
    pub fn decoder(&self) -> &Arc<Decoder> {
        &self.decoder
    }

    /// Whether every match starts where the haystack does.
    #[inline]
    pub fn is_anchored(&self) -> bool {
        self.anchored
    }

    /// Whether this automaton reads text from right to left.
    pub fn is_reversed(&self) -> bool {
        self.reversed
    }

    /// Bounds on the length of a match.
    #[inline]
    pub fn lengths(&self) -> Lengths {
        self.lengths
    }

    /// The number of capture slots: two for each group of the pattern with the most. Slots 0 and 1, the whole match,
    /// have no [`State::Save`].
    #[inline]
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// The memory used, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.states) + size_of_val(&*self.sets)
    }

    /// Whether `symbol` is in the set numbered `set`. The end of the text is in no set.
    #[inline]
    pub fn set_contains(&self, set: u32, symbol: Symbol) -> bool {
        self.sets[set as usize * self.set_words + symbol as usize / 64] >> (symbol % 64) & 1 != 0
    }

    /// Where `state` goes on reading `symbol`, if it reads it.
    #[inline]
    pub fn step(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match self.states[state as usize] {
            State::Symbol(own, next) if own == symbol => Some(next),
            State::Set(set, next) if self.set_contains(set, symbol) => Some(next),
            _ => None,
        }
    }

    /// Whether `look` holds between what this automaton has just read and what it reads next.
    #[inline]
    pub fn holds(&self, look: Look, read: Side, unread: Side) -> bool {
        if self.reversed { Side::allow(look, unread, read) } else { Side::allow(look, read, unread) }
    }

    /// The automaton with every arrow turned round. It reads right to left, from the end of a match of any pattern to
    /// its start, and has no preferences or capture marks.
    pub fn reverse(&self) -> Nfa {
        // State i of the result stands for "at state i" and splits into the turned arrows that entered it.
        let mut states = vec![State::Fail; self.states.len() + 1];
        let start = self.states.len() as StateId;
        let mut add = |from: StateId, arrow: State| {
            let known = std::mem::replace(&mut states[from as usize], arrow);
            if known != State::Fail {
                let first = states.len() as StateId;
                states.extend([known, arrow]);
                states[from as usize] = State::Split(first, first + 1);
            }
        };
        add(self.start, State::Accept(0));
        for (source, &state) in (0..).zip(&self.states) {
            let empty = State::Split(source, source);
            match state {
                State::Symbol(symbol, next) => add(next, State::Symbol(symbol, source)),
                State::Set(set, next) => add(next, State::Set(set, source)),
                State::Look(look, next) => add(next, State::Look(look, source)),
                State::Save(_, next) => add(next, empty),
                State::Split(first, second) => [first, second].into_iter().for_each(|next| add(next, empty)),
                State::Accept(_) => add(start, empty),
                State::Fail => {}
            }
        }
        let (sets, decoder) = (self.sets.clone(), self.decoder.clone());
        Nfa { states, start, sets, decoder, reversed: !self.reversed, anchored: false, slots: 2, ..*self }
    }
}

impl fmt::Display for Nfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "start {}", self.start)?;
        self.states.iter().enumerate().try_for_each(|(number, state)| writeln!(f, "{number}: {state:?}"))
    }
}
