//! A match, and the iterators over a haystack's matches.

use std::fmt;
use std::iter::FusedIterator;
use std::mem;
use std::ops::Range;

use kleene_regex::{Hit, Hits, Input};

use super::{CaptureLocations, Captures, Regex, TEXT_FIELD, Text, quoted, raw};
use crate::groups::Slots;

/// A stretch of a haystack that a pattern or one of its groups matched.
#[doc = example!(r#"
let unit = Regex::new("µ.")?.find("5 µs").unwrap();
assert_eq!((unit.start(), unit.end(), unit.as_str()), (2, 5, "µs"));
"#)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'h> {
    pub(super) haystack: &'h Text,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl<'h> Match<'h> {
    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Whether the match holds no text.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub(super) fn of(haystack: &'h Text, hit: Hit) -> Match<'h> {
        Match { haystack, start: hit.start, end: hit.end }
    }

    #[inline]
    pub(crate) fn text(&self) -> &'h Text {
        &self.haystack[self.range()]
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = quoted(self.text());
        f.debug_struct("Match").field("start", &self.start).field("end", &self.end).field(TEXT_FIELD, &text).finish()
    }
}

impl<'h> From<Match<'h>> for &'h Text {
    #[inline]
    fn from(found: Match<'h>) -> &'h Text {
        found.text()
    }
}

impl From<Match<'_>> for Range<usize> {
    #[inline]
    fn from(found: Match<'_>) -> Range<usize> {
        found.range()
    }
}

/// The iterator of [`Regex::find_iter`].
///
/// `count`, `fold` and `for_each` run inside the search loop, and are faster than repeated calls of `next`.
pub struct Matches<'r, 'h> {
    regex: &'r Regex,
    haystack: &'h Text,
    /// Not in an enum with `anchored`: moving it into one stalls on its fresh stores, and that took as long as a line does.
    hits: Hits<'r, 'h>,
    /// A regex that is anchored has one match at most, whose groups are found in the same pass. `hits` is then not used.
    anchored: Option<OnlyMatch>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OnlyMatch {
    Pending,
    Sought,
}

impl OnlyMatch {
    /// Whether it was still to be sought.
    #[inline]
    fn seek(&mut self) -> bool {
        mem::replace(self, OnlyMatch::Sought) == OnlyMatch::Pending
    }
}

impl<'r, 'h> Matches<'r, 'h> {
    /// The next match, with its groups written to `locs`: [`Regex::captures_iter`] with no allocation.
    ///
    /// After the last match, `locs` is left with no groups set. Calls may be mixed with calls of `next`.
    #[doc = example!(r#"
let setting = Regex::new(r"\w+=(\d+)")?;
let text = "w=80 h=24";
let (mut matches, mut groups) = (setting.find_iter(text), setting.capture_locations());
let mut area = 1;
while matches.next_captures(&mut groups).is_some() {
    let (start, end) = groups.get(1).unwrap();
    area *= text[start..end].parse::<u32>()?;
}
assert_eq!(area, 1920);
"#)]
    #[inline]
    pub fn next_captures(&mut self, locs: &mut CaptureLocations) -> Option<Match<'h>> {
        let found = self.next_into(&mut locs.0);
        if found.is_none() {
            locs.0.clear();
        }
        found
    }

    #[inline(always)]
    pub(super) fn new(regex: &'r Regex, haystack: &'h Text) -> Matches<'r, 'h> {
        let searcher = regex.searcher();
        let anchored = searcher.is_anchored().then_some(OnlyMatch::Pending);
        Matches { regex, haystack, hits: searcher.iter(Input::new(raw(haystack))), anchored }
    }

    #[inline]
    pub(super) fn next_into(&mut self, slots: &mut Slots) -> Option<Match<'h>> {
        let (searcher, bytes) = (self.regex.searcher(), raw(self.haystack));
        let hit = match &mut self.anchored {
            Some(only) => {
                only.seek().then(|| searcher.captures(Input::new(bytes), slots.resized(searcher.slot_count())))?
            }
            None => self.hits.next().inspect(|&hit| searcher.resolve(bytes, hit, slots.resized(searcher.slot_count()))),
        };
        hit.map(|hit| Match::of(self.haystack, hit))
    }
}

impl<'h> Iterator for Matches<'_, 'h> {
    type Item = Match<'h>;

    #[inline]
    fn next(&mut self) -> Option<Match<'h>> {
        match &mut self.anchored {
            Some(only) => only.seek().then(|| self.regex.find(self.haystack))?,
            None => self.hits.next().map(|hit| Match::of(self.haystack, hit)),
        }
    }

    #[inline]
    fn count(self) -> usize {
        match self.anchored {
            Some(only) => usize::from(only == OnlyMatch::Pending && self.regex.is_match(self.haystack)),
            None => self.hits.count(),
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Match<'h>) -> B>(mut self, init: B, mut f: F) -> B {
        let haystack = self.haystack;
        match self.anchored {
            Some(_) => self.next().into_iter().fold(init, f),
            None => self.hits.fold(init, |folded, hit| f(folded, Match::of(haystack, hit))),
        }
    }
}

impl FusedIterator for Matches<'_, '_> {}

impl fmt::Debug for Matches<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("regex", self.regex).finish_non_exhaustive()
    }
}

/// The iterator of [`Regex::captures_iter`].
#[derive(Debug)]
pub struct CaptureMatches<'r, 'h>(pub(super) Matches<'r, 'h>);

impl<'h> Iterator for CaptureMatches<'_, 'h> {
    type Item = Captures<'h>;

    #[inline]
    fn next(&mut self) -> Option<Captures<'h>> {
        // Sized by the first match that fills it, so that finding none allocates nothing.
        let mut slots = Slots::new(0);
        self.0.next_into(&mut slots)?;
        Some(self.0.regex.captures_of(self.0.haystack, slots))
    }

    #[inline]
    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for CaptureMatches<'_, '_> {}

/// The iterator of [`Regex::split`].
#[derive(Debug)]
pub struct Split<'r, 'h> {
    matches: Matches<'r, 'h>,
    /// Where the next stretch starts, until the last has been given out.
    from: Option<usize>,
}

impl<'r, 'h> Split<'r, 'h> {
    #[inline]
    pub(super) fn new(regex: &'r Regex, haystack: &'h Text) -> Split<'r, 'h> {
        Split { matches: Matches::new(regex, haystack), from: Some(0) }
    }

    #[inline]
    fn rest(&mut self) -> Option<&'h Text> {
        self.from.take().map(|from| &self.matches.haystack[from..])
    }
}

impl<'h> Iterator for Split<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        let from = self.from?;
        let Some(separator) = self.matches.next() else { return self.rest() };
        self.from = Some(separator.end);
        Some(&separator.haystack[from..separator.start])
    }

    #[inline]
    fn count(self) -> usize {
        self.from.map_or(0, |_| self.matches.count() + 1)
    }
}

impl FusedIterator for Split<'_, '_> {}

/// The iterator of [`Regex::splitn`].
#[derive(Debug)]
pub struct SplitN<'r, 'h> {
    split: Split<'r, 'h>,
    left: usize,
}

impl<'r, 'h> SplitN<'r, 'h> {
    #[inline]
    pub(super) fn new(split: Split<'r, 'h>, limit: usize) -> SplitN<'r, 'h> {
        SplitN { split, left: limit }
    }
}

impl<'h> Iterator for SplitN<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        self.left = self.left.checked_sub(1)?;
        if self.left == 0 { self.split.rest() } else { self.split.next() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.left))
    }
}

impl FusedIterator for SplitN<'_, '_> {}
