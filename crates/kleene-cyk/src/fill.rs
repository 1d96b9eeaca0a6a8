//! Computing one tile from those to its left and below it.
//!
//! `A → B C` makes the matrix of `A` the Boolean product of those of `B` and `C`. For the tile with starts in stretch
//! `I` and ends in stretch `J`, a span is split in one of three places:
//!
//! 1. between `I` and `J`: products of finished tiles, a rectangle at a time;
//! 2. in `I`: the diagonal tile of `I` times the later rows of this tile, which is why rows go from last to first;
//! 3. in `J`: the row itself times the diagonal tile of `J`, with unit steps, until nothing is new.
//!
//! The third part depends only on what the first two gave, so rows that begin alike are closed once.

use kleene_automata::Budget;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::binary::{Binary, NONE, Sym};
use crate::bits::{Bits, SIDE};
use crate::lists::Lists;
use crate::tile::{Matrix, Rectangle, Tile};

/// What a tile is computed from.
pub enum Sources<'a> {
    /// On the diagonal: the terminals, or [`NONE`], from each start that ends in the tile.
    Letters(&'a [Sym]),
    Tiles {
        /// The diagonal tiles of its starts and of its ends.
        diagonals: [&'a Tile; 2],
        /// The two factors for each stretch in between.
        between: Vec<[&'a Tile; 2]>,
        /// Next to the diagonal, the terminal that leads from its last start to its first end; otherwise [`NONE`].
        corner: Sym,
    },
}

/// One symbol's part of the row in hand.
#[derive(Clone, Copy)]
struct Cell {
    ends: Bits,
    /// The ends whose consequences have not been drawn.
    fresh: Bits,
}

/// A row as it was before closing, and what became of it: ranges of [`Filler::opened`] and [`Filler::closed`].
struct Precedent {
    opened: std::ops::Range<usize>,
    closed: std::ops::Range<usize>,
}

/// The working memory of one thread. A *slot* numbers a symbol that has a span in the tile in hand.
#[derive(Default)]
pub struct Filler {
    /// By symbol: its slot, and its place in the diagonal tile of the ends; or [`NONE`].
    slots: Vec<u32>,
    rights: Vec<u32>,
    /// By slot.
    matrices: Vec<Matrix>,
    cells: Vec<Cell>,
    /// The slots with a span in this row, and those with fresh ends.
    row: Vec<u32>,
    agenda: Vec<u32>,
    /// By slot, the rows that the first part found; and by start, the slots that have one.
    products: Vec<[Bits; SIDE]>,
    product_slots: Vec<Vec<u32>>,
    /// Rectangles on their way there, by digest of slot and starts.
    pending: FxHashMap<u64, (u32, Rectangle)>,
    /// By digest of slot and ends. Rows whose digests collide merely get a rectangle each.
    classes: FxHashMap<u64, u8>,
    precedents: FxHashMap<u64, Precedent>,
    opened: Vec<(u32, Bits)>,
    closed: Vec<(u32, u8)>,
    steps: u64,
}

impl Filler {
    pub fn new(binary: &Binary) -> Filler {
        let none = vec![NONE; binary.symbols];
        Filler { slots: none.clone(), rights: none, product_slots: vec![Vec::new(); SIDE], ..Filler::default() }
    }

    /// The tile and the steps it took. A filler that has failed is not to be used again.
    pub fn fill(&mut self, binary: &Binary, sources: &Sources, budget: Budget) -> Result<(Tile, u64)> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt") {
            #[target_feature(enable = "avx2,bmi1,popcnt")]
            fn wide(filler: &mut Filler, binary: &Binary, sources: &Sources, budget: Budget) -> Result<(Tile, u64)> {
                filler.fill_portably(binary, sources, budget)
            }
            // SAFETY: the processor has these features.
            return unsafe { wide(self, binary, sources, budget) };
        }
        self.fill_portably(binary, sources, budget)
    }

    #[inline(always)]
    fn fill_portably(&mut self, binary: &Binary, sources: &Sources, budget: Budget) -> Result<(Tile, u64)> {
        let mut lefts = Lists::default();
        match sources {
            Sources::Letters(letters) => lefts = self.diagonal(binary, letters, budget)?,
            Sources::Tiles { diagonals, between, corner } => {
                for &[left, right] in between {
                    self.multiply(binary, left, right, budget)?;
                }
                let mut pending = std::mem::take(&mut self.pending);
                for (_, (slot, rectangle)) in pending.drain() {
                    self.spread(slot, rectangle);
                }
                self.pending = pending;
                if !self.matrices.is_empty() || *corner != NONE {
                    self.off_diagonal(binary, *diagonals, *corner, budget)?;
                }
            }
        }
        self.cells.clear();
        self.classes.clear();
        self.matrices.iter().for_each(|matrix| self.slots[matrix.symbol as usize] = NONE);
        Ok((Tile::new(self.matrices.drain(..).collect(), lefts), std::mem::take(&mut self.steps)))
    }

    #[inline(always)]
    fn diagonal(&mut self, binary: &Binary, letters: &[Sym], budget: Budget) -> Result<Lists<(Sym, Bits)>> {
        let mut lefts = Vec::new();
        for (start, &letter) in letters.iter().enumerate().rev().filter(|(_, letter)| **letter != NONE) {
            self.add(letter, Bits::only(start as u8 + 1));
            self.close(binary, None);
            for &slot in &self.row {
                let symbol = self.matrices[slot as usize].symbol;
                if !binary.by_left[symbol].is_empty() {
                    lefts.push((start as u32, (symbol, self.cells[slot as usize].ends)));
                }
            }
            self.commit(start as u8);
            self.check(budget)?;
        }
        self.closed.clear();
        Ok(Lists::new(SIDE, lefts))
    }

    /// The first part, for one stretch.
    #[inline(always)]
    fn multiply(&mut self, binary: &Binary, left: &Tile, right: &Tile, budget: Budget) -> Result<()> {
        for first in &left.matrices {
            for bodies in binary.by_left[first.symbol].chunk_by(|a, b| a.0 == b.0) {
                self.steps += 2;
                let Some(second) = right.matrix(bodies[0].0) else { continue };
                for rectangle in &first.rectangles {
                    let ends = second.image(rectangle.ends, &mut self.steps);
                    self.steps += 1;
                    if ends.is_empty() {
                        continue;
                    }
                    for &(_, head) in bodies {
                        let slot = self.slot(head);
                        self.gather(slot, Rectangle { starts: rectangle.starts, ends });
                    }
                }
                self.check(budget)?;
            }
        }
        Ok(())
    }

    /// Most stretches give rectangles with the same starts, which are merged before they are spread over the rows.
    #[inline(always)]
    fn gather(&mut self, slot: u32, rectangle: Rectangle) {
        self.steps += 4;
        let (its_slot, known) = self.pending.entry(rectangle.starts.digest(slot)).or_insert((slot, rectangle));
        if *its_slot == slot && known.starts == rectangle.starts {
            known.ends |= rectangle.ends;
        } else {
            self.spread(slot, rectangle);
        }
    }

    #[inline(always)]
    fn spread(&mut self, slot: u32, rectangle: Rectangle) {
        if self.products.len() <= slot as usize {
            self.products.resize(slot as usize + 1, [Bits::EMPTY; SIDE]);
        }
        rectangle.starts.for_each(|start| {
            let row = &mut self.products[slot as usize][usize::from(start)];
            if row.is_empty() {
                self.product_slots[usize::from(start)].push(slot);
            }
            *row |= rectangle.ends;
            self.steps += 1;
        });
    }

    /// The second and third parts.
    #[inline(always)]
    fn off_diagonal(&mut self, binary: &Binary, [above, right]: [&Tile; 2], corner: Sym, budget: Budget) -> Result<()> {
        (0..).zip(&right.matrices).for_each(|(place, matrix)| self.rights[matrix.symbol as usize] = place);
        if corner != NONE {
            self.add(corner, Bits::only(0));
        }
        for start in (0..=u8::MAX).rev() {
            while let Some(slot) = self.product_slots[usize::from(start)].pop() {
                let ends = std::mem::take(&mut self.products[slot as usize][usize::from(start)]);
                self.add_to(slot, ends);
            }
            for &(left, splits) in &above.lefts[start.into()] {
                self.extend(
                    binary,
                    left,
                    #[inline(always)]
                    |filler, second| {
                        let matrix = filler.matrices.get(filler.slots[second as usize] as usize)?;
                        Some(matrix.image(splits, &mut filler.steps))
                    },
                );
            }
            if !self.row.is_empty() {
                self.finish_row(binary, right, start);
                self.check(budget)?;
            }
        }
        right.matrices.iter().for_each(|matrix| self.rights[matrix.symbol as usize] = NONE);
        self.steps += right.matrices.len() as u64;
        self.precedents.clear();
        self.opened.clear();
        self.closed.clear();
        Ok(())
    }

    /// Closes the row, unless an earlier one began the same.
    #[inline(always)]
    fn finish_row(&mut self, binary: &Binary, right: &Tile, start: u8) {
        let mut digest = 0u64;
        for &slot in &self.row {
            digest = digest.wrapping_add(self.cells[slot as usize].ends.digest(slot));
        }
        if let Some(Precedent { opened, closed }) = self.precedents.get(&digest)
            && opened.len() == self.row.len()
            && self.opened[opened.clone()].iter().all(|&(slot, ends)| self.cells[slot as usize].ends == ends)
        {
            for &(slot, class) in &self.closed[closed.clone()] {
                self.matrices[slot as usize].join(start, class);
            }
            self.steps += 8 + 2 * closed.len() as u64;
            self.row.drain(..).for_each(|slot| self.cells[slot as usize] = Cell::EMPTY);
            return self.agenda.clear();
        }
        let (opened, closed) = (self.opened.len(), self.closed.len());
        self.opened.extend(self.row.iter().map(|&slot| (slot, self.cells[slot as usize].ends)));
        self.close(binary, Some(right));
        self.commit(start);
        self.precedents
            .insert(digest, Precedent { opened: opened..self.opened.len(), closed: closed..self.closed.len() });
    }

    /// The third part. On the diagonal, the tile of the ends is the one in hand.
    #[inline(always)]
    fn close(&mut self, binary: &Binary, right: Option<&Tile>) {
        while let Some(slot) = self.agenda.pop() {
            let fresh = std::mem::take(&mut self.cells[slot as usize].fresh);
            let symbol = self.matrices[slot as usize].symbol;
            for &parent in &binary.unit_parents[symbol] {
                self.add(parent, fresh);
            }
            self.extend(
                binary,
                symbol,
                #[inline(always)]
                |filler, second| {
                    let matrix = match right {
                        Some(tile) => tile.matrices.get(filler.rights[second as usize] as usize)?,
                        None => filler.matrices.get(filler.slots[second as usize] as usize)?,
                    };
                    Some(match binary.is_terminal(second) {
                        true => (fresh & matrix.starts).shifted(),
                        false => matrix.image(fresh, &mut filler.steps),
                    })
                },
            );
        }
    }

    /// For each body that begins with `first`, gives its heads the ends that `reach` finds for its second symbol.
    #[inline(always)]
    fn extend(&mut self, binary: &Binary, first: Sym, reach: impl Fn(&mut Filler, Sym) -> Option<Bits>) {
        let (mut last, mut ends) = (NONE, None);
        let bodies = &binary.by_left[first];
        for &(second, head) in bodies {
            if second != last {
                (last, ends) = (second, reach(self, second).filter(|ends| !ends.is_empty()));
            }
            if let Some(ends) = ends {
                self.add(head, ends);
            }
        }
        self.steps += 1 + bodies.len() as u64;
    }

    /// Moves the row into the matrices, and lists the classes it joined in `closed`.
    #[inline(always)]
    fn commit(&mut self, start: u8) {
        while let Some(slot) = self.row.pop() {
            let ends = std::mem::take(&mut self.cells[slot as usize].ends);
            let matrix = &mut self.matrices[slot as usize];
            let new = matrix.rectangles.len() as u8;
            let mut class = *self.classes.entry(ends.digest(slot)).or_insert(new);
            if matrix.rectangles.get(usize::from(class)).is_none_or(|known| known.ends != ends) {
                class = new;
                matrix.rectangles.push(Rectangle { starts: Bits::EMPTY, ends });
            }
            matrix.join(start, class);
            self.closed.push((slot, class));
            self.steps += 10;
        }
    }

    /// Gives `symbol` these ends in the row. There is at least one.
    #[inline(always)]
    fn add(&mut self, symbol: Sym, ends: Bits) {
        let slot = self.slot(symbol);
        self.add_to(slot, ends);
    }

    #[inline(always)]
    fn add_to(&mut self, slot: u32, ends: Bits) {
        let cell = &mut self.cells[slot as usize];
        let fresh = ends & !cell.ends;
        self.steps += 2;
        if fresh.is_empty() {
            return;
        }
        if cell.fresh.is_empty() {
            self.agenda.push(slot);
            if cell.ends.is_empty() {
                self.row.push(slot);
            }
        }
        *cell = Cell { ends: cell.ends | fresh, fresh: cell.fresh | fresh };
    }

    #[inline(always)]
    fn slot(&mut self, symbol: Sym) -> u32 {
        let slot = self.slots[symbol as usize];
        if slot == NONE { self.new_slot(symbol) } else { slot }
    }

    #[inline(never)]
    fn new_slot(&mut self, symbol: Sym) -> u32 {
        self.slots[symbol as usize] = self.matrices.len() as u32;
        self.matrices.push(Matrix::new(symbol));
        self.cells.push(Cell::EMPTY);
        self.slots[symbol as usize]
    }

    /// Stops a tile that is past the whole budget by itself.
    #[inline(always)]
    fn check(&self, budget: Budget) -> Result<()> {
        let rectangles = (self.classes.len() + self.pending.len()) * 3 * size_of::<Rectangle>();
        let products = if self.pending.is_empty() { 0 } else { size_of::<[Bits; SIDE]>() };
        budget.check(rectangles + self.matrices.len() * (size_of::<Matrix>() + products), self.steps)
    }
}

impl Cell {
    const EMPTY: Cell = Cell { ends: Bits::EMPTY, fresh: Bits::EMPTY };
}
