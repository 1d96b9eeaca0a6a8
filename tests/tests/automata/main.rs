//! The finite-automata toolkit, through the public API.

mod decisions;
mod laws;
mod textbook;
