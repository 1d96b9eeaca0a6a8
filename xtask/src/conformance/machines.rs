//! The corpus's answers for Turing machines, asked of every engine that can run each.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use kleene_automata::Budget;
use kleene_formats::{Format, Model, starting_tapes};
use kleene_tm::{Engine, Input, Machine, Outcome, RunError, RunOptions, Tape, Verdict};
use serde_json::{Value, json};

use super::corpus::{Answer, ask};

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Interp, Engine::Jit, Engine::Macro];
/// A run that takes longer is stopped, and so fails.
const PATIENCE: Duration = Duration::from_secs(60);
/// The longest busy beavers that are also run step by step, interpreted and compiled.
const MOST_INTERPRETED: u64 = 100_000_000;
const MOST_COMPILED: u64 = 2_000_000_000;

/// `None` if the engine does not take this machine, as `macro` does not with several tapes.
fn run(machine: &Machine, input: &Input, engine: Engine, max_steps: Option<u64>) -> Result<Option<Outcome>> {
    let deadline = Instant::now() + PATIENCE;
    let watch = |_: &_| if Instant::now() < deadline { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let options = RunOptions::new().engine(engine).progress(watch);
    match machine.run(input, if let Some(steps) = max_steps { options.max_steps(steps) } else { options }) {
        Err(RunError::Engine(Engine::Macro, _)) if machine.tapes() > 1 => Ok(None),
        outcome => Ok(Some(outcome?)),
    }
}

pub fn machine(machine: &Machine, format: Format, cases: &[Value]) -> Result<Vec<Answer>> {
    let mut answers = Vec::new();
    for case in cases {
        let texts = case["input"].as_array().map_or(std::slice::from_ref(&case["input"]), Vec::as_slice);
        let texts = texts.iter().map(Value::as_str).collect::<Option<Vec<_>>>().context("an input is not a string")?;
        let (input, limit) = (starting_tapes(machine, format, &texts), case["still_running_after"].as_u64());
        // The engine makes no difference to a search.
        for &engine in &ENGINES[..if machine.is_deterministic() { ENGINES.len() } else { 1 }] {
            let Some(outcome) = run(machine, &input, engine, limit)? else { continue };
            let has_stopped = !matches!(outcome.verdict, Verdict::Unknown | Verdict::Loops);
            let at = &outcome.configuration;
            let text = |tape: &Tape| -> Option<String> {
                Some(tape.cells(1 << 20)?.into_iter().map(|symbol| outcome.symbol_name(symbol)).collect())
            };
            answers.extend(ask(case, &format!(" with {engine:?}"), |field| {
                Ok(Some(match field {
                    "still_running_after" if has_stopped => json!(format!("a stop after {}", at.steps)),
                    "still_running_after" if outcome.verdict == Verdict::Loops => json!(limit),
                    "still_running_after" => json!(at.steps.to_string()),
                    "accept" if outcome.verdict == Verdict::Unknown => json!("unknown"),
                    "accept" => json!(outcome.verdict == Verdict::Accept),
                    "state" => json!(machine.name(at.state)),
                    "steps" => json!(at.steps.to_string()),
                    "tape" => json!(text(&at.tapes[0])),
                    "tapes" => at.tapes.iter().map(text).collect(),
                    _ => return Ok(None),
                }))
            })?);
        }
    }
    Ok(answers)
}

pub fn busy_beaver(entry: &Value) -> Result<Vec<Answer>> {
    let text = entry["machine"].as_str().context("it has no machine")?;
    let Model::Machine(machine) = kleene_formats::read(text.as_bytes(), None, Budget::default())?.model else {
        bail!("it was not read as a machine")
    };
    let steps = entry["steps"].as_str().and_then(|steps| steps.parse().ok()).unwrap_or(u64::MAX);
    let case = json!({"input": "", "verdict": "halt", "steps": entry["steps"], "nonblank": entry["nonblank"]});
    let mut answers = Vec::new();
    for engine in ENGINES.into_iter().filter(|engine| match engine {
        Engine::Interp => steps <= MOST_INTERPRETED,
        Engine::Jit => steps <= MOST_COMPILED,
        // Between the two lie runs that only native code is made for.
        Engine::Macro => steps <= MOST_INTERPRETED || steps > MOST_COMPILED,
        _ => true,
    }) {
        let outcome = run(&machine, &Input::default(), engine, None)?.context("an engine refused it")?;
        answers.extend(ask(&case, &format!(" with {engine:?}"), |field| {
            Ok(Some(json!(match field {
                "verdict" => outcome.verdict.to_string(),
                "steps" => outcome.configuration.steps.to_string(),
                _ => outcome.configuration.tapes[0].nonblank().to_string(),
            })))
        })?);
    }
    Ok(answers)
}
