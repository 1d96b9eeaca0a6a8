//! What every tier is built from.

use kleene_automata::{Budget, Nfa};
use kleene_syntax::Pattern;

use super::space::{Scope, Space};
use crate::config::Config;
use crate::cost::{self, Cycles};
use crate::prefilter::Prefilter;

/// An engine above the lazy DFA, or for groups above the backtracker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Tier {
    /// The table of the whole DFA.
    Table,
    /// Generated code.
    Native,
}

/// When tiers are built, and up to which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// Searches stay on the engine that they begin with.
    Never,
    /// Before the first search.
    AtOnce(Tier),
    /// Each once the work done without it would have paid for it.
    WhenRepaid(Tier),
}

impl Schedule {
    /// The highest tier that is ever built.
    pub fn top(self) -> Option<Tier> {
        match self {
            Schedule::Never => None,
            Schedule::AtOnce(top) | Schedule::WhenRepaid(top) => Some(top),
        }
    }
}

/// The patterns, and the terms on which engines are built for them.
pub(crate) struct Source {
    pub patterns: Vec<Pattern>,
    pub nfa: Nfa,
    pub config: Config,
    pub schedule: Schedule,
    /// The prefilter for text in general.
    pub prefilter: Option<Prefilter>,
    pub space: Space,
}

impl Source {
    pub fn new(
        patterns: Vec<Pattern>,
        nfa: Nfa,
        config: Config,
        schedule: Schedule,
        prefilter: Option<Prefilter>,
    ) -> Source {
        let scope = if matches!(schedule, Schedule::AtOnce(_)) { Scope::Each } else { Scope::Total };
        Source { space: Space::new(config.native_size_limit, scope), patterns, nfa, config, schedule, prefilter }
    }

    /// What choosing the prefilter again from a sample costs; the maximum if there is none to choose again.
    pub(super) fn study_cost(&self) -> Cycles {
        let cost = |guessed: &Prefilter| self.config.native_after.map_or(guessed.study_cost(), cost::of_bytes);
        self.prefilter.as_ref().map_or(Cycles::MAX, cost)
    }

    pub(super) fn wants_code(&self) -> bool {
        self.schedule.top() == Some(Tier::Native)
    }
}

/// How much work an attempt to build may take.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effort {
    UpTo(Cycles),
    /// Whatever the limit on memory allows.
    Full,
}

impl Effort {
    /// `most`, with no more steps than this effort pays for.
    pub fn limit(self, most: Budget) -> Budget {
        match self {
            Effort::UpTo(cycles) => Budget { steps: most.steps.min((cycles / cost::SUBSET_STEP) as u64), ..most },
            Effort::Full => most,
        }
    }
}
