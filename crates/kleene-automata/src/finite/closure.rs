//! ε-closure, and the removal of ε-moves.

use super::automaton::check_size;
use super::{Automaton, Built, EPSILON};
use crate::{Budget, SparseSet, StateId, Symbol};

/// Moves sets of states through one automaton, reusing its scratch space.
pub(super) struct Stepper<'a> {
    automaton: &'a Automaton,
    seen: SparseSet,
    has_epsilon: bool,
}

impl<'a> Stepper<'a> {
    pub fn new(automaton: &'a Automaton) -> Stepper<'a> {
        Stepper { automaton, seen: SparseSet::new(automaton.state_count()), has_epsilon: automaton.has_epsilon() }
    }

    /// Adds to `states` all that ε-moves reach, and leaves them sorted and distinct.
    pub fn close(&mut self, states: &mut Vec<StateId>) {
        self.seen.clear();
        states.retain(|&state| self.seen.insert(state));
        let mut index = 0;
        while let Some(&state) = states.get(index).filter(|_| self.has_epsilon) {
            states.extend(self.automaton.targets(state, EPSILON).filter(|&target| self.seen.insert(target)));
            index += 1;
        }
        states.sort_unstable();
    }

    /// The closed set of start states.
    pub fn start(&mut self) -> Vec<StateId> {
        let mut states = self.automaton.starts().to_vec();
        self.close(&mut states);
        states
    }

    /// The closed set that `symbol` leads to from `states`.
    pub fn step(&mut self, states: &[StateId], symbol: Symbol) -> Vec<StateId> {
        let mut targets = states.iter().flat_map(|&state| self.automaton.targets(state, symbol)).collect();
        self.close(&mut targets);
        targets
    }

    /// Adds the targets of all edges from `states` that read something to the list of their symbol.
    pub fn spread(&self, states: &[StateId], by_symbol: &mut [Vec<StateId>]) {
        let edges = states.iter().flat_map(|&state| self.automaton.edges_from(state));
        edges.filter(|edge| edge.0 != EPSILON).for_each(|&(label, target)| by_symbol[label as usize].push(target));
    }
}

impl Automaton {
    /// All that ε-moves reach from `states`, themselves included, in order.
    pub fn closure(&self, states: &[StateId]) -> Vec<StateId> {
        let mut closed = states.to_vec();
        Stepper::new(self).close(&mut closed);
        closed
    }

    /// The same language and states with no ε-move: each state takes on the edges and the acceptance of its closure.
    ///
    /// # Errors
    /// If the edges outgrow `budget`; they can be as many as the square of the states.
    pub fn remove_epsilon(&self, budget: Budget) -> Built {
        let (mut stepper, mut edges, mut accepting) = (Stepper::new(self), Vec::new(), Vec::new());
        let (mut closed, mut steps) = (Vec::new(), 0);
        for state in self.states() {
            closed.clear();
            closed.push(state);
            stepper.close(&mut closed);
            accepting.push(self.any_accepts(&closed));
            let reading = closed.iter().flat_map(|&member| self.edges_from(member)).filter(|edge| edge.0 != EPSILON);
            edges.extend(reading.map(|&(label, target)| (state, label, target)));
            steps += 8 * closed.len() as u64;
            check_size(budget, self.state_count(), edges.len()).and(budget.check(0, steps))?;
        }
        Ok(self.rewired(accepting, self.starts().to_vec(), edges, ""))
    }

    pub(super) fn any_accepts(&self, states: &[StateId]) -> bool {
        states.iter().any(|&state| self.is_accepting(state))
    }
}
