//! Iterators over matches.
//!
//! In a long text matches are found in batches, so that generated code can stay in its loop. Batches start at one match
//! and grow, so an iterator that is dropped early has done little in vain. In a line they are found one at a time, which
//! needs neither a list nor scratch space.

use std::iter::FusedIterator;

use kleene_automata::search::{Goal, Hit};

use crate::compiled::Compiled;
use crate::engine::{Batch, Progress};
use crate::input::Input;
use crate::strategy::{Quick, Scratch, starts};

/// The matches in a haystack; see [`Searcher::iter`](crate::Searcher::iter).
#[derive(Clone, Debug)]
pub struct Hits<'s, 'h> {
    compiled: &'s Compiled,
    input: Input<'h>,
    /// Where the input ends before [`narrow`](crate::strategy::Context::narrow) moves that out of a character.
    end: usize,
    goal: Goal,
    progress: Progress,
    /// Whether the next match is looked for by the short way.
    singly: bool,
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
/// How many times larger each batch is than the one before.
const BATCH_GROWTH: usize = 4;
/// The longest text whose matches are all found singly.
const LINE_BYTES: usize = 512;

impl<'s, 'h> Hits<'s, 'h> {
    #[inline]
    pub(crate) fn new(compiled: &'s Compiled, input: Input<'h>, goal: Goal) -> Hits<'s, 'h> {
        let (end, input) = (input.end, compiled.context.narrow(input));
        let mut progress = Progress::new(&input);
        progress.done |= !input.open && compiled.context.rules_out(&input);
        let singly = goal == Goal::Spans && input.is_plain();
        // So short a text is searched to its end in less time than a second batch takes to set up.
        let want = if input.end <= input.start + LINE_BYTES { LARGEST_BATCH } else { 1 };
        Hits { compiled, input, end, goal, progress, singly, batch: Vec::new(), given: 0, want }
    }

    /// The matches of `input` that follow `from`.
    pub(crate) fn resume(compiled: &'s Compiled, input: Input<'h>, from: Resume) -> Hits<'s, 'h> {
        let mut hits = Hits::new(compiled, Input { start: from.at, ..input }, Goal::Spans);
        (hits.progress.last_end, hits.singly, hits.want) = (from.last_end, false, LARGEST_BATCH);
        hits
    }

    /// Where to go on once all the matches of an open input have been taken.
    pub(crate) fn reached(&self) -> Resume {
        let earliest = self.input.end.saturating_sub(self.compiled.context.nfa().lengths().max);
        Resume { at: self.progress.at.max(earliest), last_end: self.progress.last_end }
    }

    /// Takes the remaining matches without finding their starts, and says how many there were.
    pub(crate) fn count_rest(&mut self) -> usize {
        let mut count = self.batch.len() - std::mem::replace(&mut self.given, self.batch.len());
        // The short way is only worth it in a line, where it is what decided the size of the first batch.
        self.singly &= self.want == LARGEST_BATCH;
        while self.next_singly().is_some() {
            count += 1;
        }
        if !self.progress.done {
            let scratch = &mut *self.compiled.context.scratch();
            let mut hits = std::mem::take(&mut scratch.hits);
            self.want = LARGEST_BATCH;
            while !self.progress.done {
                self.fill(scratch, &mut hits);
                count += hits.len();
            }
            scratch.hits = hits;
        }
        count
    }

    /// The next match if the short way finds it. Otherwise the iteration is done, or goes on in batches.
    #[inline(always)]
    fn next_singly(&mut self) -> Option<Hit> {
        let Hits { compiled, input, progress, singly, want, .. } = self;
        while *singly && !progress.done {
            // Of a long text, only the first match is found this way.
            *singly = *want == LARGEST_BATCH;
            let hit = match compiled.first(input.text, progress.at, Goal::Spans) {
                Quick::Found(hit) => hit,
                Quick::Overshot(hit) => {
                    *singly = false;
                    hit
                }
                Quick::Absent => {
                    progress.done = true;
                    return None;
                }
                Quick::From(at) => {
                    (progress.at, *singly) = (at, false);
                    return None;
                }
            };
            if progress.accept(input, compiled.context.config().syntax.utf8, hit.end) {
                return Some(hit);
            }
        }
        None
    }

    /// The first match of the next batch that has one.
    #[inline(never)]
    fn next_batch(&mut self) -> Option<Hit> {
        let context = &self.compiled.context;
        let (scratch, mut hits) = (&mut *context.scratch(), std::mem::take(&mut self.batch));
        hits.clear();
        while hits.is_empty() && !self.progress.done {
            let floor = self.progress.last_end.unwrap_or(0).max(self.input.start);
            self.fill(scratch, &mut hits);
            if self.goal == Goal::Spans {
                starts::find(context, Some(scratch), self.input.text, floor, &mut hits);
            }
        }
        (self.given, self.batch) = (hits.len().min(1), hits);
        self.batch.first().copied()
    }

    /// Replaces `hits` by the next batch, whose starts may be unknown.
    fn fill(&mut self, scratch: &mut Scratch, hits: &mut Vec<Hit>) {
        let Hits { compiled, input, progress, want, .. } = self;
        let utf8 = compiled.context.config().syntax.utf8;
        hits.clear();
        compiled.fill(scratch, self.goal, &mut Batch { input, progress, hits, want: *want, utf8 });
        *want = LARGEST_BATCH.min(BATCH_GROWTH * *want);
        progress.done |= compiled.context.nfa().is_anchored() && progress.last_end.is_some() && !input.open;
        // Over bytes, empty matches may go on into the character that the input ends in.
        if progress.done && input.end < self.end && progress.last_end == Some(input.end) && !input.open {
            (progress.at, input.end, progress.done) = (input.end + 1, self.end, utf8);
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
        self.next_singly().or_else(|| if self.progress.done { None } else { self.next_batch() })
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

/// The ends of the matching lines; see [`Searcher::line_ends`](crate::Searcher::line_ends).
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
