//! Damage to a text, by line, token and byte. Most of it leaves something that a reader gets far into.

use std::sync::LazyLock;

use crate::Choices;

/// Words and marks that mean something in some format, and names that are hard to write. Parted by `¦`.
const TOKENS: &str = "a¦b¦0¦1¦2¦q0¦q1¦S¦A¦Z¦_¦ ¦\t¦\n¦\r¦,¦;¦:¦=¦|¦/¦*¦+¦?¦!¦~¦&¦-¦.¦#¦//¦%¦@¦$¦^¦\\¦\"¦'¦(¦)¦[¦]¦{¦}¦<¦>¦\
    ->¦→¦::=¦ε¦λ¦δ¦∅¦Σ¦□¦⊔¦eps¦<eps>¦@0@¦\"\"¦''¦\"a b\"¦\"ε\"¦\"#\"¦\"->\"¦\"\\n\"¦\"\\\"\"¦\"*\"¦\"_\"¦\"1\"¦'ab'¦[a-c]¦[^a]¦\\d¦\
    [0.5]¦-1¦007¦1.5¦1e999¦NaN¦255¦65536¦4294967295¦4294967296¦18446744073709551616¦{1000}¦^99999¦L¦R¦N¦l¦r¦halt¦halt-accept¦\
    kleene¦dfa¦nfa¦gnfa¦moore¦mealy¦grammar¦pda¦tm¦re¦math¦start¦accept¦reject¦states¦alphabet¦blank¦tapes¦input¦init¦name¦\
    table¦write¦stack¦output¦null¦true¦[]¦{}¦&a¦*a¦---¦&lt;¦&#0;¦&#10;¦&x;¦<!--¦<![CDATA[¦<initial/>¦<final/>¦<read/>¦\
    %Initial¦%Final¦%start¦\\true¦\\u0000¦\\ud800¦\0¦\u{7}¦\u{85}¦\u{A0}¦\u{301}¦\u{2028}¦\u{FEFF}¦é¦日本¦😀¦“";

/// One of [`TOKENS`].
pub fn token(choices: &mut impl Choices) -> &'static str {
    static LIST: LazyLock<Vec<&str>> = LazyLock::new(|| TOKENS.split('¦').collect());
    choices.pick(&LIST)
}

/// `text` after a few edits, perhaps in another encoding, with a wrong byte, or cut short.
pub fn file(choices: &mut impl Choices, original: &str) -> Vec<u8> {
    let text = text(choices, original);
    let mut bytes: Vec<u8> = match choices.below(24) {
        ..18 => text.into(),
        18 => text.replace('\n', choices.pick(&["\r\n", "\r", " \n\n"])).into(),
        19 => format!("\u{FEFF}{text}").into(),
        20 => "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect(),
        21 => "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect(),
        22 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
    };
    if choices.one_in(8) && !bytes.is_empty() {
        let at = choices.below(bytes.len());
        match choices.below(4) {
            0 => bytes.truncate(at),
            1 => drop(bytes.remove(at)),
            2 => bytes[at] ^= 1 << choices.below(8),
            _ => bytes.insert(at, choices.below(256) as u8),
        }
    }
    bytes
}

/// `text` after a few edits of its lines and tokens.
pub fn text(choices: &mut impl Choices, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..choices.pick(&[0, 1, 1, 1, 1, 2, 2, 3, 6]) {
        let mut parts = if choices.one_in(3) { text.split_inclusive('\n').collect() } else { tokens(&text) };
        if parts.is_empty() {
            parts.push("");
        }
        let (at, other) = (choices.below(parts.len()), choices.below(parts.len()));
        let (old, new) = (parts[at], if choices.one_in(3) { parts[other] } else { token(choices) });
        match choices.below(12) {
            0 | 1 => drop(parts.remove(at)),
            2 | 3 => parts[at] = new,
            4 | 5 => parts.insert(at, new),
            6 => parts.swap(at, other),
            7 => parts.insert(other, old),
            8 if text.len() < 4000 && old.len() < 40 => {
                parts.splice(at..at, vec![old; choices.pick(&[2, 70, 1100])]);
            }
            // A name that is changed throughout keeps the file sound.
            _ if text.len() < 4000 => parts.iter_mut().filter(|part| **part == old).for_each(|part| *part = new),
            _ => parts.truncate(at),
        }
        text = parts.concat();
    }
    text
}

/// Words, and every other character by itself.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len());
        let (token, rest) = text.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        text = rest;
    }
    tokens
}
