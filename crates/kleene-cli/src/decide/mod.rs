//! Comparing two languages, for `equiv` and `subset`: exactly where theory allows, and otherwise word by word.

mod context_free;
mod machine;

use anyhow::{Context, Result};
use kleene_automata::{
    Budget,
    finite::{Letters, Witness},
};
use kleene_grammar::Grammar;
use kleene_tm::Machine;
use serde_json::{Value, json};

use crate::{
    source::{Family, Reader, Source, regular::Language},
    status::Status,
};

/// The flag of the searches that cannot try every word.
#[derive(Clone, Copy, clap::Args)]
pub struct Bound {
    /// Where the question is undecidable, try the words of up to N letters [default: 16, or 10 for Turing machines,
    /// and fewer if there are very many]
    #[arg(long, value_name = "N")]
    pub max_length: Option<usize>,
}

impl Bound {
    /// The length and the budget of a search. One that was given no length ends within a second or so.
    pub fn for_grammars(self, budget: Budget) -> (usize, Budget) {
        match self.max_length {
            Some(length) => (length, budget),
            None => (16, Budget { steps: budget.steps.min(1 << 28), ..budget }),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Equal,
    Subset,
}

pub enum Operand {
    Regular(Language),
    ContextFree(Grammar),
    Machine(Machine),
}

pub enum Finding {
    Holds,
    /// The shortlex-least word that shows otherwise.
    Differs {
        word: String,
        how: How,
    },
    /// No word of up to `searched` letters shows otherwise. `why` says what keeps that from being an answer.
    Open {
        searched: Option<usize>,
        why: String,
    },
}

pub enum How {
    OnlyFirstAccepts,
    OnlySecondAccepts,
    /// The output of each; none where the word cannot be read.
    Outputs([Option<String>; 2]),
}

impl Operand {
    pub fn of(reader: &Reader, source: Source) -> Result<Operand> {
        Ok(match source.family() {
            Family::Regular => Operand::Regular(reader.language(source)?),
            Family::ContextFree => Operand::ContextFree(reader.grammar(source)?),
            Family::Turing => Operand::Machine(reader.machine(source)?),
        })
    }

    /// Nothing for a machine that declares none.
    pub fn letters(&self, reader: &Reader) -> Option<Letters> {
        match self {
            Operand::Regular(language) => Some(language.letters().clone()),
            Operand::ContextFree(grammar) => Some(grammar.terminals().clone()),
            Operand::Machine(machine) => reader.input_letters(machine),
        }
    }
}

pub fn compare(reader: &Reader, question: Question, pair: [&Operand; 2], bound: Bound) -> Result<Finding> {
    let named = pair.iter().filter_map(|operand| operand.letters(reader)).reduce(|a, b| a.union(&b));
    if pair.iter().any(|operand| matches!(operand, Operand::Machine(_))) {
        return machine::compare(reader, question, pair, named, bound);
    }
    let (sigma, budget) = (named.context("no alphabet")?, reader.budget);
    let [Operand::Regular(a), Operand::Regular(b)] = pair else {
        return context_free::compare(question, pair, &sigma, bound, budget);
    };
    let (a, b) = (a.automaton(&sigma, budget)?, b.automaton(&sigma, budget)?);
    let witness = match question {
        Question::Equal => a.difference_from(&b, budget)?,
        Question::Subset => a.not_included_in(&b, budget)?.map(|word| Witness { word, in_first: true }),
    };
    Ok(Finding::decided(witness, &sigma))
}

impl Finding {
    fn decided(witness: Option<Witness>, sigma: &Letters) -> Finding {
        witness.map_or(Finding::Holds, |Witness { word, in_first }| Finding::Differs {
            word: sigma.spell(&word),
            how: if in_first { How::OnlyFirstAccepts } else { How::OnlySecondAccepts },
        })
    }

    pub fn status(&self) -> Status {
        match self {
            Finding::Open { .. } => Status::OutOfBudget,
            _ => Status::of(matches!(self, Finding::Holds)),
        }
    }

    /// `holds` and `witness`, and how far an open search went.
    pub fn json(&self) -> Value {
        match self {
            Finding::Holds => json!({"holds": true, "witness": null}),
            Finding::Differs { word, .. } => json!({"holds": false, "witness": word}),
            Finding::Open { searched, why } => {
                json!({"holds": null, "witness": null, "bounded": true, "max_length": searched, "note": why})
            }
        }
    }
}

/// What a bounded search that found no `such` word has shown.
pub fn describe_open(such: &str, searched: Option<usize>, why: &str) -> String {
    match searched {
        Some(length) => format!("unknown: a bounded search found no {such} in words of up to {length} letters; {why}"),
        None => format!("unknown: {why}"),
    }
}
