//! Why a pattern cannot be built, and why a text cannot be cut into tokens.

use std::fmt;

use crate::Engine;

/// Why a pattern could not be built.
///
/// ```
/// assert!(matches!(kleene::Regex::new("[z-a]"), Err(kleene::Error::Syntax(_))));
/// ```
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is malformed or nested too deeply. The text shows it with a caret under the cause.
    Syntax(String),
    /// The automaton would outgrow [`size_limit`](crate::RegexBuilder::size_limit), given here in bytes.
    CompiledTooBig(usize),
    /// A forced engine or kernel cannot run this pattern, or cannot run on this machine.
    #[non_exhaustive]
    Unsupported {
        /// The engine that refused.
        engine: Engine,
        /// What stood in its way.
        reason: String,
    },
}

impl Error {
    pub(crate) fn from_core(error: kleene_regex::Error) -> Error {
        match error {
            kleene_regex::Error::TooBig { limit } => Error::CompiledTooBig(limit),
            kleene_regex::Error::Unsupported { engine, reason } => Error::Unsupported { engine, reason },
            other => Error::Syntax(other.to_string()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.clone() {
            Error::Syntax(message) => f.write_str(&message),
            Error::CompiledTooBig(limit) => kleene_regex::Error::TooBig { limit }.fmt(f),
            Error::Unsupported { engine, reason } => kleene_regex::Error::Unsupported { engine, reason }.fmt(f),
        }
    }
}

/// Keeps a syntax error's lines apart, so that the caret still points at the cause in the message of an `unwrap`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(message) => write!(f, "Syntax(\n{message}\n)"),
            Error::CompiledTooBig(limit) => f.debug_tuple("CompiledTooBig").field(limit).finish(),
            Error::Unsupported { engine, reason } => {
                f.debug_struct("Unsupported").field("engine", engine).field("reason", reason).finish()
            }
        }
    }
}

impl std::error::Error for Error {}

/// The place where [`Lexer::tokens`](crate::Lexer::tokens) found no token.
///
/// ```
/// let lexer = kleene::Lexer::new(["[01]"])?;
/// let error = lexer.tokens("0120").find_map(Result::err).unwrap();
/// assert_eq!(error.to_string(), "no token starts at byte 2");
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LexError {
    pub(crate) offset: usize,
}

impl LexError {
    /// The byte offset of the first text that is in no token.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for LexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no token starts at byte {}", self.offset)
    }
}

impl std::error::Error for LexError {}
