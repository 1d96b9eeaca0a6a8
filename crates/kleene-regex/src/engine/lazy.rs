//! The lazy DFA: the subset construction, done only for the transitions that a search takes.
//!
//! When the cache is full it is emptied and filled again. A transition costs at most one step of the NFA, so a search
//! stays linear even if nothing is ever reused.

use kleene_automata::search::table::{self, IDLE, SKIP, UNKNOWN};
use kleene_automata::search::{Cursor, Goal, Subset, Threads};
use kleene_automata::{Nfa, Subsets, Symbol};

use super::automaton::{Automaton, Stretch};
use super::batch::DoomedState;
use super::walk::walk;
use crate::cost::{self, Cycles};

/// The states of one lazy DFA that the searches with one scratch space have made.
#[derive(Debug)]
pub(crate) struct LazyCache {
    threads: Threads,
    rows: Rows,
    limit: usize,
    /// The size that it had when it was last emptied, which freed no memory.
    emptied_bytes: usize,
    /// The id of each start state, or `UNKNOWN`.
    starts: Vec<u32>,
    /// What making states has cost since that was last asked.
    building_work: Cycles,
}

#[derive(Debug)]
struct Rows {
    goal: Goal,
    anchored: bool,
    width: usize,
    cells: Vec<u32>,
    subsets: Subsets,
    ids: Vec<u32>,
}

/// Ids are 32 bits, whatever the limit says.
const MAX_BYTES: usize = 1 << 31;

impl LazyCache {
    /// An empty cache of about `limit` bytes at most. It always has room for the states in use.
    pub fn new(nfa: &Nfa, goal: Goal, anchored: bool, limit: usize) -> LazyCache {
        let (threads, decoder) = (Threads::new(nfa, goal, anchored), nfa.decoder());
        let (anchored, width) = (threads.is_anchored(), decoder.end() as usize + 1);
        let rows = Rows { goal, anchored, width, cells: Vec::new(), subsets: Subsets::default(), ids: Vec::new() };
        LazyCache {
            threads,
            rows,
            building_work: 0,
            emptied_bytes: 0,
            limit: limit.min(MAX_BYTES),
            starts: vec![UNKNOWN; decoder.contexts().len()],
        }
    }

    /// The memory held, in bytes.
    pub fn bytes(&self) -> usize {
        self.rows.bytes().max(self.emptied_bytes) + self.threads.bytes()
    }

    /// The id of `subset`, which is made if need be. Ids in `keep` stay valid, but may change.
    #[inline(never)]
    fn id_of(&mut self, subset: &[u32], keep: &mut [u32]) -> u32 {
        self.make_room(keep);
        self.rows.intern(Subset(subset))
    }

    /// Empties the cache if it is full, but for the states in `keep`.
    fn make_room(&mut self, keep: &mut [u32]) {
        let rows = &mut self.rows;
        if rows.bytes() <= self.limit {
            return;
        }
        self.emptied_bytes = rows.bytes();
        let kept: Vec<_> = keep.iter().map(|&id| (id != 0).then(|| rows.subset(id).0.to_vec())).collect();
        rows.cells.clear();
        rows.subsets.clear();
        rows.ids.clear();
        self.starts.fill(UNKNOWN);
        for (id, subset) in keep.iter_mut().zip(kept) {
            *id = subset.map_or(0, |subset| rows.intern(Subset(&subset)));
        }
    }
}

impl Rows {
    fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + self.subsets.bytes()
    }

    fn subset(&self, id: u32) -> Subset<'_> {
        Subset(self.subsets.get(table::number(&self.cells, id)))
    }

    fn intern(&mut self, subset: Subset) -> u32 {
        let (number, new) = self.subsets.intern(subset.0);
        if new {
            let mut flags =
                table::flags_of(self.goal, !subset.matched().is_empty(), subset.starts(), subset.is_final());
            if subset.is_idle() && !self.anchored {
                flags |= IDLE;
            }
            if subset.awaits_line_end() {
                flags |= SKIP;
            }
            let detail = table::detail_of(subset.matched(), subset.start_is_known());
            self.ids.push(table::add_row(&mut self.cells, self.width, UNKNOWN, flags, detail, number));
        }
        self.ids[number as usize]
    }
}

/// A cache with the NFA that it was made for.
pub(crate) struct Lazy<'a> {
    pub nfa: &'a Nfa,
    pub cache: &'a mut LazyCache,
}

impl Lazy<'_> {
    /// Advances `cursor` to `limit`, or into a state that stops or has a flag in `mask`.
    #[inline]
    pub fn run(&mut self, cursor: &mut Cursor, text: &[u8], limit: usize, mask: u32) {
        let decoder = self.nfa.decoder();
        loop {
            // The only state flagged so is the rest of a line that has matched.
            if cursor.state & SKIP != 0 {
                let rest = &text[cursor.at..limit];
                cursor.stay(memchr::memchr(b'\n', rest).unwrap_or(rest.len()));
            }
            // SAFETY: the cursor's state came from this cache, and is renamed whenever the cache is emptied. Rows are
            // made with a cell for each symbol, and a cell only ever changes from `UNKNOWN` to a row.
            if unsafe { walk(self.cells(), decoder, cursor, text, limit, mask | SKIP) } {
                self.step(cursor, decoder.at(text, cursor.at));
            }
            if cursor.at >= limit || cursor.state & (mask | table::STOP) != 0 {
                return;
            }
        }
    }

    #[cold]
    fn learn(&mut self, keep: &mut [u32], index: usize, symbol: Symbol) -> u32 {
        self.cache.make_room(keep);
        let LazyCache { threads, rows, building_work, .. } = self.cache;
        let target = threads.step(self.nfa, rows.subset(keep[index]), symbol);
        *building_work += cost::LAZY_TRANSITION + cost::LAZY_THREAD * target.0.len() as Cycles;
        let id = rows.intern(target);
        rows.cells[keep[index] as usize + symbol as usize] = id;
        id
    }
}

impl Automaton for Lazy<'_> {
    #[inline]
    fn cells(&self) -> &[u32] {
        &self.cache.rows.cells
    }

    #[inline]
    fn start(&mut self, context: usize, keep: &mut [u32]) -> u32 {
        if self.cache.starts[context] == UNKNOWN {
            self.cache.starts[context] =
                self.cache.id_of(&Threads::start(self.nfa.decoder().contexts()[context]), keep);
        }
        self.cache.starts[context]
    }

    #[inline]
    fn next(&mut self, keep: &mut [u32], index: usize, symbol: Symbol) -> u32 {
        match self.cells()[keep[index] as usize + symbol as usize] {
            UNKNOWN => self.learn(keep, index, symbol),
            known => known,
        }
    }

    #[inline]
    fn advance(&mut self, cursor: &mut Cursor, Stretch { text, limit, mask, .. }: Stretch) -> Cycles {
        let from = cursor.at;
        self.run(cursor, text, limit, mask);
        cost::CALL + cost::of_bytes(cursor.at - from) + self.take_building_work()
    }

    #[inline]
    fn take_building_work(&mut self) -> Cycles {
        std::mem::take(&mut self.cache.building_work)
    }

    fn matched(&self, state: u32) -> &[u32] {
        self.cache.rows.subset(state).matched()
    }

    fn export(&self, state: u32) -> DoomedState {
        DoomedState::Threads(self.cache.rows.subset(state).0.to_vec())
    }

    fn import(&mut self, exported: &DoomedState, keep: &mut [u32]) -> Option<u32> {
        let DoomedState::Threads(subset) = exported else { return None };
        Some(self.cache.id_of(subset, keep))
    }
}
