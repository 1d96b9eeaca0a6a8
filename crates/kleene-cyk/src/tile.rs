//! A square of the chart: the spans that start among 256 positions and end among 256.
//!
//! For each symbol it is a bit matrix, with a row for each start. Starts that leave a parser in the same situation have
//! the same ends, so a matrix has few different rows, and it is kept as one [`Rectangle`] for each. That makes it small,
//! and multiplying a row by it costs one vector operation for each *different* row selected.

use rustc_hash::FxHashMap;

use crate::binary::Sym;
use crate::bits::{Bits, SIDE};
use crate::lists::Lists;

/// Up to this many rectangles, a matrix is always multiplied a rectangle at a time.
const FEW: usize = 24;

/// Every span from one of `starts` to one of `ends`.
#[derive(Clone, Copy, Debug)]
pub struct Rectangle {
    pub starts: Bits,
    pub ends: Bits,
}

/// The spans of one symbol in one tile.
#[derive(Debug)]
pub struct Matrix {
    pub symbol: Sym,
    /// The starts whose row is not empty.
    pub starts: Bits,
    /// For each of those, the one rectangle that it is in.
    pub class: [u8; SIDE],
    pub rectangles: Vec<Rectangle>,
}

impl Matrix {
    pub fn new(symbol: Sym) -> Matrix {
        Matrix { symbol, starts: Bits::EMPTY, class: [0; SIDE], rectangles: Vec::new() }
    }

    #[inline(always)]
    pub fn row(&self, start: u8) -> Bits {
        if self.starts.contains(start) { self.rectangle(start).ends } else { Bits::EMPTY }
    }

    pub fn column(&self, end: u8) -> Bits {
        let reaching = self.rectangles.iter().filter(|rectangle| rectangle.ends.contains(end));
        reaching.fold(Bits::EMPTY, |starts, rectangle| starts | rectangle.starts)
    }

    /// The ends of the spans from any of `starts`.
    #[inline(always)]
    pub fn image(&self, starts: Bits, steps: &mut u64) -> Bits {
        let (mut rest, mut ends) = (starts & self.starts, Bits::EMPTY);
        if rest.is_empty() {
            return ends;
        }
        // Striking out a whole rectangle makes each load wait for the last. That pays only if it saves many.
        if self.rectangles.len() > FEW && rest.len() < 6 * self.rectangles.len() {
            rest.for_each(|start| ends |= self.rectangle(start).ends);
            *steps += rest.len() as u64 / 2;
            return ends;
        }
        while let Some(start) = rest.first() {
            let rectangle = self.rectangle(start);
            ends |= rectangle.ends;
            rest = rest & !rectangle.starts;
            *steps += 3;
        }
        ends
    }

    /// Gives `start` the row of a rectangle.
    #[inline(always)]
    pub fn join(&mut self, start: u8, class: u8) {
        self.starts |= Bits::only(start);
        self.class[usize::from(start)] = class;
        self.rectangles[usize::from(class)].starts |= Bits::only(start);
    }

    #[inline(always)]
    fn rectangle(&self, start: u8) -> &Rectangle {
        &self.rectangles[usize::from(self.class[usize::from(start)])]
    }
}

/// The matrices of the symbols that have a span here.
#[derive(Debug, Default)]
pub struct Tile {
    pub matrices: Vec<Matrix>,
    places: FxHashMap<Sym, u32>,
    /// On the diagonal: for each start, the symbols with a span from it that begin a body of two, and their rows.
    pub lefts: Lists<(Sym, Bits)>,
}

impl Tile {
    pub fn new(matrices: Vec<Matrix>, lefts: Lists<(Sym, Bits)>) -> Tile {
        Tile { places: matrices.iter().map(|matrix| matrix.symbol).zip(0..).collect(), matrices, lefts }
    }

    #[inline(always)]
    pub fn matrix(&self, symbol: Sym) -> Option<&Matrix> {
        self.places.get(&symbol).map(|&place| &self.matrices[place as usize])
    }

    pub fn bytes(&self) -> usize {
        let rectangles: usize = self.matrices.iter().map(|matrix| matrix.rectangles.capacity()).sum();
        self.matrices.len() * (size_of::<Matrix>() + 48) + rectangles * size_of::<Rectangle>() + self.lefts.bytes()
    }
}
