//! The kernel for Turing machines: a block of code for each state, with the heads in registers.
//!
//! There are no bounds checks. Each tape lies between margins of a symbol that no rule reads, so a head gets at most one
//! cell into a margin. The step budget is tested only by rules that go back to an earlier state, so the kernel returns
//! up to one step for each state early, and its caller takes the last steps. It also returns wherever it has no rule.
//!
//! Two kinds of loop take many steps without branching on the tape: a [`Sweep`] works on 16 cells at a time, and a
//! [`Pass`] on one.

mod decide;
mod pass;
mod steps;
mod sweep;

use crate::code::{Code, Error, Listing};
pub use pass::Pass;
pub use sweep::{Case, Sweep, Track};

/// A deterministic machine, or as much of one as is worth compiling.
#[derive(Clone, Debug)]
pub struct Program {
    /// The number of tapes, at most [`Kernel::MAX_TAPES`].
    pub tapes: usize,
    /// The number of symbols, which is also the symbol in the margins. Cells are bytes if it fits in one, and else `u32`.
    pub symbols: u32,
    /// The rules of each state.
    pub states: Vec<Vec<Rule>>,
    /// The sweeps. One that finds nothing to do hands on to the next of the same state.
    pub sweeps: Vec<Sweep>,
    /// The passes.
    pub passes: Vec<Pass>,
}

/// A transition.
#[derive(Clone, Debug)]
pub struct Rule {
    /// One action for each tape.
    pub actions: Vec<Action>,
    /// The state it enters.
    pub to: usize,
    /// What is tried there first.
    pub then: Then,
    /// How often it is taken, against the other rules.
    pub heat: u64,
}

/// What a rule does on one tape.
#[derive(Clone, Debug)]
pub struct Action {
    /// The symbols that it reads, in order.
    pub symbols: Vec<u32>,
    /// Whether it reads all other symbols instead.
    pub except: bool,
    /// The symbol that it writes, unless it keeps what is there.
    pub write: Option<u32>,
    /// The head's move: -1, 0 or 1.
    pub offset: i8,
}

impl Action {
    fn reads(&self, symbol: u32) -> bool {
        self.symbols.binary_search(&symbol).is_ok() != self.except
    }
}

/// What follows a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Then {
    /// The next rule.
    Step,
    /// This sweep, which starts in the state entered.
    Sweep(usize),
    /// This pass, which holds the state entered.
    Pass(usize),
}

impl Program {
    fn is_narrow(&self) -> bool {
        self.symbols <= u8::MAX.into()
    }

    /// Whether its code would keep every head within one cell of its tape, and write only symbols.
    fn is_sound(&self) -> bool {
        let action = |action: &Action| {
            action.offset.unsigned_abs() <= 1
                && action.symbols.is_sorted()
                && action.symbols.iter().chain(&action.write).all(|&symbol| symbol < self.symbols)
        };
        let rule = |rule: &Rule| rule.actions.len() == self.tapes && rule.actions.iter().all(action);
        self.states.iter().flatten().all(rule)
            && self.sweeps.iter().all(|sweep| self.is_narrow() && sweep.is_sound(self))
            && self
                .passes
                .iter()
                .all(|pass| Pass::suits(self.tapes, self.symbols) && pass.states.len() <= Pass::MAX_STATES)
    }
}

/// A compiled [`Program`].
pub struct Kernel {
    code: Code,
    tapes: usize,
    symbols: u32,
    states: usize,
}

/// What a call of the kernel did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    /// The steps taken.
    pub taken: u64,
    /// How many of them were in sweeps.
    pub swept: u64,
}

/// The words that the function reads and writes. The heads' addresses come last.
mod frame {
    pub const STATE: usize = 0;
    pub const LEFT: usize = 1;
    pub const SWEPT: usize = 2;
    pub const HEADS: usize = 3;
}

impl Kernel {
    /// The cells that each tape needs in each margin.
    pub const MARGIN: usize = 64;
    /// The most tapes.
    pub const MAX_TAPES: usize = 250;

    /// Compiles `program`.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    ///
    /// # Panics
    /// If `program` is not as its fields say.
    pub fn compile(program: &Program, listing: Option<Listing>) -> Result<Kernel, Error> {
        assert!(program.tapes <= Kernel::MAX_TAPES && program.is_sound(), "the program is well formed");
        let code = Code::compile(1, listing, |e| steps::generate(e, program))?;
        Ok(Kernel { code, tapes: program.tapes, symbols: program.symbols, states: program.states.len() })
    }

    /// Takes at most `limit` steps from `state`. Each tape comes with its margins, and the index of its head.
    ///
    /// # Safety
    /// No cell holds more than the program's number of symbols. `C` is `u8` or `u32`.
    ///
    /// # Panics
    /// If the tapes are not the program's in number or kind of cell, lack margins, or have a head far in one.
    pub unsafe fn run<'t, C: Copy + Into<u32> + 't>(
        &self,
        state: &mut usize,
        tapes: impl Iterator<Item = (&'t mut [C], &'t mut usize)>,
        limit: u64,
    ) -> Steps {
        let Some(budget) = limit.min(1 << 40).checked_sub(self.states as u64) else { return Steps::default() };
        assert!(*state < self.states && size_of::<C>() == if self.symbols <= u8::MAX.into() { 1 } else { 4 });
        let (mut frame, mut heads) = (Vec::with_capacity(frame::HEADS + self.tapes), Vec::with_capacity(self.tapes));
        frame.extend([*state as u64, budget, 0]);
        for (cells, head) in tapes {
            let (before, after) = (Kernel::MARGIN - 1, cells.len().saturating_sub(Kernel::MARGIN));
            assert!(
                [before, after].iter().all(|&at| cells[at].into() == self.symbols) && (before..=after).contains(head)
            );
            let start = cells.as_mut_ptr().expose_provenance();
            frame.push((start + *head * size_of::<C>()) as u64);
            heads.push((start, head));
        }
        assert_eq!(heads.len(), self.tapes);
        // SAFETY: `generate` made a function of this type, for a frame of this size. It moves a head only off a cell that
        // holds a symbol, so not beyond the two cells checked above, and touches nothing a margin away from those.
        unsafe {
            std::mem::transmute::<*const u8, unsafe extern "C" fn(*mut u64)>(self.code.entry())(frame.as_mut_ptr())
        }
        for ((start, head), &address) in heads.into_iter().zip(&frame[frame::HEADS..]) {
            *head = (address as usize - start) / size_of::<C>();
        }
        *state = frame[frame::STATE] as usize;
        Steps { taken: budget.wrapping_sub(frame[frame::LEFT]), swept: frame[frame::SWEPT] }
    }

    /// The size of the code and its tables.
    pub fn bytes(&self) -> usize {
        self.code.bytes()
    }

    /// The listing asked for when compiling.
    pub fn listing(&self) -> Option<&str> {
        self.code.listing.as_deref()
    }
}
