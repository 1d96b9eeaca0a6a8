//! Iterators over matches.
//!
//! In a long text matches are found in batches, so that generated code can stay in its loop. Batches start at one match
//! and grow, so an iterator that is dropped early has done little in vain. A line needs neither a batch nor scratch
//! space: its matches are listed together if they lie close, and else found one at a time.

use std::iter::FusedIterator;

use kleene_automata::search::{Goal, Hit};

use crate::compiled::{Compiled, Lists};
use crate::cost::LINE_BYTES;
use crate::engine::{Batch, Progress, Spans};
use crate::input::Input;
use crate::strategy::{Listed, Quick, QuickHit, Scratch, starts};

/// The matches in a haystack; see [`Searcher::iter`](crate::Searcher::iter).
#[derive(Clone, Debug)]
pub struct Hits<'s, 'h> {
    compiled: &'s Compiled,
    input: Input<'h>,
    /// Where the input ends before [`narrow`](crate::strategy::Context::narrow) moves that out of a character.
    end: usize,
    goal: Goal,
    progress: Progress,
    pace: Pace,
    /// The current list of a line's matches.
    spans: Spans,
    /// The current batch, of which `given` have been handed out.
    batch: Vec<Hit>,
    given: usize,
    want: usize,
}

/// How the next matches are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pace {
    /// Those of a line together.
    Listed,
    /// Those of a line one at a time, and together once this many more have come close after the one before.
    SinglyUntilDense(u8),
    Singly,
    /// The first match of a long text by itself.
    FirstSingly,
    Batches,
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
/// A list costs about as much as searching singly for a match in every this many bytes.
const CLOSE_BYTES: usize = 24;
/// One close match, such as the first, says little.
const CLOSE_MATCHES: u8 = 2;

impl<'s, 'h> Hits<'s, 'h> {
    #[inline(always)]
    pub(crate) fn new(compiled: &'s Compiled, input: Input<'h>, goal: Goal) -> Hits<'s, 'h> {
        let (end, input) = (input.end, compiled.context.narrow(input));
        let done = input.start > input.end || !input.open && compiled.context.rules_out(&input);
        let is_line = input.end <= input.start + LINE_BYTES;
        let pace = match compiled.lists {
            _ if goal != Goal::Spans || !input.is_plain() => Pace::Batches,
            _ if !is_line => Pace::FirstSingly,
            _ if input.end > Spans::REACH_BYTES => Pace::Singly,
            Lists::Never => Pace::Singly,
            Lists::WhenPreferred if compiled.strategy.prefers_lists(&compiled.context) => Pace::Listed,
            Lists::WhenPreferred | Lists::WhenDense => Pace::SinglyUntilDense(CLOSE_MATCHES),
        };
        // So short a text is searched to its end in less time than a second batch takes to set up.
        let want = if is_line { LARGEST_BATCH } else { 1 };
        // Made in one go: a value that is changed and then moved is copied, and the copy stalls on the fresh stores.
        let progress = Progress { done, ..Progress::new(&input) };
        Hits { compiled, input, end, goal, progress, pace, spans: Spans::new(), batch: Vec::new(), given: 0, want }
    }

    /// The matches of `input` that follow `from`.
    pub(crate) fn resume(compiled: &'s Compiled, input: Input<'h>, from: Resume) -> Hits<'s, 'h> {
        let mut hits = Hits::new(compiled, Input { start: from.at, ..input }, Goal::Spans);
        (hits.progress.last_end, hits.pace, hits.want) = (from.last_end, Pace::Batches, LARGEST_BATCH);
        hits
    }

    /// Where to go on once all the matches of an open input have been taken.
    pub(crate) fn reached(&self) -> Resume {
        let earliest = self.input.end.saturating_sub(self.compiled.context.nfa().lengths().max);
        Resume { at: self.progress.at.max(earliest), last_end: self.progress.last_end }
    }

    /// Moves whole batches to `hits`, until that has `enough` or there are no more. The pace is that of batches.
    #[cfg(feature = "parallel")]
    pub(crate) fn take_batches(&mut self, hits: &mut Vec<Hit>, enough: usize) {
        while hits.len() < enough && !self.progress.done {
            self.next_batch();
            hits.extend_from_slice(&self.batch);
            self.given = self.batch.len();
        }
    }

    /// Takes the remaining matches without finding their starts, and says how many there were.
    pub(crate) fn count_rest(&mut self) -> usize {
        let mut count = self.batch.len() - std::mem::replace(&mut self.given, self.batch.len());
        count += self.spans.skip_all();
        // In a long text the first match gains nothing from being found apart.
        if self.pace == Pace::FirstSingly {
            self.pace = Pace::Batches;
        }
        while self.next_without_batch().is_some() {
            count += 1 + self.spans.skip_all();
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

    /// The next match if it is found without a batch. Otherwise the iteration is done, or goes on in batches.
    #[inline(always)]
    fn next_without_batch(&mut self) -> Option<Hit> {
        if self.pace == Pace::Listed
            && !self.progress.done
            && let Some(hit) = self.next_list()
        {
            return Some(hit);
        }
        let Hits { compiled, input, progress, pace, .. } = self;
        while *pace != Pace::Batches && !progress.done {
            let hit: Hit = match compiled.first(input.text, progress.at, Goal::Spans) {
                Quick::Found(hit) => hit.into(),
                Quick::Overshot(hit) => {
                    // How far is not known. The guard against reading the same text over and over errs on the safe side.
                    (*pace, progress.overshoot) = (Pace::Batches, input.end);
                    hit.into()
                }
                Quick::Absent => {
                    progress.done = true;
                    return None;
                }
                Quick::From(at) => {
                    (progress.at, *pace) = (at, Pace::Batches);
                    return None;
                }
            };
            *pace = match *pace {
                Pace::SinglyUntilDense(_) if hit.end - progress.at > CLOSE_BYTES => {
                    Pace::SinglyUntilDense(CLOSE_MATCHES)
                }
                Pace::SinglyUntilDense(1) => Pace::Listed,
                Pace::SinglyUntilDense(more) => Pace::SinglyUntilDense(more - 1),
                Pace::FirstSingly => Pace::Batches,
                other => other,
            };
            if progress.accept(input, compiled.context.config().syntax.utf8, hit.end) {
                return Some(hit);
            }
        }
        None
    }

    /// The first match of the next list. If that is empty, the rest of the line is searched singly.
    #[inline(always)]
    fn next_list(&mut self) -> Option<Hit> {
        let Hits { compiled, input, progress, spans, pace, .. } = self;
        spans.clear();
        match compiled.strategy.list(&compiled.context, input.text, progress.at, spans) {
            Listed::All => progress.done = true,
            Listed::UpTo(at) => (progress.at, progress.last_end) = (at, spans.last_end().or(progress.last_end)),
        }
        let first = spans.take();
        if first.is_none() {
            *pace = Pace::Singly;
        }
        first
    }

    /// The next match, once those in hand have been given out.
    #[inline(never)]
    fn search(&mut self) -> Option<QuickHit> {
        self.next_without_batch().or_else(|| if self.progress.done { None } else { self.next_batch() }).map(Into::into)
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

    #[inline(always)]
    fn next(&mut self) -> Option<Hit> {
        if let Some(hit) = self.spans.take() {
            return Some(hit);
        }
        if let Some(&hit) = self.batch.get(self.given) {
            self.given += 1;
            return Some(hit);
        }
        if self.progress.done { None } else { self.search().map(Into::into) }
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
