//! The macro engine, the automatic choice of engine and the proofs of cycles, against plain runs.

use kleene_automata::Budget;
use kleene_choices::Choices;
use kleene_tm::{
    Acceptance, Action, Cycle, Engine, Extent, Input, Limit, Machine, MachineBuilder, Move, Outcome, Read, RunOptions,
    Verdict, Write,
};
use num_bigint::{BigInt, BigUint};

use crate::generate::{self, Kind, describe};
use crate::reference::{Reference, Snapshot};

/// Machines in the standard format that sweep, bounce and count for a long time.
const BEAVERS: [&str; 13] = [
    "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA",
    "1RB2LA1RA1RA_1LB1LA3RB1RZ",
    "1RB2LA1LC_0LA2RB1LB_1RZ1RA1RC",
    "1RB0LD_1LC1RD_1LA1LC_1RZ1RE_1RA0RB",
    "1RB1RZ2LC_1LC2RB1LB_1LA2RC2LA",
    "1RB1RA_1LC1LB_0RF1LD_1RA0LE_1RZ1LF_0LA0LC",
    "1RB0RC_0LA0RD_1RD1RZ_1LE0LD_1RF1LB_1RA1RE",
    "1RB0LB_0RC1LB_1RD0LA_1LE1LF_1LA0LD_1RZ1LE",
    "1RB0LF_0RC0RD_1LD1RE_0LE0LD_0RA1RC_1LA1RZ",
    "1RB2LA1RA2LB2LA_0LA2RB3RB4RA1RZ",
    "1RB0LE_1LC0RA_1LD0RC_1LE0LF_1LA1LC_1LE1RZ",
    "1RB1RA2LB3LA_2LA0LB1LC1LB_3RB3RC1RZ1LC",
    CUBIC,
];

/// It bounces once for each of its n marks and then adds one, so that only a rule that calls a rule keeps up with it.
const CUBIC: &str = "0LB1RA---_0RC1LB2RC_1LD2RA---_0RA---1LD";

/// A random machine with one tape stops where the reference does, at any block size.
pub fn check_macro(choices: &mut impl Choices) -> Result<(), String> {
    let machine = generate::machine(choices, Kind { tapes: 1, states: 5, symbols: 4, ..Kind::default() });
    let input = generate::input(choices, &machine, 120);
    let steps = choices.pick(&[10, 63, 300, 3000]);
    let steps = choices.below(steps + 1) as u64;
    let mut check = || {
        let plain = run(&machine, &input, RunOptions::new().engine(Engine::Interp).max_steps(steps))?;
        is_true(&machine, &input, &plain, steps)?;
        others_agree(choices, &machine, &input, &plain, steps).map(drop)
    };
    check().map_err(|why| format!("{}at most {steps} steps: {why}", describe(&machine, &input)))
}

/// A mutated busy beaver stops where the interpreter does, after enough steps for rules to be proved and applied.
pub fn check_rules(choices: &mut impl Choices) -> Result<(), String> {
    rules_applied(choices).map(drop)
}

fn rules_applied(choices: &mut impl Choices) -> Result<u64, String> {
    let (machine, input) = mutant(choices);
    let steps = choices.pick(&[20_000, 100_000, 500_000]);
    let steps = choices.below(steps) as u64;
    run(&machine, &input, RunOptions::new().engine(Engine::Interp).max_steps(steps))
        .and_then(|plain| others_agree(choices, &machine, &input, &plain, steps))
        .map_err(|why| format!("{}at most {steps} steps: {why}", describe(&machine, &input)))
}

/// Two block sizes, which prove different rules, agree after more steps than could be taken one by one.
pub fn check_far(choices: &mut impl Choices) -> Result<(), String> {
    goes_far(choices).map(drop)
}

fn goes_far(choices: &mut impl Choices) -> Result<bool, String> {
    let (machine, input) = mutant(choices);
    let steps = (BigUint::from(choices.between(1, 1 << 20)) << choices.between(63, 100)) + choices.below(1000);
    let sizes = [choices.pick(&[1, 2, 3]), choices.pick(&[6, 4, 12])];
    let budget = Budget { steps: 1 << 19, ..RunOptions::DEFAULT_BUDGET };
    let far = |size| run(&machine, &input, RunOptions::new().block_size(size).max_steps(steps.clone()).budget(budget));
    let check = || {
        let (a, b) = (far(sizes[0])?, far(sizes[1])?);
        // A cycle that no checkpoint proves is reported from wherever its block size came upon it.
        if [&a, &b].iter().any(|run| matches!(run.limit, Some(Limit::Work(_))) || run.verdict == Verdict::Loops) {
            let halts = |run: &Outcome| run.verdict == Verdict::Halt;
            let clash = |a: &Outcome, b: &Outcome| halts(a) && b.verdict == Verdict::Loops;
            return if clash(&a, &b) || clash(&b, &a) { Err("one halts and one loops".into()) } else { Ok(false) };
        }
        same(&a, &b)?;
        let is_exact = a.limit.is_none() || a.configuration.steps == steps;
        if is_exact { Ok(a.limit.is_some()) } else { Err(format!("it stopped after {}", a.configuration.steps)) }
    };
    check().map_err(|why| format!("{}blocks of {sizes:?}, at most {steps} steps: {why}", describe(&machine, &input)))
}

/// A cycle that is reported, on any number of tapes, is there; and a larger step limit reports the same one.
pub fn check_cycles(choices: &mut impl Choices) -> Result<(), String> {
    cycle(choices).map(drop)
}

fn cycle(choices: &mut impl Choices) -> Result<Option<Cycle>, String> {
    let machine = generate::machine(choices, Kind::default());
    let input = generate::input(choices, &machine, 400);
    let check = || {
        let outcome = run(&machine, &input, RunOptions::new().max_steps(1024u32))?;
        is_true(&machine, &input, &outcome, 1024)?;
        if outcome.verdict == Verdict::Loops {
            same(&outcome, &run(&machine, &input, RunOptions::new())?)?;
        }
        Ok(outcome.cycle)
    };
    check().map_err(|why: String| format!("{}{why}", describe(&machine, &input)))
}

fn run(machine: &Machine, input: &Input, options: RunOptions) -> Result<Outcome, String> {
    machine.run(input, options).map_err(|error| error.to_string())
}

fn same(a: &Outcome, b: &Outcome) -> Result<(), String> {
    let is_same = (a.verdict, &a.configuration, a.limit, &a.cycle) == (b.verdict, &b.configuration, b.limit, &b.cycle);
    if is_same { Ok(()) } else { Err(format!("{a:?}\ndiffers from\n{b:?}")) }
}

/// Compares `plain` with two forced block sizes, a found one, and the automatic choice. Returns the rules applied.
fn others_agree(
    choices: &mut impl Choices,
    machine: &Machine,
    input: &Input,
    plain: &Outcome,
    steps: u64,
) -> Result<u64, String> {
    let sizes = [choices.between(1, 3), choices.pick(&[4, 6, 5, 12])].map(|size| RunOptions::new().block_size(size));
    let mut applied = 0;
    for options in sizes.into_iter().chain([RunOptions::new().engine(Engine::Macro), RunOptions::new()]) {
        let outcome = run(machine, input, options.max_steps(steps))?;
        same(&outcome, plain)?;
        applied += outcome.acceleration.map_or(0, |acceleration| acceleration.rules_applied);
    }
    Ok(applied)
}

/// Whether the reference comes to `outcome` and, if that is a cycle, then goes round it for thousands of steps.
fn is_true(machine: &Machine, input: &Input, outcome: &Outcome, max_steps: u64) -> Result<(), String> {
    let small = |number: &BigUint| u64::try_from(number).map_err(|_| format!("{number} is too large"));
    let (mut reference, steps) = (Reference::new(machine, input), small(&outcome.configuration.steps)?);
    let verdict = reference.run(if outcome.verdict == Verdict::Loops { steps.min(max_steps) } else { max_steps });
    let is_there = (reference.steps, &reference.now) == (steps, &Snapshot::of(&outcome.configuration));
    let (period, shifts) = match &outcome.cycle {
        None if is_there && verdict == outcome.verdict => return Ok(()),
        Some(Cycle::Exact { period }) if is_there => (small(period)?, vec![BigInt::ZERO; machine.tapes()]),
        Some(Cycle::Translated { period, shifts }) if is_there => (small(period)?, shifts.clone()),
        _ => return Err(format!("{outcome:?}\nbut the reference says {verdict} in {:?}", reference.now)),
    };
    let first = reference.now.clone();
    for round in 1..=3 + 1500 / period {
        let goes_on = reference.run(steps + round * period) == Verdict::Unknown;
        let moved = reference.now.heads.iter().zip(&first.heads).map(|(now, then)| BigInt::from(now - then));
        let is_exact = matches!(outcome.cycle, Some(Cycle::Exact { .. }));
        if !(goes_on && reference.now.state == first.state && moved.eq(shifts.iter().map(|shift| shift * round)))
            || is_exact != (reference.now == first)
        {
            return Err(format!("{outcome:?}\nbut round {round} ends in {:?}", reference.now));
        }
    }
    Ok(())
}

/// A busy beaver, perhaps mirrored, with a few entries changed, another start state, ends to its tape, and an input.
fn mutant(choices: &mut impl Choices) -> (Machine, Input) {
    let original = generate::busy_beaver(choices.pick(&BEAVERS));
    let mut builder = MachineBuilder::new(1, "0");
    builder.acceptance(Acceptance::Never);
    let states: Vec<_> = original.states().map(|state| builder.state(original.name(state))).collect();
    let symbols: Vec<_> = original.symbols().map(|symbol| builder.symbol(original.symbol_name(symbol))).collect();
    let ways = choices.pick(&[[Move::Left, Move::Right], [Move::Right, Move::Left]]);
    for transition in original.transitions() {
        let Action { read, mut write, movement } = transition.actions[0].clone();
        let (mut movement, mut to) = (ways[usize::from(movement == Move::Right)], transition.to);
        if choices.one_in(10) || original.name(to) == "Z" && choices.one_in(2) {
            match choices.below(4) {
                0 | 1 => to = choices.pick(&states),
                2 => write = Write::Symbol(choices.pick(&symbols)),
                _ => movement = choices.pick(&[Move::Left, Move::Right, Move::Stay]),
            }
        }
        let read = match read {
            Read::Symbol(1) => Read::Except(symbols.iter().copied().filter(|&s| s != 1).collect()),
            read => read,
        };
        builder.transition(transition.from, vec![Action { read, write, movement }], to);
    }
    if choices.one_in(4) {
        builder.extent(choices.pick(&[Extent::OneWay, Extent::Bounded]), None, None);
    }
    let machine = builder.build(if choices.one_in(3) { choices.pick(&states) } else { states[0] });
    let longest = if machine.extent() != Extent::TwoWay || choices.one_in(3) { 600 } else { 0 };
    let input = generate::input(choices, &machine, longest);
    (machine, input)
}

#[cfg(test)]
mod tests;
