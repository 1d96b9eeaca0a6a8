//! From one way of accepting to another.
//!
//! A new symbol goes under the stack. No old move pops it, so it is on top exactly when the old stack would be empty, and
//! the old moves run on from there as they did. Only the moves to a new final state take it off.

use kleene_automata::StateId;

use super::{Acceptance, Pda, StackSymbol, Transition};
use crate::draft::Namer;

impl Pda {
    /// A machine for the same language that accepts in the given way.
    #[must_use]
    pub fn accepting_by(&self, acceptance: Acceptance) -> Pda {
        if acceptance == self.acceptance { self.clone() } else { self.marked(acceptance) }
    }

    /// The same language, with a stack that is empty only after acceptance.
    pub(super) fn marked(&self, acceptance: Acceptance) -> Pda {
        let (start, end, bottom) = (self.states().end, self.states().end + 1, self.stack_symbols().end);
        let mut pda = Pda { start, initial_stack: vec![bottom], acceptance, ..self.clone() };
        let mut states = Namer::new(self.names.iter());
        ["start", "end"].iter().for_each(|name| pda.names.push(&states.take(name)));
        // One character if there is one, as some formats have no longer symbols.
        let mut marks = ["Z", "$", "#", "X", "Y"].into_iter();
        let mark = marks.find(|&mark| self.stack_names.iter().all(|name| name != mark));
        pda.stack_names.push(&Namer::new(self.stack_names.iter()).take(mark.unwrap_or("Z")));
        pda.accepting = pda.states().map(|state| state == end && acceptance != Acceptance::EmptyStack).collect();

        pda.transitions.insert(0, silent(start, &[bottom], self.start, &[&self.initial_stack[..], &[bottom]].concat()));
        let by_state = self.acceptance == Acceptance::FinalState;
        let last: &[StackSymbol] = if by_state { &[] } else { &[bottom] };
        let finals = self.states().filter(|&state| self.is_satisfied(state, true));
        pda.transitions.extend(finals.map(|state| silent(state, last, end, &[])));
        if by_state {
            pda.transitions.extend((0..=bottom).map(|symbol| silent(end, &[symbol], end, &[])));
        }
        pda
    }
}

/// An ε-move.
pub(super) fn silent(from: StateId, pop: &[StackSymbol], to: StateId, push: &[StackSymbol]) -> Transition {
    Transition { from, read: Vec::new(), pop: pop.into(), to, push: push.into() }
}
