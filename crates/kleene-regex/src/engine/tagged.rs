//! Running a tagged DFA: natively as far as the code goes, and by its table from there.

use kleene_automata::search::Hit;
use kleene_automata::search::tagged::{NOW, TaggedDfa};

use super::native::Captures;
use crate::input::{Input, UNSET};

/// The match that starts where `input` does, with its groups in `slots`. `code` is that of `tagged`, if it has any.
/// `spare` holds the registers beyond the slots, whatever their values.
#[inline]
pub(crate) fn run(
    tagged: &TaggedDfa,
    code: Option<&Captures>,
    input: &Input,
    slots: &mut [usize],
    spare: &mut [usize],
) -> Option<Hit> {
    let text = input.text;
    slots.fill(UNSET);
    let (mut at, mut state) = (input.start, tagged.dfa.starts()[tagged.decoder.context_before(text, input.start)]);
    if let Some(code) = code {
        // The symbol after the input is read too: it settles whether a match ends there.
        (at, state) = code.run(at, state, &text[..text.len().min(input.end + 1)], slots, spare);
    }
    // What the code leaves is the end of the text, or all that follows a character that needs decoding.
    while at <= input.end && !tagged.is_final(state) {
        let (symbol, len) = tagged.decoder.at(text, at);
        let action = tagged.action(state, symbol);
        if action != 0 {
            for &[to, from] in tagged.moves(action) {
                let value = if from == NOW { at } else { *register(slots, spare, tagged.slots, from) };
                *register(slots, spare, tagged.slots, to) = value;
            }
        }
        (at, state) = (at + len, tagged.dfa.next(state, symbol));
    }
    slots[0] = input.start;
    tagged.matched(state).map(|pattern| Hit { start: input.start, end: slots[1], pattern })
}

#[inline]
fn register<'r>(slots: &'r mut [usize], spare: &'r mut [usize], slot_count: usize, number: u32) -> &'r mut usize {
    match (number as usize).checked_sub(slot_count) {
        Some(index) => &mut spare[index],
        None => &mut slots[number as usize],
    }
}
