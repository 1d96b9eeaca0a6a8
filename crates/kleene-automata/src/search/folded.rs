//! A search DFA that never stops: the restart after a match is folded into its transitions.
//!
//! Where the search would end, this automaton instead goes where a new search would on the same symbol, and flags the
//! state [`STOP`]. With [`MATCH`] as well, a match ended just before that symbol and the restart is right. Without,
//! the match ended earlier, and whoever reads the trace of states must go back to it.
//!
//! It takes exactly one step a byte, on *codes*: a direct byte is its own code, the first byte of any other symbol is
//! [`Folded::WIDE`] plus the symbol, and its further bytes are [`Folded::FILLER`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::table::{self, IDLE, MATCH, START, STOP};
use super::{Goal, Table};
use crate::StateId;
use crate::text::Encoding;

/// The folded automaton, in the layout of [`table`]. A row's number is its state in the unfolded DFA.
#[derive(Debug)]
pub struct Folded {
    table: Arc<Table>,
    cells: Vec<u32>,
    rows: Vec<u32>,
    /// The column of each code, unless rows have a column for every code.
    columns: Option<[u8; 256]>,
    /// A row for each state and the start state that would follow the last symbol.
    entries: FxHashMap<(StateId, StateId), u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    state: StateId,
    restart: StateId,
    flags: u32,
    detail: u32,
}

/// Up to this many rows, each has a column for every code. That saves a load a byte and still fits the cache.
const WIDE_ROWS: usize = 400;

impl Folded {
    /// Added to a symbol that is not a direct byte, to make its code.
    pub const WIDE: u8 = 128;
    /// The code of every byte of a symbol but the first.
    pub const FILLER: u8 = 255;

    /// Why `table` cannot be folded, if it cannot.
    pub fn obstacle(table: &Table) -> Option<&'static str> {
        let search = table.search();
        if search.anchored {
            Some("the search is anchored")
        } else if search.nullable {
            Some("the pattern can match the empty string")
        } else if search.goal == Goal::All {
            Some("a set reports overlapping matches")
        } else if search.decoder.encoding() != Encoding::Bytes && search.decoder.end() >= 127 {
            Some("the pattern tells apart more than 126 classes of characters")
        } else {
            None
        }
    }

    /// Folds `table`.
    ///
    /// # Errors
    /// The reason, if there is an [`obstacle`](Folded::obstacle) or the rows would take more than `limit` bytes.
    pub fn new(table: Arc<Table>, limit: usize) -> Result<Folded, &'static str> {
        if let Some(reason) = Folded::obstacle(&table) {
            return Err(reason);
        }
        let search = table.search();
        let (dfa, decoder) = (&search.dfa, &search.decoder);
        let has_filler = decoder.encoding() != Encoding::Bytes;
        let width = decoder.end() as usize + usize::from(has_filler);
        let plain = |state: StateId, restart: StateId| {
            let id = table.id(state);
            Node { state, restart, flags: id & (MATCH | START | IDLE), detail: table::detail(table.cells(), id) }
        };
        let quiet = |node: Node| Node { flags: node.flags & IDLE, detail: 0, ..node };
        let step = |node: Node, symbol: u32| {
            if symbol == decoder.end() {
                return quiet(node);
            }
            let restart = dfa.starts()[decoder.context_behind(symbol)];
            let next = plain(dfa.next(node.state, symbol), restart);
            if table.id(next.state) & STOP == 0 {
                return next;
            }
            let again = plain(dfa.next(node.restart, symbol), restart);
            Node { flags: again.flags | STOP | next.flags & MATCH, detail: next.detail, ..again }
        };

        let (mut nodes, mut numbers, mut targets) = (Vec::new(), FxHashMap::default(), Vec::new());
        let mut number = |node: Node, nodes: &mut Vec<Node>| {
            *numbers.entry(node).or_insert_with(|| {
                nodes.push(node);
                nodes.len() as u32 - 1
            })
        };
        for &start in dfa.starts() {
            number(plain(start, start), &mut nodes);
        }
        while let Some(&node) = nodes.get(targets.len() / width) {
            if 4 * nodes.len() * (width + 34) > limit.min(1 << 30) {
                return Err("its table would pass the size limit");
            }
            targets.extend((0..width as u32).map(|symbol| number(step(node, symbol), &mut nodes)));
        }

        let columns: [u8; 256] = std::array::from_fn(|code| match (code as u8).checked_sub(Folded::WIDE) {
            Some(symbol) if has_filler => symbol.min(decoder.end() as u8),
            _ => decoder.byte_symbols()[code],
        });
        let wide = nodes.len() <= WIDE_ROWS && 4 * nodes.len() * (256 + 34) <= limit;
        let mut cells = Vec::new();
        let row = |node: &Node| {
            table::add_row(&mut cells, if wide { 256 } else { width }, 0, node.flags, node.detail, node.state)
        };
        let ids: Vec<u32> = nodes.iter().map(row).collect();
        for (&id, targets) in ids.iter().zip(targets.chunks(width)) {
            for column in 0..if wide { 256 } else { width } {
                let symbol = if wide { columns[column].into() } else { column };
                cells[id as usize + column] = ids[targets[symbol] as usize];
            }
        }
        let entries = nodes.iter().zip(&ids).rev().map(|(node, &id)| ((node.state, node.restart), id)).collect();
        Ok(Folded { table, cells, rows: ids, columns: (!wide).then_some(columns), entries })
    }

    /// The table that was folded.
    #[inline]
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The rows. Every cell of a row is the id of a row.
    #[inline]
    pub fn cells(&self) -> &[u32] {
        &self.cells
    }

    /// The id of each row, in ascending order.
    #[inline]
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// The column of each code, unless that is the code itself.
    pub fn columns(&self) -> Option<&[u8; 256]> {
        self.columns.as_ref()
    }

    /// The row that carries on from the table's `state`, where the last symbol shows `context`.
    #[inline]
    pub fn enter(&self, state: u32, context: usize) -> Option<u32> {
        let key = (table::number(self.table.cells(), state), self.table.search().dfa.starts()[context]);
        self.entries.get(&key).copied()
    }

    /// The table's state that `row` stands for.
    #[inline]
    pub fn leave(&self, row: u32) -> u32 {
        self.table.id(table::number(&self.cells, row))
    }

    /// Where `code` leads from `row`.
    #[inline]
    pub fn next(&self, row: u32, code: u8) -> u32 {
        let column = self.columns.as_ref().map_or(code, |columns| columns[usize::from(code)]);
        self.cells[row as usize + usize::from(column)]
    }

    /// The row of an idle search after a space: the best guess for a stretch of text whose past is not known.
    pub fn likely_row(&self) -> u32 {
        let context = self.table.search().decoder.context_before(b" ", 1);
        self.enter(self.table.starts()[context], context).expect("every start state has a row")
    }

    /// Runs from `row` over `codes`, correcting `trace` until it agrees. Returns how many entries were wrong.
    #[inline]
    pub fn retrace(&self, mut row: u32, codes: &[u8], trace: &mut [u32]) -> usize {
        let wrong = |(&code, traced): (&u8, &mut u32)| {
            row = self.next(row, code);
            std::mem::replace(traced, row) != row
        };
        codes.iter().zip(trace).map(wrong).take_while(|&wrong| wrong).count()
    }

    /// The memory used, in bytes.
    pub fn bytes(&self) -> usize {
        4 * (self.cells.len() + self.rows.len()) + 16 * self.entries.len()
    }
}
