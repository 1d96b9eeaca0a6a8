//! Loops in accepting runs: finiteness, and the pumping lemma.

use rustc_hash::FxHashMap;

use super::{Automaton, Built, EPSILON, Edge, Word};
use crate::graph::Components;
use crate::{Budget, StateId, minimize};

/// Three words such that `x yⁱ z` is in the language for every `i`. `y` is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pumping {
    /// What comes before the loop.
    pub x: Word,
    /// The loop.
    pub y: Word,
    /// What comes after it.
    pub z: Word,
}

impl Automaton {
    /// Whether its language is finite.
    pub fn is_finite(&self) -> bool {
        self.looping_edge().is_none()
    }

    /// Proof that the language is infinite; nothing if it is finite.
    pub fn pump_witness(&self) -> Option<Pumping> {
        let (from, label, to) = self.looping_edge()?;
        let x = self.least_way(self.starts(), |state| state == from)?;
        let y = [label].into_iter().chain(self.least_way(&[to], |state| state == from)?);
        let z = self.least_way(&[from], |state| self.is_accepting(state))?;
        let letters = self.letters();
        Some(Pumping { x: letters.least_word(x), y: letters.least_word(y), z: letters.least_word(z) })
    }

    /// Cuts `word` at the first state of the minimal DFA that it passes twice, so that `xy` is no longer than that DFA
    /// has states. Nothing if the word is rejected or passes no state twice.
    ///
    /// # Errors
    /// If determinizing outgrows `budget`.
    pub fn pump(&self, word: &Word, budget: Budget) -> Built<Option<Pumping>> {
        if !self.accepts(word) {
            return Ok(None);
        }
        let dfa = minimize(&self.to_dfa(budget)?);
        let mut state = dfa.starts()[0];
        let mut places = FxHashMap::from_iter([(state, 0)]);
        for (end, symbol) in (1..).zip(word.0.iter().filter_map(|letter| self.letters().symbol(letter))) {
            state = dfa.next(state, symbol);
            if let Some(start) = places.insert(state, end) {
                let [x, y, z] = [&word.0[..start], &word.0[start..end], &word.0[end..]].map(|part| Word(part.to_vec()));
                return Ok(Some(Pumping { x, y, z }));
            }
        }
        Ok(None)
    }

    /// An edge that reads a letter, on a cycle that an accepting run can take.
    fn looping_edge(&self) -> Option<Edge> {
        let (useful, components) = (self.useful(), self.components());
        self.edges()
            .find(|&(from, label, to)| label != EPSILON && useful[from as usize] && components.together(from, to))
    }

    /// The sets of states that lead to each other.
    pub(super) fn components(&self) -> Components {
        Components::by(self.state_count(), |state, index| {
            self.edges_from(state as StateId).get(index).map(|edge| edge.1)
        })
    }
}
