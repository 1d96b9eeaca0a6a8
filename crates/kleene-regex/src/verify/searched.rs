//! One question's DFA, kept at each of its stages so that they can be compared.

use std::sync::Arc;

use kleene_automata::search::{Goal, SearchDfa, Table};
use kleene_automata::verify::Failure;
use kleene_automata::{Budget, OverBudget};

use super::texts::Texts;
use crate::engine::Dense;
use crate::tier::Source;

/// The DFA for one question, at each of its stages.
pub(super) struct Searched {
    pub subsets: SearchDfa,
    pub dense: Arc<Dense>,
    texts: Result<Texts, OverBudget>,
}

impl Searched {
    pub fn new(source: &Source, goal: Goal, budget: Budget) -> Result<Searched, String> {
        let (most, refusal) = (source.space.budget(), |_| source.space.refusal("its DFA"));
        let subsets = SearchDfa::unminimized(&source.nfa, goal, false, most).map_err(refusal)?;
        let minimal = SearchDfa::build(&source.nfa, goal, false, most).map_err(refusal)?;
        let texts = Texts::new(&minimal.dfa, &minimal.decoder, budget);
        Ok(Searched { subsets, dense: Arc::new(Dense::new(Table::new(minimal))), texts })
    }

    pub fn minimal(&self) -> &SearchDfa {
        self.dense.table.search()
    }

    pub fn texts(&self) -> Result<&Texts, OverBudget> {
        self.texts.as_ref().map_err(|&over| over)
    }

    pub fn purpose(&self) -> &'static str {
        match self.subsets.goal {
            Goal::Earliest => "any match",
            Goal::Lines => "lines",
            _ => "matches",
        }
    }

    /// `failure`, saying which DFA it was.
    pub fn blame(&self, mut failure: Failure) -> Failure {
        if let Failure::Wrong { what, .. } = &mut failure {
            *what = format!("searching for {}, {what}", self.purpose());
        }
        failure
    }
}
