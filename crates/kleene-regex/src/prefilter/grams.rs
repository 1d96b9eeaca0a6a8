//! Scanning for many strands by hashing a few bytes at every few positions.
//!
//! If each strand's first `stride` substrings of some length are in a table, then looking up the text's substring at
//! every `stride`th position misses no strand. The longer the strands, the longer the stride.

use std::fmt;
use std::ops::Range;

use kleene_automata::search::Statistics;
use kleene_syntax::ByteSet;
use rustc_hash::FxHashMap;

use super::probes::Probes;
use super::strands::Strand;
use crate::cost::{self, CyclesPerByte};
use crate::simd::Avx2;

/// A table of substrings, or *grams*.
pub(super) struct Grams {
    len: usize,
    stride: usize,
    /// The bits of eight bytes that make a gram: `len` bytes, perhaps without the bit that tells case.
    mask: u64,
    /// One bit for each hash; a power of two.
    filter: Vec<u64>,
    /// For each gram, the strands that hold it and at what offset.
    entries: FxHashMap<u64, Vec<(u32, u8)>>,
    avx2: Option<Avx2>,
}

/// The most grams that one place in one strand may stand for.
const MOST_SPELLINGS: usize = 128;
/// Classes are not spelled out beyond about this many grams in all.
const MOST_GRAMS: usize = 1 << 18;
/// `(gram length, stride)`, for ever shorter strands.
const SHAPES: [(usize, usize); 7] = [(8, 8), (7, 6), (6, 4), (5, 3), (4, 3), (4, 2), (4, 1)];
/// A gram that passes the filter costs a look-up in the table as well as the comparison.
const FALSE_GRAM: f32 = 2.0 * cost::FALSE_CANDIDATE as f32;
/// The letters of a word go together more often than chance says, so each one's chance is raised to this power.
const CORRELATION: f32 = 0.85;

/// One shape of gram, with the strands that are `long` enough for it and the `probes` for the others.
struct Offer {
    cost: CyclesPerByte,
    len: usize,
    stride: usize,
    long: Vec<usize>,
    probes: Option<Probes>,
}

/// One byte of a strand: how many values it has once case is folded, and the chance of meeting one.
#[derive(Clone, Copy)]
struct Place {
    spellings: f32,
    chance: f32,
}

impl Grams {
    /// The cheapest way to find `strands`: grams for those long enough, probes for the rest, and the cycles a byte.
    pub fn choose(
        strands: &[Strand],
        avx2: Option<Avx2>,
        statistics: &Statistics,
    ) -> Option<(CyclesPerByte, Grams, Option<Probes>)> {
        let both_cases = |set: &ByteSet| set.len() == 2 && fold(*set, !0x20).len() == 1;
        let keep = if strands.iter().flatten().any(both_cases) { !0x20 } else { 0xFF };
        let most_spellings = (MOST_GRAMS / 8 / strands.len()).clamp(1, MOST_SPELLINGS);
        let mut known = FxHashMap::default();
        let mut weigh = |&set: &ByteSet| {
            *known.entry(set).or_insert_with(|| Place {
                spellings: fold(set, keep).len() as f32,
                chance: statistics.frequency(set).powf(CORRELATION),
            })
        };
        let heads: Vec<Vec<Place>> =
            strands.iter().map(|strand| strand.iter().take(15).map(&mut weigh).collect()).collect();
        let offer = |&(len, stride): &(usize, usize)| {
            let few =
                |gram: &[Place]| gram.iter().map(|place| place.spellings).product::<f32>() <= most_spellings as f32;
            let fits =
                |index: &usize| heads[*index].get(..len + stride - 1).is_some_and(|head| head.windows(len).all(few));
            let (long, short): (Vec<usize>, Vec<usize>) = (0..strands.len()).partition(fits);
            if long.is_empty() {
                return None;
            }
            let probes = if short.is_empty() { None } else { Some(Probes::new(strands, &short, avx2, statistics)?) };
            let chance = |gram: &[Place]| gram.iter().map(|place| place.chance).product::<f32>();
            let misses: f32 = long.iter().flat_map(|&index| heads[index].windows(len).take(stride)).map(chance).sum();
            let cost = (cost::GRAM + FALSE_GRAM * misses) / stride as f32 + probes.as_ref().map_or(0.0, |p| p.cost);
            Some(Offer { cost, len, stride, long, probes })
        };
        let Offer { cost, len, stride, long, probes } =
            SHAPES.iter().filter_map(offer).min_by(|a, b| a.cost.total_cmp(&b.cost))?;

        let mut entries: FxHashMap<u64, Vec<(u32, u8)>> = FxHashMap::default();
        let (mut spellings, mut longer) = (Vec::new(), Vec::new());
        for index in long {
            for (offset, gram) in strands[index].windows(len).take(stride).enumerate() {
                spellings.push(0u64);
                for &set in gram.iter().rev() {
                    for byte in fold(set, keep).iter() {
                        longer.extend(spellings.iter().map(|tail| tail << 8 | u64::from(byte)));
                    }
                    spellings.clear();
                    std::mem::swap(&mut spellings, &mut longer);
                }
                spellings
                    .drain(..)
                    .for_each(|gram| entries.entry(gram).or_default().push((index as u32, offset as u8)));
            }
        }
        let words = (2 * entries.len()).next_power_of_two().clamp(64, 16 << 10);
        let mask = u64::from_le_bytes([keep; 8]) >> (64 - 8 * len);
        let mut grams = Grams { len, stride, mask, filter: vec![0; words], entries, avx2 };
        for &gram in grams.entries.keys() {
            grams.filter[word(gram, words)] |= 1 << (gram % 64);
        }
        Some((cost, grams, probes))
    }

    /// Calls `stop` with each position whose gram is in the table, and its entries, so as to cover all strands that start
    /// in `starts`. If it returns true, this returns the first start that the position covers.
    #[inline]
    pub fn scan(
        &self,
        text: &[u8],
        starts: Range<usize>,
        mut stop: impl FnMut(usize, &[(u32, u8)]) -> bool,
    ) -> Option<usize> {
        let (mut at, end) = (starts.start + self.stride - 1, starts.end + self.stride - 1);
        loop {
            at = match self.avx2 {
                #[cfg(target_arch = "x86_64")]
                // SAFETY: the token proves the feature.
                Some(_) => unsafe { self.pass_over_with_bmi(text, at, end) },
                _ => self.pass_over(text, at, end),
            };
            let rest = text.get(at..).filter(|rest| at < end && rest.len() >= self.len)?;
            let padded = || std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
            let gram = u64::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(padded)) & self.mask;
            if self.entries.get(&gram).is_some_and(|entries| stop(at, entries)) {
                return Some(at + 1 - self.stride);
            }
            at += self.stride;
        }
    }

    /// Steps from `at` towards `end` over grams that the filter rules out.
    #[inline(always)]
    fn pass_over(&self, text: &[u8], mut at: usize, end: usize) -> usize {
        let (stride, mask, filter) = (self.stride, self.mask, &self.filter[..]);
        let passes = |at: usize| {
            // SAFETY: both loops leave eight bytes at each position, and `word` stays below the length it is given.
            unsafe {
                let gram = u64::from_le_bytes(text.as_ptr().add(at).cast::<[u8; 8]>().read()) & mask;
                filter.get_unchecked(word(gram, filter.len())).wrapping_shr(gram as u32)
            }
        };
        let end = end.min(text.len().saturating_sub(7));
        // Four grams share one branch, and their loads overlap.
        let last_four = end.saturating_sub(3 * stride);
        while at < last_four
            && (passes(at) | passes(at + stride) | passes(at + 2 * stride) | passes(at + 3 * stride)) & 1 == 0
        {
            at += 4 * stride;
        }
        while at < end && passes(at) & 1 == 0 {
            at += stride;
        }
        at
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "bmi1,bmi2")]
    fn pass_over_with_bmi(&self, text: &[u8], at: usize, end: usize) -> usize {
        self.pass_over(text, at, end)
    }
}

/// The word for `gram` in a filter of `words`, a power of two above one. Its bit there is the low six of the gram.
#[inline(always)]
fn word(gram: u64, words: usize) -> usize {
    (gram.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - words.trailing_zeros())) as usize
}

fn fold(set: ByteSet, keep: u8) -> ByteSet {
    if keep == u8::MAX { set } else { set.iter().map(|byte| byte & keep).collect() }
}

impl fmt::Display for Grams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "hashing {} bytes at every {}, against {} grams", self.len, self.stride, self.entries.len())
    }
}
