//! Kleene's JSON, for programs.

mod node;
mod read;
mod write;

pub use read::read;
pub use write::write;
