//! A set of small numbers that is emptied in constant time.

/// A set of numbers below a fixed bound.
///
/// ```
/// let mut set = kleene_automata::SparseSet::new(4);
/// assert!(set.insert(3) && !set.insert(3));
/// set.clear();
/// assert!(set.insert(3));
/// ```
#[derive(Clone, Debug)]
pub struct SparseSet {
    /// A number is in the set when its stamp is the current one.
    stamps: Vec<u32>,
    current: u32,
}

impl SparseSet {
    /// An empty set for numbers below `bound`.
    pub fn new(bound: usize) -> SparseSet {
        SparseSet { stamps: vec![0; bound], current: 1 }
    }

    /// The memory used, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.stamps)
    }

    /// Adds `number`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, number: u32) -> bool {
        std::mem::replace(&mut self.stamps[number as usize], self.current) != self.current
    }

    /// Empties the set.
    #[inline]
    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }
}
