//! Comparisons with a grammar on one side or both.

use std::borrow::Cow;

use anyhow::{Result, bail};
use kleene_automata::{
    Budget,
    finite::{Automaton, Letters, Witness, Word},
};
use kleene_grammar::{Grammar, Search};

use super::{Bound, Finding, Operand, Question};
use crate::{limits, source::context_free::small_automaton};

/// A language as a grammar, and as an automaton if it is known to have one.
struct Side<'a> {
    grammar: Cow<'a, Grammar>,
    automaton: Option<Cow<'a, Automaton>>,
}

pub fn compare(
    question: Question,
    pair: [&Operand; 2],
    sigma: &Letters,
    bound: Bound,
    budget: Budget,
) -> Result<Finding> {
    let (a, b) = (Side::of(pair[0], sigma, budget)?, Side::of(pair[1], sigma, budget)?);
    let mut halves = vec![(true, a.outside(&b, budget))];
    if question == Question::Equal {
        halves.push((false, b.outside(&a, budget)));
    }
    let is_decided = halves.iter().all(|half| half.1.is_some());
    let witnesses = halves.into_iter().filter_map(|(in_first, word)| Some(Witness { word: word??, in_first }));
    let known = witnesses.min_by(|a, b| a.word.cmp(&b.word));
    if is_decided {
        return Ok(Finding::decided(known, sigma));
    }
    // The other half may have a lesser word than the one that is known. A finite language can be tried whole.
    let (length, budget) = bound.for_grammars(budget);
    let is_finite = a.grammar.is_finite() && (question == Question::Subset || b.grammar.is_finite());
    let length = known.as_ref().map_or(if is_finite { usize::MAX } else { length }, |known| known.word.0.len());
    let search = match question {
        Question::Equal => a.grammar.difference_from(&b.grammar, length, budget),
        Question::Subset => match a.grammar.not_included_in(&b.grammar, length, budget) {
            Search::Found(word) => Search::Found(Witness { word, in_first: true }),
            Search::Never => Search::Never,
            Search::NoneUpTo(length) => Search::NoneUpTo(length),
            Search::OverBudget { length, limit } => Search::OverBudget { length, limit },
        },
    };
    let undecidable = || "in general this is undecidable for grammars, and --max-length searches further".into();
    Ok(match search {
        Search::Found(witness) => Finding::decided(Some(witness), sigma),
        _ if known.is_some() => Finding::decided(known, sigma),
        Search::Never => Finding::Holds,
        Search::NoneUpTo(length) => Finding::Open { searched: Some(length), why: undecidable() },
        Search::OverBudget { length, limit } => Finding::Open {
            searched: length.checked_sub(1),
            why: bound.max_length.map_or_else(undecidable, |_| limits::describe(limit)),
        },
    })
}

impl<'a> Side<'a> {
    fn of(operand: &'a Operand, sigma: &Letters, budget: Budget) -> Result<Side<'a>> {
        Ok(match operand {
            Operand::Regular(language) => {
                let automaton = language.automaton(sigma, budget)?;
                Side { grammar: Cow::Owned(Grammar::from_automaton(&automaton)), automaton: Some(automaton) }
            }
            Operand::ContextFree(grammar) => {
                Side { grammar: Cow::Borrowed(grammar), automaton: small_automaton(grammar, budget).map(Cow::Owned) }
            }
            Operand::Machine(_) => bail!("a Turing machine has no grammar"),
        })
    }

    /// Its least word that `other` lacks, if any; or nothing, if that cannot be decided within the budget.
    fn outside(&self, other: &Side, budget: Budget) -> Option<Option<Word>> {
        let regular = other.automaton.as_ref()?;
        match &self.automaton {
            Some(automaton) => automaton.not_included_in(regular, budget).ok(),
            None => self.grammar.difference(regular, budget).and_then(|rest| rest.shortest_word(budget)).ok(),
        }
    }
}
