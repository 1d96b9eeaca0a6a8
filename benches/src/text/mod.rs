//! Seeded text to search. The same call always gives the same bytes.
//!
//! Uniformly random text makes branches and prefilters behave as they never do in use, so words,
//! hosts, paths and names are drawn by Zipf's law, and what patterns look for is mostly rare.

mod logs;
mod records;
mod words;

use records::Writer;

/// A kind of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    /// A web server's log in the combined format.
    AccessLog,
    /// A service's log: a time, a level, a module, a message and `key=value` pairs.
    ServiceLog,
    /// Those two mixed with syslog, JSON, logfmt and a Java program's log. No line repeats, and a few are not ASCII.
    MixedLog,
    /// Orders as comma-separated values, some quoted.
    Csv,
    /// DNA as FASTA, 41% G and C, with some tandem repeats.
    Dna,
    /// Rust-like source code.
    Source,
    /// Common English words and a long tail of made-up ones.
    English,
    /// The same in Russian.
    Russian,
    /// Common Chinese characters and a long tail of others.
    Chinese,
}

impl Text {
    /// Every kind.
    pub const ALL: [Text; 9] = {
        use Text::*;
        [AccessLog, ServiceLog, MixedLog, Csv, Dna, Source, English, Russian, Chinese]
    };

    /// Whole lines of this kind, of at least `bytes` bytes.
    pub fn generate(self, bytes: usize) -> String {
        Generator::default().next(self, bytes)
    }
}

/// A source of texts that do not repeat each other.
#[derive(Default)]
pub struct Generator(Writer);

impl Generator {
    /// Whole lines of one kind, of at least `bytes` bytes.
    pub fn next(&mut self, kind: Text, bytes: usize) -> String {
        while self.0.out.len() < bytes {
            self.0.record(kind);
        }
        std::mem::take(&mut self.0.out)
    }
}

/// The words of [`Text::English`], the most frequent first.
pub fn english_words() -> &'static [&'static str] {
    &words::ENGLISH
}

/// The SplitMix64 generator.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        (((self.bits() >> 32) * bound as u64) >> 32) as usize
    }

    pub(crate) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// A number below `bound`, where `n` comes up about in proportion to `1 / (n + 2.5)`.
    fn rank(&mut self, bound: usize) -> usize {
        let uniform = (self.bits() >> 11) as f64 / (1u64 << 53) as f64;
        ((2.0 * (bound as f64 / 2.0 + 1.0).powf(uniform) - 2.0) as usize).min(bound - 1)
    }

    /// One of the items, the early ones more often.
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rank(items.len())]
    }
}

#[test]
fn texts_are_repeatable_whole_lines() {
    for kind in Text::ALL {
        let text = kind.generate(5000);
        assert!(text.len() >= 5000 && text.ends_with('\n'), "{kind:?}");
        assert_eq!(text, kind.generate(5000));
    }
}
