//! What the planner is told about some patterns.

use kleene_automata::Nfa;
use kleene_syntax::{Lengths, Look, Pattern};

use crate::config::{Config, Engine, Tiering};
use crate::engine::RepeatedClass;
use crate::prefilter::Prefilter;
use crate::simd::Avx2;

/// Everything that a plan depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Facts {
    /// The engine that the caller asked for.
    pub engine: Engine,
    /// Where the caller lets tiers be built.
    pub tiering: Tiering,
    /// Whether this build of Kleene can generate code.
    pub can_generate_code: bool,
    /// Whether the CPU has AVX2.
    pub has_wide_vectors: bool,
    /// How many patterns there are.
    pub patterns: usize,
    /// The most groups that one has, not counting the whole match.
    pub groups: usize,
    /// Bounds on the length of a match.
    pub lengths: Lengths,
    /// Whether every match starts where the haystack does.
    pub anchored_at_start: bool,
    /// Whether every match ends where the haystack does.
    pub anchored_at_end: bool,
    /// What a vector scan can look for.
    pub literals: Literals,
    /// Whether the only pattern is one class that repeats, with at most a word boundary at either end.
    pub is_repeated_class: bool,
}

/// What a prefilter can do for some patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Literals {
    /// The caller has turned prefilters off.
    TurnedOff,
    /// The search is anchored, so there is nothing to pass over.
    Needless,
    /// No part of every match is rare enough.
    TooCommon,
    /// Every match holds one of some strings.
    Factor,
    /// Every match is one of some strings.
    Whole,
}

impl Facts {
    /// `prefilter` is the one that was chosen for `patterns`, if any was.
    pub(crate) fn new(patterns: &[Pattern], nfa: &Nfa, prefilter: Option<&Prefilter>, config: &Config) -> Facts {
        Facts {
            engine: config.engine,
            tiering: config.tiering,
            can_generate_code: cfg!(native),
            has_wide_vectors: Avx2::detect().is_some(),
            patterns: patterns.len(),
            groups: nfa.slots() / 2 - 1,
            lengths: nfa.lengths(),
            anchored_at_start: nfa.is_anchored(),
            anchored_at_end: !patterns.is_empty() && patterns.iter().all(|pattern| pattern.expr.requires(Look::End)),
            literals: match prefilter {
                Some(prefilter) if prefilter.is_exact() => Literals::Whole,
                Some(_) => Literals::Factor,
                None if !config.prefilter => Literals::TurnedOff,
                None if nfa.is_anchored() => Literals::Needless,
                None => Literals::TooCommon,
            },
            is_repeated_class: matches!(patterns, [only] if RepeatedClass::of(&only.expr).is_some()),
        }
    }
}
