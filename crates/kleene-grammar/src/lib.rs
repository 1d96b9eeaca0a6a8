//! Kleene's context-free grammars, normal forms and pushdown automata.

#![forbid(unsafe_code)]

mod grammar;
mod meter;
mod pda;
mod tree;

pub use grammar::{Grammar, GrammarBuilder, Nonterminal, Rule, RuleId, Symbol};
pub use pda::{Acceptance, Configuration, Pda, PdaBuilder, Run, StackSymbol, Transition};
pub use tree::{Tree, Visit};

use meter::Meter;

type Built<T = Grammar> = Result<T, kleene_automata::OverBudget>;
