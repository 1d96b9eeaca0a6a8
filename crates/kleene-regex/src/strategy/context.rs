//! What every strategy has to work with.

use std::sync::Arc;

use kleene_automata::Nfa;
use kleene_automata::text::{Encoding, utf8};

use super::scratch::Scratch;
use crate::config::Config;
use crate::input::Input;
use crate::plan::Plan;
use crate::pool::{Lease, Pool};
use crate::prefilter::{Candidate, Glance};
use crate::tier::Tiers;

/// The plan, the engines that have been built for it, and their scratch space.
pub(crate) struct Context {
    pub plan: Plan,
    pub tiers: Arc<Tiers>,
    pool: Pool<Scratch>,
}

/// How many full lazy DFAs may lie idle besides those of the first scratch space.
const IDLE_LAZY_DFAS: usize = 2;

impl Context {
    pub fn new(plan: Plan, tiers: Arc<Tiers>) -> Context {
        let pool = Pool::new(tiers.source.config.dfa_size_limit.saturating_mul(IDLE_LAZY_DFAS));
        Context { plan, tiers, pool }
    }

    #[inline(always)]
    pub fn nfa(&self) -> &Nfa {
        &self.tiers.source.nfa
    }

    #[inline(always)]
    pub fn config(&self) -> &Config {
        &self.tiers.source.config
    }

    #[inline]
    pub fn scratch(&self) -> Lease<'_, Scratch> {
        self.pool.lease()
    }

    /// One look with the prefilter, if there is one, from `start` on.
    #[inline(always)]
    pub fn glance(&self, text: &[u8], start: usize) -> Glance {
        let Some(prefilter) = self.tiers.prefilter() else { return Glance::Candidate(Candidate::at(start)) };
        let mut work = 0;
        let glance = prefilter.glance(text, start, &mut work);
        // A text that is searched for match after match is only taken once.
        if self.tiers.wants_glanced_text(work) && start == 0 {
            self.study(text);
        }
        glance
    }

    #[cold]
    fn study(&self, text: &[u8]) {
        let Scratch { payoff, sample, .. } = &mut *self.scratch();
        self.tiers.study_glanced(payoff, sample, text);
    }

    /// Whether `at` is a place where no search of a `str` may start.
    #[inline(always)]
    pub fn is_inside_char(&self, text: &[u8], at: usize) -> bool {
        at > 0 && text.get(at).is_some_and(|&byte| utf8::is_continuation(byte)) && self.config().syntax.utf8
    }

    /// `input` with its bounds moved off the inside of characters where no match can start or end.
    #[inline]
    pub fn narrow<'h>(&self, mut input: Input<'h>) -> Input<'h> {
        if input.start > 0 && self.config().syntax.utf8 {
            input.start = input.char_boundary(input.start);
        }
        if input.end < input.text.len() && self.nfa().decoder().encoding() == Encoding::Chars {
            let enclosing = utf8::enclosing_start(input.text, input.end);
            input.end = enclosing.filter(|&start| start >= input.start).unwrap_or(input.end);
        }
        input
    }

    /// Whether `input` is plainly too short, or in the wrong place, for a match.
    #[inline(always)]
    pub fn rules_out(&self, input: &Input) -> bool {
        let facts = &self.plan.facts;
        input.start.saturating_add(facts.lengths.min) > input.end || input.start > 0 && facts.anchored_at_start
    }
}
