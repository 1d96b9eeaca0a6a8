//! Finding the transitions that apply, and whether two ever do.
//!
//! Each state's transitions are sorted by what they read, with those that hold a wildcard last. A lookup is a binary
//! search and a pass over the wild ones. The index is built on first use and kept with the machine.

use std::sync::OnceLock;

use kleene_automata::StateId;

use crate::{Machine, Read, Symbol, Transition};

/// Two transitions that can apply at once, which makes a machine nondeterministic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The state that both leave.
    pub state: StateId,
    /// Their places in [`Machine::transitions`], in order.
    pub transitions: [usize; 2],
    /// For each tape, a symbol that both read; none where that takes a symbol the machine does not have.
    pub symbols: Vec<Option<Symbol>>,
}

impl Conflict {
    /// The conflict in words, with the names that `machine` gives.
    pub fn describe(&self, machine: &Machine) -> String {
        let name = |symbol: &Option<Symbol>| symbol.map_or("any other symbol", |symbol| machine.symbol_name(symbol));
        let symbols: Vec<&str> = self.symbols.iter().map(name).collect();
        format!("state {} has more than one transition on {}", machine.name(self.state), symbols.join(", "))
    }
}

/// What is worked out from a machine's transitions. It has no part in comparing machines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Derived {
    index: OnceLock<Index>,
    conflict: OnceLock<Option<Conflict>>,
}

impl PartialEq for Derived {
    fn eq(&self, _: &Derived) -> bool {
        true
    }
}

impl Eq for Derived {}

#[derive(Clone, Debug)]
struct Index {
    order: Vec<usize>,
    /// In `order`, state `q` has its exact transitions from `starts[2q]` and its wild ones from `starts[2q + 1]`.
    starts: Vec<usize>,
}

/// The symbols that `transition` reads, up to its first wildcard.
fn exact_reads(transition: &Transition) -> impl Iterator<Item = Symbol> {
    transition.actions.iter().map_while(|action| match action.read {
        Read::Symbol(symbol) => Some(symbol),
        Read::Except(_) => None,
    })
}

impl Index {
    fn new(machine: &Machine) -> Index {
        let all = machine.transitions();
        let group = |t: &Transition| 2 * t.from as usize + usize::from(exact_reads(t).count() < machine.tapes());
        let groups: Vec<usize> = all.iter().map(group).collect();
        let mut order: Vec<usize> = (0..all.len()).filter(|&t| !machine.stops_in(all[t].from)).collect();
        order.sort_by(|&a, &b| groups[a].cmp(&groups[b]).then_with(|| exact_reads(&all[a]).cmp(exact_reads(&all[b]))));
        let starts = (0..=2 * machine.states().len()).map(|g| order.partition_point(|&t| groups[t] < g)).collect();
        Index { order, starts }
    }
}

impl Machine {
    /// Whether at most one transition applies, whatever the state and the tapes.
    pub fn is_deterministic(&self) -> bool {
        self.conflict().is_none()
    }

    /// Two transitions that can apply at once, if there are such. Those from a state that it stops in never apply.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.derived.conflict.get_or_init(|| self.states().find_map(|state| self.conflict_in(state))).as_ref()
    }

    fn conflict_in(&self, state: StateId) -> Option<Conflict> {
        let (exact, wild) = self.leaving(state);
        let reads = |a: usize, b: usize| self.transitions()[a].actions.iter().zip(&self.transitions()[b].actions);
        let overlap = |a: &Read, b: &Read| match (a, b) {
            (Read::Symbol(symbol), other) | (other, Read::Symbol(symbol)) => other.matches(*symbol),
            _ => true,
        };
        let neighbours = exact.windows(2).map(|pair| (pair[0], pair[1]));
        let others = wild.iter().enumerate().flat_map(|(n, &a)| exact.iter().chain(&wild[..n]).map(move |&b| (a, b)));
        let (a, b) = neighbours.chain(others).find(|&(a, b)| reads(a, b).all(|(a, b)| overlap(&a.read, &b.read)))?;
        let common = |a: &Read, b: &Read| self.symbols().find(|&symbol| a.matches(symbol) && b.matches(symbol));
        let symbols = reads(a, b).map(|(a, b)| common(&a.read, &b.read)).collect();
        Some(Conflict { state, transitions: [a.min(b), a.max(b)], symbols })
    }

    /// The transitions that can be taken from `state`: those that name every symbol they read, and the others.
    pub(crate) fn leaving(&self, state: StateId) -> (&[usize], &[usize]) {
        let Index { order, starts } = self.derived.index.get_or_init(|| Index::new(self));
        let at = 2 * state as usize;
        (&order[starts[at]..starts[at + 1]], &order[starts[at + 1]..starts[at + 2]])
    }

    /// The transitions that apply in `state` with `symbols` under the heads; none if it stops there.
    pub(crate) fn applicable(&self, state: StateId, symbols: &[Symbol]) -> impl Iterator<Item = usize> {
        let ((exact, wild), all) = (self.leaving(state), self.transitions());
        let first = exact.partition_point(|&t| exact_reads(&all[t]).lt(symbols.iter().copied()));
        let applies = move |t: &&usize| all[**t].actions.iter().zip(symbols).all(|(a, &symbol)| a.read.matches(symbol));
        exact[first..].iter().take_while(applies).chain(wild.iter().filter(applies)).copied()
    }
}
