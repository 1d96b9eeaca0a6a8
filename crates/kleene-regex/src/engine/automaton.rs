//! What every DFA engine offers to the search loops.

use kleene_automata::Symbol;
use kleene_automata::search::{Cursor, Hit};

use super::batch::DoomedState;
use crate::cost::Cycles;

/// Where a stretch of scanning must end, and where its matches may go.
#[cfg_attr(not(any(native, feature = "finite")), expect(dead_code, reason = "only generated code finishes matches"))]
pub(crate) struct Stretch<'a> {
    pub text: &'a [u8],
    /// No symbol that starts at or after this is read. One that starts before is read whole.
    pub limit: usize,
    /// The flags of the states to stop in.
    pub mask: u32,
    pub hits: &'a mut Vec<Hit>,
    /// How many hits are enough.
    pub want: usize,
}

/// A search DFA in the layout of [`table`](kleene_automata::search::table), however it is run.
pub(crate) trait Automaton {
    /// The rows made so far.
    fn cells(&self) -> &[u32];

    /// The start state for a context. Ids in `keep` stay valid, but may change.
    fn start(&mut self, context: usize, keep: &mut [u32]) -> u32;

    /// Where `symbol` leads from `keep[index]`. Ids in `keep` stay valid, but may change; a 0 is left alone.
    fn next(&mut self, keep: &mut [u32], index: usize, symbol: Symbol) -> u32;

    /// Reads at least one symbol, and goes on to the stretch's limit or a state in its mask. It may stop sooner, and it
    /// may finish matches itself, as [`Scan::run`](kleene_jit::Scan::run) describes. Returns the work that a faster
    /// engine could have shared in, which leaves out what a vector scan has passed over.
    fn advance(&mut self, cursor: &mut Cursor, stretch: Stretch) -> Cycles;

    /// Runs as many whole searches from `at` on as it has a fast way to, where `doomed` is the only doomed state and holds
    /// one byte later. Returns the same two for the search after them.
    #[inline]
    fn run_escorted(&mut self, at: usize, doomed: u32, _stretch: Stretch) -> (usize, u32) {
        (at, doomed)
    }

    /// The patterns that `state` reports.
    fn matched(&self, state: u32) -> &[u32];

    /// `state` in a form that outlives the scratch space.
    fn export(&self, state: u32) -> DoomedState;

    /// The id of an exported state, unless another kind of engine exported it. Ids in `keep` stay valid, but may change.
    fn import(&mut self, exported: &DoomedState, keep: &mut [u32]) -> Option<u32>;

    /// Chooses how to scan from `at` towards `end` for `want` hits. Returns false if that way has no use for a
    /// prefilter.
    #[inline]
    fn route(&mut self, _at: usize, _end: usize, _want: usize) -> bool {
        true
    }

    /// What making states has cost, apart from what `advance` has returned or an earlier call has.
    #[inline]
    fn take_building_work(&mut self) -> Cycles {
        0
    }

    /// Notes that the batch has ended at `at`.
    #[inline]
    fn arrive(&mut self, _at: usize) {}

    /// Moves `cursor` over one symbol.
    #[inline]
    fn step(&mut self, cursor: &mut Cursor, (symbol, len): (Symbol, usize)) {
        let mut keep = [cursor.state, cursor.match_state];
        let next = self.next(&mut keep, 0, symbol);
        cursor.match_state = keep[1];
        cursor.enter(next, len);
    }
}
