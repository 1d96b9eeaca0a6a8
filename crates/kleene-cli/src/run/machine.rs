//! Runs of Turing machines and enumerators.

use std::ops::ControlFlow;

use anyhow::{Result, bail, ensure};
use kleene_tm::{Input, Limit, Machine, RunError, RunOptions, Tape, Verdict};
use num_bigint::BigUint;
use serde_json::{Value, json};

use super::{Args, Engine, Outcome, print_each};
use crate::{
    limits,
    progress::{Interrupt, Progress},
    show::{self, printable, quoted},
    source::Source,
    status::{Status, warn},
};

/// Without `--max-steps`, a trace shows this many steps and an enumerator takes as many.
const STEPS_SHOWN: usize = 10_000;

/// The most cells of a tape in JSON.
const CELLS_IN_JSON: usize = 1 << 25;

/// A longer tape is shown with powers, and cut after as many characters.
const CELLS_SHOWN: usize = 1000;

pub fn run(args: &Args, source: &Source, machine: &Machine, inputs: &[&str]) -> Result<Status> {
    ensure!(!args.pump, "--pump is for regular and context-free languages; no pumping lemma holds for Turing machines");
    print_each(args, inputs, |text| outcome(args, machine, &source.input(machine, text, &args.tape)))
}

fn options(args: &Args, machine: &Machine) -> RunOptions<'static> {
    let options = args.flags.limits.run_options(RunOptions::DEFAULT_BUDGET.steps).engine(match args.engine {
        Engine::Auto => kleene_tm::Engine::Auto,
        Engine::Interp => kleene_tm::Engine::Interp,
        Engine::Jit => kleene_tm::Engine::Jit,
        Engine::Macro => kleene_tm::Engine::Macro,
    });
    if machine.is_enumerator() && args.flags.limits.max_steps.is_none() {
        options.max_steps(STEPS_SHOWN)
    } else {
        options
    }
}

fn outcome<'a>(args: &Args, machine: &'a Machine, input: &Input) -> Result<Outcome<'a>> {
    let run = match watched(machine, input, options(args, machine)) {
        Err(RunError::OverBudget(over)) => bail!(over),
        run => run?,
    };
    let end = &run.configuration;
    let (state, steps) = (machine.name(end.state), end.steps.to_string());
    let mut outcome = Outcome::new(run.verdict, &steps);
    outcome.state = Some(state.into());
    outcome.summary = format!(" after {}, in state {}", show::counted(&steps, "step"), printable(state));
    outcome.note = match run.limit {
        Some(limit) => Some(limits::describe_run(limit)),
        None if run.verdict == Verdict::Reject => stranger(machine, input),
        None => None,
    };
    outcome.is_interrupted = run.limit == Some(Limit::Cancelled);
    outcome.is_slow = end.steps.bits() > 20 || run.path.is_some();
    if machine.is_enumerator() && !outcome.is_interrupted {
        printed(args, machine, input, &mut outcome)?;
    }
    if args.json {
        add_fields(machine, &run, &mut outcome);
    } else {
        add_lines(machine, &run, !args.trace, &mut outcome);
    }
    if args.trace && !outcome.is_interrupted {
        let taken = usize::try_from(&end.steps).unwrap_or(usize::MAX);
        let shown = if args.flags.limits.max_steps.is_some() { taken } else { taken.min(STEPS_SHOWN) };
        if shown < taken {
            warn(format_args!("note: the trace ends after {shown} steps; --max-steps sets its length"));
        }
        let trace = machine.trace(input)?;
        let trace = if let Some(path) = run.path { trace.along(path) } else { trace };
        outcome.trace = Some(Box::new(trace.take(shown.saturating_add(1)).map(|step| step.to_string())));
    }
    Ok(outcome)
}

/// Runs with progress on the terminal, until Ctrl-C.
fn watched(machine: &Machine, input: &Input, options: RunOptions) -> Result<kleene_tm::Outcome, RunError> {
    let (progress, interrupt) = (Progress::start(), Interrupt::catch());
    let watch = |now: &kleene_tm::Progress| {
        progress.show(|| format!("{} steps; Ctrl-C stops it", roughly(&now.steps)));
        if interrupt.has_come() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    machine.run(input, options.progress(watch))
}

fn roughly(steps: &BigUint) -> String {
    match u64::try_from(steps) {
        Ok(steps) => steps.to_string(),
        Err(_) => format!("about 10^{:.0}", steps.bits() as f64 * std::f64::consts::LOG10_2),
    }
}

/// A note on the first symbol of the input that the machine never names.
fn stranger(machine: &Machine, input: &Input) -> Option<String> {
    let mut known: Vec<&str> = machine.symbols().map(|symbol| machine.symbol_name(symbol)).collect();
    known.sort_unstable();
    let name = input.word(0).find(|name| known.binary_search(name).is_err())?;
    let advice = if matches!(name, "ε" | "λ") { "; the empty word is written ''" } else { "" };
    Some(format!("{} is not a symbol of the machine{advice}", quoted(name)))
}

/// The words that an enumerator prints within the same limits.
fn printed(args: &Args, machine: &Machine, input: &Input, outcome: &mut Outcome) -> Result<()> {
    let (mut words, mut bytes) = (Vec::new(), 0);
    for word in machine.enumerate(input, options(args, machine))?.map_while(Result::ok) {
        let word = show::joined(&word);
        bytes += 3 * (word.len() + size_of::<Value>());
        args.flags.limits.memory_budget().check(bytes, 0)?;
        outcome.lines += &format!("  prints {}\n", quoted(&word));
        words.push(word);
    }
    if args.json {
        outcome.output = Some(words.iter().flat_map(|word| [word, "\n"]).collect());
        outcome.fields.insert("words".into(), words.into());
    }
    Ok(())
}

fn add_fields(machine: &Machine, run: &kleene_tm::Outcome, outcome: &mut Outcome) {
    let tapes = &run.configuration.tapes;
    let texts = tapes.iter().map(|tape| show::tape(run, tape, CELLS_IN_JSON)).collect::<Option<Value>>();
    outcome.fields.extend(texts.map(|texts| ("tapes".into(), texts)));
    let nonblank: BigUint = tapes.iter().map(Tape::nonblank).sum();
    outcome.fields.insert("nonblank".into(), nonblank.to_string().into());
    outcome.fields.insert("heads".into(), tapes.iter().map(|tape| tape.head().to_string()).collect());
    outcome.fields.extend(run.cycle.as_ref().map(|cycle| ("proof".into(), cycle.to_string().into())));
    if !machine.is_deterministic() {
        outcome.fields.insert("path".into(), json!(accepting_path(machine, run)));
    }
}

fn add_lines(machine: &Machine, run: &kleene_tm::Outcome, with_path: bool, outcome: &mut Outcome) {
    let tapes = &run.configuration.tapes;
    // Where the longest of the failed paths ends says nothing about the others.
    if run.path.is_some() && run.verdict == Verdict::Reject {
        outcome.summary = ": no path accepts".into();
        return;
    }
    for (number, tape) in (1..).zip(tapes) {
        let label = if tapes.len() == 1 { "tape".into() } else { format!("tape {number}") };
        let stored: usize = tape.segments().iter().map(|segment| segment.block.len()).sum();
        let contents = match show::tape(run, tape, CELLS_SHOWN) {
            Some(text) if text.is_empty() => "blank".into(),
            Some(text) => text,
            None if stored > CELLS_IN_JSON => format!("{} cells", tape.len()),
            None => show::clipped(&tape.compact(|symbol| run.symbol_name(symbol)), CELLS_SHOWN),
        };
        let place = if tape.is_empty() {
            String::new()
        } else {
            format!("{} nonblank from cell {}, ", tape.nonblank(), tape.start())
        };
        outcome.lines += &format!("  {label}: {}  ({place}head on cell {})\n", printable(&contents), tape.head());
    }
    if let Some(cycle) = &run.cycle {
        outcome.lines += &format!("  {cycle}\n");
    }
    if let Some(states) = accepting_path(machine, run).filter(|_| with_path) {
        outcome.lines += &format!("  path: {}\n", printable(&show::clipped(&states.join(" "), CELLS_SHOWN)));
    }
}

/// The states by which a nondeterministic machine accepts or halts.
fn accepting_path<'m>(machine: &'m Machine, run: &kleene_tm::Outcome) -> Option<Vec<&'m str>> {
    let path = run.path.as_ref().filter(|_| matches!(run.verdict, Verdict::Accept | Verdict::Halt))?;
    let states = [machine.start()].into_iter().chain(path.iter().map(|&taken| machine.transitions()[taken].to));
    Some(states.map(|state| machine.name(state)).collect())
}
