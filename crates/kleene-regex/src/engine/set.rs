//! Telling which patterns match.

use kleene_automata::search::Cursor;
use kleene_automata::search::table::{IDLE, MATCH, RESTART, STOP};
use kleene_automata::text::Decoder;

use super::automaton::{Automaton, Stretch};
use super::drive::{STRETCH_BYTES, Shift, turn_beside};
use crate::input::Input;
use crate::prefilter::Sieve;
use crate::work::Work;

/// Calls `found` with the patterns of each match, until it returns false. `work` and `check` are as for
/// [`drive`](super::drive::drive). If this hands over, the search must be done again by the other engine.
pub(crate) fn collect_patterns<A: Automaton>(
    automaton: &mut A,
    decoder: &Decoder,
    input: &Input,
    mut sieve: Option<Sieve>,
    work: &mut Work,
    mut check: impl FnMut(&mut Work, usize) -> Shift,
    found: &mut dyn FnMut(&[u32]) -> bool,
) -> Shift {
    let (text, end) = (input.text, input.end);
    let mut cursor = Cursor::new(input.start, RESTART);
    loop {
        if cursor.state == RESTART {
            cursor = Cursor::new(cursor.at, automaton.start(decoder.context_before(text, cursor.at), &mut []));
        }
        if work.is_check_due() && check(work, cursor.at) == Shift::HandOver {
            return Shift::HandOver;
        }
        let (mut limit, mut mask) = (end, 0);
        if let Some(sieve) = &mut sieve {
            if cursor.state & IDLE != 0 && sieve.is_due(cursor.at) {
                let Some(at) = sieve.leap(input, cursor.at, end) else { return Shift::Stay };
                cursor = Cursor::new(at, automaton.start(decoder.context_before(text, at), &mut []));
            }
            (limit, mask) = turn_beside(sieve, cursor.at, end);
        }
        let (from, last) = (cursor.at, cursor.at >= end);
        if from < limit {
            let limit = limit.min(from + STRETCH_BYTES);
            work.add(automaton.advance(&mut cursor, Stretch { text, limit, mask, hits: &mut Vec::new(), want: 1 }));
        } else {
            automaton.step(&mut cursor, decoder.at(text, from));
        }
        if cursor.state & MATCH != 0 && !found(automaton.matched(cursor.state)) {
            return Shift::Stay;
        }
        // Every match stops a set's scan, so only a stop without one means that nothing more can come.
        if last || cursor.state & (STOP | MATCH) == STOP {
            return Shift::Stay;
        }
    }
}
