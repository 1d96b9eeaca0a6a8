//! Lines of pushdown automata and Turing machines, whose symbols may be any punctuation: `δ(q, (, Z) = (q, (Z)`.
//!
//! A line is cut at its commas and not into tokens. Beside its text runs a mask in which quotations are blotted out,
//! so a search of the mask finds only what is outside them.

use std::borrow::Cow;
use std::ops::Range;

use super::lex::{arrow, is_invisible, quote, quoted};
use crate::draft::is_epsilon;
use crate::error::{Result, check_version, fail, shown};

/// A line without its comment.
pub struct Line<'t> {
    text: &'t str,
    mask: String,
    pub number: usize,
}

/// The lines that say something, after the version.
pub fn lines(text: &str) -> impl Iterator<Item = Result<Line<'_>>> {
    let is_comment = |line: &str| line.starts_with("//") || line.starts_with('#');
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines.filter(move |(_, line)| !is_comment(line) && !super::read::is_ruling(line));
    lines.enumerate().filter_map(|(index, (number, text))| {
        let line = Line::new(text, number).and_then(|line| match line.text.split_once(char::is_whitespace) {
            Some(("kleene", version)) if index == 0 => check_version(version.trim()).map(|()| None),
            _ => Ok(Some(line)),
        });
        line.map_err(|error| error.on(number)).transpose()
    })
}

impl<'t> Line<'t> {
    fn new(text: &'t str, number: usize) -> Result<Line<'t>> {
        let (mut mask, mut has_sign, mut in_class) = (String::with_capacity(text.len()), false, false);
        while let Some(c) = text[mask.len()..].chars().next() {
            let rest = &text[mask.len()..];
            let is_apart = mask.is_empty() || mask.ends_with([' ', '\t', ',', '(', '{', '/']);
            let is_short = || rest.chars().skip(2).take(12).take_while(|c| !c.is_whitespace()).any(|c| c == '\'');
            if c == '#' && mask.ends_with([' ', '\t']) && is_remark(mask.trim_end(), &rest[1..], has_sign) {
                break;
            } else if (matches!(c, '"' | '“') || c == '\'' && is_apart && is_short())
                && let Some((_, length)) = quoted(rest, c)?
            {
                mask.push('"');
                mask.extend(std::iter::repeat_n('_', length - 1));
            } else {
                in_class = c != ']' && (in_class || rest.starts_with("[^"));
                has_sign |= "=:>→".contains(c);
                mask.push(if in_class && matches!(c, ' ' | ',') { '\0' } else { c });
            }
        }
        let length = mask.trim_end().len();
        mask.truncate(length);
        Ok(Line { text: &text[..length], mask, number })
    }

    pub fn piece(&self) -> Piece<'_> {
        Piece { text: self.text, mask: &self.mask }
    }
}

/// Whether a `#` between these begins a comment, and is not the symbol.
fn is_remark(before: &str, after: &str, has_sign: bool) -> bool {
    let after = &after[..after.floor_char_boundary(200)];
    let has_word = after.split(|c: char| !c.is_lowercase()).any(|word| word.chars().count() > 1);
    let is_complete = has_sign && before.ends_with([')', '}']);
    let is_left_side = !has_sign && (after.contains("->") || after.contains('→'));
    !before.ends_with([',', '(', '{', '/'])
        && !after.starts_with([',', ')', '/'])
        && (is_complete || has_word && !is_left_side)
}

/// A part of a line.
#[derive(Clone, Copy)]
pub struct Piece<'l> {
    pub text: &'l str,
    pub mask: &'l str,
}

/// A rule, before its fields have a meaning.
pub enum Shape<'l> {
    /// `δ(q, a, …) = {(p, …), …}`, as the fields on the left and those of each tuple on the right.
    Function(Vec<Piece<'l>>, Vec<Vec<Piece<'l>>>),
    /// `q a … -> p …`
    Arrow(Piece<'l>, Piece<'l>),
}

impl<'l> Piece<'l> {
    /// This range, without white space at its ends.
    pub fn slice(self, Range { start, end }: Range<usize>) -> Piece<'l> {
        let start = end - self.mask[start..end].trim_start().len();
        let end = start + self.mask[start..end].trim_end().len();
        Piece { text: &self.text[start..end], mask: &self.mask[start..end] }
    }

    pub fn after(self, at: usize) -> Piece<'l> {
        self.slice(at..self.mask.len())
    }

    pub fn is_empty(self) -> bool {
        self.mask.is_empty()
    }

    /// What is between these brackets, if it begins and ends with them.
    pub fn inside(self, open: char, close: char) -> Option<Piece<'l>> {
        self.mask.strip_prefix(open)?.strip_suffix(close).map(|inner| self.slice(1..1 + inner.len()))
    }

    pub fn split(self, is_separator: impl Fn(char) -> bool) -> Vec<Piece<'l>> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for (at, c) in self.mask.char_indices().filter(|&(_, c)| is_separator(c)) {
            pieces.push(self.slice(start..at));
            start = at + c.len_utf8();
        }
        pieces.push(self.after(start));
        pieces
    }

    pub fn split_once(self, is_separator: impl Fn(char) -> bool) -> Option<(Piece<'l>, Piece<'l>)> {
        let (at, c) = self.mask.char_indices().find(|&(_, c)| is_separator(c))?;
        Some((self.slice(0..at), self.after(at + c.len_utf8())))
    }

    /// The parts between commas and white space.
    pub fn words(self) -> Vec<Piece<'l>> {
        self.split(|c| c == ',' || c.is_whitespace()).into_iter().filter(|word| !word.is_empty()).collect()
    }

    /// The items of a list, whose braces are optional.
    pub fn list(self) -> Vec<Piece<'l>> {
        self.inside('{', '}').unwrap_or(self).words().into_iter().filter(|word| word.mask != "∅").collect()
    }

    pub fn is_nothing(self) -> bool {
        matches!(self.mask, "" | "-" | "--" | "---" | "–" | "—" | "∅" | "{}")
    }

    pub fn is_quoted(self) -> bool {
        self.mask.starts_with('"')
    }

    /// The quotation that it begins with, and the rest.
    pub fn quotation(self) -> Option<(Cow<'l, str>, Piece<'l>)> {
        let (name, length) = quoted(self.text, self.text.chars().next().filter(|_| self.is_quoted())?).ok()??;
        Some((name, self.after(length)))
    }

    /// All of it as one name.
    pub fn name(self) -> Result<Cow<'l, str>> {
        match self.quotation() {
            Some((name, rest)) if rest.is_empty() => Ok(name),
            None if self.is_empty() => fail!("a name is missing; quote a comma or a space that is one"),
            None if !self.mask.contains(|c: char| c == '"' || c.is_whitespace()) => Ok(self.text.into()),
            _ => fail!("{} is not one name; put a name with spaces or commas in quotes", shown(self.text)),
        }
    }

    /// The key, in lower case and with spaces, and the value of `key: value` or `key = value`.
    pub fn declaration(self) -> Option<(String, Piece<'l>)> {
        let (key, value) = self.split_once(|c| c == ':' || c == '=')?;
        let is_key = key.mask.starts_with(char::is_alphabetic)
            && key.mask.chars().all(|c| c.is_alphanumeric() || " _-".contains(c))
            && value.last_arrow().is_none_or(|_| self.mask[key.mask.len()..].starts_with(':'))
            && !self.mask[key.mask.len()..].trim_start().starts_with("=>");
        let key = key.mask.to_lowercase().replace(['_', '-'], " ");
        is_key.then(|| (key.strip_suffix(" states").or(key.strip_suffix(" state")).unwrap_or(&key).into(), value))
    }

    /// The two sides of its last arrow.
    pub fn last_arrow(self) -> Option<(Piece<'l>, Piece<'l>)> {
        let is_head = |&(at, c): &(usize, char)| match c {
            '>' => self.mask[..at].ends_with(['-', '–', '—', '=']),
            _ => !c.is_ascii() && arrow(c.encode_utf8(&mut [0; 4])).is_some(),
        };
        // A final `→` is a move to the right.
        let (at, head) = self.mask.char_indices().rev().skip(1).find(is_head)?;
        let before = self.mask[..at].trim_end_matches(['-', '–', '—']);
        let end = if head == '>' && before.len() == at { at - 1 } else { before.len() };
        Some((self.slice(0..end), self.after(at + head.len_utf8())))
    }

    /// The fields of each tuple in `(a, b)`, `{(a, b), (c, d)}` or `a, b`.
    pub fn tuples(self) -> Vec<Vec<Piece<'l>>> {
        let all = self.inside('{', '}').unwrap_or(self);
        let Some(inner) = all.inside('(', ')') else {
            return if all.is_nothing() { Vec::new() } else { vec![all.split(|c| c == ',')] };
        };
        let (mut tuples, mut start) = (Vec::new(), 0);
        for (at, _) in inner.mask.match_indices(')') {
            let next = inner.mask[at + 1..].trim_start().strip_prefix([',', '|']).map(str::trim_start);
            // In `(p, ), (, R, R)` and `(p, (a, R), (b, L))` the tuple goes on.
            let opens = next.and_then(|next| next.strip_prefix('(')).filter(|next| !next.starts_with([',', ')']));
            if let Some(next) = opens.filter(|_| at >= start && !is_nested(&inner.mask[start..at])) {
                tuples.push(inner.slice(start..at).split(|c| c == ','));
                start = inner.mask.len() - next.len();
            }
        }
        tuples.push(inner.after(start).split(|c| c == ','));
        tuples
    }

    pub fn shape(self) -> Option<Shape<'l>> {
        let function = || {
            let (name, _) = self.split_once(|c| c == '(')?;
            (name.is_empty() || super::rule::is_function(name.mask) || name.mask == "d").then_some(())?;
            let open = self.mask.find('(')?;
            let (close, right) = self.mask.match_indices(')').find_map(|(at, _)| {
                let rest = self.after(at + 1);
                let sign =
                    arrow(rest.mask).or(rest.mask.chars().next().filter(|c| "=∋".contains(*c)).map(char::len_utf8));
                Some((at, rest.after(sign.filter(|_| at > open)?)))
            })?;
            Some(Shape::Function(self.slice(open + 1..close).split(|c| c == ','), right.tuples()))
        };
        function().or_else(|| {
            self.last_arrow().filter(|sides| !sides.0.is_empty()).map(|(left, right)| Shape::Arrow(left, right))
        })
    }
}

/// Whether the text ends inside a pair such as the `(a, R` of `p, (a, R`.
fn is_nested(text: &str) -> bool {
    let mut fields = text.rsplit(',').map(str::trim);
    fields.next().is_some_and(|last| matches!(last, "L" | "R" | "S" | "N"))
        && fields.next().is_some_and(|symbol| symbol.len() > 1 && symbol.starts_with('('))
}

/// A state or symbol as it is, if that reads back as itself; otherwise in quotes.
pub fn spell(name: &str) -> String {
    let is_plain =
        |(at, c): (usize, char)| c.is_alphanumeric() || "_.+$@&%⊔□␣⊥⊢⊣▷◁¢•".contains(c) || at > 0 && "'-".contains(c);
    let is_bare = name.char_indices().all(is_plain) && !name.is_empty() && !name.ends_with('-') && !is_epsilon(name);
    if is_bare && !name.contains(is_invisible) { name.into() } else { quote(name) }
}
