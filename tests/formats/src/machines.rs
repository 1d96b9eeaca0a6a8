//! Turing machines.

use kleene_choices::Choices;
use kleene_formats::{Format, Model};
use kleene_tm::{Acceptance, Action, Engine, Extent, Input, Machine, MachineBuilder, Move, Read, Role};
use kleene_tm::{RunOptions, Verdict, Write};

use crate::{each_format, names, same, string};

const TOOLS: [Format; 5] = [Format::Jflap, Format::Morphett, Format::Tmio, Format::Tmsim, Format::BusyBeaver];

/// A written machine reads back as itself, or from another tool's format as one that computes the same.
///
/// # Errors
/// The file and what differed.
pub fn check_machine(choices: &mut impl Choices) -> Result<(), String> {
    let machine = generate(choices);
    let word = string(choices, &machine.symbols().collect::<Vec<_>>(), 4);
    let word: Vec<_> = word.into_iter().map(|symbol| machine.symbol_name(symbol)).collect();
    each_format(&Model::Machine(machine.clone()), &TOOLS, |format, again, caveats| match again {
        Model::Machine(again) if TOOLS.contains(&format) => compare(&machine, &again, &word, format, caveats),
        again => same(Model::Machine(machine.clone()), again),
    })
}

fn generate(choices: &mut impl Choices) -> Machine {
    let (symbols, tapes) = (names(choices, &["_", "1", "x"]), 1 + usize::from(choices.one_in(4)));
    let mut builder = MachineBuilder::new(tapes, symbols[0]);
    let symbols: Vec<_> = symbols.into_iter().map(|name| builder.symbol(name)).collect();
    let states: Vec<_> = names(choices, &["p", "0", "r", "halt"]).into_iter().map(|name| builder.state(name)).collect();
    builder.acceptance(choices.pick(&[Acceptance::OnEntry, Acceptance::OnHalt, Acceptance::Never]));
    if choices.one_in(8) {
        let extent = choices.pick(&[Extent::TwoWay, Extent::OneWay, Extent::Bounded]);
        builder.extent(extent, string(choices, &symbols, 1).pop(), string(choices, &symbols, 1).pop());
        builder.input_symbols(string(choices, &symbols, 2));
    }
    let may_overlap = choices.one_in(4);
    for &from in &states {
        builder.role(
            from,
            choices.pick(&[Role::Plain, Role::Plain, Role::Plain, Role::Accept, Role::Reject, Role::Print]),
        );
        let mut named = string(choices, &symbols, 3);
        if !may_overlap {
            named.sort_unstable();
            named.dedup();
        }
        let mut reads: Vec<_> = named.iter().copied().map(Read::Symbol).collect();
        if choices.one_in(2) {
            let kept = if may_overlap { Vec::new() } else { named };
            reads.push(Read::Except([kept, string(choices, &symbols, 2)].concat()));
        }
        for first in reads {
            let second = if choices.one_in(2) { Read::Except(string(choices, &symbols, 1)) } else { Read::Symbol(0) };
            let action = |read| Action {
                read,
                write: string(choices, &symbols, 2).pop().map_or(Write::Same, Write::Symbol),
                movement: choices.pick(&[Move::Right, Move::Left, Move::Stay]),
            };
            let actions = [first, second].into_iter().take(tapes).map(action).collect();
            builder.transition(from, actions, choices.pick(&states));
        }
    }
    builder.build(choices.pick(&states))
}

/// Runs both on `word`, or on the blank tape if symbols were renamed.
fn compare(machine: &Machine, again: &Machine, word: &[&str], format: Format, caveats: &str) -> Result<(), String> {
    let is_renamed = caveats.contains("as symbols") || caveats.contains("number the symbols");
    let run = |it: &Machine, steps: u32| {
        let word = word.iter().map(|&name| if name == machine.symbol_name(0) { it.symbol_name(0) } else { name });
        let input = Input::new([word.filter(|_| !is_renamed)]);
        it.run(&input, RunOptions::new().engine(Engine::Interp).max_steps(steps)).map_err(|error| error.to_string())
    };
    let before = run(machine, 6)?;
    if !matches!(before.verdict, Verdict::Accept | Verdict::Reject | Verdict::Halt) {
        return Ok(());
    }
    let after = run(again, 14)?;
    let is_named_so = again.name(after.configuration.state).starts_with("halt-accept");
    let accepts = after.verdict == Verdict::Accept || is_named_so && caveats.contains("the last state's name");
    if !matches!(format, Format::Tmio | Format::BusyBeaver) {
        same(("accepts", before.verdict == Verdict::Accept), ("accepts", accepts))?;
    }
    if !machine.is_deterministic() {
        return Ok(());
    }
    same(("stops", true), ("stops", !matches!(after.verdict, Verdict::Unknown | Verdict::Loops)))?;
    if !caveats.contains("more step") && !caveats.contains("two steps") && !caveats.contains("one step") {
        same(&before.configuration.steps, &after.configuration.steps)?;
    }
    let tapes = [&before, &after].map(|outcome| {
        let name = |it| {
            if it == 0 {
                ""
            } else if is_renamed {
                "?"
            } else {
                outcome.symbol_name(it)
            }
        };
        let cells = outcome.configuration.tapes.iter().map(|tape| tape.cells(100).unwrap_or_default());
        cells.map(|cells| cells.into_iter().map(name).collect::<Vec<_>>()).collect::<Vec<_>>()
    });
    same(&tapes[0][..if caveats.contains("has one tape") { 1 } else { machine.tapes() }], &tapes[1])
}

#[test]
fn written_machines_read_back() {
    crate::run(check_machine);
}
