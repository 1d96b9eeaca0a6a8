//! The run-length tape: a stack of runs of equal blocks on each side of the head.
//!
//! Neighbouring runs differ, no run is empty, and no stack has blanks at its bottom.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::blocks::{BLANK, Block, Blocks, Head, LEFT, RIGHT, Side, Window};
use super::count::Count;
use crate::cycles::WALL;
use crate::tape::root;
use crate::{Machine, Segment, Symbol, Tape};

/// The most cells that loading writes out for a segment whose period does not divide the block size.
const MOST_UNROLLED: usize = 1 << 16;

/// `block`, `count` times over.
#[derive(Clone, Debug)]
pub(super) struct Run<C = Count> {
    pub block: Block,
    pub count: C,
}

/// A tape without the block at the head's back.
#[derive(Clone, Default)]
pub(super) struct Runs {
    /// Each has its top next to the head.
    pub stacks: [Vec<Run>; 2],
    /// The blocks from `origin` to the bottom of the left stack.
    pub edge: Count,
    origin: BigInt,
}

impl Runs {
    /// The block next to the head on `side`.
    #[inline]
    pub fn front(&self, side: Side) -> Block {
        self.stacks[side].last().map_or(BLANK, |run| run.block)
    }

    /// Takes one block from `side`.
    #[inline]
    pub fn take_one(&mut self, side: Side) {
        match self.stacks[side].last_mut() {
            Some(run) if run.count == Count::ONE => drop(self.stacks[side].pop()),
            Some(run) => run.count += -1,
            None if side == LEFT => self.edge += -1,
            None => {}
        }
    }

    /// Takes `count` blocks from `side`, all from one run.
    pub fn take(&mut self, side: Side, count: &Count) {
        match self.stacks[side].last_mut() {
            Some(run) if run.count == *count => drop(self.stacks[side].pop()),
            Some(run) => run.count.add_scaled(-1, count),
            None if side == LEFT => self.edge.add_scaled(-1, count),
            None => {}
        }
    }

    /// Puts `count` blocks on `side`.
    #[inline]
    pub fn put(&mut self, side: Side, block: Block, count: Count) {
        match self.stacks[side].last_mut() {
            Some(run) if run.block == block => match run.count {
                // The sum is made where the digits already are.
                Count::Small(few) => {
                    run.count = count;
                    run.count += few;
                }
                Count::Big(_) => run.count += &count,
            },
            None if block == BLANK && side == LEFT => self.edge += &count,
            None if block == BLANK => {}
            _ => self.stacks[side].push(Run { block, count }),
        }
    }

    /// Cuts `tape` into blocks, for a head that faces right, and gives the block at its back. It fails if the tape has a
    /// long segment that such blocks do not compress.
    pub fn load(blocks: &mut Blocks, tape: &Tape) -> Option<(Runs, Block)> {
        let size = BigInt::from(blocks.size);
        let start = if tape.is_empty() { tape.head() } else { tape.start() };
        let on_left = (tape.head() - start).div_ceil(&size).max(1.into());
        let origin = tape.head() - &on_left * size;
        let margin = Segment { block: vec![Machine::BLANK], count: (start - &origin).try_into().ok()? };
        let mut cutter = Cutter { blocks, runs: Vec::new(), loose: Vec::new() };
        for segment in [&margin].into_iter().chain(tape.segments()) {
            cutter.segment(segment)?;
        }
        while !cutter.loose.is_empty() {
            cutter.cells(&[Machine::BLANK]);
        }

        let mut runs = Runs { origin, ..Runs::default() };
        for run in cutter.runs.into_iter().rev() {
            runs.put(RIGHT, run.block, run.count);
        }
        let mut to_cross = Count::from(on_left - 1);
        while to_cross > Count::ZERO {
            let crossed = runs.stacks[RIGHT].last().map_or(&to_cross, |run| (&run.count).min(&to_cross)).clone();
            let block = runs.front(RIGHT);
            to_cross.add_scaled(-1, &crossed);
            runs.take(RIGHT, &crossed);
            runs.put(LEFT, block, crossed);
        }
        let back = runs.front(RIGHT);
        runs.take_one(RIGHT);
        Some((runs, back))
    }

    /// The tape, with `window` in place of the blocks that `head` has at its back and faces.
    pub fn tape(&self, blocks: &Blocks, head: Head, window: &Window) -> Tape {
        let mut near = Runs { edge: self.edge.clone(), ..Runs::default() };
        near.stacks.clone_from(&self.stacks);
        near.take_one(head.facing);
        let mut segments: Vec<Segment> = Vec::new();
        let mut append = |cells: &[Symbol], count: &Count| {
            let cells = cells.iter().map(|&cell| if cell == WALL { Machine::BLANK } else { cell });
            match segments.last_mut() {
                Some(last) if *count == Count::ONE && last.count.to_u8() == Some(1) => last.block.extend(cells),
                _ => segments.push(Segment { block: cells.collect(), count: count.natural() }),
            }
        };
        let mut before_window = near.edge.clone();
        for run in &near.stacks[LEFT] {
            append(blocks.cells(run.block), &run.count);
            before_window += &run.count;
        }
        append(&window.cells, &Count::ONE);
        for run in near.stacks[RIGHT].iter().rev() {
            append(blocks.cells(run.block), &run.count);
        }
        let cell = |block: &Count| &self.origin + block.big() * blocks.size;
        Tape::from_segments(cell(&near.edge), segments, cell(&before_window) + window.head)
    }
}

/// Makes runs of cells, from left to right.
struct Cutter<'a, 'm> {
    blocks: &'a mut Blocks<'m>,
    runs: Vec<Run>,
    /// Fewer cells than a block.
    loose: Vec<Symbol>,
}

impl Cutter<'_, '_> {
    fn segment(&mut self, Segment { block, count }: &Segment) -> Option<()> {
        let size = self.blocks.size;
        let few = count.to_usize().filter(|&count| count <= 1 || count.saturating_mul(block.len()) <= MOST_UNROLLED);
        if few.is_some_and(|count| count <= 2 * size) || !size.is_multiple_of(root(block)) {
            (0..few?).for_each(|_| self.cells(block));
            return Some(());
        }
        let endless = || block.iter().copied().cycle();
        let lead = (size - self.loose.len()) % size;
        let (whole, rest) = Count::from(&(count * block.len() - lead)).div_rem(size as i64);
        self.cells(&endless().take(lead).collect::<Vec<_>>());
        let repeated: Vec<Symbol> = endless().skip(lead).take(size).collect();
        self.push(&repeated, whole);
        self.cells(&repeated[..rest as usize]);
        Some(())
    }

    fn cells(&mut self, cells: &[Symbol]) {
        let mut loose = std::mem::take(&mut self.loose);
        let (lead, cells) = cells.split_at(cells.len().min(self.blocks.size - loose.len()));
        loose.extend_from_slice(lead);
        if loose.len() == self.blocks.size {
            self.push(&loose, Count::ONE);
            let whole = cells.chunks_exact(self.blocks.size);
            whole.remainder().clone_into(&mut loose);
            whole.for_each(|block| self.push(block, Count::ONE));
        }
        self.loose = loose;
    }

    fn push(&mut self, cells: &[Symbol], count: Count) {
        match self.runs.last_mut() {
            Some(last) if self.blocks.cells(last.block).iter().eq(cells) => last.count += &count,
            _ => self.runs.push(Run { block: self.blocks.block(cells), count }),
        }
    }
}
