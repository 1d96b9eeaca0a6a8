//! A pattern spelled out in letters, and letters spelled out in bytes.
//!
//! A *letter* is a set of units that neither the pattern's classes nor the NFA's symbols tell apart. It is worked out
//! afresh, so an alphabet that lumps together what it should not is found out like any other fault.

use kleene_syntax::{ByteSet, ClassBytes, Expr, Look};

use super::explore::Work;
use crate::numbered::Numbered;
use crate::text::{Decoder, Encoding, Side};
use crate::{OverBudget, Symbol};

/// Parts are given by their numbers, which are lower than that of the whole.
pub(super) enum Node {
    Set(u32),
    Look(Look),
    Concat(Vec<u32>),
    Union(Vec<u32>),
    Repeat { sub: u32, min: u32, max: Option<u32>, greedy: bool, is_starred_as_plus: bool },
}

pub(super) struct Spelled<'d> {
    pub decoder: &'d Decoder,
    /// The last is the whole pattern.
    pub nodes: Vec<Node>,
    /// The letters of each set, in order.
    pub sets: Vec<Vec<Symbol>>,
    /// The symbol of each letter. The last letter is the end of the text.
    pub symbols: Vec<Symbol>,
    /// A run of units of each letter but that.
    examples: Vec<(u32, u32)>,
}

impl<'d> Spelled<'d> {
    pub fn new(expr: &Expr, decoder: &'d Decoder, work: &Work) -> Result<Spelled<'d>, OverBudget> {
        let mut speller = Speller { encoding: decoder.encoding(), nodes: Vec::new(), sets: Numbered::new(), work };
        speller.expr(expr)?;
        let (nodes, ranges) = (speller.nodes, speller.sets.values);

        let ends = ranges.iter().flatten().flat_map(|&(first, last)| [first, last + 1]);
        let mut cuts: Vec<u32> =
            decoder.alphabet().intervals().flat_map(|run| [run.0, run.1 + 1]).chain(ends).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let mut members = vec![Vec::new(); cuts.len() - 1];
        for (set, ranges) in (0u32..).zip(&ranges) {
            for &(first, last) in ranges {
                let runs = cuts.partition_point(|&cut| cut < first)..cuts.partition_point(|&cut| cut <= last);
                work.spend(24 * runs.len(), 8 * runs.len());
                members[runs].iter_mut().for_each(|sets| sets.push(set));
            }
            work.check()?;
        }
        let (mut letters, mut sets, mut examples) = (Numbered::new(), vec![Vec::new(); ranges.len()], Vec::new());
        for (run, inside) in cuts.windows(2).map(|pair| (pair[0], pair[1] - 1)).zip(&members) {
            let (letter, new) = letters.number((decoder.alphabet().symbol(run.0), inside));
            if new {
                inside.iter().for_each(|&set| sets[set as usize].push(letter));
                examples.push(run);
            } else if run.0 < 0x7F && examples[letter as usize].1 < 0x20 {
                examples[letter as usize] = run;
            }
        }
        let symbols = letters.values.iter().map(|letter| letter.0).chain([decoder.end()]).collect();
        Ok(Spelled { decoder, nodes, sets, symbols, examples })
    }

    /// How many pairs of contexts there are. No pattern has more than ten contexts.
    pub fn gaps(&self) -> u32 {
        self.decoder.contexts().len().pow(2) as u32
    }

    /// The gap between the context `before` and `letter`.
    pub fn gap(&self, before: usize, letter: Symbol) -> u32 {
        let (contexts, ahead) = (self.decoder.contexts(), self.decoder.ahead(self.symbols[letter as usize]));
        let after = contexts.iter().position(|&side| side == ahead).expect("every side is a context");
        (before * contexts.len() + after) as u32
    }

    pub fn holds(&self, look: Look, gap: u32) -> bool {
        let contexts = self.decoder.contexts();
        Side::allow(look, contexts[gap as usize / contexts.len()], contexts[gap as usize % contexts.len()])
    }

    /// A text that leads to `context` and goes on with `word`.
    pub fn text(&self, context: usize, word: &[Symbol]) -> Vec<u8> {
        let shows = |&letter: &Symbol| self.decoder.context_behind(self.symbols[letter as usize]) == context;
        let before = (0..self.symbols.len() as Symbol).rfind(shows);
        let runs = before.iter().chain(word).filter_map(|&letter| self.examples.get(letter as usize));
        runs.flat_map(|&run| bytes_of(self.decoder.encoding(), readable(run))).collect()
    }
}

/// For each symbol, the ways to write it that a test should try, the most readable first: every byte that is a symbol by
/// itself, and the first and last character of each length. The end of the text is written as nothing.
///
/// Where a unit depends on the bytes around it, as an invalid one does, the text may decode to a neighbouring symbol.
pub fn spellings(decoder: &Decoder) -> Vec<Vec<Vec<u8>>> {
    let encoding = decoder.encoding();
    let mut all = vec![Vec::<Vec<u8>>::new(); decoder.end() as usize];
    for (first, last, symbol) in decoder.alphabet().intervals() {
        let ways = &mut all[symbol as usize];
        if encoding != Encoding::Chars {
            ways.extend((first..=last).map(|unit| bytes_of(encoding, unit)));
            continue;
        }
        ways.extend((first..=last.min(0x7F)).map(|unit| vec![unit as u8]));
        for (low, high) in [(0x80, 0x7FF), (0x800, 0xD7FF), (0xE000, 0xFFFF), (0x1_0000, 0x10_FFFF), (0x11_0000, !0)] {
            let ends = [first.max(low), last.min(high)];
            for bytes in ends.map(|unit| bytes_of(encoding, unit)).into_iter().filter(|_| ends[0] <= ends[1]) {
                if ways.iter().rev().take(2).filter(|way| way.len() == bytes.len() && !way.is_ascii()).count() == 2 {
                    ways.pop();
                }
                ways.push(bytes);
            }
        }
    }
    for ways in &mut all {
        ways.sort_by_cached_key(|way| (!way[0].is_ascii_alphanumeric(), !way[0].is_ascii_graphic(), way.clone()));
        ways.dedup();
    }
    all.push(vec![Vec::new()]);
    all
}

/// A unit of the run, printable if one is.
fn readable((first, last): (u32, u32)) -> u32 {
    (first.max(0x20)..=last.min(0x7E)).next().unwrap_or(first)
}

fn bytes_of(encoding: Encoding, unit: u32) -> Vec<u8> {
    match (encoding, char::from_u32(unit)) {
        (Encoding::Chars, Some(c)) => c.to_string().into(),
        (Encoding::Chars, None) => vec![if unit == 0x11_0000 { 0xFF } else { 0x80 }],
        _ => vec![if unit < 0x80 { unit as u8 } else { unit as u8 | 0x80 }],
    }
}

struct Speller<'m> {
    encoding: Encoding,
    nodes: Vec<Node>,
    /// Sets of units.
    sets: Numbered<Vec<(u32, u32)>>,
    work: &'m Work,
}

impl Speller<'_> {
    fn expr(&mut self, expr: &Expr) -> Result<u32, OverBudget> {
        self.work.check()?;
        let subs = expr.children().iter().map(|sub| self.expr(sub)).collect::<Result<Vec<_>, _>>()?;
        let chars = self.encoding == Encoding::Chars;
        let node = match expr {
            Expr::Empty | Expr::Group(..) | Expr::Concat(_) => Node::Concat(subs),
            Expr::Union(_) => Node::Union(subs),
            Expr::Look(look) => Node::Look(*look),
            &Expr::Repeat { ref sub, min, max, greedy } => {
                Node::Repeat { sub: subs[0], min, max, greedy, is_starred_as_plus: sub.is_starred_as_plus() }
            }
            Expr::Literal(bytes) if chars => {
                let text = String::from_utf8_lossy(bytes);
                Node::Concat(text.chars().map(|c| self.units(vec![(c.into(), c.into())])).collect())
            }
            Expr::Literal(bytes) => Node::Concat(bytes.iter().map(|&byte| self.bytes(ByteSet::single(byte))).collect()),
            Expr::Bytes(set) => return Ok(self.bytes(*set)),
            Expr::Chars(class) if chars || class.is_ascii() => return Ok(self.units(class.ranges().to_vec())),
            Expr::Chars(class) => {
                let mut sequences = Vec::new();
                class.for_each_utf8(|ranges| {
                    let bytes = ranges.iter().map(|&(first, last)| self.bytes(ByteSet::range(first, last))).collect();
                    sequences.push(self.add(Node::Concat(bytes)));
                });
                Node::Union(sequences)
            }
        };
        Ok(self.add(node))
    }

    fn bytes(&mut self, set: ByteSet) -> u32 {
        self.units(self.encoding.units_of(set))
    }

    fn units(&mut self, ranges: Vec<(u32, u32)>) -> u32 {
        let size = 8 * ranges.len();
        let (set, new) = self.sets.number(ranges);
        self.work.spend(if new { 128 + 4 * size } else { 0 }, size);
        self.add(Node::Set(set))
    }

    fn add(&mut self, node: Node) -> u32 {
        self.work.spend(3 * size_of::<Node>(), 32);
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }
}
