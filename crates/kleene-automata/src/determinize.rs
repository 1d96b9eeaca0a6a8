//! The subset construction.
//!
//! What a subset holds is up to a [`Powerset`]: a plain set of NFA states, or a list in order of preference. The
//! construction visits each reachable subset once, so it costs their number times the cost of a row.

use crate::subsets::Hash;
use crate::{Budget, Dfa, OverBudget, StateId, Subsets, Symbol};

/// Builds the part of the powerset automaton that its start subsets reach. States are numbered in the order found,
/// and each is the subset of the same number in the second result.
///
/// # Errors
/// If the table and the subsets, or the steps taken, outgrow `budget`.
pub fn determinize(source: &mut impl Powerset, budget: Budget) -> Result<(Dfa, Subsets), OverBudget> {
    determinize_reserving(source, size_of::<StateId>(), budget)
}

/// As [`determinize`], counting `cell` bytes for each transition, to leave room for what will be made of the table.
pub(crate) fn determinize_reserving(
    source: &mut impl Powerset,
    cell: usize,
    budget: Budget,
) -> Result<(Dfa, Subsets), OverBudget> {
    let (symbols, row_bytes) = (source.symbols(), cell * source.symbols());
    let mut subsets = Subsets::default();
    let starts = source.starts().iter().map(|start| subsets.intern(start).0).collect();
    let (mut next, mut outputs, mut steps) = (Vec::new(), Vec::new(), 0);
    // Targets are gathered for a few states at a time, so that looking them up can wait for memory once for all.
    let (mut words, mut targets) = (Vec::new(), Vec::new());
    // Subsets are numbered as they are found, so those without an output yet are the queue.
    while outputs.len() < subsets.len() {
        while outputs.len() < subsets.len() && words.len() + targets.len() < BATCH_WORDS {
            let (current, row) = (subsets.get(outputs.len() as u32), next.len());
            outputs.push(source.output(current));
            next.resize(row + symbols, 0);
            let mut over = Ok(());
            source.successors(current, |symbol, target| {
                steps += (TRANSITION_STEPS + current.len() + target.len()) as u64;
                // One row of large subsets can outgrow the budget by itself. `successors` cannot be stopped, so from
                // then on its targets are dropped.
                over = over.and(budget.check(size_of_val(&*words), steps));
                if over.is_ok() {
                    // `current` borrows from `subsets`, and `target` lasts only for this call, so it is copied.
                    targets.push((row + symbol as usize, words.len()..words.len() + target.len(), Hash::of(target)));
                    words.extend(target.iter().copied());
                }
            });
            over?;
        }
        subsets.warm(targets.iter().map(|target| target.2));
        for (cell, span, hash) in targets.drain(..) {
            next[cell] = subsets.intern_hashed(&words[span], hash).0;
        }
        words.clear();
        // Every subset found will need a row, so counting the rows now refuses a blow-up before they are made.
        budget.check(subsets.bytes() + row_bytes * subsets.len(), steps)?;
    }
    Ok((Dfa::new(symbols, next, outputs, starts), subsets))
}

/// About how many words of targets are gathered before they are looked up. Each target counts as one word more, so that
/// empty ones also fill a batch.
const BATCH_WORDS: usize = 512;

/// The cost of a transition in steps of the budget, beside one for each word of the subsets at its two ends.
const TRANSITION_STEPS: usize = 16;

/// A deterministic automaton whose states are subsets, each written as a list of words. Equal subsets must be equal
/// lists.
pub trait Powerset {
    /// The number of symbols.
    fn symbols(&self) -> usize;
    /// The start subsets.
    fn starts(&self) -> Vec<Vec<u32>>;
    /// The output of the state that `subset` is.
    fn output(&mut self, subset: &[u32]) -> u32;
    /// Calls `emit` once for each symbol, in any order, with the subset it leads to.
    fn successors(&mut self, subset: &[u32], emit: impl FnMut(Symbol, &[u32]));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The NFA for "the nth symbol from the end is 1".
    struct NthFromEnd(u32);

    impl Powerset for NthFromEnd {
        fn symbols(&self) -> usize {
            2
        }
        fn starts(&self) -> Vec<Vec<u32>> {
            vec![vec![]]
        }
        fn output(&mut self, subset: &[u32]) -> u32 {
            subset.contains(&self.0).into()
        }
        fn successors(&mut self, subset: &[u32], mut emit: impl FnMut(Symbol, &[u32])) {
            let moved: Vec<u32> = [0].iter().chain(subset).map(|state| state + 1).filter(|&s| s <= self.0).collect();
            emit(0, &moved[1..]);
            emit(1, &moved);
        }
    }

    #[test]
    fn reaches_every_subset() {
        let (dfa, _) = determinize(&mut NthFromEnd(3), Budget::bytes(1 << 20)).unwrap();
        assert_eq!(dfa.len(), 8);
        assert_eq!(dfa.output(dfa.run(0, [0, 1, 0, 0])), 1);
        assert_eq!(dfa.output(dfa.run(0, [1, 0, 1, 1])), 0);
    }

    #[test]
    fn a_blow_up_names_the_limit() {
        let run = |bytes, steps| determinize(&mut NthFromEnd(40), Budget { bytes, steps }).unwrap_err();
        assert_eq!(run(10_000, u64::MAX), OverBudget::Bytes(10_000));
        assert_eq!(run(usize::MAX, 10_000), OverBudget::Steps(10_000));
    }
}
