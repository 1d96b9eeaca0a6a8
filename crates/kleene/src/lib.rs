//! Regular expressions that compile themselves to native code.
//!
//! The types here have the names, signatures and leftmost-first semantics of those in the `regex` crate, and read
//! the same pattern syntax, so a program switches by changing its import.
//!
//! ```
//! use kleene::Regex;
//!
//! let request = Regex::new(r"(?<verb>GET|PUT) (?<path>/\S*)")?;
//! let log = "GET /index.html 200\nPUT /upload 413\n";
//!
//! let paths: Vec<&str> = request.captures_iter(log).map(|groups| groups.extract::<2>().1[1]).collect();
//! assert_eq!(paths, ["/index.html", "/upload"]);
//! assert_eq!(request.replace(log, "$path"), "/index.html 200\nPUT /upload 413\n");
//! # Ok::<(), kleene::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | search, capture, split or replace with one pattern | [`Regex`], [`regex!`] |
//! | learn which of many patterns occur in a text | [`RegexSet`] |
//! | learn which of many patterns matched where | [`Lexer`] |
//! | search chunks or a reader | [`Stream`] |
//! | learn whether a text could still become a match | [`Regex::partial_match`] |
//! | do any of these on bytes that need not be UTF-8 | [`bytes`] |
//! | set flags and limits, or force an [`Engine`] | [`RegexBuilder`], [`RegexSetBuilder`], [`LexerBuilder`] |
//!
//! A regex starts on a lazily built DFA, and generates machine code once it has scanned enough text to repay the
//! compilation. Build it once and keep it: clones and threads share that code. Whatever the pattern, one search takes
//! time linear in the haystack.
//!
//! The code is generated on a short-lived thread, while searches go on. [`Tiering`] forbids that thread.
//!
//! # Features
//!
//! All are on by default.
//!
//! - `automata`: the `automata` module, a toolkit for finite automata. Without it the crate is only a regex library.
//! - `grammars`, `machines` and `lambda`: the modules for context-free grammars, Turing machines and lambda terms.
//! - `formats` and `draw`: the modules that read, write and draw automata, grammars and machines.
//! - `jit`: the Cranelift backend. Without it every search and machine is interpreted, and [`Engine::Jit`] is an error.
//! - `parallel`: `par_find_iter`, which searches one haystack on all cores with `rayon`.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations)]

#[cfg(feature = "automata")]
pub mod automata;
pub mod bytes;
mod error;
#[cfg(feature = "grammars")]
pub mod grammars;
mod groups;
#[cfg(feature = "machines")]
pub mod machines;
mod program;
mod stream;
mod string;
mod template;

#[cfg(feature = "draw")]
#[doc(inline)]
pub use kleene_draw as draw;
#[cfg(feature = "formats")]
#[doc(inline)]
pub use kleene_formats as formats;
#[cfg(feature = "lambda")]
#[doc(inline)]
pub use kleene_lambda as lambda;
pub use kleene_regex::{Engine, Kernel, Partial, Tiering};

pub use crate::error::{Error, LexError};
pub use crate::stream::{Stream, StreamError, StreamMatch};
pub use crate::string::*;

/// Returns a pattern that matches exactly `pattern`, by putting a backslash before each character with a meaning.
///
/// ```
/// assert_eq!(kleene::escape("1+1 (maybe)"), r"1\+1 \(maybe\)");
/// ```
pub fn escape(pattern: &str) -> String {
    kleene_syntax::escape(pattern)
}

/// A `&'static` [`Regex`] for a literal pattern, built the first time this place in the program is reached.
///
/// # Panics
///
/// On that first use, if the pattern is invalid.
///
/// ```
/// let is_hex = |word| kleene::regex!("^[0-9a-f]+$").is_match(word);
/// assert!(is_hex("c0ffee") && !is_hex("tea"));
/// ```
#[macro_export]
macro_rules! regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::Regex, $pattern)
    };
}

/// A `&'static` [`bytes::Regex`](crate::bytes::Regex) for a literal pattern, built the first time this place in the
/// program is reached.
///
/// # Panics
///
/// On that first use, if the pattern is invalid.
///
/// ```
/// assert!(kleene::bytes::regex!(r"(?-u)^\x7FELF").is_match(b"\x7FELF\x02"));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::bytes::Regex, $pattern)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($type:ty, $pattern:literal) => {{
        static BUILT: $crate::__OnceBox<$type> = $crate::__OnceBox::new();
        BUILT.get_or_init(|| ::std::boxed::Box::new(<$type>::new($pattern).expect("invalid regex pattern")))
    }};
}

// Threads that race to fill it each build a regex. With a `OnceLock` one would wait, and after a `fork` for ever.
#[doc(hidden)]
pub use once_cell::race::OnceBox as __OnceBox;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;
