//! The search loop that the lazy DFA, the table DFA and native code share.
//!
//! The automaton does the scanning. This loop does what is rare: starting, asking the prefilter, wide skips, the end of
//! the text, empty matches, and keeping iteration linear.

use kleene_automata::search::table::{self, IDLE, RESTART, STOP};
use kleene_automata::search::{Cursor, Hit};
use kleene_automata::text::Decoder;

use super::automaton::{Automaton, Stretch};
use super::batch::Batch;
use super::escort::Escort;
use crate::cost::{self, Cycles};
use crate::prefilter::Sieve;
use crate::work::Work;

/// What a search is told when its work has made it look up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shift {
    Stay,
    /// A faster engine is ready, and is to take over.
    HandOver,
}

/// The most bytes scanned before the loop gets a say. With a hit in hand, a batch ends after about this many, so that a
/// caller who wants few matches does not pay for a search of the whole text.
pub(super) const STRETCH_BYTES: usize = 32 << 10;
/// A batch only ends in the middle of a search if the next one has to read no more than this again.
const REREAD_BYTES: usize = 256;

/// Fills `batch`, and adds what that takes to `work`. When a check is due, `check` is told the position. If it hands
/// over, the batch ends where another engine can carry on, and may be empty.
#[inline(always)]
pub(crate) fn drive<A: Automaton>(
    automaton: &mut A,
    decoder: &Decoder,
    batch: &mut Batch,
    mut sieve: Option<Sieve>,
    work: &mut Work,
    mut check: impl FnMut(&mut Work, usize) -> Shift,
) {
    let Batch { input, ref mut progress, ref mut hits, want, utf8 } = *batch;
    let (text, end, origin) = (input.text, input.end, progress.at);
    let mut escort = Escort::resume(automaton, &mut progress.doomed);
    let mut cursor = Cursor::new(origin, RESTART);
    // Each round begins a search, or scans one stretch of it, or ends it. The value is where the next batch begins.
    progress.at = loop {
        if cursor.state == RESTART {
            if escort.is_active() && hits.len() < want {
                let (found, limit) = (hits.len(), end.min(cursor.at + STRETCH_BYTES));
                cursor.at = escort.run_ahead(automaton, cursor.at, Stretch { text, limit, mask: 0, hits, want });
                progress.last_end = if hits.len() > found { Some(cursor.at) } else { progress.last_end };
            }
            if hits.len() >= want {
                break cursor.at;
            }
            cursor = Cursor::new(cursor.at, automaton.start(decoder.context_before(text, cursor.at), escort.ids()));
        }
        if escort.is_active() {
            let from = cursor.at;
            escort.accompany(automaton, decoder, &mut cursor, input);
            work.add(cost::ESCORTED_BYTE * (cursor.at - from) as Cycles + automaton.take_building_work());
            if work.is_check_due() && check(work, cursor.at) == Shift::HandOver {
                // The next engine has other states, so the doomed ones are of no use to it.
                escort = Escort::default();
                break cursor.noted;
            }
        }
        if cursor.state & STOP == 0 && cursor.at < end {
            // A search cannot be put aside, since its state belongs to one engine. It is begun again from here.
            let resume = cursor.earliest_start();
            let has_enough = hits.len() >= want || !hits.is_empty() && resume - origin >= STRETCH_BYTES;
            if has_enough && cursor.at - resume < REREAD_BYTES {
                break resume;
            }
            if work.is_check_due() && check(work, cursor.at) == Shift::HandOver {
                break resume;
            }
            let (mut limit, mut mask) = (end, 0);
            let wants_prefilter = automaton.route(cursor.at, end, want);
            if let Some(sieve) = sieve.as_mut().filter(|_| wants_prefilter) {
                if cursor.state & IDLE != 0 && sieve.is_due(cursor.at) {
                    let horizon = if hits.is_empty() { end } else { end.min(cursor.at + STRETCH_BYTES) };
                    let Some(at) = sieve.leap(input, cursor.at, horizon) else {
                        progress.done = true;
                        break end;
                    };
                    cursor = Cursor::new(at, automaton.start(decoder.context_before(text, at), &mut []));
                }
                (limit, mask) = turn_beside(sieve, cursor.at, end);
            }
            let (from, found) = (cursor.at, hits.len());
            let limit = limit.min(from + work.bytes_until_check(STRETCH_BYTES));
            if from < limit {
                work.add(
                    automaton.advance(&mut cursor, Stretch { text, limit, mask, hits, want: want.max(found + 1) }),
                );
                // Generated code finishes matches by itself.
                if hits.len() > found {
                    progress.last_end = hits.last().map(|hit| hit.end);
                }
            }
            if cursor.state == RESTART || cursor.state & STOP == 0 && cursor.at < end {
                continue;
            }
        }
        if cursor.state & STOP == 0 {
            if input.open {
                progress.done = true;
                break cursor.earliest_start();
            }
            // A match is reported one symbol late, so one that ends with the input takes one more step.
            escort.last_step(automaton, &mut cursor, decoder.at(text, end));
        }

        if cursor.match_state == 0 {
            progress.done = true;
            break end;
        }
        let hit =
            Hit::from_detail(table::detail(automaton.cells(), cursor.match_state), cursor.noted, cursor.match_end);
        if progress.accept(input, utf8, hit.end) {
            hits.push(hit);
        }
        if progress.done {
            break progress.at;
        }
        escort.search_ended(decoder, text, &cursor, &mut progress.overshoot);
        cursor = Cursor::new(progress.at, RESTART);
    };
    automaton.arrive(progress.at);
    escort.suspend(automaton, &mut progress.doomed);
}

/// How far an engine should scan from `at`, and the flags it should stop at, so as to be back when a leap is due.
#[inline(always)]
pub(super) fn turn_beside(sieve: &Sieve, at: usize, end: usize) -> (usize, u32) {
    sieve.holds_until(at).map_or((end, IDLE), |hold| (hold.min(end), 0))
}
