//! Where a machine is: its state, and tapes that may be far too long to write out.
//!
//! A tape is a list of repeated blocks whose first and last cells are not blank. Engines cut one content into
//! different blocks, so equality looks at the cells. Everything here costs time in the size of the list and of the
//! answer, never in the length of the tape.

use kleene_automata::StateId;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};

use crate::{Machine, Symbol};

/// A machine's state and tapes after some steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The steps taken so far.
    pub steps: BigUint,
    /// The state.
    pub state: StateId,
    /// The tapes, each with its head.
    pub tapes: Vec<Tape>,
}

/// `block`, `count` times over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    /// Some cells, from left to right.
    pub block: Vec<Symbol>,
    /// How often they repeat.
    pub count: BigUint,
}

impl Segment {
    fn once(block: &[Symbol]) -> Segment {
        Segment { block: block.to_vec(), count: BigUint::one() }
    }

    fn len(&self) -> BigUint {
        &self.count * self.block.len()
    }

    /// The cells from `offset` on, repeated without end.
    fn cycle_from(&self, offset: &BigUint) -> impl Iterator<Item = Symbol> {
        let phase = (offset % self.block.len()).to_usize().expect("less than a block's length");
        self.block[phase..].iter().chain(self.block.iter().cycle()).copied()
    }
}

/// A tape and its head. Outside its segments it is blank.
///
/// Two tapes are equal if their heads are on the same cell and every cell holds the same symbol.
///
/// ```
/// use kleene_tm::Tape;
///
/// let tape = Tape::from_cells(-1, &[0, 1, 1, 1, 1, 1, 0, 1, 0], 2);
/// assert_eq!(tape.cells(100), Some(vec![1, 1, 1, 1, 1, 0, 1]));
/// assert_eq!(tape.nonblank(), 6u32.into());
/// assert_eq!(tape.compact(|symbol| ["0", "1"][symbol as usize]), "1^5 01");
/// ```
#[derive(Clone, Debug)]
pub struct Tape {
    /// The number of the first cell of the first segment.
    pub(crate) start: BigInt,
    pub(crate) segments: Vec<Segment>,
    /// The number of the cell under the head.
    pub(crate) head: BigInt,
}

/// A tape up to this long is rendered from its cells, and so in the same way whichever engine made it.
const RENDERED_BY_CELL: usize = 1 << 20;

/// The longest period that rendering looks for.
const LONGEST_PERIOD: usize = 16;

impl Tape {
    /// The tape that holds `cells` from cell number `start` on, with its head on cell number `head`.
    pub fn from_cells(start: i64, cells: &[Symbol], head: i64) -> Tape {
        Tape::from_segments(start.into(), vec![Segment::once(cells)], head.into())
    }

    /// The tape that holds `segments` from cell number `start` on, with its head on cell number `head`.
    pub fn from_segments(mut start: BigInt, mut segments: Vec<Segment>, head: BigInt) -> Tape {
        let is_written = |symbol: &Symbol| *symbol != Machine::BLANK;
        let has_writing = |segment: &Segment| segment.block.iter().any(is_written);
        segments.retain(|segment| !segment.block.is_empty() && !segment.count.is_zero());
        let Some(first) = segments.iter().position(has_writing) else {
            return Tape { start: BigInt::zero(), segments: Vec::new(), head };
        };
        start += BigInt::from(segments.drain(..first).map(|segment| segment.len()).sum::<BigUint>());
        while segments.pop_if(|segment| !has_writing(segment)).is_some() {}

        let blanks = segments[0].block.iter().take_while(|symbol| !is_written(symbol)).count();
        if blanks > 0 {
            start += blanks;
            segments[0].count -= 1u32;
            segments.insert(0, Segment::once(&segments[0].block[blanks..]));
            segments.retain(|segment| !segment.count.is_zero());
        }
        let last = segments.last_mut().expect("a segment has writing");
        let kept = last.block.iter().rposition(is_written).expect("the last segment has writing") + 1;
        if last.count.is_one() {
            last.block.truncate(kept);
        } else if kept < last.block.len() {
            last.count -= 1u32;
            let end = Segment::once(&last.block[..kept]);
            segments.push(end);
        }
        Tape { start, segments, head }
    }

    /// The number of the cell under the head. The input starts at cell 0.
    pub fn head(&self) -> &BigInt {
        &self.head
    }

    /// The number of the first cell that is not blank, or 0 on a blank tape.
    pub fn start(&self) -> &BigInt {
        &self.start
    }

    /// The contents from [`start`](Tape::start) on, with outer blanks trimmed. How they are cut depends on the engine.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The number of cells from the first that is not blank to the last.
    pub fn len(&self) -> BigUint {
        self.segments.iter().map(Segment::len).sum()
    }

    /// Whether every cell is blank.
    pub fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    /// The number of cells that are not blank.
    pub fn nonblank(&self) -> BigUint {
        let written = |block: &[Symbol]| block.iter().filter(|&&symbol| symbol != Machine::BLANK).count();
        self.segments.iter().map(|segment| &segment.count * written(&segment.block)).sum()
    }

    /// The cells with outer blanks trimmed, unless there are more than `limit`.
    pub fn cells(&self, limit: usize) -> Option<Vec<Symbol>> {
        let len = self.len().to_usize().filter(|&len| len <= limit)?;
        Some(self.window(&self.start, len))
    }

    /// `len` cells from cell number `from` on.
    pub fn window(&self, from: &BigInt, len: usize) -> Vec<Symbol> {
        let at_most = |count: &BigUint, limit: usize| count.to_usize().map_or(limit, |count| count.min(limit));
        let mut cells = Vec::with_capacity(len);
        let mut skip = (from - &self.start).to_biguint().unwrap_or_else(|| {
            cells.resize(at_most((&self.start - from).magnitude(), len), Machine::BLANK);
            BigUint::zero()
        });
        for segment in &self.segments {
            if cells.len() == len {
                break;
            }
            let size = segment.len();
            if skip >= size {
                skip -= size;
            } else {
                let taken = at_most(&(size - &skip), len - cells.len());
                cells.extend(segment.cycle_from(&skip).take(taken));
                skip.set_zero();
            }
        }
        cells.resize(len, Machine::BLANK);
        cells
    }

    /// The trimmed contents with repetitions as powers, such as `1^4096 (01)^12`, given each symbol's name.
    ///
    /// If a name is not one character, spaces separate the symbols.
    pub fn compact<'a>(&self, name: impl Fn(Symbol) -> &'a str) -> String {
        let pieces = match self.cells(RENDERED_BY_CELL) {
            Some(cells) => powers(&[Segment::once(&cells)]),
            None => powers(&self.segments),
        };
        let is_terse = pieces.iter().flat_map(|piece| &piece.block).all(|&symbol| name(symbol).chars().count() == 1);
        let render = |piece: &Segment| {
            let names: Vec<&str> = piece.block.iter().map(|&symbol| name(symbol)).collect();
            let word = names.join(if is_terse { "" } else { " " });
            match names.len() {
                _ if piece.count.is_one() => word,
                1 => format!("{word}^{}", piece.count),
                _ => format!("({word})^{}", piece.count),
            }
        };
        pieces.iter().map(render).collect::<Vec<_>>().join(" ")
    }
}

/// The same cells, with repetitions found in the short segments and joined to those of the long ones.
fn powers(segments: &[Segment]) -> Vec<Segment> {
    let mut pieces: Vec<Segment> = Vec::new();
    let mut loose = Vec::new();
    for segment in segments {
        let block = &segment.block;
        if let Some(count) = segment.count.to_usize().filter(|&count| count < 4) {
            loose.extend(block.repeat(count));
            continue;
        }
        let root = &block[..root(block)];
        let mut count = &segment.count * (block.len() / root.len());
        while loose.ends_with(root) {
            loose.truncate(loose.len() - root.len());
            count += 1u32;
        }
        push_cells(&mut pieces, &std::mem::take(&mut loose));
        match pieces.last_mut() {
            Some(last) if last.block == root => last.count += count,
            _ => pieces.push(Segment { block: root.to_vec(), count }),
        }
    }
    push_cells(&mut pieces, &loose);
    pieces
}

/// The length of the shortest word that `cells` is a power of.
pub(crate) fn root(cells: &[Symbol]) -> usize {
    let is_root = |&len: &usize| cells.len().is_multiple_of(len) && cells[len..] == cells[..cells.len() - len];
    (1..cells.len()).find(is_root).unwrap_or(cells.len())
}

/// Appends `cells`, taking at each place the repetition that covers the most.
fn push_cells(pieces: &mut Vec<Segment>, mut cells: &[Symbol]) {
    while let Some(last) = pieces.last_mut().filter(|last| cells.starts_with(&last.block)) {
        cells = &cells[last.block.len()..];
        last.count += 1u32;
    }
    while !cells.is_empty() {
        let (mut period, mut count) = (1, 1);
        for len in 1..=LONGEST_PERIOD.min(cells.len()) {
            let repeats = 1 + cells.iter().zip(&cells[len..]).take_while(|(a, b)| a == b).count() / len;
            if repeats >= 3 && repeats * len > (period * count).max(4) {
                (period, count) = (len, repeats);
            }
        }
        match pieces.last_mut() {
            Some(last) if count == 1 && last.count.is_one() => last.block.push(cells[0]),
            _ => pieces.push(Segment { block: cells[..period].to_vec(), count: count.into() }),
        }
        cells = &cells[period * count..];
    }
}

impl PartialEq for Tape {
    fn eq(&self, other: &Tape) -> bool {
        if self.head != other.head || self.start != other.start {
            return false;
        }
        let (mut ours, mut theirs) = (self.segments.as_slice(), other.segments.as_slice());
        let (mut into_ours, mut into_theirs) = (BigUint::zero(), BigUint::zero());
        while let (Some(a), Some(b)) = (ours.first(), theirs.first()) {
            let overlap = (a.len() - &into_ours).min(b.len() - &into_theirs);
            // Words with periods p and q that agree on p + q cells agree throughout (Fine and Wilf).
            let enough = (a.block.len() + b.block.len()).min(overlap.to_usize().unwrap_or(usize::MAX));
            if !a.cycle_from(&into_ours).take(enough).eq(b.cycle_from(&into_theirs).take(enough)) {
                return false;
            }
            for (rest, offset) in [(&mut ours, &mut into_ours), (&mut theirs, &mut into_theirs)] {
                *offset += &overlap;
                if *offset == rest[0].len() {
                    offset.set_zero();
                    *rest = &rest[1..];
                }
            }
        }
        ours.is_empty() && theirs.is_empty()
    }
}

impl Eq for Tape {}

#[cfg(test)]
mod tests {
    use super::*;

    fn tape(start: i32, segments: &[(&[Symbol], BigUint)]) -> Tape {
        let segments = segments.iter().map(|(block, count)| Segment { block: block.to_vec(), count: count.clone() });
        Tape::from_segments(start.into(), segments.collect(), BigInt::zero())
    }

    fn digit(symbol: Symbol) -> &'static str {
        ["0", "1", "two"][symbol as usize]
    }

    #[test]
    fn equality_ignores_how_a_tape_is_cut() {
        let n = BigUint::from(10u32).pow(800);
        let whole = tape(0, &[(&[0, 1], &n * 2u32)]);
        assert_eq!(whole, tape(-3, &[(&[0], 4u32.into()), (&[1, 0, 1, 0], n.clone())]));
        assert_ne!(whole, tape(1, &[(&[1, 0, 1, 0], &n + 1u32)]));
        assert_ne!(whole, tape(1, &[(&[1, 0, 1, 1], n.clone())]));
        assert_ne!(whole, tape(0, &[(&[1, 0, 1, 0], n.clone())]));
        assert_ne!(Tape::from_cells(0, &[1], 0), Tape::from_cells(0, &[1], 1));
        assert_eq!((whole.len(), whole.nonblank()), (&n * 4u32 - 1u32, &n * 2u32));
        assert_eq!(whole.cells(usize::MAX), None);
        assert_eq!(whole.window(&(BigInt::from(n) * 4 - 3), 5), [1, 0, 1, 0, 0]);
        assert_eq!(whole.window(&BigInt::from(-2), 6), [0, 0, 0, 1, 0, 1]);
        assert_eq!(Tape::from_cells(5, &[0, 0], 1), Tape::from_cells(-5, &[], 1));
    }

    #[test]
    fn repetitions_are_rendered_as_powers() {
        let short = tape(0, &[(&[1, 1], 2048u32.into()), (&[0, 1], 12u32.into())]);
        assert_eq!(short.compact(digit), "1^4096 (01)^12");
        let long = tape(0, &[(&[1, 0, 1], 1u32.into()), (&[1, 1], 1_000_000u32.into()), (&[1, 0], 1u32.into())]);
        assert_eq!(long.compact(digit), "10 1^2000002");
        assert_eq!(tape(0, &[(&[1, 2], 3u32.into())]).compact(digit), "(1 two)^3");
    }
}
