//! A [`Term`] as text, with no more parentheses than it needs.

use std::fmt::{self, Write};

use super::parse::SPECIAL;
use crate::class::write_char;
use crate::{Letter, Term};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Intersection,
    Concat,
    Complement,
    Repeat,
    Atom,
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.math(Binding::Union, &mut text);
        f.pad(&text)
    }
}

impl Term {
    /// The same language in Rust's regex syntax, unless it has a token, `Σ`, an intersection or a complement.
    pub fn to_rust(&self) -> Option<String> {
        let mut text = String::new();
        self.rust(Binding::Union, &mut text).map(|()| text)
    }

    fn binding(&self) -> Binding {
        match self {
            Term::Union(_) => Binding::Union,
            Term::Intersection(_) => Binding::Intersection,
            Term::Concat(_) => Binding::Concat,
            Term::Complement(_) => Binding::Complement,
            Term::Star(_) | Term::Plus(_) => Binding::Repeat,
            _ => Binding::Atom,
        }
    }

    /// Writes it where at least `needed` must bind.
    fn math(&self, needed: Binding, out: &mut String) {
        if self.binding() < needed {
            out.push('(');
            self.math(Binding::Union, out);
            return out.push(')');
        }
        let mut list = |subs: &[Term], between: &str, needed, none: &str| {
            for (index, sub) in subs.iter().enumerate() {
                // A space keeps `a^+ +b` readable.
                out.push_str(if index > 0 && between == "+" && out.ends_with("^+") { " " } else { "" });
                out.push_str(if index > 0 { between } else { "" });
                sub.math(needed, out);
            }
            out.push_str(if subs.is_empty() { none } else { "" });
        };
        match self {
            Term::Union(subs) => list(subs, "+", Binding::Intersection, "∅"),
            Term::Intersection(subs) => list(subs, "&", Binding::Concat, "Σ*"),
            Term::Concat(subs) => list(subs, "", Binding::Concat, "ε"),
            Term::Nothing => out.push('∅'),
            Term::Epsilon => out.push('ε'),
            Term::Any => out.push('Σ'),
            Term::Letter(Letter::Char(c)) => write_math_char(*c, SPECIAL.contains(*c) || *c == '.', out),
            Term::Letter(Letter::Class(class)) => drop(write!(out, "{class}")),
            Term::Letter(Letter::Token(name)) => {
                out.push('<');
                name.chars().for_each(|c| write_math_char(c, c == '>' || c == '\\', out));
                out.push('>');
            }
            Term::Star(sub) | Term::Plus(sub) => {
                sub.math(Binding::Repeat, out);
                out.push_str(if matches!(self, Term::Star(_)) { "*" } else { "^+" });
            }
            Term::Complement(sub) => {
                out.push('~');
                sub.math(Binding::Repeat, out);
            }
        }
    }

    fn rust(&self, needed: Binding, out: &mut String) -> Option<()> {
        let optional = matches!(self, Term::Union(subs) if subs.len() > 1 && subs.contains(&Term::Epsilon));
        if (if optional { Binding::Repeat } else { self.binding() }) < needed {
            out.push_str("(?:");
            self.rust(Binding::Union, out)?;
            out.push(')');
            return Some(());
        }
        match self {
            Term::Any | Term::Letter(Letter::Token(_)) | Term::Intersection(_) | Term::Complement(_) => return None,
            Term::Union(subs) if optional => {
                let mut rest: Vec<Term> = subs.iter().filter(|&sub| *sub != Term::Epsilon).cloned().collect();
                if rest.len() == 1 { rest.remove(0) } else { Term::Union(rest) }.rust(Binding::Atom, out)?;
                out.push('?');
            }
            Term::Union(subs) if !subs.is_empty() => {
                for (index, sub) in subs.iter().enumerate() {
                    out.push_str(if index > 0 { "|" } else { "" });
                    sub.rust(Binding::Union, out)?;
                }
            }
            Term::Nothing | Term::Union(_) => out.push_str(r"[^\s\S]"),
            Term::Epsilon => out.push_str("(?:)"),
            Term::Letter(Letter::Char(c)) => write_char(*c, out).ok()?,
            Term::Letter(Letter::Class(class)) => write!(out, "{class}").ok()?,
            Term::Concat(subs) => subs.iter().try_for_each(|sub| sub.rust(Binding::Concat, out))?,
            Term::Star(sub) | Term::Plus(sub) => {
                sub.rust(Binding::Atom, out)?;
                out.push(if matches!(self, Term::Star(_)) { '*' } else { '+' });
            }
        }
        Some(())
    }
}

fn write_math_char(c: char, special: bool, out: &mut String) {
    if !c.is_ascii_graphic() && !c.is_alphanumeric() && !special {
        return out.extend(c.escape_unicode());
    }
    out.extend(special.then_some('\\').into_iter().chain([c]));
}
