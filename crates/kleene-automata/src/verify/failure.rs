//! What a check answers when it does not pass.

use std::fmt;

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
