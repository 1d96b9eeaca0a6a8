//! Inclusion, equivalence and universality by antichains, without building a whole DFA.
//!
//! Words are tried in shortlex order. Each leads to some states of the left automaton and one set of the right, and is a
//! counterexample if one of those states accepts and the set does not. A pair of a state and a set is dropped if an
//! earlier word has reached the same state with a subset of that set: whatever ending refutes inclusion after the later
//! word does so after the earlier. So the first counterexample found is the least.
//!
//! Where the lesser words lead to the larger sets, that rule drops nothing. If it runs long, the search starts over and
//! lets later words of the same length cover earlier ones too. That still finds a shortest counterexample, which is then
//! lowered one letter at a time.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::frontier::{Frontier, Piece, members};
use super::membership::Ways;
use super::{Automaton, Built, Word};
use crate::{Budget, Subsets, Symbol};

/// A word that exactly one of two automata accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The word.
    pub word: Word,
    /// Whether the first of them is the one.
    pub in_first: bool,
}

impl Automaton {
    /// Its shortlex-least word that `other` rejects; nothing if its language is included in the other's.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    pub fn not_included_in(&self, other: &Automaton, budget: Budget) -> Built<Option<Word>> {
        let (left, right) = (self.widened(other.letters()), other.widened(self.letters()));
        Ok(counterexample(&[(&left, &right)], budget)?.map(|(_, symbols)| left.letters().least_word(symbols)))
    }

    /// The shortlex-least word that exactly one of the two accepts; nothing if they are equivalent.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    pub fn difference_from(&self, other: &Automaton, budget: Budget) -> Built<Option<Witness>> {
        let (left, right) = (self.widened(other.letters()), other.widened(self.letters()));
        let found = counterexample(&[(&left, &right), (&right, &left)], budget)?;
        Ok(found.map(|(side, symbols)| Witness { word: left.letters().least_word(symbols), in_first: side == 0 }))
    }

    /// The shortlex-least word over its alphabet that it rejects; nothing if it is universal.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    pub fn missing_word(&self, budget: Budget) -> Built<Option<Word>> {
        let loops = self.symbols().map(|symbol| (0, symbol, 0)).collect();
        Automaton::new(self.letters().clone(), vec![true], vec![0], loops).not_included_in(self, budget)
    }
}

type Found = Option<(usize, Vec<Symbol>)>;

/// The most steps for the search in strict order: a few tenths of a second.
const IN_ORDER: u64 = 1 << 28;

/// The least counterexample to any of `inclusions`, and to which.
fn counterexample(inclusions: &[(&Automaton, &Automaton)], budget: Budget) -> Built<Found> {
    // A large input gets time in proportion, since a DFA gains nothing by starting over.
    let size: usize = inclusions.iter().map(|(left, right)| left.edge_count() + right.edge_count()).sum();
    let steps = (IN_ORDER + 256 * size as u64).min(budget.steps / 2);
    search(inclusions, true, Budget { steps, ..budget }).or_else(|_| search(inclusions, false, budget))
}

/// The searches advance one length at a time, so that a short counterexample to one spares the others.
fn search(inclusions: &[(&Automaton, &Automaton)], in_order: bool, budget: Budget) -> Built<Found> {
    let spent = &mut Spent { budget, bytes: 0, steps: 0 };
    let searches = inclusions.iter().map(|&(left, right)| Search::new(left, right, in_order, spent));
    let mut searches = searches.collect::<Built<Vec<_>>>()?;
    while searches.iter().any(|search| !search.queue.is_empty()) {
        let mut found = Vec::new();
        for (side, search) in searches.iter_mut().enumerate() {
            if let Some(word) = search.refutation() {
                found.push((if in_order { word } else { search.lower(word, spent)? }, side));
            }
        }
        if let Some((symbols, side)) = found.into_iter().min() {
            return Ok(Some((side, symbols)));
        }
        searches.iter_mut().try_for_each(|search| search.lengthen(Symbol::MAX, spent))?;
    }
    Ok(None)
}

struct Spent {
    budget: Budget,
    bytes: usize,
    steps: u64,
}

struct Search<'a> {
    /// Whether only earlier words may cover a word.
    in_order: bool,
    /// Where the empty word leads.
    start: (Vec<Piece>, Vec<Piece>),
    left: Frontier<'a>,
    right: Frontier<'a>,
    /// The words of the current length that are still worth extending: where each leads on the left and on the right.
    queue: VecDeque<(Vec<Piece>, u32)>,
    /// The number in `ways` of the first of them.
    way: usize,
    ways: Ways,
    /// The sets met on the right, and the left states that each has been reached with, by word.
    sets: Subsets,
    reached: FxHashMap<(u32, u32), u32>,
    /// The sets that have been queued, listed under their last state or, if empty, at the end; each with its words folded
    /// into four, which rules out most that are no subset.
    listed: Vec<Vec<(u32, u128)>>,
    is_listed: Vec<bool>,
    /// The two ends of the word in hand, and the right one in full.
    states: Vec<Piece>,
    set: Vec<Piece>,
    dense: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(left: &'a Automaton, right: &'a Automaton, in_order: bool, spent: &mut Spent) -> Built<Search<'a>> {
        let (listed, dense) = (vec![Vec::new(); right.state_count() + 1], vec![0; right.state_count().div_ceil(32)]);
        let (left, right) = (Frontier::new(left, spent.budget)?, Frontier::new(right, spent.budget)?);
        let (start, queue, ways, sets, reached, is_listed, states, set) = Default::default();
        let mut search = Search {
            in_order,
            start,
            left,
            right,
            queue,
            way: 0,
            ways,
            sets,
            reached,
            listed,
            is_listed,
            states,
            set,
            dense,
        };
        search.start = search.ends(0);
        search.visit(0, spent);
        Ok(search)
    }

    /// The first word in the queue that is a counterexample.
    fn refutation(&self) -> Option<Vec<Symbol>> {
        let refutes = |(states, set): &(Vec<Piece>, u32)| {
            self.left.accepts(states) && !self.right.accepts(self.sets.get(*set).as_chunks().0)
        };
        self.queue.iter().position(refutes).map(|index| self.ways.symbols(self.way + index))
    }

    /// The sets that the frontiers hold for `symbol`.
    fn ends(&mut self, symbol: Symbol) -> (Vec<Piece>, Vec<Piece>) {
        self.left.take(symbol, &mut self.states);
        self.right.take(symbol, &mut self.set);
        (self.states.clone(), self.set.clone())
    }

    /// The least counterexample, given a shortest one.
    fn lower(&mut self, mut word: Vec<Symbol>, spent: &mut Spent) -> Built<Vec<Symbol>> {
        let (mut from, bytes) = (self.start.clone(), spent.bytes);
        for place in 0..word.len() {
            while word[place] > 0
                && let Some(ending) = self.ending(&from, word[place], word.len() - place, spent)?
            {
                word[place..].copy_from_slice(&ending);
                spent.bytes = bytes;
            }
            self.left.spread(&from.0);
            self.right.spread(&from.1);
            (from, spent.bytes) = (self.ends(word[place]), bytes);
        }
        Ok(word)
    }

    /// Searches afresh for a counterexample of `length` symbols from `from`, whose first is less than `below`. There is
    /// no shorter one.
    fn ending(
        &mut self,
        from: &(Vec<Piece>, Vec<Piece>),
        below: Symbol,
        length: usize,
        spent: &mut Spent,
    ) -> Built<Option<Vec<Symbol>>> {
        (self.queue, self.way, self.ways, self.sets, self.reached) = Default::default();
        self.listed.iter_mut().for_each(Vec::clear);
        self.is_listed = vec![false];
        spent.steps += self.listed.len() as u64;
        self.queue.push_back((from.0.clone(), self.sets.intern(from.1.as_flattened()).0));
        for below in std::iter::once(below).chain(std::iter::repeat(Symbol::MAX)).take(length) {
            self.lengthen(below, spent)?;
        }
        Ok(self.refutation())
    }

    /// Replaces the words in the queue by their extensions by a symbol less than `below`.
    fn lengthen(&mut self, below: Symbol, spent: &mut Spent) -> Built<()> {
        for _ in 0..self.queue.len() {
            let Some((states, set)) = self.queue.pop_front() else { break };
            spent.steps += (self.left.spread(&states) + self.right.spread(self.sets.get(set).as_chunks().0)) as u64;
            let mut from = 0;
            while let Some(symbol) = self.left.next_symbol(from).filter(|&symbol| symbol < below) {
                if self.visit(symbol, spent) {
                    self.ways.extend(self.way, symbol);
                }
                from = symbol + 1;
            }
            self.way += 1;
            spent.budget.check(spent.bytes, spent.steps)?;
        }
        for index in 0..if self.in_order { 0 } else { self.queue.len() } {
            let (states, number) = std::mem::take(&mut self.queue[index]);
            (self.states, self.set) = (states, self.sets.get(number).as_chunks().0.to_vec());
            self.drop_covered(number, spent);
            self.queue[index] = (std::mem::take(&mut self.states), number);
            spent.budget.check(spent.bytes, spent.steps)?;
        }
        Ok(())
    }

    /// Queues the word that the frontiers hold for `symbol`, unless earlier words cover all of it.
    fn visit(&mut self, symbol: Symbol, spent: &mut Spent) -> bool {
        self.left.take(symbol, &mut self.states);
        self.right.take(symbol, &mut self.set);
        let (number, new) = self.sets.intern(self.set.as_flattened());
        if new {
            self.is_listed.push(false);
            spent.bytes += 16 * self.set.len() + 128;
        }
        spent.steps += 32 + 8 * (self.states.len() + self.set.len()) as u64;
        // Most words lead to a set that has been met, with states that it has been met with.
        drop_reached(&mut self.states, &self.reached, number);
        if self.states.is_empty() {
            return false;
        }
        // Those that a subset covers are noted too, so that this is asked only once.
        self.states.iter().for_each(|&[word, bits]| *self.reached.entry((number, word)).or_default() |= bits);
        spent.bytes += 48 * self.states.len() + 64;
        self.drop_covered(number, spent);
        if self.states.is_empty() {
            return false;
        }
        if !std::mem::replace(&mut self.is_listed[number as usize], true) {
            let last =
                self.set.last().map_or(self.listed.len() - 1, |&[word, bits]| (32 * word + bits.ilog2()) as usize);
            self.listed[last].push((number, summary(&self.set)));
        }
        self.queue.push_back((self.states.clone(), number));
        true
    }

    /// Drops the left states that have been reached with a proper subset of the set in hand.
    fn drop_covered(&mut self, number: u32, spent: &mut Spent) {
        let summary = summary(&self.set);
        self.set.iter().for_each(|&[word, bits]| self.dense[word as usize] = bits);
        let lists = members(&self.set)
            .map(|state| state as usize)
            .chain([self.listed.len() - 1])
            .map(|last| &self.listed[last]);
        for &(earlier, own) in lists.inspect(|list| spent.steps += 2 + 4 * list.len() as u64).flatten() {
            let within = |&[word, bits]: &Piece| bits & !self.dense[word as usize] == 0;
            if own & !summary == 0 && earlier != number && self.sets.get(earlier).as_chunks().0.iter().all(within) {
                drop_reached(&mut self.states, &self.reached, earlier);
                if self.states.is_empty() {
                    break;
                }
            }
        }
        self.set.iter().for_each(|&[word, _]| self.dense[word as usize] = 0);
    }
}

fn summary(set: &[Piece]) -> u128 {
    set.iter().fold(0, |all, &[word, bits]| all | u128::from(bits) << (32 * (word % 4)))
}

/// Takes out of `states` those that have been reached with `set`.
fn drop_reached(states: &mut Vec<Piece>, reached: &FxHashMap<(u32, u32), u32>, set: u32) {
    states.retain_mut(|[word, bits]| {
        *bits &= !reached.get(&(set, *word)).unwrap_or(&0);
        *bits != 0
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finite::Letters;

    #[test]
    fn both_searches_find_the_same_counterexample() {
        let mut seed = 5u64;
        let mut below = |bound: u32| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as u32 % bound
        };
        let (letters, mut long) = (Letters::new(['a', 'b', 'c'].map(Into::into)), 0);
        for _ in 0..5_000 {
            let mut random = |edges: u32, share: u32| {
                let edges = (0..edges).map(|_| (below(8), below(3), below(8))).collect();
                Automaton::new(letters.clone(), (0..8).map(|_| below(4) < share).collect(), vec![0], edges)
            };
            let (a, b) = (random(20, 1), random(55, 3));
            for inclusions in [&[(&a, &b)][..], &[(&a, &b), (&b, &a)]] {
                let expected = search(inclusions, true, Budget::default()).unwrap();
                long += usize::from(expected.as_ref().is_some_and(|found| found.1.len() > 2));
                assert_eq!(search(inclusions, false, Budget::default()).unwrap(), expected, "{a:?} {b:?}");
            }
        }
        assert!(long > 300, "{long}");
    }
}
