//! Many patterns, and which of them occur in a haystack.

use std::fmt;
use std::iter::{Enumerate, FusedIterator};

use super::{RegexSetBuilder, Text, raw};
use crate::Error;
use crate::program::{Program, input_from};

/// Patterns that are searched together, to learn which of them match somewhere in a haystack.
///
/// Their matches may overlap. To learn where they are, use a [`Lexer`](super::Lexer).
#[doc = example!(r#"
let rules = RegexSet::new(["[a-z]", "[A-Z]", "[0-9]", "^.{8,}$"])?;
assert_eq!(rules.matches("tulip7").into_iter().collect::<Vec<_>>(), [0, 2]);
"#, r#"
let formats = RegexSet::new([r"(?-u)^\x89PNG", r"(?-u)^\x1F\x8B"])?;
assert!(formats.matches(b"\x1F\x8B\x08").matched(1));
"#)]
#[derive(Clone)]
pub struct RegexSet {
    program: Program,
}

impl RegexSet {
    /// Compiles patterns with the default options, and numbers them from 0.
    ///
    /// Fails if one is invalid, or if together they are over the default limits.
    pub fn new<I, S>(exprs: I) -> Result<RegexSet, Error>
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSetBuilder::new(exprs).build()
    }

    /// The set of no patterns, which matches nothing.
    pub fn empty() -> RegexSet {
        RegexSet::new::<_, &str>([]).expect("no patterns are within every default limit")
    }

    /// Whether any pattern matches. It stops at the first that does.
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// [`is_match`](Self::is_match) from `start`. Assertions still see the text before it.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past `haystack.len()`.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        input_from(raw(haystack), start).is_some_and(|input| self.program.searcher.is_match(input))
    }

    /// Which patterns match.
    #[inline]
    pub fn matches(&self, haystack: &Text) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// [`matches`](Self::matches) from `start`. Assertions still see the text before it.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past `haystack.len()`.
    #[inline]
    pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
        let mut flags = vec![false; self.len()];
        let any = input_from(raw(haystack), start).is_some_and(|input| self.program.searcher.which(input, &mut flags));
        SetMatches { flags, any }
    }

    #[doc(hidden)]
    pub fn matches_read_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        let found = self.matches_at(haystack, start);
        found.iter().for_each(|index| matches[index] = true);
        found.any
    }

    #[doc(hidden)]
    pub fn read_matches_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        self.matches_read_at(matches, haystack, start)
    }

    /// The number of patterns.
    #[inline]
    pub fn len(&self) -> usize {
        self.patterns().len()
    }

    /// Whether there are no patterns.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty()
    }

    /// The patterns as they were written.
    #[inline]
    pub fn patterns(&self) -> &[String] {
        &self.program.patterns
    }

    pub(super) fn from_program(program: Program) -> RegexSet {
        RegexSet { program }
    }
}

impl Default for RegexSet {
    fn default() -> RegexSet {
        RegexSet::empty()
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RegexSet({:?})", self.patterns())
    }
}

/// The patterns of a [`RegexSet`] that matched one haystack.
#[doc = example!(r#"
let found = RegexSet::new(["salt", "pepper", "lime"])?.matches("lime and salt");
assert!(found.matched_any() && !found.matched_all());
assert!(found.iter().eq([0, 2]));
"#)]
#[derive(Clone, Debug)]
pub struct SetMatches {
    flags: Vec<bool>,
    any: bool,
}

impl SetMatches {
    /// Whether some pattern matched.
    #[inline]
    pub fn matched_any(&self) -> bool {
        self.any
    }

    /// Whether every pattern matched.
    #[inline]
    pub fn matched_all(&self) -> bool {
        !self.flags.contains(&false)
    }

    /// Whether there is a pattern number `index` and it matched.
    #[inline]
    pub fn matched(&self, index: usize) -> bool {
        self.flags.get(index) == Some(&true)
    }

    /// The number of patterns in the set, whether they matched or not.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "it would be mistaken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.flags.len()
    }

    /// The numbers of the patterns that matched, in rising order.
    #[inline]
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter(self.flags.iter().copied().enumerate())
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    #[inline]
    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter(self.flags.into_iter().enumerate())
    }
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    #[inline]
    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

/// The iterator of [`SetMatches::iter`].
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a>(Enumerate<std::iter::Copied<std::slice::Iter<'a, bool>>>);

/// The owning iterator of a [`SetMatches`].
#[derive(Debug)]
pub struct SetMatchesIntoIter(Enumerate<std::vec::IntoIter<bool>>);

macro_rules! iterate_set_flags {
    ($($iterator:ty),+) => {$(
        impl Iterator for $iterator {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.0.find(|&(_, set)| set).map(|(index, _)| index)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.0.len()))
            }
        }

        impl DoubleEndedIterator for $iterator {
            #[inline]
            fn next_back(&mut self) -> Option<usize> {
                self.0.rfind(|&(_, set)| set).map(|(index, _)| index)
            }
        }

        impl FusedIterator for $iterator {}
    )+};
}

iterate_set_flags!(SetMatchesIter<'_>, SetMatchesIntoIter);
