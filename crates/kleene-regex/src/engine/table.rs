//! The table DFA: an interpreter for the minimal DFA.

use std::sync::Arc;

use kleene_automata::Symbol;
use kleene_automata::search::table::{self, SKIP, STOP};
use kleene_automata::search::{Cursor, Table};
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Stretch};
use super::batch::DoomedState;
use super::walk::walk;
use crate::cost::{self, Cycles};
use crate::simd::SetFinder;

/// A table, with a finder for the way out of each state that mostly loops.
#[derive(Debug)]
pub(crate) struct Dense {
    pub table: Arc<Table>,
    /// For each state, the index of its finder.
    finder_of: Vec<u32>,
    finders: Vec<SetFinder>,
}

/// The most credit that skips build up: enough to ride out a few dozen that turn out short.
const SKIP_CREDIT: Cycles = cost::of_bytes(256);
/// How long they are left off once that is spent. Trying them again then wastes a thirtieth of the time at most.
const SKIP_PAUSE_BYTES: usize = 2048;

impl Dense {
    pub fn new(table: Table) -> Dense {
        let search = table.search();
        let (mut finders, mut known) = (Vec::new(), FxHashMap::default());
        let finder = |state| {
            let Some(stay) = (table.id(state) & SKIP != 0).then(|| search.loop_bytes(state)).flatten() else {
                return 0;
            };
            *known.entry(stay).or_insert_with(|| {
                finders.push(SetFinder::new(!stay));
                finders.len() as u32 - 1
            })
        };
        let finder_of = search.dfa.states().map(finder).collect();
        Dense { table: Arc::new(table), finder_of, finders }
    }

    /// Advances `cursor` to `limit`, or into a state that stops or has a flag in `mask`. Returns what skips have saved.
    #[inline]
    pub fn run(&self, cursor: &mut Cursor, text: &[u8], limit: usize, mask: u32) -> Cycles {
        let (cells, decoder) = (self.table.cells(), &*self.table.search().decoder);
        debug_assert!(self.table.contains(cursor.state));
        // Where skips turn out short, as on text in another script, they are left off for a while.
        let (mut credit, mut all_saved) = (SKIP_CREDIT, 0);
        loop {
            if cursor.state & SKIP != 0 && cursor.state & mask == 0 {
                let saved = cost::of_bytes(self.skip(cursor, &text[..limit])) - cost::CALL;
                (credit, all_saved) = ((credit + saved).min(SKIP_CREDIT), all_saved + saved);
            }
            let (stop, flags) =
                if credit < 0 { (limit.min(cursor.at + SKIP_PAUSE_BYTES), mask) } else { (limit, mask | SKIP) };
            credit = if credit < 0 { SKIP_CREDIT / 4 } else { credit };
            // SAFETY: the cursor's state came from this table, in which every cell of a row is a row.
            unsafe { walk(cells, decoder, cursor, text, stop, flags) };
            if cursor.at >= limit || cursor.state & (mask | STOP) != 0 {
                return all_saved;
            }
        }
    }

    /// Passes over the bytes on which the cursor's state, flagged `SKIP`, stays. Returns how many there were.
    #[inline]
    pub fn skip(&self, cursor: &mut Cursor, text: &[u8]) -> usize {
        let finder = self.finder_of[table::number(self.table.cells(), cursor.state) as usize];
        let run = self.finders[finder as usize].find(&text[cursor.at..]);
        cursor.stay(run);
        run
    }

    /// The memory used, in bytes.
    pub fn bytes(&self) -> usize {
        self.table.bytes() + size_of_val(&*self.finder_of) + size_of_val(&*self.finders)
    }
}

/// Runs a [`Dense`].
#[derive(Clone, Copy)]
pub(crate) struct Interpreted<'a>(pub &'a Dense);

impl Automaton for Interpreted<'_> {
    #[inline]
    fn cells(&self) -> &[u32] {
        self.0.table.cells()
    }

    #[inline]
    fn start(&mut self, context: usize, _: &mut [u32]) -> u32 {
        self.0.table.starts()[context]
    }

    #[inline]
    fn next(&mut self, keep: &mut [u32], index: usize, symbol: Symbol) -> u32 {
        self.cells()[keep[index] as usize + symbol as usize]
    }

    #[inline]
    fn advance(&mut self, cursor: &mut Cursor, Stretch { text, limit, mask, .. }: Stretch) -> Cycles {
        let from = cursor.at;
        let saved = self.0.run(cursor, text, limit, mask);
        cost::CALL + cost::of_bytes(cursor.at - from) - saved
    }

    fn matched(&self, state: u32) -> &[u32] {
        &self.0.table.search().report(table::number(self.cells(), state)).matched
    }

    fn export(&self, state: u32) -> DoomedState {
        DoomedState::Minimal(table::number(self.cells(), state))
    }

    fn import(&mut self, exported: &DoomedState, _: &mut [u32]) -> Option<u32> {
        let &DoomedState::Minimal(state) = exported else { return None };
        Some(self.0.table.id(state))
    }
}
