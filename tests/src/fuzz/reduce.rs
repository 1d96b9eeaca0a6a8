//! Shrinks any case by shrinking the list of choices that made it.
//!
//! An edited list is kept if its case still fails and what that case drew is shorter, or as long and lexically less.
//! So shrinking ends, and whatever it ends with is a case that the generator can make.

use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(10);

/// The least failing list that is found from `case` in a few seconds, with the same first `fixed` choices. `fails`
/// runs a list, and if it fails returns the choices that it drew.
pub fn reduce(case: Vec<usize>, fixed: usize, mut fails: impl FnMut(&[usize]) -> Option<Vec<usize>>) -> Vec<usize> {
    let mut reducer = Reducer { best: case, fixed, fails: &mut fails, deadline: Instant::now() + PATIENCE };
    loop {
        let before = reducer.best.clone();
        reducer.cut_blocks(16..usize::MAX);
        reducer.lower_choices();
        reducer.cut_blocks(1..16);
        if reducer.best == before {
            reducer.cut_counted();
        }
        if reducer.best == before {
            return reducer.best;
        }
    }
}

struct Reducer<'f> {
    best: Vec<usize>,
    fixed: usize,
    fails: &'f mut dyn FnMut(&[usize]) -> Option<Vec<usize>>,
    deadline: Instant,
}

impl Reducer<'_> {
    /// Whether there is a choice at `at`, and time to try an edit of it.
    fn reaches(&self, at: usize) -> bool {
        at < self.best.len() && Instant::now() < self.deadline
    }

    fn attempt(&mut self, edit: impl FnOnce(&mut Vec<usize>)) -> bool {
        let mut candidate = self.best.clone();
        edit(&mut candidate);
        let drawn = (candidate != self.best).then(|| (self.fails)(&candidate)).flatten();
        let smaller = drawn.filter(|drawn| (drawn.len(), drawn) < (self.best.len(), &self.best));
        smaller.map(|drawn| self.best = drawn).is_some()
    }

    /// Deletes or zeroes blocks of choices: long ones end to end, and short ones at every place.
    fn cut_blocks(&mut self, sizes: std::ops::Range<usize>) {
        let halves = (4..usize::BITS - self.best.len().leading_zeros() + 1).rev().map(|power| 1 << power);
        for size in halves.chain((1..=8).rev()).filter(|size| sizes.contains(size)) {
            let mut at = self.fixed;
            while self.reaches(at) {
                let block = at..self.best.len().min(at + size);
                if !self.attempt(|list| drop(list.drain(block.clone()))) {
                    self.attempt(|list| list[block].fill(0));
                    at += if size > 8 { size } else { 1 };
                }
            }
        }
    }

    /// Lowers each choice: to one of the least, or else by bisection.
    fn lower_choices(&mut self) {
        let mut at = self.fixed;
        while self.reaches(at) {
            let mut low = 0;
            while self.reaches(at) && low < self.best[at] {
                let middle = if low < 4 { low } else { low.midpoint(self.best[at]) };
                if !self.attempt(|list| list[at] = middle) {
                    low = middle + 1;
                }
            }
            at += 1;
        }
    }

    /// Takes one from what may be a count, and deletes what may be one of the items it counts.
    fn cut_counted(&mut self) {
        let mut count = self.fixed;
        while self.reaches(count) {
            let mut items = (count + 1..count + 40).flat_map(|start| (1..=8).map(move |size| start..start + size));
            let shortened = self.best[count] > 0
                && items.any(|item| {
                    self.reaches(item.end - 1)
                        && self.attempt(|list| {
                            list[count] -= 1;
                            list.drain(item);
                        })
                });
            count += usize::from(!shortened);
        }
    }
}
