//! Typesetting: making text visible, escaping it, and measuring it without a font at hand.
//!
//! Widths are estimates for Times and the fonts that share its metrics, on the wide side for other scripts.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

use crate::geometry::{Point, point};

pub const FONT_SIZE: f64 = 16.0;
pub const SUBSCRIPT_SIZE: f64 = 11.0;
pub const LINE_HEIGHT: f64 = 18.0;
/// Lines are broken at about this many characters.
const LINE_LENGTH: usize = 32;
/// A line that breaks into more lines than this is cut short with an ellipsis.
const MAX_BREAKS: usize = 4;
/// A move is cut short at this many characters.
const MOVE_LENGTH: usize = 80;
/// The most lines in a stack of moves.
const MAX_MOVES: usize = 16;

/// `text` with an escape for each character that has no shape, that XML forbids, or that reorders its neighbours.
pub fn visible(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        let hidden = c.is_control()
            || (c.is_whitespace() && c != ' ')
            || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
            || matches!(c, '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fdd0}'..='\u{fdef}')
            || c as u32 & 0xfffe == 0xfffe;
        if hidden { out.extend(c.escape_default()) } else { out.push(c) }
    }
    out
}

/// `text` as XML or HTML, for an element's content or a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' | '\'' => write!(out, "&#{};", c as u32).expect("strings take any text"),
            _ => out.push(c),
        }
    }
    out
}

/// Lines of styled text, centred on each other.
#[derive(Debug)]
pub struct Block {
    pub lines: Vec<Vec<Span>>,
}

#[derive(Debug, PartialEq)]
pub struct Span {
    pub text: String,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Upright,
    Italic,
    Subscript,
}

impl Block {
    /// A state's name: a lone letter is italic, and `q0`, `q_0` and `q_even` have subscripts.
    pub fn name(name: &str) -> Block {
        Block { lines: wrapped(name).iter().map(|line| spans(line, true)).collect() }
    }

    /// A nonterminal: as a state's name, but italic however long.
    pub fn variable(name: &str) -> Block {
        let mut block = Block::name(name);
        let upright = block.lines.iter_mut().flatten().filter(|span| span.style == Style::Upright);
        upright.for_each(|span| span.style = Style::Italic);
        block
    }

    /// A label: a lone letter is italic.
    pub fn label(lines: &[String]) -> Block {
        Block { lines: lines.iter().flat_map(|line| wrapped(line)).map(|line| spans(&line, false)).collect() }
    }

    /// A label that is a formula: every letter is italic.
    pub fn formula(lines: &[String]) -> Block {
        let styled = |line: String| {
            let mut spans = Vec::new();
            for c in line.chars() {
                push(&mut spans, &c.to_string(), if c.is_ascii_alphabetic() { Style::Italic } else { Style::Upright });
            }
            spans
        };
        Block { lines: lines.iter().flat_map(|line| wrapped(line)).map(styled).collect() }
    }

    /// Upright lines, as they are.
    pub fn plain(lines: impl IntoIterator<Item = String>) -> Block {
        Block { lines: lines.into_iter().map(|text| vec![Span { text, style: Style::Upright }]).collect() }
    }

    /// A label that is a stack of moves. The last line of a tall one counts those left out.
    pub fn moves(lines: &[String]) -> Block {
        let shown = if lines.len() > MAX_MOVES { MAX_MOVES - 1 } else { lines.len() };
        let rest = (shown < lines.len()).then(|| format!("… {} more", lines.len() - shown));
        Block::plain(lines[..shown].iter().map(|line| shortened(line, MOVE_LENGTH)).chain(rest))
    }

    pub fn size(&self) -> Point {
        let span =
            |span: &Span| width(&span.text, if span.style == Style::Subscript { SUBSCRIPT_SIZE } else { FONT_SIZE });
        let widest = self.lines.iter().map(|line| line.iter().map(span).sum()).fold(0.0, f64::max);
        point(widest, self.lines.len() as f64 * LINE_HEIGHT)
    }
}

/// The width of one line at a font size.
pub fn width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        ' ' | ',' | '.' | '\'' | '|' => 0.26,
        'i' | 'j' | 'l' | 't' | '/' | '\\' | ':' | ';' => 0.29,
        'f' | 'r' | 's' | 'I' | '(' | ')' | '[' | ']' | '-' | '!' | '‘' | '’' => 0.37,
        'm' | 'w' | '&' | '%' => 0.8,
        'M' | 'W' | '@' => 0.95,
        '→' | '…' => 1.0,
        'A'..='Z' => 0.72,
        '+' | '<' | '=' | '>' | '~' => 0.58,
        '!'..='~' | 'ε' | '–' => 0.5,
        _ => [0.0, 0.9, 1.25][c.width().unwrap_or(1).min(2)],
    };
    text.chars().map(ems).sum::<f64>() * size
}

/// `text` cut to `length` characters, the last of them an ellipsis if any were lost.
pub fn shortened(text: &str, length: usize) -> String {
    if text.chars().nth(length).is_none() {
        text.to_owned()
    } else {
        text.chars().take(length - 1).chain(['…']).collect()
    }
}

/// Breaks a long line, after a separator where there is one.
fn wrapped(text: &str) -> Vec<String> {
    let chars: Vec<char> = text.chars().take(LINE_LENGTH * MAX_BREAKS + 1).collect();
    let (mut rest, mut lines) = (&chars[..], Vec::new());
    while rest.len() > LINE_LENGTH && lines.len() + 1 < MAX_BREAKS {
        let even = (rest.len().div_ceil(rest.len().div_ceil(LINE_LENGTH)) + 3).min(LINE_LENGTH);
        let end = (even / 2..even).rfind(|&i| matches!(rest[i], ',' | ' ' | '+' | '|')).map_or(even, |i| i + 1);
        lines.push(rest[..end].iter().collect());
        rest = &rest[end..];
    }
    lines.push(shortened(&rest.iter().collect::<String>(), LINE_LENGTH));
    lines
}

fn spans(line: &str, subscripts: bool) -> Vec<Span> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\\';
    let (mut rest, mut spans) = (line, Vec::new());
    while let Some(first) = rest.chars().next() {
        let end = rest.find(|c| in_word(c) != in_word(first)).unwrap_or(rest.len());
        let (word, (head, tail)) = (&rest[..end], rest[..end].split_at(first.len_utf8()));
        let index = match tail.strip_prefix('_') {
            Some(index) => Some(index).filter(|index| !index.is_empty()),
            None => Some(tail).filter(|tail| tail.bytes().all(|b| b.is_ascii_digit())),
        };
        match index {
            Some(index) if first.is_ascii_alphabetic() && (subscripts || tail.is_empty()) => {
                push(&mut spans, head, Style::Italic);
                push(&mut spans, index, Style::Subscript);
            }
            _ => push(&mut spans, word, Style::Upright),
        }
        rest = &rest[end..];
    }
    spans
}

fn push(spans: &mut Vec<Span>, text: &str, style: Style) {
    match spans.last_mut() {
        _ if text.is_empty() => {}
        Some(last) if last.style == style => last.text += text,
        _ => spans.push(Span { text: text.to_owned(), style }),
    }
}
