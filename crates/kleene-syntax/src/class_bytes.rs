//! What regex search asks of a class. It is kept off [`Class`], which is public API.

use once_cell::race::OnceBox;
use regex_syntax::hir::{self, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use crate::{ByteSet, Class};

/// The characters of Unicode's `\w`.
///
/// ```
/// assert!(kleene_syntax::word_class().contains('ж') && !kleene_syntax::word_class().contains('-'));
/// ```
pub fn word_class() -> &'static Class {
    // Threads race to build it and none waits: in the child of a `fork`, the thread waited for would be gone.
    static WORD: OnceBox<Class> = OnceBox::new();
    WORD.get_or_init(|| match regex_syntax::parse(r"\w").map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => Box::new(Class::from_unicode(&class)),
        _ => unreachable!(r"\w is a Unicode class"),
    })
}

/// A class as the bytes that spell it.
pub trait ClassBytes {
    /// Whether the class holds nothing but ASCII.
    fn is_ascii(&self) -> bool;

    /// The ASCII members.
    fn ascii(&self) -> ByteSet;

    /// Calls `visit` with sequences of byte ranges that together spell the class in UTF-8, in sorted order.
    fn for_each_utf8(&self, visit: impl FnMut(&[(u8, u8)]));
}

impl ClassBytes for Class {
    fn is_ascii(&self) -> bool {
        self.ranges().last().is_none_or(|&(_, last)| last < 0x80)
    }

    fn ascii(&self) -> ByteSet {
        let ranges = self.ranges().iter().take_while(|&&(first, _)| first < 0x80);
        ranges.fold(ByteSet::EMPTY, |set, &(first, last)| set | ByteSet::range(first as u8, last.min(0x7F) as u8))
    }

    fn for_each_utf8(&self, mut visit: impl FnMut(&[(u8, u8)])) {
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
