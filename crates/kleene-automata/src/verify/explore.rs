//! The breadth-first walk behind every proof: visit all that words can lead to, and stop at the first fault.

use std::cell::Cell;
use std::hash::Hash;

use super::Failure;
use crate::numbered::Numbered;
use crate::{Budget, OverBudget, Symbol};

/// The work that one check has done, and the budget that it must stay within.
pub(super) struct Work {
    budget: Budget,
    bytes: Cell<usize>,
    steps: Cell<u64>,
}

impl Work {
    pub fn new(budget: Budget) -> Work {
        Work { budget, bytes: Cell::new(0), steps: Cell::new(0) }
    }

    pub fn spend(&self, bytes: usize, steps: usize) {
        self.bytes.set(self.bytes.get().saturating_add(bytes));
        self.steps.set(self.steps.get().saturating_add(steps as u64));
    }

    pub fn check(&self) -> Result<(), OverBudget> {
        self.budget.check(self.bytes.get(), self.steps.get())
    }
}

/// A configuration of the things compared.
pub(super) trait Joint: Clone + Eq + Hash {
    /// The memory that it points to.
    fn heap(&self) -> usize {
        0
    }
}

impl Joint for (u32, u32) {}

/// Visits every configuration that words over `0..letters` lead to from `starts`, and returns how many there are. At the
/// first that has a `fault`, `spell` is given the number of the start and the word, which is a shortest one.
pub(super) fn explore<J: Joint>(
    starts: impl IntoIterator<Item = J>,
    letters: usize,
    work: &Work,
    mut step: impl FnMut(&J, Symbol) -> J,
    fault: impl Fn(&J) -> Option<&'static str>,
    spell: impl FnOnce(usize, &[Symbol]) -> Vec<u8>,
) -> Result<usize, Failure> {
    // Each configuration was first reached from another by a letter, or is the start of some number.
    let (mut seen, mut origins) = (Numbered::new(), Vec::new());
    for (number, start) in (0..).zip(starts) {
        origins.extend(seen.number(start).1.then_some((None, number)));
    }
    let mut current = 0;
    while let Some(joint) = seen.values.get(current).cloned() {
        if let Some(what) = fault(&joint) {
            let mut word = Vec::new();
            while let (Some(parent), letter) = origins[current] {
                word.push(letter);
                current = parent;
            }
            word.reverse();
            return Err(Failure::on(spell(origins[current].1 as usize, &word), what));
        }
        for letter in 0..letters as Symbol {
            let next = step(&joint, letter);
            let heap = next.heap();
            work.spend(0, 64 + heap);
            if seen.number(next).1 {
                origins.push((Some(current), letter));
                work.spend(Numbered::<J>::BYTES + 48 + 2 * heap, 256);
            }
            work.check()?;
        }
        current += 1;
    }
    Ok(current)
}
