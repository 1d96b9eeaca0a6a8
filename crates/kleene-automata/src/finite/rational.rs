//! The operations that only rewire: union, concatenation, star, reversal, quotients, prefixes and suffixes.

use super::automaton::check_size;
use super::boolean::product;
use super::{Automaton, Built, EPSILON, Edge, Names};
use crate::{Budget, StateId};

impl Automaton {
    /// The words of either: the two side by side, with the start states of both.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn union(&self, other: &Automaton, budget: Budget) -> Built {
        let shift = self.state_count() as StateId;
        let starts = self.starts().iter().copied().chain(other.starts().iter().map(|start| start + shift)).collect();
        self.beside(other, [self.accepting(), other.accepting()].concat(), starts, Vec::new(), budget)
    }

    /// A word of its own followed by one of `other`.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn concat(&self, other: &Automaton, budget: Budget) -> Built {
        let (shift, finals) = (self.state_count() as StateId, self.finals());
        check_size(budget, 0, finals.len().saturating_mul(other.starts().len()))?;
        let links = finals.iter().flat_map(|&from| other.starts().iter().map(move |to| (from, EPSILON, to + shift)));
        let accepting = [&vec![false; self.state_count()], other.accepting()].concat();
        self.beside(other, accepting, self.starts().to_vec(), links.collect(), budget)
    }

    /// Any number of its words in a row.
    #[must_use]
    pub fn star(&self) -> Automaton {
        let hub = self.state_count() as StateId;
        let (out, back) = (
            self.starts().iter().map(|&to| (hub, EPSILON, to)),
            self.finals().into_iter().map(|from| (from, EPSILON, hub)),
        );
        self.rewired(
            [self.accepting(), &[true]].concat(),
            vec![hub],
            self.edges().chain(out).chain(back).collect(),
            "start",
        )
    }

    /// Its words backwards.
    #[must_use]
    pub fn reverse(&self) -> Automaton {
        let mut accepting = vec![false; self.state_count()];
        self.starts().iter().for_each(|&start| accepting[start as usize] = true);
        self.rewired(accepting, self.finals(), self.edges().map(|(from, label, to)| (to, label, from)).collect(), "")
    }

    /// The beginnings of its words.
    #[must_use]
    pub fn prefixes(&self) -> Automaton {
        self.rewired(self.useful(), self.starts().to_vec(), self.edges().collect(), "")
    }

    /// The endings of its words.
    #[must_use]
    pub fn suffixes(&self) -> Automaton {
        self.reverse().prefixes().reverse()
    }

    /// The words `v` such that `uv` is its word for some word `u` of `prefixes`.
    ///
    /// # Errors
    /// If the product outgrows `budget`.
    pub fn left_quotient(&self, prefixes: &Automaton, budget: Budget) -> Built {
        let own = self.widened(prefixes.letters());
        let (both, pairs) = product(&own, &prefixes.widened(self.letters()), |_, prefix| prefix, budget)?;
        let starts = both.finals().into_iter().map(|pair| pairs.get(pair)[0]).collect();
        Ok(own.rewired(own.accepting().to_vec(), starts, own.edges().collect(), ""))
    }

    /// The words `u` such that `uv` is its word for some word `v` of `suffixes`.
    ///
    /// # Errors
    /// If the product outgrows `budget`.
    pub fn right_quotient(&self, suffixes: &Automaton, budget: Budget) -> Built {
        Ok(self.reverse().left_quotient(&suffixes.reverse(), budget)?.reverse())
    }

    pub(super) fn finals(&self) -> Vec<StateId> {
        self.states().filter(|&state| self.is_accepting(state)).collect()
    }

    /// Its states and then those of `other`, with their edges and `links`.
    fn beside(
        &self,
        other: &Automaton,
        accepting: Vec<bool>,
        starts: Vec<StateId>,
        mut links: Vec<Edge>,
        budget: Budget,
    ) -> Built {
        let (left, right, shift) =
            (self.widened(other.letters()), other.widened(self.letters()), self.state_count() as StateId);
        check_size(budget, accepting.len(), left.edge_count() + right.edge_count() + links.len())?;
        links.extend(left.edges().chain(right.edges().map(|(from, label, to)| (from + shift, label, to + shift))));
        let both = Automaton::new(left.letters().clone(), accepting, starts, links);
        let names = || self.all_names().iter().chain(other.all_names().iter()).collect::<Names>();
        Ok(if self.has_names() || other.has_names() { both.with_names(names()) } else { both })
    }
}
