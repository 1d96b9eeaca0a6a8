//! How common bytes and strings are: by a guess, or in a sample of the text. It steers speed only, never an answer.

use std::cell::RefCell;

use kleene_syntax::ByteSet;
use rustc_hash::FxHashMap;

use super::frequency;

/// What is known of the text to be searched. By default, nothing but [`frequency`].
///
/// ```
/// use kleene_automata::search::Statistics;
/// use kleene_syntax::ByteSet;
///
/// let seen = Statistics::of(b"TATTAGAT");
/// assert_eq!(seen.share([(0, ByteSet::single(b'A')), (1, ByteSet::single(b'T'))]), Some(0.25));
/// ```
#[derive(Default)]
pub struct Statistics<'s> {
    sample: &'s [u8],
    counts: Vec<u32>,
    /// For the sets asked about so far, one bit for each byte of the sample.
    places: RefCell<FxHashMap<ByteSet, Vec<u64>>>,
}

impl<'s> Statistics<'s> {
    /// What `sample` shows.
    pub fn of(sample: &'s [u8]) -> Statistics<'s> {
        let mut counts = vec![0; 256];
        sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Statistics { sample, counts, places: RefCell::default() }
    }

    /// The chance that a byte is in `set`. The guess keeps a say, so that unseen bytes are still ranked.
    pub fn frequency(&self, set: ByteSet) -> f32 {
        if self.sample.is_empty() {
            return frequency(set);
        }
        let seen: u32 = set.iter().map(|byte| self.counts[usize::from(byte)]).sum();
        0.95 * seen as f32 / self.sample.len() as f32 + 0.05 * frequency(set)
    }

    /// The share of the sample's positions at which each test, of a byte up to 63 further on, passes.
    pub fn share(&self, tests: impl IntoIterator<Item = (usize, ByteSet)>) -> Option<f32> {
        let words = self.sample.len().div_ceil(64);
        let mut passing = vec![u64::MAX; words];
        let mut places = self.places.borrow_mut();
        for (offset, set) in tests.into_iter().filter(|test| test.0 < 64) {
            if passing.iter().all(|&word| word == 0) {
                break;
            }
            let word =
                |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(set.contains(byte)));
            let own = places.entry(set).or_insert_with(|| self.sample.chunks(64).map(word).chain([0]).collect());
            for (word, pair) in passing.iter_mut().zip(own.windows(2)) {
                *word &= pair[0] >> offset | pair[1] << 1 << (63 - offset);
            }
        }
        let count: u32 = passing.iter().map(|word| word.count_ones()).sum();
        (words > 0).then(|| count as f32 / self.sample.len() as f32)
    }

    /// `guess`, corrected by what the sample shows of `tests`.
    pub fn correct(&self, guess: f32, tests: impl IntoIterator<Item = (usize, ByteSet)>) -> f32 {
        self.share(tests).map_or(guess, |seen| seen + guess.min(0.5 / self.sample.len() as f32))
    }
}
