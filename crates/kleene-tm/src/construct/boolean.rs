//! Complement, union and intersection of deciders.

use kleene_automata::Budget;

use super::draft::{Draft, succeeds};
use super::single_tape::without_ends;
use super::{Error, determinize};
use crate::{Acceptance, Machine, Role};

/// A machine that accepts where `machine` rejects and rejects where it accepts. Where a path never halts and none
/// accepts, it does not halt. A nondeterministic machine is [determinized](determinize) first.
///
/// # Errors
/// If `machine` has no notion of accepting, or the budget runs out.
pub fn complement(machine: &Machine, budget: Budget) -> Result<Machine, Error> {
    has_verdict(machine)?;
    let machine = determinize(machine, budget)?;
    let mut draft = Draft::over(&machine, machine.tapes(), budget);
    draft.copy_ends(&machine);
    let part = draft.part(&machine, "not.", 0);
    let (accept, reject) = (draft.state_with("accept", Role::Accept), draft.state_with("reject", Role::Reject));
    draft.embed(&part, |state| Some(if succeeds(&machine, state) { reject } else { accept }))?;
    Ok(draft.finish(part.start()))
}

/// A machine that runs `a`, and if that rejects, `b` on a copy of the input. So `a` should halt on every input.
///
/// # Errors
/// If one has no notion of accepting, or the budget runs out.
pub fn union(a: &Machine, b: &Machine, budget: Budget) -> Result<Machine, Error> {
    one_after_another(a, b, true, budget)
}

/// A machine that runs `a`, and if that accepts, `b` on a copy of the input.
///
/// # Errors
/// If one has no notion of accepting, or the budget runs out.
pub fn intersection(a: &Machine, b: &Machine, budget: Budget) -> Result<Machine, Error> {
    one_after_another(a, b, false, budget)
}

fn has_verdict(machine: &Machine) -> Result<(), Error> {
    if machine.acceptance() == Acceptance::Never { Err(Error::NoVerdict) } else { Ok(()) }
}

/// Each machine has tapes of its own. Each path of `a` goes on alone, so neither need be deterministic.
fn one_after_another(a: &Machine, b: &Machine, is_union: bool, budget: Budget) -> Result<Machine, Error> {
    has_verdict(a).and(has_verdict(b))?;
    let (a, b) = (without_ends(a, budget)?, without_ends(b, budget)?);
    let mut draft = Draft::over(&a, a.tapes() + b.tapes(), budget);
    let copy = draft.state("copy");
    let (first, second) = (draft.part(&a, "a.", 0), draft.part(&b, "b.", a.tapes()));
    let accept = draft.state_with("accept", Role::Accept);
    draft.copy_input(copy, a.tapes(), draft.symbol_count(), first.start())?;
    draft.embed(&first, |state| match succeeds(&a, state) {
        true => Some(if is_union { accept } else { second.start() }),
        false => is_union.then(|| second.start()),
    })?;
    draft.embed(&second, |state| succeeds(&b, state).then_some(accept))?;
    Ok(draft.finish(copy))
}
