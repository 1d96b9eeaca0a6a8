//! Kleene's context-free grammars, normal forms and pushdown automata.

#![forbid(unsafe_code)]

mod grammar;
mod pda;
mod tree;

pub use grammar::{Grammar, GrammarBuilder, Nonterminal, Rule, RuleId, Symbol};
pub use pda::{Acceptance, Pda, PdaBuilder, StackSymbol, Transition};
pub use tree::{Tree, Visit};
