//! Kleene's plain text: declarations, rules and transition tables, as `docs/formats.md` describes them.

mod family;
mod header;
pub mod lex;
mod machine;
mod machine_rules;
mod machine_write;
mod pda;
mod piece;
mod read;
mod rule;
mod table;
mod write;

use kleene_automata::Budget;

use crate::Document;
use crate::error::Result;
use crate::format::Family;
pub use family::family;
pub use machine::movement;
pub use machine_write::letter as move_letter;
pub use write::{escaped_class, write};

/// Reads a file of this family, or with none an automaton, a transducer or an expression.
pub fn read(text: &str, family: Option<Family>, budget: Budget) -> Result<Document> {
    match family {
        None => read::read(text, budget),
        Some(Family::Grammar) => crate::grammar::read(text, budget),
        Some(Family::Pda) => pda::read(text, budget),
        Some(Family::Machine) => machine::read(text),
    }
}
