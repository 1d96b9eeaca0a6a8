//! One test case: patterns, their flags, and the searches to run.

use std::fmt;
use std::ops::Range;

use kleene_regex::syntax::Options;
use regex_syntax::hir::Hir;

use crate::pattern::Patterns;
use crate::{Choices, Haystacks, oracle};

/// Patterns and the searches to run with them.
#[derive(Clone, Debug)]
pub struct Case {
    /// The patterns, in order of preference.
    pub patterns: Vec<String>,
    /// Their flags.
    pub options: Options,
    /// What the searches ask.
    pub goal: Goal,
    /// The searches, run in order on one searcher.
    pub probes: Vec<Probe>,
    /// The bytes after which [`Variant::Switching`](crate::Variant::Switching) goes native.
    pub native_after: usize,
    /// The budget in bytes under [`Variant::Cramped`](crate::Variant::Cramped).
    pub small_budget: usize,
}

/// How much text a case has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    /// A few fields and a line, and now and then enough for a few lanes. Tiers come early enough to run on these.
    Small,
    /// Also up to 50,000 bytes, which takes several windows of the lanes and several batches.
    Full,
}

/// The kind of search that a case is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Matches and their groups.
    Find,
    /// Which patterns match.
    Set,
    /// Which lines match.
    Lines,
}

/// A haystack and the part of it to search.
#[derive(Clone)]
pub struct Probe {
    /// Valid UTF-8, if the case's options say so.
    pub haystack: Vec<u8>,
    /// Where matches may lie.
    pub span: Range<usize>,
    /// Whether a match must start where the span does.
    pub anchored: bool,
}

impl Case {
    /// Draws a case with many haystacks, some of them long.
    pub fn generate(choices: &mut impl Choices) -> Case {
        Case::generate_with(choices, Size::Full)
    }

    /// Draws a case of this `size`.
    pub fn generate_with(choices: &mut impl Choices, size: Size) -> Case {
        let goal = choices.pick(&[Goal::Find, Goal::Find, Goal::Find, Goal::Find, Goal::Set, Goal::Lines]);
        let options = options(choices, goal);
        let count =
            if goal == Goal::Set || choices.one_in(5) { choices.pick(&[2, 2, 2, 3, 3, 4, 5, 9, 1, 0]) } else { 1 };
        let depth = if count > 2 { 1 } else { choices.between(1, 4 - count) };
        let mut writer = Patterns::new(choices, !options.utf8);
        let mut case = Case::new((0..count).map(|_| writer.pattern(depth)).collect(), options, goal);
        case.native_after = match size {
            Size::Small => choices.pick(&[0, 1, 10, 40, 100, 300]),
            Size::Full => choices.pick(&[0, 1, 40, 300, 2000, 9000, 30_000]),
        };
        case.small_budget = choices.pick(&[0, 600, 3000, 20_000]);

        let Some(haystacks) = case.haystacks() else { return case };
        let (most_short, longest) = match size {
            Size::Small => (3, [choices.pick(&[0, 150, 300]), choices.pick(&[0, 0, 0, 0, 0, 0, 0, 1500])]),
            Size::Full => (8, [choices.pick(&[0, 300, 300]), choices.pick(&[0, 1500, 5000, 20_000, 50_000])]),
        };
        let mut texts: Vec<_> = (0..choices.between(1, most_short)).map(|_| haystacks.short(choices)).collect();
        for longest in longest {
            if longest > 0 {
                let len = choices.between(longest / 4, longest);
                texts.insert(choices.below(texts.len() + 1), haystacks.long(choices, len));
            }
        }
        for text in texts {
            let part =
                (goal != Goal::Lines && text.len() < 10_000).then(|| Probe::part(&text, case.options.utf8, choices));
            case.probes.push(Probe::whole(text));
            case.probes.extend(part);
        }
        case
    }

    /// A case with no probes yet.
    pub fn new(patterns: Vec<String>, options: Options, goal: Goal) -> Case {
        Case { patterns, options, goal, probes: Vec::new(), native_after: 0, small_budget: 0 }
    }

    /// A writer of haystacks for the patterns, unless one of them is invalid.
    pub fn haystacks(&self) -> Option<Haystacks> {
        let trees = regex_automata::util::syntax::parse_many_with(&self.patterns, &oracle::syntax(&self.options));
        Some(Haystacks::new(Hir::alternation(trees.ok()?), self.options.utf8))
    }
}

fn options(choices: &mut impl Choices, goal: Goal) -> Options {
    let utf8 = goal != Goal::Lines && !choices.one_in(2);
    Options {
        utf8,
        unicode: !choices.one_in(if utf8 { 30 } else { 5 }),
        case_insensitive: choices.one_in(6),
        multi_line: choices.one_in(5),
        dot_matches_new_line: choices.one_in(8),
        crlf: choices.one_in(8),
        swap_greed: choices.one_in(10),
        ignore_whitespace: choices.one_in(16),
        octal: choices.one_in(4),
        line_terminator: if goal != Goal::Lines && choices.one_in(12) { choices.pick(b"\0a \r") } else { b'\n' },
        per_line: goal == Goal::Lines,
        ..Options::default()
    }
}

impl Probe {
    /// An unanchored search of all of `haystack`.
    pub fn whole(haystack: Vec<u8>) -> Probe {
        Probe { span: 0..haystack.len(), haystack, anchored: false }
    }

    /// A search of a part. In a `str` it may start inside a character, as `find_at` allows, but not end in one.
    fn part(haystack: &[u8], utf8: bool, choices: &mut impl Choices) -> Probe {
        let len = haystack.len();
        let reach = choices.pick(&[len.min(3), len]);
        let start = choices.between(0, reach);
        let mut end = if choices.one_in(3) { choices.between(start, len) } else { len };
        while utf8 && !is_boundary(haystack, end) {
            end += 1;
        }
        Probe { haystack: haystack.to_vec(), span: start..end, anchored: choices.one_in(3) }
    }
}

pub(crate) fn is_boundary(text: &[u8], at: usize) -> bool {
    text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)
}

/// Shows the haystack as a byte string, with long runs of one byte as `{x*N}`.
impl fmt::Debug for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("b\"")?;
        for run in self.haystack.chunk_by(u8::eq) {
            match run.len() {
                len @ 12.. => write!(f, "{{{}*{len}}}", run[0].escape_ascii())?,
                _ => write!(f, "{}", run.escape_ascii())?,
            }
        }
        write!(f, "\" ({} bytes), span {:?}", self.haystack.len(), self.span)?;
        f.write_str(if self.anchored { ", anchored" } else { "" })
    }
}
