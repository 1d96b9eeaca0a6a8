//! A source as a finite automaton.
//!
//! This takes two stages, because `Σ` and `~` in one operand range over the letters of them all.
//! First each source becomes a [`Language`], which knows the letters that it names; then each
//! language becomes an automaton over their union.

use std::borrow::Cow;

use anyhow::{Context, Result, bail};
use kleene_automata::{
    Budget, OverBudget, StateId, Symbol,
    finite::{Automaton, Gnfa, Letters, RegexError, Transducer},
};
use kleene_formats::Model;
use kleene_syntax::Term;

use super::{
    Reader, Source, alphabet,
    context_free::{self, NOT_REGULAR},
};
use crate::status::Place;

/// A regular language that may still wait for Σ.
pub struct Language {
    place: Place,
    form: Form,
}

enum Form {
    Fixed(Automaton),
    /// There is `Σ` or a complement in it. The letters are those that it names.
    Open(Terms, Letters),
}

/// A model that is written in textbook notation.
enum Terms {
    One(Term),
    OnEdges(Gnfa),
}

impl Terms {
    fn all(&self) -> Vec<&Term> {
        match self {
            Terms::One(term) => vec![term],
            Terms::OnEdges(gnfa) => gnfa.edges().iter().map(|edge| &edge.1).collect(),
        }
    }

    fn automaton(&self, sigma: &Letters, budget: Budget) -> Result<Automaton, OverBudget> {
        let gnfa = match self {
            Terms::One(term) => return Automaton::from_term(term, Some(sigma), budget),
            Terms::OnEdges(gnfa) if self.all().into_iter().any(alphabet::is_open) => gnfa,
            Terms::OnEdges(gnfa) => return Ok(gnfa.to_automaton(budget)?.over(sigma)),
        };
        // A GNFA's Σ is the letters on its edges, so it gets an edge that names them and is never taken.
        let every = Term::Union(sigma.iter().cloned().map(Term::Letter).collect());
        let edges = gnfa.edges().iter().cloned().chain([(0, Term::Concat(vec![Term::Nothing, every]), 0)]);
        let states = 0..gnfa.state_count() as StateId;
        let names = states.clone().map(|state| gnfa.name(state)).collect();
        let accepting = states.map(|state| gnfa.is_accepting(state)).collect();
        Ok(Gnfa::new(names, gnfa.starts().to_vec(), accepting, edges.collect()).to_automaton(budget)?.over(sigma))
    }
}

impl Language {
    pub fn letters(&self) -> &Letters {
        match &self.form {
            Form::Fixed(automaton) => automaton.letters(),
            Form::Open(_, letters) => letters,
        }
    }

    /// The automaton, with `Σ` and complements ranging over `sigma`.
    pub fn automaton(&self, sigma: &Letters, budget: Budget) -> Result<Cow<'_, Automaton>> {
        Ok(match &self.form {
            Form::Fixed(automaton) => Cow::Borrowed(automaton),
            Form::Open(terms, _) => Cow::Owned(terms.automaton(sigma, budget).context(self.place.clone())?),
        })
    }

    /// The same without a copy.
    pub fn into_automaton(self, sigma: &Letters, budget: Budget) -> Result<Automaton> {
        match self.form {
            Form::Fixed(automaton) => Ok(automaton),
            Form::Open(..) => self.automaton(sigma, budget).map(Cow::into_owned),
        }
    }
}

/// The letters of all these languages.
pub fn sigma<'a>(languages: impl IntoIterator<Item = &'a Language>) -> Letters {
    Letters::new(languages.into_iter().flat_map(|language| language.letters().iter().cloned()))
}

/// The automaton of Σ*.
pub fn all_words(letters: &Letters) -> Automaton {
    Automaton::new(
        letters.clone(),
        vec![true],
        vec![0],
        (0..letters.len() as Symbol).map(|symbol| (0, symbol, 0)).collect(),
    )
}

impl Reader<'_> {
    /// The automaton of a command's only operand.
    pub fn automaton(&self, source: Source) -> Result<Automaton> {
        let language = self.language(source)?;
        let sigma = language.letters().clone();
        language.into_automaton(&sigma, self.budget)
    }

    /// The automata of all the operands of a command.
    pub fn automata(&self, sources: Vec<Source>) -> Result<Vec<Automaton>> {
        let languages = sources.into_iter().map(|source| self.language(source)).collect::<Result<Vec<_>>>()?;
        let sigma = sigma(&languages);
        languages.into_iter().map(|language| language.into_automaton(&sigma, self.budget)).collect()
    }

    /// The source's language, over `--alphabet` if that is given; or why it has no regular one.
    pub fn language(&self, source: Source) -> Result<Language> {
        let place = source.place();
        Ok(Language { form: self.form(source).context(place.clone())?, place })
    }

    fn form(&self, source: Source) -> Result<Form> {
        let automaton = match source.model {
            Model::Automaton(automaton) => automaton,
            Model::Gnfa(gnfa) => return self.terms(Terms::OnEdges(gnfa), source.declared),
            Model::Regex(pattern) => {
                let automaton = Automaton::from_regex(&pattern, self.budget).map_err(|error| match error {
                    RegexError::OverBudget(over) => anyhow::Error::from(over),
                    other => anyhow::anyhow!("{other}"),
                })?;
                match &source.declared {
                    Some(declared) => automaton.over(declared),
                    None => automaton,
                }
            }
            Model::Term(term) => return self.terms(Terms::One(term), source.declared),
            Model::Transducer(_) => bail!(
                "a Moore or Mealy machine gives output and accepts no language; it goes with run, info, draw, \
                 convert --to moore|mealy, and equiv against another such machine"
            ),
            Model::Machine(_) => {
                bail!("this takes a regular language, and whether a Turing machine has one is undecidable")
            }
            Model::Grammar(grammar) => context_free::automaton(&grammar, self.budget)?.context(NOT_REGULAR)?,
            Model::Pda(pda) => {
                context_free::automaton(&pda.to_grammar(self.budget)?, self.budget)?.context(NOT_REGULAR)?
            }
            _ => bail!("this takes a regular language, not a {}", source.kind()),
        };
        self.fixed(automaton)
    }

    fn terms(&self, terms: Terms, declared: Option<Letters>) -> Result<Form> {
        let letters: Vec<_> = terms.all().into_iter().flat_map(Term::letters).collect();
        if let Some(given) = self.alphabet {
            alphabet::check(given, &letters)?;
        }
        let named = Letters::new(letters);
        match declared.as_ref().or(self.alphabet) {
            None if terms.all().into_iter().any(alphabet::is_open) => Ok(Form::Open(terms, named)),
            sigma => self.fixed(terms.automaton(sigma.unwrap_or(&named), self.budget)?),
        }
    }

    fn fixed(&self, automaton: Automaton) -> Result<Form> {
        let Some(given) = self.alphabet else { return Ok(Form::Fixed(automaton)) };
        check_edges(given, &automaton)?;
        Ok(Form::Fixed(if given == automaton.letters() { automaton } else { automaton.over(given) }))
    }

    /// The source's transducer, if it is one. Its letters must be in `--alphabet`.
    pub fn transducer<'s>(&self, source: &'s Source) -> Result<Option<&'s Transducer>> {
        let Model::Transducer(transducer) = &source.model else { return Ok(None) };
        if let Some(given) = self.alphabet {
            check_edges(given, transducer.machine()).context(source.place())?;
        }
        Ok(Some(transducer))
    }
}

/// A letter that is declared but on no edge may be outside `--alphabet`.
fn check_edges(given: &Letters, automaton: &Automaton) -> Result<()> {
    let mut used = vec![false; automaton.letters().len()];
    for (_, symbol, _) in automaton.edges() {
        if let Some(slot) = used.get_mut(symbol as usize) {
            *slot = true;
        }
    }
    alphabet::check(given, automaton.letters().iter().zip(used).filter_map(|(letter, used)| used.then_some(letter)))
}
