//! When to build the next engine, and where that work runs.
//!
//! Building pays only if enough text follows, which nobody knows in advance. So a tier is built once the work done
//! without it is about what it costs, or the haystack in hand plainly holds that much; at worst this doubles the time. The
//! size of a DFA is not known in advance either, so each attempt may only take as long as the searching has so far.
//!
//! No search waits for a tier. It builds one itself only if that is brief, hands anything longer to the `builder`, and
//! goes on with the engine that it has. What is built is published by one atomic store, so there is no lock that a
//! `fork` could leave held.

mod builder;
mod dfa;
mod groups;
mod ladder;
mod source;
mod space;
mod stage;
mod study;
mod tiers;

pub(crate) use dfa::{Question, Rung};
pub(crate) use source::Source;
pub use source::{Schedule, Tier};
pub(crate) use tiers::Tiers;
