//! Finding where a match starts by reading backwards from its end.

use kleene_automata::search::table::{MATCH, STOP};

use crate::engines::{Automaton, Lazy};

/// The earliest start, from `floor` on, of a match that ends at `end`. `reverse` is the anchored, longest-match DFA of
/// the reversed NFA. The leftmost-first match that ends there starts no later, since no match starts further left.
pub(crate) fn match_start(mut reverse: Lazy, text: &[u8], floor: usize, end: usize) -> Option<usize> {
    let decoder = reverse.nfa.decoder();
    let mut state = reverse.start(decoder.context_after(text, end), &mut []);
    let (mut at, mut start) = (end, usize::MAX);
    loop {
        let (symbol, len) = decoder.before(text, at);
        state = reverse.next(&mut [state], 0, symbol);
        start = std::hint::select_unpredictable(state & MATCH != 0, at, start);
        if state & STOP != 0 || at < floor + len {
            return (start != usize::MAX).then_some(start);
        }
        at -= len;
    }
}
