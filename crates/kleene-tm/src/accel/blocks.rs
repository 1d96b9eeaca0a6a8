//! The macro machine of Marxen and Buntrock, whose symbols are blocks of `k` cells.
//!
//! Its head stands between two blocks and faces one. The block at its back is part of its state, so that a machine that
//! looks back a little as it sweeps still makes one macro step for each block. A macro step runs the machine on those
//! two blocks until it leaves them. Steps are worked out when first needed, and numbered.

use std::rc::Rc;

use kleene_automata::StateId;
use rustc_hash::FxHashMap;

use crate::cycles::{Memo, WALL};
use crate::input::Setup;
use crate::{Machine, Symbol};

/// A block, by its number.
pub(super) type Block = u32;

/// The block of blanks.
pub(super) const BLANK: Block = 0;

/// A side of the head, and an index.
pub(super) type Side = usize;
pub(super) const LEFT: Side = 0;
pub(super) const RIGHT: Side = 1;

/// The ticks that it takes to store a new step, and the plain steps in a tick.
const TICKS_TO_LEARN: u64 = 12;
const STEPS_PER_TICK: u64 = 3;

/// A state of the macro machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub state: StateId,
    pub back: Block,
    pub facing: Side,
}

/// What comes of a head and the block that it faces.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// It takes up the block, leaves `written` behind the new head, and goes on.
    Move { next: Head, written: Block, steps: i64 },
    /// The same, and the head is as before: it crosses a whole run of such blocks.
    Chain { written: Block, steps: i64 },
    /// It halts inside the two blocks.
    Halt { steps: i64 },
    /// It never leaves them, and is in its cycle after `steps`.
    Loop { steps: i64, period: i64 },
}

/// The machine at work on two blocks.
#[derive(Clone)]
pub(super) struct Window {
    pub state: StateId,
    /// An index into `cells`, or just outside them once it has left.
    pub head: isize,
    pub cells: Vec<Symbol>,
    steps: i64,
}

impl Window {
    /// Takes a step, unless it halts.
    #[inline]
    fn step(&mut self, memo: &mut Memo) -> bool {
        let cell = &mut self.cells[self.head as usize];
        let Some((to, actions)) = memo.step(self.state, &[*cell]) else { return false };
        *cell = actions[0].write.over(*cell);
        let next = self.head + isize::from(actions[0].movement.offset());
        if self.cells.get(next as usize) != Some(&WALL) {
            self.head = next;
        }
        (self.state, self.steps) = (to, self.steps + 1);
        true
    }
}

/// A step that is being worked out, with the earlier window that Brent's cycle detection compares with.
struct Unfinished {
    key: (Head, Block),
    window: Window,
    earlier: Window,
}

/// The macro machine for one block size.
pub(super) struct Blocks<'m> {
    memo: Memo<'m>,
    pub size: usize,
    cells: Vec<Rc<[Symbol]>>,
    blocks: FxHashMap<Rc<[Symbol]>, Block>,
    numbers: FxHashMap<(Head, Block), u32>,
    steps: Vec<Step>,
    unfinished: Option<Unfinished>,
}

impl<'m> Blocks<'m> {
    pub fn new(setup: &Setup<'m>, size: usize) -> Blocks<'m> {
        let (blocks, numbers) = Default::default();
        let memo = Memo::new(setup);
        let mut new = Blocks { memo, size, cells: Vec::new(), blocks, numbers, steps: Vec::new(), unfinished: None };
        new.block(&vec![Machine::BLANK; size]);
        new
    }

    /// The block that holds `cells`.
    pub fn block(&mut self, cells: &[Symbol]) -> Block {
        self.blocks.get(cells).copied().unwrap_or_else(|| {
            let (cells, block) = (Rc::<[Symbol]>::from(cells), self.cells.len() as Block);
            self.blocks.insert(cells.clone(), block);
            self.cells.push(cells);
            block
        })
    }

    pub fn cells(&self, block: Block) -> &[Symbol] {
        &self.cells[block as usize]
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.cells.len() * (96 + self.size * size_of::<Symbol>()) + self.steps.len() * 160
    }

    /// The number of the step from `head` on `block`, and the step; none if `ticks` reach `end` before it is worked out.
    /// The next call goes on from there.
    #[inline]
    pub fn step(&mut self, head: Head, block: Block, ticks: &mut u64, end: u64) -> Option<(usize, Step)> {
        match self.numbers.get(&(head, block)) {
            Some(&number) => Some((number as usize, self.steps[number as usize])),
            None => self.learn((head, block), ticks, end),
        }
    }

    /// The plain steps taken so far in the step that was left unfinished.
    pub fn unfinished_steps(&self) -> i64 {
        self.unfinished.as_ref().map_or(0, |unfinished| unfinished.window.steps)
    }

    #[cold]
    fn learn(&mut self, key: (Head, Block), ticks: &mut u64, end: u64) -> Option<(usize, Step)> {
        let resumed = self.unfinished.take().filter(|unfinished| unfinished.key == key);
        let Unfinished { mut window, mut earlier, .. } = resumed.unwrap_or_else(|| {
            let window = self.window(key.0, key.1, 0);
            Unfinished { key, earlier: window.clone(), window }
        });
        let before = window.steps;
        let step = loop {
            if !window.step(&mut self.memo) {
                break Some(Step::Halt { steps: window.steps });
            }
            if window.head as usize >= window.cells.len() {
                break Some(self.exit(key.0, &window));
            }
            if (window.state, window.head) == (earlier.state, earlier.head) && window.cells == earlier.cells {
                break Some(Step::Loop { steps: earlier.steps, period: window.steps - earlier.steps });
            }
            if window.steps >= 2 * earlier.steps + 64 {
                earlier = window.clone();
            }
            if *ticks + (window.steps - before) as u64 / STEPS_PER_TICK > end {
                break None;
            }
        };
        *ticks += TICKS_TO_LEARN + (window.steps - before) as u64 / STEPS_PER_TICK;
        let Some(step) = step else {
            self.unfinished = Some(Unfinished { key, window, earlier });
            return None;
        };
        self.numbers.insert(key, self.steps.len() as u32);
        self.steps.push(step);
        Some((self.steps.len() - 1, step))
    }

    fn exit(&mut self, head: Head, window: &Window) -> Step {
        let (left, right) = window.cells.split_at(self.size);
        let (halves, facing) = ([self.block(left), self.block(right)], Side::from(window.head > 0));
        let next = Head { state: window.state, back: halves[facing], facing };
        let (written, steps) = (halves[1 - facing], window.steps);
        if next == head { Step::Chain { written, steps } } else { Step::Move { next, written, steps } }
    }

    /// The two blocks after `steps` steps, within which the machine neither halts nor leaves them.
    pub fn window(&mut self, head: Head, block: Block, steps: i64) -> Window {
        let (halves, [entry, behind]) = match head.facing {
            RIGHT => ([head.back, block], [self.size, self.size - 1]),
            _ => ([block, head.back], [self.size - 1, self.size]),
        };
        let cells = halves.map(|half| self.cells(half)).concat();
        // The step that would have crossed onto a wall stayed.
        let cell = if cells[entry] == WALL { behind } else { entry };
        let mut window = Window { state: head.state, head: cell as isize, cells, steps: 0 };
        while window.steps < steps && window.step(&mut self.memo) {}
        window
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Action, Input, MachineBuilder, Move, Read, Write};

    const START: Head = Head { state: 0, back: BLANK, facing: RIGHT };

    /// From state `n`, it makes the `n`th move whatever it reads; after the last it is in state `then`.
    fn walker(moves: &[Move], then: usize) -> Machine {
        let mut builder = MachineBuilder::new(1, "_");
        let states: Vec<_> = (0..=moves.len()).map(|state| builder.state(&state.to_string())).collect();
        for (at, &movement) in moves.iter().enumerate() {
            let action = Action { read: Read::Except(Vec::new()), write: Write::Same, movement };
            builder.transition(states[at], vec![action], states[if at + 1 == moves.len() { then } else { at + 1 }]);
        }
        builder.build(states[0])
    }

    fn blocks(machine: &Machine, size: usize) -> Blocks<'_> {
        Blocks::new(&Setup::new(machine, &Input::default()).unwrap().0, size)
    }

    #[test]
    fn a_step_is_told_by_how_it_ends() {
        let first = |moves: &[Move], then| blocks(&walker(moves, then), 3).step(START, BLANK, &mut 0, 1000).unwrap().1;
        assert!(matches!(first(&[Move::Right], 0), Step::Chain { written: BLANK, steps: 3 }));
        assert!(matches!(first(&[Move::Left], 0), Step::Move { next: Head { facing: LEFT, .. }, steps: 4, .. }));
        assert!(matches!(first(&[Move::Right, Move::Left], 2), Step::Halt { steps: 2 }));
        assert!(matches!(first(&[Move::Right, Move::Left], 0), Step::Loop { steps: 0, period: 2 }));
        // A cycle is seen from the first window kept inside it, and those are at 64, 192, 448, … steps.
        assert!(matches!(first(&[Move::Stay; 200], 195), Step::Loop { steps: 448, period: 5 }));
    }

    #[test]
    fn a_long_step_is_worked_out_in_instalments_and_then_known() {
        let machine = walker(&[Move::Right], 0);
        let (mut blocks, mut ticks) = (blocks(&machine, 300), 10);
        let empty = blocks.bytes();
        assert!(blocks.step(START, BLANK, &mut ticks, 50).is_none());
        assert_eq!((blocks.unfinished_steps(), ticks), (41 * 3, 10 + 41 + TICKS_TO_LEARN));
        assert!(blocks.step(START, BLANK, &mut ticks, 80).is_none());
        assert_eq!(blocks.unfinished_steps(), (41 + 18) * 3);
        for _ in 0..2 {
            let step = blocks.step(START, BLANK, &mut ticks, 1000);
            assert!(matches!(step, Some((0, Step::Chain { steps: 300, .. }))));
            assert_eq!((blocks.unfinished_steps(), ticks), (0, 10 + 100 + 3 * TICKS_TO_LEARN));
        }
        blocks.block(&[1; 300]);
        assert!((1200..1400).contains(&empty) && (100..200).contains(&(blocks.bytes() - 2 * empty)));
    }
}
