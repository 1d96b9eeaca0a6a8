//! The Mata library's format: `@NFA-explicit`, whose letters are tokens, and `@NFA-bits`, whose letters are
//! assignments of Boolean variables and whose labels are formulas.

mod bdd;
mod bits;
mod formula;
mod read;
mod write;

pub use bits::finish_together;
pub use read::{File, read};
pub use write::write;
