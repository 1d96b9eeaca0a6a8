//! Automata that search text.
//!
//! A search automaton reads the haystack once and says where matches end. It says so one symbol late, because an
//! assertion at the end of a match needs the symbol after it. [`Threads`] defines its states; [`SearchDfa`] is all of
//! them, minimized; [`Table`] is that laid out for speed.

mod cursor;
mod dfa;
mod fingerprint;
mod folded;
mod frequency;
mod lead;
mod overshoot;
mod partial;
mod statistics;
mod strided;
pub mod table;
pub mod tagged;
mod threads;
#[cfg(feature = "finite")]
mod whole;

pub use cursor::{Cursor, Hit};
pub use dfa::{Report, SearchDfa};
pub use fingerprint::{Fingerprint, Probe};
pub use folded::Folded;
pub use frequency::frequency;
pub use lead::lead;
pub use overshoot::rereads;
pub use partial::{Partial, partial};
pub use statistics::Statistics;
pub use strided::Strided;
pub use table::Table;
pub use threads::{Goal, Subset, Threads};
