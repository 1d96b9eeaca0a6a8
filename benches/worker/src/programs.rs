//! Five small programs that read a log, written once for any type with the API of `regex::Regex`.
//!
//! A run is a regex's whole life in a short program: it is built, called once for each line, and
//! never warmed up. Each run has a process to itself, so that nothing is left from the one before.

use std::fmt;
use std::hint::black_box;
use std::str::FromStr;
use std::time::Instant;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// The argument that makes a process run one program. The engine, the program and a file follow.
pub const FLAG: &str = "--program";

/// What is done with each line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Program {
    /// `is_match` for each of a few alerts.
    Alerts,
    /// `captures` for one format after another, until one matches.
    Formats,
    /// `captures_iter` on `key=value` pairs.
    Pairs,
    /// A chain of `replace_all` that masks ids, addresses and numbers.
    Mask,
    /// `split` into fields.
    Split,
}

const ALERTS: &[&str] = &[
    r"(?i)\b(?:error|fail(?:ed|ure)?|fatal|panic)\b",
    r#"HTTP/\d\.\d" 5\d\d\s"#,
    r"\b(?:took|duration)=\d{4,}ms\b",
    r"Failed password for (?:invalid user )?\w+ from \d+\.\d+\.\d+\.\d+",
    r"\b\w+Exception:\s",
];

/// An access log, a service's log, syslog, JSON and logfmt. The log has one more format, which none of them reads.
const FORMATS: &[&str] = &[
    r#"^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) (\S+) [^"]*" (\d{3}) (\d+|-) "([^"]*)" "([^"]*)"$"#,
    r"^(\d{4}-\d{2}-\d{2})T([\d:.]+)Z\s+(\w+)\s+\[([\w.]+)\]\s+(.*)$",
    r"^(\w{3}\s+\d+ \d\d:\d\d:\d\d) (\S+) ([\w/-]+)(?:\[(\d+)\])?: (.*)$",
    r#""level":\s*"(\w+)".*"msg":\s*"([^"]*)""#,
    r#"\blevel=(\w+)\s.*\bmsg="([^"]*)""#,
];

const PAIRS: &[&str] = &[r#"(\w+)=("[^"]*"|\S+)"#];

/// Each pattern of [`Program::Mask`] with its replacement, in the order they apply.
pub const MASKS: &[(&str, &str)] = &[
    (r"(?i)\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b", "<uuid>"),
    (r"\b[0-9a-f]{16,}\b", "<id>"),
    (r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+", "<email>"),
    (r"\b\d{1,3}(?:\.\d{1,3}){3}\b", "<ip>"),
    (r"\d+", "<n>"),
];

const SEPARATORS: &[&str] = &[r"[\s,;]+"];

/// The result of one run.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Outcome {
    /// From building the first regex to the end of the last search.
    pub seconds: f64,
    /// Of all that was found.
    pub checksum: Checksum,
}

impl Program {
    /// Every program.
    pub const ALL: [Program; 5] = [Self::Alerts, Self::Formats, Self::Pairs, Self::Mask, Self::Split];

    /// Its patterns, in the default Unicode mode.
    pub fn patterns(self) -> Vec<&'static str> {
        match self {
            Self::Alerts => ALERTS.into(),
            Self::Formats => FORMATS.into(),
            Self::Pairs => PAIRS.into(),
            Self::Mask => MASKS.iter().map(|&(pattern, _)| pattern).collect(),
            Self::Split => SEPARATORS.into(),
        }
    }

    /// Times building the regexes and searching every line. `search` comes from [`search_with!`](crate::search_with).
    pub fn run<R>(
        self,
        log: &str,
        build: impl Fn(&str) -> Result<R>,
        search: impl Fn(Program, &[R], &str, &mut Checksum),
    ) -> Result<Outcome> {
        let (patterns, lines) = (self.patterns(), Vec::from_iter(log.lines()));
        let mut checksum = Checksum::default();
        let start = Instant::now();
        let regexes = patterns.into_iter().map(build).collect::<Result<Vec<R>>>()?;
        for &line in black_box(&lines) {
            search(self, &regexes, line, &mut checksum);
        }
        Ok(Outcome { seconds: start.elapsed().as_secs_f64(), checksum })
    }
}

/// What each [`Program`] does with one line, as a closure for the regex type given.
///
/// It is a macro because the engines share the names of their methods, and no trait.
#[macro_export]
macro_rules! search_with {
    ($regex:ty) => {{
        use $crate::programs::{Checksum, MASKS, Program};
        |program: Program, regexes: &[$regex], line: &str, checksum: &mut Checksum| match program {
            Program::Alerts => {
                for alert in regexes {
                    checksum.add(usize::from(alert.is_match(line)));
                }
            }
            Program::Formats => {
                let first = regexes.iter().find_map(|format| format.captures(line));
                checksum.add(usize::from(first.is_some()));
                for group in first.iter().flat_map(|groups| groups.iter()).flatten() {
                    checksum.add(group.start());
                    checksum.add(group.end());
                }
            }
            Program::Pairs => {
                for pair in regexes[0].captures_iter(line) {
                    checksum.add_text(&pair[1]);
                    checksum.add_text(&pair[2]);
                }
            }
            Program::Mask => {
                let mut masked = std::borrow::Cow::Borrowed(line);
                for (regex, &(_, replacement)) in regexes.iter().zip(MASKS) {
                    if let std::borrow::Cow::Owned(changed) = regex.replace_all(&masked, replacement) {
                        masked = changed.into();
                    }
                    checksum.add_text(&masked);
                }
            }
            Program::Split => {
                for field in regexes[0].split(line) {
                    checksum.add_text(field);
                }
            }
        }
    }};
}

/// A hash of a sequence of results, cheap enough not to show in the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checksum(u64);

impl Checksum {
    /// FNV's 64-bit prime. It is odd, so multiplying by it loses no earlier difference.
    const MULTIPLIER: u64 = 0x100_0000_01B3;

    /// Adds a number.
    #[inline]
    pub fn add(&mut self, value: usize) {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(value as u64 + 1);
    }

    /// Adds a text's length and its middle byte. Reading all of it would cost as much as a search.
    #[inline]
    pub fn add_text(&mut self, text: &str) {
        let middle = text.as_bytes().get(text.len() / 2).copied().unwrap_or(0);
        self.add(text.len() << u8::BITS | usize::from(middle));
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Alerts => "alerts",
            Self::Formats => "formats",
            Self::Pairs => "pairs",
            Self::Mask => "mask",
            Self::Split => "split",
        })
    }
}

impl FromStr for Program {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|program| program.to_string() == name);
        found.with_context(|| format!("the programs are {}", Self::ALL.map(|program| program.to_string()).join(", ")))
    }
}

#[test]
fn a_different_result_changes_the_checksum() {
    for (program, log, other) in [
        (Program::Alerts, "an error\nfine", "fine\nan error"),
        (Program::Formats, r#"level=info msg="up""#, r#"level=warning msg="up""#),
        (Program::Pairs, "a=1 b=2", "a=1 b=3"),
        (Program::Mask, "from 10.0.0.1", "from 10.0.0x1"),
        (Program::Split, "a bc", "ab c"),
    ] {
        let checksum =
            |log| program.run(log, |p| Ok(regex::Regex::new(p)?), search_with!(regex::Regex)).unwrap().checksum;
        assert_eq!(checksum(log), checksum(log), "{program}");
        assert_ne!(checksum(log), checksum(other), "{program}");
    }
}
