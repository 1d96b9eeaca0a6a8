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
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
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
        #[cfg_attr(miri, expect(unused_mut))]
        let mut bits = _mm256_movemask_epi8(bytes) as u32;
        // The optimiser takes the result for 32 booleans, and has been seen to rebuild it from them one by one.
        #[cfg(not(miri))]
        // SAFETY: the instruction is empty.
        unsafe {
            std::arch::asm!("/* {0:e} */", inout(reg) bits, options(pure, nomem, nostack, preserves_flags));
        }
        bits
    }

    /// One bit for each of `bytes` that is in the set.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn members(tables: &SetTables, bytes: __m256i) -> u32 {
        top_bits(member_bytes(tables, bytes))
    }

    /// All ones for each of `bytes` that is in the set, and zero for the others.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn member_bytes(tables: &SetTables, bytes: __m256i) -> __m256i {
        let low = _mm256_shuffle_epi8(table(&tables.0[0]), bytes);
        let high = _mm256_shuffle_epi8(table(&tables.0[1]), _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN)));
        let bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64), high_nibbles(bytes));
        _mm256_cmpeq_epi8(_mm256_and_si256(_mm256_or_si256(low, high), bit), bit)
    }

    /// The first 64 bytes of a text, or all of a shorter one.
    pub struct Bytes64 {
        halves: [__m256i; 2],
        /// One bit for each byte that is there.
        present: u64,
    }

    impl Bytes64 {
        /// Reads nothing outside `text`, and does not branch on its length from 4 to 63 bytes: lines come in all lengths.
        #[inline]
        #[target_feature(enable = "avx2,bmi2")]
        pub fn load(text: &[u8]) -> Bytes64 {
            if let [low, high, ..] = text.as_chunks().0 {
                return Bytes64 { halves: [load(low), load(high)], present: u64::MAX };
            }
            // A masked load takes whole words of four bytes. The up to three bytes after those are put in by hand.
            let (words, odd) = (text.len() / 4, text.len() % 4);
            let tail = match text.last_chunk() {
                Some(&last) => (u64::from(u32::from_le_bytes(last)) >> (32 - 8 * odd)) as u32,
                None => text.iter().rev().fold(0, |tail, &byte| tail << 8 | u32::from(byte)),
            };
            let (words, tail) = (_mm256_set1_epi32(words as i32), _mm256_set1_epi32(tail as i32));
            let half = |first: i32| {
                let numbers = _mm256_add_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(first));
                let address = text.as_ptr().cast::<i32>().wrapping_add(first as usize);
                // SAFETY: only the words that lie wholly inside the text are read.
                let whole = unsafe { _mm256_maskload_epi32(address, _mm256_cmpgt_epi32(words, numbers)) };
                _mm256_or_si256(whole, _mm256_and_si256(tail, _mm256_cmpeq_epi32(words, numbers)))
            };
            Bytes64 { halves: [half(0), half(8)], present: (1 << text.len()) - 1 }
        }

        /// One bit for each byte of the text, from a `test` that gives one for each byte of a vector.
        #[inline(always)]
        pub fn mask(&self, test: impl Fn(__m256i) -> u32) -> u64 {
            (u64::from(test(self.halves[0])) | u64::from(test(self.halves[1])) << 32) & self.present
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
