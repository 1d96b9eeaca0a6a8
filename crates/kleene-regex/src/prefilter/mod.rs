//! Prefilters: vector scans for something that every match must hold.
//!
//! `factors` picks some *strands* (strings of byte sets) of which every match holds one, and says how far before it the
//! match can start. `finder` finds strands. A [`Sieve`] then lets an idle search leap to just before the next one. The
//! engine never reads a byte twice because of a prefilter, so searches stay linear.
//!
//! Nothing here knows an automaton, a search or the plan.

mod candidates;
mod credit;
mod edges;
mod factors;
mod finder;
mod grams;
mod probes;
mod runs;
mod sieve;
mod strands;

pub(crate) use candidates::{Candidate, Glance, Prefilter};
pub(crate) use credit::Payoff;
pub(crate) use sieve::Sieve;
