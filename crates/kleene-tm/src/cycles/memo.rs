//! Plain steps on a piece of tape, for the cycle detector and for the inside of a block.
//!
//! The end of a tape is a cell that holds [`WALL`]. A head that would move onto one stays where it is.

use kleene_automata::StateId;
use num_bigint::{BigInt, BigUint};

use crate::input::Setup;
use crate::{Action, Machine, Segment, Symbol, Tape};

/// What the cell beyond an end of a tape holds.
pub(crate) const WALL: Symbol = Symbol::MAX;

/// The most cases that are remembered.
const CASES: usize = 1 << 14;

/// The state that a transition enters, and its actions.
type Step<'m> = (StateId, &'m [Action]);

/// A deterministic machine's transitions by what they read, remembered as they are looked up.
pub(crate) struct Memo<'m> {
    machine: &'m Machine,
    symbols: usize,
    /// Empty if there are too many cases.
    known: Vec<Option<Step<'m>>>,
}

impl<'m> Memo<'m> {
    pub fn new(setup: &Setup<'m>) -> Memo<'m> {
        let (machine, symbols) = (setup.machine, setup.symbols.len());
        let cases = (0..machine.tapes()).fold(machine.states().len(), |cases, _| cases.saturating_mul(symbols));
        Memo { machine, symbols, known: vec![None; if cases <= CASES { cases } else { 0 }] }
    }

    /// The step from `state` with `read` under the heads, unless it halts there.
    #[inline]
    pub fn step(&mut self, state: StateId, read: &[Symbol]) -> Option<Step<'m>> {
        let append = |case: usize, &symbol: &Symbol| case.wrapping_mul(self.symbols).wrapping_add(symbol as usize);
        let slot = self.known.get_mut(read.iter().fold(state as usize, append));
        if let Some(Some(step)) = slot {
            return Some(*step);
        }
        let transition = &self.machine.transitions()[self.machine.applicable(state, read).next()?];
        let step = (transition.to, transition.actions.as_slice());
        if let Some(slot) = slot {
            *slot = Some(step);
        }
        Some(step)
    }
}

/// `tape` with a [`WALL`] beyond each end that it has.
pub(crate) fn walled(setup: &Setup, tape: &Tape) -> Tape {
    let wall = || Segment { block: vec![WALL], count: 1u8.into() };
    let blanks = |count: BigInt| Segment {
        block: vec![Machine::BLANK],
        count: BigUint::try_from(count).expect("nothing is written beyond the ends"),
    };
    let (mut start, mut segments) = (tape.start().clone(), Vec::new());
    if let Some(first) = setup.first {
        segments.extend([wall(), blanks(tape.start() - first)]);
        start = (first - 1).into();
    }
    segments.extend_from_slice(tape.segments());
    if let Some(last) = setup.last {
        segments.extend([blanks(last + 1 - tape.start() - BigInt::from(tape.len())), wall()]);
    }
    Tape::from_segments(start, segments, tape.head().clone())
}
