//! A folded DFA that takes four bytes in one step.
//!
//! Many patterns tell apart no more than four kinds of byte: `\b\w+\b`, `[A-Z][a-z]+` or `\d+\.\d+`. A byte is then two
//! bits, four bytes are one *group* of eight bits, and a row of 256 cells has a column for each group. A cell holds the
//! row after the group, and the flags of all four states on the way there.

use kleene_syntax::ByteSet;
use rustc_hash::FxHashMap;

use super::Folded;
use super::table::{self, MATCH, START, STOP};
use crate::text::Encoding;

/// The four-step transitions of a [`Folded`]. Its rows are those of the folded automaton, in another layout.
#[derive(Debug)]
pub struct Strided {
    /// The codes whose kind has bit 0 set, and those whose kind has bit 1.
    planes: [ByteSet; 2],
    /// The codes of a fifth or later kind. None is an ASCII character.
    strangers: ByteSet,
    cells: Vec<u32>,
    /// The folded row of each row here, and the other way round.
    folded_rows: Vec<u32>,
    offsets: FxHashMap<u32, u32>,
    detail: Option<u32>,
}

const KINDS: usize = 4;
const COLUMNS: usize = KINDS.pow(Strided::STRIDE as u32);
/// Searches keep to a few rows, so the cache sets no limit. This is the most that take a millisecond or so to fill.
const MOST_ROWS: usize = 1024;

impl Strided {
    /// The bytes in a group.
    pub const STRIDE: usize = 4;
    /// The bits of a cell that are the offset of the next row.
    pub const ROW_BITS: u32 = 0x00FF_FF00;
    /// Where in a cell the four bits of each flag begin. The lowest is for the group's first byte.
    pub const STOP_SHIFT: u32 = 0;
    /// See [`STOP_SHIFT`](Strided::STOP_SHIFT).
    pub const START_SHIFT: u32 = 4;
    /// See [`STOP_SHIFT`](Strided::STOP_SHIFT).
    pub const MATCH_SHIFT: u32 = 24;

    /// Nothing if `folded` tells apart more than four kinds of direct byte, or the cells would take over `limit` bytes.
    pub fn new(folded: &Folded, limit: usize) -> Option<Strided> {
        let folded_rows = folded.rows().to_vec();
        if folded_rows.len() > MOST_ROWS.min(limit / (4 * COLUMNS)) {
            return None;
        }
        // Direct bytes come first, and the filler next, so that it is the rare symbols that find no room.
        let is_bytes = folded.table().search().decoder.encoding() == Encoding::Bytes;
        let codes = (0..Folded::WIDE).chain([Folded::FILLER]).chain(Folded::WIDE..Folded::FILLER);
        let (mut examples, mut planes, mut strangers) = (Vec::new(), [ByteSet::EMPTY; 2], ByteSet::EMPTY);
        for code in codes {
            let is_alike =
                |&other: &u8| folded_rows.iter().all(|&row| folded.next(row, code) == folded.next(row, other));
            let kind = examples.iter().position(is_alike).unwrap_or(examples.len());
            if kind < KINDS {
                examples.extend((kind == examples.len()).then_some(code));
                (0..2).filter(|plane| kind >> plane & 1 != 0).for_each(|plane| planes[plane].insert(code));
            } else if is_bytes || code.is_ascii() {
                return None;
            } else {
                strangers.insert(code);
            }
        }
        examples.resize(KINDS, 0);

        let offsets: FxHashMap<u32, u32> = folded_rows.iter().copied().zip((0..).step_by(COLUMNS)).collect();
        let step = |row: u32, code: u8| {
            let next = folded.next(row, code);
            offsets[&next] | Strided::flag_bits(next)
        };
        let steps: Vec<[u32; KINDS]> =
            folded_rows.iter().map(|&row| std::array::from_fn(|kind| step(row, examples[kind]))).collect();
        let cell = |index: usize| {
            (0..Strided::STRIDE).fold(index as u32 & Strided::ROW_BITS, |cell, place| {
                let step = steps[(cell & Strided::ROW_BITS) as usize / COLUMNS][index >> (2 * place) & (KINDS - 1)];
                cell & !Strided::ROW_BITS | (step & !Strided::ROW_BITS) << place | step & Strided::ROW_BITS
            })
        };
        let cells = (0..COLUMNS * folded_rows.len()).map(cell).collect();

        let reporting = folded_rows.iter().filter(|&&row| row & (STOP | MATCH) == STOP | MATCH);
        let mut details = reporting.map(|&row| table::detail(folded.cells(), row));
        let detail = details.next().filter(|&first| details.all(|detail| detail == first));
        Some(Strided { planes, strangers, cells, folded_rows, offsets, detail })
    }

    /// The flags of a folded `row`, as those of a group's first byte. Shifted left, they are those of a later one.
    #[inline]
    pub fn flag_bits(row: u32) -> u32 {
        let bit = |flag: u32, shift: u32| u32::from(row & flag != 0) << shift;
        bit(STOP, Strided::STOP_SHIFT) | bit(START, Strided::START_SHIFT) | bit(MATCH, Strided::MATCH_SHIFT)
    }

    /// For each of the two bits of a kind, the codes that have it. A group has its first byte's kind in its lowest bits.
    pub fn planes(&self) -> [ByteSet; 2] {
        self.planes
    }

    /// The codes that have no kind. Text that holds one must be run by the folded automaton.
    pub fn strangers(&self) -> ByteSet {
        self.strangers
    }

    /// The rows. The [`ROW_BITS`](Strided::ROW_BITS) of every cell are the offset of a row.
    #[inline]
    pub fn cells(&self) -> &[u32] {
        &self.cells
    }

    /// A cell with no flags that leads to a folded `row`.
    ///
    /// # Panics
    /// If there is no such row.
    #[inline]
    pub fn enter(&self, row: u32) -> u32 {
        self.offsets[&row]
    }

    /// The folded row that `cell` leads to.
    #[inline]
    pub fn leave(&self, cell: u32) -> u32 {
        self.folded_rows[(cell & Strided::ROW_BITS) as usize / COLUMNS]
    }

    /// The [`detail`](table::detail) of every match that ends without a rewind, if they all have the same.
    #[inline]
    pub fn detail(&self) -> Option<u32> {
        self.detail
    }

    /// Runs from `cell` over `groups`, correcting `trace` until it agrees. Returns how many entries were wrong.
    #[inline]
    pub fn retrace(&self, mut cell: u32, groups: &[u32], trace: &mut [u32]) -> usize {
        let wrong = |(&group, traced): (&u32, &mut u32)| {
            cell = self.cells[(cell & Strided::ROW_BITS | group & 0xFF) as usize];
            std::mem::replace(traced, cell) != cell
        };
        groups.iter().zip(trace).map(wrong).take_while(|&wrong| wrong).count()
    }

    /// The memory used, in bytes.
    pub fn bytes(&self) -> usize {
        4 * self.cells.len() + 12 * self.folded_rows.len()
    }
}
