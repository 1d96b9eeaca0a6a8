//! Enumerators: machines that print words.

use kleene_automata::OverBudget;
use num_traits::ToPrimitive;

use crate::flat::{Flat, Pause};
use crate::input::Setup;
use crate::search::{Event, Search};
use crate::{Engine, Input, Limit, Machine, Progress, Role, RunError, RunOptions, Symbol};

/// The work between two reports of progress.
const SLICE: u64 = 1 << 22;

impl Machine {
    /// Whether it has a printing state.
    pub fn is_enumerator(&self) -> bool {
        self.states().any(|state| self.role(state) == Role::Print)
    }

    /// The words that it prints on `input`, as lists of symbol names, in order and with any repeats. The machine runs
    /// only as far as words are asked for. They end when it halts, or with the limit that stopped it.
    ///
    /// A nondeterministic machine prints once for each printing configuration that it can reach, nearest first.
    ///
    /// # Errors
    /// If the input does not fit the tapes or the budget, or a forced engine cannot run this machine.
    pub fn enumerate<'a>(&'a self, input: &Input, options: RunOptions<'a>) -> Result<Words<'a>, RunError> {
        let ((setup, start), bytes) = (Setup::new(self, input)?, options.budget.bytes);
        let too_large = RunError::OverBudget(OverBudget::Bytes(bytes));
        let source = if self.is_deterministic() {
            let mut flat = Flat::load(&setup, &start, bytes).ok_or(too_large)?;
            flat.pause_to_print();
            match options.engine {
                Engine::Jit => flat.compile().map_err(|why| RunError::Engine(Engine::Jit, why))?,
                Engine::Macro => return Err(RunError::Engine(Engine::Macro, "it does not print words".into())),
                Engine::Auto | Engine::Interp => {}
            }
            Source::Run(flat)
        } else {
            Source::Search(Search::new(&setup, &start, &options).ok_or(too_large)?)
        };
        Ok(Words { setup, options, source: Some(source), work: 0, reported: 0 })
    }
}

/// The iterator of [`Machine::enumerate`].
pub struct Words<'a> {
    setup: Setup<'a>,
    options: RunOptions<'a>,
    /// None once the words have ended.
    source: Option<Source<'a>>,
    work: u64,
    /// The work at the latest report of progress.
    reported: u64,
}

enum Source<'m> {
    Run(Flat<'m>),
    Search(Search<'m>),
}

impl Words<'_> {
    fn word(&mut self) -> Result<Option<Vec<Symbol>>, Limit> {
        let options = &mut self.options;
        loop {
            match &mut self.source {
                None => return Ok(None),
                Some(Source::Search(search)) => match search.next(options)? {
                    Some(Event::Printed) => return Ok(Some(search.printed())),
                    Some(Event::Halted) => {}
                    None => return Ok(None),
                },
                Some(Source::Run(flat)) => {
                    if self.work - self.reported >= SLICE {
                        self.reported = self.work;
                        let is_native = options.engine != Engine::Interp && flat.compile().is_ok();
                        let engine = if is_native { Engine::Jit } else { Engine::Interp };
                        if options.is_cancelled(|| Progress { steps: flat.steps().clone(), engine }) {
                            return Err(Limit::Cancelled);
                        }
                    }
                    let steps = options.max_steps.as_ref().and_then(|most| (most - flat.steps()).to_u64());
                    let work = options.max_work().saturating_sub(self.work);
                    let (taken, pause) = flat.run(steps.unwrap_or(u64::MAX).min(work).min(SLICE));
                    self.work += taken;
                    match pause {
                        Pause::Printed => {
                            self.work += flat.cells() as u64 / 4;
                            return Ok(Some(flat.printed()));
                        }
                        Pause::Halted => return Ok(None),
                        Pause::Memory => return Err(Limit::Memory(options.budget.bytes)),
                        Pause::Spent if steps == Some(taken) => return Err(Limit::Steps),
                        Pause::Spent if work == taken => return Err(Limit::Work(options.budget.steps)),
                        Pause::Spent => {}
                    }
                }
            }
        }
    }
}

impl Iterator for Words<'_> {
    type Item = Result<Vec<String>, Limit>;

    fn next(&mut self) -> Option<Self::Item> {
        let word = self.word().transpose();
        if !matches!(word, Some(Ok(_))) {
            self.source = None;
        }
        Some(word?.map(|word| word.into_iter().map(|symbol| self.setup.symbols.get(symbol).to_owned()).collect()))
    }
}
