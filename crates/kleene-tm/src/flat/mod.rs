//! Deterministic runs on tapes that are written out: the interpreter and native code.
//!
//! A run can be loaded from any configuration, taken an exact number of steps further, and read back. Underneath is a
//! plain stepper, which looks each transition up in the machine. A table or native code takes whatever steps it can, and
//! leaves all rare events to that stepper: halting, printing, the ends of tapes, and the last steps before a limit.

#[cfg(native)]
mod native;
mod strip;
mod table;

use kleene_automata::StateId;
use num_bigint::BigUint;

use self::strip::{Cell, Strip};
use self::table::{Shape, Table};
use crate::input::Setup;
use crate::{Configuration, Machine, Role, Symbol};

/// The steps by the table that take as long as a call of native code.
#[cfg(native)]
const SHORT_CALL: u64 = 32;

/// Why [`Flat::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// No transition applies. This is reported also when all the steps asked for were taken.
    Halted,
    /// It took the steps asked for, and can take another.
    Spent,
    /// A tape cannot grow. The configuration is still right.
    Memory,
    /// It has just entered a printing state, after [`Flat::pause_to_print`].
    Printed,
}

/// A run that can be resumed.
pub(crate) struct Flat<'m>(Width<'m>);

enum Width<'m> {
    Narrow(Run<'m, u8>),
    Wide(Run<'m, u32>),
}

macro_rules! either {
    ($width:expr, $run:ident => $body:expr) => {
        match $width {
            Width::Narrow($run) => $body,
            Width::Wide($run) => $body,
        }
    };
}

impl<'m> Flat<'m> {
    /// Writes out `configuration`, unless that takes more than `bytes`, which also limits growth.
    pub fn load(setup: &Setup<'m>, configuration: &Configuration, bytes: usize) -> Option<Flat<'m>> {
        Some(Flat(if setup.symbols.len() <= usize::from(u8::MAX) {
            Width::Narrow(Run::load(setup, configuration, bytes)?)
        } else {
            Width::Wide(Run::load(setup, configuration, bytes)?)
        }))
    }

    /// Makes the run pause after each step into a printing state. It must not have begun.
    pub fn pause_to_print(&mut self) {
        either!(&mut self.0, run => run.prints = true);
    }

    /// Goes on in native code.
    ///
    /// # Errors
    /// Why there is none. The run can still go on in the interpreter.
    pub fn compile(&mut self) -> Result<(), String> {
        either!(&mut self.0, run => run.compile())
    }

    /// Takes `limit` steps, or fewer if something else makes it pause. Returns how many, and why it paused.
    pub fn run(&mut self, limit: u64) -> (u64, Pause) {
        either!(&mut self.0, run => {
            let (taken, pause) = run.run(limit);
            run.steps += taken;
            (taken, pause)
        })
    }

    /// The transitions that apply now.
    pub fn applicable(&mut self) -> impl Iterator<Item = usize> {
        let (machine, state, symbols) = either!(&mut self.0, run => (run.machine, run.state, run.read()));
        machine.applicable(state, symbols)
    }

    /// Takes `transition`, which applies, unless there is no memory for it. Returns whether it did.
    pub fn take(&mut self, transition: usize) -> bool {
        either!(&mut self.0, run => run.settle() && {
            run.take(transition);
            run.steps += 1u8;
            true
        })
    }

    /// The steps since the machine started.
    pub fn steps(&self) -> &BigUint {
        either!(&self.0, run => &run.steps)
    }

    /// The state that it is in.
    pub fn state(&self) -> StateId {
        either!(&self.0, run => run.state)
    }

    /// The cells of all tapes, which is what reading them back costs.
    pub fn cells(&self) -> usize {
        either!(&self.0, run => run.strips.iter().map(Strip::len).sum())
    }

    /// The word on the last tape, without its outer blanks.
    pub fn printed(&self) -> Vec<Symbol> {
        fn word<C: Cell>(strips: &[Strip<C>]) -> Vec<Symbol> {
            strips[strips.len() - 1].written().1.iter().map(|&cell| cell.into()).collect()
        }
        either!(&self.0, run => word(&run.strips))
    }

    /// Where the machine is.
    pub fn configuration(&self) -> Configuration {
        let tapes = either!(&self.0, run => run.strips.iter().map(Strip::tape).collect());
        Configuration { steps: self.steps().clone(), state: self.state(), tapes }
    }
}

struct Run<'m, C> {
    machine: &'m Machine,
    steps: BigUint,
    state: StateId,
    /// Between calls, a head is in a margin only if its tape could not grow.
    strips: Vec<Strip<C>>,
    /// The cells by which the tapes may still grow.
    room: usize,
    /// The symbols under the heads, as last read.
    symbols: Vec<Symbol>,
    prints: bool,
    shape: Shape,
    table: Option<Box<dyn Table<C>>>,
    /// The plain steps still to take before a table is worth making.
    patience: u64,
    #[cfg(native)]
    native: Option<Box<native::Native<'m>>>,
}

impl<'m, C: Cell> Run<'m, C> {
    fn load(setup: &Setup<'m>, configuration: &Configuration, bytes: usize) -> Option<Self> {
        let (machine, mut room) = (setup.machine, bytes / C::COST);
        let strips = configuration.tapes.iter().map(|tape| Strip::load(setup, tape, &mut room));
        let strips = strips.collect::<Option<_>>()?;
        let shape = Shape { states: machine.states().len(), tapes: machine.tapes(), width: setup.symbols.len() + 1 };
        Some(Run {
            machine,
            steps: configuration.steps.clone(),
            state: configuration.state,
            strips,
            room,
            symbols: Vec::new(),
            prints: false,
            shape,
            table: None,
            patience: shape.cost::<C>(),
            #[cfg(native)]
            native: None,
        })
    }

    fn run(&mut self, limit: u64) -> (u64, Pause) {
        let mut taken = 0;
        loop {
            taken += self.hurry(limit - taken);
            let has_room = self.settle();
            let Some(next) = self.machine.applicable(self.state, self.read()).next() else {
                return (taken, Pause::Halted);
            };
            if taken == limit || !has_room {
                return (taken, if taken == limit { Pause::Spent } else { Pause::Memory });
            }
            self.take(next);
            taken += 1;
            if self.prints && self.machine.role(self.state) == Role::Print {
                return (taken, Pause::Printed);
            }
            if self.patience > 0 {
                self.patience -= 1;
            } else {
                let table = self.table.get_or_insert_with(|| self.shape.table());
                table.learn(&self.machine.transitions()[next], &self.symbols);
            }
        }
    }

    #[cfg(not(native))]
    fn compile(&mut self) -> Result<(), String> {
        Err("this build has no JIT, which needs the jit feature and a 64-bit x86-64 or little-endian AArch64 target"
            .into())
    }

    #[cfg(native)]
    fn compile(&mut self) -> Result<(), String> {
        if self.native.is_none() {
            self.native = Some(Box::new(native::Native::new(self.machine, self.state, &self.strips, self.prints)?));
        }
        Ok(())
    }

    /// Takes up to `limit` steps in native code or by the table, and returns how many.
    fn hurry(&mut self, limit: u64) -> u64 {
        let by_table = |state: &mut StateId, strips: &mut [Strip<C>], limit: u64| {
            self.table.as_ref().map_or(0, |table| table.run(state, strips, limit))
        };
        #[cfg(native)]
        if let Some(native) = &mut self.native {
            let taken = native.run(&mut self.state, &mut self.strips, limit);
            // Where native code keeps coming back at once, the table is faster for a while.
            let stint = if taken < SHORT_CALL { (limit - taken).min(SHORT_CALL * SHORT_CALL) } else { 0 };
            let missed = by_table(&mut self.state, &mut self.strips, stint);
            native.missed(missed + 1);
            return taken + missed;
        }
        by_table(&mut self.state, &mut self.strips, limit)
    }

    fn read(&mut self) -> &[Symbol] {
        self.symbols.clear();
        self.symbols.extend(self.strips.iter().map(Strip::read));
        &self.symbols
    }

    /// Brings every head out of the margins, and returns whether there was room to.
    fn settle(&mut self) -> bool {
        self.strips.iter_mut().map(|strip| strip.settle(&mut self.room)).filter(|settled| !settled).count() == 0
    }

    /// Takes a transition, with no head in a margin.
    fn take(&mut self, transition: usize) {
        let transition = &self.machine.transitions()[transition];
        for (strip, action) in self.strips.iter_mut().zip(&transition.actions) {
            let cell = &mut strip.cells[strip.head];
            *cell = C::of(action.write.over((*cell).into()));
            strip.head = strip.head.wrapping_add_signed(action.movement.offset().into());
        }
        self.state = transition.to;
        self.settle();
    }
}

#[cfg(test)]
mod tests;
