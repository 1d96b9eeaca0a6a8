//! Sets of characters.

use std::fmt;
use std::sync::Arc;

use regex_syntax::hir;

/// A set of characters as sorted, disjoint, inclusive ranges of code points. Clones share the ranges.
///
/// ```
/// use kleene_syntax::Class;
///
/// let digits = Class::of([(0x35, 0x39), (0x30, 0x36)]);
/// assert_eq!((digits.to_string(), digits.len(), digits.contains('7')), ("[0-9]".into(), 10, true));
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
