//! Constructions that make machines from machines.
//!
//! Each takes machines of every extent and way of accepting, and gives an ordinary [`Machine`](crate::Machine). What they
//! promise holds for a word with no blank in it, given on the first tape with all heads on cell 0. It may hold symbols that
//! the machine does not have. The symbols that they add are single characters.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_automata::finite::{Automaton, Letters};
//! use kleene_tm::{Input, RunOptions, Verdict, construct};
//!
//! let budget = Budget::default();
//! let odd = Automaton::new(Letters::new(['a'.into()]), vec![false, true], vec![0], vec![(0, 0, 1), (1, 0, 0)]);
//! let even = construct::complement(&construct::from_automaton(&odd, budget)?, budget)?;
//!
//! let (universal, text) = (construct::universal(), construct::universal_input(&even, &["a", "a"], budget)?);
//! let outcome = universal.run(&Input::from_text(&universal, &text), RunOptions::new())?;
//! assert_eq!(outcome.verdict, Verdict::Accept);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod boolean;
mod compose;
mod determinize;
mod draft;
mod encoding;
mod from_automaton;
mod single_tape;
mod standard;
mod to_pcp;
mod universal;

use std::fmt;

use kleene_automata::OverBudget;

pub use boolean::{complement, intersection, union};
pub use compose::{call, sequence};
pub use determinize::determinize;
pub use encoding::{Numbering, decode, encode};
pub use from_automaton::from_automaton;
pub use single_tape::single_tape;
pub use to_pcp::to_pcp;
pub use universal::{universal, universal_input};

/// Why a construction gave nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The budget ran out.
    OverBudget(OverBudget),
    /// It needs a language, and the machine has no notion of accepting.
    NoVerdict,
    /// The machine is an enumerator, and the result would not print the same words.
    Enumerator,
    /// A subroutine's tapes have ends or markers that its caller's lack.
    DifferentEnds,
    /// A [`Numbering`] does not suit the machine, for the reason given.
    Numbering(String),
    /// A text is not the code of a machine.
    #[non_exhaustive]
    Code {
        /// The character at which it goes wrong, from 1.
        position: usize,
        /// What is wrong there.
        cause: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::OverBudget(over) => write!(f, "the construction {over}"),
            Error::NoVerdict => {
                f.write_str("the machine only halts and has no notion of accepting, so it has no language")
            }
            Error::Enumerator => f.write_str("the machine is an enumerator, and the result would not print its words"),
            Error::DifferentEnds => f.write_str("the subroutine's tapes have other ends or markers than its caller's"),
            Error::Numbering(cause) => f.write_str(cause),
            Error::Code { position, cause } => write!(f, "character {position} of the code: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<OverBudget> for Error {
    fn from(over: OverBudget) -> Error {
        Error::OverBudget(over)
    }
}
