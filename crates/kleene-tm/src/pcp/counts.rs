//! Counting letters.
//!
//! Give each symbol a weight. If no tile's top is lighter than its bottom, a solution uses only tiles that are level. By
//! Farkas' lemma, one such weighting rules out all the tiles that no balance of letter counts can include. The simplex
//! method finds it, in exact arithmetic; it gives up on large problems, and what it finds is checked.

use num_integer::Integer;

use super::{Problem, Tile};

/// The entries that the simplex method may compute in all.
const EFFORT: usize = 2_000_000;

/// How much heavier the top is.
pub(super) fn excess([top, bottom]: &Tile, weights: &[i64]) -> i128 {
    let weigh = |side: &[u32]| side.iter().map(|&symbol| i128::from(weights[symbol as usize])).sum::<i128>();
    weigh(top) - weigh(bottom)
}

/// Weightings under which no top is lighter than its bottom, the plainest first.
pub(super) fn weightings(problem: &Problem) -> impl Iterator<Item = Vec<i64>> {
    let lengths = [1, -1].map(|weight| vec![weight; problem.symbols.len()]);
    let all = lengths.into_iter().chain(std::iter::once_with(|| strongest(problem)).flatten());
    all.filter(|weights| problem.tiles.iter().all(|tile| excess(tile, weights) >= 0))
}

/// The weighting that leaves the fewest tiles level, unless all can be balanced.
fn strongest(problem: &Problem) -> Option<Vec<i64>> {
    let (symbols, tiles) = (problem.symbols.len(), problem.len());
    let columns = tiles + symbols + 2;
    let (mut effort, mut in_doubt) = (EFFORT, vec![true; tiles]);
    while in_doubt.contains(&true) {
        // How often is each tile used, if each symbol balances and those in doubt are used once in all? The columns are the
        // tiles, an artificial variable for each row, and the right-hand side. The last row has the reduced costs.
        effort = effort.checked_sub((symbols + 2).checked_mul(columns)?)?;
        let mut rows = vec![vec![0i128; columns]; symbols + 2];
        for (column, [top, bottom]) in problem.tiles.iter().enumerate() {
            top.iter().for_each(|&symbol| rows[symbol as usize][column] += 1);
            bottom.iter().for_each(|&symbol| rows[symbol as usize][column] -= 1);
            rows[symbols][column] = in_doubt[column].into();
            rows[symbols + 1][column] = -rows.iter().map(|row| row[column]).sum::<i128>();
        }
        (0..=symbols).for_each(|row| rows[row][tiles + row] = 1);
        (rows[symbols][columns - 1], rows[symbols + 1][columns - 1]) = (1, -1);
        let mut basis: Vec<usize> = (tiles..=tiles + symbols).collect();
        let scale = minimize(&mut rows, &mut basis, &mut effort)?;
        let costs = &rows[symbols + 1];
        if costs[columns - 1] != 0 {
            let weights: Vec<i128> = costs[tiles..][..symbols].iter().map(|cost| cost - scale).collect();
            let divisor = weights.iter().fold(0, |divisor, weight| weight.gcd(&divisor)).max(1);
            return weights.iter().map(|weight| (weight / divisor).try_into().ok()).collect();
        }
        for (row, &column) in rows.iter().zip(&basis) {
            if column < tiles && row[columns - 1] > 0 {
                in_doubt[column] = false;
            }
        }
    }
    None
}

/// Pivots by Bland's rule until no cost is negative. Every entry is a multiple of its value, by the factor returned.
fn minimize(rows: &mut [Vec<i128>], basis: &mut [usize], effort: &mut usize) -> Option<i128> {
    let (right, mut scale) = (rows[0].len() - 1, 1);
    while let Some(column) = rows[basis.len()][..right].iter().position(|&cost| cost < 0) {
        *effort = effort.checked_sub(rows.len() * right)?;
        let tighter = |&a: &usize, &b: &usize| {
            (rows[a][right] * rows[b][column], basis[a]).cmp(&(rows[b][right] * rows[a][column], basis[b]))
        };
        let leaving = (0..basis.len()).filter(|&row| rows[row][column] > 0).min_by(tighter)?;
        let pivot = rows[leaving].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(row, _)| row != leaving) {
            let factor = row[column];
            for (entry, other) in row.iter_mut().zip(&pivot) {
                // Entries that fit 64 bits have products that fit 128.
                *entry = i64::try_from((*entry * pivot[column] - factor * other) / scale).ok()?.into();
            }
        }
        (basis[leaving], scale) = (column, pivot[column]);
    }
    Some(scale)
}
