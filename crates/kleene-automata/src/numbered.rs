//! Numbers for values of any kind, by a plain hash map. The proofs use it so as to share no code with `Subsets`.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Distinct values, numbered in the order they were first seen.
pub(crate) struct Numbered<T> {
    pub values: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    /// About what one more value costs, apart from what it points to.
    pub const BYTES: usize = 5 * size_of::<T>() + 32;

    pub fn new() -> Numbered<T> {
        Numbered { values: Vec::new(), numbers: FxHashMap::default() }
    }

    /// The number of `value`, and whether it is new.
    pub fn number(&mut self, value: T) -> (u32, bool) {
        if let Some(&number) = self.numbers.get(&value) {
            return (number, false);
        }
        let number = self.values.len() as u32;
        self.values.push(value.clone());
        self.numbers.insert(value, number);
        (number, true)
    }
}
