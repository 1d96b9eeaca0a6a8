//! Numbers for the subsets that a subset construction meets.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// Distinct lists of words, numbered from 0 in the order they were first seen, and stored end to end.
///
/// ```
/// let mut subsets = kleene_automata::Subsets::default();
/// assert_eq!(subsets.intern(&[1, 2]), (0, true));
/// assert_eq!(subsets.intern(&[1, 2]), (0, false));
/// assert_eq!(subsets.get(0), [1, 2]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Subsets {
    words: Vec<u32>,
    ends: Vec<usize>,
    /// Each list's hash and number. With the hash at hand, growing the table reads no list.
    index: HashTable<(u32, u32)>,
}

impl Subsets {
    /// The number of `subset`, and whether it is new.
    pub fn intern(&mut self, subset: &[u32]) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(subset) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let (words, ends) = (&self.words, &self.ends);
        let same = |&(other, number): &(u32, u32)| other == hash && list(words, ends, number) == subset;
        match self.index.entry(widen(hash), same, |entry| widen(entry.0)) {
            Entry::Occupied(entry) => (entry.get().1, false),
            Entry::Vacant(entry) => {
                let number = self.ends.len() as u32;
                entry.insert((hash, number));
                self.words.extend_from_slice(subset);
                self.ends.push(self.words.len());
                (number, true)
            }
        }
    }

    /// The subset with this number.
    #[inline]
    pub fn get(&self, number: u32) -> &[u32] {
        list(&self.words, &self.ends, number)
    }

    /// How many subsets there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The memory in use, in bytes.
    pub fn bytes(&self) -> usize {
        4 * self.words.len() + 24 * self.ends.len()
    }

    /// Forgets every subset but keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.index.clear();
    }
}

#[inline]
fn list<'w>(words: &'w [u32], ends: &[usize], number: u32) -> &'w [u32] {
    let number = number as usize;
    &words[number.checked_sub(1).map_or(0, |previous| ends[previous])..ends[number]]
}
