//! The tiers of one search DFA: the table, the scan kernel, and the lanes.

use std::sync::Arc;

use kleene_automata::search::{Folded, Goal, SearchDfa, Table};
use kleene_automata::{Nfa, OverBudget};
use once_cell::race::OnceBox;

use super::ladder::{Kind, Ladder, Next};
use super::source::{Effort, Source};
use super::stage::Stage;
use crate::config::Kernel;
use crate::cost;
use crate::engine::Dense;
use crate::engine::native::{Lanes, Native};

/// What a DFA answers. Each question has its own, since the simpler ones minimize to far fewer states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Question {
    pub goal: Goal,
    /// Whether a match must start where the search does.
    pub anchored: bool,
}

impl Question {
    /// Where a match that ends here starts. Its DFA is that of the reversed NFA.
    pub const START: Question = Question { goal: Goal::Longest, anchored: true };
    pub const COUNT: usize = 10;

    #[inline(always)]
    pub fn index(self) -> usize {
        2 * self.goal as usize + usize::from(self.anchored)
    }

    pub(super) fn all() -> [Question; Question::COUNT] {
        let goals = [Goal::Spans, Goal::Earliest, Goal::Lines, Goal::All, Goal::Longest];
        std::array::from_fn(|index| Question { goal: goals[index / 2], anchored: index % 2 == 1 })
    }
}

/// The fastest engine that a DFA has so far.
#[derive(Clone, Copy)]
pub(crate) enum Rung<'t> {
    Lazy,
    Table(&'t Dense),
    Native(&'t Native, Option<&'t Lanes>),
}

impl Rung<'_> {
    pub(super) fn height(self) -> u8 {
        match self {
            Rung::Lazy => 0,
            Rung::Table(_) => 1,
            Rung::Native(_, None) => 2,
            Rung::Native(_, Some(_)) => 3,
        }
    }
}

/// One DFA, at whatever tier it has reached. Shared by all threads.
pub(crate) struct DfaTiers {
    question: Question,
    /// Only for [`Question::START`].
    reversed: OnceBox<Nfa>,
    table: Stage<Arc<Dense>>,
    scan: Stage<Native>,
    lanes: Stage<Lanes>,
}

impl DfaTiers {
    pub(super) fn new(question: Question) -> DfaTiers {
        let (table, scan, lanes) = Default::default();
        DfaTiers { question, reversed: OnceBox::new(), table, scan, lanes }
    }

    /// The NFA that this is the DFA of.
    #[inline]
    pub fn nfa<'s>(&'s self, source: &'s Source) -> &'s Nfa {
        match self.question {
            Question::START => self.reversed.get_or_init(|| Box::new(source.nfa.reverse())),
            _ => &source.nfa,
        }
    }

    #[inline(always)]
    pub fn table(&self) -> Option<&Dense> {
        self.table.get().map(|dense| &**dense)
    }

    #[inline(always)]
    pub fn native(&self) -> Option<&Native> {
        self.scan.get()
    }

    #[inline]
    pub(super) fn rung(&self) -> Rung<'_> {
        match self.native() {
            Some(native) => Rung::Native(native, self.lanes.get()),
            None => self.table().map_or(Rung::Lazy, Rung::Table),
        }
    }

    /// The table, built now if need be, or why there is none.
    pub fn require_table(&self, source: &Source) -> Result<&Arc<Dense>, &str> {
        self.table.require(|| self.build_table(source, Effort::Full))
    }

    /// The scan kernel, built now if need be, or why there is none.
    pub fn require_native(&self, source: &Source) -> Result<&Native, &str> {
        let dense = self.require_table(source)?;
        self.scan.require(|| {
            let (kernel, behind_prefilter) = (source.config.kernel, source.prefilter.is_some());
            let native = Native::compile(dense.clone(), Some(&source.nfa), kernel, behind_prefilter);
            self.scan.settle(native, Native::bytes, &source.space, "its native code");
        })
    }

    /// The lanes kernel, built now if need be, or why there is none.
    pub fn require_lanes(&self, source: &Source) -> Result<&Lanes, &str> {
        let native = self.require_native(source)?;
        self.lanes.require(|| {
            let lanes = match source.config.kernel {
                Some(Kernel::Lanes) | None => native.compile_lanes(source.space.left(), None),
                Some(_) => Err("another kernel was asked for".into()),
            };
            self.lanes.settle(lanes, Lanes::bytes, &source.space, "its native code");
        })
    }

    fn build_table(&self, source: &Source, effort: Effort) {
        let (most, Question { goal, anchored }) = (source.space.budget(), self.question);
        let budget = effort.limit(most);
        let dense = match SearchDfa::build(self.nfa(source), goal, anchored, budget) {
            Ok(search) => Ok(Arc::new(Dense::new(Table::new(search)))),
            Err(OverBudget::Steps(_)) if budget.steps < most.steps => return,
            Err(_) => Err(source.space.refusal("its DFA")),
        };
        self.table.settle(dense, |dense| dense.bytes(), &source.space, "its DFA");
    }
}

impl Ladder for DfaTiers {
    fn next(&self, source: &Source) -> Option<Next<'_>> {
        let Some(table) = self.table.outcome() else {
            return Some(Next { kind: Kind::Table, cost: cost::SMALL_TABLE, attempts: &self.table.attempts });
        };
        // No kernel reads backwards.
        let dense = table.ok().filter(|_| source.wants_code() && self.question != Question::START)?;
        let Some(scan) = self.scan.outcome() else {
            return Some(Next { kind: Kind::Code, cost: Native::cost(dense), attempts: &self.scan.attempts });
        };
        let native = scan.ok().filter(|_| self.lanes.is_pending() && Folded::obstacle(&dense.table).is_none())?;
        // The work is counted from the first search, and part of it has paid for the scan kernel.
        let cost = Native::cost(dense) + native.lanes_cost();
        Some(Next { kind: Kind::Lanes, cost, attempts: &self.lanes.attempts })
    }

    fn build_next(&self, source: &Source, effort: Effort) {
        match self.next(source).map(|next| next.kind) {
            Some(Kind::Table) => self.build_table(source, effort),
            Some(Kind::Code) => drop(self.require_native(source)),
            Some(Kind::Lanes) => drop(self.require_lanes(source)),
            None => {}
        }
    }
}
