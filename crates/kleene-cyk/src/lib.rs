//! Kleene's parallel CYK parser: recognition, forests, counts and probabilities, for any context-free grammar.
//!
//! A [`Parser`] cuts the rules into steps of two symbols and changes nothing else, so ε-rules and unit cycles stay and
//! every answer is in the grammar's own rules. A [`Chart`] holds which symbols derive which spans of one word, as tiles
//! of bit rows. Its [`Forest`] reads trees, counts and probabilities off that.
//!
//! Work is spread over the current `rayon` pool, and no result depends on how many threads that has.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_cyk::Parser;
//! use kleene_grammar::{GrammarBuilder, Symbol};
//!
//! let mut builder = GrammarBuilder::default();
//! let (s, a) = (builder.nonterminal("S"), builder.terminal('a'.into()));
//! builder.rule(s, vec![Symbol::Nonterminal(s); 2], None);
//! builder.rule(s, vec![a], None);
//! let grammar = builder.build(s);
//!
//! let parser = Parser::new(&grammar);
//! let chart = parser.chart(&"aaaaa".into(), Budget::default())?;
//! assert!(chart.accepts());
//! assert_eq!(chart.forest(Budget::default()).count()?.to_string(), "14");
//! # Ok::<(), kleene_automata::OverBudget>(())
//! ```

mod binary;
mod bits;
mod chart;
mod fill;
mod forest;
mod lists;
mod meter;
mod parser;
mod probability;
mod rejection;
mod tile;

pub use chart::Chart;
pub use forest::{Count, Family, Forest, Node, Trees};
pub use parser::{Parser, Stage};
pub use probability::Probability;
pub use rejection::Rejection;

type Result<T> = std::result::Result<T, kleene_automata::OverBudget>;
