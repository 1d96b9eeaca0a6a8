//! What to search.

use std::ops::Range;

/// A haystack, and where in it to search.
#[derive(Clone, Copy, Debug)]
pub struct Input<'h> {
    pub(crate) text: &'h [u8],
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) anchored: bool,
    /// More text may follow `end`, so nothing is concluded from reaching it.
    pub(crate) open: bool,
}

impl<'h> Input<'h> {
    /// All of `haystack`.
    #[inline]
    pub fn new(haystack: &'h [u8]) -> Input<'h> {
        Input { text: haystack, start: 0, end: haystack.len(), anchored: false, open: false }
    }

    /// Only matches inside `span`. Assertions still see the text outside it. A span that starts just past its end holds
    /// no match.
    ///
    /// # Panics
    /// If the span ends past the haystack, or starts more than one byte past its own end.
    #[inline]
    #[track_caller]
    pub fn span(self, span: Range<usize>) -> Input<'h> {
        let len = self.text.len();
        assert!(span.end <= len && span.start <= span.end + 1, "invalid span {span:?} for a haystack of length {len}");
        Input { start: span.start, end: span.end, ..self }
    }

    /// Whether this is an ordinary search to the end of the haystack.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.end == self.text.len() && !self.anchored && !self.open
    }

    /// Only matches that start where their search does.
    #[inline]
    pub fn anchored(self, anchored: bool) -> Input<'h> {
        Input { anchored, ..self }
    }
}
