//! Tagged DFAs: capture groups in one deterministic pass.
//!
//! The threads of a state may disagree on a slot's value, so each slot has as many *versions* as there are distinct
//! values, each in a register, and the state records which thread uses which. A transition carries the moves that keep
//! the registers right. Saves are applied only for threads that survive the next symbol, so a one-pass pattern has one
//! version of everything and its moves only store the position.
//!
//! The best match so far stays in the state as a thread that no longer moves. It always has version 0, whose register
//! is the slot itself, so the slots hold the answer wherever the run stops.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::threads::sides;
use crate::text::{Decoder, Side};
use crate::{Budget, Dfa, Nfa, OverBudget, Powerset, SparseSet, State, StateId, Subsets, Symbol, determinize};

/// A tagged DFA for the leftmost-first match that starts where the run does.
#[derive(Debug)]
pub struct TaggedDfa {
    /// The automaton, with the decoder's symbols and contexts. For its outputs see [`matched`](TaggedDfa::matched).
    pub dfa: Dfa,
    /// What turns text into its symbols.
    pub decoder: Arc<Decoder>,
    /// How many registers are capture slots. They are the first.
    pub slots: usize,
    /// How many registers there are.
    pub registers: usize,
    /// For each transition, the number of its list of moves. List 0 is empty.
    actions: Vec<u32>,
    moves: Subsets,
}

/// As the source of a move: the position of the symbol being read.
pub const NOW: u32 = u32::MAX;

const FINAL: u32 = 1;

impl TaggedDfa {
    /// Determinizes `nfa`, captures and all.
    ///
    /// # Errors
    /// If that outgrows `budget`.
    pub fn build(nfa: &Nfa, budget: Budget) -> Result<TaggedDfa, OverBudget> {
        let mut source = Source {
            nfa,
            budget,
            steps: 0,
            seen: SparseSet::new(nfa.states().len()),
            spare: FxHashMap::default(),
            actions: Vec::new(),
            moves: Subsets::default(),
        };
        source.moves.intern(&[]);
        let (dfa, _) = determinize(&mut source, budget)?;
        source.check()?;
        let Source { spare, actions, moves, .. } = source;
        let (slots, registers) = (nfa.slots(), nfa.slots() + spare.len());
        Ok(TaggedDfa { dfa, decoder: nfa.decoder().clone(), slots, registers, actions, moves })
    }

    /// The pattern whose match the slots hold in `state`, if there is one.
    #[inline]
    pub fn matched(&self, state: StateId) -> Option<usize> {
        (self.dfa.output(state) as usize >> 1).checked_sub(1)
    }

    /// Whether no thread is alive in `state`.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.dfa.output(state) & FINAL != 0
    }

    /// The number of the list of moves on a transition; 0 if there are none.
    #[inline]
    pub fn action(&self, state: StateId, symbol: Symbol) -> u32 {
        self.actions[state as usize * self.dfa.symbols() + symbol as usize]
    }

    /// A list of moves `[to, from]` between registers, to be done in order. `from` may be [`NOW`].
    #[inline]
    pub fn moves(&self, action: u32) -> &[[u32; 2]] {
        self.moves.get(action).as_chunks().0
    }

    /// The memory used, in bytes.
    pub fn bytes(&self) -> usize {
        8 * self.actions.len() + self.moves.bytes()
    }
}

/// An NFA state, with `[slot, version]` for each slot that does not have version 0. Of two entries for one slot the
/// later counts.
#[derive(Clone)]
struct Thread {
    state: StateId,
    versions: Vec<[u32; 2]>,
}

/// The threads of a state. It is written as [side, pattern matched + 1, (state, count, versions…)…].
struct Kernel {
    side: Side,
    matched: Option<u32>,
    threads: Vec<Thread>,
}

impl Kernel {
    fn read(words: &[u32]) -> Kernel {
        let (mut threads, mut rest) = (Vec::new(), &words[2..]);
        while let [state, count, tail @ ..] = rest {
            let (versions, tail) = tail.split_at(2 * *count as usize);
            threads.push(Thread { state: *state, versions: versions.as_chunks().0.to_vec() });
            rest = tail;
        }
        Kernel { side: Side(words[0] as u8), matched: words[1].checked_sub(1), threads }
    }
}

struct Source<'n> {
    nfa: &'n Nfa,
    budget: Budget,
    steps: u64,
    seen: SparseSet,
    /// The register of each `(slot, version)` above version 0.
    spare: FxHashMap<(u32, u32), u32>,
    actions: Vec<u32>,
    moves: Subsets,
}

impl Source<'_> {
    fn check(&self) -> Result<(), OverBudget> {
        self.budget.check(8 * self.actions.len() + self.moves.bytes(), self.steps)
    }

    /// The threads about to read a symbol, and the first that matches, which cuts off those below it.
    fn close(&mut self, kernel: &Kernel, unread: Side) -> (Vec<Thread>, Option<(u32, Thread)>) {
        let mut readers = Vec::new();
        self.seen.clear();
        for thread in &kernel.threads {
            let mut versions = thread.versions.clone();
            let mut stack = vec![(thread.state, versions.len())];
            while let Some((state, kept)) = stack.pop() {
                versions.truncate(kept);
                if !self.seen.insert(state) || self.check().is_err() {
                    continue;
                }
                self.steps += 4 + kept as u64;
                match self.nfa.states()[state as usize] {
                    State::Symbol(..) | State::Set(..) => readers.push(Thread { state, versions: versions.clone() }),
                    State::Split(first, second) => stack.extend([(second, kept), (first, kept)]),
                    State::Look(look, next) => {
                        stack.extend(self.nfa.holds(look, kernel.side, unread).then_some((next, kept)));
                    }
                    State::Save(slot, next) => {
                        versions.push([slot, NOW]);
                        stack.push((next, kept + 1));
                    }
                    State::Accept(pattern) => return (readers, Some((pattern, Thread { state, versions }))),
                    State::Fail => {}
                }
            }
        }
        (readers, None)
    }

    fn register(&mut self, slot: u32, version: u32) -> u32 {
        let next = (self.nfa.slots() + self.spare.len()) as u32;
        match version {
            0 => slot,
            NOW => NOW,
            _ => *self.spare.entry((slot, version)).or_insert(next),
        }
    }

    /// Renumbers the versions of `threads` in order of first use. Returns each thread's new versions and the moves.
    fn renumber(&mut self, threads: &[&[[u32; 2]]]) -> (Vec<Vec<u32>>, Vec<u32>) {
        let mut slots: Vec<u32> = threads.iter().copied().flatten().map(|entry| entry[0]).collect();
        self.steps += 16 * (slots.len() + threads.len()) as u64;
        slots.sort_unstable();
        slots.dedup();
        let (mut renumbered, mut moves) = (vec![Vec::new(); threads.len()], Vec::new());
        for slot in slots {
            let mut sources = Vec::new();
            for (versions, new) in threads.iter().zip(&mut renumbered) {
                self.steps += 1 + versions.len() as u64;
                let old = versions.iter().rev().find(|entry| entry[0] == slot).map_or(0, |entry| entry[1]);
                let version = sources.iter().position(|&known| known == old).unwrap_or(sources.len());
                if version == sources.len() {
                    sources.push(old);
                }
                if version > 0 {
                    new.extend([slot, version as u32]);
                }
            }
            let mut pending: Vec<[u32; 2]> =
                (0..).zip(sources).filter(|(to, from)| to != from).map(Into::into).collect();
            while !pending.is_empty() {
                let free = pending.iter().position(|&[to, _]| pending.iter().all(|other| other[1] != to));
                // The rest is a cycle: one value goes by way of a register that no version uses.
                let [to, from] = free
                    .map(|index| pending.remove(index))
                    .unwrap_or_else(|| [NOW - 1, std::mem::replace(&mut pending[0][1], NOW - 1)]);
                moves.extend([self.register(slot, to), self.register(slot, from)]);
            }
            if self.check().is_err() {
                break;
            }
        }
        (renumbered, moves)
    }
}

impl Powerset for Source<'_> {
    fn symbols(&self) -> usize {
        self.nfa.decoder().end() as usize + 1
    }

    fn starts(&self) -> Vec<Vec<u32>> {
        self.nfa.decoder().contexts().iter().map(|side| vec![side.0.into(), 0, self.nfa.start(), 0]).collect()
    }

    fn output(&mut self, subset: &[u32]) -> u32 {
        subset[1] << 1 | if subset.len() == 2 { FINAL } else { 0 }
    }

    /// Once the budget is spent every thread dies, which ends the construction; its result is then refused.
    fn successors(&mut self, subset: &[u32], mut emit: impl FnMut(Symbol, &[u32])) {
        let (nfa, kernel, row) = (self.nfa, Kernel::read(subset), self.actions.len());
        self.actions.resize(row + self.symbols(), 0);
        for &unread in nfa.decoder().contexts() {
            let (readers, accepted) = self.close(&kernel, unread);
            let matched = accepted.as_ref().map(|accepted| accepted.0).or(kernel.matched);
            let best = matched.map(|_| accepted.as_ref().map_or(&[][..], |accepted| &accepted.1.versions));
            for symbol in (0..=nfa.decoder().end()).filter(|&symbol| sides(nfa, symbol).0 == unread) {
                self.seen.clear();
                self.steps += readers.len() as u64;
                let moved = readers.iter().filter_map(|thread| Some((nfa.step(thread.state, symbol)?, thread)));
                let alive: Vec<_> = moved.filter(|moved| self.seen.insert(moved.0)).collect();
                let versions: Vec<_> =
                    best.into_iter().chain(alive.iter().map(|moved| &moved.1.versions[..])).collect();
                let (renumbered, mut moves) = self.renumber(&versions);
                if accepted.is_some() {
                    moves.extend([1, NOW]);
                }
                self.actions[row + symbol as usize] = self.moves.intern(&moves).0;

                let side = if alive.is_empty() { Side::PLAIN } else { sides(nfa, symbol).1 };
                let mut words = vec![side.0.into(), matched.map_or(0, |pattern| pattern + 1)];
                for (moved, versions) in alive.iter().zip(&renumbered[usize::from(best.is_some())..]) {
                    words.extend([moved.0, versions.len() as u32 / 2]);
                    words.extend(versions);
                }
                emit(symbol, &words);
            }
        }
    }
}
