//! Generated checks of grammars, pushdown automata and the parser.

#![forbid(unsafe_code)]

pub mod generate;
pub mod naive;
pub mod parser;
