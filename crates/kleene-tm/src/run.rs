//! Running a machine: the options, and what comes of it.

use std::fmt;
use std::ops::ControlFlow;

use kleene_automata::finite::Names;
use kleene_automata::{Budget, OverBudget, StateId};
use num_bigint::{BigInt, BigUint};

use crate::input::Setup;
use crate::{Acceleration, Acceptance, Configuration, Input, Machine, Role, Symbol};

impl Machine {
    /// Runs on `input` until it halts, is proved to loop, or a limit is reached.
    ///
    /// A nondeterministic machine is searched breadth-first, whatever the engine, and no configuration is visited
    /// twice. It accepts by a shortest path. It rejects once no configuration is left, also if some or all paths go round
    /// in cycles, since none of them can accept. If it has no notion of accepting, it halts by a shortest path, and loops
    /// if no path halts.
    ///
    /// ```
    /// use kleene_tm::{Action, Input, MachineBuilder, Move, Read, Role, RunOptions, Verdict, Write};
    ///
    /// let mut builder = MachineBuilder::new(1, "_");
    /// let (scan, done, a) = (builder.state("scan"), builder.state("done"), builder.symbol("a"));
    /// let over = |symbol| vec![Action { read: Read::Symbol(symbol), write: Write::Same, movement: Move::Right }];
    /// builder.transition(scan, over(a), scan);
    /// builder.transition(scan, over(0), done);
    /// builder.role(done, Role::Accept);
    /// let machine = builder.build(scan);
    ///
    /// let outcome = machine.run(&Input::from_text(&machine, "aaa"), RunOptions::new())?;
    /// assert_eq!((outcome.verdict, outcome.configuration.steps), (Verdict::Accept, 4u32.into()));
    /// # Ok::<(), kleene_tm::RunError>(())
    /// ```
    ///
    /// # Errors
    /// If the input does not fit the tapes, or a forced engine cannot run this machine.
    pub fn run(&self, input: &Input, mut options: RunOptions) -> Result<Outcome, RunError> {
        let (setup, start) = Setup::new(self, input)?;
        if !self.is_deterministic() {
            return Ok(crate::search::run(&setup, start, &mut options));
        }
        crate::auto::run(&setup, start, &mut options)
    }

    /// What halting in `state` means.
    pub(crate) fn verdict_in(&self, state: StateId) -> Verdict {
        match (self.acceptance(), self.role(state)) {
            (Acceptance::Never, _) => Verdict::Halt,
            (_, Role::Accept) => Verdict::Accept,
            _ => Verdict::Reject,
        }
    }
}

/// What runs a deterministic machine. All agree on every configuration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Moves between the others as the run goes on.
    #[default]
    Auto,
    /// A table loop.
    Interp,
    /// Native code.
    Jit,
    /// Macro machines and proved rules, for one tape.
    Macro,
}

type Watcher<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;

/// The engine and the limits of a run.
pub struct RunOptions<'a> {
    pub(crate) engine: Engine,
    pub(crate) max_steps: Option<BigUint>,
    pub(crate) budget: Budget,
    pub(crate) block_size: Option<usize>,
    watcher: Option<Watcher<'a>>,
}

impl Default for RunOptions<'_> {
    fn default() -> Self {
        RunOptions {
            engine: Engine::Auto,
            max_steps: None,
            budget: RunOptions::DEFAULT_BUDGET,
            block_size: None,
            watcher: None,
        }
    }
}

impl<'a> RunOptions<'a> {
    /// 512 MiB, and the work of 2³² interpreted steps.
    pub const DEFAULT_BUDGET: Budget = Budget { bytes: 512 << 20, steps: 1 << 32 };

    /// [`Engine::Auto`] within [`RunOptions::DEFAULT_BUDGET`].
    pub fn new() -> RunOptions<'a> {
        RunOptions::default()
    }

    /// Forces an engine.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        RunOptions { engine, ..self }
    }

    /// Forces [`Engine::Macro`], with blocks of this many cells instead of a size that it finds by itself.
    #[must_use]
    pub fn block_size(self, cells: usize) -> Self {
        RunOptions { engine: Engine::Macro, block_size: Some(cells), ..self }
    }

    /// Stops after exactly this many steps; below 2⁶³, however much work they take. A machine that can take no further
    /// step there has halted. For a nondeterministic machine it is the length of the paths searched.
    #[must_use]
    pub fn max_steps(self, steps: impl Into<BigUint>) -> Self {
        RunOptions { max_steps: Some(steps.into()), ..self }
    }

    /// Limits memory, and the work of a run without `max_steps` or with one of 2⁶³ or more. A unit of work is about one
    /// interpreted step.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        RunOptions { budget, ..self }
    }

    /// Calls `watcher` many times a second during a long run, which it ends by returning `Break`.
    #[must_use]
    pub fn progress(self, watcher: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        RunOptions { watcher: Some(Box::new(watcher)), ..self }
    }

    /// The work that the run may do.
    pub(crate) fn max_work(&self) -> u64 {
        if self.has_reachable_limit() { u64::MAX } else { self.budget.steps }
    }

    /// Whether there is a step limit that could be reached one step at a time.
    pub(crate) fn has_reachable_limit(&self) -> bool {
        self.max_steps.as_ref().is_some_and(|steps| steps.bits() < 64)
    }

    /// Tells the watcher, if there is one, and returns whether it cancels the run.
    pub(crate) fn is_cancelled(&mut self, progress: impl FnOnce() -> Progress) -> bool {
        self.watcher.as_mut().is_some_and(|watcher| watcher(&progress()).is_break())
    }
}

impl fmt::Debug for RunOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("RunOptions");
        fields.field("engine", &self.engine).field("max_steps", &self.max_steps).field("budget", &self.budget);
        fields.finish_non_exhaustive()
    }
}

/// How far a run has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken; in a search, the length of the paths reached.
    pub steps: BigUint,
    /// The engine at work.
    pub engine: Engine,
}

/// The answer of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It halted and accepts.
    Accept,
    /// It halted and does not accept, or no path accepts.
    Reject,
    /// It halted, and has no notion of accepting.
    Halt,
    /// It is proved never to halt.
    Loops,
    /// A limit was reached first.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Accept => "accept",
            Verdict::Reject => "reject",
            Verdict::Halt => "halt",
            Verdict::Loops => "loops",
            Verdict::Unknown => "unknown",
        })
    }
}

/// What ended a run that has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// It took `max_steps` steps.
    Steps,
    /// It did this much work, all that its budget allows.
    Work(u64),
    /// It needs more than this many bytes.
    Memory(usize),
    /// The progress callback ended it.
    Cancelled,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Steps => f.write_str("the step limit was reached"),
            Limit::Work(limit) => write!(f, "the limit of {limit} units of work was reached"),
            Limit::Memory(limit) => write!(f, "it needs more than the limit of {limit} bytes"),
            Limit::Cancelled => f.write_str("it was interrupted"),
        }
    }
}

impl std::error::Error for Limit {}

/// Why a machine never halts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cycle {
    /// The same configuration comes back.
    Exact {
        /// After how many steps.
        period: BigUint,
    },
    /// It does the same again and again, further along the tapes.
    Translated {
        /// After how many steps.
        period: BigUint,
        /// How far each head moves in that time.
        shifts: Vec<BigInt>,
    },
    /// A proved rule applies for ever.
    Rule,
    /// Every path of a nondeterministic machine leads back to a configuration already seen.
    EveryPath,
}

impl fmt::Display for Cycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let every = |period: &BigUint| if *period == 1u8.into() { "step".into() } else { format!("{period} steps") };
        match self {
            Cycle::Exact { period } => write!(f, "the configuration repeats every {}", every(period)),
            Cycle::Translated { period, shifts } => {
                let shifts: Vec<String> = shifts.iter().map(|shift| format!("{shift:+}")).collect();
                write!(f, "it repeats every {}, shifted by {}", every(period), shifts.join(", "))
            }
            Cycle::Rule => f.write_str("a proved rule applies for ever"),
            Cycle::EveryPath => f.write_str("every path runs into a cycle"),
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// Where the machine was; for a nondeterministic one, at the end of `path`.
    pub configuration: Configuration,
    /// Why the verdict is [`Verdict::Unknown`].
    pub limit: Option<Limit>,
    /// Why the verdict is [`Verdict::Loops`].
    pub cycle: Option<Cycle>,
    /// For a nondeterministic machine, the transitions taken, by their places in [`Machine::transitions`]: a shortest
    /// path that accepts, or else one of the longest searched. [`Trace::along`](crate::Trace::along) replays it.
    pub path: Option<Vec<usize>>,
    /// What the macro engine did, if it ran.
    pub acceleration: Option<Acceleration>,
    symbols: Names,
}

impl Outcome {
    /// The name of a symbol on the tapes, which may be one that only the input has.
    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        self.symbols.get(symbol)
    }
}

impl Setup<'_> {
    /// The outcome of halting in `configuration`.
    pub fn halted(&self, configuration: Configuration) -> Outcome {
        let verdict = self.machine.verdict_in(configuration.state);
        Outcome {
            verdict,
            configuration,
            limit: None,
            cycle: None,
            path: None,
            acceleration: None,
            symbols: self.symbols.clone(),
        }
    }

    /// The outcome of giving up in `configuration`.
    pub fn unknown(&self, configuration: Configuration, limit: Limit) -> Outcome {
        Outcome { verdict: Verdict::Unknown, limit: Some(limit), ..self.halted(configuration) }
    }

    /// The outcome of a proof that the run never ends.
    pub fn loops(&self, configuration: Configuration, cycle: Cycle) -> Outcome {
        Outcome { verdict: Verdict::Loops, cycle: Some(cycle), ..self.halted(configuration) }
    }
}

/// Why a run could not start. Tapes are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunError {
    /// The input is for more tapes than the machine has.
    TooManyWords {
        /// The tapes of the input.
        words: usize,
        /// The tapes of the machine.
        tapes: usize,
    },
    /// A word reaches past the end or the right marker that the first word sets.
    WordTooLong {
        /// Its tape.
        tape: usize,
        /// The cells there are for it.
        room: usize,
    },
    /// A head starts beyond an end of its tape.
    HeadOffTape {
        /// Its tape.
        tape: usize,
        /// Where it starts.
        cell: i64,
    },
    /// The forced engine cannot run this machine, for the reason given.
    Engine(Engine, String),
    /// The tapes of a trace or an enumerator do not fit in memory to begin with.
    OverBudget(OverBudget),
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunError::TooManyWords { words, tapes } => {
                write!(f, "the input is for {words} tapes, but the machine has {tapes}")
            }
            RunError::WordTooLong { tape, room } => {
                write!(f, "the word on tape {} is longer than the {room} cells that the first word allows", tape + 1)
            }
            RunError::HeadOffTape { tape, cell } => write!(f, "tape {} has no cell {cell} to start on", tape + 1),
            RunError::Engine(engine, why) => {
                write!(f, "the {} engine cannot run this machine: {why}", format!("{engine:?}").to_lowercase())
            }
            RunError::OverBudget(over) => write!(f, "the input {over}"),
        }
    }
}

impl std::error::Error for RunError {}
