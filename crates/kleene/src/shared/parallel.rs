//! One haystack searched on all cores.

use std::fmt;
use std::iter::FusedIterator;

use kleene_regex::ParHits;

use super::{Match, Regex, Text, raw};

impl Regex {
    /// The matches of [`find_iter`](Self::find_iter), in the same order, found on the threads of the current `rayon`
    /// pool. It pays from a few megabytes on. Needs the `parallel` feature.
    ///
    /// The iterator searches a few chunks ahead, so memory does not grow with the haystack. `count` keeps no matches.
    #[doc = example!(r#"
let text = "one two three ".repeat(50_000);
assert_eq!(Regex::new(r"t\w+")?.par_find_iter(&text).count(), 100_000);
"#)]
    pub fn par_find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> ParMatches<'r, 'h> {
        ParMatches { haystack, hits: self.searcher().par_iter(raw(haystack)) }
    }
}

/// The iterator of [`Regex::par_find_iter`].
pub struct ParMatches<'r, 'h> {
    haystack: &'h Text,
    hits: ParHits<'r, 'h>,
}

impl<'h> Iterator for ParMatches<'_, 'h> {
    type Item = Match<'h>;

    #[inline]
    fn next(&mut self) -> Option<Match<'h>> {
        self.hits.next().map(|hit| Match::of(self.haystack, hit))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Match<'h>) -> B>(self, init: B, mut f: F) -> B {
        let haystack = self.haystack;
        self.hits.fold(init, |folded, hit| f(folded, Match::of(haystack, hit)))
    }

    fn count(self) -> usize {
        self.hits.count()
    }
}

impl FusedIterator for ParMatches<'_, '_> {}

impl fmt::Debug for ParMatches<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParMatches").finish_non_exhaustive()
    }
}
