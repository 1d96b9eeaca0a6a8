//! The API over `str`: the files of `shared/`, and the few items that differ from those over bytes.

use std::fmt;

/// Documents an item with its first example, the one over `str`.
macro_rules! example {
    ($text:literal $(, $bytes:literal)?) => {
        concat!("\n```\n# use kleene::*;", $text, "# Ok::<(), Box<dyn std::error::Error>>(())\n```")
    };
}

#[path = "shared/mod.rs"]
#[allow(clippy::duplicate_mod, reason = "compiled once for each type of haystack")]
mod shared;

pub use shared::*;

type Text = str;
type Buffer = String;

const UTF8: bool = true;
/// What `Debug` calls the matched text.
const TEXT_FIELD: &str = "string";

#[inline]
fn raw(text: &str) -> &[u8] {
    text.as_bytes()
}

#[inline]
fn append(buffer: &mut String, text: &str) {
    buffer.push_str(text);
}

fn quoted(text: &str) -> impl fmt::Debug {
    text
}

impl<'h> Match<'h> {
    /// The matched text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> Token<'h> {
    /// The token's text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        Match::from(*self).text()
    }
}
