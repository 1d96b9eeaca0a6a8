//! Finding the ends of lines.
//!
//! Most lines are shorter than a call to `memchr` is worth, so the nearest 64 bytes are tested inline.

use std::ops::Range;

/// Whole lines of one input. Only the input's last line may lack its `\n`.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub text: &'a [u8],
    /// Where `text` starts in the decoded input.
    pub offset: u64,
    /// True only if no block follows.
    pub last: bool,
}

/// The start of the line that holds the byte at `at`.
#[inline(always)]
pub(crate) fn start_of(text: &[u8], at: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(near) = text[..at].last_chunk() {
        let mask = newline_mask(near);
        if mask != 0 {
            return at - mask.leading_zeros() as usize;
        }
    }
    memchr::memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1)
}

/// The offset just past the line that holds the byte at `at`.
#[inline(always)]
pub(crate) fn end_of(text: &[u8], at: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(near) = text[at..].first_chunk() {
        let mask = newline_mask(near);
        if mask != 0 {
            return at + mask.trailing_zeros() as usize + 1;
        }
    }
    memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |newline| at + newline + 1)
}

/// The lines of `text[run]`, which starts and ends between lines.
#[inline(always)]
pub(crate) fn split(text: &[u8], mut run: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = run.start;
        (start < run.end).then(|| {
            run.start = end_of(text, start);
            start..run.start
        })
    })
}

/// The number of `\n` in `text[range]`.
#[inline(always)]
pub(crate) fn newlines(text: &[u8], range: Range<usize>) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if range.len() < 64
        && let Some(near) = text[range.start..].first_chunk()
    {
        return (newline_mask(near) & ((1 << range.len()) - 1)).count_ones().into();
    }
    #[cfg(target_arch = "x86_64")]
    if range.len() >= 64 && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        // SAFETY: the processor has both features.
        return unsafe { newlines_avx2(&text[range]) };
    }
    memchr::memchr_iter(b'\n', &text[range]).count() as u64
}

/// Counts in 64 bytes or more. Long stretches are summed in byte-wide lanes, which keeps up with the cache.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
fn newlines_avx2(text: &[u8]) -> u64 {
    use std::arch::x86_64::*;
    let newlines_in = |part: &[u8; 32]| {
        // SAFETY: the unaligned load reads the 32 bytes of `part`.
        let vector = unsafe { _mm256_loadu_si256(part.as_ptr().cast()) };
        _mm256_cmpeq_epi8(vector, _mm256_set1_epi8(b'\n' as i8))
    };
    let zero = _mm256_setzero_si256();
    let mut total = 0;
    let (pages, rest) = text.as_chunks::<4096>();
    for page in pages {
        let lanes = page.as_chunks().0.iter().fold(zero, |lanes, part| _mm256_sub_epi8(lanes, newlines_in(part)));
        let sums = _mm256_sad_epu8(lanes, zero);
        let sums = _mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256::<1>(sums));
        total += (_mm_cvtsi128_si64(sums) + _mm_extract_epi64::<1>(sums)) as u64;
    }
    let mask = |row: &[u8; 64]| {
        let halves = row.as_chunks().0;
        let half = |i: usize| u64::from(_mm256_movemask_epi8(newlines_in(&halves[i])) as u32);
        half(0) | half(1) << 32
    };
    let (rows, tail) = rest.as_chunks::<64>();
    total += rows.iter().map(|row| u64::from(mask(row).count_ones())).sum::<u64>();
    // The last 64 bytes overlap those counted, so only the tail's bits are kept.
    let last = text.last_chunk().map_or(0, mask);
    total + u64::from((last & !(u64::MAX >> tail.len())).count_ones())
}

/// The number of lines, an unterminated last one included.
pub(crate) fn count(text: &[u8]) -> u64 {
    newlines(text, 0..text.len()) + u64::from(text.last().is_some_and(|&byte| byte != b'\n'))
}

/// A line without its terminator.
#[inline]
pub(crate) fn content(line: &[u8], crlf: bool) -> &[u8] {
    match line {
        [rest @ .., b'\r', b'\n'] if crlf => rest,
        [rest @ .., b'\n'] => rest,
        _ => line,
    }
}

/// Bit `i` is set if `bytes[i]` is `\n`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn newline_mask(bytes: &[u8; 64]) -> u64 {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
    let mut mask = 0;
    for (i, part) in bytes.as_chunks::<16>().0.iter().enumerate() {
        // SAFETY: every x86-64 has SSE2, and the unaligned load reads the 16 bytes of `part`.
        let bits = unsafe {
            let vector = _mm_loadu_si128(part.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(vector, _mm_set1_epi8(b'\n' as i8)))
        };
        mask |= u64::from(bits as u16) << (16 * i);
    }
    mask
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_lane_overflows() {
        assert_eq!(count(&[b'\n'; 100_001]), 100_001);
    }

    #[test]
    fn lines_of_every_length_around_the_vector_width() {
        let mut text = Vec::new();
        let mut expected = Vec::new();
        for length in (0..140).chain((0..140).rev()) {
            let start = text.len();
            text.resize(start + length, b'x');
            text.push(b'\n');
            expected.push(start..text.len());
        }
        expected.push(text.len()..text.len() + 3);
        text.extend(b"end");

        assert_eq!(split(&text, 0..text.len()).collect::<Vec<_>>(), expected);
        assert_eq!(count(&text), expected.len() as u64);
        for line in expected {
            for at in line.clone() {
                assert_eq!(start_of(&text, at)..end_of(&text, at), line);
                let range = at..text.len().min(at + at % 300);
                let plain = text[range.clone()].iter().filter(|&&byte| byte == b'\n').count();
                assert_eq!(newlines(&text, range), plain as u64);
            }
        }
    }
}
