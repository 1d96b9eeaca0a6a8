//! The lanes for a line: four short stretches at once, on the stack.
//!
//! The lanes kernel runs a window of fixed size, which is too large for a line. Here the lanes are as long as the line
//! makes them. Each begins a few bytes inside the one before, so that by its own first byte it has nearly always found
//! the true state, and the check at the seam predicts.

use kleene_automata::search::{Cursor, Folded};
use kleene_automata::text::Encoding;
use kleene_jit::mend_seams;

use super::rows;
use super::trace::Traced;
use crate::engine::spans::Spans;
use crate::engine::walk::column;
use crate::simd::Avx2;

/// A folded DFA that is small enough to stay in the cache between lines.
pub(crate) struct LineLanes {
    folded: Folded,
    columns: [u8; 256],
    /// The row that a lane begins in.
    guess: u32,
    avx2: Option<Avx2>,
}

/// A load takes five cycles, so four lanes bring a byte down to about one; more would not fit the registers.
const LANES: usize = 4;
/// About a word, after which most patterns have forgotten where they began.
const OVERLAP_BYTES: usize = 6;
/// The most text that is traced at a time. Its trace takes four times as much stack.
const WINDOW_BYTES: usize = 256;

impl LineLanes {
    /// On less text than this, setting the lanes up costs more than they save.
    pub const SHORTEST_BYTES: usize = 40;
    /// The room for the folded table.
    pub const TABLE_BYTES: usize = 32 << 10;

    pub fn new(folded: Folded) -> LineLanes {
        let columns = folded.columns().copied().unwrap_or(std::array::from_fn(|code| code as u8));
        LineLanes { guess: folded.likely_row(), columns, folded, avx2: Avx2::detect() }
    }

    pub fn bytes(&self) -> usize {
        self.folded.bytes()
    }

    /// Advances `cursor` over up to one window of `text`, adding every match that ends to `hits`. Returns false, having
    /// done nothing, if too little is left or a character there needs decoding.
    #[inline]
    pub fn run(&self, cursor: &mut Cursor, text: &[u8], hits: &mut Spans) -> bool {
        let (folded, base) = (&self.folded, cursor.at);
        let (decoder, codes) = (&folded.table().search().decoder, &text[base..text.len().min(base + WINDOW_BYTES)]);
        if codes.len() < LineLanes::SHORTEST_BYTES || decoder.encoding() != Encoding::Bytes && !codes.is_ascii() {
            return false;
        }
        let Some(first) = folded.enter(cursor.state, decoder.context_before(text, base)) else { return false };
        let trace = &mut [0; WINDOW_BYTES + rows::SLACK];
        self.trace(first, codes, trace);
        rows::read(trace, Traced { folded, text, base, codes, end: base + codes.len() }, self.avx2, cursor, hits);
        true
    }

    /// Fills `trace` with the row after each of `codes`, starting from the row `first`.
    fn trace(&self, first: u32, codes: &[u8], trace: &mut [u32]) {
        let (cells, trace) = (self.folded.cells(), &mut trace[..codes.len()]);
        let steps = (codes.len() + (LANES - 1) * OVERLAP_BYTES).div_ceil(LANES);
        let starts: [usize; LANES] =
            std::array::from_fn(|lane| (lane * (steps - OVERLAP_BYTES)).min(codes.len() - steps));
        let mut rows: [u32; LANES] = std::array::from_fn(|lane| if lane == 0 { first } else { self.guess });
        // Where lanes overlap, the one that began earlier writes later, and so has the last word.
        for step in 0..steps {
            for (row, start) in rows.iter_mut().zip(starts) {
                // SAFETY: no lane starts after `codes.len() - steps`, and the trace is as long as the codes. `first` and
                // the guess are rows of the folded table, in which every code leads from a row to a row.
                unsafe {
                    let code = *codes.get_unchecked(start + step);
                    *row = *column(cells, self.columns[usize::from(code)].into()).add(*row as usize);
                    *trace.get_unchecked_mut(start + step) = *row;
                }
            }
        }
        let seams = starts[..LANES - 1].iter().map(|start| start + steps);
        mend_seams(seams, trace, |row, seam, rest| self.folded.retrace(row, &codes[seam..], rest));
    }
}
