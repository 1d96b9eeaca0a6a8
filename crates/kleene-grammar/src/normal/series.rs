//! Sums over infinitely many derivations: of ε, by Newton's method, and along unit rules, by linear equations.
//!
//! Each strongly connected component is solved by itself, in time up to the cube of its size.

use kleene_automata::graph::Components;

use super::{FormError, Formed};
use crate::analysis::has_no_terminal;
use crate::{Built, Grammar, Meter, Nonterminal, Rule};

/// The LU factors of `I − M`, where no entry of `M` is negative.
pub(super) struct Star {
    size: usize,
    cells: Vec<f64>,
}

impl Star {
    /// From the entries `(row, column, value)` of `M`. Nothing if `I + M + M² + …` diverges, as a pivot then is not positive.
    pub fn new(size: usize, entries: &[(usize, usize, f64)], meter: &mut Meter) -> Built<Option<Star>> {
        meter.afford(size.saturating_mul(size).saturating_mul(8))?;
        let mut cells = vec![0.0; size * size];
        (0..size).for_each(|at| cells[at * size + at] = 1.0);
        entries.iter().for_each(|&(row, column, value)| cells[row * size + column] -= value);
        for at in 0..size {
            let (above, below) = cells.split_at_mut((at + 1) * size);
            let pivots = &above[at * size + at..];
            if pivots[0].is_nan() || pivots[0] < 1e-14 {
                return Ok(None);
            }
            meter.spend(0, 4 * size)?;
            for row in below.chunks_mut(size).filter(|row| row[at] != 0.0) {
                let factor = row[at] / pivots[0];
                row[at..].iter_mut().zip(pivots).for_each(|(cell, pivot)| *cell -= factor * pivot);
                row[at] = factor;
                meter.spend(0, pivots.len())?;
            }
        }
        Ok(Some(Star { size, cells }))
    }

    /// Multiplies `vector` by `I + M + M² + …`.
    pub fn apply(&self, vector: &mut [f64]) {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for (at, row) in self.cells.chunks(self.size).enumerate() {
            vector[at] -= dot(&row[..at], vector);
        }
        for (at, row) in self.cells.chunks(self.size).enumerate().rev() {
            vector[at] = (vector[at] - dot(&row[at + 1..], &vector[at + 1..])) / row[at];
        }
    }
}

impl Grammar {
    /// For each nonterminal, the total probability of its trees for ε: the least solution of its rules as equations.
    pub(super) fn epsilon_weights(&self, meter: &mut Meter) -> Formed<Vec<f64>> {
        // Newton's method needs every unknown to be positive.
        let counts = |rule: &Rule| has_no_terminal(rule) && rule.probability > 0.0;
        let positive = self.derivable(counts);
        let mut rules = self.by_head();
        for rules in &mut rules {
            rules.retain(|rule| counts(rule) && rule.body.iter().all(|symbol| symbol.is_in(&positive)));
        }
        let children = |rules: &Vec<&Rule>| rules.iter().flat_map(|rule| rule.children()).collect();
        let components = Components::new(&rules.iter().map(children).collect::<Vec<_>>());
        let mut system = System { rules, components: &components, values: vec![0.0; positive.len()] };
        for members in components.members.iter().filter(|members| positive[members[0] as usize]) {
            if !system.solve(members, meter)? {
                return Err(FormError::Diverges(self.name(members[0]).to_owned()));
            }
        }
        Ok(system.values)
    }
}

struct System<'a> {
    rules: Vec<Vec<&'a Rule>>,
    components: &'a Components,
    values: Vec<f64>,
}

impl System<'_> {
    /// Solves one component, those it depends on being solved, and says whether its solution is finite.
    fn solve(&mut self, members: &[Nonterminal], meter: &mut Meter) -> Built<bool> {
        for _ in 0..200 {
            let mut change = self.residuals(members);
            if self.is_small(members, &change, 4e-16) {
                break;
            }
            let Some(star) = Star::new(members.len(), &self.derivatives(members), meter)? else { break };
            star.apply(&mut change);
            members.iter().zip(change).for_each(|(&member, change)| self.values[member as usize] += change);
        }
        // A double root is found to only half the digits. That of a grammar whose probabilities add up is at 1.
        if members.iter().all(|&member| (self.values[member as usize] - 1.0).abs() < 1e-7) {
            let found: Vec<f64> =
                members.iter().map(|&at| std::mem::replace(&mut self.values[at as usize], 1.0)).collect();
            if !self.is_small(members, &self.residuals(members), 1e-15) {
                members.iter().zip(found).for_each(|(&member, value)| self.values[member as usize] = value);
            }
        }
        Ok(self.is_small(members, &self.residuals(members), 1e-12))
    }

    fn residuals(&self, members: &[Nonterminal]) -> Vec<f64> {
        let term = |rule: &&Rule| rule.children().fold(rule.probability, |p, child| p * self.values[child as usize]);
        members
            .iter()
            .map(|&at| self.rules[at as usize].iter().map(term).sum::<f64>() - self.values[at as usize])
            .collect()
    }

    fn is_small(&self, members: &[Nonterminal], residuals: &[f64], tolerance: f64) -> bool {
        let is_small = |(&at, residual): (_, &f64)| residual.abs() <= tolerance * self.values[at as usize];
        residuals.iter().all(|residual| residual.is_finite()) && members.iter().zip(residuals).all(is_small)
    }

    fn derivatives(&self, members: &[Nonterminal]) -> Vec<(usize, usize, f64)> {
        let (mut entries, place) = (Vec::new(), &self.components.place);
        for rule in members.iter().flat_map(|&member| &self.rules[member as usize]) {
            // The products of what stands after each symbol, the first symbol's last.
            let mut after = vec![1.0];
            rule.children().rev().for_each(|child| after.push(after[after.len() - 1] * self.values[child as usize]));
            let mut before = rule.probability;
            for (child, after) in rule.children().zip(after.iter().rev().skip(1)) {
                if self.components.together(rule.head, child) {
                    entries.push((place[rule.head as usize], place[child as usize], before * after));
                }
                before *= self.values[child as usize];
            }
        }
        entries
    }
}
