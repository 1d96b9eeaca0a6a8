//! Running the lanes four codes a step: packing a window into groups, and the trace of cells; see [`Strided`].

use std::arch::x86_64::*;

use kleene_automata::search::{Cursor, Hit, Strided, table};
use kleene_jit::{Lanes, StridedLanes};

use super::trace::{Flags, Trace, Traced};
use crate::simd::x86::{load, member_bytes, prefetch, top_bits};
use crate::simd::{Avx2, SetTables};

const STRIDE: usize = Strided::STRIDE;
const GROUPS: usize = StridedLanes::WINDOW;
/// The cells of 64 codes.
const BLOCK_CELLS: usize = 64 / STRIDE;

/// Turns codes into groups for one automaton.
pub(super) struct Grouper {
    _avx2: Avx2,
    planes: [SetTables; 2],
    strangers: SetTables,
}

impl Grouper {
    pub fn new(lanes: &StridedLanes, avx2: Avx2) -> Grouper {
        let strided = lanes.automaton();
        Grouper {
            _avx2: avx2,
            planes: strided.planes().map(SetTables::new),
            strangers: SetTables::new(strided.strangers()),
        }
    }

    /// Runs `lanes` from the folded row `first` over a window of codes, which are direct bytes or not, and reads the
    /// trace. Returns false, having done nothing, if there is a code that they do not take. `room` holds two windows of
    /// groups and a block.
    #[expect(clippy::too_many_arguments, reason = "all but two are handed on to the reader")]
    pub fn run(
        &self,
        lanes: &StridedLanes,
        first: u32,
        (codes, are_direct): (&[u8; Lanes::WINDOW], bool),
        room: &mut [u32],
        traced: Traced,
        cursor: &mut Cursor,
        hits: &mut Vec<Hit>,
    ) -> bool {
        let (groups, cells) = room.split_first_chunk_mut::<GROUPS>().expect("there is room for the groups");
        let used = &codes[..traced.codes.len().next_multiple_of(32)];
        // SAFETY: the token proves the features.
        unsafe {
            if !are_direct && self.has_stranger(used) {
                return false;
            }
            self.pack(used, groups);
            let len = traced.codes.len().div_ceil(STRIDE);
            lanes.run(first, groups, len, cells.first_chunk_mut().expect("there is room for the cells"));
            let (strided, groups) = (lanes.automaton(), &groups[..len]);
            read(traced, Cells { strided, traced, groups, cells, anchor: (0, first) }, cursor, hits);
        }
        true
    }

    #[target_feature(enable = "avx2")]
    fn has_stranger(&self, codes: &[u8]) -> bool {
        let mut any = _mm256_setzero_si256();
        for codes in codes.as_chunks().0 {
            any = _mm256_or_si256(any, member_bytes(&self.strangers, load(codes)));
        }
        top_bits(any) != 0
    }

    #[target_feature(enable = "avx2")]
    fn pack(&self, codes: &[u8], groups: &mut [u32; GROUPS]) {
        let [low, high] = self.planes;
        for (codes, groups) in codes.as_chunks().0.iter().zip(groups.as_chunks_mut::<8>().0) {
            let (low, high) = (member_bytes(&low, load(codes)), member_bytes(&high, load(codes)));
            // A member's byte is -1, so this is minus the kind. Two multiplications then gather two, and four, kinds.
            let kinds = _mm256_add_epi8(low, _mm256_add_epi8(high, high));
            let pairs = _mm256_maddubs_epi16(_mm256_set1_epi16(i16::from_le_bytes([1, 4])), kinds);
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(-16 << 16 | 0xFFFF));
            // SAFETY: eight groups are one vector long.
            unsafe { _mm256_storeu_si256(groups.as_mut_ptr().cast(), fours) };
        }
    }
}

/// A cell for each group of a window. The rows inside a group are not recorded, and are run again when one is wanted.
struct Cells<'a> {
    strided: &'a Strided,
    traced: Traced<'a>,
    groups: &'a [u32],
    /// With room for a block that starts at the last cell.
    cells: &'a mut [u32],
    /// Where the trace was last begun, and the row before the code there. The cell before is not on that path.
    anchor: (usize, u32),
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn read(traced: Traced, cells: Cells, cursor: &mut Cursor, hits: &mut Vec<Hit>) {
    traced.read(cells, cursor, hits);
}

impl Trace for Cells<'_> {
    const ALIGNMENT: usize = STRIDE;

    #[inline(always)]
    fn flags(&self, index: usize) -> Flags {
        let cells = self.cells[index / STRIDE..].first_chunk().expect("there is room for a last block");
        // SAFETY: cells are only made by a `Grouper`, whose token proves the features.
        unsafe {
            prefetch(self.traced.text, self.traced.base + index + (Lanes::WINDOW - 4096));
            flags(cells)
        }
    }

    fn row(&self, index: usize) -> u32 {
        let (start, row) = match index - index % STRIDE {
            start if start <= self.anchor.0 => self.anchor,
            start => (start, self.strided.leave(self.cells[start / STRIDE - 1])),
        };
        self.traced.codes[start..=index].iter().fold(row, |row, &code| self.traced.folded.next(row, code))
    }

    #[inline(always)]
    fn detail(&self, index: usize) -> u32 {
        self.strided.detail().unwrap_or_else(|| table::detail(self.traced.folded.cells(), self.row(index)))
    }

    fn begin_again(&mut self, index: usize, mut row: u32) {
        self.anchor = (index, row);
        let (group, mut flags) = (index / STRIDE, 0);
        for (place, &code) in (index % STRIDE..STRIDE).zip(&self.traced.codes[index..]) {
            row = self.traced.folded.next(row, code);
            flags |= Strided::flag_bits(row) << place;
        }
        self.cells[group] = self.strided.enter(row) | flags;
        self.strided.retrace(self.cells[group], &self.groups[group + 1..], &mut self.cells[group + 1..]);
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn flags(cells: &[u32; BLOCK_CELLS]) -> Flags {
    const _: () = assert!(Strided::STOP_SHIFT == 0 && Strided::START_SHIFT == 4 && Strided::MATCH_SHIFT == 24);
    // The low half of each 64 bits gets a byte for each flag of its two cells: stops, starts, nothing, matches.
    let pairs = |first: usize| {
        // SAFETY: `first` is 0 or 8, so these are eight of the sixteen cells.
        let cells = unsafe { _mm256_loadu_si256(cells.as_ptr().add(first).cast()) };
        let starts = _mm256_slli_epi32(_mm256_and_si256(cells, _mm256_set1_epi32(0xF0)), 4);
        let nibbles = _mm256_or_si256(_mm256_and_si256(cells, _mm256_set1_epi32(0x0F00_000F)), starts);
        _mm256_or_si256(nibbles, _mm256_srli_epi64(nibbles, 28))
    };
    // Those eight words are put in order, and transposed so that each flag's eight bytes lie together.
    let mixed = _mm256_blend_epi32(pairs(0), _mm256_slli_epi64(pairs(8), 32), 0b1010_1010);
    let ordered = _mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
    let by_flag = crate::simd::x86::table(&[0, 4, 8, 12, 1, 5, 9, 13, 3, 7, 11, 15, 2, 6, 10, 14]);
    let halves = _mm256_shuffle_epi8(ordered, by_flag);
    let masks = _mm256_permutevar8x32_epi32(halves, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    Flags {
        stop: _mm256_extract_epi64(masks, 0) as u64,
        start: _mm256_extract_epi64(masks, 1) as u64,
        matched: _mm256_extract_epi64(masks, 2) as u64,
    }
}
