//! Telling whether a pattern is one repeated class, which [`Repeats`](super::Repeats) can match.

use kleene_automata::text::utf8;
use kleene_syntax::{ByteSet, Expr, Look, LookSet};

/// A pattern that is a class repeated greedily, at least once, perhaps with a word boundary at either end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RepeatedClass {
    /// The bytes that are a member by themselves.
    pub(super) members: ByteSet,
    /// The first bytes of the other members.
    pub(super) wide_leads: ByteSet,
    pub(super) min: usize,
    pub(super) max: usize,
    pub(super) before: Option<Boundary>,
    pub(super) after: Option<Boundary>,
}

/// Which characters count as those of a word, where none may stand beside a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Boundary {
    Ascii,
    Unicode,
}

impl RepeatedClass {
    pub fn of(expr: &Expr) -> Option<RepeatedClass> {
        let items = match ungrouped(expr) {
            Expr::Concat(items) => &items[..],
            only => std::slice::from_ref(only),
        };
        let (before, items) = match items {
            [Expr::Look(look), rest @ ..] => (Some(Boundary::of(*look, STARTS)?), rest),
            _ => (None, items),
        };
        let (after, repeat) = match items {
            [repeat, Expr::Look(look)] => (Some(Boundary::of(*look, ENDS)?), repeat),
            [repeat] => (None, repeat),
            _ => return None,
        };
        let (class, min, max) = match ungrouped(repeat) {
            Expr::Repeat { sub, min: min @ 1.., max, greedy } if *greedy || *max == Some(*min) => {
                (ungrouped(sub), *min as usize, max.map_or(usize::MAX, |max| max as usize))
            }
            once => (once, 1, 1),
        };
        let (members, wide_leads) = match class {
            Expr::Literal(bytes) if bytes.len() == 1 => (ByteSet::single(bytes[0]), ByteSet::EMPTY),
            Expr::Bytes(set) => (*set, ByteSet::EMPTY),
            Expr::Chars(class) => {
                let [ascii, two, three, four] = utf8::first_bytes(class.ranges());
                (ascii, two | three | four)
            }
            _ => return None,
        };
        // Among word characters there is no boundary, so only the ends of a run need be looked at.
        let has_inner_boundaries = before.or(after).is_some() && !members.iter().all(is_word_byte);
        let is_of_use = !members.is_empty() && !has_inner_boundaries;
        is_of_use.then_some(RepeatedClass { members, wide_leads, min, max, before, after })
    }
}

/// The assertions that, before a word character, say that none comes before it; and after one, that none follows.
const STARTS: [Look; 6] = {
    use Look::*;
    [AsciiBoundary, AsciiWordStart, AsciiNoWordBefore, Boundary, WordStart, NoWordBefore]
};
const ENDS: [Look; 6] = {
    use Look::*;
    [AsciiBoundary, AsciiWordEnd, AsciiNoWordAfter, Boundary, WordEnd, NoWordAfter]
};

impl Boundary {
    fn of(look: Look, suitable: [Look; 6]) -> Option<Boundary> {
        let is_unicode = LookSet::of(&[look]).meets(LookSet::UNICODE_WORD);
        suitable.contains(&look).then_some(if is_unicode { Boundary::Unicode } else { Boundary::Ascii })
    }
}

fn ungrouped(mut expr: &Expr) -> &Expr {
    while let Expr::Group(_, sub) = expr {
        expr = sub;
    }
    expr
}

pub(super) const fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
