//! Listing words in shortlex order, and searching them for what is undecidable: ambiguity, inclusion and equivalence.
//!
//! The searches try one character of each class, and take time in proportion to the words that they pass.

mod ambiguity;
mod lengths;
mod walker;

use kleene_automata::finite::{Witness, Word};
use kleene_automata::{Budget, OverBudget};

pub use ambiguity::Ambiguity;
use walker::Walker;

use crate::shortest::{LETTER_BYTES, Shortest};
use crate::{Built, Grammar, Symbol};

/// The outcome of a search through the words up to some length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Search<T> {
    /// The shortlex-least word that was looked for.
    Found(T),
    /// There is none at all: the words are finitely many, and every one was tried.
    Never,
    /// There is none of at most this many letters. Nothing is known of longer words.
    NoneUpTo(usize),
    /// The budget ran out.
    OverBudget {
        /// There is none of fewer letters than this.
        length: usize,
        /// The limit that was passed.
        limit: OverBudget,
    },
}

impl Grammar {
    /// Its words of at most `max_length` letters, in shortlex order, each character of a class by itself. Each takes
    /// polynomial time. If one would outgrow `budget`, the error comes in its place and ends the list.
    pub fn words(&self, max_length: usize, budget: Budget) -> impl Iterator<Item = Built<Word>> + use<> {
        let mut walker = Walker::new(self, true, budget);
        let shortest = Shortest::new(self).length(&[Symbol::Nonterminal(self.start)]);
        let mut lengths = shortest.into_iter().flat_map(move |shortest| shortest..=max_length);
        let mut next = move || {
            walker.meter.steps = 0;
            while !walker.advance()? {
                let Some(length) = lengths.next() else { return Ok(None) };
                walker.meter.afford(length.saturating_mul(LETTER_BYTES))?;
                if !walker.begin(length)? {
                    return Ok(None);
                }
            }
            Ok(Some(walker.word.clone()))
        };
        let mut is_over = false;
        std::iter::from_fn(move || {
            let word = if is_over { None } else { next().transpose() };
            is_over = !matches!(word, Some(Ok(_)));
            word
        })
    }

    /// Looks for its shortlex-least word with two trees, among those of at most `max_length` letters.
    pub fn ambiguity(&self, max_length: usize, budget: Budget) -> Search<Ambiguity> {
        search(&mut [Walker::new(self, false, budget)], &[self], max_length, |[walker]| {
            while walker.advance()? {
                if walker.is_ambiguous()? {
                    return Ambiguity::new(self, &walker.terminals, budget).map(Some);
                }
            }
            Ok(None)
        })
    }

    /// Looks for its shortlex-least word that `other` lacks, among those of at most `max_length` letters.
    pub fn not_included_in(&self, other: &Grammar, max_length: usize, budget: Budget) -> Search<Word> {
        search(&mut self.walkers(other, budget), &[self], max_length, |[ours, theirs]| {
            while ours.advance()? {
                if !theirs.contains(&ours.terminals)? {
                    return Ok(Some(ours.word.clone()));
                }
            }
            Ok(None)
        })
    }

    /// Looks for the shortlex-least word of exactly one of the two, among those of at most `max_length` letters.
    pub fn difference_from(&self, other: &Grammar, max_length: usize, budget: Budget) -> Search<Witness> {
        search(&mut self.walkers(other, budget), &[self, other], max_length, |[ours, theirs]| {
            loop {
                let in_first = match (ours.advance()?, theirs.advance()?) {
                    (false, false) => return Ok(None),
                    (true, true) if ours.terminals == theirs.terminals => continue,
                    (true, true) => ours.terminals < theirs.terminals,
                    (in_first, _) => in_first,
                };
                return Ok(Some(Witness { word: if in_first { &ours.word } else { &theirs.word }.clone(), in_first }));
            }
        })
    }

    /// Walkers over one alphabet, which share the budget.
    fn walkers(&self, other: &Grammar, budget: Budget) -> [Walker; 2] {
        let letters = self.terminals.union(&other.terminals);
        let half = Budget { bytes: budget.bytes / 2, steps: budget.steps / 2 };
        [self, other].map(|grammar| Walker::new(&grammar.widened(&letters), false, half))
    }
}

/// Calls `look` for each length. The words that it tries are those of `sources`, which the first walkers walk.
fn search<T, const N: usize>(
    walkers: &mut [Walker; N],
    sources: &[&Grammar],
    max_length: usize,
    mut look: impl FnMut(&mut [Walker; N]) -> Built<Option<T>>,
) -> Search<T> {
    for length in 0..=max_length {
        let mut attempt = || {
            let open = walkers.iter_mut().map(|walker| walker.begin(length)).collect::<Built<Vec<bool>>>()?;
            Ok(if open[..sources.len()].contains(&true) {
                look(walkers)?.map(Search::Found)
            } else {
                Some(Search::Never)
            })
        };
        match attempt() {
            Ok(None) => {}
            Ok(Some(outcome)) => return outcome,
            Err(limit) => return Search::OverBudget { length, limit: whole(limit, N) },
        }
    }
    let is_exhausted = |(Walker { lengths, meter, .. }, source): (&mut Walker, &&Grammar)| {
        let mut longer = (max_length + 1..).map(|length| lengths.reach(length, meter));
        source.is_finite() && longer.find(|reach| *reach != Ok(Some(false))) == Some(Ok(None))
    };
    if walkers.iter_mut().zip(sources).all(is_exhausted) { Search::Never } else { Search::NoneUpTo(max_length) }
}

/// The limit of a budget that was shared out evenly.
fn whole(limit: OverBudget, shares: usize) -> OverBudget {
    match limit {
        OverBudget::Bytes(bytes) => OverBudget::Bytes(bytes * shares),
        OverBudget::Steps(steps) => OverBudget::Steps(steps * shares as u64),
        other => other,
    }
}
