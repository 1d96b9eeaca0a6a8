//! Quotients by a regular language, prefixes, suffixes and inverse homomorphisms.
//!
//! Each is the textbook's three steps: let the grammar guess marks, let an automaton check them, and erase what is not
//! wanted. The cost is that of the [intersection](Grammar::intersection). Probabilities are not kept.

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Letters, Word};
use kleene_syntax::Letter;

use crate::{Built, Grammar, GrammarBuilder};

impl Grammar {
    /// What is left of its words once a word of `suffixes` is taken from the end.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn right_quotient(&self, suffixes: &Automaton, budget: Budget) -> Built {
        let letters = self.terminals.union(suffixes.letters());
        let marked: Vec<_> = letters.iter().cloned().zip(marks(letters.iter(), &letters)).collect();
        let either =
            |(letter, mark): &(Letter, Letter)| (letter.clone(), one_of([vec![letter.clone()], vec![mark.clone()]]));
        let guessed = self.substitute(&marked.iter().map(either).collect::<Vec<_>>());
        let renaming: Vec<_> = marked.iter().map(|(letter, mark)| (letter.clone(), Word(vec![mark.clone()]))).collect();
        let shape = all_words(&letters).concat(&suffixes.over(&letters).homomorphism(&renaming, budget)?, budget)?;
        let erased: Vec<_> = marked.into_iter().map(|(_, mark)| (mark, one_of([vec![]]))).collect();
        Ok(guessed.intersection(&shape, budget)?.substitute(&erased).remove_useless())
    }

    /// What is left of its words once a word of `prefixes` is taken from the front.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn left_quotient(&self, prefixes: &Automaton, budget: Budget) -> Built {
        Ok(self.reverse().right_quotient(&prefixes.reverse(), budget)?.reverse())
    }

    /// The beginnings of its words.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn prefixes(&self, budget: Budget) -> Built {
        self.right_quotient(&all_words(&self.terminals), budget)
    }

    /// The endings of its words.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn suffixes(&self, budget: Budget) -> Built {
        self.left_quotient(&all_words(&self.terminals), budget)
    }

    /// The words over the letters of `images` whose image is one of its own.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn inverse_homomorphism(&self, images: &[(Letter, Word)], budget: Budget) -> Built {
        let letters = self.terminals.union(&Letters::new(images.iter().flat_map(|image| image.1.0.iter().cloned())));
        let marks = marks(images, &letters);
        // Marks may stand anywhere, and the automaton wants each before its own image.
        let gap = one_of(marks.iter().map(|mark| vec![mark.clone()])).star();
        let spaced: Vec<_> =
            letters.iter().map(|letter| (letter.clone(), one_of([vec![letter.clone()]]).concat(&gap))).collect();
        let blocks: Vec<_> = marks
            .iter()
            .zip(images)
            .map(|(mark, image)| Word([std::slice::from_ref(mark), &image.1.0[..]].concat()))
            .collect();
        let checked =
            gap.concat(&self.substitute(&spaced)).intersection(&Automaton::from_keywords(&blocks).star(), budget)?;
        let erased = letters.iter().map(|letter| (letter.clone(), one_of([vec![]])));
        let restored = marks.into_iter().zip(images).map(|(mark, image)| (mark, one_of([vec![image.0.clone()]])));
        Ok(checked.substitute(&erased.chain(restored).collect::<Vec<_>>()).remove_useless())
    }
}

/// As many tokens as there are `items`, none of them in `taken`.
fn marks(items: impl IntoIterator, taken: &Letters) -> Vec<Letter> {
    let free =
        (0..).map(|number: usize| Letter::named(&format!("#{number}"))).filter(|mark| taken.symbol(mark).is_none());
    items.into_iter().zip(free).map(|pair| pair.1).collect()
}

fn one_of(words: impl IntoIterator<Item = Vec<Letter>>) -> Grammar {
    let mut builder = GrammarBuilder::default();
    let start = builder.nonterminal("X");
    for word in words {
        let body = word.into_iter().map(|letter| builder.terminal(letter)).collect();
        builder.rule(start, body, None);
    }
    builder.build(start)
}

fn all_words(letters: &Letters) -> Automaton {
    Automaton::new(
        letters.clone(),
        vec![true],
        vec![0],
        (0..letters.len() as u32).map(|symbol| (0, symbol, 0)).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_constructions_on_automata() {
        let budget = Budget::default();
        let patterns = ["", "a*b", "(ab|c)*c?", "[a-d]b+", "[^\\s\\S]"];
        let automata = patterns.map(|pattern| Automaton::from_regex(pattern, budget).unwrap());
        let same = |grammar: Built, automaton: Automaton| {
            let words: Result<Vec<_>, _> = grammar.unwrap().words(4, budget).collect();
            assert_eq!(words.unwrap(), automaton.words(4).collect::<Vec<_>>());
        };
        let images =
            [('x', "ab"), ('a', ""), ('b', "c"), ('z', "b")].map(|(letter, word)| (letter.into(), word.into()));
        for a in &automata {
            let grammar = Grammar::from_automaton(a);
            same(grammar.prefixes(budget), a.prefixes());
            same(grammar.suffixes(budget), a.suffixes());
            same(grammar.inverse_homomorphism(&images, budget), a.inverse_homomorphism(&images, budget).unwrap());
            for b in &automata {
                same(grammar.right_quotient(b, budget), a.right_quotient(b, budget).unwrap());
                same(grammar.left_quotient(b, budget), a.left_quotient(b, budget).unwrap());
            }
        }
    }
}
