//! Choosing a prefilter for some patterns, and asking it where a match can be.

use std::ops::Range;

use kleene_automata::search::{Hit, Statistics};
use kleene_syntax::{ByteSet, Expr, Options, Pattern};

use super::credit::Credit;
use super::edges::{self, Edges};
use super::factors::{self, Factors, Run, Way};
use super::finder::Finder;
use super::strands;
use crate::cost::{self, Cycles, CyclesPerByte};
use crate::input::Input;
use crate::simd::Avx2;

/// A way to find candidates for some patterns.
pub(crate) struct Prefilter {
    finder: Finder,
    /// The ways from a strand back to the start of its match.
    before: Vec<Way>,
    /// The pattern of each strand, if the strands are the matches themselves, in order of preference.
    exact: Option<Vec<u32>>,
    edges: Edges,
}

/// What one look with a prefilter has found.
pub(crate) enum Glance {
    /// There is no match.
    Absent,
    /// The first match. Only an exact prefilter finds one.
    Match(Hit),
    Candidate(Candidate),
}

/// Where an engine is to search.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// No match starts before this.
    pub start: usize,
    /// Until the engine is past this, another glance would only find it again.
    pub strand: usize,
}

impl Candidate {
    #[inline(always)]
    pub fn at(start: usize) -> Candidate {
        Candidate { start, strand: start }
    }
}

impl Glance {
    /// Where an engine is to search, even for a match that is certain.
    #[inline(always)]
    pub fn candidate(self) -> Option<Candidate> {
        match self {
            Glance::Absent => None,
            Glance::Match(hit) => Some(Candidate::at(hit.start)),
            Glance::Candidate(candidate) => Some(candidate),
        }
    }
}

/// A prefilter that could be used, and what searching with it is expected to take.
struct Offer {
    prefilter: Prefilter,
    cost: CyclesPerByte,
}

/// A prefilter must be expected to save at least a quarter of what an interpreter takes.
const WORTHWHILE: CyclesPerByte = 0.75 * cost::TABLE_BYTE as f32;
/// A search by the strands alone that is this cheap cannot lose by much, so no factor is looked for.
const CHEAP: CyclesPerByte = 0.4;
/// Nor is one looked for among more strands than this, where that would take longer than most searches do.
const MANY_STRANDS: usize = 500;
/// How much dearer a factor is taken to be than its estimate, since it also needs a DFA to be built and kept in cache.
const FACTOR_HANDICAP: f32 = 1.5;

impl Prefilter {
    /// The prefilter that should be fastest on text with these `statistics`, if any is worth running.
    pub fn new(patterns: &[Pattern], options: &Options, statistics: &Statistics) -> Option<Prefilter> {
        Prefilter::for_cpu(patterns, options, Avx2::detect(), statistics)
    }

    fn for_cpu(
        patterns: &[Pattern],
        options: &Options,
        avx2: Option<Avx2>,
        statistics: &Statistics,
    ) -> Option<Prefilter> {
        let exact = strands::exact(patterns).and_then(|(strands, owners)| {
            let rate: f32 = strands.iter().map(|strand| strands::rate(strand, statistics)).sum();
            let finder = Finder::new(strands, false, avx2, statistics)?;
            let cost = finder.cost + cost::LITERAL_MATCH as f32 * rate;
            Some(Offer {
                cost,
                prefilter: Prefilter { finder, before: Vec::new(), exact: Some(owners), edges: Edges::default() },
            })
        });
        let settles_it = |offer: &Offer| {
            offer.cost < CHEAP || offer.prefilter.strand_count() > MANY_STRANDS && offer.cost < WORTHWHILE
        };
        if exact.as_ref().is_some_and(settles_it) {
            return exact.map(|offer| offer.prefilter);
        }
        // Any other search is often of a single line, where the edges of the text are the only ends of a line.
        let with_line_feeds = options.per_line.then(|| edges::with_line_feeds(patterns)).flatten();
        let (exprs, edges): (Vec<&Expr>, Edges) = match &with_line_feeds {
            Some((exprs, edges)) => (exprs.iter().collect(), *edges),
            None => (patterns.iter().map(|pattern| &pattern.expr).collect(), Edges::default()),
        };
        let by_factor = factors::choose(&exprs, statistics).and_then(|factors| {
            let candidates = factors.candidate_cost(statistics);
            let Factors { strands, before, ascii_only } = factors;
            let mut finder = Finder::new(strands, ascii_only, avx2, statistics)?;
            finder.gate.take_if(|_| edges != Edges::default());
            let cost = FACTOR_HANDICAP * (finder.cost + candidates);
            Some(Offer { cost, prefilter: Prefilter { finder, before, exact: None, edges } })
        });
        let best = exact.into_iter().chain(by_factor).min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.filter(|offer| offer.cost < WORTHWHILE).map(|offer| offer.prefilter)
    }

    pub fn strand_count(&self) -> usize {
        self.finder.strands.len()
    }

    /// What choosing it again from a sample of the text costs.
    pub fn study_cost(&self) -> Cycles {
        // Past a thousand, strands are hashed and no longer weighed one by one.
        cost::STUDY + cost::STUDY_STRAND * self.strand_count().min(1000) as Cycles
    }

    /// Whether what is found are the matches themselves.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// The match that `strand` is at `at`, if the strands are the matches.
    #[inline(always)]
    pub fn hit(&self, at: usize, strand: usize) -> Option<Hit> {
        let pattern = self.exact.as_ref()?[strand] as usize;
        Some(Hit { start: at, end: at + self.finder.strands[strand].len(), pattern })
    }

    /// Whether `text` is a line that plainly has no match. This is faster than a glance, and says less.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        self.finder.gate.as_ref().is_some_and(|gate| gate.rules_out(text))
    }

    /// One look from `start` on, which is never paused. What its candidates cost is added to `work`.
    #[inline(always)]
    pub fn glance(&self, text: &[u8], start: usize, work: &mut Cycles) -> Glance {
        if self.edges != Edges::default() {
            return Glance::Candidate(Candidate { start, strand: text.len() });
        }
        let Some((at, strand)) = self.finder.first(text, start, work) else { return Glance::Absent };
        match strand.and_then(|strand| self.hit(at, strand)) {
            Some(hit) => Glance::Match(hit),
            None => {
                *work += cost::TRUE_CANDIDATE;
                Glance::Candidate(Candidate { start: self.back_off(text, start, at), strand: at })
            }
        }
    }

    /// As [`Finder::each`].
    #[inline(always)]
    pub fn each(
        &self,
        text: &[u8],
        starts: Range<usize>,
        credit: &mut Credit,
        visit: impl FnMut(usize, usize, &mut Credit) -> Option<usize>,
    ) -> Option<usize> {
        self.finder.each(text, starts, credit, visit)
    }

    /// The earliest start, from `floor` on, of a match whose strand is at `at` or later.
    #[inline]
    pub(super) fn back_off(&self, text: &[u8], floor: usize, at: usize) -> usize {
        let pass = |at: usize, run: &Run| {
            let text = &text[floor.max(at.saturating_sub(run.most))..at];
            at - if run.bytes == ByteSet::ALL {
                text.len()
            } else {
                text.iter().rev().take_while(|&&b| run.bytes.contains(b)).count()
            }
        };
        self.before.iter().fold(at, |earliest, way| earliest.min(way.iter().fold(at, pass)))
    }

    /// Where to look for the strand of a match that starts at `at` or later; nothing if the match may have none.
    #[inline]
    pub(super) fn first_start(&self, at: usize) -> Option<usize> {
        at.checked_sub(self.edges.start.into())
    }

    /// Up to where the starts of strands can be judged. An input may end in part of one, if it is open or the strand ends
    /// with a line feed.
    #[inline]
    pub fn last_start(&self, input: &Input) -> usize {
        if input.open || self.edges.end { input.end.saturating_sub(self.finder.longest) } else { input.end }
    }

    /// What it looks for and how, for people.
    pub fn facts(&self) -> Vec<(String, String)> {
        let spell = |strand: &[ByteSet]| {
            let runs = strand.chunk_by(|a, b| a == b && a.len() > 2);
            runs.map(|run| if run.len() > 1 { format!("{}{{{}}}", run[0], run.len()) } else { run[0].to_string() })
                .collect()
        };
        let strands = &self.finder.strands;
        let mut shown: Vec<String> = strands.iter().take(6).map(|strand| spell(strand)).collect();
        shown.extend((strands.len() > 6).then(|| format!("and {} more", strands.len() - 6)));
        let place = match self.before.iter().map(factors::length).max().unwrap_or(0) {
            _ if self.is_exact() => "the whole match".into(),
            0 => "the start of a match".into(),
            usize::MAX => "inside a match; the engine starts where what may precede it begins".into(),
            most => format!("at most {most} bytes into a match"),
        };
        vec![("looks for".into(), shown.join("  ")), ("which is".into(), place), ("by".into(), self.finder.method())]
    }
}

#[cfg(test)]
mod tests {
    use kleene_syntax::{Options, parse};

    use super::*;

    fn check(pattern: &str, expected: Option<[&str; 2]>) {
        let patterns = parse(&[pattern], &Options::default()).unwrap();
        let facts = Prefilter::for_cpu(&patterns, &Options::default(), None, &Statistics::default())
            .map(|prefilter| prefilter.facts());
        assert_eq!(facts.as_ref().map(|facts| [&*facts[0].1, &*facts[1].1]), expected, "{pattern}");
    }

    #[test]
    fn the_rarest_part_is_chosen() {
        check("(foo|bar)[xy]", Some(["foo[xy]  bar[xy]", "the whole match"]));
        check(r"\bWatson\w*", Some(["Watson", "the start of a match"]));
        check("[a-z]{2,5}@gmx", Some(["@gmx", "at most 5 bytes into a match"]));
        check("[a-z]+", None);
        check("zzz|", None);
    }

    #[test]
    fn a_search_by_lines_looks_for_line_feeds_too() {
        let options = Options { per_line: true, multi_line: true, utf8: false, ..Options::default() };
        for (pattern, expected) in [("ms$", r"ms\n"), ("^1F[0-9]+", r"\n1F[0-9]"), ("^No$", r"\nNo\n")] {
            let patterns = parse(&[pattern], &options).unwrap();
            let prefilter = Prefilter::for_cpu(&patterns, &options, None, &Statistics::default()).unwrap();
            assert_eq!(prefilter.facts()[0].1, expected);
        }
    }

    #[test]
    fn a_sample_corrects_the_guess() {
        let chosen = |pattern: &str, sample: &str| {
            let patterns = parse(&[pattern], &Options::default()).unwrap();
            Prefilter::for_cpu(&patterns, &Options::default(), None, &Statistics::of(sample.as_bytes()))
                .unwrap()
                .facts()
                .remove(0)
                .1
        };
        assert_eq!(chosen("the[0-9]*ZQX", ""), "ZQX");
        assert_eq!(chosen("the[0-9]*ZQX", &"id ZQX ok\n".repeat(500)), "the");
    }
}
