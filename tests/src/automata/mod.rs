//! Generated checks of the finite-automata toolkit.

pub mod decisions;
pub mod large;
pub mod laws;
pub(crate) mod random;

pub use random::BUDGET;
