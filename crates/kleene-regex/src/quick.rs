//! The short way to one match.
//!
//! Most calls are on a line or a field, where setting up a batch would cost more than the search. So a search for one
//! match first takes a glance with the prefilter, and runs the DFA for a few hundred bytes. Once the DFA is native this
//! touches nothing of the thread's. What it cannot settle goes on the long way, from where it got to.

use kleene_automata::search::table::{self, IDLE, RESTART, SKIP, STOP};
use kleene_automata::search::{Cursor, Goal, Hit};
use kleene_automata::text::{Decoder, utf8};

use crate::cache::{self, ProgramCache};
use crate::engines::{Automaton, Dense, Interpreted, Lazy};
use crate::program::Program;
use crate::{Engine, Kernel, Searcher, find};

/// What the short way came to.
pub(crate) enum Quick {
    Found(Hit),
    Absent,
    /// No match starts before this.
    From(usize),
}

/// The most bytes that the DFA reads on the short way.
const REACH: usize = 320;
/// The longest text that one string is left to `memmem` in.
pub(crate) const SHORT: usize = 32;

/// Searches `text` from `start` to its end. The hit's start is only right for [`Goal::Spans`].
#[inline(always)]
pub(crate) fn search(searcher: &Searcher, text: &[u8], mut start: usize, goal: Goal) -> Quick {
    let plan = searcher.plan();
    if start.saturating_add(plan.nfa.lengths().min) > text.len() {
        return Quick::Absent;
    }
    if let Some(literal) = plan.literal.as_ref().filter(|_| text.len() - start <= SHORT) {
        let hit = |offset| Hit { start: start + offset, end: start + offset + literal.needle().len(), pattern: 0 };
        return literal.find(&text[start..]).map(hit).map_or(Quick::Absent, Quick::Found);
    }
    if plan.from_end {
        return from_end(searcher, text, start, goal);
    }
    if let Some(prefilter) = plan.prefilter() {
        match prefilter.glance(text, start, plan.config.engine == Engine::Auto) {
            Quick::From(at) => start = at,
            settled => return settled,
        }
    }
    by_dfa(searcher, text, start, goal)
}

fn is_inside_char(searcher: &Searcher, text: &[u8], at: usize) -> bool {
    at > 0 && searcher.plan().config.syntax.utf8 && text.get(at).is_some_and(|&byte| utf8::is_continuation(byte))
}

fn from_end(searcher: &Searcher, text: &[u8], start: usize, goal: Goal) -> Quick {
    if is_inside_char(searcher, text, start) {
        return Quick::From(start);
    }
    let cache = &mut *searcher.cache();
    let found = find::match_start(searcher.plan().reverse(cache), text, start..text.len(), goal != Goal::Spans);
    found.map_or(Quick::Absent, |start| Quick::Found(Hit { start, end: text.len(), pattern: 0 }))
}

fn by_dfa(searcher: &Searcher, text: &[u8], start: usize, goal: Goal) -> Quick {
    let plan = searcher.plan();
    if plan.config.engine == Engine::Nfa
        || plan.config.kernel == Some(Kernel::Lanes)
        || is_inside_char(searcher, text, start)
    {
        return Quick::From(start);
    }
    let ((index, program), decoder) = (plan.program(goal, false), &**plan.nfa.decoder());
    let (context, limit) = (decoder.context_before(text, start), text.len().min(start + REACH));
    let mut found = match program.native().zip(program.dense()) {
        Some((native, dense)) => {
            let mut cursor = Cursor::new(start, RESTART);
            match native.first(&mut cursor, &text[..limit], start, context) {
                Some(hit) => Quick::Found(hit),
                None if cursor.state & STOP != 0 => outcome(dense.table.cells(), &cursor),
                None if cursor.state == RESTART => Quick::From(cursor.at),
                None => {
                    run_on(dense, &mut cursor, text, limit);
                    conclude(&mut Interpreted(dense), decoder, text, &mut cursor)
                }
            }
        }
        None => interpret(searcher, (index, program), text, (start, limit), context),
    };
    if let Quick::Found(hit) = &mut found
        && hit.start == Hit::UNDATED
        && goal == Goal::Spans
    {
        match plan.nfa.lengths().fixed() {
            Some(len) => hit.start = hit.end - len,
            None => plan.date(&mut searcher.cache(), text, start, std::slice::from_mut(hit)),
        }
    }
    found
}

#[inline(never)]
fn interpret(
    searcher: &Searcher,
    (index, program): (usize, &Program),
    text: &[u8],
    (start, limit): (usize, usize),
    context: usize,
) -> Quick {
    let (plan, cache) = (searcher.plan(), &mut *searcher.cache());
    cache.gauge.spent = cache.gauge.spent.saturating_add(limit - start);
    plan.study(&mut cache.gauge, text);
    let ProgramCache { lazy, meter, .. } = &mut **cache.programs[index].get_or_insert_with(|| ProgramCache::new(plan));
    if meter.fuel <= 0 {
        // The long way looks into the next tier.
        return Quick::From(start);
    }
    let mut cursor;
    let found = if let Some(dense) = program.dense() {
        cursor = Cursor::new(start, dense.table.starts()[context]);
        run_on(dense, &mut cursor, text, limit);
        conclude(&mut Interpreted(dense), plan.nfa.decoder(), text, &mut cursor)
    } else {
        let lazy = &mut Lazy { nfa: &plan.nfa, cache: cache::lazy(lazy, plan, program) };
        cursor = Cursor::new(start, lazy.start(context, &mut []));
        lazy.run(&mut cursor, text, limit, 0);
        conclude(lazy, plan.nfa.decoder(), text, &mut cursor)
    };
    meter.fuel -= (cursor.at - start) as isize + 8;
    found
}

/// Runs the table to `limit`. A long run that is under way there is followed to its end, which may well end the search.
#[inline(always)]
fn run_on(dense: &Dense, cursor: &mut Cursor, text: &[u8], limit: usize) {
    if cursor.at < limit && cursor.state & STOP == 0 && (cursor.state & (SKIP | IDLE) != SKIP || limit == text.len()) {
        dense.run(cursor, text, limit, 0);
    }
    if cursor.at < text.len() && cursor.state & (SKIP | IDLE) == SKIP {
        dense.skip(cursor, text);
        dense.run(cursor, text, text.len().min(limit.max(cursor.at + 16)), 0);
    }
}

/// What a search that has ended, or run out of reach, has found.
#[inline(always)]
fn conclude(automaton: &mut impl Automaton, decoder: &Decoder, text: &[u8], cursor: &mut Cursor) -> Quick {
    if cursor.state & STOP == 0 {
        if cursor.at < text.len() {
            return Quick::From(if cursor.state & IDLE != 0 { cursor.at } else { cursor.noted });
        }
        automaton.step(cursor, (decoder.end(), 1));
    }
    outcome(automaton.cells(), cursor)
}

/// What a search that has ended has found.
#[inline(always)]
fn outcome(cells: &[u32], cursor: &Cursor) -> Quick {
    match cursor.match_state {
        0 => Quick::Absent,
        state => Quick::Found(Hit::from_detail(table::detail(cells, state), cursor.noted, cursor.match_end)),
    }
}
