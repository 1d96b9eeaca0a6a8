//! Capture groups, worked out over a match that is already known.
//!
//! They climb tiers like the search does: a bounded backtracker at first, or NFA simulation where the match is too long
//! for it; then a tagged DFA; then that as native code. All are linear in the match.

mod backtrack;
mod tagged;

use std::sync::{Mutex, OnceLock};

use kleene_automata::search::Goal;
use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::{Budget, OverBudget};

use self::backtrack::Backtracker;
pub(crate) use self::tagged::Tagged;
use crate::cache::Cache;
use crate::engines::Pike;
use crate::find::Doomed;
use crate::plan::Plan;
use crate::program::Meter;
use crate::{Engine, Input};

/// The tagged DFA of a plan, once there is one.
#[derive(Default)]
pub(crate) struct Groups {
    tagged: OnceLock<Result<Tagged, String>>,
    building: Mutex<()>,
}

/// One thread's scratch space for groups.
pub(crate) struct CaptureCache {
    backtracker: Backtracker,
    /// The tagged DFA's registers beyond the slots.
    spare: Vec<usize>,
    meter: Meter,
}

/// How many bytes of DFA scanning take as long as one byte of backtracking.
const BACKTRACKING_COST: isize = 8;
/// Tagged DFAs blow up sooner than others and gain less, so they get a smaller share of the budget.
const MAX_BYTES: usize = 2 << 20;

impl CaptureCache {
    #[inline]
    fn of<'c>(slot: &'c mut Option<Box<CaptureCache>>, plan: &Plan) -> &'c mut CaptureCache {
        let make = || CaptureCache { backtracker: Backtracker::default(), spare: Vec::new(), meter: Meter::new(plan) };
        slot.get_or_insert_with(|| Box::new(make()))
    }
}

impl Groups {
    #[inline]
    pub fn compiled(&self) -> Option<&Tagged> {
        self.tagged.get()?.as_ref().ok()
    }

    /// The tagged DFA, built now if need be, or why there is none.
    pub fn require(&self, plan: &Plan) -> Result<&Tagged, &String> {
        self.tagged.get_or_init(|| build(plan, u64::MAX).unwrap_or_else(|| Err(String::new()))).as_ref()
    }

    /// Puts the groups of the match that spans `input` in `slots`.
    #[inline]
    pub fn resolve(&self, plan: &Plan, cache: &mut Cache, input: &Input, slots: &mut [usize]) {
        match self.compiled() {
            Some(tagged) => drop(tagged.run(plan, cache, input, slots)),
            None => self.resolve_by_nfa(plan, cache, input, slots),
        }
    }

    fn resolve_by_nfa(&self, plan: &Plan, cache: &mut Cache, input: &Input, slots: &mut [usize]) {
        let own = CaptureCache::of(&mut cache.captures, plan);
        own.meter.fuel -= BACKTRACKING_COST * (8 + input.end - input.start) as isize;
        let forced = matches!(plan.config.engine, Engine::Dfa | Engine::Jit);
        if (forced || own.meter.fuel <= 0)
            && let Some(tagged) = self.promote(plan, &mut own.meter, forced)
        {
            tagged.run(plan, cache, input, slots);
            return;
        }
        slots.fill(crate::UNSET);
        if plan.config.engine == Engine::Nfa || !own.backtracker.run(&plan.nfa, input, slots) {
            let (pike, width) = (cache.pike.get_or_insert_with(|| Box::new(Pike::new(&plan.nfa))), plan.nfa.slots());
            let keep = |_, found: &[usize]| slots[..width].copy_from_slice(found);
            pike.search(&plan.nfa, input.anchored(true), (Goal::Spans, width), None, &mut Doomed::default(), keep);
        }
    }

    #[cold]
    fn promote(&self, plan: &Plan, meter: &mut Meter, forced: bool) -> Option<&Tagged> {
        if forced || plan.config.native_after.is_some() {
            let tagged = self.require(plan).ok()?;
            let _ = tagged.require_native(plan);
            return Some(tagged);
        }
        meter.refuel_now(|worth| {
            let _building = self.building.try_lock().map_err(|_| worth)?;
            if self.tagged.get().is_none() {
                let built = build(plan, worth as u64).ok_or(worth.saturating_mul(4))?;
                self.tagged.get_or_init(|| built);
            }
            self.compiled().map(drop).ok_or(usize::MAX)
        });
        self.compiled()
    }
}

/// Nothing if `steps` ran out where more would have been allowed.
fn build(plan: &Plan, steps: u64) -> Option<Result<Tagged, String>> {
    let most = Budget::bytes(plan.allowance.budget().bytes.min(MAX_BYTES));
    match TaggedDfa::build(&plan.nfa, Budget { steps: steps.min(most.steps), ..most }) {
        Ok(dfa) => Some(plan.allowance.take(dfa.bytes(), "its tagged DFA").map(|()| Tagged::new(dfa))),
        Err(OverBudget::Steps(_)) if steps < most.steps => None,
        Err(over) => Some(Err(format!("its tagged DFA {over}"))),
    }
}
