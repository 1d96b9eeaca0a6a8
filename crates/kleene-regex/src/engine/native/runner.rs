//! The native tier as the search loop sees it.

use kleene_automata::Symbol;
use kleene_automata::search::Cursor;
use kleene_automata::search::table::{IDLE, RESTART, SKIP, STOP};
use kleene_jit::Lanes;

use super::kernels::Native;
use super::trial::{Route, Trials};
use super::window::Window;
use crate::cost::{self, Cycles, LANES_BREAK_EVEN_BYTES};
use crate::engine::automaton::{Automaton, Stretch};
use crate::engine::batch::DoomedState;
use crate::engine::table::Interpreted;

/// The scratch space of the kernels of one DFA.
#[derive(Default)]
pub(crate) struct NativeScratch {
    trials: Trials,
    window: Option<Window>,
}

impl NativeScratch {
    /// The memory held, in bytes.
    pub fn bytes(&self) -> usize {
        self.window.as_ref().map_or(0, |_| Window::BYTES)
    }
}

/// Runs the kernels of a DFA for one batch.
pub(crate) struct Runner<'a> {
    native: &'a Native,
    lanes: Option<&'a Lanes>,
    /// Whether the lanes take every stretch that they can, however short.
    lanes_forced: bool,
    table: Interpreted<'a>,
    scratch: &'a mut NativeScratch,
    /// The current leg: a stretch of the text on one route. It only counts in the trials if it has a start.
    route: Route,
    leg_start: Option<usize>,
    leg_end: usize,
    /// The furthest position seen.
    reached: usize,
    /// How many bytes to interpret when the kernel meets one that needs decoding.
    detour_bytes: usize,
}

/// A caller who wants this many hits is taken to want them all.
const EAGER_HITS: usize = 64;
/// A detour through the table begins at a word or two of another script, and grows to a paragraph while the kernel gets
/// no further than the next word.
const SHORTEST_DETOUR_BYTES: usize = 16;
const LONGEST_DETOUR_BYTES: usize = 1024;
const NEXT_WORD_BYTES: usize = 32;

#[inline]
pub(crate) fn runner<'a>(
    native: &'a Native,
    lanes: Option<&'a Lanes>,
    lanes_forced: bool,
    scratch: &'a mut NativeScratch,
) -> Runner<'a> {
    Runner {
        native,
        lanes,
        lanes_forced,
        table: Interpreted(&native.dense),
        scratch,
        route: Route::Scan,
        leg_start: None,
        leg_end: 0,
        reached: 0,
        detour_bytes: SHORTEST_DETOUR_BYTES,
    }
}

impl Runner<'_> {
    #[inline(never)]
    fn next_leg(&mut self, at: usize, end: usize, eager: bool) {
        let first = self.leg_end == 0;
        self.end_leg();
        (self.route, self.leg_end) = if self.lanes_forced {
            (Route::Lanes, usize::MAX)
        } else if end - at < LANES_BREAK_EVEN_BYTES {
            (Route::Scan, usize::MAX)
        } else if first && !eager {
            // The one match that is wanted may be close.
            (Route::Scan, at + LANES_BREAK_EVEN_BYTES)
        } else {
            let (route, bytes) = self.scratch.trials.route();
            self.leg_start = Some(at);
            (route, at + bytes)
        };
    }

    #[inline]
    fn end_leg(&mut self) {
        if let Some(start) = self.leg_start.take() {
            self.scratch.trials.covered(self.reached.saturating_sub(start));
        }
    }

    /// Advances `cursor` on the current route.
    #[inline]
    fn run(&mut self, cursor: &mut Cursor, mut stretch: Stretch) {
        if self.route == Route::Lanes
            && let Some(lanes) = self.lanes
        {
            let window = self.scratch.window.get_or_insert_with(|| Window::new(lanes));
            let worth = stretch.limit - cursor.at >= LANES_BREAK_EVEN_BYTES || self.lanes_forced;
            if worth && window.run(lanes, cursor, stretch.text, stretch.limit, stretch.hits) {
                return;
            }
        }
        // A long run is passed at once, whatever the leg. The idle state has a better loop of its own if it has a lead.
        let has_lead = cursor.state & IDLE != 0 && self.native.shape.lead.is_some();
        if cursor.state & SKIP != 0 && cursor.state & stretch.mask == 0 && !has_lead {
            self.table.0.skip(cursor, &stretch.text[..stretch.limit]);
            if cursor.at == stretch.limit {
                return;
            }
        }
        if self.leg_end > cursor.at && stretch.mask & IDLE == 0 {
            stretch.limit = stretch.limit.min(self.leg_end);
        }
        self.scan(cursor, stretch);
    }

    #[inline]
    fn scan(&mut self, cursor: &mut Cursor, stretch: Stretch) {
        let Stretch { text, limit, mask, hits, want } = stretch;
        let from = cursor.at;
        self.native.scan.run(cursor, &text[..limit], mask, hits, want);
        let paused = cursor.state & (mask | STOP) == 0 || cursor.at == from;
        if !paused || cursor.at >= limit || cursor.state == RESTART {
            return;
        }
        if !text[cursor.at].is_ascii() {
            // Generated code does not decode. The more often that stops it, the longer the table takes over.
            self.detour_bytes = match cursor.at < from + NEXT_WORD_BYTES {
                true => (2 * self.detour_bytes).min(LONGEST_DETOUR_BYTES),
                false => SHORTEST_DETOUR_BYTES,
            };
            self.table.0.run(cursor, text, limit.min(cursor.at + self.detour_bytes), mask);
        }
    }
}

impl Drop for Runner<'_> {
    #[inline]
    fn drop(&mut self) {
        self.end_leg();
    }
}

impl Automaton for Runner<'_> {
    #[inline]
    fn route(&mut self, at: usize, end: usize, want: usize) -> bool {
        self.reached = at;
        // A short input never begins a leg, and so never reads the clock.
        let has_choice = end - at >= LANES_BREAK_EVEN_BYTES || self.leg_end > 0 || self.lanes_forced;
        if at >= self.leg_end && has_choice && self.lanes.is_some() {
            self.next_leg(at, end, want >= EAGER_HITS);
        }
        self.route == Route::Scan
    }

    #[inline]
    fn arrive(&mut self, at: usize) {
        self.reached = at;
    }

    #[inline]
    fn advance(&mut self, cursor: &mut Cursor, stretch: Stretch) -> Cycles {
        let from = cursor.at;
        self.run(cursor, stretch);
        // All that is left to earn are the lanes, whose worth goes by the bytes. A restart may lie before `from`.
        cost::CALL + cost::of_bytes(cursor.at.saturating_sub(from))
    }

    #[inline]
    fn run_escorted(&mut self, at: usize, doomed: u32, stretch: Stretch) -> (usize, u32) {
        let Stretch { text, limit, hits, want, .. } = stretch;
        self.native.escorted.as_ref().map_or((at, doomed), |code| code.run(&text[..limit], at, doomed, hits, want))
    }

    #[inline]
    fn cells(&self) -> &[u32] {
        self.table.cells()
    }

    #[inline]
    fn start(&mut self, context: usize, keep: &mut [u32]) -> u32 {
        self.table.start(context, keep)
    }

    #[inline]
    fn next(&mut self, keep: &mut [u32], index: usize, symbol: Symbol) -> u32 {
        self.table.next(keep, index, symbol)
    }

    fn matched(&self, state: u32) -> &[u32] {
        self.table.matched(state)
    }

    fn export(&self, state: u32) -> DoomedState {
        self.table.export(state)
    }

    fn import(&mut self, exported: &DoomedState, keep: &mut [u32]) -> Option<u32> {
        self.table.import(exported, keep)
    }
}
