//! Kleene's finite automata: alphabets, NFAs, the subset construction and minimization.
//!
//! Every automaton here reads *symbols*, the blocks of an [`Alphabet`]. The [`text`] module turns bytes into symbols,
//! and [`search`] says what a regex search asks of an automaton. The `finite` module is the textbook's toolkit, on
//! the same [`determinize()`] and [`minimize()`]. This crate never runs a search over a haystack and
//! knows nothing of native code.
//!
//! ```
//! use kleene_automata::search::{Goal, SearchDfa};
//! use kleene_automata::{Budget, thompson};
//!
//! let options = kleene_syntax::Options::default();
//! let patterns = kleene_syntax::parse(&["(a|b)*abb"], &options)?;
//! let nfa = thompson(&patterns, &options, 1 << 20)?;
//! let search = SearchDfa::build(&nfa, Goal::Earliest, false, Budget::bytes(1 << 20))?;
//! assert!(search.dfa.len() < search.states_before_minimizing);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod alphabet;
mod budget;
mod determinize;
mod dfa;
#[cfg(feature = "finite")]
pub mod finite;
#[cfg(feature = "finite")]
pub mod graph;
mod minimize;
mod nfa;
#[cfg(feature = "finite")]
mod numbered;
pub mod search;
mod sparse_set;
mod state_id;
mod subsets;
pub mod text;
mod thompson;
#[cfg(feature = "finite")]
pub mod verify;
#[cfg(feature = "finite")]
mod w_method;

pub use alphabet::{Alphabet, Symbol};
pub use budget::{Budget, OverBudget};
pub use determinize::{Powerset, determinize};
pub use dfa::Dfa;
#[cfg(feature = "finite")]
pub use finite::name_index::NameIndex;
pub use minimize::minimize;
pub use nfa::{Nfa, State};
pub use sparse_set::SparseSet;
pub use state_id::StateId;
pub use subsets::Subsets;
pub use thompson::thompson;
