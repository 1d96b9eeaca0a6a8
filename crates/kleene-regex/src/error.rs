//! Why a searcher cannot be built.

use std::fmt;

use crate::config::Engine;

/// Why a [`Searcher`](crate::Searcher) cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A pattern cannot be read.
    Syntax(kleene_syntax::Error),
    /// The NFA would pass [`Config::size_limit`](crate::Config::size_limit).
    TooBig {
        /// That limit, in bytes.
        limit: usize,
    },
    /// The engine that was forced cannot take these patterns.
    Unsupported {
        /// That engine.
        engine: Engine,
        /// Why not.
        reason: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(error) => error.fmt(f),
            Error::TooBig { limit } => write!(f, "the compiled regex exceeds the size limit of {limit} bytes"),
            Error::Unsupported { engine, reason } => {
                write!(f, "the {engine} engine cannot take this pattern: {reason}")
            }
        }
    }
}

impl std::error::Error for Error {}
