//! A deterministic machine that tries every path of a nondeterministic one, by iterative deepening.
//!
//! The first tape keeps the input. The last holds an address: one choice for each step, up to the present depth. The path
//! it names is run on the tapes between, which are then wiped. A choice that was the last one open is marked, so the next
//! address is found as on an odometer and no path is run twice in a round. A path that outlasts its address leaves a mark
//! after it; a round that ends without that mark has seen every path halt.

use kleene_automata::Budget;

use super::Error;
use super::draft::{ANY, Draft, is_enumerator, outgoing, pass, put, renamed, succeeds};
use super::single_tape::without_ends;
use crate::Move::{Left, Right, Stay};
use crate::{Acceptance, Action, Machine, Read, Role, Symbol};

const BLANK: Symbol = Machine::BLANK;

/// A deterministic machine that accepts the same words, and rejects those on which every path halts without accepting.
/// If `machine` has no notion of accepting, it halts when some path does. A deterministic machine is returned as it is.
///
/// # Errors
/// If `machine` is a nondeterministic enumerator, or the budget runs out.
pub fn determinize(machine: &Machine, budget: Budget) -> Result<Machine, Error> {
    if machine.is_deterministic() {
        return Ok(machine.clone());
    }
    if is_enumerator(machine) {
        return Err(Error::Enumerator);
    }
    let machine = without_ends(machine, budget)?;
    let address = machine.tapes() + 1;
    let mut draft = Draft::over(&machine, address + 1, budget);
    if machine.acceptance() == Acceptance::Never {
        draft.builder.acceptance(Acceptance::Never);
    }
    let [copy, next, review, restart] = ["copy", "next", "review", "restart"].map(|name| draft.state(name));
    let (accept, reject) = (draft.state_with("accept", Role::Accept), draft.state_with("reject", Role::Reject));
    let states = draft.states_of(&machine, "try.");
    draft.copy_input(copy, 1, draft.symbol_count(), states[machine.start() as usize])?;
    // The work tapes have `visited` for a blank, so that what a path touched has no gap.
    let [visited, last, deeper] = ['-', '$', '+'].map(|hint| draft.fresh_symbol(hint));
    let symbols: Vec<Symbol> = [visited].into_iter().chain(machine.symbols().skip(1)).collect();
    let mut choices = vec![draft.fresh_symbol('A')];
    let on_address = |read, write, movement| [(address, put(Read::Symbol(read), write, movement))];

    for ((state, &from), transitions) in machine.states().zip(&states).zip(outgoing(&machine)) {
        for tape in 1..address {
            let earlier = (1..tape).map(|tape| (tape, pass(Read::Except(vec![BLANK]), Stay)));
            draft.add(from, earlier.chain([(tape, put(Read::Symbol(BLANK), visited, Stay))]), from)?;
        }
        for (reads, live) in draft.cases(&transitions, machine.tapes())? {
            let work = |actions: Option<&[Action]>| -> Vec<(usize, Action)> {
                let on_tape = |(tape, read): (usize, &Read)| {
                    let action = actions.map_or(pass(ANY, Stay), |actions| actions[tape].clone());
                    let mut action = renamed(&Action { read: read.clone(), ..action }, &symbols);
                    if let Read::Except(others) = &mut action.read {
                        others.push(BLANK);
                    }
                    (tape + 1, action)
                };
                reads.iter().enumerate().map(on_tape).collect()
            };
            if live.is_empty() {
                let (movement, to) = if succeeds(&machine, state) { (Stay, accept) } else { (Left, next) };
                draft.add(from, work(None).into_iter().chain([(address, pass(ANY, movement))]), to)?;
                continue;
            }
            for end in [BLANK, deeper] {
                draft.add(from, work(None).into_iter().chain(on_address(end, deeper, Left)), next)?;
            }
            while choices.len() < live.len() {
                choices.push(draft.fresh_symbol(('A'..='Z').nth(choices.len()).unwrap_or('A')));
            }
            for (number, (transition, &choice)) in live.iter().zip(&choices).enumerate() {
                let marks =
                    if number + 1 == live.len() { vec![(choice, last), (last, last)] } else { vec![(choice, choice)] };
                for (read, write) in marks {
                    let actions = work(Some(&transition.actions)).into_iter().chain(on_address(read, write, Right));
                    draft.add(from, actions, states[transition.to as usize])?;
                }
            }
        }
    }

    draft.add(next, on_address(last, choices[0], Left), next)?;
    for pair in choices.windows(2) {
        draft.add(next, on_address(pair[0], pair[1], Left), restart)?;
    }
    draft.add(next, on_address(BLANK, BLANK, Right), review)?;
    draft.add(review, on_address(choices[0], choices[0], Right), review)?;
    draft.add(review, on_address(deeper, choices[0], Left), restart)?;
    draft.add(review, on_address(BLANK, BLANK, Stay), reject)?;
    draft.scan(restart, address, Left, &[BLANK])?;
    let (mut at, mut leaving) = (restart, on_address(BLANK, BLANK, Right));
    for tape in 1..address {
        let [find, wipe] = ["find", "wipe"].map(|name| draft.state(&format!("{name}{}", tape + 1)));
        draft.add(at, leaving, find)?;
        draft.scan(find, tape, Left, &[BLANK])?;
        draft.add(find, [(tape, pass(Read::Symbol(BLANK), Right))], wipe)?;
        draft.add(wipe, [(tape, put(Read::Except(vec![BLANK]), BLANK, Right))], wipe)?;
        (at, leaving) = (wipe, [(tape, pass(Read::Symbol(BLANK), Left))]);
    }
    draft.add(at, leaving, copy)?;
    Ok(draft.finish(copy))
}
