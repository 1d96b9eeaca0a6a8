//! One haystack searched on all cores.
//!
//! Each chunk is searched as if the text began there. That is wrong only if a match reaches into the chunk, so a single
//! thread then searches across each seam until it is between the same two matches as the chunk's own search, and from
//! there takes the chunk's word. If the two never fall in step it searches the whole chunk, so the result is always
//! that of one thread.

use std::collections::VecDeque;
use std::iter::FusedIterator;

use kleene_automata::search::Hit;
use rayon::prelude::*;

use crate::compiled::Compiled;
use crate::input::Input;
use crate::iter::{Hits, Resume};

/// The matches in a haystack, found on rayon's threads; see [`Searcher::par_iter`](crate::Searcher::par_iter).
#[derive(Clone, Debug)]
pub struct ParHits<'s, 'h> {
    compiled: &'s Compiled,
    text: &'h [u8],
    chunk: usize,
    /// Where the chunks not yet searched begin.
    next_chunk: usize,
    /// How far the true search has come, and where its last window ended; nothing once it is done.
    reached: Option<(Resume, usize)>,
    ready: VecDeque<std::vec::IntoIter<Hit>>,
    /// Matches that were counted and not kept.
    unkept: usize,
}

/// What the search of one stretch found.
struct Found {
    start: usize,
    hits: Vec<Hit>,
    unkept: usize,
    /// Nothing if the stretch ended the text.
    reached: Option<(Resume, usize)>,
}

/// Bounds on a chunk: enough to repay a task, and little enough for its matches to be held.
const CHUNK: (usize, usize) = (64 << 10, 2 << 20);
/// How far past a seam the true search first looks.
const SEAM: usize = 256;
/// How many matches a chunk keeps for its seam when they are only counted.
const KEPT_FOR_SEAM: usize = 512;

impl<'s, 'h> ParHits<'s, 'h> {
    /// The matches of `text`, found in chunks of `chunk` bytes or else of a size that suits it.
    pub(crate) fn new(compiled: &'s Compiled, text: &'h [u8], chunk: Option<usize>) -> ParHits<'s, 'h> {
        let facts = &compiled.context.plan.facts;
        let suitable = || (text.len() / (16 * rayon::current_num_threads())).clamp(CHUNK.0, CHUNK.1);
        // An anchored pattern has one match at most, which is found without reading everything.
        let has_one = facts.anchored_at_start || facts.anchored_at_end && facts.patterns == 1;
        let chunk = if has_one { usize::MAX } else { chunk.unwrap_or_else(suitable).max(1) };
        let reached = Some((Resume { at: 0, last_end: None }, 0));
        ParHits { compiled, text, chunk, next_chunk: 0, reached, ready: VecDeque::new(), unkept: 0 }
    }
}

impl ParHits<'_, '_> {
    /// Searches up to `chunks` more chunks, keeping at most `keep` matches of each.
    fn wave(&mut self, chunks: usize, keep: usize) {
        let starts = (self.next_chunk..self.text.len().max(1)).step_by(self.chunk).take(chunks);
        let starts: Vec<usize> = starts.collect();
        let search = |&at: &usize| self.search(Resume { at, last_end: None }, at.saturating_add(self.chunk), keep);
        let guesses: Vec<Found> = match &starts[..] {
            [only] => vec![search(only)],
            _ => starts.par_iter().with_max_len(1).map(search).collect(),
        };
        self.next_chunk = starts.last().map_or(usize::MAX, |last| last.saturating_add(self.chunk));
        guesses.into_iter().for_each(|guess| self.join(guess, keep));
    }

    fn search(&self, from: Resume, end: usize, keep: usize) -> Found {
        let input = Input { end: end.min(self.text.len()), open: end < self.text.len(), ..Input::new(self.text) };
        let mut all = Hits::resume(self.compiled, input, from);
        let hits = all.by_ref().take(keep).collect();
        let unkept = all.count_rest();
        Found { start: from.at, hits, unkept, reached: input.open.then(|| (all.reached(), end)) }
    }

    /// Carries the true search on until it falls in with `guess` or has passed it.
    fn join(&mut self, guess: Found, keep: usize) {
        let mut step = SEAM;
        while let Some((truth, looked)) = self.reached {
            if guess.reached.is_some_and(|(reached, end)| truth.at > reached.at || looked >= end) {
                return;
            }
            if let Some(first) = self.first_shared(&guess, truth) {
                // The guess may have found nothing since the true search's last match.
                let carry = |(own, end): (Resume, usize)| match first == guess.hits.len() + guess.unkept {
                    true => (Resume { last_end: truth.last_end, ..own }, end),
                    false => (own, end),
                };
                return self.take(Found { reached: guess.reached.map(carry), ..guess }, first);
            }
            // Undecided text is searched again, so the window must at least double it.
            step = step.max(looked.saturating_sub(truth.at));
            self.take(self.search(truth, looked.max(guess.start).saturating_add(step), keep), 0);
            step = step.saturating_mul(2);
        }
    }

    /// The index from which the hits of `guess` are those that follow `truth`, if they are.
    fn first_shared(&self, guess: &Found, truth: Resume) -> Option<usize> {
        let first = guess.hits.partition_point(|hit| hit.start < truth.at);
        let last_end = first.checked_sub(1).map(|last| guess.hits[last].end);
        let nullable = self.compiled.context.nfa().lengths().min == 0;
        let in_step = truth.at >= guess.start
            && (first < guess.hits.len() || guess.unkept == 0)
            && last_end <= Some(truth.at)
            && (!nullable || (last_end == Some(truth.at)) == (truth.last_end == Some(truth.at)));
        in_step.then_some(first)
    }

    fn take(&mut self, found: Found, first: usize) {
        let mut hits = found.hits.into_iter();
        hits.by_ref().take(first).for_each(drop);
        self.ready.push_back(hits);
        self.unkept += found.unkept;
        self.reached = found.reached;
    }
}

impl Iterator for ParHits<'_, '_> {
    type Item = Hit;

    #[inline]
    fn next(&mut self) -> Option<Hit> {
        loop {
            match self.ready.front_mut().map(Iterator::next) {
                Some(Some(hit)) => return Some(hit),
                Some(None) => drop(self.ready.pop_front()),
                None if self.reached.is_none() => return None,
                None => self.wave(4 * rayon::current_num_threads(), usize::MAX),
            }
        }
    }

    fn count(mut self) -> usize {
        let mut count = 0;
        loop {
            count += self.ready.drain(..).map(|hits| hits.len()).sum::<usize>();
            if self.reached.is_none() {
                return count + self.unkept;
            }
            self.wave(256 * rayon::current_num_threads(), KEPT_FOR_SEAM);
        }
    }
}

impl FusedIterator for ParHits<'_, '_> {}
