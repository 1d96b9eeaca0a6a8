//! Moving a run between the engines.

use num_traits::ToPrimitive;

use crate::flat::{Flat, Pause};
use crate::input::Setup;
use crate::{Configuration, Engine, Limit, Outcome, Progress, RunError, RunOptions};

/// The steps between two reports of progress.
const SLICE: u64 = 1 << 22;

/// Runs a deterministic machine from `start`.
pub(crate) fn run(setup: &Setup, start: Configuration, options: &mut RunOptions) -> Result<Outcome, RunError> {
    let memory = Limit::Memory(options.budget.bytes);
    let Some(mut flat) = Flat::load(setup, &start, options.budget.bytes) else {
        return Ok(setup.unknown(start, memory));
    };
    let (engine, mut work) = (options.engine, options.max_work());
    if engine == Engine::Jit {
        flat.compile().map_err(|why| RunError::Engine(engine, why))?;
    }
    let limit = loop {
        let left = options.max_steps.as_ref().and_then(|most| (most - flat.steps()).to_u64()).unwrap_or(u64::MAX);
        let (taken, pause) = flat.run(left.min(work).min(SLICE));
        work -= taken;
        match pause {
            Pause::Halted => return Ok(setup.halted(flat.configuration())),
            Pause::Memory => break memory,
            _ if taken == left => break Limit::Steps,
            _ if work == 0 => break Limit::Work(options.budget.steps),
            _ if options.is_cancelled(|| Progress { steps: flat.steps().clone(), engine }) => break Limit::Cancelled,
            _ => {}
        }
    };
    Ok(setup.unknown(flat.configuration(), limit))
}
