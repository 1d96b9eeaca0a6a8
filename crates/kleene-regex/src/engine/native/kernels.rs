//! Compiling the kernels of a DFA, and what that costs.

use std::sync::Arc;

use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::search::{Cursor, Folded, Goal, Hit, SearchDfa, lead};
use kleene_automata::{Budget, Nfa};
use kleene_jit::{Captures, Lanes, Scan, Shape, Style};

use crate::config::{Kernel, Listing};
use crate::cost::{self, Cycles};
use crate::engine::table::Dense;

/// The scan kernel of one DFA, with the table that takes over where the kernel cannot go on.
pub(crate) struct Native {
    pub dense: Arc<Dense>,
    pub(super) scan: Scan,
    pub(super) shape: Shape,
}

/// As many states as the skip kernel has blocks for, about: its start states and those with a vector loop.
const SKIP_BLOCKS: usize = 16;
/// The room for the anchored DFA that a lead is read off, beyond that in proportion to the table.
const LEAD_BYTES: usize = 64 << 10;

impl Native {
    /// What compiling the scan kernel of `dense` costs.
    pub fn cost(dense: &Dense) -> Cycles {
        let states = dense.table.search().dfa.len();
        let blocks = if states <= Shape::BRANCH_STATES { states } else { SKIP_BLOCKS };
        cost::SCAN_KERNEL + cost::KERNEL_STATE * blocks as Cycles
    }

    /// Compiles `dense`, as the `forced` kernel if there is one. If it is the DFA of `nfa`, idle states get a vector
    /// loop for what a match begins with. `behind_prefilter` says that it will mostly run from candidates.
    pub fn compile(
        dense: Arc<Dense>,
        nfa: Option<&Nfa>,
        forced: Option<Kernel>,
        behind_prefilter: bool,
    ) -> Result<Native, String> {
        let (table, search) = (&dense.table, dense.table.search());
        let style = match forced {
            Some(Kernel::Branch) if search.dfa.len() > Shape::MAX_BRANCH_STATES => {
                let (states, most) = (search.dfa.len(), Shape::MAX_BRANCH_STATES);
                return Err(format!("its DFA has {states} states, and the branch kernel takes at most {most}"));
            }
            Some(Kernel::Branch) => Some(Style::Branch),
            Some(Kernel::Skip | Kernel::Lanes) => Some(Style::Skip),
            None => None,
        };
        // A lead is only a help, so it gets no more room than the DFA itself took.
        let budget = Budget::bytes(LEAD_BYTES + 4 * table.bytes());
        let lead = nfa
            .filter(|nfa| !search.anchored && nfa.lengths().min > 0)
            .and_then(|nfa| lead(&SearchDfa::build(nfa, Goal::Earliest, true, budget).ok()?));
        let shape = Shape::choose(table, lead, behind_prefilter, style);
        let scan = Scan::compile(table.clone(), &shape, None).map_err(|error| error.to_string())?;
        Ok(Native { dense, scan, shape })
    }

    /// The size of the code.
    pub fn bytes(&self) -> usize {
        self.scan.bytes()
    }

    /// What compiling its lanes costs.
    pub fn lanes_cost(&self) -> Cycles {
        cost::LANES_KERNEL + cost::FOLDED_CELL * self.dense.table.cells().len() as Cycles
    }

    /// Folds the DFA into at most `room` bytes, and compiles the lanes kernel for it.
    pub fn compile_lanes(&self, room: usize, listing: Option<Listing>) -> Result<Lanes, String> {
        let folded = Folded::new(self.dense.table.clone(), room)?;
        Lanes::compile(Arc::new(folded), listing.map(Into::into)).map_err(|error| error.to_string())
    }

    /// Begins a search at `at` and runs it towards the end of `text`. Returns its hit if the kernel finished it.
    #[inline(always)]
    pub fn first(&self, cursor: &mut Cursor, text: &[u8], at: usize, context: usize) -> Option<Hit> {
        self.scan.first(cursor, text, at, context)
    }

    /// Runs an anchored search on from `cursor`.
    #[cfg(feature = "finite")]
    pub fn resume(&self, cursor: &mut Cursor, text: &[u8]) {
        self.scan.resume(cursor, text);
    }

    /// The scan kernel and why, for people.
    pub fn facts(&self) -> Vec<(String, String)> {
        let name = if self.shape.style == Style::Branch { Kernel::Branch } else { Kernel::Skip };
        let mut facts = vec![
            ("scan kernel", format!("{name}, {} bytes: {}", self.scan.bytes(), self.shape.reason)),
            ("vector loops", self.shape.loops.len().to_string()),
        ];
        facts.extend(self.shape.lead.as_ref().map(|lead| ("idle loop looks for", lead.to_string())));
        facts.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }

    /// The scan kernel as text.
    pub fn listing(&self, what: Listing) -> Result<String, String> {
        let scan = Scan::compile(self.dense.table.clone(), &self.shape, Some(what.into()));
        Ok(scan.map_err(|error| error.to_string())?.listing().unwrap_or_default().into())
    }
}

/// Compiles the captures kernel of `tagged`.
pub(crate) fn compile_captures(tagged: &Arc<TaggedDfa>, listing: Option<Listing>) -> Result<Captures, String> {
    if tagged.dfa.len() > Captures::MAX_STATES {
        return Err(format!("it has more than {} states", Captures::MAX_STATES));
    }
    Captures::compile(tagged.clone(), listing.map(Into::into)).map_err(|error| error.to_string())
}

impl From<Listing> for kleene_jit::Listing {
    fn from(listing: Listing) -> kleene_jit::Listing {
        match listing {
            Listing::Clif => kleene_jit::Listing::Clif,
            Listing::Asm => kleene_jit::Listing::Asm,
        }
    }
}
