//! Kleene's regex frontend: patterns in, expression trees out.
//!
//! `regex-syntax` reads Rust's regex syntax and resolves flags, case folding and Unicode classes. This crate turns
//! its result into an [`Expr`], which has no flags left in it and knows nothing of automata. Textbook
//! notation is read into a [`Term`].
//!
//! ```
//! use kleene_syntax::{Options, parse};
//!
//! let patterns = parse(&["(?<year>[0-9]{4})-?"], &Options::default())?;
//! assert_eq!(patterns[0].expr.lengths().min, 4);
//! assert_eq!(patterns[0].group_names[1].as_deref(), Some("year"));
//! # Ok::<(), kleene_syntax::Error>(())
//! ```

#![forbid(unsafe_code)]

mod byte_set;
mod class;
mod class_bytes;
mod error;
mod expr;
mod letter;
mod look;
mod options;
mod parse;
mod survey;
mod term;

pub use byte_set::ByteSet;
pub use class::Class;
pub use class_bytes::{ClassBytes, word_class};
pub use error::Error;
pub use expr::{Expr, Lengths};
pub use letter::Letter;
pub use look::{Look, LookSet};
pub use options::Options;
pub use parse::{MAX_NESTING, MAX_UNICODE_CLASSES, Pattern, escape, parse};
pub use term::Term;
