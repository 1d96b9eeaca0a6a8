//! JFLAP's regular expressions: `+`, `*`, parentheses, and `!`, `λ` or `ε`. Every other character is a letter.

use kleene_syntax::{Letter, Term};

use crate::error::{Result, Warnings, fail, shown};
use crate::view::{needs_automaton, spelled_out};

const MOST_DEPTH: usize = 100;
/// One-or-more is written by repeating its operand, which can double the length at every level.
const MOST_LENGTH: usize = 1 << 24;

/// A group being read: its finished alternatives, and the factors of the current one.
#[derive(Default)]
struct Group(Vec<Term>, Vec<Term>);

fn one_or(mut terms: Vec<Term>, many: fn(Vec<Term>) -> Term) -> Term {
    if terms.len() == 1 { terms.remove(0) } else { many(terms) }
}

impl Group {
    fn end_alternative(&mut self, place: &str) -> Result<()> {
        if self.1.is_empty() {
            fail!("an operand is missing {place}; JFLAP writes the empty word as `!`");
        }
        self.0.push(one_or(std::mem::take(&mut self.1), Term::Concat));
        Ok(())
    }

    fn close(mut self, place: &str) -> Result<Term> {
        self.end_alternative(place)?;
        Ok(one_or(self.0, Term::Union))
    }
}

pub fn parse(text: &str, line: usize, warnings: &mut Warnings) -> Result<Term> {
    let (mut outer, mut group) = (Vec::new(), Group::default());
    for c in text.chars() {
        match c {
            '(' if outer.len() == MOST_DEPTH => fail!("parentheses are nested more than {MOST_DEPTH} deep"),
            '(' => outer.push(std::mem::take(&mut group)),
            ')' => {
                let Some(around) = outer.pop() else { fail!("a `)` closes nothing in {}", shown(text)) };
                let term = std::mem::replace(&mut group, around).close("before a `)`")?;
                group.1.push(term);
            }
            '+' => group.end_alternative("before a `+`")?,
            '*' => match group.1.pop() {
                Some(starred @ Term::Star(_)) => group.1.push(starred),
                Some(term) => group.1.push(Term::Star(Box::new(term))),
                None => fail!("a `*` follows nothing in {}", shown(text)),
            },
            '!' | 'λ' | 'ε' => group.1.push(Term::Epsilon),
            _ => {
                if c.is_whitespace() || "|∪?[^∅Σ".contains(c) {
                    warnings.add(line, format!("{} is read as a letter, as JFLAP does", shown(c)));
                }
                group.1.push(Term::Letter(Letter::Char(c)));
            }
        }
    }
    if !outer.is_empty() {
        fail!("a `(` is never closed in {}", shown(text));
    }
    group.close("at the end")
}

pub fn spell(term: &Term) -> Result<String> {
    let mut text = String::new();
    put(term, 0, 0, &mut text)?;
    Ok(text)
}

/// `binding` is 0 where a union may stand bare, 1 where a concatenation may, and 2 under a star.
fn put(term: &Term, binding: u8, depth: usize, text: &mut String) -> Result<()> {
    let cannot = |what: &str| Err(needs_automaton("a JFLAP expression", what));
    let own = match term {
        Term::Union(_) | Term::Letter(Letter::Class(_)) => 0,
        Term::Concat(_) | Term::Plus(_) | Term::Star(_) => 1,
        _ => 2,
    };
    let depth = depth + usize::from(own < binding);
    if depth > MOST_DEPTH || text.len() > MOST_LENGTH {
        return cannot("one so long or so deeply nested");
    }
    text.extend((own < binding).then_some('('));
    match term {
        Term::Epsilon => text.push('!'),
        Term::Concat(terms) if terms.is_empty() => text.push('!'),
        Term::Concat(terms) => terms.iter().try_for_each(|term| put(term, 1, depth, text))?,
        Term::Union(terms) if !terms.is_empty() => {
            for (index, term) in terms.iter().enumerate() {
                text.extend((index > 0).then_some('+'));
                put(term, 0, depth, text)?;
            }
        }
        Term::Star(inner) | Term::Plus(inner) => {
            if matches!(term, Term::Plus(_)) {
                put(inner, 1, depth, text)?;
            }
            put(inner, 2, depth, text)?;
            text.push('*');
        }
        Term::Letter(Letter::Token(name)) => fail!("JFLAP's letters are single characters, unlike {}", shown(name)),
        Term::Letter(letter) => {
            let names = spelled_out(letter, "JFLAP")?;
            if let Some(name) = names.iter().find(|name| "()+*!λε".contains(name.as_str())) {
                return cannot(&format!("the letter {}", shown(name)));
            }
            text.push_str(&names.join("+"));
        }
        Term::Nothing | Term::Union(_) => return cannot("∅"),
        _ => return cannot("Σ, intersection or complement"),
    }
    text.extend((own < binding).then_some(')'));
    Ok(())
}
