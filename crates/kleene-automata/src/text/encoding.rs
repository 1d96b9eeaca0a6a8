//! The ways of cutting text into units, and the choice among them.

use std::fmt;

use kleene_syntax::{ByteSet, ClassBytes, Expr, Lengths, Look, LookSet, Options, Pattern, word_class};
use rustc_hash::FxHashSet;

use super::{Side, utf8};

/// What one unit of text is. In each encoding an ASCII byte is the unit of the same number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// A byte. Classes are spelled out in UTF-8, which is fastest while they are small.
    #[default]
    Bytes,
    /// A character, or a byte that is part of none. Large classes stay one state, and `\b` can see its neighbours.
    Chars,
    /// A byte, with the kinds of character that start at it and end with it. Only for patterns that need both single
    /// non-ASCII bytes and Unicode word assertions.
    BytesInContext,
}

/// In [`Encoding::Chars`], the first of the units for invalid bytes, one for each of [`KINDS`] that ends with it.
pub(super) const INVALID: u32 = 0x11_0000;

/// What a Unicode word assertion can find beside a position.
const KINDS: [Side; 3] = [Side::INVALID, Side::WORD, Side::PLAIN];

impl Encoding {
    pub(crate) fn choose(patterns: &[Pattern], options: &Options, looks: LookSet, lengths: Lengths) -> Encoding {
        let inside_char = LookSet::of(&[Look::AsciiNotBoundary, Look::AsciiNoWordBefore, Look::AsciiNoWordAfter]);
        let nullable = lengths.min == 0;
        let mut needs_bytes =
            !options.utf8 && (!options.terminator().is_ascii() || nullable && looks.meets(inside_char));
        let mut letters = FxHashSet::default();
        for pattern in patterns {
            pattern.expr.walk(&mut |expr| match expr {
                Expr::Bytes(_) => needs_bytes = true,
                Expr::Literal(bytes) if !bytes.is_ascii() => match str::from_utf8(bytes) {
                    Ok(text) => letters.extend(text.chars()),
                    Err(_) => needs_bytes = true,
                },
                _ => {}
            });
        }
        if needs_bytes {
            return if looks.meets(LookSet::UNICODE_WORD) { Encoding::BytesInContext } else { Encoding::Bytes };
        }
        // Over characters an empty match cannot split one.
        if looks.meets(LookSet::UNICODE_WORD) || options.utf8 && nullable {
            return Encoding::Chars;
        }
        // Each distinct letter is a column of the table over characters; over bytes there are at most 256.
        let allowed = 32 + letters.len() * letters.len() / 16;
        let spelled = patterns.iter().fold(0usize, |sum, pattern| sum.saturating_add(spelling_cost(&pattern.expr)));
        if spelled <= allowed { Encoding::Bytes } else { Encoding::Chars }
    }

    /// How many units there are.
    pub(crate) fn units(self) -> u32 {
        match self {
            Encoding::Bytes => 256,
            Encoding::Chars => INVALID + 3,
            Encoding::BytesInContext => 128 + 9 * 128,
        }
    }

    /// The units that are one of `bytes`. Over characters that is only meant for ASCII.
    pub(crate) fn units_of(self, bytes: ByteSet) -> Vec<(u32, u32)> {
        let shifted = |set: ByteSet, by| set.ranges().map(move |(a, b)| (u32::from(a) + by, u32::from(b) + by));
        let contexts = if self == Encoding::BytesInContext { 1..9 } else { 0..0 };
        shifted(bytes, 0).chain(contexts.flat_map(|context| shifted(bytes & !ByteSet::ASCII, 128 * context))).collect()
    }

    /// The units that show `fact` to the position before them (`ahead`) or after them.
    pub(super) fn units_showing(self, fact: Side, ahead: bool, terminator: u8) -> Vec<(u32, u32)> {
        let ascii_word = || word_class().ascii();
        let kind = KINDS.iter().position(|&kind| kind == fact).unwrap_or(0) as u32;
        match (fact, self) {
            (Side::TERMINATOR, Encoding::Chars) if !terminator.is_ascii() => Vec::new(),
            (Side::TERMINATOR, _) => self.units_of(ByteSet::single(terminator)),
            (Side::CR, _) => self.units_of(ByteSet::single(b'\r')),
            (Side::LF, _) => self.units_of(ByteSet::single(b'\n')),
            (Side::ASCII_WORD, _) => {
                self.units_of((0..128).filter(|&b: &u8| b.is_ascii_alphanumeric() || b == b'_').collect())
            }
            (Side::WORD, Encoding::Chars) => {
                let stray = (!ahead).then_some((INVALID + kind, INVALID + kind));
                word_class().ranges().iter().copied().chain(stray).collect()
            }
            (Side::INVALID, Encoding::Chars) => vec![(INVALID, INVALID + if ahead { 2 } else { 0 })],
            (Side::WORD | Side::INVALID, Encoding::BytesInContext) => {
                let contexts = (0..9).filter(|context| kind == if ahead { context / 3 } else { context % 3 });
                let ascii = self.units_of(if fact == Side::WORD { ascii_word() } else { ByteSet::EMPTY });
                ascii.into_iter().chain(contexts.map(|context| (128 + 128 * context, 255 + 128 * context))).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Roughly how many states spelling the classes of `expr` in bytes adds, beyond those that any literal would.
fn spelling_cost(expr: &Expr) -> usize {
    match expr {
        Expr::Chars(class) => {
            let wide = class.ranges().iter().filter(|range| range.1 >= 0x80);
            // The cases of one letter are as good as a literal.
            let letter = class.ranges().len() <= 4 && class.ranges().iter().all(|range| range.1 - range.0 <= 1);
            if letter { 0 } else { wide.map(|range| if range.1 - range.0 > 0x1000 { 8 } else { 1 }).sum() }
        }
        Expr::Repeat { sub, min, max, .. } => spelling_cost(sub).saturating_mul(max.unwrap_or(*min).max(1) as usize),
        _ => expr.children().iter().fold(0, |sum, child| sum.saturating_add(spelling_cost(child))),
    }
}

/// The index in [`KINDS`] of the character that `bytes` starts with.
pub(super) fn kind_ahead(bytes: &[u8]) -> u32 {
    match utf8::decode(bytes).and_then(|(code, _)| char::from_u32(code)) {
        None => 0,
        Some(c) if word_class().contains(c) => 1,
        Some(_) => 2,
    }
}

/// The index in [`KINDS`] of the last character of `bytes`. Stray continuation bytes after it are looked past, as the
/// `regex` crate does, but in a search `per_line` not into the line before.
pub(super) fn kind_behind(bytes: &[u8], per_line: bool) -> u32 {
    let start = utf8::last_start(bytes).filter(|&start| !per_line || bytes[start] != b'\n');
    start.map_or(0, |start| kind_ahead(&bytes[start..]))
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Encoding::Bytes => "bytes",
            Encoding::Chars => "characters",
            Encoding::BytesInContext => "bytes, with the kind of character around each",
        })
    }
}
