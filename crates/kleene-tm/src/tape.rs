//! Where a machine is: its state, and tapes that may be far too long to write out.

use kleene_automata::StateId;
use num_bigint::{BigInt, BigUint};

use crate::Symbol;

/// A machine's state and tapes after some steps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Configuration {
    /// The steps taken so far.
    pub steps: BigUint,
    /// The state.
    pub state: StateId,
    /// The tapes, each with its head.
    pub tapes: Vec<Tape>,
}

/// `block`, `count` times over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    /// Some cells, from left to right.
    pub block: Vec<Symbol>,
    /// How often they repeat.
    pub count: BigUint,
}

/// A tape and its head. Outside its segments it is blank.
#[derive(Clone, Debug)]
pub struct Tape {
    /// The number of the first cell of the first segment.
    pub(crate) start: BigInt,
    pub(crate) segments: Vec<Segment>,
    /// The number of the cell under the head.
    pub(crate) head: BigInt,
}
