//! Numbers for the subsets that a subset construction meets.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// The slots in the first table.
const FIRST_SLOTS: usize = 16;
/// The most subsets. An entry has 31 bits for a number, and this is only tested when the table doubles.
const MAX_SUBSETS: usize = 1 << 30;
/// The bytes counted for a subset beside its words: 8 for its end, and 20 for its share of the slots, which is from 12 to
/// 24 as the table is from two thirds to one third full.
const SUBSET_BYTES: usize = 28;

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
    /// A table with open addressing, indexed by the top bits of the hash; a power of two.
    slots: Vec<Slot>,
}

/// With the hash at hand, growing the table reads no list.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// The list's number plus one, times two, plus one if it is one word long; 0 if the slot is free. The hash of one word
    /// is one to one, so such lists need no comparing.
    entry: u32,
}

/// The hash of a subset, worked out ahead of interning it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hash(u32);

impl Hash {
    #[inline]
    pub fn of(subset: &[u32]) -> Hash {
        let word = if let [only] = *subset { only } else { FxBuildHasher.hash_one(subset) as u32 };
        // Shifting in by xor and multiplying by an odd number can both be undone, so distinct words keep distinct hashes.
        // A multiplication comes last because it mixes best into the top bits, which choose the slot.
        let mixed = (word ^ word >> 16).wrapping_mul(0x7FEB_352D);
        Hash((mixed ^ mixed >> 15).wrapping_mul(0x846C_A68B))
    }
}

impl Subsets {
    /// The number of `subset`, and whether it is new.
    ///
    /// # Panics
    /// At 2³⁰ subsets.
    #[inline]
    pub fn intern(&mut self, subset: &[u32]) -> (u32, bool) {
        self.intern_hashed(subset, Hash::of(subset))
    }

    #[inline]
    pub(crate) fn intern_hashed(&mut self, subset: &[u32], Hash(hash): Hash) -> (u32, bool) {
        // Linear probing slows sharply as a table fills, so it doubles at two thirds. A free slot then ends every probe.
        if 3 * self.len() >= 2 * self.slots.len() {
            self.grow();
        }
        let (single, mut index) = (u32::from(subset.len() == 1), self.home(hash));
        while let Some(number) = (self.slots[index].entry >> 1).checked_sub(1) {
            let slot = self.slots[index];
            // The list lies elsewhere in memory, so it is read only when the slot cannot decide.
            if slot.hash == hash && slot.entry & 1 == single && (single == 1 || self.get(number) == subset) {
                return (number, false);
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
        self.words.extend(subset.iter().copied());
        self.ends.push(self.words.len());
        self.slots[index] = Slot { hash, entry: (self.len() as u32) << 1 | single };
        (self.len() as u32 - 1, true)
    }

    /// Reads the slots of `hashes` with no branch between, so that their cache misses overlap.
    pub(crate) fn warm(&self, hashes: impl Iterator<Item = Hash>) {
        let slots = hashes.filter_map(|hash| self.slots.get(self.home(hash.0)));
        // Nothing uses the result, so without `black_box` the loads would be optimised away.
        std::hint::black_box(slots.fold(0, |bits, slot| bits | slot.entry));
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        // With the top bits as the index, slots keep their order when the table doubles, and `grow` writes in sequence.
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[cold]
    fn grow(&mut self) {
        assert!(self.len() < MAX_SUBSETS, "too many subsets");
        let larger = vec![Slot::default(); (2 * self.slots.len()).max(FIRST_SLOTS)];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.entry != 0) {
            let mut index = self.home(slot.hash);
            while self.slots[index].entry != 0 {
                index = (index + 1) & (self.slots.len() - 1);
            }
            self.slots[index] = slot;
        }
    }

    /// The subset with this number.
    #[inline]
    pub fn get(&self, number: u32) -> &[u32] {
        let number = number as usize;
        &self.words[number.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[number]]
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
        size_of_val(&*self.words) + SUBSET_BYTES * self.ends.len()
    }

    /// Forgets every subset but keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.slots.fill(Slot::default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lists that differ only in low bits, only in high bits, or only in a later word.
    fn families() -> [fn(u32) -> Vec<u32>; 4] {
        [|n| vec![n], |n| vec![n << 16], |n| vec![n >> 4, n & 15], |n| vec![7, 7, n.reverse_bits()]]
    }

    #[test]
    fn lists_lie_near_their_homes_and_are_counted_in_full() {
        for family in families() {
            let mut subsets = Subsets::default();
            (0..5000).for_each(|number| assert_eq!(subsets.intern(&family(number)), (number, true)));
            let taken = subsets.slots.iter().enumerate().filter(|(_, slot)| slot.entry != 0);
            let distance =
                |(index, slot): (usize, &Slot)| index.wrapping_sub(subsets.home(slot.hash)) % subsets.slots.len();
            assert!(taken.map(distance).sum::<usize>() < 2 * 5000, "{:?}", family(1));
            let used = size_of_val(&*subsets.words) + size_of_val(&*subsets.ends) + size_of_val(&*subsets.slots);
            assert!((used..2 * used).contains(&subsets.bytes()));
        }
    }

    #[test]
    fn lists_with_one_hash_stay_apart() {
        let (mut subsets, hash) = (Subsets::default(), Hash::of(&[5]));
        for is_new in [true, false] {
            for (number, list) in (0..).zip([&[5, 0][..], &[5], &[], &[0, 5], &[5, 0, 0]]) {
                assert_eq!(subsets.intern_hashed(list, hash), (number, is_new));
            }
        }
        // A list of one word is known by its hash alone.
        let mut hashes: Vec<u32> =
            (0..1 << 16).flat_map(|n| [n, (n + 1) << 16 | 1]).map(|n| Hash::of(&[n]).0).collect();
        hashes.sort_unstable();
        hashes.dedup();
        assert_eq!(hashes.len(), (1 << 17) - 1);
    }
}
