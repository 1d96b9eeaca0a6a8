//! Searches files, directories and streams for lines, and prints them as ripgrep does.
//!
//! The unit of work is a *block* of whole lines, small enough to stay in cache. An input is cut into
//! blocks by `stream` (anything readable) or by `chunks` (a large file, on all cores). `matcher` picks
//! a block's lines without knowing about any other block. `report` takes the blocks in order and keeps
//! all that spans them: line numbers, context, the match limit and binary detection. `print` formats.
//!
//! Time is linear in the input. Memory is bounded by the longest line and the context asked for.
//!
//! This crate serves the `kleene` binary and is not part of the `kleene` library's API.
//!
//! ```
//! use kleene_grep::{Matcher, Options, Patterns, Walk, grep};
//!
//! let patterns = Patterns { any: vec![r"^name = ".into()], ..Patterns::default() };
//! let matcher = Matcher::new(&patterns, &kleene_regex::Config::default())?;
//! let walk = Walk { paths: vec!["Cargo.toml".into()], ..Walk::default() };
//! let outcome = grep(&matcher, &Options::default(), &walk, Box::new(std::io::sink()), &|_| {})?;
//! assert!(outcome.found);
//! # Ok::<(), kleene_grep::Error>(())
//! ```

mod chunks;
mod decode;
mod error;
mod input;
mod lines;
mod mapping;
mod matcher;
mod options;
mod output;
mod print;
mod report;
mod run;
mod stream;
mod walk;

pub use error::{Error, Problem};
pub use matcher::{Matcher, Patterns};
pub use options::{Binary, Buffering, Context, Decoding, Mapping, Mode, Options, Style};
pub use run::{Outcome, grep, list_files};
pub use walk::{Ignores, Sort, SortKey, TypeRule, Walk};
