//! Breadth-first search from both ends.
//!
//! All that matters of a partial solution is its overhang: the side that is ahead, and by what. The search from the right
//! is the same search on the mirrored tiles. A beginning and an ending make a solution when each overhangs by what the
//! other lacks, so each search goes half the depth. Whole levels are added in turn, which makes the first meeting a
//! shortest solution. An overhang is kept once, and not at all if the other side's words cannot spell it.

use std::hash::BuildHasher;

use kleene_automata::Budget;
use rustc_hash::FxBuildHasher;

use super::trie::Trie;
use super::{Answer, Problem, Proof};

/// The elementary steps charged for looking an overhang up, which misses the cache.
const LOOKUP_COST: u64 = 100;
/// The most bytes that a budget is taken to allow, which keeps the number of overhangs within 32 bits.
const MOST_BYTES: u64 = 64 << 30;
const NONE: u32 = u32::MAX;

pub(super) fn search(problem: &Problem, is_usable: &[bool], budget: Budget) -> Answer {
    let budget = Budget { bytes: (budget.bytes as u64).min(MOST_BYTES) as usize, ..budget };
    let [mut forwards, mut backwards] = [false, true].map(|mirrored| Half::new(problem, is_usable, mirrored));
    let (mut before, mut overhang, mut mirror, mut candidates) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    // The empty ending is complete, but the empty beginning is not: a solution has a tile.
    backwards.seen.insert(&[0], NONE, NONE);
    let mut depth = 0;
    loop {
        let is_forwards = depth == 0 || forwards.work <= backwards.work;
        let (this, other) = if is_forwards { (&mut forwards, &backwards) } else { (&mut backwards, &forwards) };
        let level = this.expanded..this.seen.len();
        this.expanded = level.end;
        for parent in level.map(|node| node as u32).chain((depth == 0).then_some(NONE)) {
            before.clear();
            before.extend_from_slice(if parent == NONE { &[0] } else { this.seen.get(parent) });
            this.sides[1 - usize::from(before[0])].comparable_with(&before[1..], &mut candidates);
            let forced = problem.first.filter(|_| parent == NONE);
            for &tile in candidates.iter().filter(|&&tile| forced.is_none_or(|first| first == tile as usize)) {
                this.work += 8;
                if !extend(&before, &this.tiles[tile as usize], &mut overhang) {
                    continue;
                }
                this.work += LOOKUP_COST + 4 * overhang.len() as u64;
                if this.sides[1 - usize::from(overhang[0])].can_begin_with(&overhang[1..], &mut this.work)
                    && this.seen.insert(&overhang, parent, tile)
                {
                    this.work += LOOKUP_COST;
                    mirror.clear();
                    mirror.push(if overhang.len() == 1 { 0 } else { 1 - overhang[0] });
                    mirror.extend(overhang[1..].iter().rev());
                    if let Some(met) = other.seen.find(&mirror) {
                        let mut halves = [this.seen.path(this.seen.len() as u32 - 1), other.seen.path(met)];
                        halves.rotate_left(usize::from(!is_forwards));
                        return Answer::Solved(halves[0].iter().rev().chain(&halves[1]).copied().collect());
                    }
                }
                if let Err(over) = budget.check(this.seen.bytes() + other.seen.bytes(), this.work + other.work) {
                    return Answer::Unknown { depth, over };
                }
            }
        }
        if this.expanded == this.seen.len() {
            return Answer::Unsolvable(if is_forwards { Proof::ExhaustedForwards } else { Proof::ExhaustedBackwards });
        }
        depth += 1;
    }
}

/// Puts in `after` the overhang once `tile` is added, if it fits. An overhang is the number of its side, then its bytes;
/// the empty one is on top.
fn extend(before: &[u8], tile: &[Vec<u8>; 2], after: &mut Vec<u8>) -> bool {
    let (side, ahead) = (before[0], &before[1..]);
    let (added, behind) = (&tile[usize::from(side)], &tile[1 - usize::from(side)]);
    if !ahead.iter().chain(added).zip(behind).all(|(a, b)| a == b) {
        return false;
    }
    after.clear();
    let length = ahead.len() + added.len();
    if length > behind.len() {
        let from_ahead = behind.len().min(ahead.len());
        after.push(side);
        after.extend_from_slice(&ahead[from_ahead..]);
        after.extend_from_slice(&added[behind.len() - from_ahead..]);
    } else {
        after.push(if length == behind.len() { 0 } else { 1 - side });
        after.extend_from_slice(&behind[length..]);
    }
    true
}

/// The search from one end.
struct Half {
    /// The tiles, with the same number of bytes for each symbol.
    tiles: Vec<[Vec<u8>; 2]>,
    /// The tops and the bottoms of the usable tiles.
    sides: [Trie; 2],
    seen: Overhangs,
    /// The overhangs from here on are the last level.
    expanded: usize,
    work: u64,
}

impl Half {
    fn new(problem: &Problem, is_usable: &[bool], mirrored: bool) -> Half {
        let width = problem.symbols.len().saturating_sub(1).max(1).ilog2() as usize / 8 + 1;
        let bytes = |side: &Vec<u32>| {
            let bytes = side.iter().flat_map(|symbol| symbol.to_le_bytes().into_iter().take(width));
            if mirrored { bytes.rev().collect() } else { bytes.collect() }
        };
        let tiles: Vec<[Vec<u8>; 2]> = problem.tiles.iter().map(|tile| tile.each_ref().map(bytes)).collect();
        let usable = || (0..).zip(&tiles).filter(|&(number, _)| is_usable[number as usize]);
        let sides = [0, 1].map(|side| Trie::new(usable().map(|(number, tile)| (&tile[side][..], number)).collect()));
        Half { tiles, sides, seen: Overhangs::default(), expanded: 0, work: 0 }
    }
}

struct Node {
    /// Where its bytes end.
    end: usize,
    parent: u32,
    tile: u32,
}

/// A set of overhangs in the order they were found, each with how it was reached.
#[derive(Default)]
struct Overhangs {
    text: Vec<u8>,
    nodes: Vec<Node>,
    /// Hashes and nodes, by linear probing; at most half full.
    slots: Vec<(u32, u32)>,
}

impl Overhangs {
    fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Its memory, with room for the slots to double.
    fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.nodes[..]) + 2 * size_of_val(&self.slots[..])
    }

    fn get(&self, node: u32) -> &[u8] {
        let start = node.checked_sub(1).map_or(0, |previous| self.nodes[previous as usize].end);
        &self.text[start..self.nodes[node as usize].end]
    }

    /// The slot that is free for `hash`, or whose node has it and is `wanted`.
    fn probe(&self, hash: u32, wanted: impl Fn(u32) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot].1 != NONE && !(self.slots[slot].0 == hash && wanted(self.slots[slot].1)) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    /// The node of `overhang`. The set must not be empty.
    fn find(&self, overhang: &[u8]) -> Option<u32> {
        let slot = self.probe(FxBuildHasher.hash_one(overhang) as u32, |node| self.get(node) == overhang);
        Some(self.slots[slot].1).filter(|&node| node != NONE)
    }

    /// Adds `overhang` if it is new.
    fn insert(&mut self, overhang: &[u8], parent: u32, tile: u32) -> bool {
        if 2 * self.len() >= self.slots.len() {
            let doubled = vec![(0, NONE); (2 * self.slots.len()).max(4)];
            for entry in std::mem::replace(&mut self.slots, doubled).into_iter().filter(|entry| entry.1 != NONE) {
                let slot = self.probe(entry.0, |_| false);
                self.slots[slot] = entry;
            }
        }
        let hash = FxBuildHasher.hash_one(overhang) as u32;
        let slot = self.probe(hash, |node| self.get(node) == overhang);
        if self.slots[slot].1 != NONE {
            return false;
        }
        self.slots[slot] = (hash, self.len() as u32);
        self.text.extend_from_slice(overhang);
        self.nodes.push(Node { end: self.text.len(), parent, tile });
        true
    }

    /// The tiles that led to `node`, the latest first.
    fn path(&self, node: u32) -> Vec<usize> {
        let nodes = std::iter::successors(self.nodes.get(node as usize), |node| self.nodes.get(node.parent as usize));
        nodes.filter(|node| node.tile != NONE).map(|node| node.tile as usize).collect()
    }
}
