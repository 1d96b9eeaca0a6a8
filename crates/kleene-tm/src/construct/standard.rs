//! The standard form that codes and tiles are made from.
//!
//! It has one two-way tape, no markers and no wildcards. It starts in state 0, and accepts by entering state 1, which no
//! transition leaves.

use std::borrow::Cow;

use kleene_automata::{Budget, StateId};

use super::draft::{Built, Draft, outgoing, pass, succeeds, takes};
use super::single_tape::{simulate, without_ends};
use crate::{Action, Machine, Move, Read, Role};

pub(super) const ACCEPT: StateId = 1;

/// A machine in standard form that accepts where `machine` accepts, or halts if it has no notion of accepting.
///
/// It also has the symbols `extra`, and if `has_other` a last one that stands for all that it does not have.
pub(super) fn standard(machine: &Machine, extra: &[&str], has_other: bool, budget: Budget) -> Built<Machine> {
    let machine = match machine.tapes() {
        1 => without_ends(machine, budget)?,
        _ => Cow::Owned(simulate(machine, None, budget)?),
    };
    let mut draft = Draft::over(&machine, 1, budget);
    extra.iter().for_each(|name| _ = draft.symbol(name));
    if has_other {
        draft.fresh_symbol('?');
    }
    let outgoing = outgoing(&machine);
    let is_final =
        |state: StateId| state != machine.start() && succeeds(&machine, state) && outgoing[state as usize].is_empty();
    let start = draft.state(machine.name(machine.start()));
    draft.state_with(
        machine.states().find(|&state| is_final(state)).map_or("accept", |state| machine.name(state)),
        Role::Accept,
    );
    let copy = |state| match state {
        _ if state == machine.start() => start,
        _ if is_final(state) => ACCEPT,
        _ => draft.state(machine.name(state)),
    };
    let states: Vec<StateId> = machine.states().map(copy).collect();
    for state in machine.states().filter(|&state| !is_final(state)) {
        let (from, transitions) = (states[state as usize], &outgoing[state as usize]);
        for symbol in 0..draft.symbol_count() {
            draft.charge(0, 8 * (transitions.len() + 1))?;
            let mut halts = true;
            for transition in transitions.iter().filter(|transition| takes(&transition.actions[0].read, symbol)) {
                let Action { write, movement, .. } = transition.actions[0];
                draft.add(
                    from,
                    [(0, Action { read: Read::Symbol(symbol), write, movement })],
                    states[transition.to as usize],
                )?;
                halts = false;
            }
            if halts && succeeds(&machine, state) {
                draft.add(from, [(0, pass(Read::Symbol(symbol), Move::Stay))], ACCEPT)?;
            }
        }
    }
    Ok(draft.finish(start))
}
