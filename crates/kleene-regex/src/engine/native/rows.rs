//! The plain trace: a row of the folded DFA for each code.

use kleene_automata::search::Cursor;
use kleene_automata::search::table::{self, MATCH, START, STOP};

use super::trace::{Flags, Trace, Traced};
use crate::engine::spans::Sink;
use crate::simd::Avx2;

/// How much longer than the codes the rows must be, to have room for a block that starts at the last.
pub(super) const SLACK: usize = 64;

/// As [`Traced::read`].
#[inline(always)]
pub(super) fn read(rows: &mut [u32], traced: Traced, avx2: Option<Avx2>, cursor: &mut Cursor, hits: &mut impl Sink) {
    match avx2 {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the token proves the features.
        Some(_) => unsafe { x86::read(rows, traced, cursor, hits) },
        _ => traced.read(Recorded { traced, rows, flags: |rows: &_, _| portable_flags(rows) }, cursor, hits),
    }
}

struct Recorded<'a, F> {
    traced: Traced<'a>,
    rows: &'a mut [u32],
    /// Gives the flags of the 64 rows from an index on.
    flags: F,
}

impl<F: Fn(&[u32; 64], usize) -> Flags> Trace for Recorded<'_, F> {
    const ALIGNMENT: usize = 1;

    #[inline(always)]
    fn flags(&self, index: usize) -> Flags {
        (self.flags)(self.rows[index..].first_chunk().expect("there is room for a last block"), index)
    }

    #[inline(always)]
    fn row(&self, index: usize) -> u32 {
        self.rows[index]
    }

    #[inline(always)]
    fn detail(&self, index: usize) -> u32 {
        table::detail(self.traced.folded.cells(), self.rows[index])
    }

    #[inline(always)]
    fn begin_again(&mut self, index: usize, row: u32) {
        self.traced.folded.retrace(row, &self.traced.codes[index..], &mut self.rows[index..]);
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

    use kleene_jit::Lanes;

    use super::*;
    use crate::simd::x86::{prefetch, top_bits};

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub(super) fn read(rows: &mut [u32], traced: Traced, cursor: &mut Cursor, hits: &mut impl Sink) {
        let flags = |rows: &[u32; 64], index: usize| {
            // The next window is fetched while this one is read. `prefetch` itself looks a page ahead.
            prefetch(traced.text, traced.base + index + (Lanes::WINDOW - 4096));
            flags(rows)
        };
        traced.read(Recorded { traced, rows, flags }, cursor, hits);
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
