//! The interpreter's inner loops.
//!
//! A table only remembers steps that the plain stepper has taken before, and stops at any other. So it costs nothing to
//! fill for the cases that never occur, and it needs no notion of halting, wildcards, printing or the ends of tapes.

use std::sync::atomic::{Ordering, compiler_fence};

use kleene_automata::StateId;

use super::strip::{Cell, Strip};
use crate::{Symbol, Transition};

/// The most bytes in a dense table.
const DENSE_BYTES: usize = 16 << 20;
/// The most steps that a hashed table remembers.
const HASHED_STEPS: usize = 1 << 16;

/// Remembered steps.
pub(super) trait Table<C>: Send + Sync {
    /// Remembers that `transition` is taken on `symbols`.
    fn learn(&mut self, transition: &Transition, symbols: &[Symbol]);

    /// Takes up to `limit` remembered steps, and returns how many.
    fn run(&self, state: &mut StateId, strips: &mut [Strip<C>], limit: u64) -> u64;
}

/// The sizes that a table is made for.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub states: usize,
    pub tapes: usize,
    /// The number of symbols, with the one in the margins.
    pub width: usize,
}

impl Shape {
    fn cases(self) -> usize {
        self.width.saturating_pow(self.tapes.try_into().unwrap_or(u32::MAX)).saturating_mul(self.states)
    }

    fn is_dense<C>(self) -> bool {
        self.tapes <= 6 && self.cases().saturating_mul(4 + self.tapes * (1 + size_of::<C>())) <= DENSE_BYTES
    }

    /// About how many plain steps take as long as making the table.
    pub fn cost<C>(self) -> u64 {
        let entries = if self.is_dense::<C>() { self.cases() } else { HASHED_STEPS * self.tapes };
        entries as u64 / 32
    }

    pub fn table<C: Cell>(self) -> Box<dyn Table<C>> {
        match self.tapes {
            _ if !self.is_dense::<C>() => Box::new(Hashed::new(self)),
            1 => Box::new(Dense::<C, 1>::new(self)),
            2 => Box::new(Dense::<C, 2>::new(self)),
            3 => Box::new(Dense::<C, 3>::new(self)),
            4 => Box::new(Dense::<C, 4>::new(self)),
            5 => Box::new(Dense::<C, 5>::new(self)),
            _ => Box::new(Dense::<C, 6>::new(self)),
        }
    }
}

/// An entry for every state and every `K` symbols.
struct Dense<C, const K: usize> {
    entries: Vec<Entry<C, K>>,
    /// What a symbol on each tape adds to the index. The first is 1.
    strides: [usize; K],
    /// The entries of one state.
    row: usize,
}

#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Entry<C, const K: usize> {
    /// The offset in bytes of the next state's row, or `UNKNOWN`.
    next: u32,
    writes: [C; K],
    moves: [i8; K],
}

const UNKNOWN: u32 = u32::MAX;

impl<C: Cell, const K: usize> Dense<C, K> {
    fn new(shape: Shape) -> Self {
        let entries = vec![Entry { next: UNKNOWN, writes: [C::default(); K], moves: [0; K] }; shape.cases()];
        let strides = std::array::from_fn(|tape| shape.width.pow(tape as u32));
        Dense { entries, strides, row: shape.width.pow(K as u32) }
    }
}

impl<C: Cell, const K: usize> Table<C> for Dense<C, K> {
    fn learn(&mut self, transition: &Transition, symbols: &[Symbol]) {
        let column: usize = symbols.iter().zip(self.strides).map(|(&symbol, stride)| symbol as usize * stride).sum();
        self.entries[transition.from as usize * self.row + column] = Entry {
            next: (transition.to as usize * self.row * size_of::<Entry<C, K>>()) as u32,
            writes: std::array::from_fn(|tape| C::of(transition.actions[tape].write.over(symbols[tape]))),
            moves: std::array::from_fn(|tape| transition.actions[tape].movement.offset()),
        };
    }

    fn run(&self, state: &mut StateId, strips: &mut [Strip<C>], limit: u64) -> u64 {
        let row_bytes = self.row * size_of::<Entry<C, K>>();
        let (mut row, mut left, strides) = (*state as usize * row_bytes, limit, self.strides);
        let starts: [*mut C; K] = std::array::from_fn(|tape| strips[tape].cells.as_mut_ptr());
        let mut heads: [*mut C; K] = std::array::from_fn(|tape| starts[tape].wrapping_add(strips[tape].head));
        // SAFETY: every cell holds less than the table's width and `row` is a state's, so `entry` is in the table. No
        // step is learnt on the margins' symbol, so a head gets at most one cell into a margin.
        unsafe {
            while left > 0 {
                let mut column = (*heads[0]).into() as usize;
                for tape in 1..K {
                    column += (*heads[tape]).into() as usize * strides[tape];
                }
                let entry = &*self.entries.as_ptr().byte_add(row).add(column);
                if entry.next == UNKNOWN {
                    break;
                }
                row = entry.next as usize;
                for (tape, head) in heads.iter_mut().enumerate() {
                    **head = entry.writes[tape];
                    // A predicted branch lets the next cell be read before this entry has arrived, which adding the move
                    // would not. The fences cost nothing, and keep the compiler from turning one into the other.
                    if entry.moves[tape] > 0 {
                        *head = head.add(1);
                        compiler_fence(Ordering::Release);
                    } else if entry.moves[tape] < 0 {
                        *head = head.sub(1);
                        compiler_fence(Ordering::Acquire);
                    }
                }
                left -= 1;
            }
        }
        for tape in 0..K {
            strips[tape].head = (heads[tape].addr() - starts[tape].addr()) / size_of::<C>();
        }
        *state = (row / row_bytes) as StateId;
        limit - left
    }
}

/// The latest step for each hash of a state and its symbols.
struct Hashed<C> {
    /// The state that each step leaves, or `UNKNOWN`, and the one it enters.
    states: Vec<[StateId; 2]>,
    /// What each step reads, writes and moves, tape by tape.
    actions: Vec<(C, C, i8)>,
}

impl<C: Cell> Hashed<C> {
    fn new(shape: Shape) -> Self {
        let steps = (DENSE_BYTES / 16 / shape.tapes).clamp(1, HASHED_STEPS).next_power_of_two();
        Hashed { states: vec![[UNKNOWN; 2]; steps], actions: vec![Default::default(); steps * shape.tapes] }
    }

    fn slot(&self, state: StateId, symbols: impl Iterator<Item = Symbol>) -> usize {
        let mix = |hash: u64, symbol: Symbol| (hash ^ u64::from(symbol)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (symbols.fold(u64::from(state) << 24, mix) >> 48) as usize & (self.states.len() - 1)
    }
}

impl<C: Cell> Table<C> for Hashed<C> {
    fn learn(&mut self, transition: &Transition, symbols: &[Symbol]) {
        let slot = self.slot(transition.from, symbols.iter().copied());
        self.states[slot] = [transition.from, transition.to];
        let entries = self.actions[slot * symbols.len()..].iter_mut();
        for ((entry, action), &symbol) in entries.zip(&transition.actions).zip(symbols) {
            *entry = (C::of(symbol), C::of(action.write.over(symbol)), action.movement.offset());
        }
    }

    fn run(&self, state: &mut StateId, strips: &mut [Strip<C>], limit: u64) -> u64 {
        for taken in 0..limit {
            let slot = self.slot(*state, strips.iter().map(|strip| strip.cells[strip.head].into()));
            let ([from, to], actions) = (self.states[slot], &self.actions[slot * strips.len()..]);
            if from != *state || strips.iter().zip(actions).any(|(strip, action)| strip.cells[strip.head] != action.0) {
                return taken;
            }
            for (strip, &(_, write, offset)) in strips.iter_mut().zip(actions) {
                strip.cells[strip.head] = write;
                strip.head = strip.head.wrapping_add_signed(offset.into());
            }
            *state = to;
        }
        limit
    }
}
