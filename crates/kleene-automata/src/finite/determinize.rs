//! The subset construction on an [`Automaton`].
//!
//! Both forms here are a [`Powerset`] for the one [`determinize`](crate::determinize()) that also feeds the JIT. The plain one keeps whole
//! ε-closed sets, as a textbook shows them. The packed one keeps only the states that read or accept, as bits, and moves
//! a byte of them at a time through tables.

use super::automaton::check_size;
use super::closure::Stepper;
use super::{Automaton, Built, EPSILON, Kind};
use crate::determinize::determinize_reserving;
use crate::{Budget, Dfa, OverBudget, Powerset, StateId, Subsets, Symbol};

impl Automaton {
    /// The complete DFA of the reachable ε-closed subsets. If this automaton has names, its states are named as sets.
    ///
    /// # Errors
    /// If it outgrows `budget`; it can have 2ⁿ states.
    pub fn determinize(&self, budget: Budget) -> Built {
        let (dfa, subsets) = self.subset_table(budget)?;
        let automaton = Automaton::from_dfa(self.letters().clone(), &dfa);
        if !self.has_names() {
            return Ok(automaton);
        }
        let longest = self.states().map(|state| self.name(state).len()).max().unwrap_or(0);
        budget.check(subsets.bytes().saturating_mul(1 + longest / 4), 0)?;
        Ok(automaton.with_names(dfa.states().map(|state| self.name_of_set(subsets.get(state))).collect()))
    }

    /// As [`determinize`](Automaton::determinize), with the subset that each state is.
    ///
    /// # Errors
    /// As there.
    pub fn subsets(&self, budget: Budget) -> Built<(Automaton, Vec<Vec<StateId>>)> {
        let (dfa, subsets) = self.subset_table(budget)?;
        let lists: Vec<Vec<StateId>> = dfa.states().map(|state| subsets.get(state).to_vec()).collect();
        let automaton = Automaton::from_dfa(self.letters().clone(), &dfa);
        let names = self.has_names().then(|| lists.iter().map(|list| self.name_of_set(list)).collect());
        Ok((names.into_iter().fold(automaton, Automaton::with_names), lists))
    }

    /// The table of some complete DFA for the language, by the quickest way. A DFA keeps its states' numbers.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn to_dfa(&self, budget: Budget) -> Built<Dfa> {
        if self.kind() == Kind::Dfa {
            return self.own_table(budget);
        }
        let Some(mut packed) = Packed::new(self) else { return Ok(self.subset_table(budget)?.0) };
        Ok(within(&mut packed, budget)?.0)
    }

    fn subset_table(&self, budget: Budget) -> Built<(Dfa, Subsets)> {
        let by_symbol = vec![Vec::new(); self.letters().len()];
        let source = &mut Plain { automaton: self, stepper: Stepper::new(self), by_symbol };
        within(source, budget)
    }

    fn own_table(&self, budget: Budget) -> Built<Dfa> {
        let (symbols, dead) = (self.letters().len(), self.state_count() as StateId);
        let states = self.state_count() + usize::from(self.edge_count() < self.state_count() * symbols);
        check_size(budget, states, states.saturating_mul(symbols))?;
        let mut next = vec![dead; states * symbols];
        self.edges().for_each(|(from, symbol, to)| next[from as usize * symbols + symbol as usize] = to);
        let mut outputs: Vec<u32> = self.accepting().iter().map(|&accepts| accepts.into()).collect();
        outputs.resize(states, 0);
        Ok(Dfa::new(symbols, next, outputs, self.starts().to_vec()))
    }
}

/// Determinizes in half of `budget`, which leaves room for the lists to double as they grow and for what is made of them.
/// Minimizing and listing edges take 20 bytes a transition, as in `check_size`.
fn within(source: &mut impl Powerset, budget: Budget) -> Built<(Dfa, Subsets)> {
    let half = Budget { bytes: (budget.bytes / 2).min(u32::MAX as usize), ..budget };
    determinize_reserving(source, 20 / 2, half)
        .map_err(|over| if let OverBudget::Bytes(_) = over { OverBudget::Bytes(budget.bytes) } else { over })
}

struct Plain<'a> {
    automaton: &'a Automaton,
    stepper: Stepper<'a>,
    by_symbol: Vec<Vec<StateId>>,
}

impl Powerset for Plain<'_> {
    fn symbols(&self) -> usize {
        self.by_symbol.len()
    }

    fn starts(&self) -> Vec<Vec<u32>> {
        vec![self.automaton.closure(self.automaton.starts())]
    }

    fn output(&mut self, subset: &[u32]) -> u32 {
        self.automaton.any_accepts(subset).into()
    }

    fn successors(&mut self, subset: &[u32], mut emit: impl FnMut(Symbol, &[u32])) {
        self.stepper.spread(subset, &mut self.by_symbol);
        for (symbol, targets) in (0..).zip(&mut self.by_symbol) {
            self.stepper.close(targets);
            emit(symbol, targets);
            targets.clear();
        }
    }
}

/// A subset is `words` words: bit 0 for acceptance, and a bit for each state that reads something.
struct Packed {
    symbols: usize,
    words: usize,
    start: Vec<u32>,
    /// For each byte of a subset and each value of it, the subsets that its states lead to, symbol by symbol.
    moves: Vec<u32>,
    row: Vec<u32>,
}

/// The most words in the tables, which should stay in the cache.
const MOST_MOVES: usize = 1 << 18;

impl Packed {
    fn new(automaton: &Automaton) -> Option<Packed> {
        let reads = |&state: &StateId| automaton.edges_from(state).first().is_some_and(|edge| edge.0 != EPSILON);
        let readers: Vec<StateId> = automaton.states().filter(reads).collect();
        let (symbols, words) = (automaton.letters().len(), (readers.len() + 1).div_ceil(32));
        let width = symbols * words;
        if (4 * words * 256).saturating_mul(width) > MOST_MOVES || automaton.state_count() > 4096 {
            return None;
        }
        let pack = |states: Vec<StateId>| {
            let mut bits = vec![0; words];
            bits[0] = automaton.any_accepts(&states).into();
            for index in states.iter().filter_map(|state| readers.binary_search(state).ok()) {
                bits[(index + 1) / 32] |= 1 << ((index + 1) % 32);
            }
            bits
        };
        let (mut stepper, mut moves) = (Stepper::new(automaton), vec![0; 4 * words * 256 * width]);
        for (bit, &reader) in (1usize..).zip(&readers) {
            let row: Vec<u32> = automaton.symbols().flat_map(|symbol| pack(stepper.step(&[reader], symbol))).collect();
            for value in (0..256).filter(|value| value >> (bit % 8) & 1 != 0) {
                let entry = &mut moves[(bit / 8 * 256 + value) * width..][..width];
                entry.iter_mut().zip(&row).for_each(|(word, more)| *word |= more);
            }
        }
        Some(Packed { symbols, words, start: pack(stepper.start()), moves, row: vec![0; width] })
    }
}

impl Powerset for Packed {
    fn symbols(&self) -> usize {
        self.symbols
    }

    fn starts(&self) -> Vec<Vec<u32>> {
        vec![self.start.clone()]
    }

    fn output(&mut self, subset: &[u32]) -> u32 {
        subset[0] & 1
    }

    #[inline]
    fn successors(&mut self, subset: &[u32], mut emit: impl FnMut(Symbol, &[u32])) {
        let width = self.row.len();
        self.row.fill(0);
        for (index, value) in subset.iter().flat_map(|word| word.to_le_bytes()).enumerate().filter(|byte| byte.1 != 0) {
            let entry = &self.moves[(index * 256 + usize::from(value)) * width..][..width];
            self.row.iter_mut().zip(entry).for_each(|(word, more)| *word |= more);
        }
        (0..).zip(self.row.chunks(self.words)).for_each(|(symbol, target)| emit(symbol, target));
    }
}
