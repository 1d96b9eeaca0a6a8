//! Distinct rows of equally many words, numbered in order of arrival.
//!
//! A slot of the hash table holds the top half of its row's hash, and its place follows from that. So a new row is told
//! from the others, and the table is doubled, without reading any row; both would miss the cache.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

pub(crate) struct Rows {
    width: usize,
    words: Vec<u32>,
    /// At most half full.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

const FREE: Slot = Slot { hash: 0, number: u32::MAX };

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, words: Vec::new(), slots: vec![FREE; 16] }
    }

    pub fn len(&self) -> u32 {
        (self.words.len() / self.width) as u32
    }

    /// The memory that it may take before it has grown once more.
    pub fn bytes(&self) -> usize {
        2 * (size_of_val(&*self.words) + size_of_val(&*self.slots))
    }

    pub fn get(&self, number: u32) -> &[u32] {
        &self.words[number as usize * self.width..][..self.width]
    }

    /// The number of `row`, if it has one.
    pub fn find(&self, row: &[u32]) -> Option<u32> {
        Some(self.slots[self.place_of(row).0].number).filter(|&number| number != FREE.number)
    }

    /// The number of `row`, which is the next one if it is new.
    pub fn number(&mut self, row: &[u32]) -> u32 {
        if 2 * self.words.len() >= self.slots.len() * self.width {
            let doubled = vec![FREE; 2 * self.slots.len()];
            for slot in std::mem::replace(&mut self.slots, doubled).into_iter().filter(|it| it.number != FREE.number) {
                let place = self.probe(slot.hash, |_| false);
                self.slots[place] = slot;
            }
        }
        let (place, hash) = self.place_of(row);
        if self.slots[place].number == FREE.number {
            self.slots[place] = Slot { hash, number: self.len() };
            self.words.extend_from_slice(row);
        }
        self.slots[place].number
    }

    /// The slot that holds `row` or else would, and its hash.
    fn place_of(&self, row: &[u32]) -> (usize, u32) {
        let hash = (FxBuildHasher.hash_one(row).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        (self.probe(hash, |slot| slot.hash == hash && self.get(slot.number) == row), hash)
    }

    /// The first slot for `hash` that is free or wanted.
    fn probe(&self, hash: u32, is_wanted: impl Fn(Slot) -> bool) -> usize {
        let mut place = ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize;
        while self.slots[place].number != FREE.number && !is_wanted(self.slots[place]) {
            place = (place + 1) & (self.slots.len() - 1);
        }
        place
    }
}

#[test]
fn rows_keep_their_numbers_also_where_hashes_collide() {
    // Among this many, some share 32 bits of hash.
    let (mut rows, row) = (Rows::new(2), |number: u32| [number.wrapping_mul(number), number / 3]);
    for number in 0..300_000 {
        assert_eq!((rows.find(&row(number)), rows.number(&row(number))), (None, number));
    }
    assert!((0..300_000).all(|number| rows.find(&row(number)) == Some(number) && rows.get(number) == row(number)));
}
