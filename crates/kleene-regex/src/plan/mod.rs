//! The planner: facts about the patterns in, a plain value out.
//!
//! It builds nothing and searches nothing. It knows no strategy either: it is handed a list of [`Candidate`]s, each of
//! which judges the facts for itself, and takes the first that accepts.

mod choice;
mod facts;

pub(crate) use choice::{Candidate, Verdict};
pub use choice::{Groups, Plan, Reasoned, Starts};
pub use facts::{Facts, Literals};
