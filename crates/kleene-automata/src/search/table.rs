//! A search DFA laid out for one load a symbol.
//!
//! A state's id is the offset of its row, and rows are placed so that the low bits of that offset are the state's
//! flags. So the next state is `cells[state + symbol]`, with nothing to multiply or mask. Two cells before each row
//! hold its [`detail`] and its [`number`]. The lazy DFA uses the same layout.

use kleene_syntax::ByteSet;

use super::{Goal, SearchDfa, frequency};
use crate::StateId;

/// The scanner must stop: the state is final, or a [`Goal::All`] match.
pub const STOP: u32 = 1;
/// A match ended before the last symbol.
pub const MATCH: u32 = 2;
/// The position of the last symbol is to be noted.
pub const START: u32 = 4;
/// Nothing is in progress.
pub const IDLE: u32 = 8;
/// The state loops on most bytes.
pub const SKIP: u32 = 16;
const FLAGS: u32 = 31;

/// In a lazy table, a transition that is not yet known. No row has this id.
pub const UNKNOWN: u32 = STOP;
/// As a cursor's state: a new search begins at its position. No row has this id.
pub const RESTART: u32 = 0;

/// Appends a row of `width` cells, all `fill`, and returns its id.
pub fn add_row(cells: &mut Vec<u32>, width: usize, fill: u32, flags: u32, detail: u32, number: u32) -> u32 {
    let earliest = cells.len() + 2;
    let id = earliest + ((flags as usize).wrapping_sub(earliest) & FLAGS as usize);
    cells.resize(id + width, fill);
    (cells[id - 2], cells[id - 1]) = (number, detail);
    id as u32
}

/// What a match state reports: its pattern times two, plus one if the match's start is unknown.
#[inline]
pub fn detail(cells: &[u32], state: u32) -> u32 {
    cells[state as usize - 1]
}

/// The [`detail`] of a state that reports `matched`.
pub fn detail_of(matched: &[u32], start_known: bool) -> u32 {
    matched.first().map_or(0, |pattern| pattern << 1 | u32::from(!start_known))
}

/// The state's number in the automaton that the table was made from.
#[inline]
pub fn number(cells: &[u32], state: u32) -> u32 {
    cells[state as usize - 2]
}

/// The flags of a state that matches or not, notes a start or not, and is final or not.
pub fn flags_of(goal: Goal, matched: bool, starts: bool, is_final: bool) -> u32 {
    let flag = |on: bool, flag: u32| if on { flag } else { 0 };
    flag(matched, MATCH) | flag(starts, START) | flag(is_final || matched && goal == Goal::All, STOP)
}

/// A complete [`SearchDfa`] in this layout. Every cell of a row is the id of a row.
#[derive(Clone, Debug)]
pub struct Table {
    search: SearchDfa,
    cells: Vec<u32>,
    ids: Vec<u32>,
    starts: Vec<u32>,
    starts_after: [u32; 256],
}

/// A state is flagged [`SKIP`] if it is expected to stay for more than this many bytes.
const LONG_STAY: f32 = 16.0;

impl Table {
    /// Lays out `search`.
    pub fn new(search: SearchDfa) -> Table {
        let (dfa, decoder) = (&search.dfa, &search.decoder);
        let mut cells = Vec::new();
        let place = |state: StateId| {
            let report = search.report(state);
            let mut flags = flags_of(search.goal, search.is_match(state), report.starts, search.is_final(state));
            if search.is_idle(state) {
                flags |= IDLE;
            }
            // Non-ASCII text ends most loops, but is only expected where it can begin a match.
            let exits =
                |stay: ByteSet| if flags & IDLE != 0 && stay.len() > 128 { !stay } else { !stay & ByteSet::ASCII };
            if flags & STOP == 0
                && search.loop_bytes(state).is_some_and(|stay| frequency(exits(stay)) * LONG_STAY < 1.0)
            {
                flags |= SKIP;
            }
            add_row(&mut cells, dfa.symbols(), 0, flags, detail_of(&report.matched, report.start_known), state)
        };
        let ids: Vec<u32> = dfa.states().map(place).collect();
        for (state, &id) in dfa.states().zip(&ids) {
            for (cell, &target) in cells[id as usize..].iter_mut().zip(dfa.row(state)) {
                *cell = ids[target as usize];
            }
        }
        let starts: Vec<u32> = dfa.starts().iter().map(|&start| ids[start as usize]).collect();
        let after = |symbol| starts[decoder.context_behind(symbol)];
        let firsts = decoder.first_bytes();
        let wide = (0..decoder.end()).filter(|&s| firsts[s as usize].iter().any(|set| !set.is_subset(ByteSet::ASCII)));
        let after_wide = wide.map(after).reduce(|a, b| if a == b { a } else { RESTART }).unwrap_or(RESTART);
        let direct = decoder.direct_bytes();
        let starts_after = std::array::from_fn(|byte| match direct.contains(byte as u8) {
            true => after(decoder.byte_symbols()[byte].into()),
            false => after_wide,
        });
        Table { search, cells, ids, starts, starts_after }
    }

    /// The automaton that this is the table of.
    #[inline]
    pub fn search(&self) -> &SearchDfa {
        &self.search
    }

    /// The rows.
    #[inline]
    pub fn cells(&self) -> &[u32] {
        &self.cells
    }

    /// The id of a state of the automaton.
    pub fn id(&self, state: StateId) -> u32 {
        self.ids[state as usize]
    }

    /// The id of the start state for each context.
    #[inline]
    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    /// The id of the start state after each byte, or [`RESTART`] where one byte does not tell.
    #[inline]
    pub fn starts_after(&self) -> &[u32; 256] {
        &self.starts_after
    }

    /// Whether `id` is the id of a state.
    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        let number = self.cells.get((id as usize).wrapping_sub(2));
        number.and_then(|&number| self.ids.get(number as usize)) == Some(&id)
    }

    /// The memory used by the rows and the automaton, in bytes.
    pub fn bytes(&self) -> usize {
        4 * (self.cells.len() + self.ids.len() * (2 + self.search.dfa.symbols()))
    }
}
