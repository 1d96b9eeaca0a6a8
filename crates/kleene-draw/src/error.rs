//! The limits, and why there is no picture.

use std::fmt;

use kleene_automata::OverBudget;
use kleene_tm::RunError;

/// The most states that are laid out.
pub const MAX_STATES: usize = 300;
/// The most arrows that are laid out, parallel edges counting as one.
pub const MAX_ARROWS: usize = 1000;
/// The longest word that is run or parsed.
pub const MAX_LETTERS: usize = 2000;
/// The longest word that has a table.
pub const MAX_TABLE_LETTERS: usize = 100;
/// The most nodes in the trees of one picture.
pub const MAX_NODES: usize = 5000;
/// The most symbols, on both sides, in a list of rules.
pub const MAX_SYMBOLS: usize = 10_000;
/// The most steps in a page. A longer run is cut, not refused.
pub const MAX_STEPS: usize = 100_000;
/// The most steps in a space-time picture. A longer run is cut.
pub const MAX_SAMPLED_STEPS: u64 = 1_000_000_000;
/// The most cells that the tapes of a drawn run use. A wider run is cut.
pub const MAX_CELLS: usize = 1 << 22;

pub fn within(count: usize, limit: usize, error: fn(usize) -> Error) -> Result<(), Error> {
    if count > limit { Err(error(count)) } else { Ok(()) }
}

/// Why there is no picture. The message gives the limit.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The machine has this many states.
    TooManyStates(usize),
    /// The diagram would have this many arrows.
    TooManyArrows(usize),
    /// The word has this many letters.
    WordTooLong(usize),
    /// The table would be for a word of this many letters.
    TableTooLarge(usize),
    /// The parse trees have this many nodes.
    TooManyNodes(usize),
    /// The rules have this many symbols.
    TooManySymbols(usize),
    /// The run or the parse is too large to compute.
    OverBudget(OverBudget),
    /// The input does not fit the Turing machine's tapes.
    Input(RunError),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DOT: &str = "write DOT, which has no limit";
        match self {
            Error::TooManyStates(n) => {
                write!(
                    f,
                    "too large to draw: {n} states, and the limit is {MAX_STATES}; minimize the machine, or {DOT}"
                )
            }
            Error::TooManyArrows(n) => {
                write!(
                    f,
                    "too large to draw: {n} arrows, and the limit is {MAX_ARROWS}; minimize the machine, or {DOT}"
                )
            }
            Error::WordTooLong(n) => {
                write!(f, "too long to draw: a word of {n} letters, and the limit is {MAX_LETTERS}")
            }
            Error::TableTooLarge(n) => {
                write!(f, "too large to draw: the CYK table of {n} letters, and the limit is {MAX_TABLE_LETTERS}")
            }
            Error::TooManyNodes(n) => {
                write!(f, "too large to draw: {n} nodes of parse trees, and the limit is {MAX_NODES}; {DOT}")
            }
            Error::TooManySymbols(n) => {
                write!(
                    f,
                    "too large to draw: rules of {n} symbols, and the limit is {MAX_SYMBOLS}; give a word, or {DOT}"
                )
            }
            Error::OverBudget(cause) => write!(f, "cannot run the word: it {cause}"),
            Error::Input(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<OverBudget> for Error {
    fn from(cause: OverBudget) -> Error {
        Error::OverBudget(cause)
    }
}
