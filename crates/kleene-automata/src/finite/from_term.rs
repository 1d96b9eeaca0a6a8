//! Textbook expressions to automata, by Thompson's construction. Intersections and complements are built apart and
//! copied in.

use kleene_syntax::Term;

use super::automaton::check_size;
use super::{Automaton, Built, EPSILON, Edge, Letters};
use crate::{Budget, StateId};

impl Automaton {
    /// An ε-NFA for `term`. Its alphabet, over which `Σ` and complement range, is `sigma` if that is given and otherwise
    /// the letters that the term names.
    ///
    /// # Errors
    /// If it outgrows `budget`, as complements can.
    pub fn from_term(term: &Term, sigma: Option<&Letters>, budget: Budget) -> Built {
        let named = Letters::new(term.letters());
        let letters = sigma.map_or(named.clone(), |sigma| {
            Automaton::new(named, Vec::new(), Vec::new(), Vec::new()).over(sigma).letters().clone()
        });
        build(term, &letters, budget)
    }
}

fn build(term: &Term, letters: &Letters, budget: Budget) -> Built {
    let mut wiring = Wiring { letters, budget, states: 1, edges: Vec::new() };
    let end = wiring.extend(0, term)?;
    let accepting = (0..wiring.states).map(|state| state == end).collect();
    Ok(Automaton::new(letters.clone(), accepting, vec![0], wiring.edges))
}

/// An automaton being put together.
pub(super) struct Wiring<'l> {
    pub letters: &'l Letters,
    pub budget: Budget,
    pub states: StateId,
    pub edges: Vec<Edge>,
}

impl Wiring<'_> {
    fn state(&mut self) -> StateId {
        self.states += 1;
        self.states - 1
    }

    /// Adds a way for the words of `term` from `from`, and returns where it ends. No new edge enters `from`, and none
    /// leaves the end unless it is `from`.
    pub fn extend(&mut self, from: StateId, term: &Term) -> Built<StateId> {
        check_size(self.budget, self.states as usize, self.edges.len())?;
        let (letters, budget) = (self.letters, self.budget);
        Ok(match term {
            Term::Epsilon => from,
            Term::Concat(subs) => subs.iter().try_fold(from, |at, sub| self.extend(at, sub))?,
            Term::Nothing => self.state(),
            Term::Any | Term::Letter(_) => {
                let symbols = if let Term::Letter(letter) = term {
                    letters.symbols(letter)
                } else {
                    (0..letters.len() as u32).collect()
                };
                let to = self.state();
                self.edges.extend(symbols.into_iter().map(|symbol| (from, symbol, to)));
                to
            }
            Term::Union(subs) => {
                let ends = subs.iter().map(|sub| self.extend(from, sub)).collect::<Built<Vec<_>>>()?;
                self.join(ends)
            }
            Term::Star(sub) | Term::Plus(sub) => {
                let again = self.join([from]);
                let end = self.extend(again, sub)?;
                self.edges.extend((end != again).then_some((end, EPSILON, again)));
                self.join([if matches!(term, Term::Star(_)) { again } else { end }])
            }
            Term::Complement(sub) => {
                self.copy(from, &build(sub, letters, budget)?.minimize(budget)?.complement(budget)?)
            }
            Term::Intersection(subs) => {
                let all = Automaton::new(
                    letters.clone(),
                    vec![true],
                    vec![0],
                    (0..letters.len() as u32).map(|s| (0, s, 0)).collect(),
                );
                let meet = |all: Automaton, sub| {
                    Ok(all.intersection(&build(sub, letters, budget)?.remove_epsilon(budget)?, budget)?.trim())
                };
                self.copy(from, &subs.iter().try_fold(all, meet)?)
            }
        })
    }

    /// A new state that each of `ends` has an ε-move to.
    fn join(&mut self, ends: impl IntoIterator<Item = StateId>) -> StateId {
        let to = self.state();
        self.edges.extend(ends.into_iter().map(|end| (end, EPSILON, to)));
        to
    }

    fn copy(&mut self, from: StateId, automaton: &Automaton) -> StateId {
        let (automaton, base) = (automaton.trim(), self.states);
        self.states += automaton.state_count() as StateId;
        self.edges.extend(automaton.starts().iter().map(|start| (from, EPSILON, base + start)));
        self.edges.extend(automaton.edges().map(|(a, label, b)| (base + a, label, base + b)));
        self.join(automaton.finals().into_iter().map(|end| base + end))
    }
}
