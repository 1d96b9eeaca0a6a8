//! The shortest word of each nonterminal, by Knuth's generalization of Dijkstra's algorithm.
//!
//! A shortest word may be exponentially long, so it is held as a rule for each nonterminal, and written out only when its
//! length is known to fit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_syntax::Letter;

use crate::{Built, Grammar, Meter, RuleId, Symbol};

impl Grammar {
    /// Its shortlex-least word; nothing if the language is empty.
    ///
    /// # Errors
    /// If that word is too long for `budget`.
    pub fn shortest_word(&self, budget: Budget) -> Built<Option<Word>> {
        let (start, meter) = ([Symbol::Nonterminal(self.start)], &mut Meter::new(budget));
        let Some(length) = Shortest::new(self).length(&start) else { return Ok(None) };
        meter.afford(length.saturating_mul(LETTER_BYTES))?;
        // Of rules that give the same length, the one with the least word must come first.
        let least = Shortest::settle(self, |known, ties| {
            if ties.len() > 1 && known.lengths[self.start as usize].is_none() {
                let mut meter_of_ties = *meter;
                let spell = |&tie: &RuleId| Ok((known.spell(&self.rules[tie as usize].body, &mut meter_of_ties)?, tie));
                let mut words = ties.iter().map(spell).collect::<Built<Vec<_>>>()?;
                words.sort_unstable();
                *ties = words.into_iter().map(|word| word.1).collect();
                meter.steps = meter_of_ties.steps;
            }
            Ok(())
        })?;
        least.spell(&start, meter).map(Some)
    }

    /// The least word with these terminals.
    pub(crate) fn least_word(&self, terminals: impl IntoIterator<Item = u32>) -> Word {
        Word(terminals.into_iter().map(|terminal| self.terminals.get(terminal).least()).collect())
    }
}

pub(crate) const LETTER_BYTES: usize = size_of::<Letter>();

pub(crate) struct Shortest<'a> {
    grammar: &'a Grammar,
    /// Nothing for an unproductive nonterminal. Lengths saturate.
    lengths: Vec<Option<usize>>,
    rules: Vec<RuleId>,
}

impl<'a> Shortest<'a> {
    /// With any of the shortest words for each nonterminal.
    pub fn new(grammar: &'a Grammar) -> Shortest<'a> {
        Shortest::settle(grammar, |_, _| Ok(())).expect("only ordering can fail")
    }

    /// `order` sorts the rules that are ready to give the same length, the preferred first.
    fn settle(
        grammar: &'a Grammar,
        mut order: impl FnMut(&Shortest, &mut Vec<RuleId>) -> Built<()>,
    ) -> Built<Shortest<'a>> {
        let (uses, mut missing) = grammar.uses();
        let mut known = Shortest { grammar, lengths: vec![None; uses.len()], rules: vec![0; uses.len()] };
        let ready = (0..).zip(&grammar.rules).filter_map(|(id, rule)| Some(Reverse((known.length(&rule.body)?, id))));
        let mut queue: BinaryHeap<Reverse<(usize, RuleId)>> = ready.collect();
        let head = |rule: RuleId| grammar.rules[rule as usize].head as usize;
        while let Some(&Reverse((length, _))) = queue.peek() {
            let mut ties = Vec::new();
            while let Some(&Reverse((_, rule))) = queue.peek().filter(|next| next.0.0 == length) {
                ties.extend(known.lengths[head(rule)].is_none().then_some(rule));
                queue.pop();
            }
            order(&known, &mut ties)?;
            ties.reverse();
            while let Some(rule) = ties.pop() {
                if known.lengths[head(rule)].is_some() {
                    continue;
                }
                // If one child gives the whole word, its rule stands in, so that spelling follows no chain of them.
                let mut children = grammar.rules[rule as usize].children().map(|child| child as usize);
                let whole = children.find(|&child| length < usize::MAX && known.lengths[child] == Some(length));
                known.rules[head(rule)] = whole.map_or(rule, |child| known.rules[child]);
                known.lengths[head(rule)] = Some(length);
                for &user in &uses[head(rule)] {
                    missing[user as usize] -= 1;
                    let body = (missing[user as usize] == 0).then(|| &grammar.rules[user as usize].body);
                    match body.and_then(|body| known.length(body)) {
                        // It has the very same word, so it is next.
                        Some(own) if own == length => ties.push(user),
                        Some(own) => queue.push(Reverse((own, user))),
                        None => {}
                    }
                }
            }
        }
        Ok(known)
    }

    pub fn length(&self, symbols: &[Symbol]) -> Option<usize> {
        let length = |symbol: &Symbol| symbol.nonterminal().map_or(Some(1), |at| self.lengths[at as usize]);
        symbols.iter().try_fold(0usize, |sum, symbol| Some(sum.saturating_add(length(symbol)?)))
    }

    /// The shortest word of some productive symbols.
    pub fn spell(&self, symbols: &[Symbol], meter: &mut Meter) -> Built<Word> {
        meter.spend(self.length(symbols).unwrap_or(0).saturating_mul(LETTER_BYTES), 0)?;
        let (mut todo, mut terminals) = (symbols.iter().rev().copied().collect::<Vec<_>>(), Vec::new());
        while let Some(symbol) = todo.pop() {
            match symbol {
                Symbol::Terminal(terminal) => terminals.push(terminal),
                Symbol::Nonterminal(at) if self.lengths[at as usize] == Some(0) => {}
                Symbol::Nonterminal(at) => {
                    todo.extend(self.grammar.rules[self.rules[at as usize] as usize].body.iter().rev())
                }
            }
            meter.spend(0, 8)?;
        }
        Ok(self.grammar.least_word(terminals))
    }
}
