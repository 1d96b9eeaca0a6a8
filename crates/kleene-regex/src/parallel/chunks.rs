//! Cutting a haystack into chunks, and searching a wave of them at a time on all threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{iter, mem};

use kleene_automata::search::Hit;

use crate::compiled::Compiled;
use crate::input::Input;
use crate::iter::{Hits, Resume};

/// A text, and what it is searched for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Haystack<'s, 'h> {
    pub compiled: &'s Compiled,
    pub text: &'h [u8],
}

/// What the search of one stretch found.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub start: usize,
    pub hits: Vec<Hit>,
    /// Matches after those, which were only counted.
    pub unkept: usize,
    /// Where the search can be taken up again, and where the stretch ended; nothing if it ended the text.
    pub reached: Option<(Resume, usize)>,
}

/// What is kept of a stretch's matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    All,
    /// The first few, for the seam to fall in step with.
    ForSeam,
}

/// The chunks that are still to be searched.
#[derive(Clone, Debug)]
pub(super) struct Chunks<'s, 'h> {
    haystack: Haystack<'s, 'h>,
    /// Where the next begins.
    start: usize,
    /// The size of the next wave's chunks, and whether that is not to follow how dense the matches are.
    bytes: usize,
    is_fixed: bool,
    /// The most chunks that the next wave has for each thread.
    for_each_thread: usize,
    /// Lists to use again. A new one would be paged in anew.
    spare: Vec<Vec<Hit>>,
}

/// Bounds on a chunk: enough to repay a task and a seam, and little enough that no thread is long alone with the last.
const SHORTEST_BYTES: usize = 64 << 10;
const LONGEST_BYTES: usize = 1 << 20;
/// The chunks for each thread that a text is cut into at least, unless they would be too short.
const LEAST_CHUNKS: usize = 32;
/// The chunks for each thread in the first wave and in the longest, and how many times longer each wave is.
const FIRST_WAVE_CHUNKS: usize = 2;
const LONGEST_WAVE_CHUNKS: usize = 512;
const WAVE_GROWTH: usize = 4;
/// A wave ends at this many matches for each thread. They take 288 KiB, so they are still in a cache when they are read,
/// and the lists that hold them are soon paged in.
const WAVE_HITS: usize = 12 << 10;
/// Chunks are sized to hold about this many, so that a wave has many of them.
const CHUNK_HITS: usize = 512;
/// How many matches [`Keep::ForSeam`] asks for.
const SEAM_HITS: usize = 256;

impl Haystack<'_, '_> {
    /// The matches from `from` to `end`. Those that are kept are put in `hits`.
    pub fn search(self, from: Resume, end: usize, keep: Keep, mut hits: Vec<Hit>) -> Found {
        let input = Input { end: end.min(self.text.len()), open: end < self.text.len(), ..Input::new(self.text) };
        let mut all = Hits::resume(self.compiled, input, from);
        hits.clear();
        all.take_batches(&mut hits, if keep == Keep::All { usize::MAX } else { SEAM_HITS });
        let unkept = all.count_rest();
        Found { start: from.at, hits, unkept, reached: input.open.then(|| (all.reached(), end)) }
    }
}

impl<'s, 'h> Chunks<'s, 'h> {
    /// Chunks of `fixed` bytes, or else of a size that suits the text.
    pub fn new(haystack: Haystack<'s, 'h>, fixed: Option<usize>) -> Chunks<'s, 'h> {
        let (bytes, is_fixed) = (fixed.unwrap_or(SHORTEST_BYTES).max(1), fixed.is_some());
        Chunks { haystack, start: 0, bytes, is_fixed, for_each_thread: FIRST_WAVE_CHUNKS, spare: Vec::new() }
    }

    /// Searches the next chunks, each as if the text began there. This thread joins in once it has done `meanwhile`.
    ///
    /// Every thread takes the next chunk as it comes free, so none waits for long at the end. A wave ends once it holds
    /// many matches, and else is longer than the one before: a caller who stops early has had little done in vain.
    pub fn wave(&mut self, keep: Keep, meanwhile: impl FnOnce()) -> Vec<Found> {
        let (haystack, start, bytes, threads) = (self.haystack, self.start, self.bytes, rayon::current_num_threads());
        // Even an empty text is one chunk.
        let left = haystack.text.len().max(1).saturating_sub(start).div_ceil(bytes);
        let chunks = left.min(self.for_each_thread * threads);
        let (taken, held, spare) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(mem::take(&mut self.spare)));
        let search_next = || {
            let has_room = held.load(Ordering::Relaxed) < WAVE_HITS * threads;
            let index = has_room.then(|| taken.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < chunks)?;
            let (at, list) = (start + index * bytes, spare.lock().ok().and_then(|mut lists| lists.pop()));
            let from = Resume { at, last_end: None };
            let found = haystack.search(from, at.saturating_add(bytes), keep, list.unwrap_or_default());
            held.fetch_add(found.hits.len(), Ordering::Relaxed);
            Some(found)
        };
        let all = Mutex::new(Vec::new());
        let work = || {
            let found: Vec<Found> = iter::from_fn(search_next).collect();
            all.lock().unwrap_or_else(PoisonError::into_inner).extend(found);
        };
        rayon::in_place_scope(|scope| {
            (1..threads.min(chunks)).for_each(|_| scope.spawn(|_| work()));
            meanwhile();
            work();
        });
        let mut all = all.into_inner().unwrap_or_else(PoisonError::into_inner);
        all.sort_unstable_by_key(|found| found.start);

        self.start = all.last().map_or(start, |last| last.start.saturating_add(bytes));
        self.for_each_thread = LONGEST_WAVE_CHUNKS.min(WAVE_GROWTH * self.for_each_thread);
        self.spare = spare.into_inner().unwrap_or_default();
        if !self.is_fixed {
            // Matches that are only counted take no room, however dense they are.
            let held = if keep == Keep::All { held.into_inner() } else { 0 };
            let by_density = (all.len() * bytes / held.max(1)).saturating_mul(CHUNK_HITS);
            let by_length = haystack.text.len() / (LEAST_CHUNKS * threads);
            self.bytes = by_density.min(by_length).clamp(SHORTEST_BYTES, LONGEST_BYTES);
        }
        all
    }

    /// Keeps a list for another chunk, unless it is as small as a seam's.
    pub fn recycle(&mut self, hits: Vec<Hit>) {
        self.spare.extend((hits.capacity() >= CHUNK_HITS / 2).then_some(hits));
    }
}
