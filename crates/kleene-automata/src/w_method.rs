//! The parts of a W-method suite (Vasilevskii, Chow).
//!
//! A *state cover* has a word that leads to each state, and a *characterising set* has a word that tells any two states
//! apart. Take each word of the cover, then up to k + 1 letters, then each word of the set: an implementation with at most
//! k states more than the minimal DFA that answers all these rightly is equivalent to it.

use std::collections::VecDeque;

use crate::numbered::Numbered;
use crate::{Budget, Dfa, OverBudget, StateId, Symbol};

/// A state cover and a characterising set of a DFA.
#[derive(Clone, Debug)]
pub struct Suite {
    /// For each state that can be reached: the number of a start, and the least word that leads there from it.
    pub cover: Vec<(usize, Vec<Symbol>)>,
    /// Words after one of which any two inequivalent states have different outputs. The first is the empty word, and there
    /// are no more than states.
    pub separators: Vec<Vec<Symbol>>,
}

impl Suite {
    /// Takes time in proportion to states times symbols times separators, which is the size of the suite.
    ///
    /// # Errors
    /// If that outgrows `budget`.
    pub fn new(dfa: &Dfa, budget: Budget) -> Result<Suite, OverBudget> {
        let (mut states, mut cover, mut bytes) = (Numbered::new(), Vec::new(), 0);
        for (number, &start) in dfa.starts().iter().enumerate() {
            cover.extend(states.number(start).1.then(|| (number, Vec::new())));
        }
        let mut current = 0;
        while let Some(&state) = states.values.get(current) {
            for (symbol, &target) in (0..).zip(dfa.row(state)) {
                if states.number(target).1 {
                    let (start, word) = &cover[current];
                    bytes += 160 + 4 * word.len();
                    cover.push((*start, [&word[..], &[symbol]].concat()));
                    budget.check(bytes, 0)?;
                }
            }
            current += 1;
        }

        // A letter is put before each separator in turn, and the result kept if it splits a class. When none does, the
        // classes are closed under every letter, so no word at all splits them.
        let outputs: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
        let mut classes = Classes { of: vec![0; dfa.len()], answers: vec![None] };
        classes.split(&outputs);
        let (mut separators, mut queue, mut steps) = (vec![Vec::new()], VecDeque::from([(0, outputs)]), 0);
        while let Some((suffix, outputs)) = queue.pop_front() {
            for symbol in 0..dfa.symbols() as Symbol {
                let output = |state: StateId| outputs[dfa.next(state, symbol) as usize];
                let outputs: Vec<u32> = dfa.states().map(output).collect();
                steps += 4 * dfa.len() as u64;
                if classes.split(&outputs) {
                    queue.push_back((separators.len(), outputs));
                    separators.push([&[symbol], &separators[suffix][..]].concat());
                    bytes += 64 + 4 * separators[suffix].len();
                    steps += 32 * dfa.len() as u64;
                }
                budget.check(bytes + 4 * dfa.len() * queue.len(), steps)?;
            }
        }
        Ok(Suite { cover, separators })
    }
}

/// The states that the separators so far do not tell apart.
struct Classes {
    of: Vec<u32>,
    /// Room for an output of each class.
    answers: Vec<Option<u32>>,
}

impl Classes {
    /// Parts the states that have different `outputs`, and says whether there were any.
    fn split(&mut self, outputs: &[u32]) -> bool {
        self.answers.fill(None);
        let mut pairs = self.of.iter().zip(outputs);
        if pairs.all(|(&class, &output)| *self.answers[class as usize].get_or_insert(output) == output) {
            return false;
        }
        let mut numbers = Numbered::new();
        self.of.iter_mut().zip(outputs).for_each(|(class, &output)| *class = numbers.number((*class, output)).0);
        self.answers.resize(numbers.values.len(), None);
        true
    }
}
