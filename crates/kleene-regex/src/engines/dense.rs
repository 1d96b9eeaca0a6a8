//! The table DFA: an interpreter for the minimal DFA.

use std::sync::Arc;

use kleene_automata::Symbol;
use kleene_automata::search::table::{self, SKIP};
use kleene_automata::search::{Cursor, Table, frequency};
use kleene_syntax::ByteSet;
use rustc_hash::FxHashMap;

use super::walk::walk;
use super::{Automaton, Stretch};
use crate::simd::SetFinder;

/// A table, with a finder for the way out of each state that mostly loops.
#[derive(Debug)]
pub(crate) struct Dense {
    pub table: Arc<Table>,
    /// For each state, the index of its finder.
    finder_of: Vec<u32>,
    finders: Vec<SetFinder>,
    /// `SKIP` if the interpreter gains by stopping in such states.
    stops: u32,
}

impl Dense {
    pub fn new(table: Table) -> Dense {
        let search = table.search();
        let (mut finders, mut known, mut gains) = (Vec::new(), FxHashMap::default(), true);
        let mut finder = |state| {
            let Some(stay) = search.loop_bytes(state).filter(|_| table.id(state) & SKIP != 0) else { return 0 };
            let exits = if search.is_idle(state) { !stay } else { !stay & ByteSet::ASCII };
            gains &= frequency(exits) < 0.06;
            *known.entry(stay).or_insert_with(|| {
                finders.push(SetFinder::new(!stay));
                finders.len() as u32 - 1
            })
        };
        let finder_of = search.dfa.states().map(&mut finder).collect();
        Dense { table: Arc::new(table), finder_of, finders, stops: if gains { SKIP } else { 0 } }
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
    fn advance(&mut self, cursor: &mut Cursor, Stretch { text, limit, mask, .. }: Stretch) {
        let table = &*self.0.table;
        debug_assert!(table.contains(cursor.state));
        // SAFETY: the cursor's state came from this table, in which every cell of a row is a row.
        unsafe { walk(table.cells(), &table.search().decoder, cursor, text, limit, mask | self.0.stops) };
    }

    #[inline]
    fn staying(&self, state: u32, text: &[u8]) -> usize {
        self.0.finders[self.0.finder_of[table::number(self.cells(), state) as usize] as usize].find(text)
    }

    fn matched(&self, state: u32) -> &[u32] {
        &self.0.table.search().report(table::number(self.cells(), state)).matched
    }

    fn export(&self, state: u32) -> Vec<u32> {
        vec![table::number(self.cells(), state)]
    }

    fn import(&mut self, exported: &[u32], _: &mut [u32]) -> u32 {
        self.0.table.id(exported[0])
    }
}
