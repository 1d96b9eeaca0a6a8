//! Minimal DFAs, and the classes that their states are.

use super::table_filling::Distinctions;
use super::{Automaton, Built, Kind, Word};
use crate::minimize::quotient;
use crate::{Budget, Dfa, StateId, minimize};

/// A way to minimize. All give the same automaton, numbered alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Partition refinement in O(n log n): the one that feeds the JIT.
    #[default]
    Fast,
    /// Marking the pairs of states that some word tells apart; quadratic.
    TableFilling,
    /// Reversing and determinizing, twice; exponential at worst.
    Brzozowski,
}

/// The words that no suffix tells apart: one state of the minimal DFA.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NerodeClass {
    /// The shortlex-least of them.
    pub representative: Word,
    /// Whether they are in the language.
    pub accepting: bool,
    /// The states that they lead to, if the automaton is a DFA.
    pub states: Vec<StateId>,
}

impl Automaton {
    /// The minimal complete DFA. Its states are numbered in the shortlex order of the first word that reaches each, so
    /// equivalent automata over one alphabet give equal results.
    ///
    /// # Errors
    /// If determinizing outgrows `budget`.
    pub fn minimize(&self, budget: Budget) -> Built {
        self.minimize_by(Method::Fast, budget)
    }

    /// As [`minimize`](Automaton::minimize), by `method`.
    ///
    /// # Errors
    /// If the method outgrows `budget`.
    pub fn minimize_by(&self, method: Method, budget: Budget) -> Built {
        let minimal = match method {
            Method::Fast => minimize(&self.to_dfa(budget)?),
            Method::TableFilling => {
                let dfa = self.to_dfa(budget)?;
                quotient(&dfa, &Distinctions::new(&dfa, budget)?.classes())
            }
            Method::Brzozowski => {
                let reversed = |automaton: &Automaton| automaton.unnamed().reverse().determinize(budget);
                let dfa = reversed(&reversed(self)?)?.to_dfa(budget)?;
                quotient(&dfa, &dfa.states().collect::<Vec<_>>())
            }
        };
        Ok(Automaton::from_dfa(self.letters().clone(), &minimal))
    }

    /// The Myhill–Nerode classes, in the order of the minimal DFA's states.
    ///
    /// # Errors
    /// If determinizing, or the representatives, outgrow `budget`.
    pub fn nerode_classes(&self, budget: Budget) -> Built<Vec<NerodeClass>> {
        let dfa = self.to_dfa(budget)?;
        let minimal = minimize(&dfa);
        let class = |state, representative| NerodeClass {
            representative,
            accepting: minimal.output(state) != 0,
            states: Vec::new(),
        };
        let (mut classes, mut letters) = (vec![class(0, Word::default())], 0);
        for state in minimal.states() {
            for (letter, &target) in self.letters().iter().zip(minimal.row(state)) {
                if target as usize == classes.len() {
                    let word = Word([&classes[state as usize].representative.0[..], &[letter.least()]].concat());
                    letters += 4 + word.0.len();
                    budget.check(letters * size_of::<kleene_syntax::Letter>(), 0)?;
                    classes.push(class(target, word));
                }
            }
        }
        if self.kind() == Kind::Dfa {
            for (state, image) in self.states().zip(images(&dfa, &minimal)) {
                image.into_iter().for_each(|image| classes[image as usize].states.push(state));
            }
        }
        Ok(classes)
    }

    fn unnamed(&self) -> Automaton {
        Automaton::new(
            self.letters().clone(),
            self.accepting().to_vec(),
            self.starts().to_vec(),
            self.edges().collect(),
        )
    }
}

/// The state of `minimal` that each reachable state of `dfa` has become.
fn images(dfa: &Dfa, minimal: &Dfa) -> Vec<Option<StateId>> {
    let (mut images, mut stack) = (vec![None; dfa.len()], vec![(dfa.starts()[0], minimal.starts()[0])]);
    while let Some((state, image)) = stack.pop() {
        if images[state as usize].replace(image).is_none() {
            stack.extend(dfa.row(state).iter().copied().zip(minimal.row(image).iter().copied()));
        }
    }
    images
}
