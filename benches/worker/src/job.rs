//! What is timed: patterns, a haystack, a model of use, and the count that must come out.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The length of each haystack in the models that time one short call.
pub const CALL_BYTES: usize = 20;

/// What one iteration does, and what its count means. The first six are rebar's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// Builds the regex. It is then checked, untimed, as in `Count`.
    Compile,
    /// The number of matches.
    Count,
    /// The bytes in all matches.
    CountSpans,
    /// The groups that took part in all matches.
    CountCaptures,
    /// The lines with a match, each searched by itself.
    Grep,
    /// `CountCaptures` on each line.
    GrepCaptures,
    /// One `is_match` for each [`CALL_BYTES`] of the haystack: how many matched.
    CallIsMatch,
    /// One `find` for each [`CALL_BYTES`]: the bytes matched.
    CallFind,
    /// One `captures` for each [`CALL_BYTES`]: the groups that took part.
    CallCaptures,
}

impl Model {
    /// Whether the model times short calls.
    pub fn is_call(self) -> bool {
        matches!(self, Model::CallIsMatch | Model::CallFind | Model::CallCaptures)
    }
}

/// A regex and the use it is put to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// What an iteration does.
    pub model: Model,
    /// Searched together; at one start the earlier wins.
    pub patterns: Vec<String>,
    /// Unicode classes and case folding.
    pub unicode: bool,
    /// As `(?i)`.
    pub case_insensitive: bool,
    /// Whether Kleene may use literal prefilters.
    pub prefilter: bool,
}

/// One line of a table.
#[derive(Clone)]
pub struct Row {
    /// What `--filter` is matched against.
    pub name: String,
    /// The regex and its use.
    pub job: Job,
    /// The text to search.
    pub haystack: Arc<[u8]>,
    /// The right count under leftmost-first semantics.
    pub count: u64,
    /// The right count for Hyperscan, which reports every end of a match; `None` if unknown.
    pub every_end_count: Option<u64>,
}

impl Row {
    /// Whether a plain DFA can do the whole job: one pattern, a search, and no groups.
    pub fn suits_dfa(&self) -> bool {
        self.job.patterns.len() == 1 && matches!(self.job.model, Model::Count | Model::CountSpans | Model::Grep)
    }
}

/// The lines of `text`, each without its `\n` or `\r\n`.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let Some(end) = memchr::memchr(b'\n', text) else {
            return (!text.is_empty()).then(|| std::mem::take(&mut text));
        };
        let line = &text[..end];
        text = &text[end + 1..];
        Some(line.strip_suffix(b"\r").unwrap_or(line))
    })
}

#[test]
fn lines_lose_their_terminators() {
    let split = |text: &'static [u8]| lines(text).collect::<Vec<_>>();
    assert_eq!(split(b"a\r\n\nb"), [&b"a"[..], b"", b"b"]);
    assert_eq!(split(b"a\n"), [b"a"]);
    assert!(split(b"").is_empty());
}
