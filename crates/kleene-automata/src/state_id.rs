//! How every kind of automaton refers to its states.

/// The number of a state.
pub type StateId = u32;
