//! Kleene's context-free grammars, normal forms and pushdown automata.
//!
//! A [`Grammar`] may be ambiguous and left-recursive, and have ε-rules and unit cycles. Whatever can blow up takes a
//! [`Budget`](kleene_automata::Budget). Operands may have different alphabets; the result is over their union. New
//! nonterminals are named by identifiers that no other symbol has.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_grammar::{GrammarBuilder, Search, Symbol};
//!
//! // S → aSbS | ε
//! let mut builder = GrammarBuilder::default();
//! let (s, a, b) = (builder.nonterminal("S"), builder.terminal('a'.into()), builder.terminal('b'.into()));
//! builder.rule(s, vec![a, Symbol::Nonterminal(s), b, Symbol::Nonterminal(s)], None);
//! builder.rule(s, vec![], None);
//! let (dyck, budget) = (builder.build(s), Budget::default());
//!
//! let normal = dyck.chomsky_form(budget)?;
//! let words = normal.words(4, budget).collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(words, ["", "ab", "aabb", "abab"].map(Into::into));
//! assert_eq!(dyck.difference_from(&normal, 10, budget), Search::NoneUpTo(10));
//! assert!(dyck.to_pda().accepts(&"aababb".into(), budget)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod analysis;
mod derivation;
mod draft;
mod grammar;
mod intersection;
mod meter;
mod normal;
mod operations;
mod pda;
mod pumping;
mod quotient;
mod regular;
mod search;
mod shortest;
mod tree;
mod triples;
pub mod working;

pub use grammar::{Grammar, GrammarBuilder, Nonterminal, Rule, RuleId, Symbol};
pub use normal::FormError;
pub use pda::{Acceptance, Configuration, Pda, PdaBuilder, Run, StackSymbol, Transition};
pub use pumping::Pumping;
pub use search::{Ambiguity, Search};
pub use tree::{Tree, Visit};

use meter::Meter;

type Built<T = Grammar> = Result<T, kleene_automata::OverBudget>;
