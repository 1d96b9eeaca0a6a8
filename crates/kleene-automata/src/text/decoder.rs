//! Text to the symbols of one pattern's alphabet.

use kleene_syntax::{ByteSet, Lengths, LookSet, Options};
use once_cell::race::OnceBox;

use super::encoding::{INVALID, kind_ahead, kind_behind};
use super::{Encoding, Side, utf8};
use crate::{Alphabet, Symbol};

/// Reads symbols from text, in either direction. One more symbol, [`end`](Decoder::end), stands for the text's edge.
#[derive(Debug)]
pub struct Decoder {
    encoding: Encoding,
    alphabet: Alphabet,
    /// The symbol of each byte that is a symbol by itself.
    bytes: [u8; 256],
    /// For each symbol, what it shows to the position before it and to the position after it.
    sides: Vec<[Side; 2]>,
    /// The distinct sides, and for each symbol the indices of its two among them.
    contexts: Vec<Side>,
    context_of: Vec<[u8; 2]>,
    facts: Side,
    per_line: bool,
    /// Threads race to build it and none waits: in the child of a `fork`, the thread waited for would be gone.
    plane: OnceBox<Plane>,
}

impl Decoder {
    /// The decoder whose alphabet tells apart `sets` and what `looks` can see, unless it has too many symbols.
    pub(crate) fn new(
        encoding: Encoding,
        sets: &[Vec<(u32, u32)>],
        looks: LookSet,
        options: &Options,
        lengths: Lengths,
    ) -> Option<Decoder> {
        let mut facts = Side::needed_by(looks);
        if options.per_line && lengths.min == 0 {
            // An empty match after the last terminator is on no line.
            facts = facts | Side::EDGE | Side::TERMINATOR;
        }
        let mut shown = Vec::new();
        for fact in (1..7).map(|bit| Side(1 << bit)).filter(|&fact| facts.has(fact)) {
            shown
                .extend([0, 1].map(|side| (fact, side, encoding.units_showing(fact, side == 0, options.terminator()))));
        }
        let line_feed: &[(u32, u32)] = if options.per_line { &[(10, 10)] } else { &[] };
        let all: Vec<&[(u32, u32)]> =
            sets.iter().chain(shown.iter().map(|entry| &entry.2)).map(Vec::as_slice).chain([line_feed]).collect();
        let alphabet = Alphabet::new(encoding.units(), &all);
        if alphabet.len() >= usize::from(u16::MAX) {
            return None;
        }

        let mut sides = vec![[Side::PLAIN; 2]; alphabet.len()];
        for (fact, side, units) in &shown {
            for symbol in alphabet.symbols_of(units) {
                let seen = &mut sides[symbol as usize][*side];
                *seen = *seen | *fact;
            }
        }
        sides.push([Side::EDGE & facts; 2]);
        let mut contexts = Vec::new();
        let mut context = |side: Side| {
            contexts.iter().position(|&known| known == side).unwrap_or_else(|| {
                contexts.push(side);
                contexts.len() - 1
            }) as u8
        };
        let context_of = sides.iter().map(|pair| pair.map(&mut context)).collect();

        let mut bytes = [0; 256];
        let direct = if encoding == Encoding::Bytes { 255 } else { 127 };
        for (first, last, symbol) in alphabet.intervals().take_while(|interval| interval.0 <= direct) {
            bytes[first as usize..=last.min(direct) as usize].fill(symbol as u8);
        }
        let (per_line, plane) = (options.per_line, OnceBox::new());
        Some(Decoder { encoding, alphabet, bytes, sides, contexts, context_of, facts, per_line, plane })
    }

    /// What a unit is.
    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The partition of units into symbols.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The symbol for the edge of the text. It follows those of the alphabet.
    #[inline]
    pub fn end(&self) -> Symbol {
        self.alphabet.len() as Symbol
    }

    /// The bytes that are a symbol whatever surrounds them.
    pub fn direct_bytes(&self) -> ByteSet {
        if self.encoding == Encoding::Bytes { ByteSet::ALL } else { ByteSet::ASCII }
    }

    /// The symbol of each of the [`direct_bytes`](Decoder::direct_bytes); 0 for other bytes.
    #[inline]
    pub fn byte_symbols(&self) -> &[u8; 256] {
        &self.bytes
    }

    /// What `symbol` shows to the position before it.
    #[inline]
    pub fn ahead(&self, symbol: Symbol) -> Side {
        self.sides[symbol as usize][0]
    }

    /// What `symbol` shows to the position after it.
    #[inline]
    pub fn behind(&self, symbol: Symbol) -> Side {
        self.sides[symbol as usize][1]
    }

    /// The distinct sides that symbols show. An automaton has a start state for each.
    #[inline]
    pub fn contexts(&self) -> &[Side] {
        &self.contexts
    }

    /// The index among the [`contexts`](Decoder::contexts) of what `symbol` shows to the position after it.
    #[inline]
    pub fn context_behind(&self, symbol: Symbol) -> usize {
        self.context_of[symbol as usize][1].into()
    }

    /// The context of a search that starts at `at` and reads forwards.
    #[inline]
    pub fn context_before(&self, text: &[u8], at: usize) -> usize {
        if self.facts == Side::PLAIN { 0 } else { self.context_behind(self.before(text, at).0) }
    }

    /// The context of a search that starts at `at` and reads backwards.
    #[inline]
    pub fn context_after(&self, text: &[u8], at: usize) -> usize {
        if self.facts == Side::PLAIN { 0 } else { self.context_of[self.at(text, at).0 as usize][0].into() }
    }

    /// The symbol that starts at `at`, and its length in bytes. At the end of the text that is 1.
    #[inline(always)]
    pub fn at(&self, text: &[u8], at: usize) -> (Symbol, usize) {
        match text.get(at) {
            None => (self.end(), 1),
            Some(&byte) if self.encoding == Encoding::Bytes || byte.is_ascii() => (self.bytes[byte as usize].into(), 1),
            Some(_) => self.wide_at(text, at),
        }
    }

    /// The symbol that ends at `at`, and its length in bytes. At the start of the text that is 1.
    #[inline(always)]
    pub fn before(&self, text: &[u8], at: usize) -> (Symbol, usize) {
        match text[..at].last() {
            None => (self.end(), 1),
            Some(&byte) if self.encoding == Encoding::Bytes || byte.is_ascii() => (self.bytes[byte as usize].into(), 1),
            Some(_) => self.wide_before(&text[..at], text),
        }
    }

    /// As [`at`](Decoder::at), where `text[at]` is not one of the direct bytes.
    #[inline]
    pub fn wide_at(&self, text: &[u8], at: usize) -> (Symbol, usize) {
        if self.encoding == Encoding::BytesInContext {
            let context = 3 * kind_ahead(&text[at..]) + kind_behind(&text[..=at], self.per_line);
            return (self.alphabet.symbol(u32::from(text[at]) + 128 * context), 1);
        }
        match utf8::decode(&text[at..]) {
            Some((code, len)) => (self.char_symbol(code), len),
            None => (self.invalid(&text[..=at]), 1),
        }
    }

    fn wide_before(&self, before: &[u8], text: &[u8]) -> (Symbol, usize) {
        if self.encoding == Encoding::BytesInContext {
            return self.wide_at(text, before.len() - 1);
        }
        let last = utf8::last_start(before).map_or(&[][..], |start| &before[start..]);
        match utf8::decode(last) {
            Some((code, len)) if len == last.len() => (self.char_symbol(code), len),
            _ => (self.invalid(before), 1),
        }
    }

    /// The symbol of the invalid byte that `bytes` ends with.
    #[cold]
    fn invalid(&self, bytes: &[u8]) -> Symbol {
        self.alphabet.symbol(INVALID + if self.facts.has(Side::WORD) { kind_behind(bytes, self.per_line) } else { 0 })
    }

    #[inline]
    fn char_symbol(&self, code: u32) -> Symbol {
        u16::try_from(code).map_or_else(|_| self.alphabet.symbol(code), |code| self.plane().symbol(code))
    }

    /// The symbols of the first 65,536 characters, in [`Encoding::Chars`]. The table is built on first use.
    #[inline]
    pub fn plane(&self) -> &Plane {
        self.plane.get_or_init(|| Box::new(Plane::new(&self.alphabet)))
    }

    /// What the bytes of an `unfinished` character can turn out to be: the choices for one symbol after another.
    pub(crate) fn completions(&self, unfinished: &[u8]) -> Vec<Vec<Symbol>> {
        let symbols = |units: &[(u32, u32)]| self.alphabet.symbols_of(units).collect();
        if self.encoding != Encoding::Chars || unfinished.is_empty() {
            return unfinished.iter().map(|&byte| symbols(&self.encoding.units_of(ByteSet::single(byte)))).collect();
        }
        let finish = |next: u8, filler: u8| Some(utf8::decode(&[unfinished, &[next, filler, filler]].concat())?.0);
        let first = (0x80..0xC0).find_map(|next| finish(next, 0x80));
        let last = (0x80..0xC0).rev().find_map(|next| finish(next, 0xBF));
        vec![symbols(first.zip(last).as_slice())]
    }

    /// For each symbol, the bytes that it can start with when it is 1, 2, 3 and 4 bytes long.
    pub fn first_bytes(&self) -> Vec<[ByteSet; 4]> {
        let mut firsts = vec![[ByteSet::EMPTY; 4]; self.alphabet.len()];
        for (first, last, symbol) in self.alphabet.intervals() {
            let sets = &mut firsts[symbol as usize];
            if self.encoding != Encoding::Chars {
                sets[0] |= (first..=last).map(|unit| if unit < 128 { unit as u8 } else { unit as u8 | 0x80 }).collect();
                continue;
            }
            sets.iter_mut().zip(utf8::first_bytes(&[(first, last)])).for_each(|(set, more)| *set |= more);
            if last >= INVALID {
                sets[0] |= !ByteSet::ASCII;
            }
        }
        firsts
    }
}

/// A two-level table from characters below U+10000 to symbols.
#[derive(Debug)]
pub struct Plane {
    /// For each 64 characters, their block. The first 32 blocks are in order.
    index: Box<[u16; 1024]>,
    blocks: Vec<[u16; 64]>,
}

impl Plane {
    fn new(alphabet: &Alphabet) -> Plane {
        let mut plane = Plane { index: Box::new([0; 1024]), blocks: Vec::new() };
        let mut block = [0; 64];
        for (first, last, symbol) in alphabet.intervals().take_while(|interval| interval.0 <= 0xFFFF) {
            let (mut code, last) = (first as usize, last.min(0xFFFF) as usize);
            while code <= last {
                let stop = last.min(code | 63);
                block[code % 64..=stop % 64].fill(symbol as u16);
                if stop % 64 == 63 {
                    if stop < 0x800 || plane.blocks.last() != Some(&block) {
                        plane.blocks.push(block);
                    }
                    plane.index[stop / 64] = plane.blocks.len() as u16 - 1;
                }
                code = stop + 1;
            }
        }
        plane
    }

    /// The symbol of a character.
    #[inline]
    pub fn symbol(&self, code: u16) -> Symbol {
        self.blocks[self.index[code as usize / 64] as usize][code as usize % 64].into()
    }

    /// The symbols of the characters below U+0800, which take at most two bytes.
    #[inline]
    pub fn short(&self) -> &[u16; 0x800] {
        self.blocks.as_flattened().first_chunk().expect("the first 32 blocks are all stored")
    }
}
