//! Capture groups, worked out over a match that is already known.
//!
//! They climb tiers like the search does: a bounded backtracker at first, or NFA simulation where the match is too long
//! for it; then a tagged DFA; then that as native code. All are linear in the match.

use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::search::{Goal, Hit};

use super::context::Context;
use super::scratch::{self, GroupScratch};
use crate::cost::{self, Cycles};
use crate::engine::{Backtracker, Doomed, tagged};
use crate::input::{Input, UNSET};
use crate::plan::Groups;

/// Up to this many spare registers are kept on the stack, so that generated code needs no scratch space.
const STACK_REGISTERS: usize = 16;
/// An anchored run mostly ends long before its input does, so it counts for no more than this.
const LONGEST_COUNTED_BYTES: usize = 4 << 10;

/// Puts the groups of the match that spans `input` in `slots`, all but the whole match.
#[inline]
pub(crate) fn resolve(context: &Context, input: &Input, slots: &mut [usize]) {
    match context.tiers.groups.table() {
        Some(table) => drop(run_tagged(context, table, input, slots)),
        None => resolve_by_nfa(context, input, slots),
    }
}

/// The match that starts where `input` does, with its groups in `slots`. `table` is the context's tagged DFA.
#[inline]
pub(crate) fn run_tagged(context: &Context, table: &TaggedDfa, input: &Input, slots: &mut [usize]) -> Option<Hit> {
    match (context.tiers.groups.code(), table.registers - table.slots) {
        (code @ Some(_), 0) => tagged::run(table, code, input, slots, &mut []),
        (code @ Some(_), ..=STACK_REGISTERS) => tagged::run(table, code, input, slots, &mut [UNSET; STACK_REGISTERS]),
        _ => run_tagged_with_scratch(context, table, input, slots),
    }
}

#[inline(never)]
fn run_tagged_with_scratch(context: &Context, table: &TaggedDfa, input: &Input, slots: &mut [usize]) -> Option<Hit> {
    let scratch = &mut *context.scratch();
    let bytes = (input.end - input.start).min(LONGEST_COUNTED_BYTES);
    let own = count_work(context, &mut scratch.groups, cost::TAGGED_BYTE * bytes as Cycles);
    own.spare.resize(table.registers - table.slots, UNSET);
    tagged::run(table, context.tiers.groups.code(), input, slots, &mut own.spare)
}

#[inline(never)]
fn resolve_by_nfa(context: &Context, input: &Input, slots: &mut [usize]) {
    context.tiers.force_groups();
    if let Some(table) = context.tiers.groups.table() {
        run_tagged(context, table, input, slots);
        return;
    }
    let (nfa, scratch) = (context.nfa(), &mut *context.scratch());
    let own = count_work(context, &mut scratch.groups, cost::BACKTRACKING_BYTE * (input.end - input.start) as Cycles);
    slots.fill(UNSET);
    if context.plan.groups == Groups::Simulation || !own.backtracker.run(nfa, input, slots) {
        let (pike, width) = (scratch::pike(&mut scratch.pike, nfa), nfa.slots());
        let keep = |_, found: &[usize]| slots[..width].copy_from_slice(found);
        pike.search(nfa, input.anchored(true), (Goal::Spans, width), None, &mut Doomed::default(), keep);
    }
}

/// The scratch space for groups, with one more call of `cycles` added to its work.
fn count_work<'s>(context: &Context, slot: &'s mut Option<Box<GroupScratch>>, cycles: Cycles) -> &'s mut GroupScratch {
    let make =
        || GroupScratch { backtracker: Backtracker::default(), spare: Vec::new(), work: context.tiers.new_work() };
    let own = slot.get_or_insert_with(|| Box::new(make()));
    own.work.add(cost::SHORT_SEARCH + cycles);
    if own.work.is_check_due() {
        context.tiers.check_groups(&mut own.work);
    }
    own
}
