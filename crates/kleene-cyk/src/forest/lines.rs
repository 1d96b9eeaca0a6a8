//! Rows and columns of the chart, gathered from its tiles the first time they are needed.

use rustc_hash::FxHashMap;

use crate::Chart;
use crate::binary::Sym;
use crate::bits::{Bits, SIDE, WORDS};

/// A set of positions: `len` words of [`Lines::words`] from `at`, the first for the positions from `64 * first`.
#[derive(Clone, Copy, Default)]
struct Line {
    at: u32,
    first: u32,
    len: u32,
}

/// Where a row and a column lie side by side: `len` words from each place, for the positions from `64 * first`.
#[derive(Clone, Copy, Debug)]
pub struct Overlap {
    pub row: u32,
    pub column: u32,
    pub first: u32,
    pub len: u32,
}

pub struct Lines<'c> {
    chart: &'c Chart<'c>,
    rows: FxHashMap<(Sym, u32), Line>,
    columns: FxHashMap<(Sym, u32), Line>,
    pub words: Vec<u64>,
    pub steps: u64,
}

impl<'c> Lines<'c> {
    pub fn new(chart: &'c Chart<'c>) -> Lines<'c> {
        Lines { chart, rows: FxHashMap::default(), columns: FxHashMap::default(), words: Vec::new(), steps: 0 }
    }

    /// The positions strictly inside a span at which it splits into `left` and `right`, if there are any. They are the
    /// bits that the row and the column have in common, and there are some in the first word and in the last.
    pub fn splits(&mut self, [left, right]: [Sym; 2], start: u32, end: u32) -> Option<Overlap> {
        let binary = self.chart.binary();
        let is_letter =
            |symbol, position: u32| !binary.is_terminal(symbol) || self.chart.letters[position as usize] == symbol;
        self.steps += 8;
        if end - start < 2 || !is_letter(left, start) || !is_letter(right, end - 1) {
            return None;
        }
        let row = Some(self.row(left, start)).filter(|row| row.len > 0)?;
        let column = self.column(right, end);
        let mut both = row.first.max(column.first)..(row.first + row.len).min(column.first + column.len);
        self.steps += both.len() as u64;
        let word = |line: Line, number: u32| line.at + number - line.first;
        let meet =
            |&number: &u32| self.words[word(row, number) as usize] & self.words[word(column, number) as usize] != 0;
        let first = both.find(meet)?;
        let last = both.rfind(meet).unwrap_or(first);
        Some(Overlap { row: word(row, first), column: word(column, first), first, len: last - first + 1 })
    }

    /// The common bits in one word of an overlap.
    pub fn common(&self, overlap: Overlap, offset: u32) -> u64 {
        self.words[(overlap.row + offset) as usize] & self.words[(overlap.column + offset) as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.words) * 2 + (self.rows.capacity() + self.columns.capacity()) * 24
    }

    fn row(&mut self, symbol: Sym, start: u32) -> Line {
        if let Some(&line) = self.rows.get(&(symbol, start)) {
            return line;
        }
        let (chart, stretch) = (self.chart, start as usize / SIDE);
        let line = match chart.binary().is_terminal(symbol) {
            true => self.single(start + 1),
            false => self
                .gather(stretch..chart.stretches(), |ends| Some(chart.matrix(symbol, stretch, ends)?.row(start as u8))),
        };
        *self.rows.entry((symbol, start)).or_insert(line)
    }

    fn column(&mut self, symbol: Sym, end: u32) -> Line {
        if let Some(&line) = self.columns.get(&(symbol, end)) {
            return line;
        }
        let (chart, stretch) = (self.chart, end as usize / SIDE);
        let line = match chart.binary().is_terminal(symbol) {
            true => self.single(end - 1),
            false => {
                self.gather(0..stretch + 1, |starts| Some(chart.matrix(symbol, starts, stretch)?.column(end as u8)))
            }
        };
        *self.columns.entry((symbol, end)).or_insert(line)
    }

    fn single(&mut self, position: u32) -> Line {
        self.words.push(1 << (position % 64));
        Line { at: self.words.len() as u32 - 1, first: position / 64, len: 1 }
    }

    /// The line with these bits in each stretch, less the empty words at its ends.
    fn gather(&mut self, stretches: std::ops::Range<usize>, bits: impl Fn(usize) -> Option<Bits>) -> Line {
        self.steps += 8 * stretches.len() as u64;
        let mut line = Line { at: self.words.len() as u32, ..Line::default() };
        for (stretch, bits) in stretches.filter_map(|stretch| Some((stretch, bits(stretch)?))) {
            for (number, word) in ((stretch * WORDS) as u32..).zip(bits.0).filter(|&(_, word)| word != 0) {
                line.first = if line.len == 0 { number } else { line.first };
                line.len = number - line.first + 1;
                self.words.resize((line.at + line.len - 1) as usize, 0);
                self.words.push(word);
            }
        }
        line
    }
}
