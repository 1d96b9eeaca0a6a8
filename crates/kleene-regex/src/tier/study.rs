//! Choosing the prefilter once more, from a sample of the text.
//!
//! The first choice rests on a guess at what is rare, and that can be far out: in DNA, or in a log whose every line has
//! the same words. So when its candidates have cost as much as choosing again does, a sample is taken.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use kleene_automata::search::Statistics;

use super::builder::Builder;
use super::tiers::{BRIEF_NFA_STATES, Tiers};
use crate::config::Tiering;
use crate::cost::{self, Cycles};
use crate::prefilter::{Payoff, Prefilter};

/// How much text is studied, and in how many pieces if it is taken from a long haystack.
const SAMPLE_BYTES: usize = 16 << 10;
const SAMPLE_PIECES: usize = 8;
/// A haystack is studied before any candidate has been met if interpreting it would take this many times as long as the
/// study. Even the best prefilter then takes several times as long, so a study in vain is hardly felt.
const VAST: Cycles = 512;

impl Tiers {
    /// The prefilter to use. Even if the sample suited none, other text may, and one that does not pay is paused.
    #[inline(always)]
    pub fn prefilter(&self) -> Option<&Prefilter> {
        self.studied.get().or(self.source.prefilter.as_ref())
    }

    /// As [`Prefilter::rules_out`], unless `text` is wanted for the sample.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        let is_sampling = || self.work_before_study.load(Ordering::Relaxed) <= 0;
        let prefilter = self.studied.get().or_else(|| self.source.prefilter.as_ref().filter(|_| !is_sampling()));
        prefilter.is_some_and(|prefilter| prefilter.rules_out(text))
    }

    /// Counts what the candidates of one glance have cost, and says whether its text is wanted for the sample.
    ///
    /// Once it is, every text is. Were only those with a candidate taken, whatever is being looked for would seem common.
    #[inline(always)]
    pub fn wants_glanced_text(&self, work: Cycles) -> bool {
        if self.studied.get().is_some() {
            return false;
        }
        // Threads may lose each other's updates, which only puts the study off.
        let left = self.work_before_study.load(Ordering::Relaxed);
        if work > 0 && (1..Cycles::MAX).contains(&left) {
            self.work_before_study.store(left - work, Ordering::Relaxed);
        }
        left <= 0
    }

    /// Adds a text that [`wants_glanced_text`](Tiers::wants_glanced_text) to the `sample`, and studies that if it is full.
    pub fn study_glanced(self: &Arc<Self>, payoff: &mut Payoff, sample: &mut Vec<u8>, text: &[u8]) {
        payoff.work = payoff.work.max(self.source.study_cost()).saturating_add(cost::of_bytes(text.len()));
        self.study(payoff, sample, text);
        if !self.studied.is_pending() {
            self.work_before_study.store(Cycles::MAX, Ordering::Relaxed);
        }
    }

    /// Has the prefilter chosen once more, from a `sample` of `text` and the texts after it, when its candidates have
    /// cost more than that does or `text` is vast.
    #[inline]
    pub fn study(self: &Arc<Self>, payoff: &mut Payoff, sample: &mut Vec<u8>, text: &[u8]) {
        if self.source.prefilter.is_none() || !self.studied.is_pending() {
            return;
        }
        let work = payoff.work.max(cost::of_bytes(text.len()) / VAST);
        if work >= self.source.study_cost() && self.studied.attempts.allow(work) {
            self.take_sample(payoff, sample, text, work);
        }
    }

    #[cold]
    fn take_sample(self: &Arc<Self>, payoff: &mut Payoff, sample: &mut Vec<u8>, text: &[u8], work: Cycles) {
        let (config, nfa) = (&self.source.config, &self.source.nfa);
        if sample.len() < SAMPLE_BYTES {
            let pieces = text.chunks(text.len().div_ceil(SAMPLE_PIECES).max(1));
            sample.extend(pieces.flat_map(|piece| &piece[..piece.len().min(SAMPLE_BYTES / SAMPLE_PIECES)]));
        }
        if sample.len() < config.native_after.unwrap_or(SAMPLE_BYTES).min(SAMPLE_BYTES) {
            return;
        }
        let is_brief = nfa.states().len() <= BRIEF_NFA_STATES && self.source.study_cost() <= cost::BRIEF;
        if is_brief || config.native_after.is_some() {
            self.choose_prefilter(&std::mem::take(sample));
        } else if config.tiering == Tiering::Brief {
            self.studied.refuse("that would hold up a search".into());
        } else if let Some(builder) = Builder::claim() {
            self.studied.attempts.note(work);
            let (tiers, sample) = (Arc::clone(self), std::mem::take(sample));
            builder.run(config.tiering, move || tiers.choose_prefilter(&sample));
        } else {
            // The sample is kept, and the builder asked again after some more work.
            self.studied.attempts.put_off(work + cost::CHECK_INTERVAL);
            return;
        }
        // The new prefilter is not to sit out the pauses of the old one.
        *payoff = Payoff::default();
    }

    fn choose_prefilter(&self, sample: &[u8]) {
        match Prefilter::new(&self.source.patterns, &self.source.config.syntax, &Statistics::of(sample)) {
            Some(prefilter) => drop(self.studied.publish(prefilter)),
            None => self.studied.refuse("nothing in every match is rare in this text".into()),
        }
    }
}
