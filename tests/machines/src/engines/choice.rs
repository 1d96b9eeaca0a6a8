//! Machines that may have a choice: conflicts, the search, and enumerators.

use std::collections::HashSet;

use kleene_choices::Choices;
use kleene_tm::{
    Acceptance, Action, Engine, Extent, Input, Limit, Machine, MachineBuilder, Move, Read, Role, RunOptions, Symbol,
    Verdict, Write,
};

use super::{report, run, same};
use crate::generate::{self, Kind};
use crate::reference::{Reference, Snapshot};

/// A conflict is reported if and only if two transitions apply to some symbols, and it names such a pair.
pub fn check_determinism(choices: &mut impl Choices) -> Result<(), String> {
    let tapes = choices.between(1, 3);
    let mut builder = MachineBuilder::new(tapes, "_");
    let (states, symbols) =
        (["p", "q", "no"].map(|name| builder.state(name)), ["_", "a", "b"].map(|name| builder.symbol(name)));
    builder.role(states[2], Role::Reject);
    for _ in 0..choices.below(9) {
        let mut action = |_| {
            let others = symbols.into_iter().filter(|_| !choices.one_in(3)).collect();
            let read = if choices.one_in(3) { Read::Except(others) } else { Read::Symbol(choices.pick(&symbols)) };
            Action { read, write: Write::Same, movement: Move::Right }
        };
        let actions = (0..tapes).map(&mut action).collect();
        builder.transition(choices.pick(&states), actions, choices.pick(&states));
    }
    let machine = builder.build(states[0]);
    let applicable = |state, cells: &[Symbol]| {
        let mut reference = Reference::new(&machine, &Input::default());
        reference.now.state = state;
        reference.now.tapes = cells.iter().map(|&cell| [(0, cell)].into()).collect();
        reference.applicable()
    };
    report(&machine, &Input::default(), || {
        let cells = |code: u32| (0..tapes).map(|tape| code >> (2 * tape) & 3).collect::<Vec<_>>();
        let branches = states.iter().any(|&state| (0..64).any(|code| applicable(state, &cells(code)).len() > 1));
        same("deterministic", machine.is_deterministic(), !branches)?;
        let Some(conflict) = machine.conflict() else { return Ok(()) };
        let both =
            applicable(conflict.state, &conflict.symbols.iter().map(|symbol| symbol.unwrap_or(3)).collect::<Vec<_>>());
        let [a, b] = conflict.transitions;
        same(&format!("{conflict:?} is one"), a < b && both.contains(&a) && both.contains(&b), true)
    })
}

/// The levels of the configurations within `depth` steps, each once, and whether there are more beyond.
fn levels<'m>(machine: &'m Machine, input: &Input, depth: usize) -> (Vec<Reference<'m>>, bool) {
    // On two-way tapes, it does not matter where the cells lie.
    let key = |now: &Snapshot| {
        let mut now = now.clone();
        for (cells, head) in now.tapes.iter_mut().zip(&mut now.heads).filter(|_| machine.extent() == Extent::TwoWay) {
            *cells = cells.iter().map(|(cell, &symbol)| (cell - *head, symbol)).collect();
            *head = 0;
        }
        now
    };
    let mut all = vec![Reference::new(machine, input)];
    let (mut seen, mut visited) = (HashSet::from([key(&all[0].now)]), 0);
    while let Some(before) = all.get(visited).cloned() {
        for transition in before.applicable() {
            let mut next = before.clone();
            next.take(transition);
            if seen.insert(key(&next.now)) {
                if next.steps > depth as u64 {
                    return (all, true);
                }
                all.push(next);
            }
        }
        visited += 1;
    }
    (all, false)
}

/// The search finds a shortest accepting path, and rejects only when nothing is left.
pub fn check_search(choices: &mut impl Choices) -> Result<(), String> {
    let machine = generate::machine(choices, Kind { nondeterministic: true, tapes: 2, ..Kind::default() });
    let (input, depth) = (generate::input(choices, &machine, 5), choices.below(10));
    if machine.is_deterministic() {
        return Ok(());
    }
    report(&machine, &input, || {
        let outcome = run(&machine, &input, RunOptions::new().max_steps(depth))?;
        let (all, is_cut) = levels(&machine, &input, depth);
        let found = all.iter().find(|end| matches!(end.verdict(), Verdict::Accept | Verdict::Halt));
        let verdict = match found {
            Some(end) => end.verdict(),
            None if is_cut => Verdict::Unknown,
            None if machine.acceptance() == Acceptance::Never => Verdict::Loops,
            None => Verdict::Reject,
        };
        let (path, steps) = (outcome.path.clone().unwrap_or_default(), found.unwrap_or(&all[all.len() - 1]).steps);
        same(&format!("within {depth} steps"), (outcome.verdict, path.len() as u64), (verdict, steps))?;

        let mut reference = Reference::new(&machine, &input);
        for &transition in &path {
            same("the path applies", reference.applicable().contains(&transition), true)?;
            reference.take(transition);
        }
        same("the path's verdict", found.map(|_| reference.verdict()), found.map(Reference::verdict))?;
        same(
            "the path's end",
            (Snapshot::of(&outcome.configuration), &outcome.configuration.steps),
            (reference.now, &steps.into()),
        )?;
        let replayed = machine.trace(&input).map_err(|error| error.to_string())?.along(path).last();
        same("the replay", replayed.map(|step| step.configuration), Some(outcome.configuration))
    })
}

/// An enumerator prints what the reference has on its last tape in each printing state.
pub fn check_enumerator(choices: &mut impl Choices) -> Result<(), String> {
    let kind =
        Kind { nondeterministic: choices.one_in(3), tapes: 2, ends: false, any_acceptance: false, ..Kind::default() };
    let plain = generate::machine(choices, kind);
    let mut builder = MachineBuilder::new(plain.tapes(), "_");
    plain.symbols().for_each(|symbol| _ = builder.symbol(plain.symbol_name(symbol)));
    plain.states().for_each(|state| _ = builder.state(plain.name(state)));
    plain.transitions().iter().for_each(|t| builder.transition(t.from, t.actions.clone(), t.to));
    let (start, printing) = (builder.state("start"), choices.below(plain.states().len()) as u32);
    let idle = Action { read: Read::Except(Vec::new()), write: Write::Same, movement: Move::Stay };
    builder.transition(start, vec![idle; plain.tapes()], plain.start());
    builder.role(printing, Role::Print);
    let machine = builder.build(start);
    let input = Input::new([generate::word(choices, &machine, 60)]);
    let engine = choices.pick(&[Engine::Interp, Engine::Auto, Engine::Jit]);
    let max_steps = choices.below(if machine.is_deterministic() { 300 } else { 8 });

    report(&machine, &input, || {
        let (mut all, mut is_cut) = (vec![Reference::new(&machine, &input)], false);
        if machine.is_deterministic() {
            for steps in 1..=max_steps as u64 {
                let mut next = all[all.len() - 1].clone();
                next.run(steps);
                all.extend((next.steps == steps).then_some(next));
            }
            is_cut |= all[all.len() - 1].verdict() == Verdict::Unknown;
        } else {
            (all, is_cut) = levels(&machine, &input, max_steps);
        }
        let word = |at: &Reference| {
            let cells = &at.now.tapes[machine.tapes() - 1];
            let span =
                cells.keys().next().zip(cells.keys().next_back()).into_iter().flat_map(|(&first, &last)| first..=last);
            Ok(span.map(|cell| machine.symbol_name(cells.get(&cell).copied().unwrap_or(0)).to_owned()).collect())
        };
        let printed = all.iter().filter(|at| at.now.state == printing).map(word);
        let mut expected: Vec<Result<Vec<String>, Limit>> =
            printed.chain(is_cut.then_some(Err(Limit::Steps))).collect();
        let words = machine.enumerate(&input, RunOptions::new().engine(engine).max_steps(max_steps));
        let mut found: Vec<_> = words.map_err(|error| error.to_string())?.collect();
        // Among equally near configurations, a search has no order.
        for words in [&mut found, &mut expected].into_iter().filter(|_| !machine.is_deterministic()) {
            words.sort_by_key(|word| word.clone().ok());
        }
        same(&format!("{engine:?} within {max_steps} steps, printing in {}", machine.name(printing)), found, expected)
    })
}
