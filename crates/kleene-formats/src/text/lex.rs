//! One line as tokens, and the quoting that makes any name one token.

use std::borrow::Cow;
use std::ops::Range;

use crate::draft::is_epsilon;
use crate::error::{Error, Result, fail, shown};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Bare,
    Quoted,
    /// `[a-z]`, `\d` or `\p{L}`.
    Class,
    Arrow,
    Mark(char),
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub sort: Sort,
    /// Without its quotes and escapes.
    pub text: Cow<'t, str>,
    pub span: Range<usize>,
}

impl Token<'_> {
    pub fn is(&self, mark: char) -> bool {
        self.sort == Sort::Mark(mark)
    }

    pub fn is_name(&self) -> bool {
        matches!(self.sort, Sort::Bare | Sort::Quoted | Sort::Class)
    }

    /// Whether it is one of these words, unquoted, in any case.
    pub fn is_word(&self, words: &[&str]) -> bool {
        self.sort == Sort::Bare && words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }

    pub fn is_epsilon(&self) -> bool {
        self.text.is_empty() || self.sort == Sort::Bare && is_epsilon(&self.text)
    }

    /// Whether it stands for no state at all.
    pub fn is_nothing(&self) -> bool {
        self.is_word(NOTHING)
    }
}

const NOTHING: &[&str] = &["-", "--", "–", "—", "∅", "Ø", "ø", "⌀", "\\emptyset"];

fn is_mark(c: char) -> bool {
    matches!(c, '{' | '}' | '(' | ')' | ',' | ';' | '=' | ':' | '/' | '*' | '∗' | '|' | '│')
}

/// The length of the arrow that `text` begins with.
pub fn arrow(text: &str) -> Option<usize> {
    let shaft = text.trim_start_matches(['-', '–', '—']);
    match shaft.chars().next()? {
        head @ ('→' | '⟶' | '↦' | '⇒' | '➔') => Some(text.len() - shaft.len() + head.len_utf8()),
        '>' if shaft.len() < text.len() => Some(text.len() - shaft.len() + 1),
        _ => text.starts_with("=>").then_some(2),
    }
}

/// Replaces `tokens` with those of `line`, up to a comment.
pub fn lex<'t>(line: &'t str, tokens: &mut Vec<Token<'t>>) -> Result<()> {
    tokens.clear();
    let mut rest = line.trim_start();
    // Once a bracket is found to be unclosed, later ones are not searched to the end of the line again.
    let mut brackets_close = true;
    while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
        let mut unquoted = None;
        let (sort, length) = if first.is_ascii_alphanumeric() {
            (Sort::Bare, bare(rest))
        } else if let Some(length) = arrow(rest) {
            (Sort::Arrow, length)
        } else if is_mark(first) {
            let mark = match first {
                '∗' => '*',
                '│' => '|',
                ';' => ',',
                _ => first,
            };
            (Sort::Mark(mark), first.len_utf8())
        } else if let Some((text, length)) = quoted(rest, first)? {
            unquoted = Some(text);
            (Sort::Quoted, length)
        } else if let Some(length) = class(rest).filter(|_| brackets_close || first != '[') {
            (Sort::Class, length)
        } else {
            brackets_close &= first != '[';
            (Sort::Bare, bare(rest))
        };
        let start = line.len() - rest.len();
        tokens.push(Token { sort, text: unquoted.unwrap_or(rest[..length].into()), span: start..start + length });
        rest = rest[length..].trim_start();
        if !brackets_close && rest.starts_with('[') && tokens.len() > 1000 {
            fail!("a `[` is never closed");
        }
    }
    Ok(())
}

fn bare(text: &str) -> usize {
    let mut in_dashes = false;
    for (at, c) in text.char_indices() {
        let ends = !c.is_ascii_alphanumeric()
            && (c.is_whitespace() || is_mark(c) || "#\"“".contains(c) || !in_dashes && arrow(&text[at..]).is_some());
        if at > 0 && (ends || in_dashes && c == '[') {
            return at;
        }
        in_dashes = matches!(c, '-' | '–' | '—');
    }
    text.len()
}

pub fn class(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\\', b'p' | b'P', b'{', rest @ ..] => rest.iter().take(80).position(|&byte| byte == b'}').map(|at| at + 4),
        [b'\\', b'd' | b'D' | b'w' | b'W' | b's' | b'S', ..] => (bare(text) == 2).then_some(2),
        [b'[', next, ..] if *next != b' ' || text.contains(']') => {
            let (mut depth, mut escaped) = (0, false);
            let closes = |byte: u8| {
                match byte {
                    _ if escaped => escaped = false,
                    b'\\' => escaped = true,
                    b'[' => depth += 1,
                    b']' => depth -= 1,
                    _ => {}
                }
                depth == 0
            };
            text.bytes().position(closes).map(|at| at + 1)
        }
        _ => None,
    }
}

/// The content and length of the quotation that `text` begins with, if it does.
pub fn quoted(text: &str, open: char) -> Result<Option<(Cow<'_, str>, usize)>> {
    let close = match open {
        '"' | '\'' => open,
        '“' => '”',
        '‘' => '’',
        _ => return Ok(None),
    };
    let mut content = String::new();
    let mut chars = text[open.len_utf8()..].chars();
    while let Some(c) = chars.next() {
        content.push(match c {
            _ if c == close => return Ok(Some((content.into(), text.len() - chars.as_str().len()))),
            '\\' => match chars.next() {
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some(c @ ('\\' | '"' | '\'')) => c,
                Some('u') => {
                    let parts = chars.as_str().strip_prefix('{').and_then(|rest| rest.split_once('}'));
                    let code = parts.and_then(|(hex, _)| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
                    chars = parts.map_or("", |(_, rest)| rest).chars();
                    code.ok_or_else(|| Error::new("write a code point in hexadecimal, as in `\\u{3b5}`"))?
                }
                other => fail!(
                    "{} is not an escape; the escapes are \\\\, \\\", \\n, \\r, \\t and \\u{{…}}",
                    shown(format!("\\{}", other.unwrap_or(' ')))
                ),
            },
            _ => c,
        });
    }
    fail!("the quotation {} is never closed", shown(text))
}

/// A name as it is, if that reads back as the same name in every position; otherwise in quotes.
pub fn spell(name: &str) -> String {
    let plain = name.chars().enumerate().all(|(at, c)| c.is_alphanumeric() || "_.+".contains(c) || at > 0 && c == '\'');
    let reserved = is_epsilon(name) || NOTHING.contains(&name) || super::table::is_output_column(name);
    if plain && name.contains(char::is_alphanumeric) && !reserved { name.into() } else { quote(name) }
}

pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(c.escape_default()),
            _ if is_invisible(c) => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || c != ' ' && c.is_whitespace()
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{FEFF}')
}
