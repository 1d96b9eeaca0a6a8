//! Replacing letters: substitution, homomorphism and its inverse. A letter that is not mapped stays itself.

use kleene_syntax::Letter;

use super::automaton::check_size;
use super::closure::Stepper;
use super::{Automaton, Built, EPSILON, Letters, Word};
use crate::{Budget, StateId};

impl Automaton {
    /// Its words with each mapped letter replaced by any word of its automaton. Of two entries for a letter the first
    /// counts.
    ///
    /// # Errors
    /// If it outgrows `budget`; each edge on a mapped letter becomes a copy of that automaton.
    pub fn substitute(&self, map: &[(Letter, Automaton)], budget: Budget) -> Built {
        let own = self.widened(&Letters::new(map.iter().map(|entry| entry.0.clone())));
        let entries = entries(own.letters(), map);
        let unmapped = own.letters().iter().zip(&entries).filter(|letter| letter.1.is_none()).map(|letter| letter.0);
        let letters = Letters::new(unmapped.chain(map.iter().flat_map(|entry| entry.1.letters().iter())).cloned());
        let images: Vec<_> = map.iter().map(|entry| entry.1.widened(&letters)).collect();
        let stays: Vec<_> = own.letters().iter().map(|letter| letters.symbols(letter)).collect();

        let (mut states, mut edges) = (own.state_count(), Vec::new());
        for (from, label, to) in own.edges() {
            match entries.get(label as usize) {
                None => edges.push((from, EPSILON, to)),
                Some(None) => edges.extend(stays[label as usize].iter().map(|&symbol| (from, symbol, to))),
                Some(&Some(entry)) => {
                    let (image, base) = (&images[entry], states as StateId);
                    edges.extend(image.edges().map(|(a, label, b)| (base + a, label, base + b)));
                    edges.extend(image.starts().iter().map(|start| (from, EPSILON, base + start)));
                    edges.extend(image.finals().into_iter().map(|end| (base + end, EPSILON, to)));
                    states += image.state_count();
                }
            }
            check_size(budget, states, edges.len())?;
        }
        let mut accepting = own.accepting().to_vec();
        accepting.resize(states, false);
        Ok(Automaton::new(letters, accepting, own.starts().to_vec(), edges))
    }

    /// Its words with each mapped letter replaced by its word.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn homomorphism(&self, map: &[(Letter, Word)], budget: Budget) -> Built {
        let single =
            |(letter, word): &(Letter, Word)| (letter.clone(), Automaton::from_keywords(std::slice::from_ref(word)));
        self.substitute(&map.iter().map(single).collect::<Vec<_>>(), budget)
    }

    /// The words over the mapped letters that the homomorphism takes to its own. Only mapped letters are in the alphabet.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn inverse_homomorphism(&self, map: &[(Letter, Word)], budget: Budget) -> Built {
        let letters = Letters::new(map.iter().map(|entry| entry.0.clone()));
        let (mut stepper, mut edges) = (Stepper::new(self), Vec::new());
        for (symbol, entry) in (0..).zip(entries(&letters, map)) {
            let image = entry
                .and_then(|entry| map[entry].1.0.iter().map(|l| self.letters().symbol(l)).collect::<Option<Vec<_>>>());
            let Some(image) = image else { continue };
            for from in self.states() {
                let mut reached = vec![from];
                stepper.close(&mut reached);
                let reached = image.iter().fold(reached, |states, &symbol| stepper.step(&states, symbol));
                edges.extend(reached.into_iter().map(|to| (from, symbol, to)));
                check_size(budget, self.state_count(), edges.len())?;
            }
        }
        let bare = Automaton::new(letters, self.accepting().to_vec(), stepper.start(), edges);
        Ok(if self.has_names() { bare.with_names(self.all_names()) } else { bare })
    }
}

/// For each symbol, the first entry of `map` that holds it.
fn entries<T>(letters: &Letters, map: &[(Letter, T)]) -> Vec<Option<usize>> {
    let mut entries = vec![None; letters.len()];
    for (index, (letter, _)) in map.iter().enumerate().rev() {
        letters.symbols(letter).into_iter().for_each(|symbol| entries[symbol as usize] = Some(index));
    }
    entries
}
