//! Σ: the letters that `--alphabet` gives, or that the operands name.

use anyhow::bail;
use kleene_automata::finite::Letters;
use kleene_syntax::{Letter, Term};

use crate::show::quoted;

/// Reads `--alphabet`: characters, or if there is a comma, letters between commas; or one class.
pub fn parse(text: &str) -> Result<Letters, String> {
    let items = split(text);
    if items.len() == 1 && !is_class(text) || text == "," {
        return Ok(Letters::new(text.replace(r"\,", ",").chars().map(Letter::Char)));
    }
    let items = items.iter().map(|item| if item.trim().is_empty() { item } else { item.trim() });
    Ok(Letters::new(items.filter(|item| !item.is_empty()).map(letter).collect::<Result<Vec<_>, _>>()?))
}

/// A character, a class such as `[a-z]` or `\d`, or else a token, with or without `< >` round it.
pub fn letter(text: &str) -> Result<Letter, String> {
    if is_class(text) {
        return Letter::parse_class(text).map_err(|error| format!("'{text}' is not a class: {}", error.message()));
    }
    let bare = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).filter(|name| !name.is_empty());
    Ok(Letter::named(&bare.unwrap_or(text).replace(r"\,", ",")))
}

fn is_class(text: &str) -> bool {
    let escape = text.strip_prefix('\\').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
    escape || text.len() > 2 && text.starts_with('[') && text.ends_with(']')
}

/// Splits at the commas that are neither after a backslash nor inside a class.
fn split(text: &str) -> Vec<&str> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0);
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => _ = chars.next(),
            '[' if depth > 0 || at == start && !text[at..].starts_with("[,") && text[at..].contains(']') => depth += 1,
            ']' if depth > 0 => depth -= 1,
            ',' if depth == 0 => {
                items.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    items.push(&text[start..]);
    items
}

/// Whether a term's meaning depends on Σ.
pub fn is_open(term: &Term) -> bool {
    matches!(term, Term::Any | Term::Complement(_)) || term.children().iter().any(is_open)
}

/// Fails on a single letter outside `given`. A class only loses the characters that are outside.
pub fn check<'a>(given: &Letters, used: impl IntoIterator<Item = &'a Letter>) -> anyhow::Result<()> {
    match used.into_iter().find(|letter| !matches!(letter, Letter::Class(_)) && given.symbol(letter).is_none()) {
        Some(letter) => bail!("the letter {} is not in the --alphabet", quoted(&letter.to_string())),
        None => Ok(()),
    }
}

#[test]
fn alphabets_are_read() {
    let check = |text, expected: &[&str]| {
        let mut letters: Vec<_> = parse(text).unwrap().iter().map(Letter::to_string).collect();
        letters.sort();
        assert_eq!(letters, expected, "{text}");
    };
    check("ba", &["a", "b"]);
    check("a, b", &["a", "b"]);
    check("push,<pop>", &["pop", "push"]);
    check("coin,", &["coin"]);
    check("[a-z]", &["[a-z]"]);
    check("[0-9],x", &["[0-9]", "x"]);
    check("[]", &["[", "]"]);
    check("[,]", &["[", "]"]);
    check(r"a\,", &[",", "a"]);
    check(r"if,\,", &[",", "if"]);
    check("", &[]);
    assert!(parse("[z-a]").unwrap_err().contains("not a class"));
}
