//! Loops in accepting runs: finiteness, and the pumping lemma.

use rustc_hash::FxHashMap;

use super::{Automaton, Built, EPSILON, Word};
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
    /// Proof that the language is infinite; nothing if it is finite.
    pub fn pump_witness(&self) -> Option<Pumping> {
        let (useful, components) = (self.useful(), self.components());
        let looping = |&(from, label, to): &super::Edge| {
            label != EPSILON && useful[from as usize] && components[from as usize] == components[to as usize]
        };
        let (from, label, to) = self.edges().find(looping)?;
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

    /// For each state, a number that it shares with exactly those that it reaches and is reached from (Kosaraju).
    fn components(&self) -> Vec<StateId> {
        let (mut seen, mut finished, mut stack) = (vec![false; self.len()], Vec::new(), Vec::new());
        for root in self.states() {
            stack.extend(
                (!std::mem::replace(&mut seen[root as usize], true)).then(|| (root, self.edges_from(root).iter())),
            );
            while let Some((state, edges)) = stack.last_mut() {
                match edges.find(|edge| !std::mem::replace(&mut seen[edge.1 as usize], true)) {
                    Some(&(_, next)) => stack.push((next, self.edges_from(next).iter())),
                    None => {
                        finished.push(*state);
                        stack.pop();
                    }
                }
            }
        }
        let (backwards, mut components, mut stack) = (self.reverse(), vec![StateId::MAX; self.len()], Vec::new());
        for root in finished.into_iter().rev() {
            stack.push(root);
            while let Some(state) = stack.pop() {
                if components[state as usize] == StateId::MAX {
                    components[state as usize] = root;
                    stack.extend(backwards.edges_from(state).iter().map(|edge| edge.1));
                }
            }
        }
        components
    }
}
