//! Removing ε-rules: each rule is written with and without each of its nullable symbols.
//!
//! A rule with many nullable symbols is first cut into a chain of rules, so the result is linear in size. With
//! probabilities, a symbol that is left out gives its probability `e` of ε, and the rules of every nonterminal are scaled
//! by `1 − e`, which cancels in each tree and keeps probabilities that added up to 1 doing so.

use kleene_automata::Budget;

use super::Formed;
use crate::draft::Draft;
use crate::working::Sheet;
use crate::{Grammar, Meter, Symbol};

/// A rule with more nullable symbols than this is cut.
const MAX_NULLABLE: usize = 6;

impl Grammar {
    /// The same language with no ε-rule but one for the start symbol, which then stands in no body.
    ///
    /// # Errors
    /// If it outgrows `budget`, or the probability of ε is infinite.
    pub fn remove_epsilon(&self, budget: Budget) -> Formed {
        self.remove_epsilon_on(&mut Sheet::unseen(budget))
    }

    /// Its words other than ε, with no ε-rule at all.
    ///
    /// # Errors
    /// As for [`remove_epsilon`](Grammar::remove_epsilon).
    pub fn without_empty_word(&self, budget: Budget) -> Formed {
        self.cut_nullable(MAX_NULLABLE).omit_nullable(false, budget)
    }

    pub(crate) fn remove_epsilon_on(&self, sheet: &mut Sheet) -> Formed {
        self.remove_epsilon_cutting(MAX_NULLABLE, sheet)
    }

    pub(super) fn remove_epsilon_cutting(&self, max_nullable: usize, sheet: &mut Sheet) -> Formed {
        let cut = self.cut_nullable(max_nullable);
        sheet.change("Cut the rules that have many nullable symbols", self, &cut);
        sheet.nullable(&cut);
        let result = cut.omit_nullable(true, sheet.budget())?;
        sheet.change("Write each rule with and without each nullable symbol, and drop the ε-rules", &cut, &result);
        Ok(result)
    }

    fn cut_nullable(&self, max_nullable: usize) -> Grammar {
        let (nullable, mut draft) = (self.nullable_set(), Draft::like(self, Budget::default()));
        for rule in &self.rules {
            let (mut head, mut rest, mut probability) = (rule.head, &rule.body[..], rule.probability);
            let count = rest.iter().filter(|symbol| symbol.is_in(&nullable)).count();
            for _ in 2..if count > max_nullable { count } else { 0 } {
                let end = rest.iter().take_while(|symbol| !symbol.is_in(&nullable)).count() + 1;
                let next = draft.fresh(self.name(rule.head));
                draft.rule(head, [&rest[..end], &[Symbol::Nonterminal(next)]].concat(), probability);
                (head, rest, probability) = (next, &rest[end..], 1.0);
            }
            draft.rule(head, rest.to_vec(), probability);
        }
        draft.finish(self.start)
    }

    fn omit_nullable(&self, keep_empty_word: bool, budget: Budget) -> Formed {
        let (nullable, mut draft) = (self.nullable_set(), Draft::like(self, budget));
        let empty = match self.has_probabilities {
            true => self.epsilon_weights(&mut Meter::new(budget))?,
            false => vec![0.0; nullable.len()],
        };
        let mut scale: Vec<f64> = empty.iter().map(|&e| if e < 1.0 - 1e-12 { 1.0 - e } else { 1.0 }).collect();
        let keep_empty_word = keep_empty_word && nullable[self.start as usize];
        let mut start = self.start;
        if keep_empty_word && self.start_recurs() {
            start = draft.fresh(&format!("{}0", self.name(start)));
            draft.rule(start, vec![Symbol::Nonterminal(self.start)], scale[self.start as usize]);
        } else {
            scale[start as usize] = 1.0;
        }
        for rule in &self.rules {
            for omitted in 0..1u32 << rule.body.iter().filter(|symbol| symbol.is_in(&nullable)).count() {
                let (mut bits, mut probability) = (omitted, rule.probability / scale[rule.head as usize]);
                let mut body = rule.body.clone();
                body.retain(|symbol| {
                    let Some(child) = symbol.nonterminal().filter(|_| symbol.is_in(&nullable)) else { return true };
                    let is_kept = bits & 1 == 0;
                    probability *= if is_kept { scale[child as usize] } else { empty[child as usize] };
                    bits >>= 1;
                    is_kept
                });
                if !body.is_empty() {
                    draft.rule(rule.head, body, probability);
                }
                draft.check()?;
            }
        }
        if keep_empty_word {
            draft.rule(start, Vec::new(), empty[self.start as usize]);
        }
        Ok(draft.finish(start))
    }
}
