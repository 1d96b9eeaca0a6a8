//! One DFA for all the patterns, behind the prefilter if there is one, on the fastest engine that has been built for it.
//!
//! A search for one match first takes a glance with the prefilter, and runs the DFA for a few hundred bytes. Once the DFA
//! is native that needs no scratch space. What it cannot settle goes on in a batch, from where it got to.

use kleene_automata::search::table::{self, IDLE, RESTART, SKIP, STOP};
use kleene_automata::search::{Cursor, Goal, Hit};
use kleene_automata::text::Decoder;

use super::context::Context;
use super::interface::{Entry, Listed, Quick, Strategy};
use super::scratch::{self, DfaScratch, Scratch};
use super::starts;
use crate::config::Kernel;
use crate::cost;
use crate::engine::native::Native;
use crate::engine::{Automaton, Batch, Dense, Interpreted, Shift, Spans, collect_patterns, drive, native};
use crate::input::Input;
use crate::plan::{Candidate, Verdict};
use crate::prefilter::{Glance, Sieve};
use crate::tier::{Question, Rung};

pub(super) const STRATEGY: Entry = Entry {
    candidate: Candidate {
        name: "one automaton",
        judge: |_| Verdict::Takes("a DFA takes any patterns in linear time"),
    },
    build: |_| Box::new(OneAutomaton),
};

pub(super) struct OneAutomaton;

/// What one search has come to.
enum Outcome {
    /// Its start may be unknown.
    Found(Hit),
    Absent,
    /// It is out of reach. No match starts before this.
    From(usize),
}

/// The most bytes that the DFA reads on the short way, which has neither the lanes nor a second look with the prefilter.
const REACH_BYTES: usize = cost::LINE_BYTES;
/// How far it reads after a long run, to see whether that has ended the search.
const AFTER_RUN_BYTES: usize = 16;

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
        match context.glance(text, start) {
            Glance::Absent => Quick::Absent,
            // Even a sure match is left to the engine, which may be forced.
            Glance::Match(Hit { start: at, .. }) | Glance::From(at) => first_by_dfa(context, text, at, goal),
        }
    }

    fn prefers_lists(&self, context: &Context) -> bool {
        let Some(native) = spans_kernel(context) else { return false };
        context.config().kernel == Some(Kernel::Lanes) || native.prefers_line_lanes()
    }

    fn list(&self, context: &Context, text: &[u8], start: usize, spans: &mut Spans) -> Listed {
        let native = spans_kernel(context).filter(|_| !context.is_inside_char(text, start));
        let Some(native) = native else { return Listed::UpTo(start) };
        let (table, decoder) = (&*native.dense.table, context.nfa().decoder());
        let mut cursor = Cursor::new(start, table.starts()[decoder.context_before(text, start)]);
        while cursor.state & STOP == 0 && cursor.state != RESTART && !spans.is_full() {
            if !native.trace_line(&mut cursor, text, spans) {
                break;
            }
        }
        // Most lines end in a search that has found nothing, or a match that ends with them.
        let listed = match cursor.state {
            _ if spans.is_full() => Listed::UpTo(spans.last_end().expect("the list is full")),
            RESTART => Listed::UpTo(cursor.at),
            _ => match conclude(&mut Interpreted(&native.dense), decoder, text, &mut cursor) {
                Outcome::Absent => Listed::All,
                Outcome::From(at) => Listed::UpTo(at.max(spans.last_end().unwrap_or(start))),
                Outcome::Found(hit) => {
                    spans.push(hit.start, hit.end);
                    Listed::UpTo(hit.end)
                }
            },
        };
        spans.find_starts(start, |floor, end| starts::of_match(context, None, text, floor, end));
        listed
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

#[inline(always)]
fn spans_kernel(context: &Context) -> Option<&Native> {
    context.tiers.dfa(context.tiers.question(Goal::Spans, false)).native()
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

/// [`Strategy::first`], once the prefilter has had its say.
#[inline(always)]
pub(super) fn first_by_dfa(context: &Context, text: &[u8], start: usize, goal: Goal) -> Quick {
    // The short way has no lanes, so it must not hide them when they are forced.
    if context.config().kernel == Some(Kernel::Lanes) || context.is_inside_char(text, start) {
        return Quick::From(start);
    }
    let (question, decoder) = (context.tiers.question(goal, false), &**context.nfa().decoder());
    let (limit, cursor) = (text.len().min(start + REACH_BYTES), &mut Cursor::new(start, RESTART));
    let outcome = match context.tiers.dfa(question).native() {
        Some(native) => match native.first(cursor, text, start..limit) {
            Some(hit) => Outcome::Found(hit),
            None if cursor.state == RESTART => Outcome::From(cursor.at),
            None => {
                run_on(&native.dense, cursor, text, limit);
                conclude(&mut Interpreted(&native.dense), decoder, text, cursor)
            }
        },
        None => interpret(context, question, cursor, text, limit),
    };
    let mut hit = match outcome {
        Outcome::Found(hit) => hit,
        Outcome::Absent => return Quick::Absent,
        Outcome::From(at) => return Quick::From(at),
    };
    if hit.start == Hit::UNKNOWN_START && goal == Goal::Spans {
        hit.start = starts::of_match(context, None, text, start, hit.end);
    }
    if cursor.at - hit.end > Cursor::SHORT_REWIND { Quick::Overshot(hit.into()) } else { Quick::found(hit) }
}

/// The short way from `cursor.at` before there is native code, with its work counted towards that.
#[inline(never)]
fn interpret(context: &Context, question: Question, cursor: &mut Cursor, text: &[u8], limit: usize) -> Outcome {
    let start = cursor.at;
    let (tiers, decoder, scratch) = (&context.tiers, context.nfa().decoder(), &mut *context.scratch());
    let DfaScratch { lazy, work, .. } = scratch.dfas.of(tiers, question);
    let (rung, side) = (tiers.rung(question), decoder.context_before(text, start));
    let found = match rung {
        Rung::Native(..) => return Outcome::From(start),
        Rung::Table(dense) => {
            *lazy = None;
            cursor.state = dense.table.starts()[side];
            run_on(dense, cursor, text, limit);
            conclude(&mut Interpreted(dense), decoder, text, cursor)
        }
        Rung::Lazy => {
            let lazy = &mut scratch::lazy(lazy, tiers, question);
            cursor.state = lazy.start(side, &mut []);
            lazy.run(cursor, text, limit, 0);
            let found = conclude(lazy, decoder, text, cursor);
            work.add(lazy.take_building_work());
            found
        }
    };
    work.add(cost::CALL + cost::of_bytes(cursor.at - start));
    if work.is_check_due() {
        tiers.check(question, rung, work, 0, 0);
    }
    found
}

/// Runs the table to `limit`. A long run that is under way there is followed to its end, which may well end the search.
#[inline(always)]
fn run_on(dense: &Dense, cursor: &mut Cursor, text: &[u8], limit: usize) {
    if cursor.at < limit && cursor.state & STOP == 0 && (cursor.state & (SKIP | IDLE) != SKIP || limit == text.len()) {
        dense.run(cursor, text, limit, 0);
    }
    if cursor.at < text.len() && cursor.state & (SKIP | IDLE | STOP) == SKIP {
        dense.skip(cursor, text);
        dense.run(cursor, text, text.len().min(limit.max(cursor.at + AFTER_RUN_BYTES)), 0);
    }
}

/// What a search that has ended, or run out of reach, has found.
#[inline(always)]
fn conclude(automaton: &mut impl Automaton, decoder: &Decoder, text: &[u8], cursor: &mut Cursor) -> Outcome {
    if cursor.state & STOP == 0 {
        if cursor.at < text.len() {
            return Outcome::From(cursor.earliest_start());
        }
        automaton.step(cursor, (decoder.end(), 1));
    }
    if cursor.match_state == 0 {
        return Outcome::Absent;
    }
    let detail = table::detail(automaton.cells(), cursor.match_state);
    Outcome::Found(Hit::from_detail(detail, cursor.noted, cursor.match_end))
}
