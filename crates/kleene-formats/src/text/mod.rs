//! Kleene's plain text: declarations, rules and transition tables, as `docs/formats.md` describes them.

mod lex;
mod read;
mod rule;
mod table;
mod write;

pub use read::read;
pub use write::write;
