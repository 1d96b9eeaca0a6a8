//! Which lines of a block are selected, and where the matches in them are.
//!
//! The engines are fastest on long texts, so none is called per line. The main patterns see the whole
//! block; the lines they pick are gathered into one text for each further question about them.

use std::ops::Range;

use kleene_regex::{Config, Input, Searcher};
use regex_syntax::hir::{Hir, HirKind};

use crate::{Context, Error, Mode, Options, lines};

/// The condition on a line: it matches one of `any`, each of `all` and none of `none`.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    /// The main patterns. Only their matches are coloured, counted and replaced.
    pub any: Vec<String>,
    /// Patterns that must match the line too.
    pub all: Vec<String>,
    /// Patterns that must not match the line.
    pub none: Vec<String>,
    /// Select the lines that fail the whole condition.
    pub invert: bool,
}

impl Patterns {
    /// Refuses a pattern that spells out a NUL byte, for searches that take NUL as a sign of binary data.
    pub fn refuse_nul(&self, config: &Config) -> Result<(), Error> {
        fn has_nul(hir: &Hir) -> bool {
            match hir.kind() {
                HirKind::Literal(literal) => literal.0.contains(&0),
                kind => kind.subs().iter().any(has_nul),
            }
        }
        let spells_nul = |pattern: &str| {
            if config.syntax.literal {
                return pattern.contains('\0');
            }
            let mut parser = regex_syntax::ParserBuilder::new();
            parser.utf8(false).unicode(config.syntax.unicode);
            ["\0", r"\x", r"\u", r"\U"].iter().any(|sign| pattern.contains(sign))
                && parser.build().parse(pattern).is_ok_and(|hir| has_nul(&hir))
        };
        match self.any.iter().chain(&self.all).chain(&self.none).find(|p| spells_nul(p)) {
            Some(pattern) => Err(Error::NulInPattern(pattern.clone())),
            None => Ok(()),
        }
    }
}

/// Compiled [`Patterns`].
pub struct Matcher {
    pub(crate) main: Searcher,
    /// Each searcher with whether it must match.
    filters: Vec<(Searcher, bool)>,
    pub(crate) invert: bool,
    pub(crate) crlf: bool,
}

/// The least that must be learnt about a block to print what was asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Any,
    LineCount,
    MatchCount,
    Lines,
    Spans,
}

/// What was learnt about a block. Fields beyond the [`Need`] are empty.
#[derive(Default)]
pub(crate) struct Found {
    /// The number of selected lines; for [`Need::Any`] and [`Need::MatchCount`], zero or not.
    pub lines: u64,
    pub matches: u64,
    /// The maximal runs of selected lines.
    pub runs: Vec<Range<usize>>,
    /// The matches in the selected lines.
    pub spans: Vec<Range<usize>>,
    /// A line that may be printed may hold a NUL byte.
    pub suspect: bool,
    spare: Vec<Range<usize>>,
    gathered: Vec<u8>,
}

impl Matcher {
    /// Compiles the patterns to match bytes within one line, with the other settings of `config`.
    pub fn new(patterns: &Patterns, config: &Config) -> Result<Matcher, Error> {
        let mut config = config.clone();
        config.syntax.per_line = true;
        config.syntax.multi_line = true;
        config.syntax.utf8 = false;
        let compile = |patterns| Searcher::new(patterns, &config).map_err(Error::Pattern);
        let main = compile(&patterns.any[..])?;
        let required = patterns.all.iter().map(|pattern| (pattern, true));
        let filters = required
            .chain(patterns.none.iter().map(|pattern| (pattern, false)))
            .map(|(pattern, wanted)| Ok((compile(std::slice::from_ref(pattern))?, wanted)))
            .collect::<Result<_, Error>>()?;
        Ok(Matcher { main, filters, invert: patterns.invert, crlf: config.syntax.crlf })
    }

    /// Whether no line can be selected because there is no pattern.
    pub(crate) fn is_hopeless(&self) -> bool {
        self.main.pattern_count() == 0 && !self.invert
    }

    /// Fills `found` for a block. `watch_nul` asks for [`Found::suspect`].
    pub(crate) fn scan(&self, text: &[u8], options: &Options, watch_nul: bool, found: &mut Found) {
        (found.lines, found.matches, found.suspect) = (0, 0, false);
        found.runs.clear();
        found.spans.clear();
        if text.is_empty() {
            return;
        }
        let need = Need::of(options, self.invert);
        match need {
            Need::Any if self.filters.is_empty() && !self.invert => {
                found.lines = self.main.line_ends(text).next().is_some().into();
            }
            Need::Any | Need::LineCount if self.filters.is_empty() => {
                let matching = self.main.line_ends(text).count() as u64;
                found.lines = if self.invert { lines::count(text) - matching } else { matching };
            }
            _ => self.select(text, found),
        }
        match need {
            Need::MatchCount => self.count_matches(text, found),
            Need::Spans if !self.invert => self.find_spans(text, found),
            _ => {}
        }
        if watch_nul {
            let has_nul = |text| memchr::memchr(0, text).is_some();
            let few_lines = options.context == Context::NONE && found.runs.len() < text.len() / 512;
            found.suspect = match few_lines {
                true => found.runs.iter().any(|run| has_nul(&text[run.clone()])),
                false => has_nul(text),
            };
        }
    }

    /// The matches in one line, which may have its terminator.
    pub(crate) fn hits<'a>(&'a self, line: &'a [u8]) -> impl Iterator<Item = kleene_regex::Hit> + 'a {
        // As in ripgrep, an empty match at the very end of an input selects its line but is not shown.
        let content = lines::content(line, self.crlf);
        self.main.iter(Input::new(content)).filter(|hit| hit.start < line.len())
    }

    fn select(&self, text: &[u8], found: &mut Found) {
        let Found { runs, spare, gathered, .. } = found;
        let mut count = 0;
        for end in self.main.line_ends(text) {
            push_run(runs, lines::start_of(text, end - 1)..end);
            count += 1;
        }
        for (filter, wanted) in &self.filters {
            let mut matching = 0;
            spare.clear();
            gather(text, runs, gathered, |batch, mut origin| {
                for end in filter.line_ends(batch) {
                    let last = origin.of(end - 1);
                    push_run(spare, lines::start_of(text, last)..last + 1);
                    matching += 1;
                }
            });
            if *wanted {
                std::mem::swap(runs, spare);
                count = matching;
            } else {
                *runs = subtract(runs, spare);
                count -= matching;
            }
        }
        if self.invert {
            *runs = subtract(std::slice::from_ref(&(0..text.len())), runs);
            count = lines::count(text) - count;
        }
        found.lines = count;
    }

    fn find_spans(&self, text: &[u8], found: &mut Found) {
        let Found { runs, spans, gathered, .. } = found;
        gather(text, runs, gathered, |batch, mut origin| {
            self.main.iter(Input::new(batch)).for_each(|hit| {
                let inside_terminator = self.crlf && batch[..hit.start].ends_with(b"\r");
                let inside_terminator = inside_terminator && batch.get(hit.start) == Some(&b'\n');
                if hit.start < batch.len() && !inside_terminator {
                    let start = origin.of(hit.start);
                    spans.push(start..start + (hit.end - hit.start));
                }
            });
        });
        found.matches = found.spans.len() as u64;
    }

    /// Counts without storing: one long line may hold a billion matches.
    fn count_matches(&self, text: &[u8], found: &mut Found) {
        let Found { runs, gathered, matches, .. } = found;
        gather(text, runs, gathered, |batch, _| {
            let mut counted = 0;
            if !self.crlf
                && let Some(newline) = memchr::memrchr(b'\n', batch)
            {
                *matches += self.main.iter(Input::new(&batch[..newline])).count() as u64;
                counted = newline + 1;
            }
            for line in lines::split(batch, counted..batch.len()) {
                *matches += self.hits(&batch[line]).count().max(1) as u64;
            }
        });
    }
}

impl Need {
    pub(crate) fn of(options: &Options, invert: bool) -> Need {
        let style = &options.style;
        let shows_spans = style.color || style.column || style.only_matching || style.per_match;
        match options.mode {
            Mode::Json => Need::Spans,
            _ if options.quiet => Need::Any,
            Mode::FilesWithMatches | Mode::FilesWithoutMatch => Need::Any,
            Mode::Lines if shows_spans && style.replacement.is_none() => Need::Spans,
            Mode::Lines => Need::Lines,
            Mode::CountMatches if !invert && options.max_count.is_some() => Need::Spans,
            Mode::CountMatches if !invert => Need::MatchCount,
            Mode::Count | Mode::CountMatches if options.max_count.is_some() => Need::Lines,
            Mode::Count | Mode::CountMatches => Need::LineCount,
        }
    }
}

#[inline(always)]
fn push_run(runs: &mut Vec<Range<usize>>, line: Range<usize>) {
    match runs.last_mut() {
        Some(last) if last.end == line.start => last.end = line.end,
        _ => runs.push(line),
    }
}

/// `runs` without `holes`. Both ascend, and each hole lies within one run.
fn subtract(runs: &[Range<usize>], holes: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut rest = Vec::with_capacity(runs.len() + holes.len());
    let mut holes = holes.iter().peekable();
    for run in runs {
        let mut start = run.start;
        while let Some(hole) = holes.next_if(|hole| hole.end <= run.end) {
            rest.extend((start < hole.start).then_some(start..hole.start));
            start = hole.end;
        }
        rest.extend((start < run.end).then_some(start..run.end));
    }
    rest
}

/// Calls `visit` on the text of `runs` in order: short runs copied together, long ones in place.
fn gather(text: &[u8], runs: &[Range<usize>], scratch: &mut Vec<u8>, mut visit: impl FnMut(&[u8], Origin<'_>)) {
    const LONG: usize = 16 << 10;
    for runs in runs.chunk_by(|a, b| a.len() < LONG && b.len() < LONG) {
        let origin = Origin { runs, passed: 0 };
        if let [run] = runs {
            visit(&text[run.clone()], origin);
        } else {
            scratch.clear();
            runs.iter().for_each(|run| crate::output::append(scratch, text, run.clone()));
            visit(scratch, origin);
        }
    }
}

/// Takes ascending offsets in gathered text back to the block.
struct Origin<'a> {
    runs: &'a [Range<usize>],
    passed: usize,
}

impl Origin<'_> {
    #[inline]
    fn of(&mut self, at: usize) -> usize {
        while at - self.passed >= self.runs[0].len() {
            self.passed += self.runs[0].len();
            self.runs = &self.runs[1..];
        }
        self.runs[0].start + (at - self.passed)
    }
}
