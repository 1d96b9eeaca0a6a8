//! What the tiers of a search DFA and those of the groups have in common.

use super::source::{Effort, Source};
use super::stage::Attempts;
use crate::cost::Cycles;

/// Engines for one job, each faster than the one below and dearer to build.
pub(super) trait Ladder {
    /// The lowest stage that is pending, unless there is none that can be built.
    fn next(&self, source: &Source) -> Option<Next<'_>>;

    /// Tries to build it. It stays pending only if `effort` ran out.
    fn build_next(&self, source: &Source, effort: Effort);
}

/// A stage that is pending.
pub(super) struct Next<'l> {
    pub kind: Kind,
    /// The least that it takes to build.
    pub cost: Cycles,
    pub attempts: &'l Attempts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A subset construction, which can be stopped when it has taken long enough.
    Table,
    /// Generated code, which cannot.
    Code,
    /// Generated code that is only of use on long inputs.
    Lanes,
}
