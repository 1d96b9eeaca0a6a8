//! From an automaton to an expression by equations.
//!
//! Each state's language is an unknown: `X = aY + bZ + ε`. Arden's rule solves `X = AX + B` as `X = A*B`. The unknowns
//! are solved from the last state to the first, and each solution is put into the remaining equations.

use kleene_syntax::Term;

use super::gnfa::Graph;
use super::simplify::{Work, concat, star};
use super::{Automaton, Built, Gnfa};
use crate::{Budget, StateId};

/// What has just been done to some equations.
pub(super) enum Move {
    Written,
    Solved(StateId),
    Substituted(StateId),
}

impl Automaton {
    /// An expression for the language, by Arden's rule.
    ///
    /// # Errors
    /// If the expressions outgrow `budget`; they can be exponential in the number of states.
    pub fn to_term_by_arden(&self, budget: Budget) -> Built<Term> {
        self.solve(budget, |_, _, _| {})
    }

    /// An equation is a row of the graph: the coefficient of each unknown, and of the end for the constant. The row of
    /// the new start is the language. `show` sees each move, and the rows that it changed.
    pub(super) fn solve(&self, budget: Budget, mut show: impl FnMut(&Graph, Move, &[StateId])) -> Built<Term> {
        let trimmed = self.trim();
        let (mut system, mut work) = (Graph::of(&Gnfa::plain(&trimmed)), Work::new(budget));
        let language = trimmed.state_count() as StateId;
        show(&system, Move::Written, &[language].into_iter().chain(trimmed.states()).collect::<Vec<_>>());
        let (starts, others): (Vec<StateId>, Vec<StateId>) =
            trimmed.states().partition(|state| trimmed.starts().contains(state));
        for unknown in starts.into_iter().chain(others).rev() {
            let own = system.take(unknown, unknown);
            if own != Term::Nothing {
                let repeated = star(&own);
                for coefficient in system.out[unknown as usize].values_mut() {
                    *coefficient = work.count(concat([&repeated, &*coefficient]))?;
                }
                show(&system, Move::Solved(unknown), &[unknown]);
            }
            let parts: Vec<StateId> = system.out[unknown as usize].keys().copied().collect();
            let solution: Vec<Term> = parts.iter().map(|&part| system.take(unknown, part)).collect();
            let users: Vec<StateId> = system.into[unknown as usize].iter().copied().collect();
            for &user in &users {
                let factor = system.take(user, unknown);
                for (&part, coefficient) in parts.iter().zip(&solution) {
                    system.set(user, part, work.count(system.with(user, part, &concat([&factor, coefficient])))?);
                }
            }
            show(&system, Move::Substituted(unknown), &users);
        }
        Ok(system.take(language, language + 1))
    }
}
