//! Counting the words of each length, and drawing them uniformly.

use kleene_syntax::Letter;
use num_bigint::BigUint;

use super::{Automaton, Built, Letters, Word};
use crate::{Budget, Dfa, minimize};

/// How many words of each length lead from each state of the minimal DFA to acceptance.
///
/// ```
/// use kleene_automata::Budget;
/// use kleene_automata::finite::Automaton;
///
/// let census = Automaton::from_regex("[a-z]*0", Budget::default())?.census(3, Budget::default())?;
/// assert_eq!(census.count(3).to_string(), "676");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Census {
    letters: Letters,
    dfa: Dfa,
    /// By length, then by state. It ends early with a row of zeros if no longer word is accepted.
    counts: Vec<Vec<BigUint>>,
    max_length: usize,
}

impl Automaton {
    /// The census of its words of at most `max_length` letters. Each character of a class counts.
    ///
    /// # Errors
    /// If determinizing, or the numbers, outgrow `budget`.
    pub fn census(&self, max_length: usize, budget: Budget) -> Built<Census> {
        let dfa = minimize(&self.to_dfa(budget)?);
        let sizes: Vec<usize> = self.letters().iter().map(size).collect();
        let mut counts = vec![dfa.states().map(|state| BigUint::from(dfa.output(state))).collect::<Vec<_>>()];
        let (mut bytes, mut steps) = (0, 0);
        while let Some(shorter) =
            counts.last().filter(|row| counts.len() <= max_length && row.iter().any(|n| n.bits() > 0))
        {
            let own: usize = shorter.iter().map(|count| 48 + count.bits() as usize / 8).sum();
            (bytes, steps) = (bytes + own, steps + (own * dfa.symbols()) as u64);
            budget.check(bytes, steps)?;
            let count =
                |state| dfa.row(state).iter().zip(&sizes).map(|(&to, &size)| &shorter[to as usize] * size).sum();
            counts.push(dfa.states().map(count).collect());
        }
        Ok(Census { letters: self.letters().clone(), dfa, counts, max_length })
    }

    /// How many words it accepts; nothing if there is no end of them. Each character of a class counts.
    ///
    /// ```
    /// # use kleene_automata::{Budget, finite::Automaton};
    /// let count = |pattern| Automaton::from_regex(pattern, Budget::default()).unwrap().word_count(Budget::default());
    /// assert_eq!([count("[a-z]?0|a{30000}"), count("a*")], [Ok(Some(28u8.into())), Ok(None)]);
    /// ```
    ///
    /// # Errors
    /// If determinizing, or the numbers, outgrow `budget`.
    pub fn word_count(&self, budget: Budget) -> Built<Option<BigUint>> {
        if !self.is_finite() {
            return Ok(None);
        }
        // Without its dead state the DFA has no cycle, so each state can pass its count on, once, to those after it.
        let dfa = self.minimize(budget)?.trim();
        let sizes: Vec<usize> = dfa.letters().iter().map(size).collect();
        let mut ways = vec![BigUint::ZERO; dfa.state_count()];
        dfa.starts().iter().for_each(|&start| ways[start as usize] += 1u8);
        let weight = |number: &BigUint| number.bits() / 8;
        let (mut total, mut bytes, mut steps) = (BigUint::ZERO, 0, 0);
        for &state in dfa.components().members.iter().rev().flatten() {
            let own = std::mem::take(&mut ways[state as usize]);
            for &(symbol, to) in dfa.edges_from(state) {
                let sum = &mut ways[to as usize];
                bytes -= weight(sum);
                *sum += &own * sizes[symbol as usize];
                (bytes, steps) = (bytes + weight(sum), steps + 32 + weight(&own) / 4);
                budget.check(bytes as usize, steps)?;
            }
            bytes -= weight(&own);
            if dfa.is_accepting(state) {
                total += own;
            }
        }
        Ok(Some(total))
    }
}

fn size(letter: &Letter) -> usize {
    if let Letter::Class(class) = letter { class.len() } else { 1 }
}

impl Census {
    /// The number of words of exactly `length` letters.
    ///
    /// # Panics
    /// If the census was not taken that far.
    pub fn count(&self, length: usize) -> &BigUint {
        assert!(length <= self.max_length, "the census ends at length {}", self.max_length);
        &self.counts[length.min(self.counts.len() - 1)][0]
    }

    /// The number of all words up to the length that the census was taken to.
    pub fn total(&self) -> BigUint {
        self.counts.iter().map(|row| &row[0]).sum()
    }

    /// One of the words of `length` letters, each as likely as the others if the bits from `random` are.
    ///
    /// # Panics
    /// If the census was not taken that far.
    pub fn sample(&self, length: usize, random: &mut impl FnMut() -> u64) -> Option<Word> {
        let total = Some(self.count(length)).filter(|total| total.bits() > 0)?;
        let digits = total.bits().div_ceil(32);
        let draw =
            || BigUint::new((0..digits).map(|_| (random() >> 32) as u32).collect()) >> (32 * digits - total.bits());
        let mut rank = std::iter::repeat_with(draw).find(|rank| rank < total)?;
        let (mut state, mut word) = (0, Vec::new());
        for rest in self.counts[..length].iter().rev() {
            for (letter, &target) in self.letters.iter().zip(self.dfa.row(state)) {
                let each = &rest[target as usize];
                let all = each * size(letter);
                if rank >= all {
                    rank -= all;
                    continue;
                }
                word.push(match letter {
                    Letter::Class(class) => class.nth(usize::try_from(&rank / each).ok()?)?.into(),
                    _ => letter.clone(),
                });
                (state, rank) = (target, rank % each);
                break;
            }
        }
        Some(Word(word))
    }
}
