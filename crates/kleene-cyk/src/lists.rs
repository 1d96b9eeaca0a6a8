//! One list for each number, stored end to end.

use std::ops::{Index, Range};

#[derive(Clone, Debug, Default)]
pub struct Lists<T> {
    offsets: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Sorts `(key, item)` pairs into `keys` lists, keeping their order within each.
    pub fn new(keys: usize, pairs: impl IntoIterator<Item = (u32, T)>) -> Lists<T> {
        let pairs: Vec<(u32, T)> = pairs.into_iter().collect();
        let mut offsets = vec![0u32; keys + 1];
        pairs.iter().for_each(|pair| offsets[pair.0 as usize] += 1);
        (1..=keys).for_each(|key| offsets[key] += offsets[key - 1]);
        let mut items: Vec<T> = pairs.iter().map(|pair| pair.1).collect();
        for &(key, item) in pairs.iter().rev() {
            offsets[key as usize] -= 1;
            items[offsets[key as usize] as usize] = item;
        }
        Lists { offsets, items }
    }

    /// Where the list of `key` is in [`all`](Lists::all).
    #[inline(always)]
    pub fn range(&self, key: u32) -> Range<u32> {
        self.offsets[key as usize]..self.offsets[key as usize + 1]
    }

    pub fn all(&self) -> &[T] {
        &self.items
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.offsets) + size_of_val(&*self.items)
    }
}

impl<T: Copy> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, key: u32) -> &[T] {
        let range = self.range(key);
        &self.items[range.start as usize..range.end as usize]
    }
}
