//! The height of every slot, after Brandes and Köpf: join slots into level blocks and pack the blocks, once from each
//! corner, then take the middle of the four answers. Chains come out straight and forks symmetric.

use std::collections::BTreeMap;

use super::layered::{Columns, LEFT, RIGHT};

pub fn heights(columns: &Columns) -> Vec<f64> {
    let corners = [(LEFT, false), (LEFT, true), (RIGHT, false), (RIGHT, true)];
    let mut answers = corners.map(|(side, upwards)| pack(columns, &blocks(columns, side, upwards), upwards));
    for answer in &mut answers {
        let mean = answer.iter().sum::<f64>() / answer.len() as f64;
        answer.iter_mut().for_each(|y| *y -= mean);
    }
    let middle = |slot: usize| {
        let mut four = [0, 1, 2, 3].map(|i| answers[i][slot]);
        four.sort_by(f64::total_cmp);
        (four[1] + four[2]) / 2.0
    };
    (0..columns.slots.len()).map(middle).collect()
}

/// The first slot of each slot's block. A slot joins a median neighbour on `side`, unless that crosses another join.
fn blocks(columns: &Columns, side: usize, upwards: bool) -> Vec<usize> {
    let slots = &columns.slots;
    let mut roots: Vec<usize> = (0..slots.len()).collect();
    // A state is level with the end of a long arrow only if it has no short arrow on that side.
    let spurns = |slot: usize, other: usize, side: usize| {
        slots[other].passing && slots[slot].links[side].iter().any(|&link| !slots[link].passing)
    };
    let count = columns.columns.len();
    for i in 0..count {
        let mut column = columns.columns[if side == LEFT { i } else { count - 1 - i }].clone();
        if upwards {
            column.reverse();
        }
        column.sort_by_key(|&slot| !(slots[slot].passing && slots[slots[slot].links[side][0]].passing));
        let mut joins = BTreeMap::new();
        for slot in column {
            let mut links = slots[slot].links[side].clone();
            links.retain(|&other| !spurns(slot, other, side) && !spurns(other, slot, 1 - side));
            links.sort_by_key(|&other| slots[other].row);
            if upwards {
                links.reverse();
            }
            let row = slots[slot].row;
            let fits = |&&other: &&usize| {
                joins.range(..row).next_back().is_none_or(|(_, &above)| above < slots[other].row)
                    && joins.range(row..).next().is_none_or(|(_, &below)| below > slots[other].row)
            };
            let medians = links.iter().take(links.len() / 2 + 1).skip(links.len().saturating_sub(1) / 2);
            if let Some(&other) = { medians }.find(fits) {
                joins.insert(row, slots[other].row);
                roots[slot] = roots[other];
            }
        }
    }
    roots
}

/// Packs the blocks against the top or the bottom, then lets each fall back against those that follow it.
fn pack(columns: &Columns, roots: &[usize], upwards: bool) -> Vec<f64> {
    let (mut following, mut waiting) = (vec![Vec::new(); roots.len()], vec![0; roots.len()]);
    for pair in columns.columns.iter().flat_map(|column| column.windows(2)) {
        let distance = columns.slots[pair[0]].below + columns.slots[pair[1]].above;
        let (first, second) = if upwards { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
        following[roots[first]].push((roots[second], distance));
        waiting[roots[second]] += 1;
    }
    let mut y = vec![0.0_f64; roots.len()];
    let mut ready: Vec<usize> = (0..roots.len()).filter(|&block| waiting[block] == 0).collect();
    let mut order = Vec::new();
    while let Some(block) = ready.pop() {
        order.push(block);
        for &(next, distance) in &following[block] {
            y[next] = y[next].max(y[block] + distance);
            waiting[next] -= 1;
            if waiting[next] == 0 {
                ready.push(next);
            }
        }
    }
    for &block in order.iter().rev() {
        let limit = following[block].iter().map(|&(next, distance)| y[next] - distance).reduce(f64::min);
        y[block] = limit.unwrap_or(y[block]);
    }
    roots.iter().map(|&root| if upwards { -y[root] } else { y[root] }).collect()
}
