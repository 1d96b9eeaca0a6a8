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
