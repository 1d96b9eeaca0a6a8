//! Chomsky normal form.
//!
//! Long bodies are cut into pairs before the ε-rules go, so every step is linear but the last, which removes the unit
//! rules and is at most quadratic.

use kleene_automata::Budget;
use rustc_hash::FxHashMap;

use super::Formed;
use crate::draft::Draft;
use crate::working::Sheet;
use crate::{Grammar, Symbol};

impl Grammar {
    /// Whether every rule is `A → BC` or `A → a`, but for `S → ε` where the start symbol stands in no body.
    pub fn is_chomsky_form(&self) -> bool {
        self.has_bodies(|body| matches!(body, [Symbol::Terminal(_)] | [Symbol::Nonterminal(_), Symbol::Nonterminal(_)]))
    }

    /// The same language in [Chomsky form](Grammar::is_chomsky_form), each word with the same total probability. A grammar
    /// in that form only loses its useless symbols; any other gets a start symbol that stands in no body.
    ///
    /// # Errors
    /// If it outgrows `budget`, or a total probability is infinite.
    pub fn chomsky_form(&self, budget: Budget) -> Formed {
        self.chomsky_form_on(&mut Sheet::unseen(budget))
    }

    pub(crate) fn chomsky_form_on(&self, sheet: &mut Sheet) -> Formed {
        let mut grammar = sheet.trim(self);
        if !grammar.is_chomsky_form() {
            grammar = sheet.apply("Add a start symbol that stands in no body", &grammar, Grammar::with_new_start);
            let title = "Give each terminal in a longer body a nonterminal";
            grammar = sheet.apply(title, &grammar, |grammar| grammar.wrap_terminals(0));
            grammar = sheet.apply("Cut the long bodies into pairs", &grammar, Grammar::binarize);
            grammar = grammar.remove_epsilon_on(sheet)?;
            grammar = sheet.trim(&grammar).remove_units_on(true, sheet)?;
            grammar = sheet.trim(&grammar);
        }
        Ok(grammar.all_shown())
    }

    fn with_new_start(&self) -> Grammar {
        if !self.start_recurs() {
            return self.clone();
        }
        let mut draft = Draft::like(self, Budget::default());
        let start = draft.fresh(&format!("{}0", self.name(self.start)));
        draft.rule(start, vec![Symbol::Nonterminal(self.start)], 1.0);
        self.rules.iter().for_each(|rule| draft.rule(rule.head, rule.body.clone(), rule.probability));
        draft.finish(start)
    }

    /// In bodies of two or more symbols, a nonterminal takes the place of each terminal after the first `skip` symbols.
    pub(super) fn wrap_terminals(&self, skip: usize) -> Grammar {
        let (mut draft, mut wrappers) = (Draft::like(self, Budget::default()), vec![None; self.terminals.len()]);
        for rule in &self.rules {
            let mut body = rule.body.clone();
            for symbol in body.iter_mut().skip(skip).filter(|_| rule.body.len() > 1) {
                let Symbol::Terminal(terminal) = *symbol else { continue };
                *symbol = Symbol::Nonterminal(*wrappers[terminal as usize].get_or_insert_with(|| {
                    let wrapper = draft.fresh(&format!("T_{}", in_words(&self.symbol_name(*symbol))));
                    draft.rule(wrapper, vec![*symbol], 1.0);
                    wrapper
                }));
            }
            draft.rule(rule.head, body, rule.probability);
        }
        draft.finish(self.start)
    }

    /// With bodies of at most two symbols, and as many trees for each word. Bodies that end alike share their pairs.
    pub(crate) fn binarize(&self) -> Grammar {
        let (mut draft, mut pairs) = (Draft::like(self, Budget::default()), FxHashMap::default());
        for rule in &self.rules {
            let mut body = rule.body.clone();
            while let [_, .., left, right] = body[..] {
                let pair = *pairs.entry((left, right)).or_insert_with(|| {
                    let pair = draft.fresh(self.name(rule.head));
                    draft.rule(pair, vec![left, right], 1.0);
                    pair
                });
                body.splice(body.len() - 2.., [Symbol::Nonterminal(pair)]);
            }
            draft.rule(rule.head, body, rule.probability);
        }
        draft.finish(self.start)
    }
}

/// What a common sign is called in a name.
fn in_words(terminal: &str) -> &str {
    match terminal {
        "+" => "plus",
        "-" => "minus",
        "*" => "times",
        "/" => "slash",
        "=" => "equals",
        "(" => "open",
        ")" => "close",
        "," => "comma",
        "." => "dot",
        "#" => "hash",
        other => other,
    }
}
