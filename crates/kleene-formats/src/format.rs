//! The formats' names, and how each is told from a file's first lines.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result, shown};
use crate::grammar;
use crate::machines::{busy_beaver, morphett};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Kleene's plain text, for people.
    Text,
    /// Kleene's JSON, for programs.
    Json,
    /// JFLAP 4 to 7.1.
    Jflap,
    /// JFLAP 8. Read only.
    Jflap8,
    /// Mata's `@NFA-explicit`.
    Mata,
    /// Mata's `@NFA-bits`. Read only.
    MataBits,
    /// AT&T text, as OpenFst and foma spell it.
    Att,
    /// NLTK's grammars, with or without probabilities.
    Nltk,
    /// The Turing machines of Anthony Morphett's simulator.
    Morphett,
    /// The YAML of turingmachine.io.
    Tmio,
    /// The text of turingmachinesimulator.com.
    Tmsim,
    /// The standard text format of busy beavers, such as `1RB1LB_1LA1RZ`.
    BusyBeaver,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Format::Text,
        Format::Json,
        Format::Jflap,
        Format::Jflap8,
        Format::Mata,
        Format::MataBits,
        Format::Att,
        Format::Nltk,
        Format::Morphett,
        Format::Tmio,
        Format::Tmsim,
        Format::BusyBeaver,
    ];

    /// The format that a file of this name is expected to have. Reading goes by content instead.
    pub fn from_extension(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "kleene" | "txt" | "bnf" | "ebnf" => Some(Format::Text),
            "json" => Some(Format::Json),
            "jff" => Some(Format::Jflap),
            "jflap" => Some(Format::Jflap8),
            "mata" => Some(Format::Mata),
            "att" => Some(Format::Att),
            "cfg" | "pcfg" => Some(Format::Nltk),
            "yaml" | "yml" => Some(Format::Tmio),
            _ => None,
        }
    }

    /// Whether [`write`](crate::write()) takes this format.
    pub fn can_write(self) -> bool {
        !matches!(self, Format::Jflap8 | Format::MataBits)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Format::Text => "text",
            Format::Json => "json",
            Format::Jflap => "jflap",
            Format::Jflap8 => "jflap8",
            Format::Mata => "mata",
            Format::MataBits => "mata-bits",
            Format::Att => "att",
            Format::Nltk => "nltk",
            Format::Morphett => "morphett",
            Format::Tmio => "tmio",
            Format::Tmsim => "tmsim",
            Format::BusyBeaver => "busy-beaver",
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format> {
        let lower = name.to_ascii_lowercase();
        let named = Format::ALL.iter().copied().find(|format| format.to_string() == lower);
        named.or_else(|| Format::from_extension(Path::new(&format!("file.{lower}")))).ok_or_else(|| {
            let names: Vec<_> = Format::ALL.iter().map(Format::to_string).collect();
            Error::new(format!("there is no format {}; the formats are {}", shown(name), names.join(", ")))
        })
    }
}

/// The kinds of model beyond the regular ones, each of which has readers of its own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Grammar,
    Pda,
    Machine,
}

impl Family {
    /// The family that a declared kind belongs to.
    pub fn named(kind: &str) -> Option<Family> {
        match kind.to_ascii_lowercase().replace(['_', '-'], " ").as_str() {
            "grammar" | "cfg" | "pcfg" | "bnf" | "ebnf" | "context free grammar" => Some(Family::Grammar),
            "pda" | "dpda" | "npda" | "pushdown" | "pushdown automaton" => Some(Family::Pda),
            "machine" | "tm" | "dtm" | "ntm" | "lba" | "turing" | "turing machine" | "enumerator" => {
                Some(Family::Machine)
            }
            _ => None,
        }
    }
}

/// The family that the text belongs to. The JFLAP and Mata readers tell their two dialects apart themselves.
pub(crate) fn detect(text: &str) -> Result<Format> {
    let is_comment = |line: &str| line.starts_with('#') || line.starts_with("//");
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line)).peekable();
    let Some(&first) = lines.peek() else { return Err(Error::at(1, "the file is empty")) };
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
    if starts(&["```"]) {
        let line = text.lines().position(|line| line.trim() == first).unwrap_or(0) + 1;
        return Err(Error::at(line, "this is a Markdown code fence; remove it and the one that closes it"));
    }
    // A key at the start of a line, among the first megabyte.
    let has_key = |key: &str| {
        let head = &text[..text.floor_char_boundary(1 << 20)];
        memchr::memmem::find_iter(head.as_bytes(), key).take(100).any(|at| {
            let before = head[..at].trim_end_matches([' ', '\t']);
            (before.is_empty() || before.ends_with('\n'))
                && head[at + key.len()..].trim_start_matches(' ').starts_with(':')
        })
    };
    let is_bnf = || {
        let first = grammar::lines(text).map(|line| line.1.trim()).find(|line| !is_comment(line));
        first.and_then(|first| grammar::left_side(first, grammar::Arrows::Loose)).is_some()
    };
    Ok(if starts(&["{"]) || first == "[" || starts(&["[{"]) {
        Format::Json
    } else if starts(&["<"]) && !starts(&["<eps"]) && !is_bnf() {
        Format::Jflap
    } else if starts(&["kleene "]) {
        Format::Text
    } else if starts(&[";"]) {
        Format::Morphett
    } else if has_key("source code") || has_key("table") && (has_key("blank") || has_key("start state")) {
        Format::Tmio
    } else if has_key("init") && !text.contains("::=") {
        Format::Tmsim
    } else if busy_beaver::resembles(first, text) {
        Format::BusyBeaver
    } else if morphett::resembles(text) {
        Format::Morphett
    } else if starts(&["@NFA", "@DFA", "@AFA", "@NFT", "%Initial", "%Final", "%Alphabet", "%States"]) {
        Format::Mata
    } else if crate::att::resembles(lines) {
        Format::Att
    } else {
        Format::Text
    })
}
