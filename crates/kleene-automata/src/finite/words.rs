//! Listing the words of a language in shortlex order.
//!
//! The words of each length are walked depth-first, through only those states from which the remaining letters can just
//! reach acceptance. So there is no dead end, nothing is determinized, and each word costs its length.

use kleene_syntax::Letter;

use super::closure::Stepper;
use super::{Automaton, Letters, Word};
use crate::{StateId, Subsets, Symbol};

impl Automaton {
    /// Its words of at most `max_length` letters, in shortlex order, each character of a class by itself.
    pub fn words(&self, max_length: usize) -> impl Iterator<Item = Word> + '_ {
        let backwards = self.keeping_edges_of(&self.useful()).reverse();
        let (stepper, choices) = (Stepper::new(self), choices(self.letters()));
        Words {
            backwards,
            stepper,
            choices,
            max_length,
            layers: Vec::new(),
            sets: Subsets::default(),
            stack: Vec::new(),
            word: Vec::new(),
        }
    }

    /// The same states, with edges and acceptance only among those marked.
    fn keeping_edges_of(&self, keep: &[bool]) -> Automaton {
        let edges = self.edges().filter(|edge| keep[edge.0 as usize] && keep[edge.2 as usize]).collect();
        let accepting = self.accepting().iter().zip(keep).map(|(accepts, keep)| accepts & keep).collect();
        Automaton::new(self.letters().clone(), accepting, self.starts().to_vec(), edges)
    }
}

/// A token, or a run of characters that no token sorts into, with its symbol.
struct Choice {
    first: Letter,
    last: u32,
    symbol: Symbol,
}

fn choices(letters: &Letters) -> Vec<Choice> {
    let tokens = (0..).zip(letters.iter()).filter(|token| matches!(token.1, Letter::Token(_)));
    let mut choices: Vec<Choice> =
        tokens.map(|(symbol, token)| Choice { first: token.clone(), last: 0, symbol }).collect();
    let cuts: Vec<u32> =
        choices.iter().filter_map(|token| token.first.to_string().chars().next().map(u32::from)).collect();
    for &(mut first, last, symbol) in letters.runs() {
        let inside = &cuts[cuts.partition_point(|&cut| cut < first)..cuts.partition_point(|&cut| cut < last)];
        for &end in inside.iter().chain(&[last]) {
            let start = (first..=end).find_map(char::from_u32);
            choices.extend(start.map(|start| Choice { first: start.into(), last: end, symbol }));
            first = end + 1;
        }
    }
    choices.sort_by(|a, b| a.first.cmp(&b.first));
    choices
}

struct Words<'a> {
    backwards: Automaton,
    stepper: Stepper<'a>,
    choices: Vec<Choice>,
    max_length: usize,
    /// For each length so far, the number in `sets` of the states from which a word of that length is accepted.
    layers: Vec<u32>,
    sets: Subsets,
    /// For each place in `word` and the one after it: the states there, and the next choice to try.
    stack: Vec<(Vec<StateId>, usize)>,
    word: Vec<Letter>,
}

impl Words<'_> {
    /// Starts on the next length, unless there is none.
    fn lengthen(&mut self) -> Option<()> {
        let mut layer = match self.layers.last() {
            None => self.backwards.starts().to_vec(),
            Some(&last) => {
                let edges = self.sets.get(last).iter().flat_map(|&state| self.backwards.edges_from(state));
                edges.filter(|edge| edge.0 != super::EPSILON).map(|edge| edge.1).collect()
            }
        };
        Stepper::new(&self.backwards).close(&mut layer);
        if layer.is_empty() || self.layers.len() > self.max_length {
            return None;
        }
        self.layers.push(self.sets.intern(&layer).0);
        let start = self.stepper.start();
        self.descend(start);
        Some(())
    }

    /// Goes on from those of `states` that can end the word, and says whether there are any.
    fn descend(&mut self, mut states: Vec<StateId>) -> bool {
        let layer = self.sets.get(self.layers[self.layers.len() - 1 - self.stack.len()]);
        states.retain(|state| layer.binary_search(state).is_ok());
        let any = !states.is_empty();
        self.stack.extend(any.then_some((states, 0)));
        any
    }

    /// Leaves the last place, for the next character of the same run if there is one.
    fn ascend(&mut self) {
        let (Some((states, _)), Some(letter)) = (self.stack.pop(), self.word.pop()) else { return };
        let (Letter::Char(c), Some(&(_, next))) = (letter, self.stack.last()) else { return };
        if let Some(following) = (u32::from(c) + 1..=self.choices[next - 1].last).find_map(char::from_u32) {
            self.word.push(following.into());
            self.stack.push((states, 0));
        }
    }
}

impl Iterator for Words<'_> {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        loop {
            let whole = self.stack.len() == self.layers.len();
            let Some((states, next)) = self.stack.last_mut() else {
                self.lengthen()?;
                continue;
            };
            let Some(choice) = self.choices.get(*next).filter(|_| !whole) else {
                let word = whole.then(|| Word(self.word.clone()));
                self.ascend();
                if word.is_some() {
                    return word;
                }
                continue;
            };
            *next += 1;
            let (targets, letter) = (self.stepper.step(states, choice.symbol), choice.first.clone());
            if self.descend(targets) {
                self.word.push(letter);
            }
        }
    }
}
