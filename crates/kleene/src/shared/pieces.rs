//! Searches of a haystack that is not all there yet.

use super::{Lexer, Regex, Text, raw};
use crate::{Partial, Stream};

impl Regex {
    /// A search for this regex in text that arrives in chunks, or from a reader.
    pub fn stream(&self) -> Stream {
        Stream::new(self.searcher())
    }

    /// Whether the pattern matches all of `text`, or could if more were typed. It takes time in proportion to the text
    /// times the pattern, whatever the engine.
    ///
    /// For a pattern with both single non-ASCII bytes and a Unicode `\b`, the answer may be [`Partial::Prefix`] although
    /// no valid continuation exists.
    #[doc = example!(r#"
let time = Regex::new("([01][0-9]|2[0-3]):[0-5][0-9]")?;
assert_eq!(time.partial_match("23:"), Partial::Prefix);
assert_eq!(time.partial_match("23:59"), Partial::Complete);
assert_eq!(time.partial_match("24"), Partial::Never);
"#)]
    pub fn partial_match(&self, text: &Text) -> Partial {
        self.searcher().partial(raw(text))
    }
}

impl Lexer {
    /// A search for these patterns in text that arrives in chunks. It finds what [`find_iter`](Self::find_iter) would.
    pub fn stream(&self) -> Stream {
        Stream::new(self.searcher())
    }
}
