//! The engines, and the loops that run them. None knows the plan, or when it is to be built.
//!
//! | engine | file | a byte costs |
//! | --- | --- | --- |
//! | NFA simulation | `pike`, `simulate` | a step for each live thread |
//! | lazy DFA | `lazy` | one load, once its transition is known |
//! | table | `table` | one load, or less in a loop |
//! | native code | `native` | a fraction of a load |
//! | masks, for one repeated class | `repeats` | a fraction of a cycle |
//! | backtracker, for groups | `backtrack` | at most a step for each state |
//! | tagged DFA, for groups | `tagged` | one load and its moves |
//!
//! The three DFA engines are each an [`Automaton`], so [`drive()`], [`collect_patterns`] and [`match_start`] serve them
//! all.

mod automaton;
mod backtrack;
mod batch;
mod drive;
mod escort;
mod lazy;
#[cfg_attr(not(native), path = "native/absent.rs")]
pub(crate) mod native;
mod pike;
mod repeated_class;
mod repeats;
mod reverse;
mod set;
mod simulate;
mod spans;
mod table;
pub(crate) mod tagged;
mod walk;

pub(crate) use automaton::{Automaton, Stretch};
pub(crate) use backtrack::Backtracker;
#[cfg(feature = "finite")]
pub(crate) use batch::DoomedState;
pub(crate) use batch::{Batch, Doomed, Progress};
pub(crate) use drive::{Shift, drive};
pub(crate) use lazy::{Lazy, LazyCache};
pub(crate) use pike::Pike;
pub(crate) use repeated_class::RepeatedClass;
pub(crate) use repeats::{Halt, Repeats};
pub(crate) use reverse::match_start;
pub(crate) use set::collect_patterns;
pub(crate) use simulate::simulate;
pub(crate) use spans::Spans;
pub(crate) use table::{Dense, Interpreted};
