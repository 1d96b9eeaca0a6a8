//! The inside probability.
//!
//! Items that derive each other make a system of equations, whose least solution is the sum of an infinite series. It is
//! linear over a span of letters and quadratic over the empty span. Newton's method from zero solves both, the first in
//! one round.

use super::graph::{Children, Graph, Known};
use crate::binary::NONE;
use crate::meter::Meter;
use crate::{Probability, Result};

/// Newton's method gains at least a bit in each round, once it is near.
const ROUNDS: usize = 200;

/// `weight`, times up to two unknowns, is part of the value of unknown `of`.
struct Term {
    of: usize,
    weight: Probability,
    unknowns: [Option<usize>; 2],
}

pub fn inside(graph: &Graph) -> Result<Probability> {
    let meter = graph.meter();
    let values = graph.evaluate(|first, known, group: &mut [Probability]| {
        if !graph.is_cyclic(first) {
            terms(graph, first, first, known, |term| group[0] = group[0].plus(term.weight));
            return Ok(());
        }
        let mut system = Vec::new();
        (first..).take(group.len()).for_each(|item| terms(graph, item, first, known, |term| system.push(term)));
        solve(&system, group, &meter)
    })?;
    Ok(values[graph.root as usize])
}

/// One term for each way to derive `item`. The items from number `first` on are the unknowns.
fn terms(graph: &Graph, item: u32, first: u32, known: &Known<Probability>, mut visit: impl FnMut(Term)) {
    for way in graph.ways(item) {
        let rule = graph.chart.parser.grammar().rules().get(way.rule as usize);
        let mut weight = rule.map_or(Probability::ONE, |rule| Probability::new(rule.probability));
        let mut unknowns = [None; 2];
        match way.children {
            Children::Beside(children) => {
                for (unknown, child) in unknowns.iter_mut().zip(children).filter(|&(_, child)| child != NONE) {
                    match child.checked_sub(first) {
                        Some(at) => *unknown = Some(at as usize),
                        None => weight = weight.times(*known.get(child)),
                    }
                }
            }
            Children::Split(overlap) => {
                let mut sum = Probability::ZERO;
                graph.for_each_split(overlap, |a, b| sum = sum.plus(known.get(a).times(*known.get(b))));
                weight = weight.times(sum);
            }
        }
        visit(Term { of: (item - first) as usize, weight, unknowns });
    }
}

/// Raises `values` from zero to the least solution.
fn solve(system: &[Term], values: &mut [Probability], meter: &Meter) -> Result<()> {
    let size = values.len();
    meter.budget.check((size * size).saturating_mul(size_of::<Probability>()), 0)?;
    let is_linear = system.iter().all(|term| term.unknowns.contains(&None));
    for _ in 0..if is_linear { 1 } else { ROUNDS } {
        // Each row has the derivatives by the unknowns, and then what the equation lacks.
        let mut rows = vec![vec![Probability::ZERO; size + 1]; size];
        let value = |unknown: Option<usize>| unknown.map_or(Probability::ONE, |at| values[at]);
        for &Term { of, weight, unknowns: [a, b] } in system {
            let mut add =
                |column: usize, part: Probability| rows[of][column] = rows[of][column].plus(weight.times(part));
            add(size, value(a).times(value(b)));
            a.into_iter().for_each(|a| add(a, value(b)));
            b.into_iter().for_each(|b| add(b, value(a)));
        }
        // What is lacking only through rounding must not be followed: near a double root it would be magnified.
        let mut is_solved = true;
        for (row, &value) in rows.iter_mut().zip(&*values) {
            row[size] = row[size].minus(value);
            is_solved &= row[size] <= value.times(Probability::new(4.0 * f64::EPSILON));
        }
        if is_solved {
            break;
        }
        eliminate(&mut rows, meter)?;
        values.iter_mut().zip(&rows).for_each(|(value, row)| *value = value.plus(row[size]));
    }
    Ok(())
}

/// Solves `x = Ax + b` for the rows of `[A b]` without subtracting, and leaves `x` in place of `b`.
fn eliminate(rows: &mut [Vec<Probability>], meter: &Meter) -> Result<()> {
    for pivot in 0..rows.len() {
        let star = std::mem::take(&mut rows[pivot][pivot]).star();
        rows[pivot].iter_mut().for_each(|entry| *entry = entry.times(star));
        let entries: Vec<_> = rows[pivot].iter().copied().enumerate().filter(|entry| !entry.1.is_zero()).collect();
        let mut steps = rows.len();
        for row in rows.iter_mut().filter(|row| !row[pivot].is_zero()) {
            let factor = std::mem::take(&mut row[pivot]);
            entries.iter().for_each(|&(column, entry)| row[column] = row[column].plus(factor.times(entry)));
            steps += entries.len();
        }
        meter.spend(0, 8 * steps as u64)?;
    }
    Ok(())
}
