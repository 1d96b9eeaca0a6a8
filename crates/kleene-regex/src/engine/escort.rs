//! Keeping iteration linear when searches read far past their matches.
//!
//! `.*[^A-Z]|[A-Z]` reads a run of capitals to its end before it settles for one letter, and so would each search after
//! it. But a search that overshoots has shown that the state it was in after its match leads to no other. That state is
//! *doomed*. Later searches take the doomed states along, and end as soon as they fall in with one. No state is then
//! left to overshoot twice from one position.

use kleene_automata::Symbol;
use kleene_automata::search::Cursor;
use kleene_automata::search::table::{MATCH, STOP};
use kleene_automata::text::Decoder;

use super::automaton::{Automaton, Stretch};
use super::batch::Doomed;
use crate::input::Input;

/// The doomed states that go along with a search.
#[derive(Default)]
pub(super) struct Escort {
    /// The cursor's state and match state, then `live` doomed states at `at`, then those that were doomed just after
    /// the cursor's match. All in one list, since the lazy DFA may rename them. Empty when there is no escort.
    ids: Vec<u32>,
    live: usize,
    at: usize,
    /// Where the states after the live ones hold.
    saved_at: usize,
    /// Whether the last of them is the search's own state after its match.
    saved_own: bool,
}

/// How many of an escort's ids are the cursor's.
const CURSOR: usize = 2;

impl Escort {
    #[inline]
    pub fn resume(automaton: &mut impl Automaton, doomed: &mut Doomed) -> Escort {
        let mut escort = Escort::default();
        if !doomed.states.is_empty() {
            (escort.ids, escort.at) = (vec![0; CURSOR], doomed.at);
            for exported in doomed.states.drain(..) {
                let id = automaton.import(&exported, &mut escort.ids);
                escort.ids.extend(id);
            }
            escort.live = escort.ids.len() - CURSOR;
            // After a change of engine none is left, and the next overshoot finds them again.
            if escort.live == 0 {
                escort.ids.clear();
            }
        }
        escort
    }

    /// Only called between searches, or when there is no escort.
    #[inline]
    pub fn suspend(self, automaton: &impl Automaton, doomed: &mut Doomed) {
        if self.is_active() {
            doomed.at = self.at;
            doomed.states.extend(self.ids[CURSOR..][..self.live].iter().map(|&id| automaton.export(id)));
        }
    }

    #[inline]
    pub fn is_active(&self) -> bool {
        !self.ids.is_empty()
    }

    #[inline]
    pub fn ids(&mut self) -> &mut [u32] {
        &mut self.ids
    }

    /// Lets the engine do whole searches from `at` on, if it can. Returns where the next one begins.
    #[inline]
    pub fn run_ahead(&mut self, automaton: &mut impl Automaton, mut at: usize, stretch: Stretch) -> usize {
        if self.live == 1 && self.at == at + 1 && at > 0 {
            (at, self.ids[CURSOR]) = automaton.run_escorted(at, self.ids[CURSOR], stretch);
            self.at = at + 1;
        }
        at
    }

    /// Advances the search until it ends, reaches the end of the input, or outlives its escort.
    #[inline]
    pub fn accompany(&mut self, automaton: &mut impl Automaton, decoder: &Decoder, cursor: &mut Cursor, input: &Input) {
        while cursor.state & STOP == 0 && cursor.at < input.end {
            let (symbol, len) = decoder.at(input.text, cursor.at);
            (self.ids[0], self.ids[1]) = (cursor.state, cursor.match_state);
            // The doomed states hold one symbol after the last match, so the search's first step is taken alone.
            if cursor.at == self.at {
                self.move_live(automaton, symbol);
                self.at += len;
            }
            let next = automaton.next(&mut self.ids, 0, symbol);
            cursor.match_state = self.ids[1];
            cursor.enter(next, len);
            let joined = cursor.at == self.at && self.ids[CURSOR..][..self.live].contains(&next);
            // If this match stands, the next search begins here. It inherits what is doomed now, and this state too.
            if next & MATCH != 0 {
                self.ids.truncate(CURSOR + self.live);
                self.ids.extend_from_within(CURSOR..);
                self.saved_own = cursor.at == self.at && !joined && next & STOP == 0;
                if self.saved_own {
                    self.ids.push(next);
                }
                self.saved_at = self.at;
            }
            if joined {
                cursor.state = STOP;
            } else if self.live == 0 && next & STOP == 0 || cursor.at > self.at {
                return self.ids.clear();
            }
        }
    }

    /// Moves the doomed states over `symbol`, and drops those that die or meet.
    #[inline]
    fn move_live(&mut self, automaton: &mut impl Automaton, symbol: Symbol) {
        let mut index = CURSOR;
        while index < CURSOR + self.live {
            let next = automaton.next(&mut self.ids, index, symbol);
            if next & STOP != 0 || self.ids[CURSOR..index].contains(&next) {
                self.ids.remove(index);
                self.live -= 1;
            } else {
                self.ids[index] = next;
                index += 1;
            }
        }
    }

    /// Reads the symbol after the input, which can only report a match.
    #[inline]
    pub fn last_step(&mut self, automaton: &mut impl Automaton, cursor: &mut Cursor, symbol: (Symbol, usize)) {
        if !self.is_active() {
            return automaton.step(cursor, symbol);
        }
        (self.ids[0], self.ids[1]) = (cursor.state, cursor.match_state);
        let next = automaton.next(&mut self.ids, 0, symbol.0);
        cursor.match_state = self.ids[1];
        cursor.enter(next, symbol.1);
        if next & MATCH != 0 {
            self.ids.clear();
        }
    }

    /// Prepares the escort for the search after the one that ended in `cursor` with a match. There is none until a
    /// search overshoots on ground where the one before it did.
    #[inline]
    pub fn search_ended(&mut self, decoder: &Decoder, text: &[u8], cursor: &Cursor, overshoot: &mut usize) {
        if self.is_active() {
            // A search that fell in with the others this soon adds nothing to them but the cost of one more state.
            if std::mem::take(&mut self.saved_own) && cursor.at - cursor.match_end <= Cursor::SHORT_REWIND {
                self.ids.pop();
            }
            self.ids.drain(CURSOR..CURSOR + self.live);
            (self.live, self.at) = (self.ids.len() - CURSOR, self.saved_at);
            if self.live == 0 {
                self.ids.clear();
            }
        } else if cursor.at - cursor.match_end > Cursor::SHORT_REWIND
            && cursor.match_end < std::mem::replace(overshoot, cursor.at)
        {
            self.ids.extend([0, 0, cursor.match_state]);
            (self.live, self.at) = (1, cursor.match_end + decoder.at(text, cursor.match_end).1);
        }
    }
}
