//! Scanning for a few strands by their fingerprint, 32 positions at a time.

use std::fmt;

use kleene_automata::search::Fingerprint;
use kleene_syntax::ByteSet;

use super::finder::MISS_CYCLES;
use super::strands::Strand;
use crate::simd::Avx2;

/// A fingerprint, in the forms that scanning needs.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Probes {
    print: Fingerprint,
    /// For each probe: its offset, and the buckets that each byte passes.
    scalar: Vec<(usize, [u8; 256])>,
    vector: Option<(Avx2, Tests)>,
    /// The expected cycles a byte.
    pub cost: f32,
}

#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
enum Tests {
    /// For each probe, the bits that all its bytes share, and their value.
    Masked(Vec<(u8, u8)>),
    /// For each probe, tables for the low and the high nibble.
    Nibbles(Vec<[[u8; 16]; 2]>),
}

const MOST_STRANDS: usize = 128;

impl Probes {
    /// The scan for the `chosen` of `strands`.
    pub fn new(strands: &[Strand], chosen: &[usize], avx2: Option<Avx2>) -> Option<Probes> {
        if chosen.len() > MOST_STRANDS {
            return None;
        }
        let mut print = Fingerprint::choose(&chosen.iter().map(|&index| &strands[index]).collect::<Vec<_>>())?;
        print.buckets.iter_mut().flatten().for_each(|index| *index = chosen[*index]);
        let scalar = (print.probes.iter())
            .map(|probe| {
                let mut buckets = [0; 256];
                for (bucket, set) in probe.sets.iter().enumerate() {
                    set.iter().for_each(|byte| buckets[usize::from(byte)] |= 1 << bucket);
                }
                (probe.offset, buckets)
            })
            .collect();
        let masked = print.probes.iter().map(|probe| as_mask(*probe.sets.first().filter(|_| probe.sets.len() == 1)?));
        let (each, tests) = match masked.collect() {
            Some(masks) => (0.02, Tests::Masked(masks)),
            None => (0.06, Tests::Nibbles(print.probes.iter().map(|probe| probe.nibbles()).collect())),
        };
        let scanning = if avx2.is_some() { each * print.probes.len() as f32 } else { 1.5 };
        let cost = scanning + print.rate * (MISS_CYCLES + chosen.len() as f32 / 2.0);
        Some(Probes { print, scalar, vector: avx2.map(|avx2| (avx2, tests)), cost })
    }

    /// The strands whose bucket passes at `at`, which is a candidate.
    #[inline(always)]
    pub fn strands_at(&self, text: &[u8], at: usize) -> impl Iterator<Item = usize> {
        let mut buckets = if self.print.buckets.len() == 1 { 1 } else { self.buckets_at(text, at) };
        let next = move || {
            let bucket = self.print.buckets.get(buckets.trailing_zeros() as usize)?;
            buckets &= buckets - 1;
            Some(bucket.iter().copied())
        };
        std::iter::from_fn(next).flatten()
    }

    #[inline(always)]
    fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        self.scalar.iter().fold(u8::MAX, |buckets, (offset, table)| buckets & table[usize::from(text[at + offset])])
    }

    /// Calls `visit` with each candidate from `from` on. It returns where to go on; if it does not, the scan returns that
    /// candidate.
    #[inline]
    pub fn scan(&self, text: &[u8], mut from: usize, mut visit: impl FnMut(usize) -> Option<usize>) -> Option<usize> {
        let positions = text.len().saturating_sub(self.print.reach());
        #[cfg(target_arch = "x86_64")]
        if let Some((_, tests)) = self.vector.as_ref().filter(|_| positions >= 32) {
            // SAFETY: the token proves the features.
            return unsafe {
                match self.print.probes.len() {
                    1 => x86::scan::<1>(&self.print, tests, text, from, visit),
                    2 => x86::scan::<2>(&self.print, tests, text, from, visit),
                    3 => x86::scan::<3>(&self.print, tests, text, from, visit),
                    _ => x86::scan::<4>(&self.print, tests, text, from, visit),
                }
            };
        }
        let ((first, firsts), (last, lasts)) = (self.scalar.first()?, self.scalar.last()?);
        loop {
            let mut pairs = text.get(from + first..)?.iter().zip(text.get(from + last..)?);
            let at = from + pairs.position(|(&a, &b)| firsts[usize::from(a)] & lasts[usize::from(b)] != 0)?;
            let Some(next) = visit(at) else { return Some(at) };
            from = next;
        }
    }
}

/// The test `byte & mask == value` for `set`, if there is one.
fn as_mask(set: ByteSet) -> Option<(u8, u8)> {
    let first = set.iter().next()?;
    let free = set.iter().fold(0, |free, byte| free | byte ^ first);
    (set.len() == 1 << free.count_ones()).then_some((!free, first & !free))
}

impl fmt::Display for Probes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} probes for {}", if self.vector.is_some() { "AVX2" } else { "scalar" }, self.print)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::*;
    use crate::simd::x86::{high_nibbles, table, top_bits};

    /// `print` has `N` probes.
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn scan<const N: usize>(
        print: &Fingerprint,
        tests: &Tests,
        text: &[u8],
        from: usize,
        visit: impl FnMut(usize) -> Option<usize>,
    ) -> Option<usize> {
        let offsets: [usize; N] = std::array::from_fn(|probe| print.probes[probe].offset);
        let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
        match tests {
            Tests::Masked(masks) => {
                let masks: [_; N] = std::array::from_fn(|probe| (splat(masks[probe].0), splat(masks[probe].1)));
                let test =
                    |probe: usize, bytes| _mm256_cmpeq_epi8(_mm256_and_si256(bytes, masks[probe].0), masks[probe].1);
                blocks(offsets, text, from, test, |passed| passed, visit)
            }
            Tests::Nibbles(tables) => {
                let tables: [_; N] = std::array::from_fn(|probe| (table(&tables[probe][0]), table(&tables[probe][1])));
                let test = |probe: usize, bytes| {
                    let low = _mm256_shuffle_epi8(tables[probe].0, _mm256_and_si256(bytes, splat(15)));
                    _mm256_and_si256(low, _mm256_shuffle_epi8(tables[probe].1, high_nibbles(bytes)))
                };
                blocks(offsets, text, from, test, |buckets| _mm256_adds_epu8(buckets, splat(0x7F)), visit)
            }
        }
    }

    /// A position is a candidate if `finish` sets the top bit of what all its tests have in common.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    fn blocks<const N: usize>(
        offsets: [usize; N],
        text: &[u8],
        mut from: usize,
        test: impl Fn(usize, __m256i) -> __m256i,
        finish: impl Fn(__m256i) -> __m256i,
        mut visit: impl FnMut(usize) -> Option<usize>,
    ) -> Option<usize> {
        let reach = offsets.into_iter().max().unwrap_or(0);
        let last = text.len().checked_sub(reach + 32).expect("the text holds a block");
        let passed = |block: usize| {
            debug_assert!(block <= last);
            // SAFETY: every caller keeps `block` at most `last`, so each probe has 32 bytes to read.
            let load = |probe: usize| unsafe { _mm256_loadu_si256(text.as_ptr().add(block + offsets[probe]).cast()) };
            (1..N).fold(test(0, load(0)), |all, probe| _mm256_and_si256(all, test(probe, load(probe))))
        };
        while from < last + 32 {
            let mut mask = 0;
            while from + 32 <= last {
                let (low, high) = (passed(from), passed(from + 32));
                if top_bits(finish(_mm256_or_si256(low, high))) != 0 {
                    mask = u64::from(top_bits(finish(low))) | u64::from(top_bits(finish(high))) << 32;
                    break;
                }
                from += 64;
            }
            let (block, mut after) = (from, from + 64);
            if mask == 0 {
                // The last block overlaps the one before it.
                let start = from.min(last);
                (mask, after) = (u64::from(top_bits(finish(passed(start)))) >> (from - start), start + 32);
            }
            from = after;
            while mask != 0 {
                let at = block + mask.trailing_zeros() as usize;
                let Some(next) = visit(at) else { return Some(at) };
                mask = if next < after { mask >> (next - block) << (next - block) } else { 0 };
                from = after.max(next);
            }
        }
        None
    }
}
