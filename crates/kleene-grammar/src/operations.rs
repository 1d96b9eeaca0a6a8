//! Union, concatenation, star, reversal and substitution, each by a few new rules.
//!
//! A nonterminal keeps its name unless an earlier operand has it. Only reversal keeps probabilities.

use kleene_automata::Budget;
use kleene_automata::finite::Letters;
use kleene_syntax::Letter;

use crate::draft::Draft;
use crate::{Grammar, Symbol};

impl Grammar {
    /// The words of either.
    #[must_use]
    pub fn union(&self, other: &Grammar) -> Grammar {
        self.join(other, |first, second| vec![vec![first], vec![second]])
    }

    /// A word of its own, then one of `other`.
    #[must_use]
    pub fn concat(&self, other: &Grammar) -> Grammar {
        self.join(other, |first, second| vec![vec![first, second]])
    }

    /// Any number of its words, one after another.
    #[must_use]
    pub fn star(&self) -> Grammar {
        let mut draft = Draft::new(self.terminals.clone(), Budget::default());
        let (once, start) = (draft.import(self), draft.fresh("S"));
        draft.rule(start, vec![Symbol::Nonterminal(once), Symbol::Nonterminal(start)], 1.0);
        draft.rule(start, Vec::new(), 1.0);
        draft.finish(start)
    }

    /// Its words backwards.
    #[must_use]
    pub fn reverse(&self) -> Grammar {
        let mut reversed = self.clone();
        reversed.rules.iter_mut().for_each(|rule| rule.body.reverse());
        reversed
    }

    /// Its words with each letter of `images` replaced by any word of its grammar, or of any of them if it has several.
    /// Other letters stay. The alphabet is those and the alphabets of the images.
    #[must_use]
    pub fn substitute(&self, images: &[(Letter, Grammar)]) -> Grammar {
        let parts = self.terminals.union(&Letters::new(images.iter().map(|image| image.0.clone())));
        let mut replaced = vec![Vec::new(); parts.len()];
        for (number, (letter, _)) in images.iter().enumerate() {
            parts.symbols(letter).into_iter().for_each(|part| replaced[part as usize].push(number));
        }
        let staying = parts.iter().zip(&replaced).filter(|part| part.1.is_empty()).map(|part| part.0);
        let letters = Letters::new(staying.chain(images.iter().flat_map(|image| image.1.terminals.iter())).cloned());
        let mut draft = Draft::new(letters.clone(), Budget::default());
        let starts: Vec<Symbol> = images.iter().map(|image| Symbol::Nonterminal(draft.import(&image.1))).collect();
        let image = |part: u32| -> Vec<Symbol> {
            match &replaced[part as usize][..] {
                [] => letters.symbols(parts.get(part)).into_iter().map(Symbol::Terminal).collect(),
                numbers => numbers.iter().map(|&number| starts[number]).collect(),
            }
        };
        let start =
            draft.import_as(self, |old| parts.symbols(self.terminals.get(old)).into_iter().flat_map(image).collect());
        draft.finish(start)
    }

    /// The same language, without probabilities, over an alphabet that covers its own and cuts its classes as finely.
    pub(crate) fn widened(&self, letters: &Letters) -> Grammar {
        let mut draft = Draft::new(letters.clone(), Budget::default());
        let start = draft.import(self);
        draft.finish(start)
    }

    fn join(&self, other: &Grammar, bodies: fn(Symbol, Symbol) -> Vec<Vec<Symbol>>) -> Grammar {
        let mut draft = Draft::new(self.terminals.union(&other.terminals), Budget::default());
        let [first, second] = [self, other].map(|operand| Symbol::Nonterminal(draft.import(operand)));
        let start = draft.fresh("S");
        bodies(first, second).into_iter().for_each(|body| draft.rule(start, body, 1.0));
        draft.finish(start)
    }
}
