//! Patterns that are just some strings, found by the prefilter alone. The automaton takes over while that does not pay.

use kleene_automata::search::{Goal, Hit};
use kleene_syntax::{Expr, Pattern};
use memchr::memmem;

use super::automaton::{self, OneAutomaton};
use super::context::Context;
use super::interface::{Entry, Quick, Strategy};
use super::line;
use super::scratch::Scratch;
use crate::config::Engine;
use crate::cost;
use crate::engine::Batch;
use crate::input::Input;
use crate::plan::{Candidate, Facts, Literals, Verdict};
use crate::prefilter::{Glance, Payoff, Prefilter};

pub(super) const STRATEGY: Entry = Entry { candidate: Candidate { name: "literals", judge }, build };

fn judge(facts: &Facts) -> Verdict {
    match facts.literals {
        _ if facts.engine != Engine::Auto => Verdict::Declines("the engine is forced"),
        Literals::Whole => Verdict::Takes("the strings that the prefilter finds are the matches"),
        Literals::TurnedOff => Verdict::Declines("prefilters are turned off"),
        Literals::Needless => Verdict::Declines("the search is anchored"),
        Literals::Factor | Literals::TooCommon => Verdict::Declines("the matches are not just some rare strings"),
    }
}

struct Strings {
    /// The pattern, if it is one short string. On a text as short nothing beats `memmem`.
    only: Option<memmem::Finder<'static>>,
}

/// A text that is shorter than one vector.
const TINY_BYTES: usize = 32;
/// With a hit in hand, a batch looks no further than this for the next one.
pub(super) const HORIZON_BYTES: usize = 256 << 10;

fn build(context: &Context) -> Box<dyn Strategy> {
    let only = match &context.tiers.source.patterns[..] {
        [Pattern { expr: Expr::Literal(bytes), .. }] if bytes.len() <= TINY_BYTES => Some(bytes),
        _ => None,
    };
    Box::new(Strings { only: only.map(|bytes| memmem::Finder::new(bytes).into_owned()) })
}

impl Strategy for Strings {
    fn first(&self, context: &Context, text: &[u8], start: usize, goal: Goal) -> Quick {
        if let Some(only) = self.only.as_ref().filter(|_| text.len() - start <= TINY_BYTES) {
            let hit = |offset| Hit { start: start + offset, end: start + offset + only.needle().len(), pattern: 0 };
            return only.find(&text[start..]).map(hit).map_or(Quick::Absent, Quick::found);
        }
        match context.glance(text, start) {
            Glance::Absent => Quick::Absent,
            Glance::Match(hit) => Quick::found(hit),
            Glance::Candidate(candidate) => line::first(context, text, candidate, goal),
        }
    }

    fn begins_with_glance(&self) -> bool {
        true
    }

    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
        fill(context, scratch, goal, batch);
    }

    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool) {
        // The prefilter reports one string at each place, and a set must know them all.
        OneAutomaton.which(context, scratch, input, found);
    }
}

/// [`Strategy::fill`] for patterns whose matches are the strings of their prefilter.
pub(super) fn fill(context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
    let input = batch.input;
    context.tiers.study(&mut scratch.payoff, &mut scratch.sample, &input.text[..input.end]);
    // A sample of the text may have shown that one part of the strings is the better thing to look for.
    let exact = context.tiers.prefilter().filter(|prefilter| prefilter.is_exact());
    if let Some(prefilter) = exact.filter(|_| !input.anchored && !scratch.payoff.is_paused()) {
        find_all(prefilter, &mut scratch.payoff, goal, batch);
    }
    automaton::fill_by_dfa(context, scratch, goal, batch);
}

/// Fills `batch` by an exact prefilter, as far as that pays.
#[inline]
fn find_all(prefilter: &Prefilter, payoff: &mut Payoff, goal: Goal, batch: &mut Batch) {
    let Batch { input, ref mut progress, ref mut hits, want, .. } = *batch;
    let (text, mut credit) = (&input.text[..input.end], payoff.open(progress.at));
    let last = prefilter.last_start(input).max(progress.at);
    let mut horizon = if want == 1 { last } else { last.min(progress.at + HORIZON_BYTES) };
    loop {
        let stopped = prefilter.each(text, progress.at..horizon, &mut credit, |start, strand, credit| {
            let mut hit = prefilter.hit(start, strand)?;
            if goal == Goal::Lines {
                hit.end = memchr::memchr(b'\n', &text[hit.end..]).map_or(text.len(), |offset| hit.end + offset + 1);
            }
            hits.push(hit);
            credit.charge(cost::LITERAL_MATCH + cost::CALL);
            (hits.len() < want && !credit.is_overdrawn(start)).then_some(hit.end)
        });
        progress.last_end = hits.last().map(|hit| hit.end).or(progress.last_end);
        progress.at = stopped.unwrap_or(horizon).max(progress.last_end.unwrap_or(0));
        progress.done = progress.at >= text.len() && !input.open;
        if stopped.is_some() || horizon == last || !hits.is_empty() {
            return payoff.close(credit, progress.at);
        }
        horizon = last;
    }
}
