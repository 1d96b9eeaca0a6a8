//! The short way: running the DFA over a line, or the first few hundred bytes of a longer text.
//!
//! It sets up no batch, and once the DFA is native it needs no scratch space either.

use kleene_automata::search::table::{self, IDLE, RESTART, SKIP, STOP};
use kleene_automata::search::{Cursor, Goal, Hit};
use kleene_automata::text::Decoder;

use super::context::Context;
use super::interface::{Listed, Quick};
use super::scratch::{self, DfaScratch};
use super::starts;
use crate::config::Kernel;
use crate::cost;
use crate::engine::native::Native;
use crate::engine::{Automaton, Dense, Interpreted, Spans, Stretch};
use crate::prefilter::Candidate;
use crate::tier::{Question, Rung};
use crate::work::Work;

/// What one search has come to.
enum Outcome {
    /// Its start may be unknown.
    Found(Hit),
    Absent,
    /// It is out of reach. No match starts before this.
    From(usize),
}

/// The most bytes that the DFA reads on the short way.
const REACH_BYTES: usize = cost::LINE_BYTES;
/// How far it reads after a long run, to see whether that has ended the search.
const AFTER_RUN_BYTES: usize = 16;

/// [`Strategy::first`](super::Strategy::first), once the prefilter has had its say.
#[inline(always)]
pub(super) fn first(context: &Context, text: &[u8], candidate: Candidate, goal: Goal) -> Quick {
    let start = candidate.start;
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
        None => interpret(context, question, cursor, Line { text, first: candidate, limit }),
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

/// [`Strategy::list`](super::Strategy::list), by the lanes.
#[inline(always)]
pub(super) fn list(context: &Context, text: &[u8], start: usize, spans: &mut Spans) -> Listed {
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

/// The generated code for finding matches, if there is any yet.
#[inline(always)]
pub(super) fn spans_kernel(context: &Context) -> Option<&Native> {
    context.tiers.dfa(context.tiers.question(Goal::Spans, false)).native()
}

/// The short way before there is native code, with its work counted towards that.
#[inline(never)]
fn interpret(context: &Context, question: Question, cursor: &mut Cursor, line: Line) -> Outcome {
    let (tiers, scratch) = (&context.tiers, &mut *context.scratch());
    let DfaScratch { lazy, work, .. } = scratch.dfas.of(tiers, question);
    let rung = tiers.rung(question);
    let outcome = match rung {
        Rung::Native(..) => return Outcome::From(cursor.at),
        Rung::Table(dense) => {
            *lazy = None;
            let finish = |cursor: &mut Cursor| follow_run(dense, cursor, line.text, line.limit);
            line.search(&mut Interpreted(dense), context, cursor, work, finish)
        }
        Rung::Lazy => line.search(&mut scratch::lazy(lazy, tiers, question), context, cursor, work, |_| ()),
    };
    work.add(cost::SHORT_SEARCH);
    if work.is_check_due() {
        tiers.check(question, rung, work, 0, 0);
    }
    outcome
}

/// What an interpreter is to search on the short way.
#[derive(Clone, Copy)]
struct Line<'h> {
    text: &'h [u8],
    first: Candidate,
    limit: usize,
}

impl Line<'_> {
    /// Runs `automaton` from one candidate after another. Generated code has a vector loop for when it is idle again, but
    /// an interpreter would walk all the rest of the line. `finish` is given a search that has come to the limit.
    #[inline(always)]
    fn search(
        self,
        automaton: &mut impl Automaton,
        context: &Context,
        cursor: &mut Cursor,
        work: &mut Work,
        finish: impl FnOnce(&mut Cursor),
    ) -> Outcome {
        let (Line { text, first: mut candidate, limit }, decoder) = (self, context.nfa().decoder());
        let prefilter = context.tiers.prefilter();
        loop {
            let start = candidate.start;
            *cursor = Cursor::new(start, automaton.start(decoder.context_before(text, start), &mut []));
            let hold = if prefilter.is_some() { candidate.strand.min(limit) } else { limit };
            for (limit, mask) in [(hold, 0), (limit, IDLE)] {
                if cursor.at < limit && cursor.state & STOP == 0 {
                    work.add(automaton.advance(cursor, Stretch { text, limit, mask, hits: &mut Vec::new(), want: 1 }));
                }
            }
            let is_idle = cursor.state & (IDLE | STOP) == IDLE && cursor.match_state == 0 && cursor.at < limit;
            let Some(prefilter) = prefilter.filter(|_| is_idle) else { break };
            match prefilter.glance(text, cursor.at, &mut 0).candidate() {
                None => return Outcome::Absent,
                Some(next) if next.start >= limit => return Outcome::From(next.start),
                Some(next) => candidate = next,
            }
        }
        finish(cursor);
        conclude(automaton, decoder, text, cursor)
    }
}

/// Runs the table from where generated code has stopped to `limit`, and through a long run that is under way there.
#[inline(always)]
fn run_on(dense: &Dense, cursor: &mut Cursor, text: &[u8], limit: usize) {
    if cursor.at < limit && cursor.state & STOP == 0 && (cursor.state & (SKIP | IDLE) != SKIP || limit == text.len()) {
        dense.run(cursor, text, limit, 0);
    }
    follow_run(dense, cursor, text, limit);
}

/// Follows a long run that is under way to its end, which may well end the search.
#[inline(always)]
fn follow_run(dense: &Dense, cursor: &mut Cursor, text: &[u8], limit: usize) {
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
