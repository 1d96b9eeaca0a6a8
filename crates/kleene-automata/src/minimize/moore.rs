//! Moore's rounds: each gives two states one class only if they, and their targets on every symbol, had one before.
//!
//! A state that is alone in its class stays so, and takes no more part. A round makes headway if it adds a quarter to the
//! classes or takes a quarter of the states out, and there can only be O(log n) such rounds.

use crate::{Dfa, StateId};

/// How many rounds without headway are put up with.
const PATIENCE: usize = 3;

/// Refines `classes`, at first the outputs, and returns whether they are now those of equivalent states. They are
/// numbered below the number of states.
pub(super) fn refine(dfa: &Dfa, classes: &mut [u32]) -> bool {
    let bits = usize::BITS - dfa.len().leading_zeros();
    let mut active: Vec<StateId> = dfa.states().collect();
    let mut keys: Vec<u64> = classes.iter().map(|&output| output.into()).collect();
    let mut numbering = Numbering::default();
    // Classes of several states are numbered upwards afresh in each round; the others downwards, once.
    let (mut count, mut retired, mut patience) = (0, 0, PATIENCE);
    loop {
        let (before, was_active) = (count, active.len());
        numbering.number(&mut keys, count - retired);
        count = retired + numbering.shared.len();
        let mut numbers = vec![0; numbering.shared.len()];
        let mut next = 0;
        for (number, &shared) in numbers.iter_mut().zip(&numbering.shared) {
            *number = if shared { next } else { dfa.len() - 1 - retired } as u32;
            next += usize::from(shared);
            retired += usize::from(!shared);
        }
        let mut kept = 0;
        for index in 0..active.len() {
            let (state, class) = (active[index], numbers[keys[index] as usize]);
            classes[state as usize] = class;
            (active[kept], keys[kept]) = (state, class.into());
            kept += usize::from((class as usize) < next);
        }
        active.truncate(kept);
        keys.truncate(kept);
        if count == before || kept == 0 {
            return true;
        }
        if 4 * count < 5 * before && 4 * kept > 3 * was_active {
            let Some(left) = patience.checked_sub(1) else { return false };
            patience = left;
        }

        let mut used = bits;
        for symbol in 0..dfa.symbols() {
            if used + bits > u64::BITS {
                numbering.number(&mut keys, next);
                used = bits;
            }
            for (key, &state) in keys.iter_mut().zip(&active) {
                *key = *key << bits | u64::from(classes[dfa.next(state, symbol as u32) as usize]);
            }
            used += bits;
        }
    }
}

/// Replaces keys by small numbers, through a table with open addressing.
#[derive(Default)]
struct Numbering {
    /// A key in two halves, and its number plus one; 0 for an empty slot.
    slots: Vec<[u32; 3]>,
    /// For each number, whether more than one key had it.
    shared: Vec<bool>,
}

/// How many keys are looked up together, and the most slots that the nearer caches hold.
const BATCH: usize = 256;
const CACHED: usize = 1 << 15;

impl Numbering {
    /// Numbers `keys`, of which at least `known` differ.
    fn number(&mut self, keys: &mut [u64], known: usize) {
        // Most rounds do little more than double the classes. One that does more gets room for all.
        let full = (keys.len() + keys.len() / 2 + 2).next_power_of_two();
        self.slots.clear();
        self.slots.resize(full.min((8 * known + 8 * BATCH).next_power_of_two()), [0; 3]);
        self.shared.clear();
        for batch in keys.chunks_mut(BATCH) {
            if self.slots.len() < full && 3 * (self.shared.len() + batch.len()) > 2 * self.slots.len() {
                let old = std::mem::replace(&mut self.slots, vec![[0; 3]; full]);
                for slot in old.into_iter().filter(|slot| slot[2] != 0) {
                    *self.slot(u64::from(slot[1]) << 32 | u64::from(slot[0])) = slot;
                }
            }
            if self.slots.len() > CACHED {
                // Read with no branch between, the slots' cache misses overlap.
                std::hint::black_box(batch.iter().fold(0, |bits, &key| bits | self.slots[self.home(key)][2]));
            }
            for key in batch {
                let fresh = self.shared.len() as u32 + 1;
                let slot = self.slot(*key);
                if slot[2] == 0 {
                    *slot = [*key as u32, (*key >> 32) as u32, fresh];
                    *key = u64::from(fresh - 1);
                    self.shared.push(false);
                } else {
                    *key = u64::from(slot[2] - 1);
                    self.shared[*key as usize] = true;
                }
            }
        }
    }

    #[inline]
    fn home(&self, key: u64) -> usize {
        let mixed = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as usize & (self.slots.len() - 1)
    }

    #[inline]
    fn slot(&mut self, key: u64) -> &mut [u32; 3] {
        let mut index = self.home(key);
        while self.slots[index][2] != 0
            && u64::from(self.slots[index][1]) << 32 | u64::from(self.slots[index][0]) != key
        {
            index = (index + 1) & (self.slots.len() - 1);
        }
        &mut self.slots[index]
    }
}
