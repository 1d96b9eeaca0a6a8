//! Where a generator's decisions come from.

/// A stream of decisions. Generators make 0 the plainest choice, so that a stream of zeros soon ends in a small case.
pub trait Choices {
    /// A number in `0..bound`, which must not be empty.
    fn below(&mut self, bound: usize) -> usize;

    /// True once in `n` times.
    fn one_in(&mut self, n: usize) -> bool {
        self.below(n) == n - 1
    }

    /// A number in `low..=high`.
    fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// One of `items`.
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// Endless decisions from a seed, by SplitMix64.
pub struct Seeded(u64);

impl Seeded {
    /// The stream of `seed`.
    pub fn new(seed: u64) -> Seeded {
        Seeded(seed)
    }
}

impl Choices for Seeded {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }
}

/// Decisions read from a fuzzer's input, as few bytes each as will do; zeros once it is used up.
pub struct Recorded<'a>(&'a [u8]);

impl<'a> Recorded<'a> {
    /// The stream that `input` spells.
    pub fn new(input: &'a [u8]) -> Recorded<'a> {
        Recorded(input)
    }
}

impl Choices for Recorded<'_> {
    fn below(&mut self, bound: usize) -> usize {
        let width = (usize::BITS - (bound - 1).leading_zeros()).div_ceil(8) as usize;
        let (taken, rest) = self.0.split_at(width.min(self.0.len()));
        self.0 = rest;
        taken.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)) % bound
    }
}
