//! Which layer each state is in. No arrow joins two states of one layer.

use super::Flow;

/// If arrows span more layers than this in all, only the shorter assignment is tried.
const LARGE: usize = 600;

/// One or two assignments of layers. Depth-first order sends only the arrows that close a cycle backwards, which
/// suits machines built from expressions; breadth-first order keeps tangled machines short.
pub fn rankings(flow: &Flow) -> Vec<Vec<usize>> {
    let mut rankings = vec![ranks(flow, &depth_first(flow)), ranks(flow, &flow.order)];
    rankings.dedup();
    let span = |ranks: &[usize]| flow.links.iter().map(|&(a, b)| ranks[a].abs_diff(ranks[b])).sum::<usize>();
    let least = rankings.iter().map(|ranks| span(ranks)).min().unwrap_or(0);
    rankings.retain(|ranks| span(ranks) <= least + (least / 2).min(200) + 10);
    if least > LARGE {
        rankings.sort_by_key(|ranks| span(ranks));
        rankings.truncate(1);
    }
    rankings
}

/// Reverse postorder, with the start states moved to the front.
fn depth_first(flow: &Flow) -> Vec<usize> {
    let (mut seen, mut order) = (vec![false; flow.order.len()], Vec::new());
    for &root in &flow.order {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut stack = vec![(root, flow.successors[root].iter())];
        while let Some((state, successors)) = stack.last_mut() {
            if let Some(&next) = successors.find(|&&next| !seen[next]) {
                seen[next] = true;
                stack.push((next, flow.successors[next].iter()));
            } else {
                order.push(*state);
                stack.pop();
            }
        }
    }
    order.reverse();
    order.sort_by_key(|state| !flow.starts.contains(state));
    order
}

/// Layers in which, of two neighbours, the one earlier in `order` is further left.
fn ranks(flow: &Flow, order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(i, &state)| place[state] = i);
    let (mut before, mut after) = (vec![Vec::new(); order.len()], vec![Vec::new(); order.len()]);
    for &(a, b) in &flow.links {
        let (left, right) = if place[a] < place[b] { (a, b) } else { (b, a) };
        before[right].push(left);
        after[left].push(right);
    }
    let mut ranks = vec![0; order.len()];
    for &state in order {
        ranks[state] = before[state].iter().map(|&left| ranks[left] + 1).max().unwrap_or(0);
    }
    // A state with more arrows on its right shortens them by moving up to its nearest neighbour there.
    for &state in order.iter().rev() {
        if after[state].len() > before[state].len() && !flow.starts.contains(&state) {
            ranks[state] = after[state].iter().map(|&right| ranks[right] - 1).min().unwrap_or(0);
        }
    }
    ranks
}
