//! Searching text that arrives in pieces.

use std::{fmt, io};

use kleene_regex::{Searcher, StreamHit};

/// A search that is fed its haystack in chunks, and finds the matches that `find_iter` would find in all of them
/// together. It is made by `stream` on a [`Regex`](crate::Regex) or a [`Lexer`](crate::Lexer).
///
/// A match is reported once no later text can change it, which takes at least the character after it. Only the text
/// of the match in progress is kept. A match that never ends is never cut short or guessed at: once more than the
/// [`limit`](Stream::limit) is undecided, the stream fails with the offset where that match began.
///
/// ```
/// let mut stream = kleene::Regex::new("[0-9]+")?.stream();
/// let mut found = Vec::new();
/// for chunk in ["a 12", "3 b 4", "5"] {
///     stream.feed(chunk.as_bytes(), |number| found.push(number.range()))?;
/// }
/// stream.finish(|number| found.push(number.range()))?;
/// assert_eq!(found, [2..5, 8..10]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stream(kleene_regex::Stream);

impl Stream {
    pub(crate) fn new(searcher: &Searcher) -> Stream {
        Stream(kleene_regex::Stream::new(searcher.clone()))
    }

    /// Sets the most undecided text that is kept, in bytes. The default is 16 MiB.
    #[must_use]
    pub fn limit(mut self, bytes: usize) -> Stream {
        self.0.set_limit(bytes);
        self
    }

    /// Adds `chunk`, which may end inside a character, and calls `found` with each match that is now certain.
    ///
    /// While more than 256 bytes are undecided, chunks are gathered until they add a quarter to them. That keeps the
    /// time linear, and delays a match by at most that much.
    ///
    /// Fails if more than the limit is undecided, and from then on.
    pub fn feed(&mut self, chunk: &[u8], mut found: impl FnMut(StreamMatch<'_>)) -> Result<(), StreamError> {
        self.0.feed(chunk, |hit| found(StreamMatch(hit))).map_err(StreamError)
    }

    /// Ends the haystack, and calls `found` with the remaining matches. Fails if `feed` has.
    pub fn finish(self, mut found: impl FnMut(StreamMatch<'_>)) -> Result<(), StreamError> {
        self.0.finish(|hit| found(StreamMatch(hit))).map_err(StreamError)
    }

    /// Feeds everything that `reader` gives, and finishes.
    ///
    /// Fails with the reader's error, or with a [`StreamError`] inside one of the kind `InvalidData`.
    ///
    /// ```
    /// let mut offsets = Vec::new();
    /// kleene::Regex::new("(?m)^#")?.stream().read(&b"# a\nb\n# c"[..], |mark| offsets.push(mark.start()))?;
    /// assert_eq!(offsets, [0, 6]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(mut self, mut reader: impl io::Read, mut found: impl FnMut(StreamMatch<'_>)) -> io::Result<()> {
        let invalid = |error| io::Error::new(io::ErrorKind::InvalidData, error);
        let mut chunk = vec![0; 64 << 10];
        loop {
            match reader.read(&mut chunk) {
                Ok(0) => return self.finish(found).map_err(invalid),
                Ok(len) => self.feed(&chunk[..len], &mut found).map_err(invalid)?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}

/// A match in a [`Stream`]. Its offsets count from the first byte fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamMatch<'s>(StreamHit<'s>);

impl<'s> StreamMatch<'s> {
    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> u64 {
        self.0.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> u64 {
        self.0.start + self.0.bytes.len() as u64
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> std::ops::Range<u64> {
        self.start()..self.end()
    }

    /// The matched text, whole even if it came in several chunks.
    #[inline]
    pub fn as_bytes(&self) -> &'s [u8] {
        self.0.bytes
    }

    /// The number of the lexer's pattern that matched; 0 for a regex.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.0.pattern
    }
}

/// A match in a [`Stream`], or an attempt at one, has gone on for longer than the stream's limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamError(kleene_regex::TooLong);

impl StreamError {
    /// Where the attempt began. Every match before it has been reported.
    pub fn offset(&self) -> u64 {
        self.0.start()
    }
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for StreamError {}
