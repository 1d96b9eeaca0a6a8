//! Minimization in O(kn log n) for n states and k symbols.
//!
//! Moore's rounds come first: they are plain passes over the table, and most DFAs need few. Hopcroft's algorithm takes
//! over if they stop making headway, which is what keeps the bound.

mod hopcroft;
mod moore;

use crate::{Dfa, StateId};

/// The most symbols at which Moore's rounds are tried.
const MOORE_SYMBOLS: usize = 8;
/// The states whose rows are renumbered together.
const BATCH_STATES: usize = 256;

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
    let mut classes: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
    // A round reads every column, where Hopcroft's algorithm can leave out the many edges into a dead state.
    if dfa.symbols() > MOORE_SYMBOLS || !moore::refine(dfa, &mut classes) {
        classes = hopcroft::refine(dfa, &classes);
    }
    quotient(dfa, &classes)
}

/// The DFA whose states are the reachable `classes` of equivalent states, numbered breadth-first. A class is a number
/// below that of the states.
pub(crate) fn quotient(dfa: &Dfa, classes: &[StateId]) -> Dfa {
    let mut numbers = vec![StateId::MAX; classes.len()];
    let (mut representatives, mut batch) = (Vec::new(), Vec::new());
    // Each step is done for many states before the next, so that the cache misses of one step overlap.
    let mut number = |states: &mut [StateId], representatives: &mut Vec<StateId>| {
        batch.clear();
        batch.extend(states.iter().map(|&state| classes[state as usize]));
        // These loads only fetch what the loop below reads, where a mispredicted branch would hold the next load back.
        std::hint::black_box(batch.iter().fold(0, |bits, &class| bits | numbers[class as usize]));
        for (state, &class) in states.iter_mut().zip(&batch) {
            let number = &mut numbers[class as usize];
            if *number == StateId::MAX {
                *number = representatives.len() as StateId;
                representatives.push(*state);
            }
            *state = *number;
        }
    };
    let mut starts = dfa.starts().to_vec();
    number(&mut starts, &mut representatives);
    let mut next = Vec::with_capacity(classes.len() * dfa.symbols());
    let mut outputs = Vec::with_capacity(classes.len());
    // Equivalent states have equivalent targets, so the row of the first one met stands for its whole class.
    while outputs.len() < representatives.len() {
        let (states, row) =
            (&representatives[outputs.len()..representatives.len().min(outputs.len() + BATCH_STATES)], next.len());
        outputs.extend(states.iter().map(|&state| dfa.output(state)));
        states.iter().for_each(|&state| next.extend(dfa.row(state).iter().copied()));
        number(&mut next[row..], &mut representatives);
    }
    Dfa::new(dfa.symbols(), next, outputs, starts)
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
            let (states, symbols) = (1 + below(14), [1, 2, 3, 8][below(4) as usize]);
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
            let outputs: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
            assert_eq!(quotient(&dfa, &hopcroft::refine(&dfa, &outputs)), minimal, "{dfa}");
        }
    }

    #[test]
    fn a_long_cycle_is_handed_over_and_still_minimal() {
        let cycle = |len: u32, period: u32, symbols: usize| {
            let next = (0..len).flat_map(|state| vec![(state + 1) % len; symbols]).collect();
            Dfa::new(symbols, next, (0..len).map(|state| (state % period == 0).into()).collect(), vec![0])
        };
        for symbols in [1, 8, 9] {
            assert_eq!(minimize(&cycle(60_000, 20_000, symbols)), cycle(20_000, 20_000, symbols));
        }
    }
}
