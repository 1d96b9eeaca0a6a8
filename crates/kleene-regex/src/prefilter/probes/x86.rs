//! The probes of a fingerprint, on AVX2.

use std::arch::x86_64::*;

use super::vectors::{IsClear, Test, Vectors};
use crate::simd::x86::{Bytes64, high_nibbles, prefetch, table, top_bits};

/// Calls `$function` with the number of probes and the kind of test as constants, so that its tables stay in registers.
macro_rules! specialised {
    ($function:ident($vectors:expr $(, $argument:expr)*)) => {
        match ($vectors.count, $vectors.test) {
            (1, Test::Compare) => $function(Loaded::<1, true>::new($vectors) $(, $argument)*),
            (2, Test::Compare) => $function(Loaded::<2, true>::new($vectors) $(, $argument)*),
            (3, Test::Compare) => $function(Loaded::<3, true>::new($vectors) $(, $argument)*),
            (4, Test::Compare) => $function(Loaded::<4, true>::new($vectors) $(, $argument)*),
            (_, Test::Compare) => $function(Loaded::<6, true>::new($vectors) $(, $argument)*),
            (1, Test::Shuffle) => $function(Loaded::<1, false>::new($vectors) $(, $argument)*),
            (2, Test::Shuffle) => $function(Loaded::<2, false>::new($vectors) $(, $argument)*),
            (3, Test::Shuffle) => $function(Loaded::<3, false>::new($vectors) $(, $argument)*),
            (4, Test::Shuffle) => $function(Loaded::<4, false>::new($vectors) $(, $argument)*),
            (_, Test::Shuffle) => $function(Loaded::<6, false>::new($vectors) $(, $argument)*),
        }
    };
}

/// A mask with at least the candidates of `text`, which has up to 64 bytes. A probe passes beyond its end.
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn short(vectors: &Vectors, text: &[u8]) -> u64 {
    specialised!(short_with(vectors, text))
}

/// The first block of up to 64 positions from `from` on that has candidates, and their mask; or an empty mask.
/// Only positions at which every probe has a byte to read are tried.
///
/// # Panics
/// Unless the text is a vector longer than the probes reach.
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn first_block(vectors: &Vectors, text: &[u8], from: usize) -> (usize, u64) {
    specialised!(first_block_with(vectors, text, from))
}

/// As [`Probes::scan`](super::Probes::scan), for the positions at which every probe has a byte to read.
///
/// # Panics
/// Unless the text is a vector longer than the probes reach.
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn scan(
    vectors: &Vectors,
    text: &[u8],
    from: usize,
    visit: impl FnMut(usize) -> Option<usize>,
) -> Option<usize> {
    specialised!(scan_with(vectors, text, from, visit))
}

/// The function of a [`Gate`](super::gate::Gate) for `vectors`. It needs the features of [`Avx2`](crate::simd::Avx2).
pub(super) fn is_clear_for(vectors: &Vectors) -> IsClear {
    let choices: [[IsClear; 2]; 5] = [
        [is_clear::<1, false>, is_clear::<1, true>],
        [is_clear::<2, false>, is_clear::<2, true>],
        [is_clear::<3, false>, is_clear::<3, true>],
        [is_clear::<4, false>, is_clear::<4, true>],
        [is_clear::<6, false>, is_clear::<6, true>],
    ];
    choices[usize::from(vectors.count).min(choices.len()) - 1][usize::from(vectors.test == Test::Compare)]
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn is_clear<const N: usize, const COMPARE: bool>(vectors: &Vectors, mut text: &[u8]) -> bool {
    let (probes, shortest) = (Loaded::<N, COMPARE>::new(vectors), usize::from(vectors.shortest));
    if text.len() > 64 {
        let (last, mut any, mut at) = (probes.last(text), _mm256_setzero_si256(), 0);
        // Three vectors a round, moved back where they would pass the end. Most lines take one round or two, so the
        // only branch often predicts.
        while at < last + 32 {
            for start in [at, at + 32, at + 64] {
                // SAFETY: the position is no greater than `last`.
                any = _mm256_or_si256(any, unsafe { probes.passed(text, start.min(last)) });
            }
            at += 96;
        }
        let reach = probes.offsets[N - 1];
        if reach < shortest || probes.any(any) != 0 {
            return probes.any(any) == 0;
        }
        // A short strand may stand where the last probe has nothing to read.
        text = &text[text.len() - reach..];
    }
    // One bit for each position with room for a strand: none in a text that is too short.
    let fitting = u64::MAX.unbounded_shr((63 + shortest - text.len()) as u32);
    short_with(probes, text) & fitting == 0
}

/// `N` probes in registers. With `COMPARE` their test is [`Test::Compare`].
#[derive(Clone, Copy)]
struct Loaded<const N: usize, const COMPARE: bool> {
    offsets: [usize; N],
    tables: [[__m256i; 2]; N],
}

impl<const N: usize, const COMPARE: bool> Loaded<N, COMPARE> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(vectors: &Vectors) -> Self {
        let mut loaded = Loaded { offsets: [0; N], tables: [[_mm256_setzero_si256(); 2]; N] };
        for probe in 0..N {
            loaded.offsets[probe] = vectors.offsets[probe].into();
            loaded.tables[probe] = [table(&vectors.tables[probe][0]), table(&vectors.tables[probe][1])];
        }
        loaded
    }

    /// For each of `bytes`, the buckets that pass `probe`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn test(&self, probe: usize, bytes: __m256i) -> __m256i {
        let [first, second] = self.tables[probe];
        if COMPARE {
            return _mm256_cmpeq_epi8(_mm256_and_si256(bytes, first), second);
        }
        let low = _mm256_shuffle_epi8(first, _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
        _mm256_and_si256(low, _mm256_shuffle_epi8(second, high_nibbles(bytes)))
    }

    /// One bit for each byte that has any of `buckets`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn any(&self, buckets: __m256i) -> u64 {
        top_bits(if COMPARE { buckets } else { _mm256_adds_epu8(buckets, _mm256_set1_epi8(0x7F)) }).into()
    }

    /// The last position from which a whole vector of positions can be probed. Offsets are in order.
    #[inline]
    fn last(&self, text: &[u8]) -> usize {
        text.len().checked_sub(self.offsets[N - 1] + 32).expect("the text holds a vector for each probe")
    }

    /// For 32 positions from `at`, the buckets that pass every probe.
    ///
    /// # Safety
    /// `at` is no greater than [`last`](Loaded::last).
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn passed(&self, text: &[u8], at: usize) -> __m256i {
        debug_assert!(at <= self.last(text));
        let mut all = _mm256_set1_epi8(-1);
        for probe in 0..N {
            // SAFETY: up to `last`, each probe has 32 bytes to read.
            let bytes = unsafe { _mm256_loadu_si256(text.as_ptr().add(at + self.offsets[probe]).cast()) };
            all = _mm256_and_si256(all, self.test(probe, bytes));
        }
        all
    }
}

/// Shifting masks in place of loading at offsets reads nothing outside the text, but a probe then passes if any bucket
/// does.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn short_with<const N: usize, const COMPARE: bool>(probes: Loaded<N, COMPARE>, text: &[u8]) -> u64 {
    let (bytes, mut failed) = (Bytes64::load(text), 0);
    for probe in 0..N {
        failed |= bytes.mask(|bytes| !probes.any(probes.test(probe, bytes)) as u32) >> probes.offsets[probe];
    }
    !failed
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn first_block_with<const N: usize, const COMPARE: bool>(
    probes: Loaded<N, COMPARE>,
    text: &[u8],
    mut from: usize,
) -> (usize, u64) {
    let last = probes.last(text);
    while from < last + 32 {
        // Vectors that would pass the end are moved back. With no loop for the tail, a line has one branch to mispredict.
        let (first, second) = (from.min(last), (from + 32).min(last));
        // SAFETY: neither is greater than `last`.
        let [low, high] = unsafe { [probes.passed(text, first), probes.passed(text, second)] };
        let mask = (probes.any(low) | probes.any(high) << (second - first)) >> (from - first);
        if mask != 0 {
            return (from, mask);
        }
        from += 64;
    }
    (from, 0)
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn scan_with<const N: usize, const COMPARE: bool>(
    probes: Loaded<N, COMPARE>,
    text: &[u8],
    mut from: usize,
    mut visit: impl FnMut(usize) -> Option<usize>,
) -> Option<usize> {
    // The copy is the function's own, so that the compiler need not load it again after each visit.
    let (probes, last) = (Loaded::<N, COMPARE> { ..probes }, probes.last(text));
    while from < last + 32 {
        let mut mask = 0;
        while from + 32 <= last {
            prefetch(text, from);
            // SAFETY: neither position is greater than `last`.
            let [low, high] = unsafe { [probes.passed(text, from), probes.passed(text, from + 32)] };
            // One test serves both vectors, as nearly all have no candidate.
            if probes.any(_mm256_or_si256(low, high)) != 0 {
                mask = probes.any(low) | probes.any(high) << 32;
                break;
            }
            from += 64;
        }
        let (block, mut after) = (from, from + 64);
        if mask == 0 {
            // The last block overlaps the one before it.
            let start = from.min(last);
            // SAFETY: `start` is no greater than `last`.
            (mask, after) = (probes.any(unsafe { probes.passed(text, start) }) >> (from - start), start + 32);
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
