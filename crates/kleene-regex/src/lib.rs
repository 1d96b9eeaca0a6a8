//! Kleene's regex search. A [`Searcher`] plans how to search for its patterns, and runs the plan.
//!
//! | module | job |
//! | --- | --- |
//! | `plan` | every choice between mechanisms, in one place |
//! | `program` | a DFA's tiers (lazy, table, native) and when to build the next |
//! | `find` | the search loop that all DFA tiers share |
//! | `quick` | the short way to one nearby match |
//! | `engines` | the interpreters |
//! | `native` | driving generated code |
//! | `prefilter` | finding candidates with vector scans |
//! | `captures` | capture groups |
//! | `verify` | proofs and tests of each stage of one pattern |
//!
//! ```
//! use kleene_regex::{Config, Input, Searcher};
//!
//! let searcher = Searcher::new(&["[0-9]+", "[a-z]+"], &Config::default())?;
//! let hits: Vec<_> = searcher.iter(Input::new(b"abc 42")).map(|hit| (hit.pattern, hit.start, hit.end)).collect();
//! assert_eq!(hits, [(1, 0, 3), (0, 4, 6)]);
//! # Ok::<(), kleene_regex::Error>(())
//! ```

mod cache;
mod captures;
mod config;
mod engines;
mod error;
mod explain;
mod find;
mod input;
mod iter;
#[cfg(feature = "finite")]
mod matcher;
#[cfg_attr(not(feature = "jit"), path = "native/absent.rs")]
mod native;
#[cfg(feature = "parallel")]
mod parallel;
mod plan;
mod prefilter;
mod program;
mod quick;
mod searcher;
mod simd;
mod stream;
#[cfg(feature = "finite")]
pub mod verify;

pub use config::{Config, Engine, Kernel, Purpose, UnknownName};
pub use error::Error;
pub use explain::{Explanation, Listing, Section};
pub use input::Input;
pub use iter::{Hits, LineEnds};
pub use kleene_automata::search::{Hit, Partial};
pub use kleene_syntax as syntax;
#[cfg(feature = "finite")]
pub use matcher::Matcher;
#[cfg(feature = "parallel")]
pub use parallel::ParHits;
pub use searcher::Searcher;
pub use stream::{Stream, StreamHit, TooLong};

/// The value of both slots of a group that took no part in a match.
pub const UNSET: usize = usize::MAX;
