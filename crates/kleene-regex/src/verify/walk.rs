//! What a search DFA says about a text, read off it one symbol at a time: the answer that faster ways must give.

use kleene_automata::search::{Hit, SearchDfa};
use kleene_automata::text::utf8;
use kleene_automata::{Budget, OverBudget};

use super::texts::Text;

pub(super) struct Walker<'s> {
    search: &'s SearchDfa,
    is_final: Vec<bool>,
    utf8: bool,
    budget: Budget,
    steps: u64,
}

impl<'s> Walker<'s> {
    pub fn new(search: &'s SearchDfa, utf8: bool, budget: Budget) -> Walker<'s> {
        let is_final = search.dfa.states().map(|state| search.is_final(state)).collect();
        Walker { search, is_final, utf8, budget, steps: 0 }
    }

    /// The hit of one search. Its start is `Hit::UNKNOWN_START` if the DFA does not know it.
    pub fn first(&mut self, Text { bytes, start }: Text) -> Result<Option<Hit>, OverBudget> {
        let SearchDfa { dfa, decoder, .. } = self.search;
        let (mut state, mut at, mut noted) = (dfa.starts()[decoder.context_before(bytes, start)], start, start);
        let mut hit = None;
        while at <= bytes.len() && !self.is_final[state as usize] {
            let (symbol, len) = decoder.at(bytes, at);
            state = dfa.next(state, symbol);
            let report = self.search.report(state);
            noted = if report.starts { at } else { noted };
            if let Some(&pattern) = report.matched.first() {
                let start = if report.start_known { noted } else { Hit::UNKNOWN_START };
                hit = Some(Hit { start, end: at, pattern: pattern as usize });
            }
            at += len;
        }
        self.steps += 4 * (at - start) as u64;
        self.budget.check(0, self.steps).map(|()| hit)
    }

    /// The hits of one search after another. An empty match where the last one ended does not count.
    pub fn all(&mut self, mut text: Text) -> Result<Vec<Hit>, OverBudget> {
        let mut hits: Vec<Hit> = Vec::new();
        while text.start <= text.bytes.len()
            && let Some(hit) = self.first(text)?
        {
            text.start = hit.end;
            if hits.last().is_none_or(|last| last.end != hit.end) {
                hits.push(hit);
                continue;
            }
            text.start += 1;
            while self.utf8 && text.bytes.get(text.start).is_some_and(|&byte| utf8::is_continuation(byte)) {
                text.start += 1;
            }
        }
        Ok(hits)
    }
}
