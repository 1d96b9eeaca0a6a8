//! Building and driving generated code.
//!
//! Every DFA gets a scan kernel. Where it can be folded it also gets the lanes kernel, whose speed does not depend on
//! the text, and on long inputs the two are timed against each other.

#[cfg(feature = "finite")]
mod alone;
mod captures;
mod pacer;
mod runner;
mod trace;
mod transcode;

use std::sync::{Arc, OnceLock};

use kleene_automata::Budget;
use kleene_automata::search::{Cursor, Folded, Goal, Hit, SearchDfa, lead};
use kleene_jit::{Lanes, Scan, Shape, Style};

#[cfg(feature = "finite")]
pub(crate) use self::alone::Alone;
pub(crate) use self::captures::NativeCaptures;
pub(crate) use self::runner::NativeCache;
use self::runner::Runner;
use crate::engines::Dense;
use crate::plan::Plan;
use crate::{Engine, Kernel, Listing};

/// The kernels of one DFA.
pub(crate) struct Native {
    scan: Scan,
    shape: Shape,
    lanes: OnceLock<Result<Lanes, String>>,
}

impl Native {
    /// What compiling costs, in bytes of interpreting.
    pub fn cost(dense: &Dense) -> usize {
        let states = dense.table.search().dfa.len();
        (256 << 10) + (32 << 10) * if states <= Shape::BRANCH_STATES { states } else { 16 }
    }

    pub fn build(plan: &Plan, dense: &Dense) -> Result<Native, String> {
        let (table, search, forced) = (&dense.table, dense.table.search(), plan.config.kernel);
        let style = match forced {
            Some(Kernel::Branch) if search.dfa.len() > Shape::MAX_BRANCH_STATES => {
                let (states, most) = (search.dfa.len(), Shape::MAX_BRANCH_STATES);
                return Err(format!("its DFA has {states} states, and the branch kernel takes at most {most}"));
            }
            Some(Kernel::Branch) => Some(Style::Branch),
            Some(Kernel::Skip | Kernel::Lanes) => Some(Style::Skip),
            None => None,
        };
        // A lead is only a help, so it gets no more effort than the DFA itself took.
        let budget = Budget::bytes(plan.allowance.budget().bytes.min((64 << 10) + 4 * table.bytes()));
        let anchored = || SearchDfa::build(&plan.nfa, Goal::Earliest, true, budget).ok();
        let wants_lead = !search.anchored && plan.nfa.lengths().min > 0;
        let lead = wants_lead.then(anchored).flatten().and_then(|anchored| lead(&anchored));
        let shape = Shape::choose(table, lead, plan.prefilter().is_some(), style);
        let scan = Scan::compile(table.clone(), &shape, None).map_err(|error| error.to_string())?;
        plan.allowance.take_for_code(scan.bytes())?;

        let native = Native { scan, shape, lanes: OnceLock::new() };
        match forced {
            // A pattern that has lanes can still be asked for the match at one place.
            Some(Kernel::Lanes) if search.anchored && !plan.nfa.is_anchored() => {}
            Some(Kernel::Lanes) => drop(native.require_lanes(plan, dense).map_err(|why| format!("no lanes: {why}"))?),
            Some(_) => drop(native.lanes.set(Err("another kernel was asked for".into()))),
            None if plan.config.engine == Engine::Jit || Folded::obstacle(table).is_some() => {
                let _ = native.require_lanes(plan, dense);
            }
            None => {}
        }
        Ok(native)
    }

    /// The scan kernel for an anchored table that belongs to no plan.
    #[cfg(feature = "finite")]
    pub fn anchored(dense: &Dense) -> Result<Native, String> {
        let shape = Shape::choose(&dense.table, None, false, None);
        let scan = Scan::compile(dense.table.clone(), &shape, None).map_err(|error| error.to_string())?;
        Ok(Native { scan, shape, lanes: OnceLock::new() })
    }

    /// Runs an anchored search on from `cursor`.
    #[cfg(feature = "finite")]
    pub fn resume(&self, cursor: &mut Cursor, text: &[u8]) {
        self.scan.resume(cursor, text);
    }

    fn require_lanes(&self, plan: &Plan, dense: &Dense) -> Result<&Lanes, &String> {
        let build = || {
            let lanes = compile_lanes(plan, dense, None)?;
            plan.allowance.take_for_code(lanes.bytes()).map(|()| lanes)
        };
        self.lanes.get_or_init(build).as_ref()
    }

    #[inline]
    pub fn runner<'a>(&'a self, plan: &'a Plan, dense: &'a Dense, cache: &'a mut NativeCache) -> Runner<'a> {
        Runner::new(self, plan, dense, cache)
    }

    /// Begins a search at `at` and runs it towards the end of `text`. Returns its hit if the kernel finished it.
    #[inline(always)]
    pub fn first(&self, cursor: &mut Cursor, text: &[u8], at: usize, context: usize) -> Option<Hit> {
        self.scan.first(cursor, text, at, context)
    }

    /// The kernels and why, for people.
    pub fn facts(&self, plan: &Plan, dense: &Dense) -> Vec<(String, String)> {
        let name = if self.shape.style == Style::Branch { Kernel::Branch } else { Kernel::Skip };
        let lanes = match self.require_lanes(plan, dense) {
            Ok(lanes) => format!("{} bytes with its table; runs on long inputs while it is the faster", lanes.bytes()),
            Err(why) => format!("none: {why}"),
        };
        let mut facts = vec![
            ("scan kernel", format!("{name}, {} bytes: {}", self.scan.bytes(), self.shape.reason)),
            ("vector loops", self.shape.loops.len().to_string()),
        ];
        facts.extend(self.shape.lead.as_ref().map(|lead| ("idle loop looks for", lead.to_string())));
        facts.push(("lanes kernel", lanes));
        facts.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }

    pub fn listing(&self, plan: &Plan, dense: &Dense, what: Listing) -> Result<String, String> {
        let scan = Scan::compile(dense.table.clone(), &self.shape, Some(what.into())).map_err(|e| e.to_string())?;
        let mut text = format!("; scan kernel\n{}", scan.listing().unwrap_or_default());
        if self.require_lanes(plan, dense).is_ok()
            && let Ok(lanes) = compile_lanes(plan, dense, Some(what.into()))
        {
            text += &format!("\n; lanes kernel\n{}", lanes.listing().unwrap_or_default());
        }
        Ok(text)
    }
}

fn compile_lanes(plan: &Plan, dense: &Dense, listing: Option<kleene_jit::Listing>) -> Result<Lanes, String> {
    let folded = Folded::new(dense.table.clone(), plan.allowance.left())?;
    Lanes::compile(Arc::new(folded), listing).map_err(|error| error.to_string())
}

impl From<Listing> for kleene_jit::Listing {
    fn from(listing: Listing) -> kleene_jit::Listing {
        match listing {
            Listing::Clif => kleene_jit::Listing::Clif,
            Listing::Asm => kleene_jit::Listing::Asm,
        }
    }
}
