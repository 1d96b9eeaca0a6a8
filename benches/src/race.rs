//! Times engines side by side.
//!
//! On a shared machine speed drifts over seconds. So after a warm-up the engines of a row take
//! short turns, one running at a time, and each reports the median of its turns. Cores differ in
//! speed too, so the engines of a row all run on the same one.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::job::Row;
use crate::matcher::Contender;
use crate::process::current_core;
use crate::worker::{Failure, Request, Timing, Worker};

/// How long and how often to time.
#[derive(Clone)]
pub struct Race {
    /// The `kleene-bench` executable, which provides the workers.
    pub program: PathBuf,
    /// The executable that provides the workers of `regex` instead, built as that crate ships.
    pub regex_worker: Option<PathBuf>,
    /// How long each engine runs before it is timed.
    pub warm_up: Duration,
    /// The length of a turn, unless one iteration is longer.
    pub turn: Duration,
    /// The number of turns.
    pub rounds: usize,
    /// An engine whose turns add up to this sits out the remaining rounds.
    pub allowance: Duration,
    /// An engine that takes longer over one turn is stopped.
    pub limit: Duration,
    /// Whether the engines of a row are held to one core. Turn it off to time several threads.
    pub one_core: bool,
}

/// An engine's result on a row.
pub type Cell = Result<Time, Failure>;

/// Median seconds.
#[derive(Clone, Copy, Debug)]
pub struct Time {
    /// One iteration, after the warm-up.
    pub steady: f64,
    /// Building the regex and running its first iteration, where that was asked for.
    pub cold: Option<f64>,
    /// Whether Kleene had generated code by the last turn.
    pub native: bool,
}

/// One engine on one row.
#[derive(Clone, Copy)]
pub struct Entry<'r> {
    /// The engine.
    pub contender: Contender,
    /// Its work.
    pub row: &'r Row,
    /// Whether to time a cold start as well.
    pub cold: bool,
}

impl Race {
    /// The settings for published figures, or rougher ones if `quick`.
    pub fn new(program: PathBuf, quick: bool) -> Race {
        let (warm_up, turn, rounds, allowance, limit) =
            if quick { (40, 5, 5, 200, 5000) } else { (120, 12, 9, 1200, 8000) };
        let [warm_up, turn, allowance, limit] = [warm_up, turn, allowance, limit].map(Duration::from_millis);
        Race { program, regex_worker: None, warm_up, turn, rounds, allowance, limit, one_core: true }
    }

    /// The executable that times an engine.
    pub fn program_for(&self, contender: Contender) -> &Path {
        self.regex_worker.as_ref().filter(|_| contender.is_regex()).unwrap_or(&self.program)
    }

    /// Times the entries against each other.
    pub fn run(&self, entries: &[Entry]) -> Result<Vec<Cell>> {
        let core = self.one_core.then(current_core);
        let mut lanes = Vec::new();
        for entry in entries {
            lanes.push(self.start(entry, core)?);
        }
        for slot in &mut lanes {
            // A first iteration that outlasts the whole allowance is warm-up enough.
            step(slot, |lane| {
                if lane.cold[0] < self.allowance.as_secs_f64() || lane.contender.is_kleene() {
                    lane.worker.ask(Request::Steady(self.warm_up), self.limit)?;
                }
                Ok(())
            });
        }
        for round in 0..self.rounds {
            for index in turn_order(lanes.len(), round) {
                step(&mut lanes[index], |lane| self.steady_turn(lane));
            }
        }
        for round in 0..self.rounds / 2 {
            for index in turn_order(lanes.len(), round).filter(|&index| entries[index].cold) {
                step(&mut lanes[index], |lane| self.cold_turn(lane));
            }
        }
        let time = |lane: Lane, entry: &Entry| Time {
            steady: median(&lane.steady),
            cold: entry.cold.then(|| median(&lane.cold)),
            native: lane.native,
        };
        Ok(lanes.into_iter().zip(entries).map(|(lane, entry)| Ok(time(lane?, entry))).collect())
    }

    /// Runs one checked iteration, and tells why the entry would have no time, if so.
    pub fn probe(&self, entry: &Entry) -> Result<Option<Failure>> {
        Ok(self.start(entry, None)?.err())
    }

    fn start(&self, &Entry { contender, row, .. }: &Entry, core: Option<usize>) -> Result<Result<Lane, Failure>> {
        let count = match contender {
            // Its Unicode mode is undefined on invalid UTF-8.
            Contender::Hyperscan if row.job.unicode && str::from_utf8(&row.haystack).is_err() => None,
            Contender::Hyperscan => row.every_end_count,
            _ => Some(row.count),
        };
        let Some(count) = count.filter(|_| contender.offers(&row.job)) else {
            return Ok(Err(Failure::NotOffered));
        };
        let mut worker = Worker::start(self.program_for(contender), contender, row, count)?;
        if let Some(core) = core {
            worker.pin(core);
        }
        let first = worker.ask(Request::Cold(Duration::ZERO), self.limit);
        Ok(first.map(|Timing { seconds, native }| {
            let (steady, cold) = (Vec::new(), vec![seconds]);
            Lane { contender, worker, steady, cold, native, spent: Duration::ZERO }
        }))
    }

    fn steady_turn(&self, lane: &mut Lane) -> Result<(), Failure> {
        if lane.spent < self.allowance {
            let start = Instant::now();
            let timing = lane.worker.ask(Request::Steady(self.turn), self.limit)?;
            lane.spent += start.elapsed();
            lane.steady.push(timing.seconds);
            lane.native = timing.native;
        }
        Ok(())
    }

    fn cold_turn(&self, lane: &mut Lane) -> Result<(), Failure> {
        if lane.cold.iter().sum::<f64>() < self.allowance.as_secs_f64() / 2.0 {
            lane.cold.push(lane.worker.ask(Request::Cold(self.turn / 2), self.limit)?.seconds);
        }
        Ok(())
    }
}

struct Lane {
    contender: Contender,
    worker: Worker,
    steady: Vec<f64>,
    cold: Vec<f64>,
    native: bool,
    spent: Duration,
}

/// Acts on a lane that is still running. A failure ends it, and its process.
fn step(slot: &mut Result<Lane, Failure>, act: impl FnOnce(&mut Lane) -> Result<(), Failure>) {
    if let Ok(lane) = slot
        && let Err(failure) = act(lane)
    {
        *slot = Err(failure);
    }
}

/// Each round starts with another engine.
pub fn turn_order(engines: usize, round: usize) -> impl Iterator<Item = usize> {
    (0..engines).map(move |place| (place + round) % engines)
}

/// The median of one or more values.
pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
}
