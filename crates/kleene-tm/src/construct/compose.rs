//! Machines as subroutines. They share tapes and heads, and symbols by name; each one's blank is the blank.

use std::borrow::Cow;

use kleene_automata::{Budget, StateId};

use super::Error;
use super::draft::{Draft, is_enumerator, is_plain, succeeds};
use super::single_tape::simulate;
use crate::{Machine, Symbol};

/// Runs `first`, and when that accepts (or halts, if it has no notion of accepting), `second` on the tapes and from the
/// cells where it stopped. The result accepts as `second` does.
///
/// If `second` has neither ends nor markers, or the same ones, it runs within those of `first`. Otherwise only the first
/// tape is handed over, and `second` gets its own ends and markers, in the cells around the word that starts at the head.
///
/// # Errors
/// If `first` is an enumerator, or `second` is one whose last tape would not stay last, or the budget runs out.
pub fn sequence(first: &Machine, second: &Machine, budget: Budget) -> Result<Machine, Error> {
    let shares_tapes = can_share_tapes(first, second);
    if is_enumerator(first) || is_enumerator(second) && (!shares_tapes || second.tapes() < first.tapes()) {
        return Err(Error::Enumerator);
    }
    let prepared = |machine, other| match shares_tapes {
        true => Ok(Cow::Borrowed(machine)),
        false => simulate(machine, Some(other), budget).map(Cow::Owned),
    };
    let (a, b) = (prepared(first, second)?, prepared(second, first)?);
    let mut draft = Draft::over(&a, a.tapes().max(b.tapes()), budget);
    draft.copy_ends(&a);
    let (before, after) = (draft.part(&a, "a.", 0), draft.part(&b, "b.", 0));
    draft.letters_of(&[first]);
    draft.embed(&before, |state| succeeds(&a, state).then(|| after.start()))?;
    draft.embed(&after, |_| None)?;
    after.take_charge(&mut draft);
    Ok(draft.finish(before.start()))
}

/// `caller`, except that each time it comes to `state` it first runs `subroutine`, from the cells under its heads.
///
/// When that accepts (or halts, if it has no notion of accepting), `caller` goes on in `state`. When it rejects, `caller`
/// comes to `on_reject`; with none, it halts without accepting. The states of `caller` keep their numbers.
///
/// # Errors
/// If `subroutine` has other ends or markers than `caller` and not none, if it is an enumerator or adds tapes to one, or if
/// the budget runs out.
///
/// # Panics
/// If `caller` has no such states.
pub fn call(
    caller: &Machine,
    state: StateId,
    subroutine: &Machine,
    on_reject: Option<StateId>,
    budget: Budget,
) -> Result<Machine, Error> {
    if !can_share_tapes(caller, subroutine) {
        return Err(Error::DifferentEnds);
    }
    if is_enumerator(subroutine) || is_enumerator(caller) && caller.tapes() < subroutine.tapes() {
        return Err(Error::Enumerator);
    }
    let mut draft = Draft::over(caller, caller.tapes().max(subroutine.tapes()), budget);
    draft.copy_ends(caller);
    let mut outer = draft.part(caller, "", 0);
    let inner = draft.part(subroutine, &format!("{}.", caller.name(state)), 0);
    draft.letters_of(&[caller]);
    outer.entries[state as usize] = inner.start();
    let (accepted, rejected) = (outer.states[state as usize], on_reject.map(|state| outer.entries[state as usize]));
    draft.embed(&outer, |_| None)?;
    draft.embed(&inner, |state| if succeeds(subroutine, state) { Some(accepted) } else { rejected })?;
    outer.take_charge(&mut draft);
    Ok(draft.finish(outer.start()))
}

fn can_share_tapes(host: &Machine, guest: &Machine) -> bool {
    let ends = |machine: &Machine| {
        let name = |symbol: Symbol| machine.symbol_name(symbol).to_owned();
        (machine.extent(), machine.left_marker().map(name), machine.right_marker().map(name))
    };
    is_plain(guest) || ends(host) == ends(guest)
}
