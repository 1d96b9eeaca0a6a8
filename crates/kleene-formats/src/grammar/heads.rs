//! The left side of a rule, and the arrow after it.

use std::borrow::Cow;

use super::lex::quotation;
use super::statements::Statement;
use crate::error::{Error, Result, shown};
use crate::text::lex::arrow;

pub struct Name<'t> {
    /// Without its brackets.
    pub text: Cow<'t, str>,
    pub is_bracketed: bool,
    pub line: usize,
}

/// Which signs part the two sides of a rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrows {
    /// Arrows and `::=`.
    Proper,
    /// Also `=` and `:`, in a file that has no other.
    Loose,
}

pub fn sign(text: &str, arrows: Arrows) -> Option<usize> {
    let signs = ["::=", "\\rightarrow", "\\to ", ":=", "=", ":"];
    let signs = &signs[..if arrows == Arrows::Loose { 6 } else { 4 }];
    let head = &text[..text.floor_char_boundary(16)];
    arrow(head).or_else(|| signs.iter().find(|&sign| text.starts_with(sign)).map(|sign| sign.len()))
}

/// The content and length of the `<name>`, `⟨name⟩` or `<"any name">` that `text` begins with.
pub fn bracketed(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let (open, close) = [('<', '>'), ('⟨', '⟩'), ('〈', '〉'), ('\u{2329}', '\u{232A}')]
        .into_iter()
        .find(|pair| text.starts_with(pair.0))?;
    let inside = &text[open.len_utf8()..];
    if inside.starts_with('"')
        && let Some((name, length)) = quotation(inside).filter(|(_, length)| inside[*length..].starts_with(close))
    {
        return Some((name, open.len_utf8() + length + close.len_utf8()));
    }
    let end = inside.find([open, close, '|']).filter(|&end| end > 0 && inside[end..].starts_with(close))?;
    Some((inside[..end].trim().into(), open.len_utf8() + end + close.len_utf8()))
}

/// The left side, the arrow and the rest of a text that begins a rule. The left side may be several words.
pub fn left_side(text: &str, arrows: Arrows) -> Option<(Name<'_>, &str, &str)> {
    let text = without_number(text);
    let (name, is_bracketed, rest) = match bracketed(text) {
        Some((name, length)) => (name, true, text[length..].trim_start()),
        None => {
            let mut depth = 0_usize;
            let (end, _) = text.char_indices().find(|&(at, c)| {
                depth =
                    (depth + usize::from(matches!(c, '[' | '{'))).saturating_sub(usize::from(matches!(c, ']' | '}')));
                "|\"#;".contains(c)
                    || depth == 0 && !c.is_alphanumeric() && (c == ',' || sign(&text[at..], arrows).is_some())
            })?;
            let name = text[..end].trim_end();
            name.starts_with(|c: char| c.is_alphanumeric() || "_[$".contains(c)).then_some(())?;
            (name.into(), false, &text[end..])
        }
    };
    let (arrow, rest) = rest.split_at(sign(rest, arrows)?);
    Some((Name { text: name, is_bracketed, line: 0 }, arrow, rest))
}

/// Drops a rule's number: `1.`, `(1)` or `[1]`.
fn without_number(text: &str) -> &str {
    let digits = text.strip_prefix(['(', '[']).unwrap_or(text);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest =
        after.strip_prefix(['.', ')', ']']).filter(|rest| after.len() < digits.len() && rest.starts_with([' ', '\t']));
    rest.map(str::trim_start).filter(|rest| sign(rest, Arrows::Loose).is_none()).unwrap_or(text)
}

/// The lines with their numbers. A name alone on its line goes together with a `::=`, `=` or `:` on the next.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut lines = (1..).zip(text.lines()).filter(|line| !line.1.trim().is_empty()).peekable();
    std::iter::from_fn(move || {
        let (number, line) = lines.next()?;
        let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let joined = |next: &str| &text[offset(line)..offset(next) + next.len()];
        let goes_on = |&(_, next): &(usize, &str)| {
            ["::=", "= ", ": "].iter().any(|sign| next.trim_start().starts_with(sign))
                && left_side(joined(next).trim(), Arrows::Loose).is_some_and(|side| offset(side.1) >= offset(next))
        };
        Some((number, lines.next_if(goes_on).map_or(line, |(_, next)| joined(next))))
    })
}

/// Refuses a left side that is a string of symbols: `A B`, `aB`, or the `CB` of `CB -> BC`.
pub fn check_context_free(rule: &Statement) -> Result<()> {
    let head = &*rule.head.text;
    let sorted = |text: &str| {
        let mut chars: Vec<_> = text.chars().collect();
        chars.sort_unstable();
        chars
    };
    let is_small = |c: char| matches!(c, 'a'..='d' | '0'..='9');
    let is_string = head.starts_with(is_small)
        && head.contains(char::is_uppercase)
        && head.chars().all(|c| is_small(c) || c.is_uppercase());
    let is_swap =
        matches!(rule.pieces[..], [(body, _)] if head.len() < 4 && body != head && sorted(body) == sorted(head));
    let is_phrase = head.contains(char::is_whitespace) && !head.starts_with('[') && rule.arrow != "=";
    if !rule.head.is_bracketed && (is_string || is_swap || is_phrase) {
        let cause = "is several symbols, so the grammar is not context-free; if it is one name, put it in <…>";
        return Err(Error::at(rule.head.line, format!("the left side {} {cause}", shown(head))));
    }
    Ok(())
}
