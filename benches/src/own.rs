//! Our own rows: everyday patterns on generated text, with counts from the `regex` crate.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use regex_automata::hybrid::dfa::{DFA, OverlappingState};
use regex_automata::nfa::thompson;
use regex_automata::{Anchored, Input, MatchKind};

use crate::job::Model::{self, *};
use crate::job::{CALL_BYTES, Job, Row};
use crate::matcher::{Contender, Timed, automata_syntax};
use crate::text::Text::{self, *};

/// The row whose haystack is ten times as long as that of [`SCALING_SHORT`].
pub const SCALING_LONG: &str = "scaling/10n";
/// A row on which restarting the search after each match takes quadratic time.
pub const SCALING_SHORT: &str = "scaling/n";

const IPV4: &str = r"\b(?:\d{1,3}\.){3}\d{1,3}\b";
const EMAIL: &str = r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+";
const DATE: &str = r"(\d{4})-(\d{2})-(\d{2})";
const ACCESS: &str = r#"^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) (\S+) [^"]*" (\d{3}) (\d+|-) "([^"]*)" "([^"]*)"$"#;
const TOKENS: &[&str] = &[
    r"//.*",
    r#""(?:[^"\\]|\\.)*""#,
    r"\b(?:fn|let|mut|pub|if|for|in|return|self)\b",
    r"[A-Za-z_]\w*",
    r"0x[0-9A-F]+|\d+(?:\.\d+)?",
    r"->|::|<<|\+=|[-+*/=<>&|!?.,;:(){}\[\]]",
    r"\s+",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Haystack {
    /// A megabyte.
    Long(Text),
    /// Two kilobytes, to check a compiled regex.
    Sample(Text),
    /// A thousand different short haystacks, end to end.
    Calls(Text),
    /// This many times the letter A.
    Letters(usize),
}
use Haystack::*;

#[derive(Clone, Copy, PartialEq)]
enum Classes {
    Ascii,
    Unicode,
}
use Classes::*;

#[rustfmt::skip]
const ROWS: &[(&str, Model, Haystack, Classes, &[&str])] = &[
    ("log/ipv4", Count, Long(AccessLog), Ascii, &[IPV4]),
    ("log/server-errors", Grep, Long(AccessLog), Ascii, &[r#"" 5\d\d \d+"#]),
    ("log/crawlers", Grep, Long(AccessLog), Ascii, &[r"(?i)bot|crawler|spider"]),
    ("log/access-fields", GrepCaptures, Long(AccessLog), Unicode, &[ACCESS]),
    ("log/uuid", CountSpans, Long(ServiceLog), Ascii, &[r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"]),
    ("log/slow-trouble", Grep, Long(ServiceLog), Unicode, &[r"(?:WARN|ERROR).*took=\d{3,}ms"]),
    ("log/key-value", CountCaptures, Long(ServiceLog), Unicode, &[r"(\w+)=(\S+)"]),
    ("csv/email", CountSpans, Long(Csv), Unicode, &[EMAIL]),
    ("csv/phone", Count, Long(Csv), Ascii, &[r"\(?\d{3}\)?[ -]\d{3}-\d{4}"]),
    ("csv/fields", CountCaptures, Long(Csv), Ascii, &[r#"(?:"((?:[^"]|"")*)"|([^,\n]*))[,\n]"#]),
    ("dna/restriction-sites", Count, Long(Dna), Ascii, &["GAATTC|GGATCC|AAGCTT|CTGCAG|GC[ACGT]{2}GC"]),
    ("dna/tata-box", CountSpans, Long(Dna), Ascii, &["TATA[AT]A[AT][AG]"]),
    ("dna/reading-frame", CountSpans, Long(Dna), Ascii, &["ATG(?:[ACGT]{3})*?(?:TAA|TAG|TGA)"]),
    ("dna/repeats", Count, Long(Dna), Ascii, &["(?:CA){6,}|(?:CAG){5,}"]),
    ("code/todo", Grep, Long(Source), Unicode, &[r"\b(?:TODO|FIXME|HACK)\b"]),
    ("code/strings", CountSpans, Long(Source), Unicode, &[r#""(?:[^"\\]|\\.)*""#]),
    ("code/functions", CountCaptures, Long(Source), Unicode, &[r"(?m)^\s*(pub )?fn (\w+)\(([^)]*)\)"]),
    ("code/secrets", Count, Long(Source), Ascii, &[r#"(?i)(?:api_?key|secret|password)\s*[:=]\s*"[^"]{16,}""#]),
    ("code/lexer", CountSpans, Long(Source), Ascii, TOKENS),
    ("english/ing", Count, Long(English), Ascii, &[r"\b[a-z]+ing\b"]),
    ("english/names", CountSpans, Long(English), Unicode, &[r"[A-Z][a-z]+ [A-Z][a-z]+"]),
    ("russian/words", Count, Long(Russian), Unicode, &[r"\b\w+\b"]),
    ("russian/stems", CountSpans, Long(Russian), Unicode, &[r"(?i)(?:город|дорог|письм)[а-яё]*"]),
    ("chinese/han-runs", CountSpans, Long(Chinese), Unicode, &[r"[\x{4E00}-\x{9FFF}]{4,}"]),
    ("chinese/dates", CountCaptures, Long(Chinese), Unicode, &[r"(\d{4})年(\d{1,2})月(\d{1,2})日"]),
    ("call/is-match", CallIsMatch, Calls(Csv), Unicode, &[EMAIL]),
    ("call/is-match-anchored", CallIsMatch, Calls(Source), Unicode, &[r"^\s*[a-z_]\w*"]),
    ("call/find", CallFind, Calls(ServiceLog), Unicode, &[r"\d+"]),
    ("call/captures", CallCaptures, Calls(Csv), Unicode, &[DATE]),
    (SCALING_SHORT, Count, Letters(1000), Ascii, &[".*[^A-Z]|[A-Z]"]),
    (SCALING_LONG, Count, Letters(10_000), Ascii, &[".*[^A-Z]|[A-Z]"]),
    ("compile/word-256", Compile, Letters(600), Unicode, &[r"\w{256}"]),
    ("compile/email", Compile, Sample(Csv), Unicode, &[EMAIL]),
    ("compile/date", Compile, Sample(Csv), Ascii, &[DATE]),
    ("compile/lexer", Compile, Sample(Source), Ascii, TOKENS),
];

/// The rows with a `wanted` name. Hyperscan's counts are left to [`every_end_count`].
pub fn rows(wanted: impl Fn(&str) -> bool) -> Result<Vec<Row>> {
    let mut haystacks = HashMap::<Haystack, Arc<[u8]>>::new();
    let mut rows = Vec::new();
    for &(name, model, haystack, classes, patterns) in ROWS.iter().filter(|row| wanted(row.0)) {
        let patterns = patterns.iter().map(|pattern| pattern.to_string()).collect();
        let unicode = classes == Unicode;
        let job = Job { model, patterns, unicode, case_insensitive: false, prefilter: true };
        let haystack = haystacks.entry(haystack).or_insert_with(|| haystack.generate().into());
        rows.push(counted(name, job, haystack.clone())?);
    }
    Ok(rows)
}

/// A row whose right answer is that of the `regex` crate.
pub fn counted(name: &str, job: Job, haystack: Arc<[u8]>) -> Result<Row> {
    let count = Contender::REGEX.build(&job).and_then(|mut regex| regex.run(job.model, &haystack));
    let count = count.with_context(|| format!("the regex crate on {name}"))?;
    Ok(Row { name: name.into(), job, haystack, count, every_end_count: None })
}

impl Haystack {
    fn generate(self) -> Vec<u8> {
        match self {
            Long(text) => text.generate(1_000_000).into(),
            Sample(text) => text.generate(2000).into(),
            Calls(text) => text.generate(1000 * CALL_BYTES).as_bytes()[..1000 * CALL_BYTES].into(),
            Letters(count) => vec![b'A'; count],
        }
    }
}

/// The row's count for an engine that reports every end of a match of every pattern, each with
/// its leftmost start. `None` if the model has no such count or a DFA cannot find it.
pub fn every_end_count(row: &Row) -> Option<u64> {
    match row.job.model {
        Grep => return Some(row.count),
        Compile | Count | CountSpans => {}
        _ => return None,
    }
    let dfa = |reverse| {
        let config = DFA::config().match_kind(MatchKind::All).starts_for_each_pattern(reverse);
        let mut builder = DFA::builder();
        builder.configure(config.cache_capacity(256 << 20)).syntax(automata_syntax(&row.job));
        builder.thompson(thompson::Config::new().utf8(false).reverse(reverse));
        let dfa = builder.build_many(&row.job.patterns).ok()?;
        Some((dfa.create_cache(), dfa))
    };
    let (mut cache, forward) = dfa(false)?;
    let mut backward = if row.job.model == CountSpans { Some(dfa(true)?) } else { None };
    let (whole, mut state, mut total) = (Input::new(&row.haystack), OverlappingState::start(), 0);
    loop {
        forward.try_search_overlapping_fwd(&mut cache, &whole, &mut state).ok()?;
        let Some(end) = state.get_match() else { return Some(total as u64) };
        total += match &mut backward {
            None => 1,
            Some((cache, backward)) => {
                let before = whole.clone().range(..end.offset()).anchored(Anchored::Pattern(end.pattern()));
                end.offset() - backward.try_search_rev(cache, &before).ok()??.offset()
            }
        };
    }
}

#[test]
fn every_end_is_counted_with_its_leftmost_start() {
    let count = |model| {
        let patterns = vec!["a+".into(), "ab".into()];
        let job = Job { model, patterns, unicode: false, case_insensitive: false, prefilter: true };
        every_end_count(&counted("row", job, b"aab a"[..].into()).unwrap())
    };
    assert_eq!((count(Count), count(CountSpans)), (Some(4), Some(1 + 2 + 2 + 1)));
}

#[test]
fn every_row_finds_something_and_kleene_agrees() {
    for row in rows(|_| true).unwrap() {
        let count = Contender::KLEENE.build(&row.job).unwrap().run(row.job.model, &row.haystack);
        assert!(row.count > 0, "{}", row.name);
        assert_eq!(count.unwrap(), row.count, "{}", row.name);
    }
}
