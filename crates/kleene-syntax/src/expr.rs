//! The expression tree, and what can be read off it.

use crate::{ByteSet, Class, Look, LookSet};

/// A regular expression over text. Where there is a choice, order is preference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// The empty string.
    Empty,
    /// These bytes; never none.
    Literal(Box<[u8]>),
    /// One character of the class, in UTF-8.
    Chars(Class),
    /// One byte of a set that is not all ASCII.
    Bytes(ByteSet),
    /// The empty string, where the assertion holds.
    Look(Look),
    /// From `min` to `max` copies of `sub`.
    Repeat {
        /// What is repeated.
        sub: Box<Expr>,
        /// The fewest copies.
        min: u32,
        /// The most copies, if there is a bound.
        max: Option<u32>,
        /// Whether more copies are preferred to fewer.
        greedy: bool,
    },
    /// The capture group with this number, from 1.
    Group(u32, Box<Expr>),
    /// Each in turn.
    Concat(Vec<Expr>),
    /// Any one.
    Union(Vec<Expr>),
}

/// Bounds on the length of a match, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    /// No match is shorter.
    pub min: usize,
    /// No match is longer; `usize::MAX` if there is no bound.
    pub max: usize,
}

impl Lengths {
    const fn exactly(len: usize) -> Lengths {
        Lengths { min: len, max: len }
    }

    /// Bounds that hold for a match of any of the alternatives.
    pub fn of_union<'e>(alternatives: impl IntoIterator<Item = &'e Expr>) -> Lengths {
        let widen = |a: Lengths, b: Lengths| Lengths { min: a.min.min(b.min), max: a.max.max(b.max) };
        alternatives.into_iter().map(Expr::lengths).reduce(widen).unwrap_or(Lengths::exactly(1))
    }

    /// The length of every match, if there is only one.
    pub fn fixed(self) -> Option<usize> {
        (self.min == self.max).then_some(self.min)
    }
}

impl Expr {
    /// The direct subexpressions.
    pub fn children(&self) -> &[Expr] {
        match self {
            Expr::Repeat { sub, .. } | Expr::Group(_, sub) => std::slice::from_ref(sub),
            Expr::Concat(subs) | Expr::Union(subs) => subs,
            _ => &[],
        }
    }

    /// Calls `visit` on this node and every node below it.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Bounds on the length of a match.
    pub fn lengths(&self) -> Lengths {
        let utf8_len = |code: u32| char::from_u32(code).map_or(3, char::len_utf8);
        match self {
            Expr::Empty | Expr::Look(_) => Lengths::exactly(0),
            Expr::Literal(bytes) => Lengths::exactly(bytes.len()),
            Expr::Bytes(_) => Lengths::exactly(1),
            Expr::Chars(class) => Lengths {
                min: class.ranges().first().map_or(1, |range| utf8_len(range.0)),
                max: class.ranges().last().map_or(1, |range| utf8_len(range.1)),
            },
            Expr::Repeat { sub, min, max, .. } => {
                let one = sub.lengths();
                Lengths {
                    min: one.min.saturating_mul(*min as usize),
                    max: one.max.saturating_mul(max.map_or(usize::MAX, |max| max as usize)),
                }
            }
            Expr::Group(_, sub) => sub.lengths(),
            Expr::Concat(subs) => subs.iter().map(Expr::lengths).fold(Lengths::exactly(0), |a, b| Lengths {
                min: a.min.saturating_add(b.min),
                max: a.max.saturating_add(b.max),
            }),
            Expr::Union(subs) => Lengths::of_union(subs),
        }
    }

    /// Whether a star over this is read as `(…+)?`, which orders its choices differently inside another loop.
    ///
    /// It is if this can match the empty string. The `regex` crate also reads it so if this holds an empty class
    /// anywhere, as it then knows no least length, and Kleene's matches are to be the same.
    pub fn is_starred_as_plus(&self) -> bool {
        let mut has_empty_class = false;
        self.walk(&mut |expr| match expr {
            Expr::Chars(class) => has_empty_class |= class.is_empty(),
            Expr::Bytes(set) => has_empty_class |= set.is_empty(),
            _ => {}
        });
        has_empty_class || self.lengths().min == 0
    }

    /// The assertions used.
    pub fn looks(&self) -> LookSet {
        let mut looks = LookSet::default();
        self.walk(&mut |expr| {
            if let Expr::Look(look) = expr {
                looks = looks.union(LookSet::of(&[*look]));
            }
        });
        looks
    }

    /// Whether every match passes `look`.
    ///
    /// For `\A` and `\z` this says that every match starts, or ends, where the haystack does.
    pub fn requires(&self, look: Look) -> bool {
        match self {
            Expr::Look(own) => *own == look,
            Expr::Repeat { min: 0, .. } => false,
            Expr::Union(subs) => subs.iter().all(|sub| sub.requires(look)),
            _ => self.children().iter().any(|sub| sub.requires(look)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Look, Options, parse};

    #[test]
    fn lengths_and_anchors() {
        let check = |pattern: &str, min, max, anchored| {
            let expr = &parse(&[pattern], &Options::default()).unwrap()[0].expr;
            let lengths = expr.lengths();
            assert_eq!((lengths.min, lengths.max, expr.requires(Look::Start)), (min, max, anchored), "{pattern}");
        };
        check("", 0, 0, false);
        check("^é{2,3}|^(a)", 1, 6, true);
        check("^a|b", 1, 1, false);
        check("(?:^a)?.", 1, 5, false);
        check("(?:^a)+", 1, usize::MAX, true);
    }
}
