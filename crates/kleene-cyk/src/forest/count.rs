//! The exact number of trees.

use std::fmt;

use num_bigint::BigUint;

use super::graph::{Children, Graph};
use crate::Result;
use crate::binary::NONE;

/// How many trees a word has. It prints as a decimal number, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    /// This many.
    Finite(BigUint),
    /// A nonterminal on one of its trees derives itself.
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(count) => count.fmt(f),
            Count::Infinite => f.pad("infinite"),
        }
    }
}

pub fn count(graph: &Graph) -> Result<Count> {
    if graph.items().any(|item| graph.is_cyclic(item)) {
        return Ok(Count::Infinite);
    }
    let meter = graph.meter();
    // Numbers are bare limbs, lowest first, so that a sum of products allocates once.
    let counts = graph.evaluate::<Vec<u64>>(|item, known, sum| {
        let (sum, mut steps) = (&mut sum[0], 0);
        for way in graph.ways(item) {
            match way.children {
                Children::Beside(children) => {
                    let [a, b] = children.map(|child| if child == NONE { &[1][..] } else { known.get(child) });
                    // Only here can a number double in length at each step, so this is paid in advance.
                    if a.len().min(b.len()) > 1 {
                        meter.spend(0, a.len() as u64 * b.len() as u64)?;
                    }
                    add_product(sum, a, b);
                }
                Children::Split(overlap) => graph.for_each_split(overlap, |a, b| {
                    let (a, b) = (known.get(a), known.get(b));
                    steps += a.len() as u64 * b.len() as u64;
                    if steps <= meter.budget.steps {
                        add_product(sum, a, b);
                    }
                }),
            }
        }
        meter.spend(sum.capacity() * 8 + 40, steps)
    })?;
    let halves = counts[graph.root as usize].iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
    Ok(Count::Finite(BigUint::new(halves.collect())))
}

/// `sum += a * b`. No number ends in a zero limb.
#[inline]
fn add_product(sum: &mut Vec<u64>, a: &[u64], b: &[u64]) {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if sum.len() + 1 < short.len() + long.len() {
        sum.resize(short.len() + long.len() - 1, 0);
    }
    for (at, &factor) in short.iter().enumerate() {
        let (low, high) = sum[at..].split_at_mut(long.len());
        let mut carry = 0;
        for (limb, &other) in low.iter_mut().zip(long) {
            (*limb, carry) = factor.carrying_mul_add(other, *limb, carry);
        }
        for limb in high {
            let overflows;
            (*limb, overflows) = limb.overflowing_add(carry);
            carry = overflows.into();
            if !overflows {
                break;
            }
        }
        sum.extend((carry != 0).then_some(carry));
    }
}
