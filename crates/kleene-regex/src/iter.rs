//! Iterators over matches.
//!
//! Matches are found in batches, so that generated code can stay in its loop. Batches start at one match and grow, so
//! an iterator that is dropped early has done little in vain.

use std::iter::FusedIterator;

use kleene_automata::search::{Goal, Hit};

use crate::find::{Batch, Progress};
use crate::quick::{self, Quick};
use crate::{Input, Searcher};

/// The matches in a haystack; see [`Searcher::iter`].
#[derive(Clone, Debug)]
pub struct Hits<'s, 'h> {
    searcher: &'s Searcher,
    input: Input<'h>,
    /// Where the input ends before [`narrow`](crate::plan::Plan::narrow) moves that out of a character.
    end: usize,
    goal: Goal,
    progress: Progress,
    /// The current batch, of which `given` have been handed out.
    batch: Vec<Hit>,
    given: usize,
    want: usize,
}

/// Where an iteration can be taken up again: no match that is still to come starts before `at`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resume {
    pub at: usize,
    pub last_end: Option<usize>,
}

/// Enough to make the cost of a batch vanish, and few enough to stay in the nearest cache.
const LARGEST_BATCH: usize = 256;
/// The longest text that counts as short.
const SHORT: usize = 256;

impl<'s, 'h> Hits<'s, 'h> {
    #[inline]
    pub(crate) fn new(searcher: &'s Searcher, input: Input<'h>, goal: Goal) -> Hits<'s, 'h> {
        let (end, input) = (input.end, searcher.plan().narrow(input));
        let mut progress = Progress::new(&input);
        progress.done |= !input.open && searcher.plan().rules_out(&input);
        Hits { searcher, input, end, goal, progress, batch: Vec::new(), given: 0, want: 1 }
    }

    /// The matches of `input` that follow `from`.
    pub(crate) fn resume(searcher: &'s Searcher, input: Input<'h>, from: Resume) -> Hits<'s, 'h> {
        let mut hits = Hits::new(searcher, Input { start: from.at, ..input }, Goal::Spans);
        (hits.progress.last_end, hits.want) = (from.last_end, LARGEST_BATCH);
        hits
    }

    /// Where to go on once all the matches of an open input have been taken.
    pub(crate) fn reached(&self) -> Resume {
        let earliest = self.input.end.saturating_sub(self.searcher.plan().nfa.lengths().max);
        Resume { at: self.progress.at.max(earliest), last_end: self.progress.last_end }
    }

    /// Takes the remaining matches without finding their starts, and says how many there were.
    pub(crate) fn count_rest(&mut self) -> usize {
        let mut count = 0;
        while self.want <= 4 && self.input.end <= self.input.start + SHORT && self.next().is_some() {
            count += 1;
        }
        count += self.batch.len() - self.given;
        self.want = LARGEST_BATCH.min(16 + (self.input.end - self.progress.at.min(self.input.end)) / 32);
        while !self.progress.done {
            self.refill(false);
            count += self.batch.len();
        }
        self.given = self.batch.len();
        count
    }

    /// The next match, once the batch is used up.
    #[inline]
    fn search(&mut self) -> Option<Hit> {
        let Hits { searcher, input, progress, .. } = self;
        // The first match, and the first few of a short text, are not worth a batch.
        let singles = if input.end - input.start <= SHORT { 4 } else { 1 };
        while self.goal == Goal::Spans && input.is_plain() && self.want <= singles {
            self.want += 1;
            match quick::search(searcher, input.text, progress.at, Goal::Spans) {
                Quick::Found(hit) if progress.accept(input, searcher.plan().config.syntax.utf8, hit.end) => {
                    return Some(hit);
                }
                Quick::Found(_) => {}
                Quick::Absent => progress.done = true,
                Quick::From(at) => {
                    progress.at = at;
                    break;
                }
            }
            if progress.done {
                return None;
            }
        }
        self.want = self.want.max(if singles > 1 { 32 } else { 1 });
        self.refill(true);
        while self.batch.is_empty() && !self.progress.done {
            self.refill(true);
        }
        self.given = self.batch.len().min(1);
        self.batch.first().copied()
    }

    /// Replaces the batch by the next one, with starts only if `dated`.
    #[inline(never)]
    fn refill(&mut self, dated: bool) {
        let (plan, cache) = (self.searcher.plan(), &mut *self.searcher.cache());
        let Hits { input, progress, batch: hits, want, .. } = self;
        let floor = progress.last_end.unwrap_or(0).max(input.start);
        hits.clear();
        plan.fill(cache, self.goal, &mut Batch { input, progress, hits, want: *want, utf8: plan.config.syntax.utf8 });
        if dated && self.goal == Goal::Spans {
            plan.date(cache, input.text, floor, hits);
        }
        progress.done |= plan.nfa.is_anchored() && progress.last_end.is_some() && !input.open;
        (self.given, self.want) = (0, LARGEST_BATCH.min(4 * self.want));
        // Over bytes, empty matches may go on into the character that the input ends in.
        if progress.done && input.end < self.end && progress.last_end == Some(input.end) && !input.open {
            (progress.at, input.end, progress.done) = (input.end + 1, self.end, plan.config.syntax.utf8);
        }
    }
}

impl Iterator for Hits<'_, '_> {
    type Item = Hit;

    #[inline]
    fn next(&mut self) -> Option<Hit> {
        if let Some(&hit) = self.batch.get(self.given) {
            self.given += 1;
            return Some(hit);
        }
        if self.progress.done { None } else { self.search() }
    }

    fn count(mut self) -> usize {
        self.count_rest()
    }

    #[inline]
    fn fold<B, F: FnMut(B, Hit) -> B>(mut self, mut total: B, mut add: F) -> B {
        loop {
            total = self.batch[self.given..].iter().copied().fold(total, &mut add);
            self.given = self.batch.len();
            let Some(hit) = self.next() else { return total };
            total = add(total, hit);
        }
    }
}

impl FusedIterator for Hits<'_, '_> {}

/// The ends of the matching lines; see [`Searcher::line_ends`].
#[derive(Clone, Debug)]
pub struct LineEnds<'s, 'h>(pub(crate) Hits<'s, 'h>);

impl Iterator for LineEnds<'_, '_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next().map(|hit| hit.end)
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for LineEnds<'_, '_> {}
