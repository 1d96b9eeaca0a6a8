//! From bytes to symbols.
//!
//! An [`Encoding`] cuts text into units, the pattern's alphabet groups units into symbols, and each symbol shows a
//! [`Side`] to its neighbours. That makes every assertion, Unicode `\b` included, a test on two adjacent symbols.

mod decoder;
mod encoding;
mod side;
mod trie;
pub mod utf8;

pub use decoder::{Decoder, Plane};
pub use encoding::Encoding;
pub use side::Side;
pub(crate) use trie::Utf8Trie;
