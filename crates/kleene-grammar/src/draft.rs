//! A grammar under construction, over an alphabet that is fixed beforehand.

use kleene_automata::Budget;
use kleene_automata::finite::{Letters, Names};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::distinct;
use crate::{Built, Grammar, Meter, Nonterminal, Rule, Symbol};

/// The names that are in use.
#[derive(Default)]
pub(crate) struct Namer {
    taken: FxHashSet<String>,
    /// The last number that was put after each stem.
    numbers: FxHashMap<String, usize>,
}

impl Namer {
    pub fn new<S: ToString>(taken: impl IntoIterator<Item = S>) -> Namer {
        Namer { taken: taken.into_iter().map(|name| name.to_string()).collect(), ..Namer::default() }
    }

    /// Takes `stem`, or if it is in use the first free one of `stem_1`, `stem_2` and so on.
    pub fn take(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(stem.to_owned()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// A short ASCII identifier like `hint` that begins with a capital.
fn identifier(hint: &str) -> String {
    let parts: Vec<&str> = hint.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let mut name = parts.join("_");
    name.truncate(48);
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert(0, 'N');
    }
    name[..1].make_ascii_uppercase();
    name
}

/// What a rule with a body of this length is charged, with the copies and tables that finishing takes.
pub(crate) fn rule_bytes(length: usize) -> usize {
    192 + 16 * length
}

pub(crate) struct Draft {
    grammar: Grammar,
    namer: Namer,
    pub meter: Meter,
}

impl Draft {
    /// No nonterminals and no probabilities.
    pub fn new(terminals: Letters, budget: Budget) -> Draft {
        let namer = Namer::new(terminals.iter());
        let (names, auxiliary, rules) = (Names::default(), Vec::new(), Vec::new());
        let grammar = Grammar { names, auxiliary, terminals, start: 0, rules, has_probabilities: false };
        Draft { grammar, namer, meter: Meter::new(budget) }
    }

    /// The symbols of `model`, and none of its rules.
    pub fn like(model: &Grammar, budget: Budget) -> Draft {
        let mut draft = Draft::new(model.terminals.clone(), budget);
        draft.namer.taken.extend(model.names.iter().map(str::to_owned));
        (draft.grammar.names, draft.grammar.auxiliary) = (model.names.clone(), model.auxiliary.clone());
        draft.grammar.has_probabilities = model.has_probabilities;
        draft
    }

    pub fn fresh(&mut self, hint: &str) -> Nonterminal {
        let name = self.namer.take(&identifier(hint));
        self.named(&name, false)
    }

    fn named(&mut self, name: &str, auxiliary: bool) -> Nonterminal {
        self.grammar.names.push(name);
        self.grammar.auxiliary.push(auxiliary);
        self.meter.bytes += 96 + 2 * name.len();
        self.grammar.nonterminals().end - 1
    }

    /// Adds a rule, and counts it. Only [`check`](Draft::check) refuses.
    pub fn rule(&mut self, head: Nonterminal, body: Vec<Symbol>, probability: f64) {
        self.meter.bytes += rule_bytes(body.len());
        let probability = if self.grammar.has_probabilities { probability.min(f64::MAX) } else { 1.0 };
        self.grammar.rules.push(Rule { head, body, probability });
    }

    pub fn check(&self) -> Built<()> {
        self.meter.afford(0)
    }

    /// Copies in `other`, renaming the nonterminals whose names are in use, and returns its start symbol. Each terminal
    /// becomes the symbols that `image` gives for it, as alternatives.
    pub fn import_as(&mut self, other: &Grammar, image: impl Fn(u32) -> Vec<Symbol>) -> Nonterminal {
        let offset = self.grammar.nonterminals().end;
        let is_free: Vec<bool> = other.names.iter().map(|name| self.namer.taken.insert(name.to_owned())).collect();
        for ((name, is_free), &auxiliary) in other.names.iter().zip(is_free).zip(&other.auxiliary) {
            let name = if is_free { name.to_owned() } else { self.namer.take(&identifier(name)) };
            self.named(&name, auxiliary);
        }
        let mut images = vec![None; other.terminals.len()];
        for rule in &other.rules {
            let body = rule.body.iter().map(|&symbol| match symbol {
                Symbol::Nonterminal(child) => Symbol::Nonterminal(offset + child),
                Symbol::Terminal(terminal) => {
                    *images[terminal as usize].get_or_insert_with(|| self.any_of(&image(terminal)))
                }
            });
            let body = body.collect();
            self.rule(offset + rule.head, body, rule.probability);
        }
        offset + other.start
    }

    /// The same, for a grammar whose alphabet lies within this one's.
    pub fn import(&mut self, other: &Grammar) -> Nonterminal {
        let letters = self.grammar.terminals.clone();
        let parts =
            |terminal| letters.symbols(other.terminals.get(terminal)).into_iter().map(Symbol::Terminal).collect();
        self.import_as(other, parts)
    }

    fn any_of(&mut self, symbols: &[Symbol]) -> Symbol {
        if let [only] = *symbols {
            return only;
        }
        let class = self.fresh("Class");
        self.grammar.auxiliary[class as usize] = true;
        symbols.iter().for_each(|&symbol| self.rule(class, vec![symbol], 1.0));
        Symbol::Nonterminal(class)
    }

    /// The grammar, with the rules of each nonterminal together and those of `start` first.
    pub fn finish(self, start: Nonterminal) -> Grammar {
        let mut rules = distinct(self.grammar.rules, self.grammar.has_probabilities);
        rules.sort_by_key(|rule| (rule.head != start, rule.head));
        // A 1 that rounding has missed.
        rules.iter_mut().filter(|rule| (rule.probability - 1.0).abs() < 1e-14).for_each(|rule| rule.probability = 1.0);
        Grammar { start, rules, ..self.grammar }
    }
}
