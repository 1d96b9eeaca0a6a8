//! The interpreter, native code, traces, enumerators and the search against the reference stepper.

mod choice;
mod rounds;

use kleene_automata::Budget;
use kleene_choices::Choices;
use kleene_tm::{Engine, Input, Limit, Machine, Outcome, RunOptions, Verdict};

pub use self::choice::{check_determinism, check_enumerator, check_search};
pub use self::rounds::check_sweeps;
use crate::generate::{self, Kind};
use crate::reference::{Reference, Snapshot};

fn report(machine: &Machine, input: &Input, check: impl FnOnce() -> Result<(), String>) -> Result<(), String> {
    check().map_err(|fault| format!("{}{fault}", generate::describe(machine, input)))
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: T, expected: T) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("{what}: found {found:?}, expected {expected:?}")) }
}

fn run(machine: &Machine, input: &Input, options: RunOptions) -> Result<Outcome, String> {
    machine.run(input, options).map_err(|error| error.to_string())
}

/// Holds the outcome of `engine` against the reference at the step where it stopped.
fn agree(machine: &Machine, input: &Input, engine: Engine, max_steps: u64, bytes: usize) -> Result<(), String> {
    let what = format!("{engine:?} within {max_steps} steps and {bytes} bytes");
    let options = RunOptions::new().engine(engine).max_steps(max_steps).budget(Budget::bytes(bytes));
    let (outcome, mut reference) = (run(machine, input, options)?, Reference::new(machine, input));
    let steps = u64::try_from(&outcome.configuration.steps).map_err(|error| error.to_string())?;
    let is_early = outcome.verdict == Verdict::Loops || bytes < 1 << 20 && outcome.limit == Some(Limit::Memory(bytes));
    let verdict = reference.run(if is_early { steps.min(max_steps) } else { max_steps });
    same(&what, (steps, Snapshot::of(&outcome.configuration)), (reference.steps, reference.now))?;
    let limit = (verdict == Verdict::Unknown).then_some(Limit::Steps);
    if is_early { Ok(()) } else { same(&what, (outcome.verdict, outcome.limit), (verdict, limit)) }
}

/// Draws a deterministic machine: mostly a small one, but also one with many tapes, symbols or states.
fn any_machine(choices: &mut impl Choices) -> Machine {
    let small = Kind::default();
    let kind = match choices.below(12) {
        8 => Kind { tapes: 9, states: 2, ..small },
        9 => Kind { tapes: 1, states: 2, symbols: 400, ..small },
        10 => Kind { tapes: 2, states: 2, symbols: 100, ..small },
        11 => Kind { tapes: 1, states: 150, ..small },
        _ => small,
    };
    generate::machine(choices, kind)
}

/// The interpreter stops where the reference does, at any step and with little memory.
pub fn check_interpreter(choices: &mut impl Choices) -> Result<(), String> {
    let machine = any_machine(choices);
    let input = generate::input(choices, &machine, 100);
    let (longest, bytes) = (choices.pick(&[8, 300, 3000]), choices.pick(&[1 << 30, 1 << 30, 2000]));
    let max_steps = choices.below(longest) as u64;
    report(&machine, &input, || agree(&machine, &input, Engine::Interp, max_steps, bytes))
}

/// So does native code.
pub fn check_native(choices: &mut impl Choices) -> Result<(), String> {
    let machine = any_machine(choices);
    let input = generate::input(choices, &machine, 300);
    let (max_steps, bytes) = (choices.below(3000) as u64, choices.pick(&[1 << 30, 1 << 30, 8000]));
    report(&machine, &input, || agree(&machine, &input, Engine::Jit, max_steps, bytes))
}

/// Native code agrees with the interpreter on runs that are long enough to be compiled again.
pub fn check_long_runs(choices: &mut impl Choices) -> Result<(), String> {
    let machine = any_machine(choices);
    let (input, max_steps) = (generate::input(choices, &machine, 3000), choices.below(1_500_000) as u64);
    report(&machine, &input, || {
        let within = |engine, steps| run(&machine, &input, RunOptions::new().engine(engine).max_steps(steps));
        let native = within(Engine::Jit, max_steps.into())?;
        let steps =
            if native.verdict == Verdict::Loops { native.configuration.steps.clone() } else { max_steps.into() };
        let plain = within(Engine::Interp, steps)?;
        let is_same = native.configuration == plain.configuration || plain.verdict == Verdict::Loops;
        if is_same { Ok(()) } else { Err(format!("the engines differ within {max_steps} steps")) }
    })
}

/// A trace goes through the reference's configurations, by its transitions.
pub fn check_trace(choices: &mut impl Choices) -> Result<(), String> {
    let kind = Kind { nondeterministic: choices.one_in(2), ..Kind::default() };
    let machine = generate::machine(choices, kind);
    let input = generate::input(choices, &machine, 8);
    report(&machine, &input, || {
        let (mut trace, mut reference) =
            (machine.trace(&input).map_err(|e| e.to_string())?, Reference::new(&machine, &input));
        let mut taken = None;
        for steps in 0..60u32 {
            let step =
                trace.next().map(|step| (step.transition, Snapshot::of(&step.configuration), step.configuration.steps));
            same("the trace", step, Some((taken, reference.now.clone(), steps.into())))?;
            taken = reference.applicable().first().copied();
            let Some(transition) = taken else { return same("steps after halting", trace.count(), 0) };
            reference.take(transition);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod textbook;
