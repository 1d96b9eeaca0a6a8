//! Random haystacks for given patterns: text that matches, text that nearly does, and filler between.

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{HalfMatch, Input};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::{Choices, Seeded};

const ASCII: &[&str] = &["a", "b", "c", " ", "x", "k", "S", "A", "Z", "0", "7", "_", "-", ".", "@", "\t", "\0", "~"];
const WIDE: &[&str] = &["é", "É", "ß", "я", "Я", "σ", "ς", "ſ", "中", "\u{212A}", "😀", "٣", "\u{A0}", "\u{301}", "—"];
const LINE_ENDS: &[&str] = &["\n", "\n", "\n", "\r\n", "\r", "\n\n"];
/// Stray, cut short, overlong, a surrogate, and beyond the last code point.
const INVALID: &[&[u8]] = &[
    b"\xFF",
    b"\x80",
    b"\xA9",
    b"\xC3",
    b"\xE4\xB8",
    b"\xF0\x9F\x98",
    b"\xC0\x80",
    b"\xED\xA0\x80",
    b"\xF4\x90\x80\x80",
];

/// Even reading so short a text once for each of its bytes takes less time than finding out whether that happens.
const ALWAYS_QUICK_BYTES: usize = 600;

/// Writes haystacks for some patterns.
pub struct Haystacks {
    /// The alternation of the patterns.
    tree: Hir,
    utf8: bool,
}

impl Haystacks {
    /// Haystacks for the alternation `tree`, all of them valid UTF-8 if `utf8` is set.
    pub fn new(tree: Hir, utf8: bool) -> Haystacks {
        Haystacks { tree, utf8 }
    }

    /// A few pieces, each chosen on its own.
    pub fn short(&self, choices: &mut impl Choices) -> Vec<u8> {
        let mut text = Vec::new();
        for _ in 0..choices.below(8) {
            match choices.below(8) {
                0..=2 => sample(&self.tree, choices, &mut text),
                3 | 4 => self.near_miss(choices, &mut text),
                5 => text.extend(choices.pick(LINE_ENDS).bytes()),
                _ => self.noise(choices, 3, &mut text),
            }
        }
        self.finish(text)
    }

    /// About `len` bytes in stretches of different texture: matches dense or rare, lines short or absent, and filler
    /// that is one repeated byte, ASCII or anything. It takes a single choice, so that a fuzzer's input stays short.
    pub fn long(&self, choices: &mut impl Choices, len: usize) -> Vec<u8> {
        let choices = &mut Seeded::new(choices.below(1 << 24) as u64);
        let mut text = Vec::new();
        while text.len() < len {
            let stretch_end = len.min(text.len() + choices.between(1, 2 * len));
            let gap = choices.pick(&[1, 4, 20, 100, 700, 6000]);
            let (lines, misses_only) = (choices.pick(&[0, 0, 10, 80, 2000]), choices.one_in(4));
            let (filler, wide) = (choices.one_in(2).then(|| choices.pick(ASCII)), choices.pick(&[0, 0, 2, 200]));
            while text.len() < stretch_end {
                for _ in 0..choices.below(gap).min(stretch_end - text.len()) {
                    match filler {
                        _ if lines > 0 && choices.one_in(lines) => text.extend(choices.pick(LINE_ENDS).bytes()),
                        Some(filler) => text.extend(filler.bytes()),
                        None => self.noise(choices, wide, &mut text),
                    }
                }
                if misses_only || choices.one_in(2) {
                    self.near_miss(choices, &mut text);
                } else {
                    sample(&self.tree, choices, &mut text);
                }
                if gap == 1 && choices.one_in(8) {
                    self.noise(choices, wide, &mut text);
                }
            }
        }
        text.truncate(len);
        if choices.one_in(2) {
            sample(&self.tree, choices, &mut text);
        }
        while text.len() > ALWAYS_QUICK_BYTES && self.is_slow(&text) {
            text.truncate(text.len() / 4);
        }
        self.finish(text)
    }

    /// One character; once in `wide` times (never for 0) it is not ASCII.
    fn noise(&self, choices: &mut impl Choices, wide: usize, text: &mut Vec<u8>) {
        if wide == 0 || !choices.one_in(wide) {
            text.extend(choices.pick(ASCII).bytes());
        } else if !self.utf8 && choices.one_in(3) {
            text.extend(choices.pick(INVALID));
        } else {
            text.extend(choices.pick(WIDE).bytes());
        }
    }

    fn near_miss(&self, choices: &mut impl Choices, text: &mut Vec<u8>) {
        let start = text.len();
        sample(&self.tree, choices, text);
        if text.len() > start {
            let at = choices.between(start, text.len() - 1);
            match choices.below(5) {
                0 => text.truncate(at),
                1 => drop(text.drain(start..=at)),
                2 => drop(text.pop()),
                3 => text.insert(at, choices.pick(b"a \n0")),
                _ => text[at] ^= choices.pick(&[0x01, 0x20]),
            }
        }
    }

    fn finish(&self, text: Vec<u8>) -> Vec<u8> {
        if self.utf8 { text.utf8_chunks().flat_map(|chunk| chunk.valid().bytes()).collect() } else { text }
    }

    /// Whether finding all matches by repeated searches reads `text` many times over, as `.*x|a` does on a long run
    /// of `a`. The oracle works that way, and would take minutes. Or whether there are so many matches that more of
    /// them would only cost time. Both are counted and not timed, so that a seed always gives the same text.
    fn is_slow(&self, text: &[u8]) -> bool {
        let config = thompson::Config::new().utf8(false).which_captures(WhichCaptures::None);
        let Ok(nfa) = thompson::Compiler::new().configure(config).build_from_hir(&rough(&self.tree)) else {
            return false;
        };
        let config = DFA::config().cache_capacity(64 << 20);
        let Ok(dfa) = DFA::builder().configure(config).build_from_nfa(nfa) else { return false };
        let (mut cache, mut at, mut searches) = (dfa.create_cache(), 0, 0);
        while at < text.len() && cache.search_total_len() < 200_000 && searches < 3000 {
            searches += 1;
            let found = dfa.try_search_fwd(&mut cache, &Input::new(text).range(at..)).ok().flatten();
            at = found.as_ref().map_or(text.len(), HalfMatch::offset).max(at + 1);
        }
        at < text.len()
    }
}

/// `tree` with each Unicode word assertion, which the oracle's DFA cannot run, replaced by its ASCII kin.
fn rough(tree: &Hir) -> Hir {
    use regex_syntax::hir::Look::*;
    match tree.kind() {
        HirKind::Look(look) => Hir::look(match look {
            WordUnicode => WordAscii,
            WordUnicodeNegate => WordAsciiNegate,
            WordStartUnicode => WordStartAscii,
            WordEndUnicode => WordEndAscii,
            WordStartHalfUnicode => WordStartHalfAscii,
            WordEndHalfUnicode => WordEndHalfAscii,
            other => *other,
        }),
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(rough(&repetition.sub))),
        HirKind::Capture(group) => rough(&group.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(rough).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(rough).collect()),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) => tree.clone(),
    }
}

/// Appends a text that `tree` matches, if its assertions happen to hold.
fn sample(tree: &Hir, choices: &mut impl Choices, text: &mut Vec<u8>) {
    match tree.kind() {
        HirKind::Empty => {}
        HirKind::Look(_) => text.extend(choices.pick(&["", "", "", "", "", " ", "\n"]).bytes()),
        HirKind::Literal(literal) => text.extend(&literal.0),
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class.ranges();
            text.extend(
                member(ranges.len(), |i| (ranges[i].start().into(), ranges[i].end().into()), choices).map(|b| b as u8),
            );
        }
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.ranges();
            let code = member(ranges.len(), |i| (ranges[i].start().into(), ranges[i].end().into()), choices);
            if let Some(c) = code.and_then(char::from_u32) {
                text.extend(c.encode_utf8(&mut [0; 4]).bytes());
            }
        }
        HirKind::Repetition(Repetition { min, max, sub, .. }) => {
            // Only single classes run long, so that nested loops do not multiply into megabytes.
            let far = if matches!(sub.kind(), HirKind::Class(_)) { choices.pick(&[3, 3, 3, 9, 9, 40, 150]) } else { 3 };
            let most = max.map_or(*min as usize + far, |max| max as usize);
            (0..choices.between(*min as usize, most)).for_each(|_| sample(sub, choices, text));
        }
        HirKind::Capture(group) => sample(&group.sub, choices, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, choices, text)),
        HirKind::Alternation(parts) => sample(&parts[choices.below(parts.len())], choices, text),
    }
}

/// A member of a class of `count` ranges, favouring its first ranges and their ends.
fn member(count: usize, range: impl Fn(usize) -> (u32, u32), choices: &mut impl Choices) -> Option<u32> {
    let reach = if choices.one_in(6) { count } else { count.min(4) };
    let (low, high) = (reach > 0).then(|| range(choices.below(reach)))?;
    Some(match choices.below(8) {
        0 => low,
        1 => high,
        2 => choices.between(low as usize, high as usize) as u32,
        _ => choices.between(low as usize, high.min(low + 127) as usize) as u32,
    })
}
