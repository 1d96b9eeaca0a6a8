//! Running the lanes over one window, and reading the matches off the trace of states.
//!
//! The flags of 64 states at a time become bit masks, so a match costs a few bit operations and no branch on the text.

use kleene_automata::search::table::{self, MATCH, RESTART, START, STOP};
use kleene_automata::search::{Cursor, Hit};
use kleene_automata::text::Encoding;
use kleene_jit::Lanes;

use super::transcode::Transcoder;
use crate::simd::Avx2;

const WINDOW: usize = Lanes::WINDOW;

/// The buffers for one window. They are made on the heap, as a caller's stack may be smaller than they are.
pub(crate) struct Window {
    /// With room for a block that starts at the last state.
    trace: Box<[u32; WINDOW + 64]>,
    codes: Box<[u8; WINDOW + Transcoder::SLACK]>,
    transcoder: Transcoder,
    avx2: Option<Avx2>,
}

/// One bit for each of 64 states, for each flag.
struct Flags {
    stop: u64,
    matched: u64,
    start: u64,
}

/// A window that has been traced.
struct Traced<'a> {
    lanes: &'a Lanes,
    text: &'a [u8],
    /// Where in the text it starts.
    base: usize,
    codes: &'a [u8],
    trace: &'a mut [u32; WINDOW + 64],
}

impl Window {
    /// About the memory that one holds.
    pub const BYTES: usize = 5 * WINDOW;

    #[cold]
    pub fn new() -> Window {
        fn zeros<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
            vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
        }
        let avx2 = Avx2::detect();
        Window { trace: zeros(), codes: zeros(), transcoder: Transcoder::new(avx2), avx2 }
    }

    /// Advances `cursor` over up to one window, adding every match that ends to `hits`. Returns false, having done
    /// nothing, if the lanes cannot carry on from the cursor's state.
    pub fn run(&mut self, lanes: &Lanes, cursor: &mut Cursor, text: &[u8], limit: usize, hits: &mut Vec<Hit>) -> bool {
        let (decoder, base) = (&lanes.folded().table().search().decoder, cursor.at);
        let bytes = &text[base..limit.min(base + WINDOW)];
        let direct = decoder.encoding() == Encoding::Bytes || bytes.is_ascii();
        let mut end = base + bytes.len();
        let codes = match bytes.first_chunk() {
            Some(whole) if direct => whole,
            _ => {
                if direct {
                    self.codes[..bytes.len()].copy_from_slice(bytes);
                } else {
                    end = self.transcoder.transcode(decoder, text, base..end, &mut self.codes[..]);
                }
                self.codes.first_chunk().expect("the buffer holds a window")
            }
        };
        let entry = (cursor.state, decoder.context_before(text, base));
        if !lanes.run(entry, codes, bytes.len(), self.trace.first_chunk_mut().expect("the trace holds a window")) {
            return false;
        }
        let traced = Traced { lanes, text, base, codes: &codes[..bytes.len()], trace: &mut self.trace };
        match self.avx2 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the token proves the features.
            Some(_) => unsafe { x86::read(traced, end, cursor, hits) },
            _ => traced.read(end, cursor, hits, |states, _| portable_flags(states)),
        }
        true
    }
}

impl Traced<'_> {
    /// Reads the whole trace, whose last symbol ends at `end`.
    #[inline(always)]
    fn read(
        mut self,
        end: usize,
        cursor: &mut Cursor,
        hits: &mut Vec<Hit>,
        flags: impl Fn(&[u32; 64], usize) -> Flags,
    ) {
        let (folded, len) = (self.lanes.folded(), self.codes.len());
        let (mut block, mut noted) = (0, cursor.noted);
        // The last state in this window that reported a match of the current search, or ended the search before it.
        let mut last_match = None;
        while block < len {
            let states: &[u32; 64] = self.trace[block..].first_chunk().expect("the trace has room for a last block");
            let Flags { stop, matched, start } = flags(states, self.base + block);
            let (inside, origin) = (u64::MAX >> 64usize.saturating_sub(len - block), self.base + block);
            let latest = |mask: u64, otherwise| {
                std::hint::select_unpredictable(
                    mask != 0,
                    (origin + 63).wrapping_sub(mask.leading_zeros() as usize),
                    otherwise,
                )
            };
            // Up to the first stop that needs a rewind, every stop is a hit.
            let rewinds = stop & !matched & inside;
            let plain = rewinds.wrapping_sub(1) & !rewinds & inside;
            let mut ends = stop & plain;
            if ends != 0 {
                hits.extend((0..ends.count_ones()).map(|_| {
                    let (index, earlier) = (ends.trailing_zeros() as usize % 64, ends.wrapping_sub(1) & !ends);
                    ends &= ends.wrapping_sub(1);
                    let detail = table::detail(folded.cells(), states[index]);
                    Hit::from_detail(detail, latest(start & earlier, noted), origin + index)
                }));
            }
            noted = latest(start & plain, noted);
            if matched & plain != 0 {
                last_match = Some(latest(matched & plain, 0) - self.base);
            }
            if rewinds == 0 {
                block += 64;
                continue;
            }

            let index = block + rewinds.trailing_zeros() as usize;
            self.settle(cursor, noted, last_match.take());
            (cursor.at, cursor.state) = (self.base + index + 1, STOP);
            if cursor.match_state == 0 || cursor.at - cursor.match_end > Cursor::SHORT_REWIND {
                return;
            }
            let (table, restart) = (folded.table(), cursor.match_end);
            hits.push(Hit::from_detail(table::detail(table.cells(), cursor.match_state), noted, restart));
            *cursor = Cursor::new(restart, RESTART);
            let context = table.search().decoder.context_before(self.text, restart);
            let Some((from, row)) = restart.checked_sub(self.base).zip(folded.enter(table.starts()[context], context))
            else {
                return;
            };
            self.lanes.retrace(row, &self.codes[from..], &mut self.trace[from..]);
            (block, noted) = (from, restart);
        }
        self.settle(cursor, noted, last_match);
        (cursor.at, cursor.state) = (end, folded.leave(self.trace[len - 1]));
    }

    /// Brings the cursor's record of the current search up to date.
    fn settle(&mut self, cursor: &mut Cursor, noted: usize, last_match: Option<usize>) {
        cursor.noted = noted;
        match last_match.map(|index| (self.base + index, self.trace[index])) {
            Some((at, row)) if row & STOP == 0 => {
                (cursor.match_end, cursor.match_state) = (at, self.lanes.folded().leave(row));
            }
            Some((at, _)) => (cursor.noted, cursor.match_state) = (noted.max(at), 0),
            None => {}
        }
    }
}

fn portable_flags(states: &[u32; 64]) -> Flags {
    let low_bytes = states.map(|state| state as u8);
    let gather = |flag: u32| {
        let eight = |bytes: &[u8; 8]| {
            let bits = u64::from_le_bytes(*bytes) >> flag.trailing_zeros() & 0x0101_0101_0101_0101;
            bits.wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        low_bytes.as_chunks().0.iter().rev().fold(0, |mask, bytes| mask << 8 | eight(bytes))
    };
    Flags { stop: gather(STOP), matched: gather(MATCH), start: gather(START) }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::*;
    use crate::simd::x86::{prefetch, top_bits};

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub(super) fn read(traced: Traced, end: usize, cursor: &mut Cursor, hits: &mut Vec<Hit>) {
        let text = traced.text;
        traced.read(end, cursor, hits, |states, at| {
            prefetch(text, at + (WINDOW - 4096));
            flags(states)
        });
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn flags(states: &[u32; 64]) -> Flags {
        const _: () = assert!(STOP == 1 && MATCH == 2 && START == 4);
        let eight = |index: usize| {
            // SAFETY: `index` is below 8, so these are eight of the 64 states.
            _mm256_and_si256(unsafe { _mm256_loadu_si256(states.as_ptr().add(8 * index).cast()) }, _mm256_set1_epi32(7))
        };
        let bytes = |first: usize| {
            let words = |index: usize| _mm256_packs_epi32(eight(index), eight(index + 1));
            let shuffled = _mm256_packs_epi16(words(first), words(first + 2));
            _mm256_permutevar8x32_epi32(shuffled, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))
        };
        let (low, high) = (bytes(0), bytes(4));
        let join = |low, high| u64::from(top_bits(low)) | u64::from(top_bits(high)) << 32;
        Flags {
            stop: join(_mm256_slli_epi16(low, 7), _mm256_slli_epi16(high, 7)),
            matched: join(_mm256_slli_epi16(low, 6), _mm256_slli_epi16(high, 6)),
            start: join(_mm256_slli_epi16(low, 5), _mm256_slli_epi16(high, 5)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_become_masks() {
        let states: [u32; 64] = std::array::from_fn(|index| (index as u32).wrapping_mul(0x9E37_79B9).rotate_left(7));
        let mask = |flag: u32| (0..64).filter(|&index| states[index] & flag != 0).map(|index| 1 << index).sum::<u64>();
        let check = |flags: Flags| assert_eq!([flags.stop, flags.matched, flags.start], [STOP, MATCH, START].map(mask));
        check(portable_flags(&states));
        #[cfg(target_arch = "x86_64")]
        if Avx2::detect().is_some() {
            // SAFETY: AVX2 was detected.
            check(unsafe { x86::flags(&states) });
        }
    }
}
