//! One haystack searched on all cores.
//!
//! Each chunk is searched as if the text began there. That is wrong only if a match reaches into the chunk, so a single
//! thread then searches across each seam until it is between the same two matches as the chunk's own search, and from
//! there takes the chunk's word. If the two never fall in step it searches the whole chunk, so the result is always
//! that of one thread.

mod chunks;
mod seams;

use std::iter::FusedIterator;
use std::mem;

use kleene_automata::search::Hit;

use self::chunks::{Chunks, Found, Haystack, Keep};
use self::seams::{Ready, Seams};
use crate::compiled::Compiled;

/// The matches in a haystack, found on rayon's threads; see [`Searcher::par_iter`](crate::Searcher::par_iter).
#[derive(Clone, Debug)]
pub struct ParHits<'s, 'h> {
    chunks: Chunks<'s, 'h>,
    /// The last wave's chunks, whose seams are still to be searched.
    guesses: Vec<Found>,
    seams: Seams<'s, 'h>,
    /// The matches that are being handed out.
    current: Ready,
}

impl<'s, 'h> ParHits<'s, 'h> {
    /// The matches of `text`, found in chunks of `chunk` bytes or else of a size that suits it.
    pub(crate) fn new(compiled: &'s Compiled, text: &'h [u8], chunk: Option<usize>) -> ParHits<'s, 'h> {
        let (facts, haystack) = (&compiled.context.plan.facts, Haystack { compiled, text });
        // An anchored pattern has one match at most, which is found without reading everything.
        let has_one = facts.anchored_at_start || facts.anchored_at_end && facts.patterns == 1;
        let chunks = Chunks::new(haystack, if has_one { Some(usize::MAX) } else { chunk });
        ParHits { chunks, guesses: Vec::new(), seams: Seams::new(haystack), current: Ready::default() }
    }

    /// Has the next wave searched. While the other threads begin it, this one joins the last wave's chunks, and lets
    /// `then` see the lists that are ready.
    fn advance(&mut self, keep: Keep, then: impl FnOnce(&Seams)) {
        let (seams, guesses) = (&mut self.seams, mem::take(&mut self.guesses));
        self.guesses = self.chunks.wave(keep, || {
            guesses.into_iter().for_each(|guess| seams.join(guess, keep));
            then(seams);
        });
    }

    /// Gives every list of the remaining matches to `each`.
    fn drain(&mut self, keep: Keep, mut each: impl FnMut(&[Hit])) {
        each(self.current.rest());
        while !self.seams.is_done() || !self.seams.ready.is_empty() {
            self.advance(keep, |seams| seams.ready.iter().for_each(|list| each(list.rest())));
            self.seams.ready.drain(..).for_each(|list| self.chunks.recycle(list.hits));
        }
    }

    /// Moves on to the next list of matches, searching for it if need be. Returns false if there is none.
    #[inline(never)]
    fn next_list(&mut self) -> bool {
        self.chunks.recycle(mem::take(&mut self.current).hits);
        while self.seams.ready.is_empty() && !self.seams.is_done() {
            self.advance(Keep::All, |_| ());
        }
        self.seams.ready.pop_front().map(|list| self.current = list).is_some()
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
    fn fold<B, F: FnMut(B, Hit) -> B>(mut self, total: B, mut add: F) -> B {
        let mut total = Some(total);
        self.drain(Keep::All, |hits| total = total.take().map(|total| hits.iter().copied().fold(total, &mut add)));
        total.expect("the total is always put back")
    }

    fn count(mut self) -> usize {
        let mut kept = 0;
        self.drain(Keep::ForSeam, |hits| kept += hits.len());
        kept + self.seams.unkept
    }
}

impl FusedIterator for ParHits<'_, '_> {}
