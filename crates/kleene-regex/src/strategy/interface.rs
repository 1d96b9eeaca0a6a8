//! What a strategy is asked.

use std::panic::{RefUnwindSafe, UnwindSafe};

use kleene_automata::search::{Goal, Hit};

use super::context::Context;
use super::scratch::Scratch;
use crate::engine::Batch;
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

    /// Adds hits to `batch` until it has some or the input is done. Starts may be left unknown.
    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch);

    /// Calls `found` with patterns that match, until it returns false.
    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool);
}

/// What the short way came to.
pub(crate) enum Quick {
    Found(Hit),
    /// As `Found`, but the search read far past the match. Only a batch keeps a run of such searches linear.
    Overshot(Hit),
    Absent,
    /// It gave up. No match starts before this.
    From(usize),
}
