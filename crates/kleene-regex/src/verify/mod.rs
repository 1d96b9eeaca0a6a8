//! Checks each stage that one pattern goes through against the one before.
//!
//! Automata can be compared on all texts at once, so those stages are proved, by [`kleene_automata::verify`]. Machine code
//! and vector scans can only be run, so they are tested, on texts that take every transition of the DFA.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_regex::{Config, verify};
//!
//! let stages = verify::stages("[a-z]+ing", &Config::default(), Budget::default())?;
//! assert!(matches!(stages[0].outcome, verify::Outcome::Proved(_)));
//! assert!(!stages.iter().any(|stage| matches!(stage.outcome, verify::Outcome::Failed(_))));
//! # Ok::<(), kleene_regex::Error>(())
//! ```

mod kernels;
mod outcome;
mod searched;
mod searches;
mod stages;
#[cfg(test)]
mod tests;
mod texts;
mod walk;

pub use kleene_automata::verify::Failure;
pub use outcome::{Outcome, Stage};
pub use stages::stages;
