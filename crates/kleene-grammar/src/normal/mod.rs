//! Normal forms, and the removals that lead to them.
//!
//! All keep the language, with ε, and the alphabet. All but Greibach form keep the total probability of every word.

mod chomsky;
mod epsilon;
mod greibach;
mod series;
mod units;

use std::fmt;

use kleene_automata::OverBudget;

use crate::{Grammar, Symbol};

/// Why a grammar could not be brought into a form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormError {
    /// It outgrew the budget.
    OverBudget(OverBudget),
    /// The probabilities of the derivations from the nonterminal of this name have no finite sum.
    Diverges(String),
}

impl From<OverBudget> for FormError {
    fn from(limit: OverBudget) -> FormError {
        FormError::OverBudget(limit)
    }
}

impl fmt::Display for FormError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FormError::OverBudget(limit) => limit.fmt(f),
            FormError::Diverges(name) => write!(
                f,
                "the probabilities of the ε-rules and unit rules of {name} add up to infinity; \
                 make those of each nonterminal's rules add up to 1"
            ),
        }
    }
}

impl std::error::Error for FormError {}

pub(crate) type Formed<T = Grammar> = Result<T, FormError>;

impl Grammar {
    /// Whether every body has the `shape`, but for `S → ε` where the start symbol stands in no body.
    fn has_bodies(&self, shape: impl Fn(&[Symbol]) -> bool) -> bool {
        let keeps_epsilon = |head| head == self.start && !self.start_recurs();
        self.rules.iter().all(|rule| if rule.body.is_empty() { keeps_epsilon(rule.head) } else { shape(&rule.body) })
    }

    /// With no nonterminal auxiliary, as the rules of a normal form are meant as they stand.
    fn all_shown(mut self) -> Grammar {
        self.auxiliary.fill(false);
        self
    }
}
