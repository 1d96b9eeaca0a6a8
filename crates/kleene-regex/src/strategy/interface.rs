//! What a strategy is asked.

use std::panic::{RefUnwindSafe, UnwindSafe};

use kleene_automata::search::{Goal, Hit};

use super::context::Context;
use super::scratch::Scratch;
use crate::engine::{Batch, Spans};
use crate::input::Input;
use crate::plan::Candidate;

/// A line of the list of strategies.
pub(super) struct Entry {
    pub candidate: Candidate,
    pub build: fn(&Context) -> Box<dyn Strategy>,
}

/// One way to answer every question about some patterns.
pub(crate) trait Strategy: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The short way to the first match of `text` from `start` on, where there is room for one. Most calls are on a line
    /// or a field, where setting up a batch would cost more than the search. The hit's start is only right for
    /// [`Goal::Spans`].
    fn first(&self, context: &Context, text: &[u8], start: usize, goal: Goal) -> Quick;

    /// Whether [`first`](Strategy::first) asks the prefilter before all else. It is then not called for a line that the
    /// prefilter rules out.
    fn begins_with_glance(&self) -> bool {
        false
    }

    /// Whether [`list`](Strategy::list) is the faster way through a line even if that has few matches.
    fn prefers_lists(&self, _: &Context) -> bool {
        false
    }

    /// Puts the next matches of a line, from `start` on, in `spans`, which is empty. There may be none, if finding them
    /// together is no faster than finding each. There is one pattern, and it does not match the empty string.
    fn list(&self, _: &Context, _text: &[u8], start: usize, _spans: &mut Spans) -> Listed {
        Listed::UpTo(start)
    }

    /// Adds hits to `batch` until it has some or the input is done. Starts may be left unknown.
    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch);

    /// Calls `found` with patterns that match, until it returns false.
    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool);
}

/// What the short way came to.
pub(crate) enum Quick {
    Found(QuickHit),
    /// As `Found`, but the search read far past the match. Only a batch keeps a run of such searches linear.
    Overshot(QuickHit),
    Absent,
    /// It gave up. No match starts before this.
    From(usize),
}

/// A [`Hit`] on its way out of a call.
///
/// Its start and end are kept apart, so that the compiler does not load the two as one vector. They have just been stored
/// one by one, and such a load waits until both have reached the cache, which took a third of the time of a short search.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct QuickHit {
    start: usize,
    pattern: u32,
    end: usize,
}

impl Quick {
    #[inline(always)]
    pub fn found(hit: Hit) -> Quick {
        Quick::Found(hit.into())
    }
}

impl From<Hit> for QuickHit {
    #[inline(always)]
    fn from(Hit { start, end, pattern }: Hit) -> QuickHit {
        QuickHit { start, pattern: pattern as u32, end }
    }
}

impl From<QuickHit> for Hit {
    #[inline(always)]
    fn from(QuickHit { start, pattern, end }: QuickHit) -> Hit {
        Hit { start, end, pattern: pattern as usize }
    }
}

/// How far [`Strategy::list`] has come.
#[derive(Clone, Copy)]
pub(crate) enum Listed {
    /// There are no more matches.
    All,
    /// The others start here or later.
    UpTo(usize),
}
