//! A pattern that is one repeated class, found by masks alone. The automaton takes over at other scripts.

use kleene_automata::search::{Goal, Hit};

use super::automaton::OneAutomaton;
use super::context::Context;
use super::interface::{Entry, Listed, Quick, Strategy};
use super::literals::{self, HORIZON_BYTES};
use super::scratch::Scratch;
use crate::config::Engine;
use crate::engine::{Batch, Halt, RepeatedClass, Repeats, Spans};
use crate::input::Input;
use crate::plan::{Candidate, Facts, Literals, Verdict};
use crate::simd::Avx2;

pub(super) const STRATEGY: Entry = Entry { candidate: Candidate { name: "one repeated class", judge }, build };

fn judge(facts: &Facts) -> Verdict {
    if facts.engine != Engine::Auto {
        Verdict::Declines("the engine is forced")
    } else if !facts.is_repeated_class {
        Verdict::Declines("the pattern is more than a class that repeats")
    } else if facts.literals == Literals::TurnedOff {
        Verdict::Declines("prefilters are turned off")
    } else if !facts.has_wide_vectors {
        Verdict::Declines("this CPU has no AVX2")
    } else {
        Verdict::Takes("the matches can be read off a mask of the class's bytes")
    }
}

fn build(context: &Context) -> Box<dyn Strategy> {
    let class = RepeatedClass::of(&context.tiers.source.patterns[0].expr);
    let (class, avx2) = class.zip(Avx2::detect()).expect("the facts say so");
    Box::new(Masks(Repeats::new(class, avx2)))
}

struct Masks(Repeats);

impl Strategy for Masks {
    fn first(&self, context: &Context, text: &[u8], start: usize, goal: Goal) -> Quick {
        let mut first = Quick::Absent;
        let halt = self.0.each(text, start, false, |start, end| {
            first = Quick::found(Hit { start, end, pattern: 0 });
            false
        });
        match halt {
            Halt::Undecided(at) => OneAutomaton.first(context, text, at, goal),
            Halt::Satisfied | Halt::Exhausted => first,
        }
    }

    fn prefers_lists(&self, _: &Context) -> bool {
        true
    }

    fn list(&self, context: &Context, text: &[u8], start: usize, spans: &mut Spans) -> Listed {
        let halt = self.0.each(text, start, false, |start, end| {
            spans.push(start, end);
            !spans.is_full()
        });
        match (halt, spans.last_end()) {
            (Halt::Exhausted, _) => Listed::All,
            (Halt::Undecided(at), None) => OneAutomaton.list(context, text, at, spans),
            (Halt::Undecided(at), Some(_)) => Listed::UpTo(at),
            (Halt::Satisfied, end) => Listed::UpTo(end.expect("the list is full")),
        }
    }

    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
        // A line needs only its first match, and probes find that with less to do for each block.
        if goal == Goal::Lines && context.plan.facts.literals == Literals::Whole && context.plan.facts.lengths.max == 1
        {
            return literals::fill(context, scratch, goal, batch);
        }
        if !batch.input.anchored {
            self.fill_by_masks(goal, batch);
        }
        if batch.is_wanting() {
            OneAutomaton.fill(context, scratch, goal, batch);
        }
    }

    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool) {
        OneAutomaton.which(context, scratch, input, found);
    }
}

impl Masks {
    /// Adds hits to `batch` up to the first place that is for an automaton to judge.
    fn fill_by_masks(&self, goal: Goal, batch: &mut Batch) {
        let Batch { input, ref mut progress, ref mut hits, want, .. } = *batch;
        let mut horizon = if want == 1 { input.end } else { input.end.min(progress.at + HORIZON_BYTES) };
        loop {
            // Assertions see the text after the input, so the end of a mere span is left to the automaton too.
            let (text, is_open) = (&input.text[..horizon], input.open || horizon < input.text.len());
            let halt = self.0.each(text, progress.at, is_open, |start, end| {
                hits.push(Hit { start, end, pattern: 0 });
                hits.len() < want && goal != Goal::Lines
            });
            let found_line = hits.last_mut().filter(|_| goal == Goal::Lines && halt == Halt::Satisfied);
            if let Some(Hit { end, .. }) = found_line {
                *end =
                    memchr::memchr(b'\n', &input.text[*end..input.end]).map_or(input.end, |offset| *end + offset + 1);
            }
            progress.last_end = hits.last().map(|hit| hit.end).or(progress.last_end);
            progress.at = match halt {
                Halt::Exhausted => horizon,
                Halt::Satisfied => progress.last_end.expect("there is a hit"),
                Halt::Undecided(at) => at,
            };
            progress.done = halt == Halt::Exhausted;
            match halt {
                Halt::Satisfied if hits.len() < want && progress.at < horizon => {}
                Halt::Undecided(_) if hits.is_empty() && horizon < input.end => horizon = input.end,
                _ => return,
            }
        }
    }
}
