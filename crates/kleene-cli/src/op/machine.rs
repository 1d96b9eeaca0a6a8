//! The operations on Turing machines. Each gives a machine.

use anyhow::{Result, bail};
use kleene_formats::Model;
use kleene_tm::construct;

use super::Operation;
use crate::source::{Reader, Source, machine::built};

pub fn apply(operation: Operation, name: &str, reader: &Reader, sources: Vec<Source>) -> Result<Model> {
    let machines = sources.into_iter().map(|source| reader.machine(source)).collect::<Result<Vec<_>>>()?;
    let (a, b, budget) = (&machines[0], &machines[machines.len() - 1], reader.budget);
    let without = |a, b| construct::intersection(a, &construct::complement(b, budget)?, budget);
    let machine = match operation {
        Operation::Union => construct::union(a, b, budget),
        Operation::Intersection => construct::intersection(a, b, budget),
        Operation::Complement => construct::complement(a, budget),
        Operation::Difference => without(a, b),
        Operation::SymmetricDifference => {
            without(a, b).and_then(|left| construct::union(&left, &without(b, a)?, budget))
        }
        Operation::Compose => construct::sequence(a, b, budget),
        _ => bail!(
            "Kleene builds no Turing machine for {name}; it has union, intersection, complement, difference, \
             symmetric-difference and compose"
        ),
    };
    built(machine).map(Model::Machine)
}
