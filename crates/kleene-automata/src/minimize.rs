//! Hopcroft's minimization.
//!
//! States start out in blocks by output. A block is split when only part of it enters some other block on some
//! symbol. Only the smaller half of a split is used to split again, so a state serves in O(log n) splitters, and the
//! whole costs O(kn log n) for n states and k symbols.

use crate::{Dfa, StateId};

/// The smallest DFA with the same outputs as `dfa` from each start state. States are numbered breadth-first from the
/// starts, so equivalent DFAs give equal results.
///
/// ```
/// use kleene_automata::{Dfa, minimize};
///
/// // Counts modulo 4 to tell even from odd.
/// let dfa = Dfa::new(1, vec![1, 2, 3, 0], vec![1, 0, 1, 0], vec![0]);
/// assert_eq!(minimize(&dfa), Dfa::new(1, vec![1, 0], vec![1, 0], vec![0]));
/// ```
pub fn minimize(dfa: &Dfa) -> Dfa {
    let incoming = Incoming::new(dfa);
    let mut partition = Partition::by_output(dfa);
    // Whatever the other blocks do not split, the remaining one does not either; leave out the dearest.
    let weight = |block: &usize| partition.members(*block).iter().map(|&s| incoming.of(s).len()).sum::<usize>();
    let dearest = (0..partition.blocks.len()).max_by_key(weight);
    let mut splitters: Vec<usize> = (0..partition.blocks.len()).filter(|&block| Some(block) != dearest).collect();

    let mut sources = vec![Vec::new(); dfa.symbols()];
    let mut symbols = Vec::new();
    while let Some(splitter) = splitters.pop() {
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
            splitters.extend(known..partition.blocks.len());
        }
    }
    quotient(dfa, &partition.places.iter().map(|place| place.block).collect::<Vec<_>>())
}

/// The DFA whose states are the reachable `classes` of equivalent states, numbered breadth-first. A class is a number
/// below that of the states.
pub(crate) fn quotient(dfa: &Dfa, classes: &[StateId]) -> Dfa {
    let mut numbers = vec![StateId::MAX; classes.len()];
    let mut representatives = Vec::new();
    let mut number = |state: StateId, representatives: &mut Vec<StateId>| {
        let number = &mut numbers[classes[state as usize] as usize];
        if *number == StateId::MAX {
            *number = representatives.len() as StateId;
            representatives.push(state);
        }
        *number
    };
    let starts = dfa.starts().iter().map(|&start| number(start, &mut representatives)).collect();
    let mut next = Vec::with_capacity(classes.len() * dfa.symbols());
    let mut outputs = Vec::with_capacity(classes.len());
    while let Some(&state) = representatives.get(outputs.len()) {
        outputs.push(dfa.output(state));
        next.extend(dfa.row(state).iter().map(|&target| number(target, &mut representatives)));
    }
    Dfa::new(dfa.symbols(), next, outputs, starts)
}

/// The transitions `(source, symbol)`, grouped by target.
struct Incoming {
    edges: Vec<(StateId, u32)>,
    starts: Vec<usize>,
}

impl Incoming {
    fn new(dfa: &Dfa) -> Incoming {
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
    fn by_output(dfa: &Dfa) -> Partition {
        let mut order: Vec<StateId> = dfa.states().collect();
        order.sort_by_key(|&state| dfa.output(state));
        let (mut places, mut blocks) = (vec![Place::default(); dfa.len()], Vec::new());
        let mut index = 0;
        for run in order.chunk_by(|&a, &b| dfa.output(a) == dfa.output(b)) {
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
            if block.end - block.start == 1 {
                continue;
            }
            if block.marked == block.start {
                self.touched.push(number);
            }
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
            if smaller.start < smaller.end {
                for &state in &self.order[smaller.start as usize..smaller.end as usize] {
                    self.places[state as usize].block = self.blocks.len() as u32;
                }
                self.blocks.push(smaller);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Moore's rounds: the class of each state of `a` and then of `b`, side by side.
    fn classes(a: &Dfa, b: &Dfa) -> Vec<usize> {
        let states = || a.states().map(|s| (a, 0, s)).chain(b.states().map(|s| (b, a.len(), s)));
        let mut classes: Vec<usize> = states().map(|(dfa, _, s)| dfa.output(s) as usize).collect();
        for _ in 0..classes.len() {
            let keys: Vec<Vec<usize>> = states()
                .map(|(dfa, base, s)| dfa.row(s).iter().chain([&s]).map(|&t| classes[base + t as usize]).collect())
                .collect();
            classes = keys.iter().map(|key| keys.iter().position(|other| other == key).unwrap()).collect();
        }
        classes
    }

    #[test]
    fn random_dfas_become_equivalent_minimal_and_canonical() {
        let mut seed = 1u64;
        let mut below = |bound: u32| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as u32 % bound
        };
        for _ in 0..2_000 {
            let (states, symbols) = (1 + below(14), 1 + below(3));
            let next = (0..states * symbols).map(|_| below(states)).collect();
            let outputs = (0..states).map(|_| below(7) / 5 + below(9) / 8).collect();
            let dfa = Dfa::new(symbols as usize, next, outputs, vec![below(states), below(states)]);
            let minimal = minimize(&dfa);
            let classes = classes(&dfa, &minimal);
            let (before, after) = classes.split_at(dfa.len());
            for (&old, &new) in dfa.starts().iter().zip(minimal.starts()) {
                assert_eq!(before[old as usize], after[new as usize], "{dfa}");
            }
            assert!((0..after.len()).all(|state| !after[..state].contains(&after[state])), "{dfa}");
            assert_eq!(minimize(&minimal), minimal);
        }
    }
}
