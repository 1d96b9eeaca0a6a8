//! What each thread keeps for itself between searches.

use kleene_automata::search::Hit;

use crate::captures::CaptureCache;
use crate::engines::{LazyCache, Pike};
use crate::native::NativeCache;
use crate::plan::{PROGRAMS, Plan};
use crate::prefilter::Gauge;
use crate::program::{Meter, Program};

/// One thread's scratch space and statistics for one plan. Every part is made when first needed.
#[derive(Default)]
pub(crate) struct Cache {
    pub programs: [Option<Box<ProgramCache>>; PROGRAMS],
    pub reverse: Option<Box<LazyCache>>,
    pub pike: Option<Box<Pike>>,
    pub captures: Option<Box<CaptureCache>>,
    pub gauge: Gauge,
    /// Where a single search puts its hit.
    pub hits: Vec<Hit>,
}

/// One thread's part of a [`Program`].
pub(crate) struct ProgramCache {
    pub lazy: Option<LazyCache>,
    pub meter: Meter,
    pub native: NativeCache,
}

impl ProgramCache {
    #[cold]
    pub fn new(plan: &Plan) -> Box<ProgramCache> {
        Box::new(ProgramCache { lazy: None, meter: Meter::new(plan), native: NativeCache::default() })
    }
}

/// The lazy DFA of `program`, made in `slot` if need be.
#[inline]
pub(crate) fn lazy<'c>(slot: &'c mut Option<LazyCache>, plan: &Plan, program: &Program) -> &'c mut LazyCache {
    slot.get_or_insert_with(|| LazyCache::new(&plan.nfa, program.goal, program.anchored, plan.config.dfa_size_limit))
}
