//! Reading UTF-8 out of bytes that may be anything.

use kleene_syntax::ByteSet;

/// Whether `byte` can only continue a character.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The code point and length of the character that `bytes` starts with, if it starts with one.
///
/// ```
/// use kleene_automata::text::utf8::decode;
///
/// assert_eq!(decode("é!".as_bytes()), Some((0xE9, 2)));
/// assert_eq!(decode(b"\xC3!"), None);
/// ```
#[inline]
pub fn decode(bytes: &[u8]) -> Option<(u32, usize)> {
    let tail = |byte: u8| u32::from(byte & 0x3F);
    match *bytes {
        [a @ 0..0x80, ..] => Some((a.into(), 1)),
        [a @ 0xC2..0xE0, b @ 0x80..0xC0, ..] => Some((u32::from(a & 0x1F) << 6 | tail(b), 2)),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => {
            let code = u32::from(a & 0x0F) << 12 | tail(b) << 6 | tail(c);
            (code >= 0x800 && code & 0xF800 != 0xD800).then_some((code, 3))
        }
        [a @ 0xF0..0xF5, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
            let code = u32::from(a & 0x07) << 18 | tail(b) << 12 | tail(c) << 6 | tail(d);
            (0x1_0000..0x11_0000).contains(&code).then_some((code, 4))
        }
        _ => None,
    }
}

/// Where the last character of `bytes` would start: at the last of the final four bytes that is no continuation.
#[inline]
pub fn last_start(bytes: &[u8]) -> Option<usize> {
    (bytes.len().saturating_sub(4)..bytes.len()).rev().find(|&index| !is_continuation(bytes[index]))
}

/// The start of the valid character that `at` lies strictly inside, if there is one.
#[inline]
pub fn enclosing_start(text: &[u8], at: usize) -> Option<usize> {
    if !is_continuation(*text.get(at)?) {
        return None;
    }
    let start = last_start(&text[..at])?;
    (start + decode(&text[start..])?.1 > at).then_some(start)
}

/// The length of `text` without the start of a character that more bytes could finish.
pub fn finished_len(text: &[u8]) -> usize {
    let unfinished =
        |&start: &usize| str::from_utf8(&text[start..]).is_err_and(|e| e.valid_up_to() == 0 && e.error_len().is_none());
    last_start(text).filter(unfinished).unwrap_or(text.len())
}

/// The first bytes of the characters in `ranges` that take 1, 2, 3 and 4 bytes.
pub fn first_bytes(ranges: &[(u32, u32)]) -> [ByteSet; 4] {
    const LENGTHS: [(u32, u32, u8, u32); 4] =
        [(0, 0x7F, 0, 0), (0x80, 0x7FF, 0xC0, 6), (0x800, 0xFFFF, 0xE0, 12), (0x1_0000, 0x10_FFFF, 0xF0, 18)];
    let mut sets = [ByteSet::EMPTY; 4];
    for &(first, last) in ranges {
        for (set, &(low, high, marker, shift)) in sets.iter_mut().zip(&LENGTHS) {
            if first <= high && last >= low {
                // Most of a large class's hundreds of ranges have one first byte.
                (first.max(low) >> shift..=last.min(high) >> shift).for_each(|bits| set.insert(bits as u8 | marker));
            }
        }
    }
    sets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decode_agrees_with_the_standard_library() {
        let edges = [0x00, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
        for a in 0..=255 {
            for (b, c, d) in edges.iter().flat_map(|&b| edges.iter().flat_map(move |&c| edges.map(|d| (b, c, d)))) {
                for len in 1..=4 {
                    let bytes = &[a, b, c, d][..len];
                    let expected = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
                    assert_eq!(decode(bytes), expected.map(|c| (c.into(), c.len_utf8())), "{bytes:x?}");
                }
            }
        }
    }
}
