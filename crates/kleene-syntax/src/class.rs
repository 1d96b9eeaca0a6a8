//! Sets of characters.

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

    /// The characters of Unicode's `\w`.
    pub fn word() -> &'static Class {
        static WORD: LazyLock<Class> = LazyLock::new(|| match regex_syntax::parse(r"\w").map(hir::Hir::into_kind) {
            Ok(HirKind::Class(hir::Class::Unicode(class))) => Class::from_unicode(&class),
            _ => unreachable!(r"\w is a Unicode class"),
        });
        &WORD
    }

    pub(crate) fn from_unicode(class: &hir::ClassUnicode) -> Class {
        Class::new(class.iter().map(|range| (range.start().into(), range.end().into())))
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
