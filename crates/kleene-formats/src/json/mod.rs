//! Kleene's JSON, for programs.

mod grammar;
mod machine;
mod node;
mod object;
mod pda;
mod read;
mod write;

pub use read::read;
pub use write::write;
