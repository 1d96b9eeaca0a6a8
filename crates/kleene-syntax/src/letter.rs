//! The letters of textbook automata and expressions.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use crate::{Class, Error, Expr, Options};

/// One letter of an alphabet, or a class of characters that stand in for each other.
///
/// Letters are ordered as their names are, a class by its first character.
///
/// ```
/// use kleene_syntax::Letter;
///
/// assert_eq!(Letter::named("a"), Letter::Char('a'));
/// assert!(Letter::named("if") < Letter::named("x"));
/// assert_eq!(Letter::parse_class("[c-ea]")?.to_string(), "[ac-e]");
/// # Ok::<(), kleene_syntax::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Letter {
    /// One character.
    Char(char),
    /// Any of two or more characters.
    Class(Class),
    /// A symbol whose name is not one character.
    Token(Arc<str>),
}

impl Letter {
    /// The character if `name` is one, and otherwise the token.
    pub fn named(name: &str) -> Letter {
        let mut chars = name.chars();
        match (chars.next(), chars.next()) {
            (Some(only), None) => Letter::Char(only),
            _ => Letter::Token(name.into()),
        }
    }

    /// The character if `class` holds one, the class if more, and nothing if none.
    pub fn of_class(class: Class) -> Option<Letter> {
        let first = class.chars().next()?;
        Some(if class.len() == 1 { Letter::Char(first) } else { Letter::Class(class) })
    }

    /// Reads a class in Rust's regex syntax, such as `[a-z]` or `\p{Greek}`.
    ///
    /// # Errors
    /// If `text` is anything else, or the class is empty.
    pub fn parse_class(text: &str) -> Result<Letter, Error> {
        let letter = match crate::parse(&[text], &Options::default())?.remove(0).expr {
            Expr::Chars(class) => Letter::of_class(class),
            Expr::Literal(bytes) => str::from_utf8(&bytes).ok().map(Letter::named),
            _ => None,
        };
        let letter = letter.filter(|letter| !matches!(letter, Letter::Token(_)));
        letter.ok_or_else(|| Error::new(text, 0..text.len(), "expected one class with at least one character"))
    }

    /// The characters that it stands for, as ranges; none for a token.
    pub fn ranges(&self) -> Vec<(u32, u32)> {
        match self {
            Letter::Char(c) => vec![(u32::from(*c), u32::from(*c))],
            Letter::Class(class) => class.ranges().to_vec(),
            Letter::Token(_) => Vec::new(),
        }
    }

    /// The least letter that it stands for: itself, or the first character of a class.
    pub fn least(&self) -> Letter {
        match self {
            Letter::Class(class) => class.chars().next().map_or_else(|| self.clone(), Letter::Char),
            _ => self.clone(),
        }
    }

    fn sort_key(&self) -> (Option<u32>, &str, &[(u32, u32)]) {
        match self {
            Letter::Char(c) => (Some(u32::from(*c)), "", &[]),
            Letter::Class(class) => (class.ranges().first().map(|range| range.0), "", class.ranges()),
            Letter::Token(name) => (name.chars().next().map(u32::from), name, &[]),
        }
    }
}

impl Ord for Letter {
    fn cmp(&self, other: &Letter) -> Ordering {
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for Letter {
    fn partial_cmp(&self, other: &Letter) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<char> for Letter {
    fn from(c: char) -> Letter {
        Letter::Char(c)
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Letter::Char(c) => c.fmt(f),
            Letter::Class(class) => class.fmt(f),
            Letter::Token(name) => name.fmt(f),
        }
    }
}
