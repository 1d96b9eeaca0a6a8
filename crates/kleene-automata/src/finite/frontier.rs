//! Moving a set of states over every symbol at once, as sparse bit sets.
//!
//! A set is a list of *pieces*: the number of a word of 32 states, and the word. Edges that end in one word are merged in
//! advance, so a step is an OR for each, with no branch on what it finds and nothing to sort out afterwards.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::closure::Stepper;
use super::{Automaton, Built, EPSILON};
use crate::{Budget, StateId, Symbol};

/// The number of a word, and its bits. A set's pieces are in order, and none is zero.
pub(super) type Piece = [u32; 2];

/// The states of a set.
pub(super) fn members(set: &[Piece]) -> impl Iterator<Item = StateId> + '_ {
    set.iter().flat_map(|&[word, bits]| {
        let rest = |bits: &u32| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(bits).filter(|&bits| bits != 0), rest)
            .map(move |bits| 32 * word + bits.trailing_zeros())
    })
}

/// The sets that each symbol leads to from one set. States that cannot reach acceptance are left out.
pub(super) struct Frontier<'a> {
    stepper: Option<Stepper<'a>>,
    useful: Vec<bool>,
    accepting: Vec<u32>,
    /// For state `s`, `moves[offsets[s]..offsets[s + 1]]`: cells, and the bits to set in them.
    offsets: Vec<usize>,
    moves: Vec<(u32, u32)>,
    /// For pieces of several states: how often each has been moved, and its merged moves, which follow those of the states.
    pieces: FxHashMap<Piece, (u8, Option<Range<usize>>)>,
    /// A row of words for each symbol, and the cells that are not zero, in order.
    cells: Vec<u32>,
    filled: Vec<usize>,
}

/// Up to this many cells, looking at all is quicker than noting and sorting those that were set.
const SCANNED: usize = 8 << 10;
/// How often a piece comes before its moves are merged, and about the most moves that merging adds.
const OFTEN: u8 = 8;
const MOST_MERGED: usize = 1 << 20;

impl<'a> Frontier<'a> {
    pub fn new(automaton: &'a Automaton, budget: Budget) -> Built<Frontier<'a>> {
        let (useful, words) = (automaton.useful(), automaton.state_count().div_ceil(32).max(1));
        let cells = words.saturating_mul(automaton.letters().len().max(1));
        // Cells are numbered in 32 bits.
        let budget = Budget { bytes: budget.bytes.min(u32::MAX as usize), ..budget };
        budget.check(cells.saturating_mul(4).saturating_add(16 * automaton.edge_count()), 0)?;
        let (mut accepting, mut offsets, mut moves) = (vec![0; words], vec![0], Vec::<(u32, u32)>::new());
        for state in automaton.states() {
            accepting[state as usize / 32] |= u32::from(automaton.is_accepting(state)) << (state % 32);
            for &(symbol, to) in
                automaton.edges_from(state).iter().filter(|edge| edge.0 != EPSILON && useful[edge.1 as usize])
            {
                let (cell, bit) = (symbol * words as u32 + to / 32, 1 << (to % 32));
                match moves[offsets[state as usize]..].last_mut() {
                    Some(last) if last.0 == cell => last.1 |= bit,
                    _ => moves.push((cell, bit)),
                }
            }
            offsets.push(moves.len());
        }
        let stepper = automaton.has_epsilon().then(|| Stepper::new(automaton));
        let mut frontier = Frontier {
            stepper,
            useful,
            accepting,
            offsets,
            moves,
            pieces: FxHashMap::default(),
            cells: vec![0; cells],
            filled: Vec::new(),
        };
        // The start states stand where symbol 0 would lead.
        for &start in automaton.starts().iter().filter(|&&start| frontier.useful[start as usize]) {
            frontier.cells[start as usize / 32] |= 1 << (start % 32);
        }
        frontier.filled.extend((0..words).filter(|&cell| frontier.cells[cell] != 0));
        Ok(frontier)
    }

    pub fn accepts(&self, set: &[Piece]) -> bool {
        set.iter().any(|&[word, bits]| self.accepting[word as usize] & bits != 0)
    }

    /// Moves `set` over every symbol, and returns the work done.
    pub fn spread(&mut self, set: &[Piece]) -> usize {
        self.filled.drain(..).for_each(|cell| self.cells[cell] = 0);
        let (noting, mut work) = (self.cells.len() > SCANNED, 0);
        for &piece in set {
            let merged = self.merged(piece);
            let singly = members(std::slice::from_ref(&piece)).take(if merged.is_some() { 0 } else { 32 });
            for span in singly.map(|state| self.offsets[state as usize]..self.offsets[state as usize + 1]).chain(merged)
            {
                let moves = &self.moves[span];
                if noting {
                    self.filled.extend(moves.iter().map(|step| step.0 as usize).filter(|&cell| self.cells[cell] == 0));
                }
                moves.iter().for_each(|&(cell, bits)| self.cells[cell as usize] |= bits);
                work += 4 + moves.len();
            }
        }
        if noting {
            self.filled.sort_unstable();
            return 4 * work;
        }
        for (row, cells) in self.cells.chunks(32).enumerate() {
            let set = cells.iter().enumerate().fold(0, |set, (index, &bits)| set | u32::from(bits != 0) << index);
            self.filled.extend(members(&[[row as u32, set]]).map(|cell| cell as usize));
        }
        work + self.cells.len()
    }

    /// Where in `moves` the moves of all the states of `piece` stand together. Sets share most of their pieces, so those
    /// that keep coming are merged once.
    fn merged(&mut self, piece: Piece) -> Option<Range<usize>> {
        if piece[1].is_power_of_two() {
            return None;
        }
        let full = self.moves.len() + 4 * self.pieces.len() > self.offsets[self.offsets.len() - 1] + MOST_MERGED;
        let (seen, span) = if full { self.pieces.get_mut(&piece)? } else { self.pieces.entry(piece).or_default() };
        *seen = seen.saturating_add(1);
        if span.is_none() && *seen >= OFTEN && !full {
            let own = |state: StateId| &self.moves[self.offsets[state as usize]..self.offsets[state as usize + 1]];
            let mut all: Vec<(u32, u32)> = members(&[piece]).flat_map(own).copied().collect();
            all.sort_unstable();
            let start = self.moves.len();
            let join = |alike: &[(u32, u32)]| (alike[0].0, alike.iter().fold(0, |bits, step| bits | step.1));
            self.moves.extend(all.chunk_by(|a, b| a.0 == b.0).map(join));
            *span = Some(start..self.moves.len());
        }
        span.clone()
    }

    /// The first symbol from `symbol` on that leads anywhere.
    pub fn next_symbol(&self, symbol: Symbol) -> Option<Symbol> {
        Some((self.filled_from(symbol).first()? / self.accepting.len()) as Symbol)
    }

    /// Puts the ε-closed set that `symbol` leads to in `set`.
    pub fn take(&mut self, symbol: Symbol, set: &mut Vec<Piece>) {
        let (row, words) = (symbol as usize * self.accepting.len(), self.accepting.len());
        set.clear();
        let own = self.filled_from(symbol).iter().take_while(|&&cell| cell < row + words);
        set.extend(own.map(|&cell| [(cell - row) as u32, self.cells[cell]]));
        if let Some(stepper) = &mut self.stepper {
            let mut states = members(set).collect();
            stepper.close(&mut states);
            states.retain(|&state| self.useful[state as usize]);
            let piece =
                |states: &[StateId]| [states[0] / 32, states.iter().fold(0, |bits, state| bits | 1 << (state % 32))];
            *set = states.chunk_by(|a, b| a / 32 == b / 32).map(piece).collect();
        }
    }

    fn filled_from(&self, symbol: Symbol) -> &[usize] {
        &self.filled[self.filled.partition_point(|&cell| cell < symbol as usize * self.accepting.len())..]
    }
}
