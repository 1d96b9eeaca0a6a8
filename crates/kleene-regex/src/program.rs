//! The tiers of one search DFA, and when to build the next.
//!
//! Building pays only if enough text follows, which nobody knows in advance. So a tier is built once the time spent
//! without it is about what it costs, or the haystack in hand is plainly worth that; at worst this doubles the time. The
//! size of a DFA is not known in advance either, so each attempt may only take as long as the searching has so far.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use kleene_automata::search::{Goal, SearchDfa, Table};
use kleene_automata::{Budget, OverBudget};

use crate::engines::Dense;
use crate::native::Native;
use crate::plan::Plan;
use crate::{Config, Engine};

/// One DFA of a plan, at whatever tier it has reached. Shared by all threads.
pub(crate) struct Program {
    pub goal: Goal,
    pub anchored: bool,
    dense: OnceLock<Result<Dense, String>>,
    native: OnceLock<Result<Native, String>>,
    building: Mutex<()>,
}

/// What is left of a regex's budget for tables and code.
#[derive(Debug)]
pub(crate) struct Allowance {
    limit: usize,
    /// Whether the limit is on each thing built, not on their sum. A forced engine builds the DFAs for its lesser
    /// questions when they are first asked, where it can no longer refuse; none is larger than the one that passed.
    each: bool,
    spent: AtomicUsize,
    has_code: AtomicBool,
}

impl Allowance {
    pub fn new(config: &Config) -> Allowance {
        let (limit, each) = (config.native_size_limit, matches!(config.engine, Engine::Dfa | Engine::Jit));
        Allowance { limit, each, spent: AtomicUsize::new(0), has_code: AtomicBool::new(false) }
    }

    pub fn spent(&self) -> usize {
        self.spent.load(Ordering::Relaxed)
    }

    pub fn left(&self) -> usize {
        self.limit - if self.each { 0 } else { self.spent() }
    }

    /// The budget for a subset construction, whose result is kept in two forms and must have 32-bit ids.
    pub fn budget(&self) -> Budget {
        Budget::bytes((self.left() / 2).min(1 << 30))
    }

    /// Takes `bytes` for `what`, or says why not.
    pub fn take(&self, bytes: usize, what: &str) -> Result<(), String> {
        let within = |spent: usize| {
            spent.checked_add(bytes).filter(|&total| self.limit >= if self.each { bytes } else { total })
        };
        self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, within).map(drop).map_err(|_| self.refusal(what))
    }

    #[cfg(feature = "jit")]
    pub fn take_for_code(&self, bytes: usize) -> Result<(), String> {
        self.take(bytes, "its native code").inspect(|()| self.has_code.store(true, Ordering::Relaxed))
    }

    pub fn has_code(&self) -> bool {
        self.has_code.load(Ordering::Relaxed)
    }

    pub fn refusal(&self, what: &str) -> String {
        format!("{what} would exceed the native size limit of {} bytes", self.limit)
    }
}

/// One thread's account of the work done below the top tier, in bytes stepped over by an interpreter.
#[derive(Debug)]
pub(crate) struct Meter {
    /// What may still be done before the next look at the tiers.
    pub fuel: isize,
    pub ledger: Ledger,
}

#[derive(Debug)]
pub(crate) struct Ledger {
    /// All the fuel handed out so far.
    work: usize,
    /// The work at which the next attempt to build is due.
    due: usize,
    /// The haystack position and the work at the last look, to project the work that the haystack still holds.
    last: (usize, usize),
}

/// The work between two looks at the tiers.
const TANK: usize = 16 << 10;
/// The work that repays the table of a small DFA.
const TABLE_COST: usize = 96 << 10;

impl Meter {
    pub fn new(plan: &Plan) -> Meter {
        let fuel = match plan.config.engine {
            Engine::Auto => plan.config.native_after.unwrap_or(TANK).min(isize::MAX as usize),
            _ => isize::MAX as usize,
        };
        Meter { fuel: fuel as isize, ledger: Ledger { work: fuel, due: TABLE_COST, last: (usize::MAX, 0) } }
    }

    /// As [`Ledger::refuel`], for work that is charged in lumps and has no haystack to look ahead in.
    pub fn refuel_now(&mut self, build: impl FnOnce(usize) -> Result<(), usize>) {
        self.ledger.work = self.ledger.work.saturating_add(self.fuel.unsigned_abs());
        self.fuel = self.ledger.refuel(0, 0, build).unwrap_or(0);
    }
}

impl Ledger {
    /// The work done, plus a cautious guess at what the rest of the haystack holds.
    fn worth(&mut self, at: usize, end: usize) -> usize {
        let (last_at, last_work) = std::mem::replace(&mut self.last, (at, self.work));
        let rate = (self.work - last_work) as f64 / at.saturating_sub(last_at) as f64;
        self.work.saturating_add(if rate <= 4.0 { (rate.min(1.0) * (end - at) as f64 / 2.0) as usize } else { 0 })
    }

    /// Has `build` try for the next tier if that is due, telling it how much the work justifies. It returns whether it
    /// succeeded, or at what work to ask again.
    pub fn refuel(&mut self, at: usize, end: usize, build: impl FnOnce(usize) -> Result<(), usize>) -> Option<isize> {
        let worth = self.worth(at, end);
        if worth >= self.due {
            match build(worth) {
                Ok(()) => return None,
                Err(usize::MAX) => return Some(isize::MAX),
                Err(due) => self.due = due,
            }
        }
        self.work = self.work.saturating_add(TANK);
        Some(TANK as isize)
    }
}

impl Program {
    pub fn new(goal: Goal, anchored: bool) -> Program {
        Program { goal, anchored, dense: OnceLock::new(), native: OnceLock::new(), building: Mutex::new(()) }
    }

    #[inline]
    pub fn dense(&self) -> Option<&Dense> {
        self.dense.get()?.as_ref().ok()
    }

    #[inline]
    pub fn native(&self) -> Option<&Native> {
        self.native.get()?.as_ref().ok()
    }

    /// The table, built now if need be, or why there is none.
    pub fn require_dense(&self, plan: &Plan) -> Result<&Dense, &String> {
        let refusal = |_| Err(plan.allowance.refusal("its DFA"));
        self.dense.get_or_init(|| self.build_dense(plan, u64::MAX).unwrap_or_else(refusal)).as_ref()
    }

    /// The native code, built now if need be, or why there is none.
    pub fn require_native(&self, plan: &Plan) -> Result<&Native, &String> {
        let dense = self.require_dense(plan)?;
        self.native.get_or_init(|| Native::build(plan, dense)).as_ref()
    }

    /// Fails only if `steps` ran out where more would have been allowed.
    fn build_dense(&self, plan: &Plan, steps: u64) -> Result<Result<Dense, String>, ()> {
        let most = plan.allowance.budget();
        match SearchDfa::build(&plan.nfa, self.goal, self.anchored, Budget { steps: steps.min(most.steps), ..most }) {
            Ok(search) => {
                let dense = Dense::new(Table::new(search));
                Ok(plan.allowance.take(dense.bytes(), "its DFA").map(|()| dense))
            }
            Err(OverBudget::Steps(_)) if steps < most.steps => Err(()),
            Err(_) => Ok(Err(plan.allowance.refusal("its DFA"))),
        }
    }

    /// What an interpreter that has run out of fuel at `at` does: see [`drive`](crate::find::drive()).
    #[cold]
    pub fn refuel(&self, plan: &Plan, on_table: bool, ledger: &mut Ledger, at: usize, end: usize) -> Option<isize> {
        if plan.config.native_after.is_some() {
            let moved = self.require_native(plan).is_ok() || !on_table && self.dense().is_some();
            return if moved { None } else { Some(isize::MAX) };
        }
        ledger.refuel(at, end, |worth| {
            // A thread that finds another one building goes on searching.
            let _building = self.building.try_lock().map_err(|_| worth)?;
            if !on_table {
                if self.dense.get().is_none() {
                    let built = self.build_dense(plan, worth as u64).map_err(|()| worth.saturating_mul(4))?;
                    self.dense.get_or_init(|| built);
                }
                return self.dense().map(drop).ok_or(usize::MAX);
            }
            let cost = Native::cost(self.dense().ok_or(usize::MAX)?);
            if worth < cost {
                return Err(cost);
            }
            self.require_native(plan).map(drop).map_err(|_| usize::MAX)
        })
    }
}
