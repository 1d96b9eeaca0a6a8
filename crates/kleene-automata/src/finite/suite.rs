//! Test suites by the W-method.

use kleene_syntax::Letter;

use super::{Automaton, Built, Word};
use crate::w_method::Suite;
use crate::{Budget, Symbol, minimize};

impl Automaton {
    /// Words to test another implementation of this language with, each with whether it is accepted, in shortlex order.
    ///
    /// They take every transition of the minimal complete DFA and then identify the state reached (the W-method). So a DFA
    /// over the same letters with at most `extra_states` more states than that one, which answers all of them rightly, is
    /// equivalent to it. A class of characters is one letter, and its first character stands for it.
    ///
    /// ```
    /// use kleene_automata::Budget;
    /// use kleene_automata::finite::Automaton;
    ///
    /// let budget = Budget::default();
    /// let suite = Automaton::from_regex("(ab)*", budget)?.suite(0, budget)?;
    /// let faulty = Automaton::from_regex("(ab+)*", budget)?;
    /// assert!(suite.iter().any(|(word, accepted)| faulty.accepts(word) != *accepted));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the words would outgrow `budget`. With n states and k letters there are up to about n²·k of them, and k times as
    /// many for each extra state.
    pub fn suite(&self, extra_states: usize, budget: Budget) -> Built<Vec<(Word, bool)>> {
        let dfa = minimize(&self.to_dfa(budget)?);
        let check_budget = |words: usize, letters: usize| {
            let bytes = letters.saturating_mul(size_of::<Letter>() + 4).saturating_add(words.saturating_mul(128));
            budget.check(bytes, bytes as u64)
        };
        // Each separator doubles the classes at most, and each goes with every transition.
        check_budget((dfa.len() * dfa.symbols()).saturating_mul(dfa.len().ilog2() as usize), 0)?;
        let share = Budget { steps: budget.steps.min(budget.bytes as u64), ..budget };
        let Suite { cover, separators } = Suite::new(&dfa, share).map_err(|over| match over {
            // The suite has more bytes than finding its parts takes steps.
            crate::OverBudget::Steps(_) if share != budget => crate::OverBudget::Bytes(budget.bytes),
            other => other,
        })?;

        let separator_letters: usize = separators.iter().map(Vec::len).sum();
        let mut prefixes: Vec<Vec<Symbol>> = cover.into_iter().map(|(_, word)| word).collect();
        // The cover is closed under prefixes, so only the words that have left it need to be made longer.
        let covered: rustc_hash::FxHashSet<Vec<Symbol>> = prefixes.iter().cloned().collect();
        let (mut letters, mut longest) = (prefixes.iter().map(Vec::len).sum::<usize>(), 0..prefixes.len());
        for _ in 0..=extra_states {
            for index in longest.clone() {
                for symbol in self.symbols() {
                    let longer = [&prefixes[index][..], &[symbol]].concat();
                    if !covered.contains(&longer) {
                        letters += longer.len();
                        prefixes.push(longer);
                    }
                }
                let in_all = letters.saturating_mul(separators.len());
                let in_all = in_all.saturating_add(prefixes.len().saturating_mul(separator_letters));
                check_budget(prefixes.len().saturating_mul(separators.len()), in_all)?;
            }
            longest = longest.end..prefixes.len();
            if longest.is_empty() {
                break;
            }
        }

        let joined = prefixes.iter().flat_map(|prefix| separators.iter().map(|end| [&prefix[..], end].concat()));
        let mut words: Vec<Vec<Symbol>> = joined.collect();
        words.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        words.dedup();
        let accepts = |word: &[Symbol]| dfa.output(dfa.run(dfa.starts()[0], word.iter().copied())) != 0;
        Ok(words.into_iter().map(|word| (self.letters().least_word(word.iter().copied()), accepts(&word))).collect())
    }
}
