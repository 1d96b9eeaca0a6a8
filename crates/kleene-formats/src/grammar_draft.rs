//! A grammar as any reader collects it, with the lines that its warnings need. All of it takes linear time.

use kleene_automata::Budget;
use kleene_automata::finite::Letters;
use kleene_grammar::{Grammar, GrammarBuilder, Nonterminal, Symbol};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use crate::error::{Error, Result, Warnings, fail, shown};
use crate::{Document, Format, Model};

/// How far from 1 a nonterminal's probabilities may add up without a warning, as in NLTK.
const TOLERANCE: f64 = 0.01;

#[derive(Default)]
pub struct GrammarDraft {
    pub builder: GrammarBuilder,
    pub warnings: Warnings,
    /// By nonterminal, the line of its first use and of its first rule; 0 for none.
    mentions: Vec<usize>,
    definitions: Vec<usize>,
    classes: FxHashSet<Letter>,
    /// Whether the first rule has a probability.
    is_weighted: Option<bool>,
}

fn note(lines: &mut Vec<usize>, nonterminal: Nonterminal, line: usize) {
    lines.resize(lines.len().max(nonterminal as usize + 1), 0);
    if lines[nonterminal as usize] == 0 {
        lines[nonterminal as usize] = line;
    }
}

impl GrammarDraft {
    /// The nonterminal of this name, which is expected to have a rule.
    pub fn mention(&mut self, name: &str, line: usize) -> Symbol {
        let nonterminal = self.builder.nonterminal(name);
        note(&mut self.mentions, nonterminal, line);
        Symbol::Nonterminal(nonterminal)
    }

    /// This nonterminal may be without rules, since the file declares it.
    pub fn excuse(&mut self, name: &str) {
        let nonterminal = self.builder.nonterminal(name);
        self.mentions.get_mut(nonterminal as usize).into_iter().for_each(|line| *line = 0);
    }

    /// Whether some nonterminal is used and has no rule.
    pub fn has_ruleless(&self) -> bool {
        let definitions = self.definitions.iter().chain(std::iter::repeat(&0));
        self.mentions.iter().zip(definitions).any(|(&used, &defined)| used > 0 && defined == 0)
    }

    pub fn terminal(&mut self, letter: Letter) -> Symbol {
        if matches!(letter, Letter::Class(_)) {
            self.classes.insert(letter.clone());
        }
        self.builder.terminal(letter)
    }

    pub fn declare_terminals(&mut self, letters: Vec<Letter>) -> Letters {
        letters.iter().for_each(|letter| _ = self.terminal(letter.clone()));
        Letters::new(letters)
    }

    pub fn rule(&mut self, head: Nonterminal, body: Vec<Symbol>, probability: Option<f64>, line: usize) -> Result<()> {
        if *self.is_weighted.get_or_insert(probability.is_some()) != probability.is_some() {
            return Err(Error::at(line, "only some rules have a probability; give one to every rule, or to none"));
        }
        note(&mut self.definitions, head, line);
        self.builder.rule(head, body, probability);
        Ok(())
    }

    pub fn finish(mut self, start: Nonterminal, format: Format, budget: Budget) -> Result<Document> {
        // Each class may be cut into a part for each other class, and each part costs a rule.
        let parts = self.classes.len().saturating_mul(self.classes.len());
        budget.check(parts.saturating_mul(256), 0).map_err(|limit| Error::from(limit).on(1))?;
        let grammar = std::mem::take(&mut self.builder).build(start);
        self.definitions.resize(grammar.nonterminals().len(), 0);
        let mentions = grammar.nonterminals().zip(&self.mentions).zip(&self.definitions);
        let ruleless: Vec<_> = mentions.filter(|&((_, &used), &defined)| used > 0 && defined == 0).collect();
        for &((nonterminal, &line), _) in ruleless.iter().take(3) {
            let name = shown(grammar.name(nonterminal));
            self.warnings.add(line, format!("{name} looks like a nonterminal but has no rule, so it derives nothing"));
        }
        if let Some(((_, line), _)) = ruleless.get(3) {
            self.warnings.add(**line, format!("{} more have no rule either", ruleless.len() - 3));
        }
        if grammar.has_probabilities() {
            self.check_sums(&grammar);
        }
        Ok(Document::new(Model::Grammar(grammar), format, self.warnings))
    }

    fn check_sums(&mut self, grammar: &Grammar) {
        let mut sums = vec![0.0; grammar.nonterminals().len()];
        grammar.rules().iter().for_each(|rule| sums[rule.head as usize] += rule.probability);
        for ((nonterminal, sum), &line) in grammar.nonterminals().zip(sums).zip(&self.definitions) {
            if line > 0 && !grammar.is_auxiliary(nonterminal) && (sum - 1.0).abs() > TOLERANCE + 1e-9 {
                let (name, sum) = (shown(grammar.name(nonterminal)), sum as f32);
                self.warnings.add(line, format!("the probabilities of {name} add up to {sum}, not 1"));
            }
        }
    }
}

/// A decimal number or a fraction.
pub fn probability(text: &str) -> Result<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => number(above).zip(number(below)).map(|(above, below)| above / below),
        None => number(text),
    };
    match value {
        Some(value) if value.is_finite() && value >= 0.0 => Ok(value.abs()),
        _ => fail!("{} is not a probability, such as 0.25", shown(text)),
    }
}
