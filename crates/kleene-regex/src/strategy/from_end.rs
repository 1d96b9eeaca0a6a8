//! Matching backwards from the end of the haystack, which reads only the match and not the text before it.

use kleene_automata::search::{Goal, Hit};

use super::automaton::OneAutomaton;
use super::context::Context;
use super::interface::{Entry, Quick, Strategy};
use super::scratch::Scratch;
use super::starts::scan_back;
use crate::config::Engine;
use crate::engine::Batch;
use crate::input::Input;
use crate::plan::{Candidate, Facts, Verdict};

pub(super) const STRATEGY: Entry =
    Entry { candidate: Candidate { name: "from the end", judge }, build: |_| Box::new(FromEnd) };

fn judge(facts: &Facts) -> Verdict {
    if facts.engine != Engine::Auto {
        Verdict::Declines("the engine is forced")
    } else if !facts.anchored_at_end {
        Verdict::Declines("a match can end before the haystack does")
    } else if facts.anchored_at_start {
        Verdict::Declines("a match starts where the haystack does too, and reading forwards is faster")
    } else if facts.patterns > 1 {
        Verdict::Declines("a backward scan cannot tell which pattern is preferred")
    } else {
        Verdict::Takes("every match ends where the haystack does")
    }
}

struct FromEnd;

impl Strategy for FromEnd {
    fn first(&self, context: &Context, text: &[u8], start: usize, goal: Goal) -> Quick {
        if context.is_inside_char(text, start) {
            return Quick::From(start);
        }
        let found = scan_back(context, None, text, start..text.len(), goal != Goal::Spans);
        found.map_or(Quick::Absent, |start| Quick::found(Hit { start, end: text.len(), pattern: 0 }))
    }

    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
        // An open input has no end yet, and a backward scan would not find a given start.
        if batch.input.anchored || batch.input.open {
            return OneAutomaton.fill(context, scratch, goal, batch);
        }
        let Batch { input, progress, hits, .. } = batch;
        let start = scan_back(context, Some(scratch), input.text, progress.at..input.end, false);
        let unreported = progress.last_end.replace(input.end) != Some(input.end);
        hits.extend(start.filter(|_| unreported).map(|start| Hit { start, end: input.end, pattern: 0 }));
        progress.done = true;
    }

    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool) {
        OneAutomaton.which(context, scratch, input, found);
    }
}
