//! Sets of bytes.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

/// A set of bytes, one bit each.
///
/// ```
/// use kleene_syntax::ByteSet;
///
/// let hex = ByteSet::range(b'0', b'9') | ByteSet::range(b'a', b'f');
/// assert_eq!(hex.len(), 16);
/// assert_eq!(hex.to_string(), "[0-9a-f]");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    /// No byte.
    pub const EMPTY: ByteSet = ByteSet([0; 4]);
    /// Every byte.
    pub const ALL: ByteSet = ByteSet([!0; 4]);
    /// The bytes below 0x80.
    pub const ASCII: ByteSet = ByteSet([!0, !0, 0, 0]);
    /// The bytes that continue a UTF-8 sequence.
    pub const CONTINUATION: ByteSet = ByteSet([0, 0, !0, 0]);

    /// The set of just `byte`.
    #[inline]
    pub fn single(byte: u8) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        set.insert(byte);
        set
    }

    /// The bytes from `first` to `last`, both included.
    pub fn range(first: u8, last: u8) -> ByteSet {
        let below = |bound: usize, word: usize| match bound.saturating_sub(64 * word) {
            bits @ 0..64 => (1u64 << bits) - 1,
            _ => !0,
        };
        ByteSet(std::array::from_fn(|word| below(last as usize + 1, word) & !below(first as usize, word)))
    }

    /// Every byte whose high nibble has its bit set in `highs`, and its low nibble in `lows`.
    pub fn of_nibbles(highs: u16, lows: u16) -> ByteSet {
        let row = |high: usize| u64::from(lows * (highs >> high & 1)) << (16 * (high % 4));
        ByteSet(std::array::from_fn(|word| (4 * word..4 * word + 4).map(row).sum()))
    }

    /// Adds `byte`.
    #[inline]
    pub fn insert(&mut self, byte: u8) {
        self.0[byte as usize / 64] |= 1 << (byte % 64);
    }

    /// Whether `byte` is in the set.
    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[byte as usize / 64] >> (byte % 64) & 1 != 0
    }

    /// How many bytes the set holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether the set holds nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    /// Whether every byte of the set is also in `other`.
    pub fn is_subset(&self, other: ByteSet) -> bool {
        *self & other == *self
    }

    /// The bytes, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let (mut words, mut index) = (self.0, 0);
        std::iter::from_fn(move || {
            while *words.get(index)? == 0 {
                index += 1;
            }
            let bit = words[index].trailing_zeros() as usize;
            words[index] &= words[index] - 1;
            Some((64 * index + bit) as u8)
        })
    }

    /// The set as two tables for byte shuffles, one for the bytes below 0x80 and one for the rest. A byte is in the set
    /// if, in the entry for its low nibble, the bit numbered by its next three bits is set.
    pub fn shuffle_rows(&self) -> [[u8; 16]; 2] {
        let mut rows = [[0; 16]; 2];
        self.iter().for_each(|byte| rows[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7));
        rows
    }

    /// The maximal runs `(first, last)`, in order.
    #[inline]
    pub fn ranges(&self) -> impl Iterator<Item = (u8, u8)> + use<> {
        let shifted = |word: usize| self.0[word] << 1 | word.checked_sub(1).map_or(0, |w| self.0[w] >> 63);
        let mut edges = ByteSet(std::array::from_fn(|word| self.0[word] ^ shifted(word))).iter();
        std::iter::from_fn(move || Some((edges.next()?, edges.next().map_or(u8::MAX, |end| end - 1))))
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    #[inline]
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for ByteSet {
    #[inline]
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    #[inline]
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    #[inline]
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

impl fmt::Display for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) = if self.len() == 1 { ("", "") } else { ("[", "]") };
        f.write_str(open)?;
        for (first, last) in self.ranges() {
            write!(f, "{}", first.escape_ascii())?;
            if last > first {
                write!(f, "{}{}", if last - first > 1 { "-" } else { "" }, last.escape_ascii())?;
            }
        }
        f.write_str(close)
    }
}

impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_round_trips() {
        for first in 0..=255 {
            for last in first..=255 {
                let set = ByteSet::range(first, last);
                assert!(set.iter().eq(first..=last));
                assert!(set.ranges().eq([(first, last)]));
            }
        }
    }
}
