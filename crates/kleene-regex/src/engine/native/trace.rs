//! Reading the matches off a trace of the folded DFA's states.
//!
//! The flags of 64 states at a time become bit masks, so a match costs a few bit operations and no branch on the text.

use std::hint::select_unpredictable;

use kleene_automata::search::table::{self, RESTART, STOP};
use kleene_automata::search::{Cursor, Folded, Hit};

use crate::engine::spans::Sink;

/// The states that a folded DFA has gone through, however they were recorded. An index is that of a code, and stands for
/// the state after it.
pub(super) trait Trace {
    /// What the index of a block must be a multiple of.
    const ALIGNMENT: usize;

    /// The flags of the block of 64 states from `index` on. Those past the last code may be anything.
    fn flags(&self, index: usize) -> Flags;

    fn row(&self, index: usize) -> u32;

    /// The detail of a row that both matches and stops.
    fn detail(&self, index: usize) -> u32;

    /// Corrects the trace from `index` on, for a search that is in `row` before that code. What lies before is void.
    fn begin_again(&mut self, index: usize, row: u32);
}

/// One bit for each of 64 states, for each flag.
pub(super) struct Flags {
    pub stop: u64,
    pub matched: u64,
    pub start: u64,
}

/// A stretch of text that has been traced.
#[derive(Clone, Copy)]
pub(super) struct Traced<'a> {
    pub folded: &'a Folded,
    pub text: &'a [u8],
    /// Where in the text it starts.
    pub base: usize,
    pub codes: &'a [u8],
    /// Where in the text its last symbol ends, which may be after its last code.
    pub end: usize,
}

impl Traced<'_> {
    /// Adds the matches in `trace` to `hits`, and advances `cursor` to the end, or to where a search needs a long rewind.
    #[inline(always)]
    pub fn read<T: Trace>(self, mut trace: T, cursor: &mut Cursor, hits: &mut impl Sink) {
        let Traced { folded, text, base, .. } = self;
        let (len, mut from, mut noted) = (self.codes.len(), 0, cursor.noted);
        // The last state in this window that reported a match of the current search, or ended the search before it.
        let mut last_match = None;
        while from < len {
            let block = from - from % T::ALIGNMENT;
            let (Flags { stop, matched, start }, origin) = (trace.flags(block), base + block);
            let inside = u64::MAX >> 64usize.saturating_sub(len - block) & u64::MAX << (from - block);
            let latest = |mask: u64, otherwise| {
                select_unpredictable(mask != 0, (origin + 63).wrapping_sub(mask.leading_zeros() as usize), otherwise)
            };
            from = block + 64;
            if (stop | matched) & inside == 0 {
                noted = latest(start & inside, noted);
                continue;
            }
            // Up to the first stop that needs a rewind, every stop is a hit.
            let rewinds = stop & !matched & inside;
            let plain = rewinds.wrapping_sub(1) & !rewinds & inside;
            let (mut ends, start) = (stop & plain, start & plain);
            hits.add_many(ends.count_ones() as usize, || {
                let (index, earlier) = (ends.trailing_zeros() as usize, ends.wrapping_sub(1) & !ends);
                ends &= ends.wrapping_sub(1);
                Hit::from_detail(trace.detail(block + index), latest(start & earlier, noted), origin + index)
            });
            noted = latest(start, noted);
            if matched & plain != 0 {
                last_match = Some(latest(matched & plain, 0) - base);
            }
            if rewinds == 0 {
                continue;
            }

            self.settle(&trace, cursor, noted, last_match.take());
            (cursor.at, cursor.state) = (origin + rewinds.trailing_zeros() as usize + 1, STOP);
            if cursor.match_state == 0 || cursor.at - cursor.match_end > Cursor::SHORT_REWIND {
                return;
            }
            let (table, restart) = (folded.table(), cursor.match_end);
            hits.add_many(1, || Hit::from_detail(table::detail(table.cells(), cursor.match_state), noted, restart));
            *cursor = Cursor::new(restart, RESTART);
            // A match that ended before this window leaves the caller to begin the next one there.
            let context = table.search().decoder.context_before(text, restart);
            let Some((index, row)) = restart.checked_sub(base).zip(folded.enter(table.starts()[context], context))
            else {
                return;
            };
            trace.begin_again(index, row);
            (from, noted) = (index, restart);
        }
        self.settle(&trace, cursor, noted, last_match);
        (cursor.at, cursor.state) = (self.end, folded.leave(trace.row(len - 1)));
    }

    /// Brings the cursor's record of the current search up to date.
    #[inline(always)]
    fn settle(self, trace: &impl Trace, cursor: &mut Cursor, noted: usize, last_match: Option<usize>) {
        cursor.noted = noted;
        match last_match.map(|index| (self.base + index, trace.row(index))) {
            Some((at, row)) if row & STOP == 0 => (cursor.match_end, cursor.match_state) = (at, self.folded.leave(row)),
            Some((at, _)) => (cursor.noted, cursor.match_state) = (noted.max(at), 0),
            None => {}
        }
    }
}
