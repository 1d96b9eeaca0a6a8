//! Proofs that a construction came out right, by means that share no code with it.
//!
//! Whether two automata agree on every word can be decided, so nothing here samples. The other side of each comparison
//! is built from derivatives or by a plain walk over the NFA, and never by `thompson`, `determinize` or `minimize`.
//! Plainness comes before speed. What both sides do share is the parser, and what an assertion sees of a symbol.
//!
//! ```
//! use kleene_automata::finite::Automaton;
//! use kleene_automata::{Budget, verify};
//! use kleene_syntax::Term;
//!
//! let (term, budget) = (Term::parse("(a+b)*abb")?, Budget::default());
//! let minimal = Automaton::from_term(&term, None, budget)?.minimize(budget)?;
//! assert!(verify::term(&term, &minimal, budget).is_ok());
//! assert!(verify::term(&Term::parse("(a+b)*bb")?, &minimal, budget).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choices;
mod derivatives;
mod explore;
mod plain;
mod search;
mod spelling;
mod suite;
#[cfg(test)]
mod tests;

use std::fmt;

pub use derivatives::term;
pub use plain::{minimal, same_reports, table};
pub use search::Specification;
pub use spelling::spellings;
pub use suite::Suite;

use crate::OverBudget;

/// Why a check did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The thing checked is wrong.
    Wrong {
        /// How.
        what: String,
        /// A text that shows it, if one does.
        text: Option<Vec<u8>>,
    },
    /// The check could not be finished.
    OverBudget(OverBudget),
}

impl Failure {
    /// A fault that no one text shows.
    pub fn wrong(what: impl Into<String>) -> Failure {
        Failure::Wrong { what: what.into(), text: None }
    }

    /// A fault that `text` shows.
    pub fn on(text: impl Into<Vec<u8>>, what: impl Into<String>) -> Failure {
        Failure::Wrong { what: what.into(), text: Some(text.into()) }
    }
}

impl From<OverBudget> for Failure {
    fn from(over: OverBudget) -> Failure {
        Failure::OverBudget(over)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Wrong { what, text: None } => f.write_str(what),
            Failure::Wrong { what, text: Some(text) } => match str::from_utf8(text) {
                Ok(text) => write!(f, "{what}, on {text:?}"),
                Err(_) => write!(f, "{what}, on b\"{}\"", text.escape_ascii()),
            },
            Failure::OverBudget(over) => write!(f, "the check {over}"),
        }
    }
}

impl std::error::Error for Failure {}
