//! Vector building blocks, chosen by what the CPU has.

use kleene_syntax::ByteSet;

/// Proof that the CPU has AVX2 and the bit instructions that came with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
        {
            return Some(Avx2(()));
        }
        None
    }
}

/// A set of bytes in the form that byte shuffles test: for each half of the byte values and each low nibble, one bit
/// for each high nibble.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct SetTables([[u8; 16]; 2]);

impl SetTables {
    pub fn new(set: ByteSet) -> SetTables {
        SetTables(set.shuffle_rows())
    }
}

/// Finds the next byte of a set.
#[derive(Clone, Debug)]
pub(crate) enum SetFinder {
    Never,
    One(u8),
    Two(u8, u8),
    Three(u8, u8, u8),
    Many(ByteSet, Option<(Avx2, SetTables)>),
}

impl SetFinder {
    pub fn new(set: ByteSet) -> SetFinder {
        match set.iter().take(4).collect::<Vec<_>>()[..] {
            [] => SetFinder::Never,
            [a] => SetFinder::One(a),
            [a, b] => SetFinder::Two(a, b),
            [a, b, c] => SetFinder::Three(a, b, c),
            _ => SetFinder::Many(set, Avx2::detect().map(|avx2| (avx2, SetTables::new(set)))),
        }
    }

    /// The offset of the first byte of the set, or the length of `text`.
    #[inline]
    pub fn find(&self, text: &[u8]) -> usize {
        match *self {
            SetFinder::Never => None,
            SetFinder::One(a) => memchr::memchr(a, text),
            SetFinder::Two(a, b) => memchr::memchr2(a, b, text),
            SetFinder::Three(a, b, c) => memchr::memchr3(a, b, c, text),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the token proves the features.
            SetFinder::Many(_, Some((_, ref tables))) if text.len() >= 32 => unsafe { x86::find(tables, text) },
            SetFinder::Many(set, _) => text.iter().position(|&byte| set.contains(byte)),
        }
        .unwrap_or(text.len())
    }
}

#[cfg(target_arch = "x86_64")]
pub(crate) mod x86 {
    use std::arch::x86_64::*;

    use super::SetTables;

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn load(bytes: &[u8; 32]) -> __m256i {
        // SAFETY: the array is one vector long.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    /// Asks for the text a page after `at`. The CPU's own prefetching stops at each page's end, which leaves a scan of a
    /// large haystack waiting for memory. This is a hint and reads nothing, so the address may be anywhere.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn prefetch(text: &[u8], at: usize) {
        _mm_prefetch::<_MM_HINT_T0>(text.as_ptr().wrapping_add(at + 4096).cast());
    }

    /// A shuffle table, in both halves of a vector.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn table(bytes: &[u8; 16]) -> __m256i {
        // SAFETY: the array is half a vector long.
        _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn high_nibbles(bytes: __m256i) -> __m256i {
        _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(0x0F))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn top_bits(bytes: __m256i) -> u32 {
        _mm256_movemask_epi8(bytes) as u32
    }

    /// One bit for each of `bytes` that is in the set.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn members(tables: &SetTables, bytes: __m256i) -> u32 {
        let low = _mm256_shuffle_epi8(table(&tables.0[0]), bytes);
        let high = _mm256_shuffle_epi8(table(&tables.0[1]), _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN)));
        let bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64), high_nibbles(bytes));
        top_bits(_mm256_cmpeq_epi8(_mm256_and_si256(_mm256_or_si256(low, high), bit), bit))
    }

    /// A whole short text in vectors, as pieces that overlap so that nothing outside it is read.
    pub struct Short {
        first: __m256i,
        /// Only for a text of more than 32 bytes.
        second: __m256i,
        len: usize,
    }

    impl Short {
        pub const LENGTHS: std::ops::RangeInclusive<usize> = 4..=64;

        #[inline]
        #[target_feature(enable = "avx2")]
        pub fn load(text: &[u8]) -> Short {
            fn ends<const N: usize>(text: &[u8]) -> Option<(&[u8; N], &[u8; N])> {
                text.first_chunk().zip(text.last_chunk())
            }
            let none = _mm256_setzero_si256();
            let (first, second) = if let Some((head, tail)) = ends(text).filter(|_| text.len() > 32) {
                (load(head), load(tail))
            } else if let Some((head, tail)) = ends(text) {
                (_mm256_blend_epi32(table(head), table(tail), 0xF0), none)
            } else if let Some((&head, &tail)) = ends(text) {
                (_mm256_setr_epi64x(i64::from_le_bytes(head), 0, i64::from_le_bytes(tail), 0), none)
            } else {
                let (&head, &tail) = ends(text).expect("a short text has four bytes");
                (_mm256_setr_epi32(i32::from_le_bytes(head), 0, 0, 0, i32::from_le_bytes(tail), 0, 0, 0), none)
            };
            Short { first, second, len: text.len() }
        }

        /// One bit for each byte of the text.
        #[inline(always)]
        pub fn all(&self) -> u64 {
            u64::MAX >> (64 - self.len)
        }

        /// One bit for each byte of the text, from a `test` that gives one for each byte of a vector.
        #[inline(always)]
        pub fn mask(&self, test: impl Fn(__m256i) -> u32) -> u64 {
            let first = u64::from(test(self.first));
            if self.len > 32 {
                return first | u64::from(test(self.second)) << (self.len - 32);
            }
            let piece = 1 << self.len.min(16).ilog2();
            let kept = (1 << piece) - 1;
            first & kept | (first >> 16 & kept) << (self.len - piece)
        }
    }

    /// `text` is at least one vector long.
    #[target_feature(enable = "avx2,bmi1")]
    pub(super) fn find(tables: &SetTables, text: &[u8]) -> Option<usize> {
        let first = |start: usize, mask: u64| (mask != 0).then(|| start + mask.trailing_zeros() as usize);
        let (blocks, rest) = text.as_chunks::<32>().0.as_chunks::<2>();
        for (index, [a, b]) in blocks.iter().enumerate() {
            let mask = u64::from(members(tables, load(a))) | u64::from(members(tables, load(b))) << 32;
            if mask != 0 {
                return first(64 * index, mask);
            }
        }
        let odd = rest.first().and_then(|bytes| first(64 * blocks.len(), members(tables, load(bytes)).into()));
        odd.or_else(|| first(text.len() - 32, members(tables, load(text.last_chunk()?)).into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_first_member_at_every_length_and_place() {
        for set in [ByteSet::single(7), ByteSet::range(5, 7), ByteSet::range(5, 20) | ByteSet::range(0xE0, 0xE4)] {
            let (finder, last) = (SetFinder::new(set), set.iter().last().unwrap());
            for len in 0..200 {
                let mut text: Vec<u8> = (!set).iter().chain((!set).iter()).skip(len).take(len).collect();
                assert_eq!(finder.find(&text), len);
                for place in (0..len).rev() {
                    text[place] = last;
                    assert_eq!(finder.find(&text), place);
                }
            }
        }
    }
}
