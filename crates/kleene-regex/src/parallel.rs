//! One haystack searched on all cores.
//!
//! Each chunk is searched as if the text began there. That is wrong only if a match reaches into the chunk, so a single
//! thread then searches across each seam until it is between the same two matches as the chunk's own search, and from
//! there takes the chunk's word. If the two never fall in step it searches the whole chunk, so the result is always
//! that of one thread.

use std::collections::VecDeque;
use std::iter::{self, FusedIterator};
use std::mem;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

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
    /// The size of the next wave's chunks, and whether that is not to follow how dense the matches are.
    chunk: usize,
    is_chunk_fixed: bool,
    /// Where the chunks not yet searched begin.
    next_chunk: usize,
    /// How far the true search has come, and where its last window ended; nothing once it is done.
    reached: Option<(Resume, usize)>,
    /// The most chunks that the next wave gives a thread.
    chunks_for_each_thread: usize,
    /// The matches that are being handed out, those that come after them, and lists to use again.
    current: Ready,
    ready: VecDeque<Ready>,
    spare: Vec<Vec<Hit>>,
    /// Matches that were counted and not kept.
    unkept: usize,
}

/// Matches of the true search, of which those before `given` are dealt with.
#[derive(Clone, Debug, Default)]
struct Ready {
    hits: Vec<Hit>,
    given: usize,
}

/// What the search of one stretch found.
struct Found {
    start: usize,
    hits: Vec<Hit>,
    unkept: usize,
    /// Nothing if the stretch ended the text.
    reached: Option<(Resume, usize)>,
}

/// Bounds on a chunk: enough to repay a task and a seam, and little enough that no thread is long alone with the last.
const SHORTEST_CHUNK_BYTES: usize = 64 << 10;
const LONGEST_CHUNK_BYTES: usize = 1 << 20;
/// The chunks for each thread in the first wave, and in the longest.
const FIRST_CHUNKS: usize = 2;
const MOST_CHUNKS: usize = 512;
const WAVE_GROWTH: usize = 4;
/// The chunks for each thread that a text is cut into at least, unless they would be too short.
const LEAST_CHUNKS: usize = 32;
/// A wave ends at this many matches for each thread. They take 768 KiB, so they are still in a cache when they are read,
/// and the lists that hold them are soon paged in.
const WAVE_HITS: usize = 32 << 10;
/// Chunks are sized to hold about this many, so that a wave has many of them.
const CHUNK_HITS: usize = 1 << 10;
/// How far past a seam the true search first looks.
const SEAM_BYTES: usize = 256;
/// How many matches a chunk keeps for its seam when they are only counted.
const KEPT_FOR_SEAM: usize = 512;

impl<'s, 'h> ParHits<'s, 'h> {
    /// The matches of `text`, found in chunks of `chunk` bytes or else of a size that suits it.
    pub(crate) fn new(compiled: &'s Compiled, text: &'h [u8], chunk: Option<usize>) -> ParHits<'s, 'h> {
        let facts = &compiled.context.plan.facts;
        // An anchored pattern has one match at most, which is found without reading everything.
        let has_one = facts.anchored_at_start || facts.anchored_at_end && facts.patterns == 1;
        let fixed = if has_one { Some(usize::MAX) } else { chunk };
        let (chunk, is_chunk_fixed) = (fixed.unwrap_or(SHORTEST_CHUNK_BYTES).max(1), fixed.is_some());
        let reached = Some((Resume { at: 0, last_end: None }, 0));
        let (current, ready, spare) = Default::default();
        let chunks_for_each_thread = FIRST_CHUNKS;
        ParHits {
            compiled,
            text,
            chunk,
            is_chunk_fixed,
            next_chunk: 0,
            reached,
            chunks_for_each_thread,
            current,
            ready,
            spare,
            unkept: 0,
        }
    }

    /// Searches more chunks, keeping at most `keep` matches of each.
    ///
    /// Every thread takes the next chunk as it comes free, so none waits for long at the end. A wave ends once it holds
    /// many matches, and else is longer than the one before: a caller who stops early has had little done in vain.
    fn wave(&mut self, keep: usize) {
        let threads = rayon::current_num_threads();
        let chunks = (self.text.len().max(1).saturating_sub(self.next_chunk)).div_ceil(self.chunk);
        let chunks = chunks.min(self.chunks_for_each_thread.saturating_mul(threads));
        let (taken, held, spare) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(mem::take(&mut self.spare)));
        let search_next = || {
            let has_room = held.load(Ordering::Relaxed) < WAVE_HITS * threads;
            let index = has_room.then(|| taken.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < chunks)?;
            let (at, list) =
                (self.next_chunk + index * self.chunk, spare.lock().ok().and_then(|mut lists| lists.pop()));
            let from = Resume { at, last_end: None };
            let found = self.search(from, at.saturating_add(self.chunk), keep, list.unwrap_or_default());
            held.fetch_add(found.hits.len(), Ordering::Relaxed);
            Some(found)
        };
        let mut guesses: Vec<Found> = match threads.min(chunks) {
            1 => iter::from_fn(search_next).collect(),
            tasks => (0..tasks).into_par_iter().with_max_len(1).flat_map_iter(|_| iter::from_fn(search_next)).collect(),
        };
        guesses.sort_unstable_by_key(|guess| guess.start);
        self.next_chunk = guesses.last().map_or(usize::MAX, |last| last.start.saturating_add(self.chunk));
        self.chunks_for_each_thread = MOST_CHUNKS.min(WAVE_GROWTH * self.chunks_for_each_thread);
        if !self.is_chunk_fixed {
            // Matches that are only counted take no room, however dense they are.
            let held = if keep == usize::MAX { held.into_inner() } else { 0 };
            let by_density = (guesses.len() * self.chunk / held.max(1)).saturating_mul(CHUNK_HITS);
            let by_length = self.text.len() / (LEAST_CHUNKS * threads);
            self.chunk = by_density.min(by_length).clamp(SHORTEST_CHUNK_BYTES, LONGEST_CHUNK_BYTES);
        }
        self.spare = spare.into_inner().unwrap_or_default();
        guesses.into_iter().for_each(|guess| self.join(guess, keep));
    }

    /// The matches from `from` to `end`, of which the first `keep` are put in `hits`.
    fn search(&self, from: Resume, end: usize, keep: usize, mut hits: Vec<Hit>) -> Found {
        let input = Input { end: end.min(self.text.len()), open: end < self.text.len(), ..Input::new(self.text) };
        let mut all = Hits::resume(self.compiled, input, from);
        hits.clear();
        all.take_batches(&mut hits, keep);
        let unkept = all.count_rest();
        Found { start: from.at, hits, unkept, reached: input.open.then(|| (all.reached(), end)) }
    }

    /// Carries the true search on until it falls in with `guess` or has passed it.
    fn join(&mut self, guess: Found, keep: usize) {
        let mut step = SEAM_BYTES;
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
            self.take(self.search(truth, looked.max(guess.start).saturating_add(step), keep, Vec::new()), 0);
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
        self.ready.push_back(Ready { hits: found.hits, given: first });
        self.unkept += found.unkept;
        self.reached = found.reached;
    }

    /// Moves on to the next list of matches, searching for it if need be. Returns false if there is none.
    #[inline(never)]
    fn next_list(&mut self) -> bool {
        // The lists for seams are too small to be worth keeping. A new one for a chunk would be paged in anew.
        let spent = mem::take(&mut self.current).hits;
        self.spare.extend((spent.capacity() > KEPT_FOR_SEAM).then_some(spent));
        while self.ready.is_empty() && self.reached.is_some() {
            self.wave(usize::MAX);
        }
        self.ready.pop_front().map(|list| self.current = list).is_some()
    }
}

impl Ready {
    #[inline]
    fn rest(&self) -> &[Hit] {
        &self.hits[self.given..]
    }
}

impl Iterator for ParHits<'_, '_> {
    type Item = Hit;

    #[inline]
    fn next(&mut self) -> Option<Hit> {
        loop {
            if let Some(&hit) = self.current.hits.get(self.current.given) {
                self.current.given += 1;
                return Some(hit);
            }
            if !self.next_list() {
                return None;
            }
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Hit) -> B>(mut self, mut total: B, mut add: F) -> B {
        loop {
            total = self.current.rest().iter().copied().fold(total, &mut add);
            if !self.next_list() {
                return total;
            }
        }
    }

    fn count(mut self) -> usize {
        let mut count = self.current.rest().len();
        loop {
            count += self.ready.drain(..).map(|list| list.rest().len()).sum::<usize>();
            if self.reached.is_none() {
                return count + self.unkept;
            }
            self.wave(KEPT_FOR_SEAM);
        }
    }
}

impl FusedIterator for ParHits<'_, '_> {}
