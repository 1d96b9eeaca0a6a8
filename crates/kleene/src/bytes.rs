//! The same API over `[u8]`, for haystacks that need not be UTF-8.
//!
//! Patterns are still `str`, and still Unicode by default: `.` matches one encoded character and no stray byte. With
//! the `u` flag off, classes, `.` and `\xFF` stand for single bytes. An empty match may fall inside a character.
//!
//! ```
//! use kleene::bytes::Regex;
//!
//! let chunk = Regex::new(r"(?s-u)\xFF(?<kind>[\xE0-\xEF])..(?<tag>[A-Z]+)\x00")?;
//! let groups = chunk.captures(b"\xFF\xD8\xFF\xE0\x00\x10JFIF\x00").unwrap();
//! assert_eq!(&groups["kind"], b"\xE0");
//! assert_eq!(&groups["tag"], b"JFIF");
//! # Ok::<(), kleene::Error>(())
//! ```
//!
//! The types at the top of the crate have more examples, which carry over.

use std::fmt::{self, Write};

/// Documents an item with its second example, the one over bytes, if it has one.
macro_rules! example {
    ($text:literal) => {
        ""
    };
    ($text:literal, $bytes:literal) => {
        concat!("\n```\n# use kleene::{bytes::*, Engine};", $bytes, "# Ok::<(), Box<dyn std::error::Error>>(())\n```")
    };
}

#[path = "shared/mod.rs"]
#[allow(clippy::duplicate_mod, reason = "compiled once for each type of haystack")]
mod shared;

pub use shared::*;

#[doc(inline)]
pub use crate::__bytes_regex as regex;

type Text = [u8];
type Buffer = Vec<u8>;

const UTF8: bool = false;
/// What `Debug` calls the matched text.
const TEXT_FIELD: &str = "bytes";

#[inline]
fn raw(text: &[u8]) -> &[u8] {
    text
}

#[inline]
fn append(buffer: &mut Vec<u8>, text: &[u8]) {
    buffer.extend_from_slice(text);
}

/// Shows bytes as a string, with `\xNN` for those that are not UTF-8.
fn quoted(text: &[u8]) -> impl fmt::Debug {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        for chunk in text.utf8_chunks() {
            for c in chunk.valid().chars() {
                // These are the control characters that the `regex` crate shows in hex.
                if c.is_ascii_control() && !matches!(c, '\0' | '\t' | '\n' | '\r' | '\x1a'..='\x1f') {
                    write!(f, "\\x{:02x}", u32::from(c))?;
                } else {
                    write!(f, "{}", c.escape_debug())?;
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        f.write_char('"')
    })
}

impl<'h> Match<'h> {
    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

impl<'h> Token<'h> {
    /// The token's bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        Match::from(*self).text()
    }
}

impl<const N: usize> Replacer for [u8; N] {
    template_methods!();
}

impl<const N: usize> Replacer for &[u8; N] {
    template_methods!();
}
