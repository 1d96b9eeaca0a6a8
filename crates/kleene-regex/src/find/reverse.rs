//! Finding where a match starts by reading backwards from its end.

use std::ops::Range;

use kleene_automata::search::table::{MATCH, STOP};

use crate::engines::{Automaton, Lazy};

/// The earliest start in `span`, or just `any`, of a match that ends with it. `reverse` is the longest-match DFA of the
/// reversed NFA. The leftmost-first match that ends there starts no later, since no match starts further left.
#[inline]
pub(crate) fn match_start(mut reverse: Lazy, text: &[u8], span: Range<usize>, any: bool) -> Option<usize> {
    let (floor, end, enough) = (span.start, span.end, if any { STOP | MATCH } else { STOP });
    let decoder = reverse.nfa.decoder();
    let mut state = reverse.start(decoder.context_after(text, end), &mut []);
    let (mut at, mut start) = (end, usize::MAX);
    loop {
        let (symbol, len) = decoder.before(text, at);
        state = reverse.next(&mut [state], 0, symbol);
        start = std::hint::select_unpredictable(state & MATCH != 0, at, start);
        if state & enough != 0 || at < floor + len {
            return (start != usize::MAX).then_some(start);
        }
        at -= len;
    }
}
