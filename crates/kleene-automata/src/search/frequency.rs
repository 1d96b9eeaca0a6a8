//! A guess at how common each byte is. It steers speed only, never an answer.

use kleene_syntax::ByteSet;

/// The chance that a byte of ordinary text is in `set`.
///
/// The guess is for prose, logs and source code. A byte of another script counts as it would in text of that script,
/// since a pattern that names it is likely to be run there.
///
/// ```
/// use kleene_automata::search::frequency;
/// use kleene_syntax::ByteSet;
///
/// assert!(frequency(ByteSet::single(b'q')) < frequency(ByteSet::single(b'e')));
/// ```
pub fn frequency(set: ByteSet) -> f32 {
    let total: u32 = set.ranges().map(|(first, last)| BELOW[usize::from(last) + 1] - BELOW[usize::from(first)]).sum();
    (total as f32 / 10_000.0).min(1.0)
}

/// For each byte value and for 256, how many of ten thousand bytes are less.
static BELOW: [u32; 257] = {
    let (mut sums, mut byte) = ([0; 257], 0);
    while byte < 256 {
        sums[byte + 1] = sums[byte] + PER_TEN_THOUSAND[byte] as u32;
        byte += 1;
    }
    sums
};

const LETTERS: [u16; 26] = [
    560, 110, 230, 260, 850, 150, 140, 330, 500, 12, 60, 300, 180, 490, 540, 150, 9, 450, 470, 620, 220, 70, 130, 25,
    140, 8,
];

const PER_TEN_THOUSAND: [u16; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b' ' => 1500,
            b'\n' => 250,
            b'a'..=b'z' => LETTERS[byte - b'a' as usize],
            b'A'..=b'Z' => 5 + LETTERS[byte - b'A' as usize] / 16,
            b'0' | b'1' | b'.' => 140,
            b'2' | b',' => 100,
            b'3'..=b'9' | b'_' | b'(' | b')' | b'"' | b'\'' | b'-' | b':' | b'/' | b'\t' => 60,
            b'=' | b';' | b'\r' | 0 => 35,
            b'!'..=b'~' => 15,
            // Second bytes of lower-case Cyrillic and Greek, then other continuation bytes.
            0x80..=0x8F | 0xB0..=0xBF => 130,
            0x90..=0xAF => 40,
            0xD0 | 0xD1 => 2000,
            0xC3 | 0xCE | 0xCF | 0xD7..=0xD9 | 0xE0 => 150,
            0xE3..=0xE9 => 350,
            0xC2 | 0xE2 | 0xEF => 20,
            _ => 2,
        };
        byte += 1;
    }
    table
};
