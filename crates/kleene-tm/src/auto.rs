//! The driver of every deterministic run: engines, checkpoints, limits and progress.
//!
//! A run goes in slices, each ending no later than the next checkpoint of `cycles`. Left to itself it starts in the
//! interpreter and compiles once that will repay. Whenever its work has grown by half, it gives a small share to a race
//! of macro machines, and goes on with the winner if that beats native code, or returns to native code if none does.
//!
//! Work is counted in interpreted steps and never timed, so a run takes the same course on every computer.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::accel::{CANDIDATES, Simulator, Stop, Survey};
use crate::cycles::Checkpoints;
use crate::flat::{Flat, Pause};
use crate::input::Setup;
use crate::{Acceleration, Configuration, Cycle, Engine, Limit, Outcome, Progress, RunError, RunOptions};

/// The work between two reports of progress.
const SLICE: u64 = 1 << 22;
/// The work of a tick of the macro engine, and the native steps in a unit of work.
const TICK: u64 = 8;
const NATIVE: u64 = 4;
/// The work before the first race, in the interpreter and in the macro engine, and the least that a race is given.
const FIRST_RACE: u64 = 1 << 17;
const FIRST_MACRO_RACE: u64 = 1 << 12;
const SHORTEST_RACE: u64 = 1 << 16;
/// The most work of a macro machine between two races.
const LONGEST_EPOCH: u64 = 1 << 27;
/// The runs that the tape of a macro machine may always gain between two races.
const FEW_RUNS: usize = 1 << 14;
/// The work that compiling takes, for a machine and for each transition.
const COMPILING: (u64, u64) = (1 << 17, 1 << 13);
/// The steps in a tick at which a macro machine takes over from native code. It hands back at half of that.
const BREAK_EVEN: u64 = if cfg!(native) { 48 } else { 12 };
/// The largest block size that can be asked for.
const LARGEST_BLOCK: usize = 1 << 12;

/// Runs a deterministic machine from `start`.
pub(crate) fn run(setup: &Setup, start: Configuration, options: &mut RunOptions) -> Result<Outcome, RunError> {
    let (engine, bytes, has_one_tape) = (options.engine, options.budget.bytes, setup.machine.tapes() == 1);
    let refuse = |why: String| Err(RunError::Engine(engine, why));
    let (mut survey, size) = (Survey::default(), options.block_size.unwrap_or(1));
    let worker = match engine {
        Engine::Macro if !has_one_tape => return refuse(format!("it has {} tapes, not one", setup.machine.tapes())),
        Engine::Macro if !(1..=LARGEST_BLOCK).contains(&size) => {
            return refuse(format!("a block has from 1 to {LARGEST_BLOCK} cells, not {size}"));
        }
        Engine::Macro => survey.start(setup, size, &start).map(Worker::of_macro),
        _ => Flat::load(setup, &start, bytes).map(Worker::of_flat),
    };
    let Some(mut worker) = worker else { return Ok(setup.unknown(start, Limit::Memory(bytes))) };
    if let (Engine::Jit, Worker::Flat { flat, is_native }) = (engine, &mut worker) {
        flat.compile().map_err(|why| RunError::Engine(engine, why))?;
        *is_native = true;
    }
    let next_race = match engine {
        Engine::Auto if has_one_tape => FIRST_RACE,
        Engine::Macro if options.block_size.is_none() => FIRST_MACRO_RACE,
        _ => u64::MAX,
    };
    let (checkpoints, may_compile) = (Some(Checkpoints::new()), engine == Engine::Auto);
    let mut driver = Driver {
        setup,
        options,
        worker,
        checkpoints,
        survey,
        work: 0,
        next_race,
        most_runs: FEW_RUNS,
        may_compile,
        acceleration: None,
    };
    let mut outcome = driver.run();
    outcome.acceleration = driver.acceleration;
    Ok(outcome)
}

/// The engine at work.
enum Worker<'m> {
    Flat { flat: Box<Flat<'m>>, is_native: bool },
    Macro(Box<Simulator<'m>>),
}

impl<'m> Worker<'m> {
    fn of_flat(flat: Flat<'m>) -> Worker<'m> {
        Worker::Flat { flat: Box::new(flat), is_native: false }
    }

    fn of_macro(simulator: Simulator<'m>) -> Worker<'m> {
        Worker::Macro(Box::new(simulator))
    }

    fn engine(&self) -> Engine {
        match self {
            Worker::Flat { is_native: false, .. } => Engine::Interp,
            Worker::Flat { is_native: true, .. } => Engine::Jit,
            Worker::Macro(_) => Engine::Macro,
        }
    }

    fn steps(&self) -> BigUint {
        match self {
            Worker::Flat { flat, .. } => flat.steps().clone(),
            Worker::Macro(simulator) => simulator.steps(),
        }
    }

    fn configuration(&mut self) -> Configuration {
        match self {
            Worker::Flat { flat, .. } => flat.configuration(),
            Worker::Macro(simulator) => simulator.configuration(),
        }
    }

    /// Runs to `target` steps in all, or for about `work`. Returns the work done and why it stopped, which is none if it
    /// needs more than `bytes`.
    fn run(&mut self, target: Option<&BigUint>, work: u64, bytes: usize) -> (u64, Option<Stop>) {
        match self {
            Worker::Flat { flat, is_native } => {
                let left = target.and_then(|target| (target - flat.steps()).to_u64()).unwrap_or(u64::MAX);
                let pace = if *is_native { NATIVE } else { 1 };
                let (taken, pause) = flat.run(left.min(work * pace));
                let stop = match pause {
                    Pause::Halted => Some(Stop::Halted),
                    Pause::Memory => None,
                    _ => Some(if taken == left { Stop::Reached } else { Stop::Spent }),
                };
                (taken.div_ceil(pace), stop)
            }
            Worker::Macro(simulator) => {
                let before = simulator.ticks();
                let stop = simulator.run(target, work.div_ceil(TICK).min(Simulator::ticks_within(bytes)));
                let is_full = stop == Stop::Spent && simulator.bytes() > bytes;
                ((simulator.ticks() - before) * TICK, (!is_full).then_some(stop))
            }
        }
    }
}

struct Driver<'a, 'o, 'm> {
    setup: &'a Setup<'m>,
    options: &'a mut RunOptions<'o>,
    worker: Worker<'m>,
    /// None once it is known that they would prove nothing.
    checkpoints: Option<Checkpoints>,
    survey: Survey<'m>,
    work: u64,
    /// The work at which the next race is due, or the largest number if there will be none.
    next_race: u64,
    /// The runs on a macro machine's tape at which a race is held early.
    most_runs: usize,
    may_compile: bool,
    acceleration: Option<Acceleration>,
}

impl<'m> Driver<'_, '_, 'm> {
    fn run(&mut self) -> Outcome {
        let (bytes, max_work) = (self.options.budget.bytes, self.options.max_work());
        let mut next_report = SLICE;
        let limit = loop {
            let checkpoint = self.checkpoints.as_ref().and_then(Checkpoints::next).map(BigUint::from);
            let target = checkpoint.iter().chain(&self.options.max_steps).min();
            let slice = next_report.min(self.next_race).min(max_work).saturating_sub(self.work);
            let (work, stop) = self.worker.run(target, slice, bytes);
            self.work += work;
            if let Worker::Macro(simulator) = &self.worker {
                self.acceleration = Some(simulator.statistics());
            }
            if stop == Some(Stop::Halted) {
                return self.setup.halted(self.worker.configuration());
            }
            let reached = target.filter(|_| stop == Some(Stop::Reached));
            let is_last = reached.is_some() && reached == self.options.max_steps.as_ref();
            if let Some(checkpoints) =
                self.checkpoints.as_mut().filter(|_| reached.is_some() && reached == checkpoint.as_ref())
            {
                checkpoints.pass(self.worker.configuration());
            }
            if let Some((configuration, cycle)) = self.proof() {
                return self.setup.loops(configuration, cycle);
            }
            if is_last {
                break Limit::Steps;
            } else if self.work >= max_work {
                break Limit::Work(max_work);
            } else if stop.is_none() && !self.make_room() {
                break Limit::Memory(bytes);
            }
            if self.work >= next_report {
                next_report = self.work + SLICE;
                if self.options.is_cancelled(|| Progress { steps: self.worker.steps(), engine: self.worker.engine() }) {
                    break Limit::Cancelled;
                }
            }
            if self.is_race_due() {
                self.race();
            }
            self.compile_if_due();
        };
        let last = self.worker.configuration();
        match self.checkpoints.take().and_then(|checkpoints| checkpoints.finish(self.setup, &last)) {
            Some((configuration, cycle)) => self.setup.loops(configuration, cycle),
            None => self.setup.unknown(last, limit),
        }
    }

    /// A proof that the run never ends, if there is one that no other engine would contradict.
    fn proof(&mut self) -> Option<(Configuration, Cycle)> {
        let endless = if let Worker::Macro(simulator) = &self.worker { simulator.endless() } else { None };
        let Some(endless) = endless else { return self.checkpoints.as_mut()?.examine(self.setup, self.work) };
        self.next_race = u64::MAX;
        if endless.1 == Cycle::Rule {
            // Its rounds grow longer, which those of a cycle do not. A step limit is still met exactly.
            self.checkpoints = None;
            return self.options.max_steps.is_none().then(|| endless.clone());
        }
        let checkpoints = self.checkpoints.as_mut()?;
        let is_ours = |checkpoints: &Checkpoints| checkpoints.next().is_none() && !self.options.has_reachable_limit();
        checkpoints.examine(self.setup, u64::MAX).or_else(|| is_ours(checkpoints).then(|| endless.clone()))
    }

    fn compile_if_due(&mut self) {
        let cost = COMPILING.0 + COMPILING.1 * self.setup.machine.transitions().len() as u64;
        if let Worker::Flat { flat, is_native: is_native @ false } = &mut self.worker
            && self.may_compile
            && self.work >= cost
            && self.options.max_steps.as_ref().is_none_or(|most| most - flat.steps() >= cost.into())
        {
            *is_native = flat.compile().is_ok();
            self.may_compile = *is_native;
        }
    }

    /// Whether it is time for a race, or the tape of a macro machine has stopped compressing and would fill the memory first.
    fn is_race_due(&self) -> bool {
        let has_swollen = matches!(&self.worker, Worker::Macro(simulator) if simulator.runs() > self.most_runs);
        self.work >= self.next_race || has_swollen && self.next_race != u64::MAX
    }

    /// Holds a race, and goes on with the engine that it favours.
    fn race(&mut self) {
        // The share of a race in the work until the next. It is small beside native code, whose sweeps can be many times
        // faster than they are counted.
        let (holder, size, share) = match &self.worker {
            Worker::Flat { flat, .. } => (None, flat.cells() as u64, 32),
            Worker::Macro(simulator) => (Some(simulator.block_size()), simulator.runs() as u64, 16),
        };
        let loading = size * CANDIDATES;
        let longest = if holder.is_some() { LONGEST_EPOCH.max(8 * loading) } else { u64::MAX };
        let epoch = (self.work / 2).clamp(SHORTEST_RACE * share / 4, longest);
        (self.next_race, self.most_runs) = (self.work + epoch, FEW_RUNS + 4 * size as usize);
        // Loading a long tape waits until it is a small part of the work. A macro machine cannot wait, as its
        // tape grows with its work just when the blocks do not suit.
        if holder.is_none() && loading > (epoch / 8).max(4 * SHORTEST_RACE) {
            self.next_race = self.work + epoch / 2;
            return;
        }
        let (configuration, work) = (self.worker.configuration(), (epoch / share).clamp(SHORTEST_RACE, 8 * SLICE));
        let bytes = self.options.budget.bytes / 4;
        let held = if let Worker::Macro(simulator) = &mut self.worker { Some(&mut **simulator) } else { None };
        let winner =
            self.survey.race(self.setup, &configuration, self.options.max_steps.as_ref(), held, (work / TICK, bytes));
        self.work += work + loading;
        self.next_race += work + loading;
        let Some(winner) = winner else { return };
        let pays = winner.speed >= if holder.is_some() { BREAK_EVEN / 2 } else { BREAK_EVEN };
        if pays || self.options.engine == Engine::Macro {
            if holder != Some(winner.block_size) {
                self.go_macro(winner.block_size, &configuration);
            }
        } else if holder.is_some() && configuration.tapes[0].len() < self.work.into() {
            self.go_flat(&configuration);
        }
    }

    /// Moves a run whose macro machine is out of memory to a written-out tape for good, and returns whether it could.
    fn make_room(&mut self) -> bool {
        self.next_race = u64::MAX;
        self.options.engine == Engine::Auto && self.worker.engine() == Engine::Macro && {
            let configuration = self.worker.configuration();
            self.go_flat(&configuration)
        }
    }

    fn go_macro(&mut self, size: usize, configuration: &Configuration) -> bool {
        let worker = self.survey.start(self.setup, size, configuration).map(Worker::of_macro);
        self.switch(worker)
    }

    fn go_flat(&mut self, configuration: &Configuration) -> bool {
        self.switch(Flat::load(self.setup, configuration, self.options.budget.bytes).map(Worker::of_flat))
    }

    fn switch(&mut self, worker: Option<Worker<'m>>) -> bool {
        let Some(worker) = worker else { return false };
        if let Worker::Macro(simulator) = std::mem::replace(&mut self.worker, worker) {
            self.survey.retire(*simulator, self.options.budget.bytes / 4);
        }
        true
    }
}
