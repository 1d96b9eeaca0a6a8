//! Finite automata as textbooks have them: named states, an alphabet of letters, and every construction.
//!
//! One type, [`Automaton`], is a DFA, an NFA or an ε-NFA according to its edges. Whatever can blow up takes a
//! [`Budget`](crate::Budget). Operands may have different alphabets; the result is over their union.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_automata::finite::Automaton;
//!
//! let budget = Budget::default();
//! let (ours, theirs) = (Automaton::from_regex("(ab)*a", budget)?, Automaton::from_regex("a(ba)+", budget)?);
//! let witness = ours.difference_from(&theirs, budget)?.unwrap();
//! assert_eq!((witness.word.to_string(), witness.in_first), ("a".into(), true));
//! assert_eq!(ours.minimize(budget)?.state_count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arden;
mod automaton;
mod boolean;
mod builder;
mod census;
mod closure;
mod determinize;
mod from_regex;
mod from_term;
mod frontier;
mod gnfa;
mod inclusion;
mod keywords;
mod letters;
mod membership;
mod minimize;
mod morphism;
pub(crate) mod name_index;
mod names;
mod pumping;
mod rational;
mod simplify;
mod suite;
mod table_filling;
mod transducer;
mod words;
pub mod working;

use automaton::Built;
pub use automaton::{Automaton, EPSILON, Edge, Kind};
pub use builder::AutomatonBuilder;
pub use census::Census;
pub use from_regex::RegexError;
pub use gnfa::Gnfa;
pub use inclusion::Witness;
pub use letters::{Letters, Word};
pub use membership::Trace;
pub use minimize::{Method, NerodeClass};
pub use names::Names;
pub use num_bigint::BigUint;
pub use pumping::Pumping;
pub use transducer::{NotDeterministic, Run, Transducer};
