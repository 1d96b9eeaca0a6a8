//! Assertions.

/// An assertion about the two sides of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Look {
    /// `\A`
    Start,
    /// `\z`
    End,
    /// `(?m:^)`
    LineStart,
    /// `(?m:$)`
    LineEnd,
    /// `(?mR:^)`
    CrlfStart,
    /// `(?mR:$)`
    CrlfEnd,
    /// `(?-u:\b)`
    AsciiBoundary,
    /// `(?-u:\B)`
    AsciiNotBoundary,
    /// `(?-u:\b{start})`
    AsciiWordStart,
    /// `(?-u:\b{end})`
    AsciiWordEnd,
    /// `(?-u:\b{start-half})`
    AsciiNoWordBefore,
    /// `(?-u:\b{end-half})`
    AsciiNoWordAfter,
    /// `\b`
    Boundary,
    /// `\B`
    NotBoundary,
    /// `\b{start}`
    WordStart,
    /// `\b{end}`
    WordEnd,
    /// `\b{start-half}`
    NoWordBefore,
    /// `\b{end-half}`
    NoWordAfter,
}

/// A set of assertions.
///
/// ```
/// use kleene_syntax::{Look, LookSet};
///
/// assert!(LookSet::of(&[Look::Start, Look::Boundary]).meets(LookSet::UNICODE_WORD));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LookSet(u32);

impl LookSet {
    /// The assertions that ask whether a byte is an ASCII word character.
    pub const ASCII_WORD: LookSet = LookSet(0b11_1111 << Look::AsciiBoundary as u32);
    /// The assertions that ask whether a character is a Unicode word character.
    pub const UNICODE_WORD: LookSet = LookSet(0b11_1111 << Look::Boundary as u32);

    /// The set of `looks`.
    pub fn of(looks: &[Look]) -> LookSet {
        LookSet(looks.iter().fold(0, |bits, &look| bits | 1 << look as u32))
    }

    /// The assertions in either set.
    pub fn union(self, other: LookSet) -> LookSet {
        LookSet(self.0 | other.0)
    }

    /// Whether the sets share an assertion.
    pub fn meets(self, other: LookSet) -> bool {
        self.0 & other.0 != 0
    }
}
