//! The chart of one word: a triangle of tiles, filled outwards from the diagonal.
//!
//! Positions lie between letters, from 0 to the word's length, and 256 of them make a *stretch*. A tile can be filled
//! once its two inner neighbours are, and whichever thread finishes the second of those starts it.

use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use kleene_automata::finite::Word;
use kleene_automata::{Budget, OverBudget};
use kleene_grammar::Nonterminal;

use crate::binary::{Binary, NONE, Sym};
use crate::bits::SIDE;
use crate::fill::Sources;
use crate::meter::Meter;
use crate::tile::{Matrix, Tile};
use crate::{Forest, Parser, Rejection, Result, Stage};

/// Which nonterminals derive which parts of one word.
pub struct Chart<'p> {
    pub(crate) parser: &'p Parser<'p>,
    /// The terminal of each letter, or [`NONE`].
    pub(crate) letters: Vec<Sym>,
    tiles: Vec<OnceLock<Tile>>,
}

/// What every tile is charged before any is filled: its place, and one small matrix.
const TILE_BYTES: usize = 1024;

impl<'p> Chart<'p> {
    pub(crate) fn new(parser: &'p Parser<'p>, word: &Word, budget: Budget) -> Result<Chart<'p>> {
        let stretches = word.0.len() / SIDE + 1;
        let count = stretches.saturating_mul(stretches + 1) / 2;
        let meter = Meter::new(budget);
        meter.spend(count.saturating_mul(TILE_BYTES), (count as u64).saturating_mul(stretches as u64))?;

        let (terminals, first) = (parser.grammar().terminals(), parser.binary.nonterminals);
        let letters = word.0.iter().map(|letter| terminals.symbol(letter).map_or(NONE, |terminal| first + terminal));
        let chart = Chart { parser, letters: letters.collect(), tiles: (0..count).map(|_| OnceLock::new()).collect() };
        if count == 1 {
            chart.fill(0, 0, &meter)?;
            return Ok(chart);
        }
        let is_half_ready = (0..count).map(|_| AtomicBool::new(false)).collect();
        let wave = Wave { chart: &chart, meter, is_half_ready, done: AtomicUsize::new(0), failure: OnceLock::new() };
        rayon::scope_fifo(|scope| (0..stretches).for_each(|stretch| wave.start(scope, stretch, stretch)));
        wave.failure.into_inner().map_or(Ok(chart), Err)
    }

    /// The number of letters in the word.
    pub fn word_len(&self) -> usize {
        self.letters.len()
    }

    /// Whether the word is in the language.
    pub fn accepts(&self) -> bool {
        self.derives(self.parser.grammar().start(), 0, self.word_len())
    }

    /// How far a word that is not in the language could be read, and what was expected there.
    pub fn rejection(&self) -> Option<Rejection> {
        (!self.accepts()).then(|| Rejection::of(self))
    }

    /// A cell of the triangular table: the nonterminals that derive the `length` letters from position `start`, in
    /// order. Auxiliary ones are left out.
    ///
    /// # Panics
    /// If that reaches past the end of the word.
    pub fn cell(&self, start: usize, length: usize) -> Vec<Nonterminal> {
        assert!(start <= self.word_len() && length <= self.word_len() - start, "the cell is inside the word");
        let (grammar, end) = (self.parser.grammar(), start + length);
        let mut cell: Vec<Sym> = if length == 0 {
            grammar.nonterminals().filter(|&nonterminal| self.binary().is_nullable(nonterminal)).collect()
        } else {
            let matrices = self.tile(start / SIDE, end / SIDE).matrices.iter();
            matrices.filter(|matrix| matrix.row(start as u8).contains(end as u8)).map(|matrix| matrix.symbol).collect()
        };
        cell.retain(|symbol| grammar.nonterminals().contains(symbol) && !grammar.is_auxiliary(*symbol));
        cell.sort_unstable();
        cell
    }

    /// All parse trees of the word, shared. Each question put to the forest has `budget` to itself.
    pub fn forest(&self, budget: Budget) -> Forest<'_> {
        Forest::new(self, budget)
    }

    pub(crate) fn binary(&self) -> &'p Binary {
        &self.parser.binary
    }

    pub(crate) fn stretches(&self) -> usize {
        self.word_len() / SIDE + 1
    }

    pub(crate) fn derives(&self, symbol: Sym, start: usize, end: usize) -> bool {
        if start == end {
            return self.binary().is_nullable(symbol);
        }
        self.matrix(symbol, start / SIDE, end / SIDE).is_some_and(|matrix| matrix.row(start as u8).contains(end as u8))
    }

    pub(crate) fn matrix(&self, symbol: Sym, starts: usize, ends: usize) -> Option<&Matrix> {
        self.tile(starts, ends).matrix(symbol)
    }

    pub(crate) fn tile(&self, starts: usize, ends: usize) -> &Tile {
        self.tiles[place(starts, ends)].get().expect("a tile is read only once it is filled")
    }

    fn fill(&self, starts: usize, ends: usize, meter: &Meter) -> Result<()> {
        let (first, last) = (starts * SIDE, starts * SIDE + SIDE - 1);
        let sources = if starts == ends {
            Sources::Letters(&self.letters[first..last.min(self.word_len())])
        } else {
            let between = (starts + 1..ends).map(|middle| [self.tile(starts, middle), self.tile(middle, ends)]);
            Sources::Tiles {
                diagonals: [self.tile(starts, starts), self.tile(ends, ends)],
                between: between.filter(|tiles| tiles.iter().all(|tile| !tile.matrices.is_empty())).collect(),
                corner: if starts + 1 == ends { self.letters[last] } else { NONE },
            }
        };
        let (tile, steps) = self.parser.with_filler(|filler| filler.fill(self.binary(), &sources, meter.budget))?;
        meter.spend((tile.bytes() + size_of::<OnceLock<Tile>>()).saturating_sub(TILE_BYTES), steps)?;
        self.tiles[place(starts, ends)].get_or_init(|| tile);
        Ok(())
    }
}

fn place(starts: usize, ends: usize) -> usize {
    ends * (ends + 1) / 2 + starts
}

/// The filling of a chart of several tiles.
struct Wave<'a> {
    chart: &'a Chart<'a>,
    meter: Meter,
    /// Whether one of a tile's two inner neighbours is filled.
    is_half_ready: Vec<AtomicBool>,
    done: AtomicUsize,
    failure: OnceLock<OverBudget>,
}

impl Wave<'_> {
    fn start<'s>(&'s self, scope: &rayon::ScopeFifo<'s>, starts: usize, ends: usize) {
        scope.spawn_fifo(move |scope| {
            if self.failure.get().is_some() {
                return;
            }
            if let Err(over) = self.chart.fill(starts, ends, &self.meter) {
                self.failure.get_or_init(|| over);
                return;
            }
            let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
            self.chart.parser.report(Stage::Chart, done as f64 / self.is_half_ready.len() as f64);
            let above = starts.checked_sub(1).map(|starts| (starts, ends));
            let after = (ends + 1 < self.chart.stretches()).then_some((starts, ends + 1));
            for (starts, ends) in above.into_iter().chain(after) {
                if self.is_half_ready[place(starts, ends)].swap(true, Ordering::AcqRel) {
                    self.start(scope, starts, ends);
                }
            }
        });
    }
}

impl fmt::Debug for Chart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chart").field("word_len", &self.word_len()).field("accepts", &self.accepts()).finish()
    }
}
