//! One DFA for all the patterns, behind the prefilter if there is one, on the fastest engine that has been built for it.
//!
//! A search for one match first takes a glance with the prefilter, and then the short way of `line`. What that cannot
//! settle goes on in a batch, from where it got to.

use kleene_automata::search::Goal;

use super::context::Context;
use super::interface::{Entry, Listed, Quick, Strategy};
use super::line;
use super::scratch::{self, Scratch};
use crate::config::Kernel;
use crate::engine::{Batch, Interpreted, Shift, Spans, collect_patterns, drive, native};
use crate::input::Input;
use crate::plan::{Candidate, Verdict};
use crate::prefilter::Sieve;
use crate::tier::Rung;

pub(super) const STRATEGY: Entry = Entry {
    candidate: Candidate {
        name: "one automaton",
        judge: |_| Verdict::Takes("a DFA takes any patterns in linear time"),
    },
    build: |_| Box::new(OneAutomaton),
};

pub(super) struct OneAutomaton;

/// Evaluates `$body` with `$automaton` as the engine of `$rung`. Each engine gets its own copy of the search loop.
macro_rules! on_rung {
    ($rung:expr, $context:expr, $question:expr, $own:expr, |$automaton:ident| $body:expr) => {
        match $rung {
            Rung::Native(code, lanes) => {
                $own.lazy = None;
                let forced = $context.config().kernel == Some(Kernel::Lanes);
                let $automaton = &mut native::runner(code, lanes, forced, &mut $own.native);
                $body
            }
            Rung::Table(dense) => {
                $own.lazy = None;
                let $automaton = &mut Interpreted(dense);
                $body
            }
            Rung::Lazy => {
                let $automaton = &mut scratch::lazy(&mut $own.lazy, &$context.tiers, $question);
                $body
            }
        }
    };
}

impl Strategy for OneAutomaton {
    fn first(&self, context: &Context, text: &[u8], start: usize, goal: Goal) -> Quick {
        // Even a sure match is left to the engine, which may be forced.
        let Some(candidate) = context.glance(text, start).candidate() else { return Quick::Absent };
        line::first(context, text, candidate, goal)
    }

    fn begins_with_glance(&self) -> bool {
        true
    }

    fn prefers_lists(&self, context: &Context) -> bool {
        let Some(native) = line::spans_kernel(context) else { return false };
        context.config().kernel == Some(Kernel::Lanes) || native.prefers_line_lanes()
    }

    fn list(&self, context: &Context, text: &[u8], start: usize, spans: &mut Spans) -> Listed {
        line::list(context, text, start, spans)
    }

    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
        context.tiers.study(&mut scratch.payoff, &mut scratch.sample, &batch.input.text[..batch.input.end]);
        fill_by_dfa(context, scratch, goal, batch);
    }

    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool) {
        let (tiers, decoder) = (&context.tiers, context.nfa().decoder());
        let question = tiers.question(Goal::All, input.anchored);
        let own = scratch.dfas.of(tiers, question);
        loop {
            let (rung, prefilter) = (tiers.rung(question), tiers.prefilter().filter(|_| !input.anchored));
            let sieve = Sieve::new(prefilter, &mut scratch.payoff);
            let check = |work: &mut _, at| tiers.check(question, rung, work, at, input.end);
            let shift = on_rung!(rung, context, question, own, |automaton| {
                collect_patterns(automaton, decoder, input, sieve, &mut own.work, check, found)
            });
            if shift == Shift::Stay {
                return;
            }
        }
    }
}

/// Adds hits to `batch` until it has some or the input is done.
pub(super) fn fill_by_dfa(context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
    let (tiers, decoder, input) = (&context.tiers, context.nfa().decoder(), batch.input);
    let question = tiers.question(goal, input.anchored);
    // A batch comes back empty when a faster engine is to take over.
    while batch.is_wanting() {
        let own = scratch.dfas.of(tiers, question);
        let (rung, prefilter) = (tiers.rung(question), tiers.prefilter().filter(|_| !input.anchored));
        let sieve = Sieve::new(prefilter, &mut scratch.payoff);
        let check = |work: &mut _, at| tiers.check(question, rung, work, at, input.end);
        on_rung!(rung, context, question, own, |automaton| drive(
            automaton,
            decoder,
            batch,
            sieve,
            &mut own.work,
            check
        ));
    }
}
