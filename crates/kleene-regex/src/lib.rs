//! Kleene's regex search. A [`Searcher`] plans how to search for its patterns, and runs the plan.
//!
//! Each line uses only those below it.
//!
//! | modules | job |
//! | --- | --- |
//! | `searcher`, `iter`, `stream`, `parallel`, `explain`, `verify` | the questions |
//! | `compiled` | reading the patterns, and putting the rest together |
//! | `strategy` | the ways to answer, one in each file |
//! | [`plan`] | facts about the patterns in, a plain value out: the strategy and why |
//! | `tier` | when to build the next engine, and where that work runs |
//! | `engine` | NFA simulation, the lazy DFA, the table, native code, and the loops that run them |
//! | `prefilter` | finding candidates with vector scans |
//! | [`cost`], `work`, `pool`, `simd`, `config`, `input` | what all of them share |
//!
//! ```
//! use kleene_regex::{Config, Input, Searcher};
//!
//! let searcher = Searcher::new(&["[0-9]+", "[a-z]+"], &Config::default())?;
//! let hits: Vec<_> = searcher.iter(Input::new(b"abc 42")).map(|hit| (hit.pattern, hit.start, hit.end)).collect();
//! assert_eq!(hits, [(1, 0, 3), (0, 4, 6)]);
//! # Ok::<(), kleene_regex::Error>(())
//! ```

mod compiled;
mod config;
pub mod cost;
mod engine;
mod error;
mod explain;
mod input;
mod iter;
#[cfg(feature = "finite")]
mod matcher;
#[cfg(feature = "parallel")]
mod parallel;
pub mod plan;
mod pool;
mod prefilter;
mod searcher;
mod simd;
mod strategy;
mod stream;
mod tier;
#[cfg(feature = "finite")]
pub mod verify;
mod work;

pub use config::{Config, Engine, Kernel, Listing, Purpose, Tiering, UnknownName};
pub use error::Error;
pub use explain::{Explanation, Section};
pub use input::{Input, UNSET};
pub use iter::{Hits, LineEnds};
pub use kleene_automata::search::{Hit, Partial};
pub use kleene_syntax as syntax;
#[cfg(feature = "finite")]
pub use matcher::Matcher;
#[cfg(feature = "parallel")]
pub use parallel::ParHits;
pub use searcher::Searcher;
pub use stream::{Stream, StreamHit, TooLong};
pub use tier::{Schedule, Tier};
