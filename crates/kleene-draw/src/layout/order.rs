//! The order within each column: barycentre sweeps and swaps of neighbours, keeping the fewest crossings seen.

use super::layered::{Columns, LEFT, RIGHT};

pub fn untangle(columns: &mut Columns) {
    let mut best = (crossings(columns), columns.columns.clone());
    let sweeps = (200_000 / columns.slots.len().max(1)).clamp(4, 24);
    for sweep in 0..sweeps {
        if best.0 == 0 {
            break;
        }
        let (side, count) = (if sweep % 2 == 0 { LEFT } else { RIGHT }, columns.columns.len());
        for i in 0..count {
            sort(columns, if side == LEFT { i } else { count - 1 - i }, side);
        }
        // Swapping on ties every other round lets a crossing travel along two arrows until it can be undone.
        (0..count).for_each(|column| swap(columns, column, sweep % 4 >= 2));
        let found = crossings(columns);
        if found < best.0 {
            best = (found, columns.columns.clone());
        }
    }
    columns.columns = best.1;
    (0..columns.columns.len()).for_each(|column| columns.renumber(column));
}

/// Sorts by the mean row of the neighbours on one side. Slots that have none keep their rows.
fn sort(columns: &mut Columns, column: usize, side: usize) {
    let slots = &columns.slots;
    let free = |slot: &usize| !slots[*slot].links[side].is_empty();
    let mean = |slot: usize| {
        let links = &slots[slot].links[side];
        links.iter().map(|&other| slots[other].row).sum::<usize>() as f64 / links.len() as f64
    };
    let mut sorted: Vec<_> = columns.columns[column].iter().copied().filter(free).map(|s| (mean(s), s)).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (place, (_, slot)) in columns.columns[column].iter_mut().filter(|slot| free(slot)).zip(sorted) {
        *place = slot;
    }
    columns.renumber(column);
}

fn swap(columns: &mut Columns, column: usize, on_ties: bool) {
    let slots = &columns.slots;
    let crossings = |upper: usize, lower: usize| {
        let on = |side: usize| {
            let above = |&a: &usize| slots[lower].links[side].iter().filter(|&&b| slots[b].row < slots[a].row).count();
            slots[upper].links[side].iter().map(above).sum::<usize>()
        };
        on(LEFT) + on(RIGHT)
    };
    let list = &mut columns.columns[column];
    for row in 1..list.len() {
        let (now, swapped) = (crossings(list[row - 1], list[row]), crossings(list[row], list[row - 1]));
        if swapped < now || (on_ties && now > 0 && swapped == now) {
            list.swap(row - 1, row);
        }
    }
    columns.renumber(column);
}

/// Counts inversions between each pair of adjacent columns.
fn crossings(columns: &Columns) -> usize {
    let mut total = 0;
    for column in &columns.columns {
        let mut seen: Vec<usize> = Vec::new();
        for &slot in column {
            let rows = || columns.slots[slot].links[RIGHT].iter().map(|&other| columns.slots[other].row);
            total += rows().map(|row| seen.len() - seen.partition_point(|&r| r <= row)).sum::<usize>();
            rows().for_each(|row| seen.insert(seen.partition_point(|&r| r <= row), row));
        }
    }
    total
}
