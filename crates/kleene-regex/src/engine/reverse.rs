//! Finding where a match starts by reading backwards from its end.

use std::ops::Range;

use kleene_automata::search::table::{MATCH, STOP};
use kleene_automata::text::Decoder;

use super::automaton::Automaton;

/// The earliest start in `span`, or just `any`, of a match that ends with it, and how many bytes were read to tell.
/// `reverse` is the longest-match DFA of the reversed NFA. The leftmost-first match that ends there starts no later, since
/// no match starts further left.
#[inline]
pub(crate) fn match_start(
    reverse: &mut impl Automaton,
    decoder: &Decoder,
    text: &[u8],
    span: Range<usize>,
    any: bool,
) -> (Option<usize>, usize) {
    let (floor, end, enough) = (span.start, span.end, if any { STOP | MATCH } else { STOP });
    let mut state = reverse.start(decoder.context_after(text, end), &mut []);
    let (mut at, mut start) = (end, None);
    loop {
        let (symbol, len) = decoder.before(text, at);
        state = reverse.next(&mut [state], 0, symbol);
        // Whether a state matches follows the text, so a branch here would often be mispredicted.
        start = std::hint::select_unpredictable(state & MATCH != 0, Some(at), start);
        if state & enough != 0 || at < floor + len {
            return (start, end - at);
        }
        at -= len;
    }
}
