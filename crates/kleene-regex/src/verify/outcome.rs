//! What a check can come to.

use kleene_automata::verify::Failure;

/// What became of one check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    /// What was checked, in one word.
    pub name: &'static str,
    /// How it went.
    pub outcome: Outcome,
}

/// How a check went. The wording is for people, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// What holds for every text, and how that was decided.
    Proved(String),
    /// What held on the texts tried, and which those were.
    Tested(String),
    /// Why this pattern has no such stage.
    Skipped(String),
    /// The stage is wrong, or the check outgrew its budget.
    Failed(Failure),
    /// What would outgrow [`Config::native_size_limit`](crate::Config::native_size_limit), and so could not be checked.
    TooBig(String),
}
