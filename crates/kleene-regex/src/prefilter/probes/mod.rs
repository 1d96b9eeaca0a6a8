//! Scanning for a few strands by their fingerprint, 32 positions at a time.

mod gate;
mod vectors;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;

use kleene_automata::search::{Fingerprint, Statistics};
use kleene_syntax::ByteSet;

pub(crate) use self::gate::Gate;
use self::vectors::{Test, Vectors};
use super::strands::Strand;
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
    /// The offset of the last probe.
    reach: usize,
    /// The bytes of the only probe, if there are no vectors of ours and they are few and rare enough for `memchr`.
    rare: Option<SetFinder>,
    /// The strand, if there is just one.
    only: Option<usize>,
    avx2: Option<Avx2>,
    vectors: Vectors,
    /// False candidates included.
    pub cost: CyclesPerByte,
}

/// Up to 64 positions at which a strand may stand.
#[derive(Clone, Copy)]
pub(super) struct Candidates {
    /// The position of the lowest bit.
    pub start: usize,
    /// Only empty if there is no candidate in all the rest of the text.
    pub mask: u64,
    /// Where to look for more.
    pub judged: usize,
}

impl Candidates {
    const NONE: Candidates = Candidates { start: 0, mask: 0, judged: 0 };
}

/// With more than sixteen strands in each of the eight buckets, nearly every byte passes some probe.
const MOST_STRANDS: usize = 128;
/// A byte found at fewer positions than this share is left to `memchr`, which is slow to start at each candidate.
const RARE_SHARE: f32 = 0.004;
/// With fewer candidates than this share of positions, three lines of 150 bytes in four have none.
const GATE_SHARE: f32 = 0.002;

impl Probes {
    /// The scan for the `chosen` of `strands`.
    pub fn new(strands: &[Strand], chosen: &[usize], avx2: Option<Avx2>, statistics: &Statistics) -> Option<Probes> {
        if chosen.len() > MOST_STRANDS {
            return None;
        }
        // A short strand is padded, so that it does not keep the others from having more probes.
        let lengths = || chosen.iter().map(|&index| strands[index].len());
        let (shortest, width) = (lengths().min()?, lengths().max()?.min(Fingerprint::USUAL_PROBES));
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
        let vectors = Vectors::new(&print, shortest);
        let each = if vectors.test == Test::Compare { cost::COMPARE_PROBE } else { cost::SHUFFLE_PROBE };
        let rare = match &print.probes[..] {
            [only] if avx2.is_none() && print.rate < RARE_SHARE => {
                Some(only.sets.iter().fold(ByteSet::EMPTY, |all, &set| all | set))
            }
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
            reach: print.reach(),
            rare,
            only: (chosen.len() == 1).then(|| chosen[0]),
            print,
            scalar,
            avx2,
            vectors,
            cost,
        })
    }

    /// A gate, if most lines should have no candidate. A line that has one is probed twice.
    pub fn gate(&self) -> Option<Gate> {
        self.avx2.filter(|_| self.print.rate < GATE_SHARE).and_then(|_| Gate::new(self.vectors))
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

    /// The first block of candidates in a line, from `from` on. Nothing if the rest is too long for a line, or there are no
    /// vectors.
    #[inline(always)]
    pub fn glance(&self, text: &[u8], from: usize) -> Option<Candidates> {
        let Some(last) = (text.len() - from).checked_sub(self.shortest) else { return Some(Candidates::NONE) };
        #[cfg(target_arch = "x86_64")]
        if self.avx2.is_some() && last < cost::LINE_BYTES {
            let start = if text.len() - from > 64 {
                // SAFETY: the token proves the features.
                let (start, mask) = unsafe { x86::first_block(&self.vectors, text, from) };
                if mask != 0 {
                    return Some(Candidates { start, mask, judged: (start + 64).min(text.len() - self.reach) });
                } else if self.reach < self.shortest {
                    return Some(Candidates::NONE);
                }
                // A short strand may stand where the last probe has nothing to read.
                text.len() - self.reach
            } else {
                from
            };
            // SAFETY: the token proves the features.
            let mask = unsafe { x86::short(&self.vectors, &text[start..]) };
            let fitting = u64::MAX >> (63 - (text.len() - start - self.shortest));
            return Some(Candidates { start, mask: mask & fitting, judged: text.len() });
        }
        let _ = last;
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
        at = at.max(text.len().saturating_sub(self.reach));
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
            let rest = text.get(from + self.reach..)?;
            let at = from + Some(finder.find(rest)).filter(|&offset| offset < rest.len())?;
            let Some(next) = visit(at) else { return Some(at) };
            from = next;
        }
        #[cfg(target_arch = "x86_64")]
        if self.avx2.is_some() && text.len() >= self.reach + 32 {
            // SAFETY: the token proves the features.
            return unsafe { x86::scan(&self.vectors, text, from, visit) };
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
