//! Table filling: for each pair of states, the least word that tells them apart.
//!
//! The empty word parts the accepting states from the rest. A pair is then marked by a letter that leads it to a marked
//! pair. Marks spread backwards one length at a time, so the whole costs O(kn²).

use super::Built;
use crate::{Budget, Dfa, StateId, Symbol};

/// The filled table.
pub(super) struct Distinctions<'d> {
    dfa: &'d Dfa,
    /// For each pair, the length of its word and the word's first symbol; or `UNMARKED`.
    marks: Vec<(u32, Symbol)>,
}

const UNMARKED: (u32, Symbol) = (u32::MAX, Symbol::MAX);

fn index(a: StateId, b: StateId) -> usize {
    let (low, high) = (a.min(b) as usize, a.max(b) as usize);
    high * (high + 1) / 2 + low
}

impl<'d> Distinctions<'d> {
    pub fn new(dfa: &'d Dfa, budget: Budget) -> Built<Distinctions<'d>> {
        let (pairs, symbols) = (dfa.len().saturating_mul(dfa.len() + 1) / 2, dfa.symbols());
        budget.check(
            pairs.saturating_mul(16) + 32 * dfa.len() * symbols,
            (pairs as u64).saturating_mul(4 * symbols as u64),
        )?;
        let mut sources = vec![Vec::new(); dfa.len() * symbols];
        for state in dfa.states() {
            (0..symbols)
                .zip(dfa.row(state))
                .for_each(|(symbol, &to)| sources[to as usize * symbols + symbol].push(state));
        }
        let mut marks = vec![UNMARKED; pairs];
        let all = dfa.states().flat_map(|high| (0..high).map(move |low| (low, high)));
        let mut round: Vec<_> = all.filter(|&(a, b)| dfa.output(a) != dfa.output(b)).collect();
        round.iter().for_each(|&(a, b)| marks[index(a, b)] = (0, 0));
        for length in 1.. {
            let mut next = Vec::new();
            for (symbol, &(a, b)) in (0..symbols).flat_map(|symbol| round.iter().map(move |pair| (symbol, pair))) {
                for &p in &sources[a as usize * symbols + symbol] {
                    for &q in &sources[b as usize * symbols + symbol] {
                        if marks[index(p, q)] == UNMARKED {
                            marks[index(p, q)] = (length, symbol as Symbol);
                            next.push((p, q));
                        }
                    }
                }
            }
            if next.is_empty() {
                break;
            }
            round = next;
        }
        Ok(Distinctions { dfa, marks })
    }

    /// The shortlex-least word that exactly one of the states accepts.
    pub fn word(&self, mut a: StateId, mut b: StateId) -> Option<Vec<Symbol>> {
        let (length, _) = Some(self.marks[index(a, b)]).filter(|&mark| mark != UNMARKED)?;
        let step = |_| {
            let symbol = self.marks[index(a, b)].1;
            (a, b) = (self.dfa.next(a, symbol), self.dfa.next(b, symbol));
            symbol
        };
        Some((0..length).map(step).collect())
    }

    /// For each state, the first that nothing tells it from.
    pub fn classes(&self) -> Vec<StateId> {
        let first = |state| (0..state).find(|&other| self.marks[index(other, state)] == UNMARKED).unwrap_or(state);
        self.dfa.states().map(first).collect()
    }
}

#[test]
fn each_pair_gets_the_least_word_that_tells_it_apart() {
    // Symbol 0 adds 2 and symbol 1 adds 3, modulo 14, and multiples of 7 accept.
    let next = (0..14).flat_map(|state| [(state + 2) % 14, (state + 3) % 14]).collect();
    let dfa = Dfa::new(2, next, (0..14).map(|state| u32::from(state % 7 == 0)).collect(), vec![0]);
    let table = Distinctions::new(&dfa, Budget::default()).unwrap();
    let spelled = |number: u32| (0..number.ilog2()).rev().map(|bit| number >> bit & 1).collect::<Vec<_>>();
    for (a, b) in dfa.states().flat_map(|a| dfa.states().map(move |b| (a, b))) {
        let accepts = |state, word: &[Symbol]| dfa.output(dfa.run(state, word.iter().copied()));
        assert_eq!(table.word(a, b), (1..256).map(spelled).find(|word| accepts(a, word) != accepts(b, word)));
    }
    assert!(table.classes().into_iter().eq((0..14).map(|state| state % 7)));
}
