//! Hopcroft's minimization.
//!
//! A block is split when only part of it enters some other block on some
//! symbol. Only the smaller half of a split is used to split again, so a state serves in O(log n) splitters, and the
//! whole costs O(kn log n) for n states and k symbols.

use crate::{Dfa, StateId};

/// Refines `classes`, which part states with different outputs and no equivalent ones, into those of equivalent states.
pub(super) fn refine(dfa: &Dfa, classes: &[u32]) -> Vec<StateId> {
    let incoming = Incoming::new(dfa);
    let mut partition = Partition::new(classes);
    // Whatever the other blocks do not split, the remaining one does not either; leave out the one that most edges
    // enter, which is often that of the dead state.
    let weight = |block: &usize| partition.members(*block).iter().map(|&s| incoming.of(s).len()).sum::<usize>();
    let heaviest = (0..partition.blocks.len()).max_by_key(weight);
    let mut splitters: Vec<usize> = (0..partition.blocks.len()).filter(|&block| Some(block) != heaviest).collect();

    // `symbols` lists the sources that are not empty, so a splitter costs its edges and not the size of the alphabet.
    let mut sources = vec![Vec::new(); dfa.symbols()];
    let mut symbols = Vec::new();
    while let Some(splitter) = splitters.pop() {
        // All edges are gathered before any split, because the splitter may itself be split.
        for &state in partition.members(splitter) {
            for &(source, symbol) in incoming.of(state) {
                if sources[symbol as usize].is_empty() {
                    symbols.push(symbol as usize);
                }
                sources[symbol as usize].push(source);
            }
        }
        for symbol in symbols.drain(..) {
            let known = partition.blocks.len();
            partition.split(sources[symbol].drain(..));
            // The larger part keeps the old number. If that was waiting, both parts now are; if not, the smaller is enough.
            splitters.extend(known..partition.blocks.len());
        }
    }
    partition.places.iter().map(|place| place.block).collect()
}

/// The transitions `(source, symbol)`, grouped by target.
struct Incoming {
    edges: Vec<(StateId, u32)>,
    starts: Vec<usize>,
}

impl Incoming {
    fn new(dfa: &Dfa) -> Incoming {
        // A counting sort. Each entry is first the end of its group, and has come down to its start once that is filled.
        let mut starts = vec![0; dfa.len() + 1];
        dfa.states().flat_map(|state| dfa.row(state)).for_each(|&target| starts[target as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut edges = vec![(0, 0); total];
        for source in dfa.states() {
            for (symbol, &target) in dfa.row(source).iter().enumerate() {
                starts[target as usize] -= 1;
                edges[starts[target as usize]] = (source, symbol as u32);
            }
        }
        Incoming { edges, starts }
    }

    fn of(&self, state: StateId) -> &[(StateId, u32)] {
        &self.edges[self.starts[state as usize]..self.starts[state as usize + 1]]
    }
}

/// Blocks of states, each a run of `order`.
struct Partition {
    order: Vec<StateId>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    index: u32,
}

/// `order[start..end]`, of which `order[start..marked]` enter the current splitter.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

impl Partition {
    fn new(classes: &[u32]) -> Partition {
        let mut order: Vec<StateId> = (0..classes.len() as StateId).collect();
        order.sort_by_key(|&state| classes[state as usize]);
        let (mut places, mut blocks) = (vec![Place::default(); classes.len()], Vec::new());
        let mut index = 0;
        for run in order.chunk_by(|&a, &b| classes[a as usize] == classes[b as usize]) {
            let start = index;
            for &state in run {
                places[state as usize] = Place { block: blocks.len() as u32, index };
                index += 1;
            }
            blocks.push(Block { start, marked: start, end: index });
        }
        Partition { order, places, blocks, touched: Vec::new() }
    }

    fn members(&self, block: usize) -> &[StateId] {
        &self.order[self.blocks[block].start as usize..self.blocks[block].end as usize]
    }

    /// Parts the distinct `states` from the rest of their blocks. Each smaller part becomes a new block.
    fn split(&mut self, states: impl Iterator<Item = StateId>) {
        for state in states {
            let Place { block: number, index } = self.places[state as usize];
            let block = &mut self.blocks[number as usize];
            // A block of one state cannot be split.
            if block.end - block.start == 1 {
                continue;
            }
            if block.marked == block.start {
                self.touched.push(number);
            }
            // With the marked states at the front, both parts are runs already, and the unmarked need not be visited.
            self.order.swap(index as usize, block.marked as usize);
            self.places[self.order[index as usize] as usize].index = index;
            self.places[state as usize].index = block.marked;
            block.marked += 1;
        }
        while let Some(number) = self.touched.pop() {
            let Block { start, marked, end } = self.blocks[number as usize];
            let unmarked = |start, end| Block { start, marked: start, end };
            let (mut larger, mut smaller) = (unmarked(start, marked), unmarked(marked, end));
            if marked - start < end - marked {
                std::mem::swap(&mut larger, &mut smaller);
            }
            self.blocks[number as usize] = larger;
            // Only the smaller part is renumbered, which keeps the bound. It is empty if the whole block was marked.
            if smaller.start < smaller.end {
                for &state in &self.order[smaller.start as usize..smaller.end as usize] {
                    self.places[state as usize].block = self.blocks.len() as u32;
                }
                self.blocks.push(smaller);
            }
        }
    }
}

/// Any other choice gives the same classes, in quadratic time.
#[test]
fn the_smaller_part_becomes_the_new_block() {
    for (marked, new) in [(10..13, 10..13), (10..17, 17..20), (14..20, 10..14), (16..20, 16..20), (10..20, 0..0)] {
        let mut partition = Partition::new(&[[0; 10], [1; 10]].concat());
        partition.split(marked);
        assert!((0..20).filter(|&state| partition.places[state].block == 2).eq(new));
    }
}
