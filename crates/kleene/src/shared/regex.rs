//! One pattern and its searches. The methods that replace are in `replace.rs`.

use std::fmt;
use std::str::FromStr;

use kleene_regex::{Input, Searcher};

use super::{
    CaptureLocations, CaptureMatches, CaptureNames, Captures, Match, Matches, RegexBuilder, Split, SplitN, Text, raw,
};
use crate::Error;
use crate::groups::{Names, Slots};
use crate::program::{Program, input_from};

/// A compiled pattern.
///
/// A search reports the match that starts first. Among those that start there it takes the one the pattern prefers:
/// the earlier alternative, and the longer greedy or shorter lazy repetition. Offsets count bytes.
///
/// Threads may share one `Regex` without waiting for each other. A clone is cheap and shares the generated code.
#[doc = example!(r##"
let colour = Regex::new("#[0-9a-f]{6}")?;
assert_eq!(colour.find("fill: #ffa500;").unwrap().range(), 6..13);
"##, r#"
let padding = Regex::new(r"\x00{2,}")?;
assert_eq!(padding.find(b"\xCA\xFE\0\0\0\x01").unwrap().range(), 2..5);
"#)]
#[derive(Clone)]
pub struct Regex {
    program: Program,
    names: Names,
}

impl Regex {
    /// Compiles a pattern with the default options; [`RegexBuilder`] has the others.
    ///
    /// Fails if the pattern is invalid or over the default limits.
    pub fn new(re: &str) -> Result<Regex, Error> {
        RegexBuilder::new(re).build()
    }

    /// Whether the pattern matches anywhere in `haystack`. This is the cheapest search.
    #[doc = example!(r#"
assert!(Regex::new(r"\.rs$")?.is_match("src/main.rs"));
"#)]
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.searcher().is_match(Input::new(raw(haystack)))
    }

    /// The first match.
    #[doc = example!(r#"
assert_eq!(Regex::new("for|form")?.find("a formula").unwrap().as_str(), "for");
"#)]
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.find_at(haystack, 0)
    }

    /// All matches, from left to right and without overlap. An empty match right after another match is left out.
    #[doc = example!(r#"
let spans: Vec<_> = Regex::new("o*")?.find_iter("moon").map(|m| m.range()).collect();
assert_eq!(spans, [0..0, 1..3, 4..4]);
"#)]
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
        Matches::new(self, haystack)
    }

    /// The first match and what each group matched in it.
    #[doc = example!(r#"
let groups = Regex::new(r"(?<host>[\w.]+):(\d+)")?.captures("to example.org:443").unwrap();
assert_eq!((&groups["host"], &groups[2]), ("example.org", "443"));
"#)]
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.captures_at(haystack, 0)
    }

    /// The groups of each match of [`find_iter`](Self::find_iter).
    #[doc = example!(r#"
let setting = Regex::new(r"(\w+)=(\w+)")?;
let pairs: Vec<[&str; 2]> = setting.captures_iter("w=80 h=24").map(|groups| groups.extract().1).collect();
assert_eq!(pairs, [["w", "80"], ["h", "24"]]);
"#)]
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
        CaptureMatches(self.find_iter(haystack))
    }

    /// The stretches before, between and after the matches, empty ones included.
    #[doc = example!(r#"
assert_eq!(Regex::new(", *")?.split("x, y,,z").collect::<Vec<_>>(), ["x", "y", "", "z"]);
"#)]
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
        Split::new(self, haystack)
    }

    /// At most `limit` stretches of [`split`](Self::split). Stretch number `limit` is all the rest of the haystack.
    #[doc = example!(r#"
assert_eq!(Regex::new(": *")?.splitn("Time: 12:30", 2).collect::<Vec<_>>(), ["Time", "12:30"]);
"#)]
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
        SplitN::new(self.split(haystack), limit)
    }
}

/// Searches from an offset, and searches into reused storage.
///
/// Searching from `start` differs from searching a slice: `^`, `\b` and the other assertions still see the text before
/// it, and offsets still count from the beginning. A `start` one past `haystack.len()` finds nothing.
///
/// # Panics
///
/// Each method that takes a `start` panics if it is further out than that.
impl Regex {
    /// An offset at which some match ends, found with as little reading as the engine can manage.
    ///
    /// It is never beyond the end of [`find`](Self::find)'s match, and may differ between engines.
    #[doc = example!(r#"
assert!(Regex::new("z+")?.shortest_match("buzz").is_some_and(|end| end == 3 || end == 4));
"#)]
    #[inline]
    pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// [`shortest_match`](Self::shortest_match) from `start`.
    #[inline]
    pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
        self.searcher().shortest_match(input_from(raw(haystack), start)?)
    }

    /// [`is_match`](Self::is_match) from `start`.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        input_from(raw(haystack), start).is_some_and(|input| self.searcher().is_match(input))
    }

    /// [`find`](Self::find) from `start`.
    #[doc = example!(r#"
assert_eq!(Regex::new(r"\bring")?.find_at("string ring", 2).unwrap().start(), 7);
"#)]
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        self.searcher().find(input_from(raw(haystack), start)?).map(|hit| Match::of(haystack, hit))
    }

    /// [`captures`](Self::captures) from `start`.
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        let mut slots = self.new_slots();
        self.searcher().captures(input_from(raw(haystack), start)?, slots.offsets_mut())?;
        Some(self.captures_of(haystack, slots))
    }

    /// The first match, with its groups written to `locs`. If there is none, `locs` is left with no groups set.
    #[doc = example!(r#"
let size = Regex::new(r"(\d+)x(\d+)")?;
let mut groups = size.capture_locations();
size.captures_read(&mut groups, "640x480").unwrap();
assert_eq!(groups.get(2), Some((4, 7)));
"#)]
    #[inline]
    pub fn captures_read<'h>(&self, locs: &mut CaptureLocations, haystack: &'h Text) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, 0)
    }

    /// [`captures_read`](Self::captures_read) from `start`.
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        let slots = locs.0.resized(self.searcher().slot_count());
        let hit = input_from(raw(haystack), start).and_then(|input| self.searcher().captures(input, slots));
        if hit.is_none() {
            locs.0.clear();
        }
        hit.map(|hit| Match::of(haystack, hit))
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_captures_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, start)
    }
}

/// Facts about the pattern.
impl Regex {
    /// The pattern as it was written.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.program.patterns[0]
    }

    /// The name of each group, in order, starting with the nameless group 0.
    #[doc = example!(r#"
assert!(Regex::new("(a)(?<second>b)")?.capture_names().eq([None, None, Some("second")]));
"#)]
    #[inline]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        CaptureNames(self.searcher().group_names(0).iter())
    }

    /// The number of groups, counting group 0, the whole match.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.searcher().group_names(0).len()
    }

    /// The number of groups that take part in a match, counting group 0, if that is the same for every match.
    #[doc = example!(r#"
assert_eq!(Regex::new("(yes)|(no)")?.static_captures_len(), Some(2));
assert_eq!(Regex::new("(-)?1")?.static_captures_len(), None);
"#)]
    #[inline]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.searcher().static_captures_len()
    }

    /// Storage for [`captures_read`](Self::captures_read) and [`Matches::next_captures`].
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations(self.new_slots())
    }

    #[doc(hidden)]
    #[inline]
    pub fn locations(&self) -> CaptureLocations {
        self.capture_locations()
    }

    /// Whether machine code has been generated for this regex by now.
    #[doc = example!(r#"
assert!(!RegexBuilder::new("a+b").engine(Engine::Lazy).build()?.is_native());
"#)]
    #[inline]
    pub fn is_native(&self) -> bool {
        self.searcher().is_native()
    }
}

impl Regex {
    pub(super) fn from_program(program: Program) -> Regex {
        Regex { names: Names::new(program.searcher.group_names(0)), program }
    }

    #[inline]
    pub(super) fn searcher(&self) -> &Searcher {
        &self.program.searcher
    }

    #[inline]
    pub(super) fn new_slots(&self) -> Slots {
        Slots::new(self.searcher().slot_count())
    }

    #[inline]
    pub(super) fn captures_of<'h>(&self, haystack: &'h Text, slots: Slots) -> Captures<'h> {
        Captures { haystack, slots, names: self.names.clone(), static_len: self.static_captures_len() }
    }
}

/// Shows the pattern.
impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

impl FromStr for Regex {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<&str> for Regex {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<String> for Regex {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Regex, Error> {
        Regex::new(&pattern)
    }
}
