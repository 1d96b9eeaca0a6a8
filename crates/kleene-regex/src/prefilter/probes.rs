//! Scanning for a few strands by their fingerprint, 32 positions at a time.

use std::fmt;

use kleene_automata::search::{Fingerprint, Statistics};
use kleene_syntax::ByteSet;

use super::strands::{Strand, shared_bits};
use crate::cost::{self, CyclesPerByte};
use crate::simd::{Avx2, SetFinder};

/// A fingerprint, in the forms that scanning needs.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Probes {
    print: Fingerprint,
    /// For each probe: its offset, and the buckets that each byte passes.
    scalar: Vec<(usize, [u8; 256])>,
    /// The length of the shortest strand, which may end before the last probe.
    shortest: usize,
    /// The bytes of the only probe, if they are so few and rare that `memchr` is the faster.
    rare: Option<SetFinder>,
    /// The strand, if there is just one.
    only: Option<usize>,
    avx2: Option<Avx2>,
    /// For each probe: its offset, and tables for the low and the high nibble.
    nibbles: Vec<(usize, [[u8; 16]; 2])>,
    /// For each probe, the bits that its bytes share and their value, if that cheaper test is exact for all.
    masks: Option<Vec<(u8, u8)>>,
    /// False candidates included.
    pub cost: CyclesPerByte,
}

/// With more than sixteen strands in each of the eight buckets, nearly every byte passes some probe.
const MOST_STRANDS: usize = 128;
/// A byte found at fewer positions than this share is left to `memchr`, which is faster between candidates and slower at each.
const RARE_SHARE: f32 = 0.004;

impl Probes {
    /// The scan for the `chosen` of `strands`.
    pub fn new(strands: &[Strand], chosen: &[usize], avx2: Option<Avx2>, statistics: &Statistics) -> Option<Probes> {
        if chosen.len() > MOST_STRANDS {
            return None;
        }
        // A short strand is padded, so that it does not keep the others from having more probes.
        let lengths = || chosen.iter().map(|&index| strands[index].len());
        let (shortest, width) = (lengths().min()?, lengths().max()?.min(Fingerprint::MAX_PROBES));
        let padded = |&index: &usize| {
            let strand = &strands[index];
            strand.iter().copied().chain((strand.len()..width).map(|_| ByteSet::ALL)).take(32).collect()
        };
        let mut print = Fingerprint::choose(&chosen.iter().map(padded).collect::<Vec<Strand>>(), statistics)?;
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
        let masked = print.probes.iter().map(|probe| match probe.sets[..] {
            [only] => Some(shared_bits(only)).filter(|test| test.2).map(|(mask, value, _)| (mask, value)),
            _ => None,
        });
        let nibbles: Vec<_> = print.probes.iter().map(|probe| (probe.offset, probe.nibbles())).collect();
        let masks: Option<Vec<_>> = masked.collect();
        let each = if masks.is_some() { cost::COMPARE_PROBE } else { cost::SHUFFLE_PROBE };
        let rare = match &print.probes[..] {
            [only] if print.rate < RARE_SHARE => Some(only.sets.iter().fold(ByteSet::EMPTY, |all, &set| all | set)),
            _ => None,
        };
        let rare = rare.filter(|set| set.len() <= 3).map(SetFinder::new);
        let scanning =
            if avx2.is_some() || rare.is_some() { each * print.probes.len() as f32 } else { cost::SCALAR_PROBES };
        // A candidate is compared with the strands of its bucket.
        let tests = cost::STRAND_TEST as f32 * chosen.len() as f32 / 8.0;
        let cost = scanning + print.rate * (cost::FALSE_CANDIDATE as f32 + tests);
        Some(Probes {
            shortest,
            rare,
            only: (chosen.len() == 1).then(|| chosen[0]),
            print,
            scalar,
            avx2,
            nibbles,
            masks,
            cost,
        })
    }

    /// The first strand that `stands`, of those whose bucket passes at the candidate `at`.
    #[inline(always)]
    pub fn first_at(&self, text: &[u8], at: usize, mut stands: impl FnMut(usize) -> bool) -> Option<usize> {
        if let Some(only) = self.only {
            return stands(only).then_some(only);
        }
        let passed = |buckets: u8, (offset, table): &(usize, [u8; 256])| {
            buckets & text.get(at + offset).map_or(u8::MAX, |&byte| table[usize::from(byte)])
        };
        let (mut buckets, mut first) = (self.scalar.iter().fold(u8::MAX, passed), usize::MAX);
        while buckets != 0 {
            for &strand in &self.print.buckets[buckets.trailing_zeros() as usize] {
                if strand < first && stands(strand) {
                    first = strand;
                }
            }
            buckets &= buckets - 1;
        }
        (first != usize::MAX).then_some(first)
    }

    /// A mask with at least the candidates of `text`, if it is short enough.
    #[inline(always)]
    pub fn short(&self, text: &[u8]) -> Option<u64> {
        if text.len() < self.shortest {
            return Some(0);
        }
        #[cfg(target_arch = "x86_64")]
        if self.avx2.is_some() && crate::simd::x86::Short::LENGTHS.contains(&text.len()) {
            // SAFETY: the token proves the features.
            return Some(unsafe { x86::short(self, text) });
        }
        None
    }

    /// Calls `visit` with each candidate from `from` on. It returns where to go on; if it does not, the scan returns that
    /// candidate.
    #[inline]
    pub fn scan(&self, text: &[u8], from: usize, mut visit: impl FnMut(usize) -> Option<usize>) -> Option<usize> {
        let mut at = from;
        let stopped = self.scan_probed(text, from, |candidate| visit(candidate).inspect(|&next| at = next));
        if stopped.is_some() {
            return stopped;
        }
        // A short strand may stand where the last probe has nothing to read.
        at = at.max(text.len().saturating_sub(self.print.reach()));
        while at + self.shortest <= text.len() {
            let Some(next) = visit(at) else { return Some(at) };
            at = next;
        }
        None
    }

    #[inline(always)]
    fn scan_probed(
        &self,
        text: &[u8],
        mut from: usize,
        mut visit: impl FnMut(usize) -> Option<usize>,
    ) -> Option<usize> {
        while let Some(finder) = &self.rare {
            let rest = text.get(from + self.print.reach()..)?;
            let at = from + Some(finder.find(rest)).filter(|&offset| offset < rest.len())?;
            let Some(next) = visit(at) else { return Some(at) };
            from = next;
        }
        #[cfg(target_arch = "x86_64")]
        if self.avx2.is_some() && text.len() >= self.print.reach() + 32 {
            // SAFETY: the token proves the features.
            return unsafe {
                match self.print.probes.len() {
                    1 => x86::scan::<1>(self, text, from, visit),
                    2 => x86::scan::<2>(self, text, from, visit),
                    3 => x86::scan::<3>(self, text, from, visit),
                    _ => x86::scan::<4>(self, text, from, visit),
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

impl fmt::Display for Probes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} probes for {}", if self.avx2.is_some() { "AVX2" } else { "scalar" }, self.print)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::*;
    use crate::simd::x86::{Short, high_nibbles, prefetch, table, top_bits};

    /// Each probe passes if any bucket does.
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn short(probes: &Probes, text: &[u8]) -> u64 {
        let (last, text) = (text.len() - probes.shortest, Short::load(text));
        probes.nibbles.iter().fold(u64::MAX >> (63 - last), |all, (offset, [low, high])| {
            let passes = text.mask(|bytes| {
                let low = _mm256_shuffle_epi8(table(low), _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
                let buckets = _mm256_and_si256(low, _mm256_shuffle_epi8(table(high), high_nibbles(bytes)));
                top_bits(_mm256_adds_epu8(buckets, _mm256_set1_epi8(0x7F)))
            });
            // Beyond the text every probe passes, for the sake of padded strands.
            all & !((!passes & text.all()) >> offset)
        })
    }

    /// There are `N` probes.
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn scan<const N: usize>(
        probes: &Probes,
        text: &[u8],
        from: usize,
        visit: impl FnMut(usize) -> Option<usize>,
    ) -> Option<usize> {
        let offsets: [usize; N] = std::array::from_fn(|probe| probes.nibbles[probe].0);
        let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
        match &probes.masks {
            Some(masks) => {
                let masks: [_; N] = std::array::from_fn(|probe| (splat(masks[probe].0), splat(masks[probe].1)));
                let test =
                    |probe: usize, bytes| _mm256_cmpeq_epi8(_mm256_and_si256(bytes, masks[probe].0), masks[probe].1);
                blocks(offsets, text, from, test, |passed| passed, visit)
            }
            None => {
                let tables: [_; N] = std::array::from_fn(|probe| {
                    (table(&probes.nibbles[probe].1[0]), table(&probes.nibbles[probe].1[1]))
                });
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
                prefetch(text, from);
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
