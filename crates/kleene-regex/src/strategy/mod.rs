//! The ways to answer, one in each file.
//!
//! To add one, write a file with a `STRATEGY` that judges the [`Facts`] and builds a [`Strategy`], and give it its place
//! in [`STRATEGIES`]. Whichever finds a match, `starts` and `groups` fill in what it has left open.

mod automaton;
mod context;
mod from_end;
pub(crate) mod groups;
mod interface;
mod line;
mod literals;
mod repeated_class;
mod scratch;
mod simulation;
pub(crate) mod starts;

pub(crate) use context::Context;
use interface::Entry;
pub(crate) use interface::{Listed, Quick, QuickHit, Strategy};
pub(crate) use scratch::Scratch;

use crate::plan::{Facts, Plan};

/// Every strategy, in the order in which they are offered the patterns.
const STRATEGIES: &[Entry] = &[
    // The forced twin comes first, so that nothing stands between it and a test.
    simulation::STRATEGY,
    from_end::STRATEGY,
    // Before the literals, as a class of a few bytes is a list of strings too.
    repeated_class::STRATEGY,
    literals::STRATEGY,
    automaton::STRATEGY,
];

/// The plan for patterns with these `facts`.
pub(crate) fn plan(facts: Facts) -> Plan {
    Plan::new(facts, STRATEGIES.iter().map(|entry| entry.candidate))
}

/// The strategy that the context's plan names.
pub(crate) fn build(context: &Context) -> Box<dyn Strategy> {
    let entry = STRATEGIES.iter().find(|entry| entry.candidate.name == context.plan.strategy.choice);
    (entry.expect("a plan names a strategy from the list").build)(context)
}
