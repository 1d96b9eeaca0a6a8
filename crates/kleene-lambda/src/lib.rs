//! Kleene's untyped lambda calculus: terms, and their reduction with exact counts of β-steps.
//!
//! Bound variables are de Bruijn indices, so substitution cannot capture; names are only kept for printing. Terms lie in
//! flat arrays and nothing recurses, so depth is limited by memory alone.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_lambda::{Order, PRELUDE, Term};
//!
//! let term = Term::parse("double = λn. add n n; double 3", PRELUDE, Budget::default())?;
//! let normal = term.normalize(Order::Normal, 1000, Budget::default())?;
//! assert_eq!((normal.term.numeral(), normal.steps), (Some(6), 7));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod graph;
mod krivine;
mod lex;
mod parse;
mod print;
mod reduce;
mod rewrite;
mod term;

pub use parse::{PRELUDE, ParseError};
pub use reduce::{NormalForm, Order, Unfinished};
pub use term::Term;
