//! Moore's rounds: each gives two states one class only if they, and their targets on every symbol, had one before.
//!
//! A state that is alone in its class stays so, and takes no more part. A round makes headway if it adds a quarter to the
//! classes or takes a quarter of the states out, and there can only be O(log n) such rounds.

use crate::{Dfa, StateId};

/// How many rounds without headway are put up with.
const SLOW_ROUNDS: usize = 3;
/// A round makes headway if it changes the classes or the active states by one part in this many.
const HEADWAY_PARTS: usize = 4;

/// Refines `classes`, at first the outputs, and returns whether they are now those of equivalent states. They are
/// numbered below the number of states.
pub(super) fn refine(dfa: &Dfa, classes: &mut [u32]) -> bool {
    let bits = usize::BITS - dfa.len().leading_zeros();
    let mut active: Vec<StateId> = dfa.states().collect();
    let mut keys: Vec<u64> = classes.iter().map(|&output| output.into()).collect();
    let mut numbering = Numbering::default();
    // Classes of several states are numbered upwards afresh in each round; the others downwards, once.
    let (mut count, mut retired, mut slow_rounds_left) = (0, 0, SLOW_ROUNDS);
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
            // Every state is written and only those that stay are counted, which spares a branch that is hard to predict.
            (active[kept], keys[kept]) = (state, class.into());
            kept += usize::from((class as usize) < next);
        }
        active.truncate(kept);
        keys.truncate(kept);
        // Classes only ever split, so the same number of them means the same classes.
        if count == before || kept == 0 {
            return true;
        }
        let few_new_classes = HEADWAY_PARTS * count < (HEADWAY_PARTS + 1) * before;
        let few_taken_out = HEADWAY_PARTS * kept > (HEADWAY_PARTS - 1) * was_active;
        if few_new_classes && few_taken_out {
            let Some(left) = slow_rounds_left.checked_sub(1) else { return false };
            slow_rounds_left = left;
        }

        // A key is the state's class and then those of its targets, packed into one word so that it is compared at once.
        // When the word is full, numbering the keys shrinks them to the width of one class and keeps them as distinct.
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

/// How many keys are looked up together.
const BATCH_KEYS: usize = 256;
/// The most slots that the nearer caches are taken to hold: 384 KiB. Fetching ahead in such a table would be wasted.
const CACHED_SLOTS: usize = 1 << 15;
/// The slots that a table starts with for each key known to be distinct, and for each of one batch.
const SLOTS_PER_KEY: usize = 8;

impl Numbering {
    /// Numbers `keys`, of which at least `known` differ.
    fn number(&mut self, keys: &mut [u64], known: usize) {
        // Most rounds do little more than double the classes. One that does more gets room for all.
        let full = (keys.len() + keys.len() / 2 + 2).next_power_of_two();
        self.slots.clear();
        self.slots.resize(full.min((SLOTS_PER_KEY * (known + BATCH_KEYS)).next_power_of_two()), [0; 3]);
        self.shared.clear();
        for batch in keys.chunks_mut(BATCH_KEYS) {
            // Room is made for a whole batch to be new, with a third of the slots still free to keep the probes short.
            if self.slots.len() < full && 3 * (self.shared.len() + batch.len()) > 2 * self.slots.len() {
                let old = std::mem::replace(&mut self.slots, vec![[0; 3]; full]);
                for slot in old.into_iter().filter(|slot| slot[2] != 0) {
                    *self.slot(u64::from(slot[1]) << 32 | u64::from(slot[0])) = slot;
                }
            }
            if self.slots.len() > CACHED_SLOTS {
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
        // A product's low bits ignore the key's high ones, so the halves are folded and multiplied again.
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

/// A round that goes wrong by giving up is covered for by Hopcroft's algorithm, so the rounds are tested by themselves.
#[cfg(test)]
mod tests {
    use super::super::{hopcroft, quotient};
    use super::*;

    /// Whether the rounds finish. Either way they must part no equivalent states.
    fn finishes(dfa: &Dfa) -> bool {
        let outputs: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
        let mut classes = outputs.clone();
        let is_done = refine(dfa, &mut classes);
        let classes = if is_done { classes } else { hopcroft::refine(dfa, &classes) };
        assert!(quotient(dfa, &classes) == quotient(dfa, &hopcroft::refine(dfa, &outputs)));
        is_done
    }

    fn scrambled(number: u32) -> u32 {
        let mixed = (u64::from(number) + 1).wrapping_mul(0x2545_F491_4F6C_DD1D);
        ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32
    }

    #[test]
    fn random_dfas_are_finished_at_every_width_of_key() {
        for (states, symbols) in [(200, 8), (255, 7), (4000, 2), (4000, 5), (20_000, 3), (20_000, 8)] {
            // Each state has a twin.
            let target = |cell: u32| scrambled(cell % (states * symbols)) % states + scrambled(!cell) % 2 * states;
            let outputs = (0..2 * states).map(|state| scrambled(state % states + (1 << 30)) % 2).collect();
            let dfa = Dfa::new(symbols as usize, (0..2 * states * symbols).map(target).collect(), outputs, vec![0]);
            assert!(finishes(&dfa), "{states} states, {symbols} symbols");
        }
    }

    #[test]
    fn rounds_go_on_just_while_they_make_headway() {
        // A round takes `chains` states out, and adds as many classes.
        let chains = |chains: u32, length: u32, idle: u32| {
            let next = (0..chains * length).map(|state| state.saturating_sub(u32::from(state % length > 0)));
            let outputs = (0..chains * length).map(|state| if state % length == 0 { 1 + state / length } else { 0 });
            let idle = chains * length..chains * length + idle;
            Dfa::new(1, next.chain(idle.clone()).collect(), outputs.chain(idle.map(|_| 0)).collect(), vec![length - 1])
        };
        let longest = |idle| (1..40).take_while(|&length| finishes(&chains(50, length, idle))).count();
        // Four rounds add a quarter to the classes, three more are put up with, and a chain's last four take a quarter out.
        assert_eq!([longest(10_000), longest(0)], [7, 11]);
    }

    #[test]
    fn the_table_stays_small_while_the_classes_are_few() {
        let slots = |classes: u64, known| {
            let mut numbering = Numbering::default();
            numbering.number(&mut Vec::from_iter((0..40_000).map(|key| key % classes)), known);
            numbering.slots.len()
        };
        assert_eq!([slots(1100, 0), slots(1200, 0), slots(1200, 600)], [2048, 1 << 16, 8192]);
    }

    #[test]
    fn keys_lie_near_their_homes_in_a_table_with_room() {
        for (count, known) in [(100, 0), (3000, 0), (3000, 3000), (50_000, 100)] {
            for shift in [0, 20, 44] {
                let mut keys: Vec<u64> = (0..count).chain(0..count / 2).map(|key| key << shift).collect();
                let mut numbering = Numbering::default();
                numbering.number(&mut keys, known);
                assert!(keys.into_iter().eq((0..count).chain(0..count / 2)));
                let (count, slots) = (count as usize, &numbering.slots);
                assert!((3 * count / 2..5 * count).contains(&slots.len()), "{} slots for {count}", slots.len());
                let home = |slot: &[u32; 3]| numbering.home(u64::from(slot[1]) << 32 | u64::from(slot[0]));
                let taken = slots.iter().enumerate().filter(|(_, slot)| slot[2] != 0);
                assert!(taken.map(|(at, slot)| at.wrapping_sub(home(slot)) % slots.len()).sum::<usize>() < count);
            }
        }
    }
}
