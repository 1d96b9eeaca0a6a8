//! Compiling a program, and calling its code.

use super::program::Program;
use super::{frame, steps};
use crate::code::{Code, Error, Listing};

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
