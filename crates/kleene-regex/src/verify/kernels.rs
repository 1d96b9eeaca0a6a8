//! Running generated code against its DFA.
//!
//! A kernel is called directly, with no prefilter and no other kernel to take over. It may only stand still where it is
//! meant to, before a byte that needs decoding; anywhere else that is a failure, so no test passes without running it.

use std::sync::Arc;

use kleene_automata::search::tagged::{NOW, TaggedDfa};
use kleene_automata::search::{Cursor, Goal, Hit};
use kleene_automata::verify::Failure;
use kleene_automata::{Budget, StateId, Symbol};

use super::outcome::Outcome;
use super::searched::Searched;
use super::texts::{Tally, Text, Texts};
use super::walk::Walker;
use crate::config::Kernel;
use crate::cost::Cycles;
use crate::engine::native::{Alone, Captures, Native};
use crate::engine::{Automaton, Batch, Dense, DoomedState, Interpreted, Progress, Shift, Stretch, drive};
use crate::input::{Input, UNSET};
use crate::plan::Groups;
use crate::strategy::{Context, starts};
use crate::work::Work;

/// Compiles `dense` as a search that forces `kernel` would, or says why that cannot be done.
pub(super) fn alone(context: &Context, dense: &Arc<Dense>, kernel: Kernel) -> Result<Alone, String> {
    let source = &context.tiers.source;
    let native = Native::compile(dense.clone(), Some(&source.nfa), Some(kernel), source.prefilter.is_some())?;
    let lanes = (kernel == Kernel::Lanes).then(|| native.compile_lanes(source.config.native_size_limit, None));
    Ok(Alone::new(native, lanes.transpose().map_err(|why| format!("no lanes: {why}"))?))
}

/// Checks that `code` finds the hits that `dfa` does in each of its texts.
pub(super) fn scan(context: &Context, dfa: &Searched, code: &mut Alone, tally: &mut Tally) -> Result<(), Failure> {
    let (search, texts, utf8) = (dfa.minimal(), dfa.texts()?, context.config().syntax.utf8);
    let mut walker = Walker::new(search, utf8, texts.budget);
    let mut watched = Watched { code, table: Interpreted(&dfa.dense), bytes: 0, stalled: false };
    texts.each(tally, |text| {
        let (mut expected, mut found) = (walker.all(text)?, watched.all(text, utf8));
        if watched.stalled {
            return Err(text.fails("the kernel did not run"));
        }
        if !found.iter().map(|hit| (hit.end, hit.pattern)).eq(expected.iter().map(|hit| (hit.end, hit.pattern))) {
            let ends = |hits: &[Hit]| hits.iter().map(|hit| hit.end).collect();
            return Err(text.differs("the kernel", "end", ends(&found), ends(&expected)));
        }
        // Code that leaps over hopeless beginnings may know a start that the DFA does not.
        if search.goal == Goal::Spans && found != expected {
            for hits in [&mut found, &mut expected] {
                starts::find(context, None, text.bytes, text.start, hits);
            }
            if found != expected {
                let starts = |hits: &[Hit]| hits.iter().map(|hit| hit.start).collect();
                return Err(text.differs("the kernel", "start", starts(&found), starts(&expected)));
            }
        }
        Ok(())
    })?;
    tally.bytes += watched.bytes;
    if watched.bytes == 0 { Err(Failure::wrong("the kernel did not run")) } else { Ok(()) }
}

impl Text<'_> {
    pub(super) fn fails(self, what: &str) -> Failure {
        let from = if self.start > 0 { format!("from byte {} ", self.start) } else { String::new() };
        Failure::on(self.bytes, format!("{from}{what}"))
    }

    /// Names the first of the offsets that `who` has otherwise than it should.
    fn differs(self, who: &str, side: &str, found: Vec<usize>, expected: Vec<usize>) -> Failure {
        let index = found.iter().zip(&expected).take_while(|(a, b)| a == b).count();
        let [found, expected] =
            [found, expected].map(|offsets| offsets.get(index).map_or("nowhere".into(), |at| format!("at {at}")));
        self.fails(&format!("{who} has match {} {side} {found}, and the DFA {expected}", index + 1))
    }
}

/// A kernel as the search loop sees it, with a record of what it did.
struct Watched<'a> {
    code: &'a mut Alone,
    table: Interpreted<'a>,
    bytes: usize,
    stalled: bool,
}

impl Watched<'_> {
    fn all(&mut self, Text { bytes, start }: Text, utf8: bool) -> Vec<Hit> {
        let (input, decoder) = (&Input::new(bytes).span(start..bytes.len()), &self.table.0.table.search().decoder);
        let (progress, mut all) = (&mut Progress::new(input), Vec::new());
        // Faulty code might find one match for ever.
        while !progress.done && all.len() <= bytes.len() + 1 {
            let mut hits = Vec::new();
            let batch = &mut Batch { input, progress, hits: &mut hits, want: 1 + bytes.len() % 5 * 16, utf8 };
            drive(self, decoder, batch, None, &mut Work::unchecked(), |_, _| Shift::Stay);
            all.append(&mut hits);
        }
        all
    }
}

impl Automaton for Watched<'_> {
    fn advance(&mut self, cursor: &mut Cursor, Stretch { text, limit, mask, hits, want }: Stretch) -> Cycles {
        let (before, known) = (*cursor, hits.len());
        self.code.advance(cursor, Stretch { text, limit, mask, hits, want });
        self.bytes += cursor.at.saturating_sub(before.at);
        if *cursor == before && hits.len() == known {
            let decoder = &self.table.0.table.search().decoder;
            self.stalled |= decoder.direct_bytes().contains(text[cursor.at]);
            self.table.step(cursor, decoder.at(text, cursor.at));
        }
        0
    }

    fn cells(&self) -> &[u32] {
        self.table.cells()
    }

    fn start(&mut self, context: usize, keep: &mut [u32]) -> u32 {
        self.table.start(context, keep)
    }

    fn next(&mut self, keep: &mut [u32], index: usize, symbol: Symbol) -> u32 {
        self.table.next(keep, index, symbol)
    }

    fn matched(&self, state: u32) -> &[u32] {
        self.table.matched(state)
    }

    fn export(&self, state: u32) -> DoomedState {
        self.table.export(state)
    }

    fn import(&mut self, exported: &DoomedState, keep: &mut [u32]) -> Option<u32> {
        self.table.import(exported, keep)
    }
}

/// Tests the captures kernel, if the plan has one.
pub(super) fn captures(context: &Context, budget: Budget) -> Result<Outcome, Failure> {
    if context.plan.groups == Groups::Absent {
        return Ok(Outcome::Skipped("the pattern has no groups".into()));
    }
    let (groups, source) = (&context.tiers.groups, &context.tiers.source);
    match groups.require_table(source).and_then(|tagged| Ok((tagged, groups.require_code(source)?))) {
        Ok((tagged, code)) => registers(tagged, code, budget).map(|tally| Outcome::Tested(tally.to_string())),
        Err(why) => Ok(Outcome::Skipped(format!("there is no kernel: {why}"))),
    }
}

/// Checks that `code` stops where `tagged` first needs help, in the same state and with the same registers.
pub(super) fn registers(tagged: &TaggedDfa, code: &Captures, budget: Budget) -> Result<Tally, Failure> {
    let (mut tally, mut bytes, direct) = (Tally::default(), 0, tagged.decoder.direct_bytes());
    Texts::new(&tagged.dfa, &tagged.decoder, budget)?.each(&mut tally, |text| {
        let start: StateId = tagged.dfa.starts()[tagged.decoder.context_before(text.bytes, text.start)];
        let (mut at, mut state, mut expected) = (text.start, start, vec![UNSET; tagged.registers]);
        while !tagged.is_final(state) && text.bytes.get(at).is_some_and(|&byte| direct.contains(byte)) {
            let symbol = tagged.decoder.at(text.bytes, at).0;
            for &[to, from] in tagged.moves(tagged.action(state, symbol)) {
                expected[to as usize] = if from == NOW { at } else { expected[from as usize] };
            }
            (at, state) = (at + 1, tagged.dfa.next(state, symbol));
        }
        let mut found = vec![UNSET; tagged.registers];
        let (slots, spare) = found.split_at_mut(tagged.slots);
        let stop = code.run(text.start, start, text.bytes, slots, spare);
        bytes += stop.0.saturating_sub(text.start);
        match found.iter().zip(&expected).position(|(found, expected)| found != expected) {
            _ if stop != (at, state) => Err(text.fails(&format!(
                "the kernel stops at {} in state {}, and the tagged DFA at {at} in state {state}",
                stop.0, stop.1
            ))),
            Some(register) => Err(text.fails(&format!("the kernel and the tagged DFA differ in register {register}"))),
            None => Ok(()),
        }
    })?;
    tally.bytes = bytes;
    Ok(tally)
}
