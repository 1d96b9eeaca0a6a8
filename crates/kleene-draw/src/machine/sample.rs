//! A configuration reduced to what a picture has room for.
//!
//! Cells are counted in bins whose width is a power of two and which start at its multiples. So each row can be binned
//! as it comes, and coarsened exactly once it is known how wide the whole run is.

use kleene_tm::Symbol;

/// The most rows in a picture.
pub const MAX_ROWS: u64 = 301;

/// The steps that a picture of a run of `total` steps shows: the first, the last, and evenly between.
pub fn sampled_steps(total: u64) -> impl Iterator<Item = u64> {
    let gaps = total.min(MAX_ROWS - 1);
    (0..=gaps).map(move |row| (u128::from(total) * u128::from(row) / u128::from(gaps.max(1))) as u64)
}

#[derive(Debug)]
pub struct Row {
    pub step: u64,
    pub state: usize,
    pub bands: Vec<Band>,
}

/// One tape at one step.
#[derive(Debug)]
pub struct Band {
    pub head: i64,
    /// The first and last cell that are written at the start or visited so far.
    pub ends: (i64, i64),
    /// A bin is `1 << shift` cells.
    shift: u32,
    /// From the bin of the first cell on, how often each symbol but the blank occurs.
    bins: Vec<Vec<(Symbol, u64)>>,
}

/// The least shift at which the cells between `ends` fit in `columns` bins, which must be two or more.
pub fn shift_for((low, high): (i64, i64), columns: usize) -> u32 {
    (0..63).find(|shift| (high >> shift).abs_diff(low >> shift) < columns as u64).unwrap_or(63)
}

impl Band {
    /// The band of `cells`, which begin at cell `first` and hold the head.
    pub fn new(first: i64, cells: &[Symbol], head: i64, shift: u32) -> Band {
        let mut band = Band::blank(head, (first, first + cells.len() as i64 - 1), shift);
        let (mut at, mut rest) = (first, cells);
        while !rest.is_empty() {
            let room = (((at >> shift) + 1) << shift) - at;
            let (bin, later) = rest.split_at(rest.len().min(room as usize));
            bin.chunk_by(|a, b| a == b).for_each(|run| band.add(at, run[0], run.len() as u64));
            (at, rest) = (at + room, later);
        }
        band
    }

    fn blank(head: i64, ends: (i64, i64), shift: u32) -> Band {
        Band { head, ends, shift, bins: vec![Vec::new(); ((ends.1 >> shift) - (ends.0 >> shift)) as usize + 1] }
    }

    fn add(&mut self, cell: i64, symbol: Symbol, count: u64) {
        let bin = &mut self.bins[((cell >> self.shift) - (self.ends.0 >> self.shift)) as usize];
        match bin.iter_mut().find(|entry| entry.0 == symbol) {
            Some(entry) => entry.1 += count,
            None if symbol != 0 => bin.push((symbol, count)),
            None => {}
        }
    }

    /// In bins of `1 << shift` cells, no narrower than its own: the number of each that is not blank, its commonest
    /// symbol, and how many of its cells are not blank.
    pub fn columns(&self, shift: u32) -> Vec<(i64, Symbol, u64)> {
        let mut wide = Band::blank(self.head, self.ends, shift);
        for (number, bin) in (self.ends.0 >> self.shift..).zip(&self.bins) {
            bin.iter().for_each(|&(symbol, count)| wide.add(number << self.shift, symbol, count));
        }
        let column = |(number, bin): (i64, &Vec<(Symbol, u64)>)| {
            let commonest = bin.iter().max_by_key(|&&(symbol, count)| (count, std::cmp::Reverse(symbol)))?;
            Some((number, commonest.0, bin.iter().map(|entry| entry.1).sum()))
        };
        (self.ends.0 >> shift..).zip(&wide.bins).filter_map(column).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_count_what_the_cells_hold() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let symbols: Vec<Symbol> = (0..rng.usize(1..90)).map(|_| rng.u32(..3)).collect();
            let (first, fine) = (rng.i64(-70..70), rng.u32(..5));
            let (band, coarse) = (Band::new(first, &symbols, first, fine), fine + rng.u32(..3));
            let cells: Vec<(i64, Symbol)> = (first..).zip(symbols).collect();
            let column = |cells: &[(i64, Symbol)]| {
                let [ones, twos] = [1, 2].map(|symbol| cells.iter().filter(|cell| cell.1 == symbol).count() as u64);
                (ones + twos > 0).then(|| (cells[0].0 >> coarse, if twos > ones { 2 } else { 1 }, ones + twos))
            };
            let expected: Vec<_> = cells.chunk_by(|a, b| a.0 >> coarse == b.0 >> coarse).filter_map(column).collect();
            assert_eq!(band.columns(coarse), expected, "seed {seed}");
        }
    }
}
