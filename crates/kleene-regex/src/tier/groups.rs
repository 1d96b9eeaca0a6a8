//! The tiers that find capture groups: the tagged DFA, and its kernel.

use std::sync::Arc;

use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::{Budget, OverBudget};

use super::ladder::{Kind, Ladder, Next};
use super::source::{Effort, Source};
use super::stage::Stage;
use crate::cost::{self, Cycles};
use crate::engine::native::{Captures, compile_captures};

/// The tagged DFA of some patterns, at whatever tier it has reached. Shared by all threads.
#[derive(Default)]
pub(crate) struct GroupTiers {
    table: Stage<Arc<TaggedDfa>>,
    code: Stage<Captures>,
}

/// Tagged DFAs blow up sooner than others and gain less, so they get a smaller share of the space.
const MOST_BYTES: usize = 2 << 20;

impl GroupTiers {
    #[inline(always)]
    pub fn table(&self) -> Option<&TaggedDfa> {
        self.table.get().map(|tagged| &**tagged)
    }

    #[inline(always)]
    pub fn code(&self) -> Option<&Captures> {
        self.code.get()
    }

    /// The tagged DFA, built now if need be, or why there is none.
    pub fn require_table(&self, source: &Source) -> Result<&Arc<TaggedDfa>, &str> {
        self.table.require(|| self.build_table(source, Effort::Full))
    }

    /// Its kernel, built now if need be, or why there is none.
    pub fn require_code(&self, source: &Source) -> Result<&Captures, &str> {
        let tagged = self.require_table(source)?;
        let build =
            || self.code.settle(compile_captures(tagged, None), Captures::bytes, &source.space, "its native code");
        self.code.require(build)
    }

    fn build_table(&self, source: &Source, effort: Effort) {
        let most = Budget::bytes(source.space.budget().bytes.min(MOST_BYTES));
        let budget = effort.limit(most);
        let tagged = match TaggedDfa::build(&source.nfa, budget) {
            Ok(tagged) => Ok(Arc::new(tagged)),
            Err(OverBudget::Steps(_)) if budget.steps < most.steps => return,
            Err(over) => Err(format!("its tagged DFA {over}")),
        };
        self.table.settle(tagged, |tagged| tagged.bytes(), &source.space, "its tagged DFA");
    }
}

impl Ladder for GroupTiers {
    fn next(&self, source: &Source) -> Option<Next<'_>> {
        let Some(table) = self.table.outcome() else {
            return Some(Next { kind: Kind::Table, cost: cost::SMALL_TABLE, attempts: &self.table.attempts });
        };
        let tagged = table.ok().filter(|_| source.wants_code() && self.code.is_pending())?;
        let cost = cost::CAPTURES_KERNEL + cost::CAPTURES_STATE * tagged.dfa.len() as Cycles;
        Some(Next { kind: Kind::Code, cost, attempts: &self.code.attempts })
    }

    fn build_next(&self, source: &Source, effort: Effort) {
        match self.next(source).map(|next| next.kind) {
            Some(Kind::Table) => self.build_table(source, effort),
            Some(_) => drop(self.require_code(source)),
            None => {}
        }
    }
}
