//! The native tier as the search loop sees it.

use kleene_automata::Symbol;
use kleene_automata::search::Cursor;
use kleene_automata::search::table::{IDLE, RESTART, SKIP, STOP};

use super::Native;
use super::pacer::{Pacer, Route};
use super::trace::Window;
use crate::Kernel;
use crate::engines::{Automaton, Dense, Interpreted, Stretch};
use crate::plan::Plan;

/// One thread's part of a [`Native`].
#[derive(Default)]
pub(crate) struct NativeCache {
    pacer: Pacer,
    window: Option<Box<Window>>,
}

/// Runs a [`Native`] for one batch.
pub(crate) struct Runner<'a> {
    native: &'a Native,
    plan: &'a Plan,
    table: Interpreted<'a>,
    cache: &'a mut NativeCache,
    /// The current leg: a stretch of the text on one route. It is only reported to the pacer if it has a start.
    route: Route,
    leg_start: Option<usize>,
    leg_end: usize,
    /// The furthest position seen.
    reached: usize,
    /// How many bytes to interpret when the kernel meets one that needs decoding.
    detour: usize,
}

/// A window of lanes takes as long as the scan kernel does for about this many bytes.
const LANES_WORTH: usize = 1024;

impl<'a> Runner<'a> {
    #[inline]
    pub(super) fn new(native: &'a Native, plan: &'a Plan, dense: &'a Dense, cache: &'a mut NativeCache) -> Runner<'a> {
        let table = Interpreted(dense);
        Runner { native, plan, table, cache, route: Route::Scan, leg_start: None, leg_end: 0, reached: 0, detour: 16 }
    }

    #[inline(never)]
    fn next_leg(&mut self, at: usize, end: usize, eager: bool) {
        let first = self.leg_end == 0;
        self.end_leg();
        (self.route, self.leg_end) = if self.plan.config.kernel == Some(Kernel::Lanes) {
            (Route::Lanes, usize::MAX)
        } else if end - at < LANES_WORTH || matches!(self.native.lanes.get(), Some(Err(_))) {
            (Route::Scan, usize::MAX)
        } else if first && !eager {
            // The one match that is wanted may be close.
            (Route::Scan, at + LANES_WORTH)
        } else {
            let (route, bytes) = self.cache.pacer.route();
            self.leg_start = Some(at);
            (route, at + bytes)
        };
        if self.route == Route::Lanes && self.native.lanes.get().is_none() {
            let _ = self.native.require_lanes(self.plan, self.table.0);
            self.cache.pacer.restart_clock();
        }
    }

    #[inline]
    fn end_leg(&mut self) {
        if let Some(start) = self.leg_start.take() {
            self.cache.pacer.covered(self.reached.saturating_sub(start));
        }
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
            self.detour = if cursor.at < from + 32 { (2 * self.detour).min(1024) } else { 16 };
            self.table.0.run(cursor, text, limit.min(cursor.at + self.detour), mask);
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
        if at >= self.leg_end && (end - at >= LANES_WORTH || self.leg_end > 0 || self.plan.config.kernel.is_some()) {
            self.next_leg(at, end, want >= 64);
        }
        self.route == Route::Scan
    }

    #[inline]
    fn arrive(&mut self, at: usize) {
        self.reached = at;
    }

    #[inline]
    fn advance(&mut self, cursor: &mut Cursor, mut stretch: Stretch) {
        if self.route == Route::Lanes
            && let Some(Ok(lanes)) = self.native.lanes.get()
        {
            let window = self.cache.window.get_or_insert_with(Window::new);
            let worth = stretch.limit - cursor.at >= LANES_WORTH || self.plan.config.kernel.is_some();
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

    fn export(&self, state: u32) -> Vec<u32> {
        self.table.export(state)
    }

    fn import(&mut self, exported: &[u32], keep: &mut [u32]) -> u32 {
        self.table.import(exported, keep)
    }
}
