//! Prefilters: vector scans for something that every match must hold.
//!
//! `factors` picks some *strands* (strings of byte sets) of which every match holds one, and says how far before it the
//! match can start. `finder` finds strands. A [`Sieve`] then lets an idle search leap to just before the next one. The
//! engine never reads a byte twice because of a prefilter, so searches stay linear.

mod factors;
mod finder;
mod grams;
mod probes;
mod runs;
mod strands;

use kleene_automata::search::table::IDLE;
use kleene_automata::search::{Goal, Hit, Statistics};
use kleene_syntax::{ByteSet, Pattern};

use self::factors::{Factors, Way};
use self::finder::{Finder, Purse};
use crate::Input;
use crate::find::Batch;
use crate::quick::Quick;
use crate::simd::Avx2;

/// A way to find candidates for some patterns.
pub(crate) struct Prefilter {
    finder: Finder,
    /// The ways from a strand back to the start of its match.
    before: Vec<Way>,
    /// The pattern of each strand, if the strands are the matches themselves, in order of preference.
    exact: Option<Vec<u32>>,
}

/// Above this many cycles a byte, a prefilter is not expected to beat an interpreter by enough.
const USELESS: f32 = 2.5;

impl Prefilter {
    pub fn new(patterns: &[Pattern], statistics: &Statistics) -> Option<Prefilter> {
        Prefilter::for_cpu(patterns, Avx2::detect(), statistics)
    }

    fn for_cpu(patterns: &[Pattern], avx2: Option<Avx2>, statistics: &Statistics) -> Option<Prefilter> {
        let exact = strands::exact(patterns).and_then(|(strands, owners)| {
            let rate: f32 = strands.iter().map(|strand| strands::rate(strand, statistics)).sum();
            let finder = Finder::new(strands, false, avx2, statistics)?;
            Some((finder.cost + 30.0 * rate, Prefilter { finder, before: Vec::new(), exact: Some(owners) }))
        });
        if exact
            .as_ref()
            .is_some_and(|exact| exact.0 < 0.4 || exact.1.finder.strands.len() > 500 && exact.0 < 1.5 * USELESS)
        {
            return exact.map(|exact| exact.1);
        }
        let inexact = factors::choose(patterns, statistics).and_then(|factors| {
            let (cost, Factors { strands, before, ascii_only }) = (factors.candidate_cost(statistics), factors);
            let finder = Finder::new(strands, ascii_only, avx2, statistics)?;
            Some((1.5 * (finder.cost + cost), Prefilter { finder, before, exact: None }))
        });
        let best = exact.into_iter().chain(inexact).min_by(|a, b| a.0.total_cmp(&b.0));
        best.filter(|best| best.0 < 1.5 * USELESS).map(|best| best.1)
    }

    /// About what planning it again costs, in bytes that an engine scans in that time.
    pub fn planning_cost(&self) -> usize {
        (48 << 10) + (16 << 10) * self.finder.strands.len().min(1000)
    }

    /// Whether what is found are the matches themselves.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// The earliest start, from `floor` on, of a match whose strand is at `at` or later.
    #[inline]
    fn back_off(&self, text: &[u8], floor: usize, at: usize) -> usize {
        let pass = |at: usize, &(set, most): &(ByteSet, usize)| {
            let run = &text[floor.max(at.saturating_sub(most))..at];
            at - if set == ByteSet::ALL {
                run.len()
            } else {
                run.iter().rev().take_while(|&&b| set.contains(b)).count()
            }
        };
        self.before.iter().fold(at, |earliest, way| earliest.min(way.iter().fold(at, pass)))
    }

    /// One look from `start` on, with no gauge to answer to. A match is only reported if the strands are `enough`.
    #[inline(always)]
    pub fn glance(&self, text: &[u8], start: usize, enough: bool) -> Quick {
        match (self.finder.first(text, start), &self.exact) {
            (None, _) => Quick::Absent,
            (Some((at, Some(strand))), Some(owners)) if enough => {
                let end = at + self.finder.strands[strand].len();
                Quick::Found(Hit { start: at, end, pattern: owners[strand] as usize })
            }
            (Some((at, _)), _) => Quick::From(self.back_off(text, start, at)),
        }
    }

    /// Up to where the starts of strands can be judged. An open input may end in part of one.
    #[inline]
    fn last_start(&self, input: &Input) -> usize {
        if input.open { input.end.saturating_sub(self.finder.longest) } else { input.end }
    }

    /// Fills `batch` by the strands alone, unless that is not paying. Only for an exact prefilter.
    #[inline]
    pub fn find_all(&self, gauge: &mut Gauge, goal: Goal, batch: &mut Batch) {
        let Batch { input, ref mut progress, ref mut hits, want, .. } = *batch;
        let (Some(owners), 0) = (&self.exact, gauge.paused) else { return };
        let (text, mut purse) = (&input.text[..input.end], gauge.purse(progress.at));
        let last = self.last_start(input).max(progress.at);
        // With a hit in hand, a batch does not look far for the next one.
        let mut horizon = if want == 1 { last } else { last.min(progress.at + (256 << 10)) };
        loop {
            let stopped = self.finder.each(text, progress.at..horizon, &mut purse, |start, strand, purse| {
                let mut end = start + self.finder.strands[strand].len();
                if goal == Goal::Lines {
                    end = memchr::memchr(b'\n', &text[end..]).map_or(text.len(), |offset| end + offset + 1);
                }
                hits.push(Hit { start, end, pattern: owners[strand] as usize });
                purse.spent += 16;
                (hits.len() < want && !purse.is_empty(start)).then_some(end)
            });
            progress.last_end = hits.last().map(|hit| hit.end).or(progress.last_end);
            progress.at = stopped.unwrap_or(horizon).max(progress.last_end.unwrap_or(0));
            progress.done = progress.at >= text.len() && !input.open;
            if stopped.is_some() || horizon == last || !hits.is_empty() {
                return gauge.settle(purse, progress.at);
            }
            horizon = last;
        }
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

/// One thread's record of whether a prefilter pays. It earns the bytes that it passes over, and spends on each
/// candidate about as many as an engine scans in the same time.
#[derive(Debug)]
pub(crate) struct Gauge {
    credit: usize,
    /// For how many more bytes it is off.
    paused: usize,
    next_pause: usize,
    /// All that candidates have cost so far, and text in which they did.
    pub spent: usize,
    pub sample: Vec<u8>,
}

const MOST_CREDIT: usize = 2 << 10;
const SHORTEST_PAUSE: usize = 16 << 10;
const LONGEST_PAUSE: usize = 2 << 20;

impl Default for Gauge {
    fn default() -> Gauge {
        Gauge { credit: MOST_CREDIT, paused: 0, next_pause: SHORTEST_PAUSE, spent: 0, sample: Vec::new() }
    }
}

impl Gauge {
    #[inline]
    fn purse(&self, at: usize) -> Purse {
        Purse { credit: self.credit.wrapping_sub(at), spent: 0 }
    }

    #[inline]
    fn settle(&mut self, purse: Purse, at: usize) {
        self.spent = self.spent.saturating_add(purse.spent);
        match purse.credit.wrapping_add(at).checked_sub(purse.spent) {
            Some(left) if left > 8 * MOST_CREDIT => (self.credit, self.next_pause) = (MOST_CREDIT, SHORTEST_PAUSE),
            Some(left) => self.credit = left.min(MOST_CREDIT),
            None => {
                (self.credit, self.paused) = (MOST_CREDIT / 2, self.next_pause);
                self.next_pause = LONGEST_PAUSE.min(2 * self.next_pause);
            }
        }
    }
}

/// A prefilter at work on one batch.
pub(crate) struct Sieve<'a> {
    prefilter: &'a Prefilter,
    gauge: &'a mut Gauge,
    /// The prefilter has nothing new to say before this.
    hold: usize,
}

impl<'a> Sieve<'a> {
    #[inline]
    pub fn new(prefilter: Option<&'a Prefilter>, gauge: &'a mut Gauge) -> Option<Sieve<'a>> {
        Some(Sieve { prefilter: prefilter?, gauge, hold: 0 })
    }

    /// Whether a search that is idle at `at` should ask for a leap.
    #[inline]
    pub fn is_due(&self, at: usize) -> bool {
        at >= self.hold
    }

    /// How far the engine should scan from `at`, and the flags it should stop at, so as to be back when a leap is due.
    #[inline]
    pub fn next_turn(&self, at: usize, end: usize) -> (usize, u32) {
        if at + 1 < self.hold { (self.hold.min(end), 0) } else { (end, IDLE) }
    }

    /// A position before which no match starts, from `at` on; nothing if there is no match at all. Looks for a
    /// candidate no further than `horizon`.
    #[inline]
    pub fn leap(&mut self, input: &Input, at: usize, horizon: usize) -> Option<usize> {
        let (prefilter, text) = (self.prefilter, &input.text[..input.end]);
        if self.gauge.paused > 0 {
            let stretch = self.gauge.paused.min(SHORTEST_PAUSE).min(text.len() - at + 1);
            self.gauge.paused -= stretch;
            self.gauge.spent = self.gauge.spent.saturating_add(stretch);
            self.hold = at + stretch;
            return Some(at);
        }
        let horizon = horizon.min(prefilter.last_start(input)).max(at);
        let mut purse = self.gauge.purse(at);
        let found = prefilter.finder.each(text, at..horizon, &mut purse, |_, _, _| None);
        if found.is_none() && horizon == text.len() && !input.open {
            self.gauge.settle(purse, horizon);
            return None;
        }
        let strand = found.unwrap_or(horizon);
        let start = prefilter.back_off(text, at, strand);
        purse.spent += 20 + (strand - start).min(MOST_CREDIT / 4);
        self.gauge.settle(purse, strand);
        self.hold = strand + 1;
        Some(start)
    }
}

#[cfg(test)]
mod tests {
    use kleene_syntax::{Options, parse};

    use super::*;

    fn check(pattern: &str, expected: Option<[&str; 2]>) {
        let patterns = parse(&[pattern], &Options::default()).unwrap();
        let facts = Prefilter::for_cpu(&patterns, None, &Statistics::default()).map(|prefilter| prefilter.facts());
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
    fn a_sample_corrects_the_guess() {
        let chosen = |pattern: &str, sample: &str| {
            let patterns = parse(&[pattern], &Options::default()).unwrap();
            Prefilter::for_cpu(&patterns, None, &Statistics::of(sample.as_bytes())).unwrap().facts().remove(0).1
        };
        assert_eq!(chosen("the[0-9]*ZQX", ""), "ZQX");
        assert_eq!(chosen("the[0-9]*ZQX", &"id ZQX ok\n".repeat(500)), "the");
    }
}
