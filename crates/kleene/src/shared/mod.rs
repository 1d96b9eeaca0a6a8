//! The API, written once. It is compiled as a child of `string` and again as a child of `bytes`.
//!
//! The parent supplies the types `Text` (`str` or `[u8]`) and `Buffer` (`String` or `Vec<u8>`), a few functions on
//! them, and the `example!` macro, which picks the doc example that suits it. The aliases are private, so rustdoc
//! shows the types behind them.

mod builder;
mod captures;
mod lexer;
mod matches;
#[cfg(feature = "parallel")]
mod parallel;
mod pieces;
mod regex;
mod replace;
mod set;

pub use self::builder::{LexerBuilder, RegexBuilder, RegexSetBuilder};
pub use self::captures::{CaptureLocations, CaptureNames, Captures, Locations, SubCaptureMatches};
pub use self::lexer::{Lexer, Token, TokenMatches, Tokens};
pub use self::matches::{CaptureMatches, Match, Matches, Split, SplitN};
#[cfg(feature = "parallel")]
pub use self::parallel::ParMatches;
pub use self::regex::Regex;
#[allow(unused_imports, reason = "only bytes have further types of template")]
pub(super) use self::replace::template_methods;
pub use self::replace::{NoExpand, Replacer, ReplacerRef};
pub use self::set::{RegexSet, SetMatches, SetMatchesIntoIter, SetMatchesIter};
use super::{Buffer, TEXT_FIELD, Text, UTF8, append, quoted, raw};
