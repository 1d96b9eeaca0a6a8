//! One tape, written out cell by cell.
//!
//! The cells lie between two margins of `EDGE`, a symbol on which no engine has a step. So no engine checks bounds: a
//! head that leaves the cells stops the engine on the first cell of a margin, and [`Strip::settle`] then grows the
//! tape or, at a real end, puts the head back.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::input::Setup;
use crate::{Machine, Symbol, Tape};

/// The cells in each margin. Native code reads a few vectors ahead of a head.
pub(super) const MARGIN: usize = 64;
/// The blank cells that a tape starts with on each open side.
const SLACK: usize = 32;

/// A symbol as stored.
pub(super) trait Cell: Copy + Default + Eq + Into<Symbol> + Send + Sync + 'static {
    /// Memory for one cell: itself, and its copy in a configuration that is read back.
    const COST: usize = size_of::<Self>() + size_of::<Symbol>();

    fn of(symbol: Symbol) -> Self;
}

impl Cell for u8 {
    fn of(symbol: Symbol) -> u8 {
        symbol as u8
    }
}

impl Cell for u32 {
    fn of(symbol: Symbol) -> u32 {
        symbol
    }
}

/// A tape and its head.
#[derive(Clone)]
pub(super) struct Strip<C> {
    /// The cells, with both margins.
    pub cells: Vec<C>,
    /// An index into `cells`, at most one cell into a margin.
    pub head: usize,
    /// The number of the first cell after the left margin.
    origin: BigInt,
    /// The number of symbols, which is also the one in the margins.
    pub edge: C,
    /// Whether the tape really ends at its left and its right margin.
    walls: [bool; 2],
}

impl<C: Cell> Strip<C> {
    /// Writes out `tape` in cells taken from `room`, if there are enough.
    pub fn load(setup: &Setup, tape: &Tape, room: &mut usize) -> Option<Strip<C>> {
        let head = tape.head();
        let start = if tape.is_empty() { head } else { tape.start() };
        let end = start + BigInt::from(tape.len());
        let origin = setup.first.map_or_else(|| start.min(head) - SLACK, BigInt::from);
        let end = setup.last.map_or_else(|| end.max(head + 1) + SLACK, |last| BigInt::from(last) + 1);
        let length = (end - &origin).to_usize()?;
        *room = room.checked_sub(length)?;

        let edge = C::of(setup.symbols.len() as Symbol);
        let mut cells = vec![C::of(Machine::BLANK); length + 2 * MARGIN];
        cells[..MARGIN].fill(edge);
        cells[MARGIN + length..].fill(edge);
        let mut at = MARGIN + (start - &origin).to_usize()?;
        for segment in tape.segments() {
            let length = segment.block.len() * segment.count.to_usize()?;
            let symbols = segment.block.iter().cycle();
            cells[at..at + length].iter_mut().zip(symbols).for_each(|(cell, &symbol)| *cell = C::of(symbol));
            at += length;
        }
        let head = MARGIN + (head - &origin).to_usize()?;
        Some(Strip { cells, head, origin, edge, walls: [setup.first.is_some(), setup.last.is_some()] })
    }

    /// The number of cells between the margins.
    pub fn len(&self) -> usize {
        self.cells.len() - 2 * MARGIN
    }

    /// The symbol under the head, also if the tape has yet to grow there.
    pub fn read(&self) -> Symbol {
        let cell = self.cells[self.head];
        if cell == self.edge { Machine::BLANK } else { cell.into() }
    }

    /// Brings the head out of a margin, growing by cells taken from `room`. Returns whether there were enough.
    #[inline]
    pub fn settle(&mut self, room: &mut usize) -> bool {
        self.cells[self.head] != self.edge || self.leave_margin(room)
    }

    #[cold]
    fn leave_margin(&mut self, room: &mut usize) -> bool {
        let (left, length) = (self.head < MARGIN, self.len());
        if self.walls[usize::from(!left)] {
            self.head = if left { MARGIN } else { self.head - 1 };
            return true;
        }
        // Other tapes may need room too, so the last of it is taken by halves.
        let more = length.min(room.div_ceil(2));
        if more == 0 || self.cells.try_reserve_exact(more).is_err() {
            return false;
        }
        *room -= more;
        let at = if left { MARGIN } else { MARGIN + length };
        self.cells.splice(at..at, std::iter::repeat_n(C::of(Machine::BLANK), more));
        if left {
            self.head += more;
            self.origin -= more;
        }
        true
    }

    /// The cells from the first to the last that is not blank, and the index of the first.
    pub fn written(&self) -> (usize, &[C]) {
        let cells = &self.cells[MARGIN..MARGIN + self.len()];
        let is_written = |&cell: &C| cell != C::of(Machine::BLANK);
        let end = cells.iter().rposition(is_written).map_or(0, |last| last + 1);
        let start = cells[..end].iter().position(is_written).unwrap_or(0);
        (MARGIN + start, &cells[start..end])
    }

    /// The number of the cell at `index`.
    pub fn number(&self, index: usize) -> BigInt {
        &self.origin + (index as i64 - MARGIN as i64)
    }

    pub fn tape(&self) -> Tape {
        let (start, cells) = self.written();
        let segment = crate::Segment { block: cells.iter().map(|&cell| cell.into()).collect(), count: 1u8.into() };
        Tape::from_segments(self.number(start), vec![segment], self.number(self.head))
    }
}
