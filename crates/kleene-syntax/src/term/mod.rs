//! Regular expressions as textbooks write them.

mod parse;
mod print;

use crate::Letter;

/// A regular expression that denotes a language, with intersection and complement. Unlike an [`Expr`](crate::Expr) it has
/// no preferences, groups or assertions.
///
/// | written | means |
/// | --- | --- |
/// | `+`, `\|`, `∪` | union |
/// | `&`, `∩` | intersection |
/// | side by side, `∘`, `·` | concatenation |
/// | `~`, `¬` before | complement |
/// | `*`; `^+`, `⁺`; `^3` after | star; one or more; a power |
/// | `ε`, `λ`; `∅`; `Σ` | the empty word; the empty language; any letter |
/// | `<name>`, `⟨name⟩`; `[a-z]`; `\+` | a token; a class; the character itself |
///
/// The rows go from the loosest binding to the tightest. White space is ignored.
///
/// ```
/// use kleene_syntax::Term;
///
/// assert_eq!(Term::parse("(0 ∪ 1)* ∘ 1 & ¬λ")?.to_string(), "(0+1)*1&~ε");
/// # Ok::<(), kleene_syntax::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    /// No word.
    Nothing,
    /// The empty word.
    Epsilon,
    /// Any one letter of the alphabet.
    Any,
    /// One letter.
    Letter(Letter),
    /// The words of any.
    Union(Vec<Term>),
    /// A word of each in turn.
    Concat(Vec<Term>),
    /// Any number of its words.
    Star(Box<Term>),
    /// One or more of its words.
    Plus(Box<Term>),
    /// The words of all.
    Intersection(Vec<Term>),
    /// All other words over the alphabet.
    Complement(Box<Term>),
}

impl Term {
    /// The direct subterms.
    pub fn children(&self) -> &[Term] {
        match self {
            Term::Union(subs) | Term::Concat(subs) | Term::Intersection(subs) => subs,
            Term::Star(sub) | Term::Plus(sub) | Term::Complement(sub) => std::slice::from_ref(sub),
            _ => &[],
        }
    }

    /// Every letter named, in order of appearance and with repeats.
    pub fn letters(&self) -> Vec<Letter> {
        match self {
            Term::Letter(letter) => vec![letter.clone()],
            _ => self.children().iter().flat_map(Term::letters).collect(),
        }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        1 + self.children().iter().map(Term::size).sum::<usize>()
    }

    /// The number of nodes on the longest way down.
    pub fn depth(&self) -> usize {
        1 + self.children().iter().map(Term::depth).max().unwrap_or(0)
    }

    /// Whether the empty word is in the language.
    pub fn is_nullable(&self) -> bool {
        match self {
            Term::Nothing | Term::Any | Term::Letter(_) => false,
            Term::Epsilon | Term::Star(_) => true,
            Term::Union(subs) => subs.iter().any(Term::is_nullable),
            Term::Complement(sub) => !sub.is_nullable(),
            Term::Concat(_) | Term::Intersection(_) | Term::Plus(_) => self.children().iter().all(Term::is_nullable),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notations_print_in_one_form_that_reads_back() {
        let check = |text: &str, printed: &str, rust: Option<&str>| {
            let term = Term::parse(text).unwrap();
            assert_eq!((&*term.to_string(), term.to_rust().as_deref()), (printed, rust), "{text}");
            assert_eq!(Term::parse(printed).unwrap(), term);
        };
        check("a + b·c⁺ | ϵ", "a+bc^+ +ε", Some("(?:a|bc+)?"));
        check("(a∘b)^* ^+", "(ab)*^+", Some("(?:(?:ab)*)+"));
        check("~a* b ∩ Σ^2", "~a*b&ΣΣ", None);
        check("(~a)*", "(~a)*", None);
        check(r"⟨if⟩ <a\>b> \+ \ε \  \u{7}", r"<if><a\>b>\+\ε\u{20}\u{7}", None);
        check(r"[a-c\]] . ∅", r"[\]a-c]\.∅", Some(r"[\]a-c]\.[^\s\S]"));
        check("", "ε", Some("(?:)"));
    }

    #[test]
    fn errors_point_at_the_cause() {
        let check = |text: &str, at: usize, says: &str| {
            let error = Term::parse(text).unwrap_err();
            assert!(error.span().start == at && error.message().contains(says), "{error}");
        };
        check("ab+", 2, "^+");
        check("(a+)b", 2, "^+");
        check("a(b", 1, "not closed");
        check("a)", 1, "opened");
        check("*a", 0, "nothing");
        check("a?", 1, "re:");
        check("a<b", 1, "not closed");
        check("a[z-a]", 2, "range");
        check("a^1000^1000^1000", 6, "too large");
        check(&"(".repeat(100_000), 250, "nest");
        check(&format!("a{}", "*".repeat(100_000)), 1000, "nest");
    }
}
