//! A source as a grammar or a pushdown automaton, and a grammar as a finite automaton where it has one.

use anyhow::{Context, Result, bail};
use kleene_automata::{Budget, finite::Automaton};
use kleene_formats::{Format, Model};
use kleene_grammar::{FormError, Grammar, Pda};

use super::{Family, Reader, Source, alphabet, spelling::Cut};

pub const NOT_REGULAR: &str = "this takes a regular language; the grammar or PDA here is not regular in form, and \
                               whether a context-free language is regular is undecidable";

impl Reader<'_> {
    pub fn grammar(&self, source: Source) -> Result<Grammar> {
        let place = source.place();
        let grammar = match source.model {
            Model::Grammar(grammar) => grammar,
            Model::Pda(pda) => pda.to_grammar(self.budget).context(place.clone())?,
            Model::Machine(_) => {
                let why = "this takes a context-free language, and whether a Turing machine has one is undecidable";
                return Err(anyhow::anyhow!(why).context(place));
            }
            _ => return Ok(Grammar::from_automaton(&self.automaton(source)?)),
        };
        if let Some(given) = self.alphabet {
            alphabet::check(given, grammar.terminals().iter()).context(place)?;
        }
        Ok(grammar)
    }

    pub fn pda(&self, source: Source) -> Result<Pda> {
        let place = source.place();
        match source.model {
            Model::Pda(pda) => {
                if let Some(given) = self.alphabet {
                    alphabet::check(given, pda.letters().iter()).context(place)?;
                }
                Ok(pda)
            }
            _ if source.family() == Family::Regular => Ok(Pda::from_automaton(&self.automaton(source)?)),
            _ => Ok(self.grammar(source)?.to_pda()),
        }
    }
}

impl Source {
    /// How its users write a word. An automaton or an expression over characters takes a space as one.
    pub fn cut(&self, has_tokens: bool) -> Cut {
        match self.format {
            Some(Format::Nltk) => Cut::Sentence,
            _ if self.family() == Family::Regular && !has_tokens => Cut::Characters,
            _ => Cut::Auto,
        }
    }
}

/// An automaton for a grammar that is regular in form or has a finite language.
pub fn automaton(grammar: &Grammar, budget: Budget) -> Result<Option<Automaton>> {
    match grammar.to_automaton(budget)? {
        // Its recursion adds no letters, so its normal form has none.
        None if grammar.is_finite() => {
            // Intersecting drops the probabilities, which may have no finite sum.
            let plain = grammar.intersection(&super::regular::all_words(grammar.terminals()), budget)?;
            Ok(formed(plain.chomsky_form(budget))?.to_automaton(budget)?)
        }
        automaton => Ok(automaton),
    }
}

/// The same, where there is another way to go on if the automaton is large.
pub fn small_automaton(grammar: &Grammar, budget: Budget) -> Option<Automaton> {
    let is_linear = grammar.is_right_linear() || grammar.is_left_linear();
    let small = Budget { bytes: budget.bytes.min(16 << 20), ..budget };
    automaton(grammar, if is_linear { budget } else { small }).ok()?
}

/// Lets a spent budget be recognised as one.
pub fn formed<T>(result: Result<T, FormError>) -> Result<T> {
    match result {
        Ok(value) => Ok(value),
        Err(FormError::OverBudget(over)) => Err(over.into()),
        Err(other) => bail!("{other}"),
    }
}
