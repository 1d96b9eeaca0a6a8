//! Intersection, complement and difference, by products and by determinizing.

use super::automaton::check_size;
use super::{Automaton, Built, EPSILON, Kind};
use crate::{Budget, StateId, Subsets};

impl Automaton {
    /// The words of both: the reachable part of the product. If both have names, its states are named as pairs.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn intersection(&self, other: &Automaton, budget: Budget) -> Built {
        Ok(product(&self.widened(other.letters()), &other.widened(self.letters()), |a, b| a && b, budget)?.0)
    }

    /// The other words over its alphabet, as a complete DFA.
    ///
    /// # Errors
    /// If determinizing outgrows `budget`.
    pub fn complement(&self, budget: Budget) -> Built {
        let dfa = self.as_complete_dfa(budget)?;
        Ok(dfa.rewired(
            dfa.accepting().iter().map(|accepts| !accepts).collect(),
            dfa.starts().to_vec(),
            dfa.edges().collect(),
            "",
        ))
    }

    /// Its words that are not words of `other`.
    ///
    /// # Errors
    /// If determinizing `other`, or the product, outgrows `budget`.
    pub fn difference(&self, other: &Automaton, budget: Budget) -> Built {
        self.intersection(&other.widened(self.letters()).complement(budget)?, budget)
    }

    /// The words of exactly one of the two, as a complete DFA.
    ///
    /// # Errors
    /// If determinizing, or the product, outgrows `budget`.
    pub fn symmetric_difference(&self, other: &Automaton, budget: Budget) -> Built {
        let left = self.widened(other.letters()).as_complete_dfa(budget)?;
        Ok(product(&left, &other.widened(self.letters()).as_complete_dfa(budget)?, |a, b| a != b, budget)?.0)
    }

    pub(super) fn as_complete_dfa(&self, budget: Budget) -> Built {
        if self.kind() == Kind::Dfa { self.complete(budget) } else { self.determinize(budget) }
    }
}

/// The reachable pairs of states of two automata over one alphabet, and which pair each is. Either side may take an
/// ε-move alone.
pub(super) fn product(
    left: &Automaton,
    right: &Automaton,
    accepts: fn(bool, bool) -> bool,
    budget: Budget,
) -> Built<(Automaton, Subsets)> {
    let (mut pairs, mut edges, mut accepting) = (Subsets::default(), Vec::new(), Vec::new());
    check_size(budget, 3 * left.starts().len().saturating_mul(right.starts().len()), 0)?;
    let both = left.starts().iter().flat_map(|&a| right.starts().iter().map(move |&b| [a, b]));
    let starts: Vec<StateId> = both.map(|pair| pairs.intern(&pair).0).collect();
    while accepting.len() < pairs.len() {
        let from = accepting.len() as StateId;
        let (a, b) = (pairs.get(from)[0], pairs.get(from)[1]);
        accepting.push(accepts(left.is_accepting(a), right.is_accepting(b)));
        for &(label, next) in left.edges_from(a) {
            let others =
                (label == EPSILON).then_some(b).into_iter().chain(right.targets(b, label).filter(|_| label != EPSILON));
            edges.extend(others.map(|other| (from, label, pairs.intern(&[next, other]).0)));
            check_size(budget, 3 * pairs.len(), edges.len())?;
        }
        edges.extend(right.targets(b, EPSILON).map(|other| (from, EPSILON, pairs.intern(&[a, other]).0)));
    }
    let automaton = Automaton::new(left.letters().clone(), accepting, starts, edges);
    let name = |state| format!("({},{})", left.name(pairs.get(state)[0]), right.name(pairs.get(state)[1]));
    let names = (left.has_names() && right.has_names()).then(|| automaton.states().map(name).collect());
    Ok((names.into_iter().fold(automaton, Automaton::with_names), pairs))
}
