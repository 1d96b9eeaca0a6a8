//! Compiling the kernels of a DFA, and what that costs.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::search::{Cursor, Folded, Goal, Hit, SearchDfa, Strided, lead};
use kleene_automata::{Budget, Nfa};
use kleene_jit::{Captures, Escorted, Lanes, Scan, Shape, Style};

use super::line::LineLanes;
use crate::config::{Kernel, Listing};
use crate::cost::{self, Cycles};
use crate::engine::spans::Spans;
use crate::engine::table::Dense;
use crate::simd::Avx2;

/// The scan kernel of one DFA, with the table that takes over where the kernel cannot go on.
pub(crate) struct Native {
    pub dense: Arc<Dense>,
    pub(super) scan: Scan,
    pub(super) shape: Shape,
    /// Only if the DFA is small and can be folded.
    line_lanes: Option<LineLanes>,
    /// Only if the DFA is small and its searches can read the same text over and over.
    pub(super) escorted: Option<Escorted>,
}

/// As many states as the skip kernel has blocks for, about: its start states and those with a vector loop.
const SKIP_BLOCKS: usize = 16;
/// The room for the anchored DFA that a lead is read off, beyond that in proportion to the table.
const LEAD_BYTES: usize = 64 << 10;

/// Whether this process has compiled a scan kernel.
static HAS_COMPILED: AtomicBool = AtomicBool::new(false);

impl Native {
    /// What compiling the scan kernel of `dense` costs.
    pub fn cost(dense: &Dense) -> Cycles {
        let states = dense.table.search().dfa.len();
        let blocks = if states <= Shape::BRANCH_STATES { states } else { SKIP_BLOCKS };
        let first = if HAS_COMPILED.load(Ordering::Relaxed) { 0 } else { cost::FIRST_KERNEL };
        first + cost::SCAN_KERNEL + cost::KERNEL_STATE * blocks as Cycles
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
        HAS_COMPILED.store(true, Ordering::Relaxed);
        let lists = search.goal == Goal::Spans && !search.anchored && !search.nullable;
        // A trace would be run again after every rewind of a search that rereads.
        let has_line_lanes = lists && !shape.rereads && matches!(forced, None | Some(Kernel::Lanes));
        let folded = has_line_lanes.then(|| Folded::new(table.clone(), LineLanes::TABLE_BYTES).ok()).flatten();
        let escorted = shape.rereads.then(|| Escorted::compile(table.clone(), None));
        let escorted = escorted.transpose().map_err(|error| error.to_string())?;
        Ok(Native { dense, scan, shape, line_lanes: folded.map(LineLanes::new), escorted })
    }

    /// The size of the code, and of the table for lines.
    pub fn bytes(&self) -> usize {
        self.scan.bytes()
            + self.line_lanes.as_ref().map_or(0, LineLanes::bytes)
            + self.escorted.as_ref().map_or(0, Escorted::bytes)
    }

    /// What compiling its lanes costs.
    pub fn lanes_cost(&self) -> Cycles {
        cost::LANES_KERNEL + cost::FOLDED_CELL * self.dense.table.cells().len() as Cycles
    }

    /// Folds the DFA into at most `room` bytes, and compiles the lanes kernel for it.
    pub fn compile_lanes(&self, room: usize, listing: Option<Listing>) -> Result<Lanes, String> {
        let folded = Folded::new(self.dense.table.clone(), room)?;
        // Packing groups takes wide vectors to pay.
        let strided = Avx2::detect().and_then(|_| Strided::new(&folded, room.saturating_sub(folded.bytes()) / 2));
        Lanes::compile(Arc::new(folded), strided, listing.map(Into::into)).map_err(|error| error.to_string())
    }

    /// Begins a search at the start of `span` and runs it towards the end. Returns its hit if the kernel finished it.
    #[inline(always)]
    pub fn first(&self, cursor: &mut Cursor, text: &[u8], span: Range<usize>) -> Option<Hit> {
        self.scan.first(cursor, text, span)
    }

    /// Whether the lanes are the faster on a line even if that has few matches: the scan kernel would then be a plain
    /// table loop, with nothing to pass over.
    #[inline]
    pub fn prefers_line_lanes(&self) -> bool {
        self.shape.style == Style::Skip && self.shape.loops.is_empty() && self.shape.lead.is_none()
    }

    /// As [`LineLanes::run`], if there are such lanes.
    #[inline]
    pub fn trace_line(&self, cursor: &mut Cursor, text: &[u8], spans: &mut Spans) -> bool {
        self.line_lanes.as_ref().is_some_and(|lanes| lanes.run(cursor, text, spans))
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
        let for_lines = |lanes: &LineLanes| format!("a table of {} bytes, where matches lie close", lanes.bytes());
        facts.extend(self.line_lanes.as_ref().map(|lanes| ("lanes for lines", for_lines(lanes))));
        let guards = |code: &Escorted| format!("{} bytes: a search can read far past its match", code.bytes());
        facts.extend(self.escorted.as_ref().map(|code| ("escorted kernel", guards(code))));
        facts.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }

    /// The scan kernel as text, and the escorted one if there is one.
    pub fn listing(&self, what: Listing) -> Result<String, String> {
        let (table, what) = (&self.dense.table, Some(what.into()));
        let scan = Scan::compile(table.clone(), &self.shape, what).map_err(|error| error.to_string())?;
        let mut listing = scan.listing().unwrap_or_default().to_owned();
        if self.escorted.is_some() {
            let escorted = Escorted::compile(table.clone(), what).map_err(|error| error.to_string())?;
            listing += &format!("\n; escorted kernel\n{}", escorted.listing().unwrap_or_default());
        }
        Ok(listing)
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
