//! How letters, symbols, words and numbers are spelled in a diagram.

use std::sync::LazyLock;

use kleene_automata::finite::Word;
use kleene_syntax::{Class, Letter};

use crate::text::{shortened, visible};

/// Words and outputs are cut to this many characters in a caption.
pub const CAPTION_LENGTH: usize = 60;
/// The fewest consecutive characters that are written as a range.
const SHORTEST_RANGE: usize = 4;

/// Classes that are far too long to spell out, and their names.
static NAMED: LazyLock<Vec<(Letter, &str)>> = LazyLock::new(|| {
    let names = [r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\p{L}", r"\P{L}", r"\p{Lu}", r"\p{Ll}", r"\p{N}"];
    names.into_iter().filter_map(|name| Some((Letter::parse_class(name).ok()?, name))).collect()
});

/// Sorted letters, `None` being ε, as `a, b, 0–9, ε`. If one is a class, all the characters join it.
pub fn list(letters: &[Option<&Letter>]) -> String {
    if !letters.iter().any(|letter| matches!(letter, Some(Letter::Class(_)))) {
        return items(letters);
    }
    let class = Letter::of_class(Class::of(letters.iter().flatten().flat_map(|letter| letter.ranges())));
    let others = letters.iter().copied().filter(|letter| matches!(letter, None | Some(Letter::Token(_))));
    items(&[class.as_ref()].into_iter().chain(others).collect::<Vec<_>>())
}

fn items(letters: &[Option<&Letter>]) -> String {
    let follows = |a: &Option<&Letter>, b: &Option<&Letter>| match (a, b) {
        (Some(Letter::Char(a)), Some(Letter::Char(b))) => *a as u32 + 1 == *b as u32,
        _ => false,
    };
    let item = |item: &Option<&Letter>| match item.map(letter) {
        None => "ε".to_owned(),
        // Letters that could be read as the label's own notation are quoted.
        Some(text) if matches!(&*text, "ε" | "," | "–") || text.contains(", ") => format!("‘{text}’"),
        Some(text) => text,
    };
    let mut items = Vec::new();
    for run in letters.chunk_by(follows) {
        if run.len() >= SHORTEST_RANGE {
            items.push(format!("{}–{}", item(&run[0]), item(&run[run.len() - 1])));
        } else {
            items.extend(run.iter().map(item));
        }
    }
    items.join(", ")
}

pub fn letter(letter: &Letter) -> String {
    let named = matches!(letter, Letter::Class(_)).then(|| NAMED.iter().find(|named| named.0 == *letter)).flatten();
    named.map_or_else(|| spaced(&letter.to_string()), |named| named.1.to_owned())
}

pub fn output(text: &str) -> String {
    match text {
        "" => "ε".to_owned(),
        "ε" => "‘ε’".to_owned(),
        _ => spaced(text),
    }
}

/// A symbol in a rule or a move, quoted if it could be read as the notation around it.
pub fn symbol(name: &str) -> String {
    match name {
        "" => "␣".to_owned(),
        "ε" | "," | "|" | "→" => format!("‘{name}’"),
        _ => spaced(name),
    }
}

/// A word for a caption.
pub fn word(word: &Word) -> String {
    let separator = if word.0.iter().any(|letter| matches!(letter, Letter::Token(_))) { " " } else { "" };
    let letters: Vec<String> = word.0.iter().map(letter).collect();
    if letters.is_empty() { "ε".to_owned() } else { shortened(&letters.join(separator), CAPTION_LENGTH) }
}

/// `b (letter 3)`, for the letter at index 2 of a word.
pub fn placed(wanted: &Letter, index: usize) -> String {
    format!("{} (letter {})", shortened(&letter(wanted), CAPTION_LENGTH), index + 1)
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 step`, `2,000 steps`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Spaces show as `␣` where they would otherwise go unseen.
pub fn spaced(text: &str) -> String {
    let text = visible(text);
    if text.starts_with(' ') || text.ends_with(' ') { text.replace(' ', "␣") } else { text }
}
