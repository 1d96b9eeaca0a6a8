//! Telling which patterns match.

use kleene_automata::search::Cursor;
use kleene_automata::search::table::{IDLE, MATCH, RESTART, STOP};
use kleene_automata::text::Decoder;

use super::drive::STRETCH;
use crate::Input;
use crate::engines::{Automaton, Stretch};
use crate::prefilter::Sieve;

/// Calls `found` with the patterns of each match, until it returns false. Fuel is as for [`drive`](super::drive());
/// returns false if it ran out, and the search must be done again on another tier.
pub(crate) fn collect_patterns<A: Automaton>(
    automaton: &mut A,
    decoder: &Decoder,
    input: &Input,
    mut sieve: Option<Sieve>,
    (fuel, mut refuel): (&mut isize, impl FnMut(usize) -> Option<isize>),
    found: &mut impl FnMut(&[u32]) -> bool,
) -> bool {
    let (text, end) = (input.text, input.end);
    let mut cursor = Cursor::new(input.start, RESTART);
    loop {
        if cursor.state == RESTART {
            cursor = Cursor::new(cursor.at, automaton.start(decoder.context_before(text, cursor.at), &mut []));
        }
        if *fuel <= 0 {
            let Some(more) = refuel(cursor.at) else { return false };
            *fuel = more;
        }
        let (mut limit, mut mask) = (end, 0);
        if let Some(sieve) = &mut sieve {
            if cursor.state & IDLE != 0 && sieve.is_due(cursor.at) {
                let Some(at) = sieve.leap(input, cursor.at, end) else { return true };
                cursor = Cursor::new(at, automaton.start(decoder.context_before(text, at), &mut []));
            }
            (limit, mask) = sieve.next_turn(cursor.at, end);
        }
        let (from, last) = (cursor.at, cursor.at >= end);
        if from < limit {
            let limit = limit.min(from + STRETCH);
            automaton.advance(&mut cursor, Stretch { text, limit, mask, hits: &mut Vec::new(), want: 1 });
        } else {
            automaton.step(&mut cursor, decoder.at(text, from));
        }
        *fuel -= (cursor.at - from) as isize + 4 + automaton.take_effort();
        if cursor.state & MATCH != 0 && !found(automaton.matched(cursor.state)) {
            return true;
        }
        if last || cursor.state & (STOP | MATCH) == STOP {
            return true;
        }
    }
}
