//! Reads the `regex` crate's test files, and sorts their cases by what our API can check.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

/// One test of the data.
pub struct Case {
    pub name: String,
    pub kind: Kind,
    pub patterns: Vec<String>,
    pub haystack: Vec<u8>,
    pub matches: Vec<Found>,
    pub compiles: bool,
    pub match_limit: usize,
    pub case_insensitive: bool,
    pub unicode: bool,
    pub utf8: bool,
    pub line_terminator: u8,
    pub bounds: Range<usize>,
    pub anchored: bool,
}

/// A match: its pattern, and its groups from group 0 on.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub pattern: usize,
    pub groups: Vec<Option<(usize, usize)>>,
}

/// What a case can be checked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// One pattern, leftmost-first, over the whole haystack.
    Fitting,
    /// All overlapping matches are listed, which tells which patterns match.
    Set,
    /// Leftmost-first spans of several patterns, or of none.
    Multi,
    /// A search of part of the haystack.
    Bounds,
    /// Each match starts where the last one ended.
    Anchored,
    /// Spans under other semantics: they only tell whether there is a match.
    IsMatch,
    /// The ASCII-only semantics of `regex-lite`. Not run.
    Lite,
}

impl Kind {
    /// The kinds that are run, with their names.
    pub const RUN: [(Kind, &str); 6] = [
        (Kind::Fitting, "fitting"),
        (Kind::Set, "set"),
        (Kind::Multi, "multi"),
        (Kind::Bounds, "bounds"),
        (Kind::Anchored, "anchored"),
        (Kind::IsMatch, "is-match"),
    ];
}

/// Reads every case under `data/regex-testdata`, or else under `data`.
pub fn load(data: &Path) -> Result<Vec<Case>> {
    let nested = data.join("regex-testdata");
    let dir = if nested.is_dir() { &nested } else { data };
    let mut cases = Vec::new();
    for path in toml_files(dir)? {
        let stem = path.strip_prefix(dir)?.with_extension("").display().to_string();
        let read = || -> Result<File> { Ok(toml::from_str(&std::fs::read_to_string(&path)?)?) };
        for raw in read().with_context(|| format!("cannot read {}", path.display()))?.test {
            let place = format!("{}, case {}", path.display(), raw.name);
            cases.push(raw.into_case(&stem).context(place)?);
        }
    }
    Ok(cases)
}

fn toml_files(dir: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in dir.read_dir().with_context(|| format!("cannot read {}", dir.display()))? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            files.extend(toml_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "toml") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    test: Vec<RawCase>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct RawCase {
    name: String,
    regex: Patterns,
    haystack: String,
    matches: Vec<RawMatch>,
    compiles: Option<bool>,
    match_limit: Option<usize>,
    #[serde(default)]
    case_insensitive: bool,
    unicode: Option<bool>,
    utf8: Option<bool>,
    #[serde(default)]
    unescape: bool,
    line_terminator: Option<String>,
    bounds: Option<Bounds>,
    #[serde(default)]
    anchored: bool,
    #[serde(default)]
    match_kind: MatchKind,
    #[serde(default)]
    search_kind: SearchKind,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Patterns {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum RawMatch {
    Span([usize; 2]),
    Groups(Vec<Vec<usize>>),
    PatternSpan { id: usize, span: [usize; 2] },
    PatternGroups { id: usize, spans: Vec<Vec<usize>> },
}

/// Written either as `[start, end]` or as a table.
#[derive(Deserialize)]
struct Bounds {
    start: usize,
    end: usize,
}

#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum MatchKind {
    #[default]
    LeftmostFirst,
    All,
}

#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum SearchKind {
    #[default]
    Leftmost,
    Earliest,
    Overlapping,
}

impl RawCase {
    fn into_case(self, file: &str) -> Result<Case> {
        let patterns = match self.regex {
            Patterns::One(pattern) => vec![pattern],
            Patterns::Many(patterns) => patterns,
        };
        let haystack = if self.unescape { unescape(&self.haystack) } else { self.haystack.into() };
        let whole = 0..haystack.len();
        let bounds = self.bounds.map_or(whole.clone(), |bounds| bounds.start..bounds.end);
        ensure!(haystack.get(bounds.clone()).is_some(), "the bounds are outside the haystack");
        let [line_terminator] = unescape(self.line_terminator.as_deref().unwrap_or("\n"))[..] else {
            bail!("the line terminator is not one byte");
        };
        let kind = match (self.match_kind, self.search_kind) {
            _ if file == "regex-lite" => Kind::Lite,
            (MatchKind::All, SearchKind::Overlapping) => Kind::Set,
            (MatchKind::All, _) | (_, SearchKind::Earliest | SearchKind::Overlapping) => Kind::IsMatch,
            _ if patterns.len() != 1 => Kind::Multi,
            _ if bounds != whole => Kind::Bounds,
            _ if self.anchored && self.match_limit != Some(1) => Kind::Anchored,
            _ => Kind::Fitting,
        };
        Ok(Case {
            name: format!("{file}/{}", self.name),
            kind,
            patterns,
            haystack,
            matches: self.matches.into_iter().map(RawMatch::into_found).collect::<Result<_>>()?,
            compiles: self.compiles.unwrap_or(true),
            match_limit: self.match_limit.unwrap_or(usize::MAX),
            case_insensitive: self.case_insensitive,
            unicode: self.unicode.unwrap_or(true),
            utf8: self.utf8.unwrap_or(true),
            line_terminator,
            bounds,
            anchored: self.anchored,
        })
    }
}

impl RawMatch {
    fn into_found(self) -> Result<Found> {
        let (pattern, spans) = match self {
            RawMatch::Span(span) => (0, vec![span.to_vec()]),
            RawMatch::Groups(spans) => (0, spans),
            RawMatch::PatternSpan { id, span } => (id, vec![span.to_vec()]),
            RawMatch::PatternGroups { id, spans } => (id, spans),
        };
        let group = |span: &Vec<usize>| match span[..] {
            [] => Ok(None),
            [start, end] => Ok(Some((start, end))),
            _ => bail!("{span:?} is not a span"),
        };
        let groups: Vec<_> = spans.iter().map(group).collect::<Result<_>>()?;
        ensure!(matches!(groups[..], [Some(_), ..]), "a match has no span");
        Ok(Found { pattern, groups })
    }
}

/// Turns `\xHH`, `\n`, `\r`, `\t`, `\0` and `\\` into bytes. Any other backslash stays.
fn unescape(text: &str) -> Vec<u8> {
    let hex = |digit: &u8| (*digit as char).to_digit(16);
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    loop {
        let (byte, width) = match rest {
            [] => return bytes,
            [b'\\', b'x', high, low, ..] => match (hex(high), hex(low)) {
                (Some(high), Some(low)) => ((high * 16 + low) as u8, 4),
                _ => (b'\\', 1),
            },
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[width..];
    }
}

#[test]
fn escapes_become_bytes() {
    assert_eq!(unescape(r"a\xFF\n\\n\q\xZ1\x"), b"a\xFF\n\\n\\q\\xZ1\\x");
}
