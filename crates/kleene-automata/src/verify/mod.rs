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
mod failure;
mod plain;
mod search;
mod spelling;
#[cfg(test)]
mod tests;

pub use derivatives::term;
pub use failure::Failure;
pub use plain::{minimal, same_reports, table};
pub use search::Specification;
pub use spelling::spellings;

pub use crate::w_method::Suite;
