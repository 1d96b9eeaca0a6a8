//! Searching text that arrives in pieces.
//!
//! The stream keeps the text from the earliest place where a match can still start, and searches it as an *open* input,
//! which reports only the matches that no later text can change.

use std::fmt;

use kleene_automata::search::{Goal, Hit};
use kleene_automata::text::{Encoding, utf8};

use crate::engine::{Doomed, Pike};
use crate::input::Input;
use crate::iter::{Hits, Resume};
use crate::searcher::Searcher;

/// A search that is fed chunks, and finds what one search of them all would.
#[derive(Clone, Debug)]
pub struct Stream {
    searcher: Searcher,
    buffer: Vec<u8>,
    /// How many bytes have been dropped from the front of the buffer.
    dropped: u64,
    resume: Resume,
    /// How long the buffer was at the last search.
    searched: usize,
    limit: usize,
    failure: Option<TooLong>,
}

/// A match in a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamHit<'s> {
    /// The offset of its first byte from the start of the stream.
    pub start: u64,
    /// The text that matched.
    pub bytes: &'s [u8],
    /// The number of the pattern.
    pub pattern: usize,
}

/// A match, or an attempt at one, has gone on for longer than the stream may keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLong {
    start: u64,
    limit: usize,
}

impl TooLong {
    /// Where the attempt began. Every match before it has been reported.
    pub fn start(&self) -> u64 {
        self.start
    }
}

impl fmt::Display for TooLong {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let TooLong { start, limit } = self;
        write!(f, "a match that may start at offset {start} is still undecided after the stream limit of {limit} bytes")
    }
}

impl std::error::Error for TooLong {}

/// How much of a chunk is taken in at a time, so that it is searched while in the cache.
const PIECE: usize = 128 << 10;
/// The text kept before the search, for assertions: one character.
const CONTEXT: usize = 4;
/// Up to this much undecided text is searched again with every chunk. More waits until it has grown by a quarter, which
/// keeps the total time linear.
const PROMPT: usize = 256;

impl Stream {
    /// The default for [`set_limit`](Stream::set_limit).
    pub const DEFAULT_LIMIT: usize = 16 << 20;

    /// A stream with no text yet.
    pub fn new(searcher: Searcher) -> Stream {
        let (resume, limit) = (Resume { at: 0, last_end: None }, Stream::DEFAULT_LIMIT);
        Stream { searcher, buffer: Vec::new(), dropped: 0, resume, searched: 0, limit, failure: None }
    }

    /// Sets the most undecided text that is kept, in bytes. Memory stays within a small multiple of this.
    pub fn set_limit(&mut self, bytes: usize) {
        self.limit = bytes;
    }

    /// Adds `chunk`, and calls `found` with each match that is now certain. That takes at least the character after it.
    ///
    /// # Errors
    /// If more than the limit is undecided. The stream is then of no further use, and repeats the error.
    pub fn feed(&mut self, chunk: &[u8], mut found: impl FnMut(StreamHit)) -> Result<(), TooLong> {
        for piece in chunk.chunks(PIECE) {
            self.failure.map_or(Ok(()), Err)?;
            self.buffer.extend_from_slice(piece);
            let (old, new) = (self.searched.saturating_sub(self.resume.at), self.buffer.len() - self.searched);
            if old <= PROMPT || 4 * new >= old {
                self.search(true, &mut found);
                self.trim();
            }
        }
        self.failure.map_or(Ok(()), Err)
    }

    /// Ends the text, and calls `found` with the remaining matches.
    ///
    /// # Errors
    /// If [`feed`](Stream::feed) has failed.
    pub fn finish(mut self, mut found: impl FnMut(StreamHit)) -> Result<(), TooLong> {
        self.failure.map_or(Ok(()), Err)?;
        self.search(false, &mut found);
        Ok(())
    }

    fn input(&self, open: bool) -> Input<'_> {
        let decodes = self.searcher.compiled().context.nfa().decoder().encoding() != Encoding::Bytes;
        let end = if open && decodes { utf8::finished_len(&self.buffer) } else { self.buffer.len() };
        Input { start: self.resume.at, end, open, ..Input::new(&self.buffer) }
    }

    fn search(&mut self, open: bool, found: &mut impl FnMut(StreamHit)) {
        let mut hits = Hits::resume(self.searcher.compiled(), self.input(open), self.resume);
        for Hit { start, end, pattern } in &mut hits {
            found(StreamHit { start: self.dropped + start as u64, bytes: &self.buffer[start..end], pattern });
        }
        self.resume = hits.reached();
    }

    fn trim(&mut self) {
        let input = self.input(true);
        let (end, mut at) = (input.end, input.start);
        if end.saturating_sub(at) > self.limit {
            // A DFA only knows a bound on where its threads began. The NFA knows exactly.
            let nfa = self.searcher.compiled().context.nfa();
            let (mut pike, mut best) = (Pike::new(nfa), end);
            pike.search(nfa, input, (Goal::Spans, 2), None, &mut Doomed::default(), |hit, _| best = hit.start);
            at = pike.undecided.map_or(best, |undecided| undecided.min(best));
        }
        if end.saturating_sub(at) > self.limit {
            self.failure = Some(TooLong { start: self.dropped + at as u64, limit: self.limit });
        }
        let spent = at.min(self.buffer.len()).saturating_sub(CONTEXT);
        self.buffer.drain(..spent);
        self.dropped += spent as u64;
        self.resume = Resume { at: at - spent, last_end: self.resume.last_end.and_then(|end| end.checked_sub(spent)) };
        self.searched = self.buffer.len();
    }
}
