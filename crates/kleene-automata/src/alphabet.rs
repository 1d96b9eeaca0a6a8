//! Alphabets: partitions of a range of *units* (bytes, code points) into symbols.
//!
//! Units that no set in a pattern tells apart share a symbol, so `\w+` needs two symbols, not a million. Building
//! costs the number of (set, interval) pairs, where the intervals lie between the ends of all the sets' ranges.

/// A letter of an [`Alphabet`], numbered from 0 in the order of its least unit.
pub type Symbol = u32;

/// The coarsest partition of `0..units` in which each of some sets is a union of blocks.
///
/// ```
/// use kleene_automata::Alphabet;
///
/// let alphabet = Alphabet::new(256, &[vec![(b'a'.into(), b'z'.into())], vec![(b'e'.into(), b'e'.into())]]);
/// assert_eq!(alphabet.len(), 3);
/// assert_eq!(alphabet.symbol(b'a'.into()), alphabet.symbol(b'z'.into()));
/// ```
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// Where each interval starts, and last the number of units.
    bounds: Vec<u32>,
    symbols: Vec<Symbol>,
    len: usize,
}

impl Alphabet {
    /// Partitions `0..units` by `sets`, each a list of disjoint inclusive ranges.
    pub fn new<S: AsRef<[(u32, u32)]>>(units: u32, sets: &[S]) -> Alphabet {
        let ends = sets.iter().flat_map(AsRef::as_ref).flat_map(|&(first, last)| [first, last + 1]);
        let mut bounds: Vec<u32> = ends.chain([0, units]).collect();
        bounds.sort();
        bounds.dedup();
        let mut alphabet = Alphabet { symbols: vec![0; bounds.len() - 1], bounds, len: 0 };

        // For each block: the last set that split it, and the block that its part inside that set became.
        let mut splits = vec![(usize::MAX, 0)];
        for (index, set) in sets.iter().enumerate() {
            for &range in set.as_ref() {
                for interval in alphabet.intervals_of(range) {
                    let block = alphabet.symbols[interval] as usize;
                    if splits[block].0 != index {
                        splits[block] = (index, splits.len() as Symbol);
                        splits.push((usize::MAX, 0));
                    }
                    alphabet.symbols[interval] = splits[block].1;
                }
            }
            if splits.len() > 4 * alphabet.bounds.len() {
                alphabet.renumber(splits.len());
                splits.truncate(alphabet.len);
            }
        }
        alphabet.renumber(splits.len());
        alphabet
    }

    fn renumber(&mut self, blocks: usize) {
        let mut numbers = vec![Symbol::MAX; blocks];
        self.len = 0;
        for symbol in &mut self.symbols {
            let number = &mut numbers[*symbol as usize];
            if *number == Symbol::MAX {
                *number = self.len as Symbol;
                self.len += 1;
            }
            *symbol = *number;
        }
    }

    fn interval(&self, unit: u32) -> usize {
        self.bounds.partition_point(|&bound| bound <= unit) - 1
    }

    fn intervals_of(&self, (first, last): (u32, u32)) -> std::ops::Range<usize> {
        let start = self.interval(first);
        start..start + self.bounds[start..].iter().take_while(|&&bound| bound <= last).count()
    }

    /// The number of symbols; at least one.
    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The symbol that `unit` belongs to.
    pub fn symbol(&self, unit: u32) -> Symbol {
        self.symbols[self.interval(unit)]
    }

    /// The symbols of the units in `ranges`, some perhaps more than once.
    pub fn symbols_of<'a>(&'a self, ranges: &'a [(u32, u32)]) -> impl Iterator<Item = Symbol> + 'a {
        ranges.iter().flat_map(|&range| &self.symbols[self.intervals_of(range)]).copied()
    }

    /// Every run of units `(first, last, symbol)`, in order.
    pub fn intervals(&self) -> impl Iterator<Item = (u32, u32, Symbol)> + '_ {
        self.bounds.windows(2).zip(&self.symbols).map(|(pair, &symbol)| (pair[0], pair[1] - 1, symbol))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_share_a_symbol_exactly_when_no_set_parts_them() {
        let sets: Vec<Vec<(u32, u32)>> = (0..40).map(|i| vec![(i % 7, 20 + i % 5), (30 + i % 3, 50)]).collect();
        let alphabet = Alphabet::new(60, &sets);
        let member = |unit| sets.iter().map(move |set| set.iter().any(|&(a, b)| (a..=b).contains(&unit)));
        for a in 0..60 {
            for b in 0..60 {
                assert_eq!(alphabet.symbol(a) == alphabet.symbol(b), member(a).eq(member(b)), "{a} {b}");
            }
        }
    }
}
