//! Sets of the positions along one side of a tile.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

/// The side of a tile: one AVX2 vector, and a position within it fits a byte.
pub const SIDE: usize = 256;

/// The words in [`Bits`].
pub const WORDS: usize = SIDE / 64;

#[derive(Clone, Copy, Debug, Default, Eq)]
#[repr(align(32))]
pub struct Bits(pub [u64; WORDS]);

impl Bits {
    pub const EMPTY: Bits = Bits([0; WORDS]);

    #[inline(always)]
    pub fn only(position: u8) -> Bits {
        // Whole-vector reads of a set that was written a word at a time would stall.
        static ALL: [Bits; SIDE] = {
            let (mut all, mut position) = ([Bits::EMPTY; SIDE], 0);
            while position < SIDE {
                all[position].0[position / 64] = 1 << (position % 64);
                position += 1;
            }
            all
        };
        ALL[usize::from(position)]
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn contains(&self, position: u8) -> bool {
        self.0[usize::from(position / 64)] >> (position % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn first(self) -> Option<u8> {
        let at = self.0.iter().position(|&word| word != 0)?;
        Some((at * 64) as u8 + self.0[at].trailing_zeros() as u8)
    }

    /// Each position plus one. The last is lost.
    #[inline(always)]
    pub fn shifted(self) -> Bits {
        let [a, b, c, d] = self.0;
        Bits([a << 1, b << 1 | a >> 63, c << 1 | b >> 63, d << 1 | c >> 63])
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(u8)) {
        for (at, word) in self.0.into_iter().enumerate() {
            ones(word).for_each(|bit| visit((at * 64 + bit) as u8));
        }
    }

    /// A hash, good in its high bits.
    #[inline(always)]
    pub fn digest(self, salt: u32) -> u64 {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let [a, b, c, d] = self.0;
        let low = fold(a ^ 0x243F_6A88_85A3_08D3, b ^ 0x1319_8A2E_0370_7344 ^ u64::from(salt));
        low ^ fold(c ^ 0xA409_3822_299F_31D0, d ^ 0x082E_FA98_EC4E_6C89 ^ u64::from(salt))
    }
}

/// The bits that are set, lowest first.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

impl PartialEq for Bits {
    #[inline(always)]
    fn eq(&self, other: &Bits) -> bool {
        Bits(std::array::from_fn(|at| self.0[at] ^ other.0[at])).is_empty()
    }
}

impl BitAnd for Bits {
    type Output = Bits;

    #[inline(always)]
    fn bitand(self, other: Bits) -> Bits {
        Bits(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

impl BitOr for Bits {
    type Output = Bits;

    #[inline(always)]
    fn bitor(self, other: Bits) -> Bits {
        Bits(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl BitOrAssign for Bits {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Bits) {
        *self = *self | other;
    }
}

impl Not for Bits {
    type Output = Bits;

    #[inline(always)]
    fn not(self) -> Bits {
        Bits(self.0.map(|word| !word))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn of(positions: &[u8]) -> Bits {
        positions.iter().fold(Bits::EMPTY, |bits, &position| bits | Bits::only(position))
    }

    #[test]
    fn sets_work_across_their_words() {
        let (bits, mut listed) = (of(&[0, 63, 127, 191, 200, 255]), Vec::new());
        bits.shifted().for_each(|position| listed.push(position));
        assert_eq!(listed, [1, 64, 128, 192, 201]);
        assert_eq!((bits.len(), (bits & !of(&[0, 63, 127])).first()), (6, Some(191)));
        assert!(bits == bits | of(&[200]) && bits != of(&[0]) && !of(&[1, 65]).is_empty());
    }

    #[test]
    fn digests_of_the_commonest_sets_differ() {
        let ranges = (0..=255).flat_map(|first| (first..=255).map(move |last| of(&Vec::from_iter(first..=last))));
        let digests: Vec<_> = ranges.flat_map(|bits| [0, 5, 0x7344].map(|salt| bits.digest(salt))).collect();
        assert_eq!(HashSet::<_>::from_iter(&digests).len(), digests.len());
    }
}
