//! Sets of characters.

use std::fmt;
use std::sync::{Arc, LazyLock};

use regex_syntax::hir::{self, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use crate::ByteSet;

/// A set of characters as sorted, disjoint, inclusive ranges of code points. Clones share the ranges.
///
/// ```
/// use kleene_syntax::Class;
///
/// assert!(Class::word().contains('ж'));
/// assert!(!Class::word().contains('-'));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class(Arc<[(u32, u32)]>);

impl Class {
    pub(crate) fn new(ranges: impl Iterator<Item = (u32, u32)>) -> Class {
        Class(ranges.collect())
    }

    /// The characters in `ranges`, which may overlap and come in any order. Numbers that are no characters are left out.
    pub fn of(ranges: impl IntoIterator<Item = (u32, u32)>) -> Class {
        let scalars = |(first, last): (u32, u32)| {
            let first = char::from_u32(first).or((first < 0xE000).then_some('\u{E000}'))?;
            let last = char::from_u32(last).unwrap_or(if last < 0xE000 { '\u{D7FF}' } else { char::MAX });
            (first <= last).then_some((first.into(), last.into()))
        };
        let mut ranges: Vec<(u32, u32)> = ranges.into_iter().filter_map(scalars).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches = later.0 <= if earlier.1 == 0xD7FF { 0xE000 } else { earlier.1 + 1 };
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
        Class(ranges.into())
    }

    /// The characters, in order.
    pub fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.0.iter().flat_map(|&(first, last)| first..=last).filter_map(char::from_u32)
    }

    /// The character that has `index` others before it.
    pub fn nth(&self, mut index: usize) -> Option<char> {
        for &(first, last) in self.ranges() {
            let mut chars = char::from_u32(first)?..=char::from_u32(last)?;
            match index.checked_sub(chars.clone().size_hint().0) {
                Some(later) => index = later,
                None => return chars.nth(index),
            }
        }
        None
    }

    /// How many characters there are.
    pub fn len(&self) -> usize {
        let surrogates = |first, last| if first < 0xD800 && last > 0xDFFF { 0x800 } else { 0 };
        self.0.iter().map(|&(first, last)| (last - first + 1 - surrogates(first, last)) as usize).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The characters of Unicode's `\w`.
    pub fn word() -> &'static Class {
        static WORD: LazyLock<Class> = LazyLock::new(|| match regex_syntax::parse(r"\w").map(hir::Hir::into_kind) {
            Ok(HirKind::Class(hir::Class::Unicode(class))) => Class::from_unicode(&class),
            _ => unreachable!(r"\w is a Unicode class"),
        });
        &WORD
    }

    pub(crate) fn from_unicode(class: &hir::ClassUnicode) -> Class {
        Class::of(class.iter().map(|range| (range.start().into(), range.end().into())))
    }

    /// The ranges `(first, last)`. Both ends are characters; a range may span the surrogates.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// Whether `c` is in the class.
    pub fn contains(&self, c: char) -> bool {
        let index = self.0.partition_point(|&(_, last)| last < c.into());
        self.0.get(index).is_some_and(|&(first, _)| first <= c.into())
    }

    /// Whether the class holds nothing but ASCII.
    pub fn is_ascii(&self) -> bool {
        self.0.last().is_none_or(|&(_, last)| last < 0x80)
    }

    /// The ASCII members.
    pub fn ascii(&self) -> ByteSet {
        let ranges = self.0.iter().take_while(|&&(first, _)| first < 0x80);
        ranges.fold(ByteSet::EMPTY, |set, &(first, last)| set | ByteSet::range(first as u8, last.min(0x7F) as u8))
    }

    /// Calls `visit` with sequences of byte ranges that together spell the class in UTF-8, in sorted order.
    pub fn for_each_utf8(&self, mut visit: impl FnMut(&[(u8, u8)])) {
        let scalar = |code| char::from_u32(code).expect("the ends of a range are characters");
        for &(first, last) in self.ranges() {
            for sequence in Utf8Sequences::new(scalar(first), scalar(last)) {
                let mut ranges = [(0, 0); 4];
                for (slot, range) in ranges.iter_mut().zip(sequence.as_slice()) {
                    *slot = (range.start, range.end);
                }
                visit(&ranges[..sequence.len()]);
            }
        }
    }
}

/// In Rust's regex syntax, negated if that is shorter.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.1 + 1));
        let ends = self.0.iter().map(|range| range.0).chain([0x11_0000]);
        let others = Class::of(starts.zip(ends).filter(|gap| gap.0 < gap.1).map(|(start, end)| (start, end - 1)));
        if self.is_empty() || others.is_empty() {
            return f.write_str(if self.is_empty() { r"[^\s\S]" } else { r"[\s\S]" });
        }
        let negated = others.0.len() < self.0.len();
        f.write_str(if negated { "[^" } else { "[" })?;
        for &(first, last) in if negated { &others } else { self }.ranges() {
            let scalar = |code| char::from_u32(code).ok_or(fmt::Error);
            write_char(scalar(first)?, f)?;
            if last > first {
                f.write_str(if last - first > 1 { "-" } else { "" })?;
                write_char(scalar(last)?, f)?;
            }
        }
        f.write_str("]")
    }
}

/// Writes `c` so that it stands for itself in Rust's regex syntax, inside a class or outside, and can be seen.
pub(crate) fn write_char(c: char, out: &mut impl fmt::Write) -> fmt::Result {
    match c {
        _ if regex_syntax::is_meta_character(c) => write!(out, "\\{c}"),
        _ if c.is_ascii_graphic() || c.is_alphanumeric() => out.write_char(c),
        '\n' | '\r' | '\t' => write!(out, "{}", c.escape_default()),
        _ => write!(out, "{}", c.escape_unicode()),
    }
}
