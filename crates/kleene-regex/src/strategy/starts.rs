//! Finding the starts that a forward DFA has left unknown.

use std::ops::Range;

use kleene_automata::search::Hit;

use super::context::Context;
use super::scratch::{self, DfaScratch, Scratch};
use crate::cost;
use crate::engine::{Interpreted, match_start};
use crate::plan::Starts;
use crate::tier::{Question, Rung};

/// Fills in the unknown starts of `hits`, none of which starts before `floor`. `scratch` is the caller's, if it has one.
#[inline]
pub(crate) fn find(
    context: &Context,
    mut scratch: Option<&mut Scratch>,
    text: &[u8],
    mut floor: usize,
    hits: &mut [Hit],
) {
    for hit in hits {
        if hit.start == Hit::UNKNOWN_START {
            hit.start = of_match(context, scratch.as_deref_mut(), text, floor, hit.end);
        }
        floor = hit.end;
    }
}

/// The start of the match that a search from `floor` has found to end at `end`, without noting its start.
#[inline(never)]
pub(super) fn of_match(
    context: &Context,
    scratch: Option<&mut Scratch>,
    text: &[u8],
    floor: usize,
    end: usize,
) -> usize {
    // Where an empty match was preferred and passed over, a longer one may start too, and must not be taken for this
    // one. Nothing is lost by leaving `floor` out: the DFA knows the start of a match that starts where its search does.
    let gap = usize::from(context.plan.facts.lengths.min == 0);
    match context.plan.starts {
        Starts::FixedLength(bytes) => end - bytes,
        Starts::BackwardScan => {
            scan_back(context, scratch, text, floor + gap..end, false).expect("a match has a start")
        }
    }
}

/// The earliest start in `span`, or just `any`, of a match that ends with it.
#[inline]
pub(super) fn scan_back(
    context: &Context,
    scratch: Option<&mut Scratch>,
    text: &[u8],
    span: Range<usize>,
    any: bool,
) -> Option<usize> {
    match (context.tiers.dfa(Question::START).table(), scratch) {
        (Some(dense), _) => match_start(&mut Interpreted(dense), context.nfa().decoder(), text, span, any).0,
        (None, Some(scratch)) => scan_back_lazily(context, scratch, text, span, any),
        (None, None) => scan_back_lazily(context, &mut context.scratch(), text, span, any),
    }
}

#[inline(never)]
fn scan_back_lazily(
    context: &Context,
    scratch: &mut Scratch,
    text: &[u8],
    span: Range<usize>,
    any: bool,
) -> Option<usize> {
    let tiers = &context.tiers;
    let DfaScratch { lazy, work, .. } = scratch.dfas.of(tiers, Question::START);
    let reverse = &mut scratch::lazy(lazy, tiers, Question::START);
    let (start, bytes) = match_start(reverse, context.nfa().decoder(), text, span, any);
    work.add(cost::CALL + cost::of_bytes(bytes));
    if work.is_check_due() {
        tiers.check(Question::START, Rung::Lazy, work, 0, 0);
    }
    start
}
