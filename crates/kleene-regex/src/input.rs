//! What to search.

use std::ops::Range;

use kleene_automata::text::utf8;

/// The value of both slots of a group that took no part in a match.
pub const UNSET: usize = usize::MAX;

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

    /// The first place from `at` on where a match may start in UTF-8 text; past the end if the search is anchored inside
    /// a character.
    #[inline]
    pub(crate) fn char_boundary(&self, mut at: usize) -> usize {
        while self.text.get(at).is_some_and(|&byte| utf8::is_continuation(byte)) {
            if self.anchored {
                return self.end + 1;
            }
            at += 1;
        }
        at
    }

    /// Only matches that start where their search does.
    #[inline]
    pub fn anchored(self, anchored: bool) -> Input<'h> {
        Input { anchored, ..self }
    }
}
