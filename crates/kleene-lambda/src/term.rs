//! A term, written out in prefix order.

use std::sync::Arc;

/// An index into a term's names.
pub(crate) type Name = u32;

/// A node of the syntax tree. Its children follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    /// The variable of the abstraction that has this many others between them.
    Bound(u32),
    Free(Name),
    Abstraction(Name),
    Application,
}

/// A lambda term. Two are equal if they are α-equivalent.
///
/// It prints with `λ`, or with `\` under `{:#}`. A bound variable keeps its name unless that would capture another.
///
/// ```
/// use kleene_lambda::Term;
///
/// let term: Term = r"\x y. x (y z)".parse()?;
/// assert_eq!(term.to_string(), "λx.λy.x (y z)");
/// assert_eq!(term, "λa.λb.a (b z)".parse()?);
/// # Ok::<(), kleene_lambda::ParseError>(())
/// ```
#[derive(Clone)]
pub struct Term {
    pub(crate) items: Vec<Item>,
    pub(crate) names: Arc<[Box<str>]>,
}

impl Term {
    /// The number of its variables, abstractions and applications.
    pub fn size(&self) -> usize {
        self.items.len()
    }

    /// The names of its free variables, each once, from left to right.
    pub fn free_variables(&self) -> Vec<&str> {
        let mut seen = vec![false; self.names.len()];
        let new = |item: &Item| match *item {
            Item::Free(name) if !std::mem::replace(&mut seen[name as usize], true) => Some(&*self.names[name as usize]),
            _ => None,
        };
        self.items.iter().filter_map(new).collect()
    }

    /// The number `n` if it is the Church numeral `λf.λx.fⁿ x`.
    pub fn numeral(&self) -> Option<usize> {
        let [Item::Abstraction(_), Item::Abstraction(_), calls @ .., Item::Bound(0)] = &self.items[..] else {
            return None;
        };
        calls.chunks(2).all(|call| call == [Item::Application, Item::Bound(1)]).then_some(calls.len() / 2)
    }

    /// Its truth value if it is a Church boolean. False is also the numeral 0.
    pub fn boolean(&self) -> Option<bool> {
        let [Item::Abstraction(_), Item::Abstraction(_), Item::Bound(index)] = self.items[..] else { return None };
        Some(index == 1)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let same = |(&a, &b): (&Item, &Item)| match (a, b) {
            (Item::Free(a), Item::Free(b)) => self.names[a as usize] == other.names[b as usize],
            (Item::Abstraction(_), Item::Abstraction(_)) => true,
            _ => a == b,
        };
        self.size() == other.size() && self.items.iter().zip(&other.items).all(same)
    }
}

impl Eq for Term {}
