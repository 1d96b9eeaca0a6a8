//! Conversions that give a grammar or a pushdown automaton.

use anyhow::Result;
use kleene_automata::{Budget, finite::working::Step};
use kleene_formats::Model;
use kleene_grammar::{Acceptance, FormError, Grammar, working};

use super::{Conversion, Target};
use crate::source::{Reader, Source, context_free::formed};

type Build<T> = fn(&Grammar, Budget) -> Result<T, FormError>;

impl Conversion<'_> {
    pub fn grammar(&mut self, reader: &Reader, source: Source, target: Target) -> Result<Model> {
        let grammar = reader.grammar(source)?;
        let (build, working): (Build<Grammar>, Build<Vec<Step>>) = match target {
            Target::Cnf => (Grammar::chomsky_form, working::chomsky_form),
            Target::Gnf => (Grammar::greibach_form, working::greibach_form),
            Target::NoUseless => (|grammar, _| Ok(grammar.remove_useless()), working::remove_useless),
            Target::NoEpsilon => (Grammar::remove_epsilon, working::remove_epsilon),
            Target::NoUnit => (Grammar::remove_units, working::remove_units),
            _ => return Ok(Model::Grammar(grammar)),
        };
        if self.args.steps {
            self.working = formed(working(&grammar, self.budget))?;
        }
        formed(build(&grammar, self.budget)).map(Model::Grammar)
    }
}

pub fn pda(reader: &Reader, source: Source, target: Target) -> Result<Model> {
    let pda = reader.pda(source)?;
    Ok(Model::Pda(match target {
        Target::FinalState => pda.accepting_by(Acceptance::FinalState),
        Target::EmptyStack => pda.accepting_by(Acceptance::EmptyStack),
        Target::Both => pda.accepting_by(Acceptance::Both),
        _ => pda,
    }))
}
