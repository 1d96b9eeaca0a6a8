//! Minimization and determinization at sizes where they change method, against naive versions of both.
//!
//! A random DFA falls apart in a few of Moore's rounds, and a random NFA has too many subsets. So the DFAs here are
//! mostly long chains and cycles, and the NFAs are narrow layers.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use kleene::automata::{Automaton, Budget, EPSILON, Letter, Letters, Method};
use kleene_automata::{Dfa, minimize};

use super::random::{BUDGET, assert_same, describe};
use crate::{Choices, on_case};

/// How hard a DFA was to minimize.
pub struct Difficulty {
    /// The size of its alphabet.
    pub symbols: usize,
    /// The rounds that plain refinement took.
    pub rounds: usize,
}

fn automaton_of(dfa: &Dfa) -> Automaton {
    let edges = dfa.states().flat_map(|from| (0..).zip(dfa.row(from)).map(move |(symbol, &to)| (from, symbol, to)));
    let accepting = dfa.states().map(|state| dfa.output(state) != 0).collect();
    Automaton::new(letters(dfa.symbols()), accepting, dfa.starts().to_vec(), edges.collect())
}

/// Every minimizer gives the DFA that plain refinement does, with the same numbering.
pub fn check_dfa(choices: &mut impl Choices) -> Result<Difficulty, String> {
    let dfa = dfa(choices);
    on_case(
        || dfa.to_string(),
        || {
            let (expected, rounds) = naive_minimal(&dfa);
            assert_eq!(minimize(&dfa), expected);
            if dfa.starts().len() == 1 && dfa.states().all(|state| dfa.output(state) < 2) {
                let [automaton, expected] = [&dfa, &expected].map(automaton_of);
                assert_eq!(automaton.minimize(BUDGET).unwrap(), expected);
                for method in [Method::TableFilling, Method::Brzozowski] {
                    // These take quadratic space and exponential time, so they may refuse.
                    if let Ok(minimal) = automaton.minimize_by(method, Budget::bytes(1 << 20)) {
                        assert_eq!(minimal, expected, "{method:?}");
                    }
                }
            }
            Difficulty { symbols: dfa.symbols(), rounds }
        },
    )
}

/// The plain and the packed subset construction agree with a naive one. Returns the number of subsets.
pub fn check_nfa(choices: &mut impl Choices) -> Result<usize, String> {
    let nfa = nfa(choices);
    on_case(
        || describe(&nfa),
        || {
            let (expected, sets) = naive_subsets(&nfa);
            let (plain, lists) = nfa.subsets(BUDGET).unwrap();
            assert_eq!(lists.into_iter().map(BTreeSet::from_iter).collect::<Vec<_>>(), sets);
            assert_eq!(plain.to_dfa(BUDGET).unwrap(), expected);
            assert_eq!(minimize(&nfa.to_dfa(BUDGET).unwrap()), minimize(&expected));
            assert_same(&nfa, &plain);
            sets.len()
        },
    )
}

fn letters(count: usize) -> Letters {
    Letters::new(('a'..).take(count).map(Letter::from))
}

/// Copies of one DFA, wired into each other so that they stay equivalent, and then a few edges moved.
fn dfa(choices: &mut impl Choices) -> Dfa {
    let (symbols, most) = (choices.pick(&[1, 2, 2, 3, 5, 8, 9, 20]), choices.pick(&[8, 100, 300, 300]));
    let (len, copies, period) = (choices.between(1, most), choices.between(1, 3), choices.between(2, 7));
    let (marking, wraps, is_random) = (choices.below(6), choices.one_in(2), choices.one_in(6));
    let output = |state: usize| match marking {
        0 | 1 => (state == len - 1).into(),
        2 => (state.is_multiple_of(period) && state > 0).into(),
        // A Sturmian word, on which Hopcroft's algorithm is slowest.
        3 => ((state + 1) * 610 / 987 - state * 610 / 987) as u32,
        4 => state.count_ones() % 2,
        _ => (state * period / len) as u32,
    };
    let ways: Vec<_> = (0..symbols).map(|symbol| if symbol == 0 { 0 } else { choices.below(6) }).collect();
    let mut target = |state: usize, way: usize| match way {
        _ if is_random => choices.below(len),
        0 | 1 if wraps => (state + 1) % len,
        0 | 1 => (state + 1).min(len - 1),
        2 => state,
        3 => 0,
        4 => state.saturating_sub(1),
        _ => state / 2,
    };
    let base: Vec<_> = (0..len * symbols).map(|cell| target(cell / symbols, ways[cell % symbols])).collect();
    let states = len * copies;
    let mut next: Vec<_> = (0..states * symbols)
        .map(|cell| (base[cell % base.len()] + len * ((cell / base.len() + cell % period) % copies)) as u32)
        .collect();
    for _ in 0..choices.below(4) {
        next[choices.below(states * symbols)] = choices.below(states) as u32;
    }
    let mut starts = vec![0];
    starts.extend(choices.one_in(4).then(|| choices.below(states) as u32));
    Dfa::new(symbols, next, (0..states).map(|state| output(state % len)).collect(), starts)
}

/// A ring of layers, each with edges only to itself and the next, so that a subset lies within one layer. The sizes
/// are around whole words of bits, and around those at which subsets stop being bits.
fn nfa(choices: &mut impl Choices) -> Automaton {
    let about = choices.pick(&[4, 32, 32, 64, 64, 96, 128, 256, 288, 352, 512, 700, 4096]) + choices.below(7) - 3;
    let (width, symbols) = (choices.between(1, 4), choices.between(1, 3));
    let layers = about.div_ceil(width);
    // The states of a layer are neighbours, or far apart.
    let is_spread = choices.one_in(2);
    let state = |layer: usize, place: usize| {
        (if is_spread { place * layers + layer % layers } else { layer % layers * width + place }) as u32
    };
    let mut edges = Vec::new();
    for (layer, place) in (0..layers).flat_map(|layer| (0..width).map(move |place| (layer, place))) {
        for symbol in 0..symbols as u32 {
            for _ in 0..if symbol == 0 { 1 } else { choices.pick(&[1, 0, 2]) } {
                edges.push((state(layer, place), symbol, state(layer + 1, choices.below(width))));
            }
        }
        if choices.one_in(5) {
            edges.push((state(layer, place), EPSILON, state(layer, choices.below(width))));
        }
    }
    let accepting = (0..layers * width).map(|_| choices.one_in(4)).collect();
    let starts = (0..choices.between(1, width)).map(|place| state(0, place)).collect();
    Automaton::new(letters(symbols), accepting, starts, edges)
}

/// Moore's algorithm as a textbook has it, and the rounds that it took.
fn naive_minimal(dfa: &Dfa) -> (Dfa, usize) {
    let mut classes: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
    let (mut rounds, mut count) = (0, 0);
    loop {
        // Splitting by one symbol at a time keeps the keys small.
        let (before, mut now) = (classes.clone(), 0);
        for symbol in 0..dfa.symbols() as u32 {
            let mut keys: Vec<_> = dfa
                .states()
                .map(|state| (classes[state as usize], before[dfa.next(state, symbol) as usize], state))
                .collect();
            keys.sort_unstable();
            now = 0;
            for class in keys.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
                class.iter().for_each(|key| classes[key.2 as usize] = now);
                now += 1;
            }
        }
        if now == count {
            break;
        }
        (rounds, count) = (rounds + 1, now);
    }
    let members: HashMap<u32, u32> = classes.iter().copied().zip(0..).collect();
    let starts = dfa.starts().iter().map(|&start| classes[start as usize]).collect();
    let step = |class: &u32, symbol| classes[dfa.next(members[class], symbol) as usize];
    (explore(dfa.symbols(), starts, step, |class| dfa.output(members[class])).0, rounds)
}

fn naive_subsets(nfa: &Automaton) -> (Dfa, Vec<BTreeSet<u32>>) {
    let close = |mut pending: Vec<u32>| {
        let mut set = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if set.insert(state) {
                pending.extend(nfa.targets(state, EPSILON));
            }
        }
        set
    };
    let step = |set: &BTreeSet<u32>, symbol| close(set.iter().flat_map(|&state| nfa.targets(state, symbol)).collect());
    let accepts = |set: &BTreeSet<u32>| set.iter().any(|&state| nfa.is_accepting(state)).into();
    explore(nfa.letters().len(), vec![close(nfa.starts().to_vec())], step, accepts)
}

/// The DFA of what `starts` reach, numbered breadth-first, and what each of its states is.
fn explore<S: Clone + Eq + Hash>(
    symbols: usize,
    starts: Vec<S>,
    step: impl Fn(&S, u32) -> S,
    output: impl Fn(&S) -> u32,
) -> (Dfa, Vec<S>) {
    let (mut states, mut numbers, mut next) = (Vec::new(), HashMap::new(), Vec::new());
    let mut number = |state: S, states: &mut Vec<S>| {
        *numbers.entry(state.clone()).or_insert_with(|| {
            states.push(state);
            states.len() as u32 - 1
        })
    };
    let starts = starts.into_iter().map(|start| number(start, &mut states)).collect();
    while next.len() < states.len() * symbols {
        let target = step(&states[next.len() / symbols], (next.len() % symbols) as u32);
        next.push(number(target, &mut states));
    }
    (Dfa::new(symbols, next, states.iter().map(output).collect(), starts), states)
}
