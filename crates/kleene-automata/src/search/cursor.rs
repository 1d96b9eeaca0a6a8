//! What interpreters and generated code pass back and forth.

/// A match: where, and of which pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Hit {
    /// The offset of its first byte.
    pub start: usize,
    /// The offset just past its last byte.
    pub end: usize,
    /// The number of the pattern.
    pub pattern: usize,
}

impl Hit {
    /// The `start` of a hit whose start is still to be found.
    pub const UNKNOWN_START: usize = usize::MAX;

    /// The hit that a state with this [`detail`](super::table::detail) reports, `noted` being the position last noted.
    #[inline]
    pub fn from_detail(detail: u32, noted: usize, end: usize) -> Hit {
        Hit { start: noted | (detail as usize & 1).wrapping_neg(), end, pattern: detail as usize >> 1 }
    }
}

/// A search in progress over a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Cursor {
    /// The offset of the next symbol.
    pub at: usize,
    /// The position last noted: no match of this search starts before it.
    pub noted: usize,
    /// The end of the best match so far.
    pub match_end: usize,
    /// The state that reported it, or 0 if there is none.
    pub match_state: u32,
    /// The current state, or [`RESTART`](super::table::RESTART).
    pub state: u32,
}

impl Cursor {
    /// The most bytes that a scanner may read past the end of a match and still restart by itself. A search that reads
    /// further is handed back, so that its caller can keep iteration linear.
    pub const SHORT_REWIND: usize = 32;

    /// A search that begins at `at` in `state`.
    #[inline]
    pub fn new(at: usize, state: u32) -> Cursor {
        Cursor { at, noted: at, match_end: 0, match_state: 0, state }
    }

    /// No match of this search starts before this, so the search could as well be begun again there.
    #[inline(always)]
    pub fn earliest_start(&self) -> usize {
        if self.state & super::table::IDLE != 0 { self.at } else { self.noted }
    }

    /// Passes over `run` bytes on each of which the state stays where it is.
    #[inline]
    pub fn stay(&mut self, run: usize) {
        self.at += run;
        if run > 0 && self.state & super::table::MATCH != 0 {
            (self.match_end, self.match_state) = (self.at - 1, self.state);
        }
    }

    /// Enters `state` on a symbol of `len` bytes.
    #[inline(always)]
    pub fn enter(&mut self, state: u32, len: usize) {
        use std::hint::select_unpredictable as select;
        let matched = state & super::table::MATCH != 0;
        self.noted = select(state & super::table::START != 0, self.at, self.noted);
        self.match_end = select(matched, self.at, self.match_end);
        self.match_state = select(matched, state, self.match_state);
        self.state = state;
        self.at += len;
    }
}
