//! What an assertion can see on one side of a position.

use std::ops::{BitAnd, BitOr};

use kleene_syntax::{Look, LookSet};

/// The facts about a neighbouring symbol that assertions ask for.
///
/// ```
/// use kleene_automata::text::Side;
/// use kleene_syntax::Look;
///
/// assert!(Side::allow(Look::Boundary, Side::EDGE, Side::WORD));
/// assert!(!Side::allow(Look::CrlfEnd, Side::CR, Side::LF));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Side(pub u8);

impl Side {
    /// None of the facts.
    pub const PLAIN: Side = Side(0);
    /// There is no neighbour: the text ends here.
    pub const EDGE: Side = Side(1);
    /// The line terminator.
    pub const TERMINATOR: Side = Side(2);
    /// A carriage return.
    pub const CR: Side = Side(4);
    /// A line feed.
    pub const LF: Side = Side(8);
    /// An ASCII word character.
    pub const ASCII_WORD: Side = Side(16);
    /// A Unicode word character.
    pub const WORD: Side = Side(32);
    /// No valid character.
    pub const INVALID: Side = Side(64);

    /// Whether any of `facts` is true of this side.
    #[inline]
    pub fn has(self, facts: Side) -> bool {
        self.0 & facts.0 != 0
    }

    /// The facts that `looks` depend on.
    pub(crate) fn needed_by(looks: LookSet) -> Side {
        let needs = [
            (LookSet::of(&[Look::Start, Look::End]), Side::EDGE),
            (LookSet::of(&[Look::LineStart, Look::LineEnd]), Side::EDGE | Side::TERMINATOR),
            (LookSet::of(&[Look::CrlfStart, Look::CrlfEnd]), Side::EDGE | Side::CR | Side::LF),
            (LookSet::ASCII_WORD, Side::ASCII_WORD),
            (LookSet::UNICODE_WORD, Side::WORD),
            (LookSet::of(&[Look::NotBoundary, Look::NoWordBefore, Look::NoWordAfter]), Side::INVALID),
        ];
        needs.iter().filter(|need| looks.meets(need.0)).fold(Side::PLAIN, |facts, need| facts | need.1)
    }

    /// Whether `look` holds between `before` and `after`.
    #[inline]
    pub fn allow(look: Look, before: Side, after: Side) -> bool {
        let words = |word| (before.has(word), after.has(word));
        let (ascii, unicode) = (words(Side::ASCII_WORD), words(Side::WORD));
        let inside_crlf = before.has(Side::CR) && after.has(Side::LF);
        match look {
            Look::Start => before.has(Side::EDGE),
            Look::End => after.has(Side::EDGE),
            Look::LineStart => before.has(Side::EDGE | Side::TERMINATOR),
            Look::LineEnd => after.has(Side::EDGE | Side::TERMINATOR),
            Look::CrlfStart => before.has(Side::EDGE | Side::CR | Side::LF) && !inside_crlf,
            Look::CrlfEnd => after.has(Side::EDGE | Side::CR | Side::LF) && !inside_crlf,
            Look::AsciiBoundary => ascii.0 != ascii.1,
            Look::AsciiNotBoundary => ascii.0 == ascii.1,
            Look::AsciiWordStart => ascii == (false, true),
            Look::AsciiWordEnd => ascii == (true, false),
            Look::AsciiNoWordBefore => !ascii.0,
            Look::AsciiNoWordAfter => !ascii.1,
            Look::Boundary => unicode.0 != unicode.1,
            Look::NotBoundary => unicode.0 == unicode.1 && !(before | after).has(Side::INVALID),
            Look::WordStart => unicode == (false, true),
            Look::WordEnd => unicode == (true, false),
            Look::NoWordBefore => !before.has(Side::WORD | Side::INVALID),
            Look::NoWordAfter => !after.has(Side::WORD | Side::INVALID),
        }
    }
}

impl BitOr for Side {
    type Output = Side;
    #[inline]
    fn bitor(self, other: Side) -> Side {
        Side(self.0 | other.0)
    }
}

impl BitAnd for Side {
    type Output = Side;
    #[inline]
    fn bitand(self, other: Side) -> Side {
        Side(self.0 & other.0)
    }
}
