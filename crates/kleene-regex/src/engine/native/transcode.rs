//! Text with non-ASCII characters to the one-byte codes that the lanes read; see [`Folded`].

use std::ops::Range;

use kleene_automata::search::Folded;
use kleene_automata::text::Decoder;

use crate::simd::Avx2;

/// Turns text into codes for one decoder.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Transcoder {
    avx2: Option<Avx2>,
    /// For each first byte of a two-byte character, the code by the second byte. Filled on first use.
    rows: Option<Box<[[u8; 64]; 32]>>,
}

impl Transcoder {
    /// How far past the last code the buffer may be written.
    pub const SLACK: usize = 64;

    pub fn new(avx2: Option<Avx2>) -> Transcoder {
        Transcoder { avx2, rows: None }
    }

    /// Writes a code for each byte of `text[span]`, and returns where the last symbol ends.
    pub fn transcode(&mut self, decoder: &Decoder, text: &[u8], span: Range<usize>, codes: &mut [u8]) -> usize {
        let mut at = span.start;
        while at < span.end {
            #[cfg(target_arch = "x86_64")]
            if self.avx2.is_some() && decoder.encoding() == kleene_automata::text::Encoding::Chars {
                let code = |row: usize, tail: usize| Folded::WIDE + decoder.plane().short()[64 * row + tail] as u8;
                let fill = || Box::new(std::array::from_fn(|row| std::array::from_fn(|tail| code(row, tail))));
                let (rows, rest) = (self.rows.get_or_insert_with(fill), &mut codes[at - span.start..]);
                // SAFETY: the token proves the features.
                at += unsafe { x86::blocks(decoder, rows, &text[at..span.end], rest) };
            }
            // The vector loop has stopped before invalid text or the last block.
            let stop = span.end.min(at + 32);
            while at < stop {
                let (byte, out) = (text[at], &mut codes[at - span.start..]);
                let (symbol, len) = if byte.is_ascii() { (0, 1) } else { decoder.wide_at(text, at) };
                let first = if byte.is_ascii() { byte } else { Folded::WIDE + symbol as u8 };
                out[..4].copy_from_slice(&[first, Folded::FILLER, Folded::FILLER, Folded::FILLER]);
                at += len;
            }
        }
        at
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use kleene_automata::text::utf8;

    use super::*;
    use crate::simd::x86::{load, table, top_bits};

    /// Transcodes blocks of valid text, and returns how far it got, which is never inside a character.
    ///
    /// Two-byte characters are looked up by shuffles, once for each distinct first byte: in most scripts there are one or
    /// two. Longer ones are decoded one by one, but found by bit mask, so that no branch depends on the mix.
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn blocks(decoder: &Decoder, rows: &[[u8; 64]; 32], text: &[u8], codes: &mut [u8]) -> usize {
        let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
        let (plane, mut at) = (decoder.plane(), 0);
        // The continuation bytes that this block owes to the last character of the one before.
        let mut owed = 0u64;
        // The first bytes most recently met are tried without looking, which keeps the loop below from running.
        let mut recent = [0xD0, 0xD1];
        while let Some(block) = text[at..].first_chunk::<36>() {
            let (bytes, out) = (load(block.first_chunk().expect("32 of 36")), &mut codes[at..][..32]);
            let wide = top_bits(bytes);
            let mut result = bytes;
            let mut long = 0;
            if wide != 0 || owed != 0 {
                let at_least = |byte: u8| wide & top_bits(_mm256_cmpgt_epi8(bytes, splat(byte - 1)));
                let tails = _mm256_cmpgt_epi8(splat(0xC0), bytes);
                let (leads, threes, fours) = (at_least(0xC2), at_least(0xE0), at_least(0xF0));
                let due = owed | u64::from(leads) << 1 | u64::from(threes) << 2 | u64::from(fours) << 3;
                let last_is_whole = leads >> 31 == 0 || utf8::is_continuation(block[32]);
                if due as u32 != top_bits(tails) || wide != due as u32 | leads || !last_is_whole {
                    break;
                }
                let seconds = load(block[1..].first_chunk().expect("32 of 35"));
                let (low, bit4) = (_mm256_and_si256(seconds, splat(15)), _mm256_slli_epi16(seconds, 3));
                let bit5 = _mm256_slli_epi16(seconds, 2);
                result = _mm256_or_si256(bytes, tails);
                let mut look_up = |lead: u8| {
                    let row = rows[usize::from(lead & 31)].as_chunks().0;
                    let quarter = |index: usize| _mm256_shuffle_epi8(table(&row[index]), low);
                    let half = |index: usize| _mm256_blendv_epi8(quarter(index), quarter(index + 1), bit4);
                    let these = _mm256_cmpeq_epi8(bytes, splat(lead));
                    result = _mm256_blendv_epi8(result, _mm256_blendv_epi8(half(0), half(2), bit5), these);
                    top_bits(these)
                };
                let mut twos = leads & !threes & !look_up(recent[0]) & !look_up(recent[1]);
                while twos != 0 {
                    recent = [block[twos.trailing_zeros() as usize], recent[0]];
                    twos &= !look_up(recent[0]);
                }
                (long, owed) = (threes, due >> 32 | owed << 32);
            }
            // SAFETY: `out` is one vector long.
            unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), result) };
            while long != 0 {
                let index = long.trailing_zeros() as usize % 32;
                let code = u16::from(block[index] & 15) << 12
                    | u16::from(block[index + 1] & 63) << 6
                    | u16::from(block[index + 2] & 63);
                let whole = utf8::is_continuation(block[index + 1]) & utf8::is_continuation(block[index + 2]);
                let symbol = if whole && block[index] < 0xF0 && code >= 0x800 && code & 0xF800 != 0xD800 {
                    plane.symbol(code)
                } else {
                    let Some((code, _)) = utf8::decode(&block[index..]) else { return resume(codes, at, owed >> 32) };
                    decoder.alphabet().symbol(code)
                };
                out[index] = Folded::WIDE + symbol as u8;
                long &= long - 1;
            }
            (at, owed) = (at + 32, owed & 7);
        }
        resume(codes, at, owed)
    }

    /// Writes the fillers that are owed at `at`, and returns where the next character starts.
    fn resume(codes: &mut [u8], at: usize, owed: u64) -> usize {
        let count = owed.count_ones() as usize;
        codes[at..at + count].fill(Folded::FILLER);
        at + count
    }
}

#[cfg(test)]
mod tests {
    use kleene_syntax::{Options, parse};

    use super::*;

    #[test]
    fn vector_and_scalar_paths_agree() {
        let options = Options { utf8: false, ..Options::default() };
        let patterns = parse(&[r"\bя\p{Greek}\d\p{Han}😀"], &options).unwrap();
        let nfa = kleene_automata::thompson(&patterns, &options, 1 << 20).unwrap();
        let valid = ["a", " ", "я", "Ж", "λ", "٣", "é", "日", "—", "😀", "𝛑"].map(str::as_bytes);
        let invalid: [&[u8]; 8] =
            [b"\x80", b"\xC0\x80", b"\xD1", b"\xE6\x97", b"\xE0\x80\x80", b"\xED\xA0\x80", b"\xF0\x9F", b"\xFF"];
        let mut seed = 7u32;
        for round in 0..3_000 {
            let mut text = Vec::new();
            while text.len() < 200 {
                seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                let pick = seed as usize >> 12;
                text.extend(if pick.is_multiple_of(61) { invalid[pick % 8] } else { valid[pick % (1 + round % 11)] });
            }
            let span = round % 5..200 - round % 7;
            let run = |avx2| {
                let mut codes = vec![0; 200 + Transcoder::SLACK];
                let end = Transcoder::new(avx2).transcode(nfa.decoder(), &text, span.clone(), &mut codes);
                (end, codes[..span.len()].to_vec())
            };
            assert_eq!(run(Avx2::detect()), run(None), "{text:x?}");
        }
    }
}
