//! The most probable tree: Viterbi's algorithm on logarithms, with Knuth's for items that derive each other.

use kleene_grammar::{RuleId, Tree};

use super::graph::{Children, Graph, Known};
use crate::binary::NONE;
use crate::{Probability, Result};

/// The best derivation of an item.
#[derive(Clone, Copy, Default)]
struct Best {
    score: f64,
    rule: RuleId,
    children: [u32; 2],
    is_settled: bool,
}

pub fn best(graph: &Graph) -> Result<(Tree, Probability)> {
    let (grammar, meter) = (graph.chart.parser.grammar(), graph.meter());
    let bests = graph.evaluate(|first, known, group: &mut [Best]| {
        if let [only] = group {
            *only = best_of(graph, first, known, first, &[Best::default()]).expect("every item has a finite tree");
            return Ok(());
        }
        // No step raises a probability, so the best of the unsettled items owes nothing to the others.
        for _ in 0..group.len() {
            let ways: usize = (first..).take(group.len()).map(|item| graph.ways(item).len()).sum();
            meter.spend(0, 4 * ways as u64)?;
            let open = (0..group.len()).filter(|&at| !group[at].is_settled);
            let bests = open.filter_map(|at| Some((at, best_of(graph, first + at as u32, known, first, group)?)));
            let (at, best) =
                bests.min_by(|a, b| b.1.score.total_cmp(&a.1.score)).expect("every item has a finite tree");
            group[at] = best;
        }
        Ok(())
    })?;

    // Trees of the empty word are shared, so a tree can be exponentially larger than the forest.
    let mut sizes = vec![0usize; bests.len()];
    let mut todo = vec![graph.root];
    while let Some(&item) = todo.last() {
        let children = bests[item as usize].children.into_iter().filter(|&child| child != NONE);
        match children.clone().find(|&child| sizes[child as usize] == 0) {
            Some(child) => todo.push(child),
            None => {
                sizes[item as usize] = children.fold(1, |size, child| sizes[child as usize].saturating_add(size));
                todo.pop();
            }
        }
    }
    graph.meter().spend(sizes[graph.root as usize].saturating_mul(16), 0)?;

    let (mut rules, mut probability) = (Vec::new(), Probability::ONE);
    todo.push(graph.root);
    while let Some(item) = todo.pop() {
        let Best { rule, children, .. } = bests[item as usize];
        if let Some(given) = grammar.rules().get(rule as usize) {
            probability = probability.times(Probability::new(given.probability));
            rules.push(rule);
        }
        todo.extend(children.into_iter().rev().filter(|&child| child != NONE));
    }
    Ok((Tree::new(grammar, rules).expect("it is a derivation"), probability))
}

/// The first best derivation of `item` from settled children. `group` holds the items from number `first` on.
fn best_of(graph: &Graph, item: u32, known: &Known<Best>, first: u32, group: &[Best]) -> Option<Best> {
    let score = |child: u32| match child.checked_sub(first) {
        _ if child == NONE => Some(0.0),
        Some(at) => Some(group[at as usize]).filter(|twin| twin.is_settled).map(|twin| twin.score),
        None => Some(known.get(child).score),
    };
    let mut best: Option<Best> = None;
    for way in graph.ways(item) {
        let (below, children) = match way.children {
            Children::Beside([a, b]) => match (score(a), score(b)) {
                (Some(left), Some(right)) => (left + right, [a, b]),
                _ => continue,
            },
            Children::Split(overlap) => {
                let mut top = (f64::NEG_INFINITY, [NONE; 2]);
                graph.for_each_split(overlap, |a, b| {
                    let score = known.get(a).score + known.get(b).score;
                    if score > top.0 || top.1[0] == NONE {
                        top = (score, [a, b]);
                    }
                });
                top
            }
        };
        let rule = graph.chart.parser.grammar().rules().get(way.rule as usize);
        let score = below + rule.map_or(0.0, |rule| rule.probability.ln());
        if best.is_none_or(|best| score > best.score) {
            best = Some(Best { score, rule: way.rule, children, is_settled: true });
        }
    }
    best
}
