//! The search loop that the lazy DFA, the table DFA and native code share.
//!
//! The automaton does the scanning. This loop does what is rare: starting, asking the prefilter, wide skips, the end of
//! the text, empty matches, and keeping iteration linear.

use kleene_automata::search::table::{self, IDLE, RESTART, STOP};
use kleene_automata::search::{Cursor, Hit};
use kleene_automata::text::Decoder;

use super::Progress;
use super::doomed::Escort;
use crate::Input;
use crate::engines::{Automaton, Stretch};
use crate::prefilter::Sieve;

/// One request for hits.
pub(crate) struct Batch<'a> {
    pub input: &'a Input<'a>,
    pub progress: &'a mut Progress,
    /// Starts empty. Starts may be left as `Hit::UNDATED`.
    pub hits: &'a mut Vec<Hit>,
    /// How many hits are enough. There may be more, or fewer if they lie far apart.
    pub want: usize,
    pub utf8: bool,
}

/// The most bytes scanned before the loop gets a say. With a hit in hand, a batch ends after about this many.
pub(super) const STRETCH: usize = 32 << 10;

/// Fills `batch`. Each byte stepped over is taken from `fuel`; when that runs out `refuel` is told the position, and
/// returns more, or nothing to end the batch where another tier can carry on.
#[inline(always)]
pub(crate) fn drive<A: Automaton>(
    automaton: &mut A,
    decoder: &Decoder,
    batch: &mut Batch,
    mut sieve: Option<Sieve>,
    fuel: &mut isize,
    mut refuel: impl FnMut(usize) -> Option<isize>,
) {
    let Batch { input, ref mut progress, ref mut hits, want, utf8 } = *batch;
    let (text, end, origin) = (input.text, input.end, progress.at);
    let mut escort = Escort::resume(automaton, &mut progress.doomed);
    let mut cursor = Cursor::new(origin, RESTART);
    progress.at = loop {
        if cursor.state == RESTART {
            if hits.len() >= want {
                break cursor.at;
            }
            cursor = Cursor::new(cursor.at, automaton.start(decoder.context_before(text, cursor.at), escort.ids()));
        }
        if escort.is_active() {
            escort.accompany(automaton, decoder, &mut cursor, input);
        }
        if cursor.state & STOP == 0 && cursor.at < end {
            let resume = if cursor.state & IDLE != 0 { cursor.at } else { cursor.noted };
            if !hits.is_empty() && (hits.len() >= want || resume - origin >= STRETCH) && cursor.at - resume < 256 {
                break resume;
            }
            if *fuel <= 0 {
                let Some(more) = refuel(cursor.at) else { break resume };
                *fuel = more;
            }
            let (mut limit, mut mask) = (end, 0);
            let helped = automaton.route(cursor.at, end, want);
            if let Some(sieve) = sieve.as_mut().filter(|_| helped) {
                if cursor.state & IDLE != 0 && sieve.is_due(cursor.at) {
                    let horizon = if hits.is_empty() { end } else { end.min(cursor.at + STRETCH) };
                    let Some(at) = sieve.leap(input, cursor.at, horizon) else {
                        progress.done = true;
                        break end;
                    };
                    cursor = Cursor::new(at, automaton.start(decoder.context_before(text, at), &mut []));
                    *fuel -= 16;
                }
                (limit, mask) = sieve.next_turn(cursor.at, end);
            }
            let (from, found) = (cursor.at, hits.len());
            let limit = limit.min(from + STRETCH.min((*fuel).max(1) as usize));
            if from < limit {
                automaton.advance(&mut cursor, Stretch { text, limit, mask, hits, want: want.max(found + 1) });
                *fuel -= cursor.at.saturating_sub(from) as isize + 4 + automaton.take_effort();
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
                break if cursor.state & IDLE != 0 { cursor.at } else { cursor.noted };
            }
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
