//! What the groups of a pattern matched.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Index, Range};

use super::{Buffer, Match, Text, append, quoted, raw};
use crate::groups::{Names, Slots};
use crate::template::{self, Piece};

/// One match and its groups.
///
/// Groups are numbered from 1 by their opening parentheses; group 0 is the whole match. A group inside a repetition
/// holds the last text it matched. Indexing by number or name gives a group's text, and panics where
/// [`get`](Self::get) or [`name`](Self::name) would give `None`.
#[doc = example!(r#"
let groups = Regex::new(r"(-)?(?<digits>\d+)")?.captures("x = 42").unwrap();
assert_eq!(groups.get(1), None);
assert_eq!(groups.name("digits").unwrap().start(), 4);
assert_eq!(&groups[2], "42");
"#)]
pub struct Captures<'h> {
    pub(super) haystack: &'h Text,
    pub(super) slots: Slots,
    pub(super) names: Names,
    /// How many groups `extract` can count on, group 0 included.
    pub(super) static_len: Option<usize>,
}

impl<'h> Captures<'h> {
    /// Group number `i`, if there is one and it took part in the match.
    #[inline]
    pub fn get(&self, i: usize) -> Option<Match<'h>> {
        self.slots.group(i).map(|(start, end)| Match { haystack: self.haystack, start, end })
    }

    /// The whole match.
    #[inline]
    pub fn get_match(&self) -> Match<'h> {
        self.get(0).expect("group 0 takes part in every match")
    }

    /// The group called `name`, if there is one and it took part in the match.
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h>> {
        self.get(self.names.index_of(name)?)
    }

    /// The text of the whole match, and of the `N` groups that took part in it.
    ///
    /// # Panics
    ///
    /// Unless exactly `N` groups besides group 0 take part in every match of the pattern: see
    /// [`static_captures_len`](super::Regex::static_captures_len).
    #[doc = example!(r#"
let (whole, [inner]) = Regex::new(r"<(\w+)>|\[(\w+)\]")?.captures("a [tag]").unwrap().extract();
assert_eq!((whole, inner), ("[tag]", "tag"));
"#)]
    #[inline]
    #[track_caller]
    pub fn extract<const N: usize>(&self) -> (&'h Text, [&'h Text; N]) {
        let len = self.static_len.expect("cannot extract: matches of this pattern differ in their number of groups");
        assert!(N + 1 == len, "cannot extract {N} groups: a match of this pattern has {}", len - 1);
        let mut texts = self.iter().flatten().map(|group| group.text());
        let mut next = || texts.next().expect("cannot extract: too few groups took part in the match");
        (next(), std::array::from_fn(|_| next()))
    }

    /// Appends the template `replacement` to `dst`, with its references to groups filled in.
    ///
    /// `$2` and `$name` take all the ASCII letters, digits and underscores that follow; `${2}` and `${name}` end at
    /// the brace. A group that is unknown or took no part gives nothing. `$$` is a dollar sign, as is any `$` that
    /// starts no reference.
    #[doc = example!(r#"
let mut label = String::new();
Regex::new(r"(\d+) (?<coin>\w+)")?.captures("5 dimes").unwrap().expand("$coin: ${1}0c, $$0.${1}0", &mut label);
assert_eq!(label, "dimes: 50c, $0.50");
"#)]
    pub fn expand(&self, replacement: &Text, dst: &mut Buffer) {
        for piece in template::pieces(raw(replacement)) {
            let text = match piece {
                Piece::Literal(range) => Some(&replacement[range]),
                Piece::Index(index) => self.get(index).map(|group| group.text()),
                Piece::Name(name) => self.name(name).map(|group| group.text()),
            };
            append(dst, text.unwrap_or_default());
        }
    }

    /// Every group in order, starting with group 0; `None` for one that took no part.
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
        SubCaptureMatches { captures: self, indices: 0..self.len() }
    }

    /// The number of groups in the pattern, counting group 0 and those that took no part.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "there is always a group 0")]
    pub fn len(&self) -> usize {
        self.slots.group_count()
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |(index, group): (usize, Option<Match<'_>>)| {
            let key = self.names.name_of(index).map_or(index.to_string(), |name| format!("{index}/{name:?}"));
            let value = group.map_or("None".to_owned(), |m| format!("{:?}/{:?}", m.range(), quoted(m.text())));
            [key, value].map(|text| fmt::from_fn(move |f| f.write_str(&text))).into()
        };
        let groups = fmt::from_fn(|f| f.debug_map().entries(self.iter().enumerate().map(entry)).finish());
        f.debug_tuple("Captures").field(&groups).finish()
    }
}

impl Index<usize> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, i: usize) -> &Text {
        let Some(group) = self.get(i) else { panic!("no group at index '{i}'") };
        group.text()
    }
}

impl Index<&str> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, name: &str) -> &Text {
        let Some(group) = self.name(name) else { panic!("no group named '{name}'") };
        group.text()
    }
}

/// The iterator of [`Captures::iter`].
#[derive(Clone, Debug)]
pub struct SubCaptureMatches<'c, 'h> {
    captures: &'c Captures<'h>,
    indices: Range<usize>,
}

impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
    type Item = Option<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Option<Match<'h>>> {
        self.indices.next().map(|index| self.captures.get(index))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.indices.len()
    }
}

impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}
impl FusedIterator for SubCaptureMatches<'_, '_> {}

/// The offsets of a match's groups, in storage that borrows nothing and serves one search after another.
///
/// [`Regex::capture_locations`](super::Regex::capture_locations) makes one.
#[derive(Clone, Debug)]
pub struct CaptureLocations(pub(super) Slots);

#[doc(hidden)]
pub type Locations = CaptureLocations;

impl CaptureLocations {
    /// The start and end of group number `i`, if there is one and it took part in the latest search's match.
    #[inline]
    pub fn get(&self, i: usize) -> Option<(usize, usize)> {
        self.0.group(i)
    }

    /// The number of groups in the pattern, counting group 0.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "there is always a group 0")]
    pub fn len(&self) -> usize {
        self.0.group_count()
    }

    #[doc(hidden)]
    #[inline]
    pub fn pos(&self, i: usize) -> Option<(usize, usize)> {
        self.get(i)
    }
}

/// The iterator of [`Regex::capture_names`](super::Regex::capture_names).
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(pub(super) std::slice::Iter<'r, Option<Box<str>>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    #[inline]
    fn next(&mut self) -> Option<Option<&'r str>> {
        self.0.next().map(Option::as_deref)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.0.len()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}
impl FusedIterator for CaptureNames<'_> {}
