//! Scanning for one strand of classes by mask arithmetic.
//!
//! Each class becomes one bit for each of 64 bytes. A run of n of it is that mask ANDed with shifts of itself, in about
//! log n steps, and the strand is the AND of its runs, each shifted to the start.

use kleene_automata::search::Statistics;
use kleene_syntax::ByteSet;

use super::strands::rate;
use crate::cost::{self, Cycles, CyclesPerByte};
use crate::simd::{Avx2, SetTables};

/// The scan for one strand.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Runs {
    _avx2: Avx2,
    classes: Vec<Class>,
    /// How many bytes of the strand are tested.
    width: usize,
    /// Whether the first byte of a non-ASCII character within the width makes a candidate too.
    escapes: bool,
    /// False candidates included.
    pub cost: CyclesPerByte,
}

#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
struct Class {
    tables: SetTables,
    /// The steps `(grow, place)`: AND the mask with itself shifted by `grow`, then the result with it shifted by `place`.
    steps: Vec<(u8, u8)>,
}

const MOST_CLASSES: usize = 4;
/// A block of 64 bytes judges only the positions whose whole width lies in it, so a wider test would waste most of it.
const WIDEST: usize = 24;
/// Once fewer positions than this share pass, one more class costs more than the candidates that it would save.
const RARE_ENOUGH: f32 = 2e-4;

impl Runs {
    pub fn new(strand: &[ByteSet], escapes: bool, avx2: Avx2, statistics: &Statistics) -> Option<Runs> {
        // With escapes, an untested tail would hide nothing: the tested part is the start of the strand.
        let strand = &strand[..strand.len().min(WIDEST)];
        let mut sets = strand.to_vec();
        sets.sort_unstable();
        sets.dedup();
        let passing = |kept: &[ByteSet]| {
            let tested = strand.iter().map(|set| if kept.contains(set) { *set } else { ByteSet::ALL });
            rate(&tested.skip_while(|&set| set == ByteSet::ALL).collect::<Vec<_>>(), statistics)
        };
        sets.sort_by_cached_key(|&set| passing(&[set]).to_bits());
        sets.truncate(MOST_CLASSES);
        sets.truncate((1..sets.len()).find(|&count| passing(&sets[..count]) < RARE_ENOUGH).unwrap_or(MOST_CLASSES));
        let classes: Vec<Class> = sets.iter().map(|&set| Class::new(strand, set)).collect();
        let steps: usize = classes.iter().map(|class| class.steps.len()).sum();
        let block = cost::CLASS_MASK * classes.len() as Cycles + cost::MASK_STEP * steps as Cycles;
        // True candidates are counted too, as they are for the probes that this is compared with.
        let cost = block as f32 / (65 - strand.len()) as f32 + cost::FALSE_CANDIDATE as f32 * passing(&sets);
        (!strand.is_empty()).then_some(Runs { _avx2: avx2, classes, width: strand.len(), escapes, cost })
    }

    /// A mask with at least the candidates of `text`, if it is short enough.
    #[inline(always)]
    pub fn short(&self, text: &[u8]) -> Option<u64> {
        #[cfg(target_arch = "x86_64")]
        if text.len() <= 64 {
            // SAFETY: the token proves the features.
            return Some(unsafe { x86::short(self, text) });
        }
        (text.len() < self.width).then_some(0)
    }

    /// As [`Probes::scan`](super::probes::Probes::scan), but it stops at once in a text shorter than a block.
    #[inline]
    pub fn scan(&self, text: &[u8], from: usize, visit: impl FnMut(usize) -> Option<usize>) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        if text.len() >= 64 {
            // SAFETY: the token proves the features.
            return unsafe { x86::scan(self, text, from, visit) };
        }
        let _ = (text, visit);
        Some(from)
    }
}

impl Class {
    fn new(strand: &[ByteSet], set: ByteSet) -> Class {
        let (mut runs, mut offset) = (Vec::new(), 0);
        for run in strand.chunk_by(|a, b| a == b) {
            runs.extend((run[0] == set).then_some((run.len() as u8, offset as u8)));
            offset += run.len();
        }
        runs.sort_unstable();
        // Shorter runs come first, so that the mask only ever grows. Part of a run is true of it too.
        let (mut steps, mut covered) = (Vec::new(), 1);
        for (len, offset) in runs {
            loop {
                let grow = covered.min(len - covered);
                covered += grow;
                steps.push((grow, offset));
                if covered == len {
                    break;
                }
            }
        }
        Class { tables: SetTables::new(set), steps }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Runs, SetTables};
    use crate::simd::x86::{Bytes64, load, members, prefetch, top_bits};

    /// A question about each byte.
    #[derive(Clone, Copy)]
    enum Test<'t> {
        Member(&'t SetTables),
        /// Whether it begins a non-ASCII character.
        Lead,
    }

    impl Test<'_> {
        #[inline]
        #[target_feature(enable = "avx2")]
        fn apply(self, bytes: __m256i) -> u32 {
            match self {
                Test::Member(tables) => members(tables, bytes),
                Test::Lead => top_bits(_mm256_and_si256(bytes, _mm256_add_epi8(bytes, bytes))),
            }
        }
    }

    /// The candidates among up to 64 bytes, which `ask` puts a test to.
    #[inline(always)]
    fn candidates(runs: &Runs, ask: impl Fn(Test) -> u64) -> u64 {
        let mut mask = u64::MAX;
        for class in &runs.classes {
            let mut run = ask(Test::Member(&class.tables));
            for &(grow, place) in &class.steps {
                run &= run >> grow;
                mask &= run >> place;
            }
        }
        let leads = if runs.escapes { ask(Test::Lead) } else { 0 };
        if leads != 0 {
            mask |= (0..runs.width).fold(0, |near, shift| near | leads >> shift);
        }
        mask
    }

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn short(runs: &Runs, text: &[u8]) -> u64 {
        let text = Bytes64::load(text);
        candidates(runs, |test| text.mask(|bytes| test.apply(bytes)))
    }

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn scan(
        runs: &Runs,
        text: &[u8],
        mut from: usize,
        mut visit: impl FnMut(usize) -> Option<usize>,
    ) -> Option<usize> {
        // Only the positions whose whole width lies in the block are judged.
        let judged = 65 - runs.width;
        while from + runs.width <= text.len() {
            let block = from.min(text.len() - 64);
            let [low, high] = text[block..block + 64].as_chunks().0 else { unreachable!("64 bytes are two vectors") };
            prefetch(text, block);
            let (low, high) = (load(low), load(high));
            let mut mask = candidates(runs, |test| u64::from(test.apply(low)) | u64::from(test.apply(high)) << 32);
            mask = (mask & u64::MAX >> (64 - judged)) >> (from - block) << (from - block);
            from = block + judged;
            while mask != 0 {
                let at = block + mask.trailing_zeros() as usize;
                let Some(next) = visit(at) else { return Some(at) };
                mask = if next < block + judged { mask >> (next - block) << (next - block) } else { 0 };
                from = from.max(next);
            }
        }
        None
    }
}
