//! Moore and Mealy machines.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Automaton, EPSILON, Word};
use crate::{StateId, Symbol};

/// A deterministic machine that writes as it reads: on entering each state (Moore) or on each edge (Mealy). Edges may be
/// missing. Acceptance plays no part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transducer {
    machine: Automaton,
    moore: bool,
    /// By state, or by edge.
    outputs: Vec<String>,
}

/// What a [`Transducer`] does with a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The start state, and the state after each letter that could be read.
    pub states: Vec<StateId>,
    /// What was written. A Moore machine begins with the output of its start state.
    pub outputs: Vec<String>,
    /// Whether the whole word was read.
    pub finished: bool,
}

/// Why an automaton cannot be a transducer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotDeterministic(String);

impl Transducer {
    /// The Moore machine with one of `outputs` for each state.
    ///
    /// # Errors
    /// If `machine` is not deterministic.
    ///
    /// # Panics
    /// If there are more or fewer outputs than states.
    pub fn moore(machine: Automaton, outputs: Vec<String>) -> Result<Transducer, NotDeterministic> {
        check(&machine)?;
        assert_eq!(outputs.len(), machine.state_count(), "each state has one output");
        Ok(Transducer { machine, moore: true, outputs })
    }

    /// The Mealy machine with one of `outputs` for each edge, in the order of [`Automaton::edges`].
    ///
    /// # Errors
    /// If `machine` is not deterministic.
    ///
    /// # Panics
    /// If there are more or fewer outputs than edges.
    pub fn mealy(machine: Automaton, outputs: Vec<String>) -> Result<Transducer, NotDeterministic> {
        check(&machine)?;
        assert_eq!(outputs.len(), machine.edge_count(), "each edge has one output");
        Ok(Transducer { machine, moore: false, outputs })
    }

    /// The states and edges.
    pub fn machine(&self) -> &Automaton {
        &self.machine
    }

    /// Whether the outputs are on the states.
    pub fn is_moore(&self) -> bool {
        self.moore
    }

    /// The output of a Moore machine's state.
    pub fn state_output(&self, state: StateId) -> Option<&str> {
        self.moore.then(|| &*self.outputs[state as usize])
    }

    /// The output of a Mealy machine's edge, if there is that edge.
    pub fn edge_output(&self, state: StateId, symbol: Symbol) -> Option<&str> {
        self.step(state, symbol).filter(|_| !self.moore).map(|step| step.1)
    }

    /// Where `symbol` leads, and what is written on the way.
    fn step(&self, state: StateId, symbol: Symbol) -> Option<(StateId, &str)> {
        let edges = self.machine.edges_from(state);
        let index = edges.binary_search_by_key(&symbol, |edge| edge.0).ok()?;
        let target = edges[index].1;
        Some((
            target,
            &self.outputs[if self.moore { target as usize } else { self.machine.edge_numbers(state).start + index }],
        ))
    }

    /// Reads as much of `word` as it can.
    pub fn run(&self, word: &Word) -> Run {
        let mut state = self.machine.starts()[0];
        let mut run = Run {
            states: vec![state],
            outputs: self.state_output(state).map(String::from).into_iter().collect(),
            finished: false,
        };
        for letter in &word.0 {
            let Some((next, output)) =
                self.machine.letters().symbol(letter).and_then(|symbol| self.step(state, symbol))
            else {
                return run;
            };
            state = next;
            run.states.push(state);
            run.outputs.push(output.into());
        }
        Run { finished: true, ..run }
    }

    /// The Mealy machine that writes the same, but for a Moore machine's first output.
    #[must_use]
    pub fn to_mealy(&self) -> Transducer {
        let outputs =
            self.machine.edges().filter_map(|(from, symbol, _)| self.step(from, symbol)).map(|step| step.1.into());
        Transducer { machine: self.machine.clone(), moore: false, outputs: outputs.collect() }
    }

    /// The Moore machine that writes the same. A state is split by the outputs that it can be entered with, and the start
    /// state writes nothing.
    #[must_use]
    pub fn to_moore(&self) -> Transducer {
        if self.moore {
            return self.clone();
        }
        let mut copies = vec![(self.machine.starts()[0], "")];
        let (mut numbers, mut edges, mut from) = (FxHashMap::from_iter([(copies[0], 0)]), Vec::new(), 0);
        while let Some(&(state, _)) = copies.get(from as usize) {
            for (&(symbol, target), output) in
                self.machine.edges_from(state).iter().zip(&self.outputs[self.machine.edge_numbers(state)])
            {
                let to = *numbers.entry((target, output)).or_insert_with_key(|&copy| {
                    copies.push(copy);
                    copies.len() as StateId - 1
                });
                edges.push((from, symbol, to));
            }
            from += 1;
        }
        let mut counts = vec![0; self.machine.state_count()];
        copies.iter().for_each(|copy| counts[copy.0 as usize] += 1);
        let name = |&(state, output): &(StateId, &str)| match counts[state as usize] == 1 || output.is_empty() {
            true => self.machine.name(state).into_owned(),
            false => format!("{}_{output}", self.machine.name(state)),
        };
        let machine = Automaton::new(self.machine.letters().clone(), vec![false; copies.len()], vec![0], edges);
        let outputs = copies.iter().map(|copy| copy.1.into()).collect();
        Transducer { machine: machine.with_names(copies.iter().map(name).collect()), moore: true, outputs }
    }
}

fn check(machine: &Automaton) -> Result<(), NotDeterministic> {
    if machine.starts().len() != 1 {
        return Err(NotDeterministic(format!("it has {} start states", machine.starts().len())));
    }
    for state in machine.states() {
        let (edges, name) = (machine.edges_from(state), || machine.name(state));
        if edges.last().is_some_and(|edge| edge.0 == EPSILON) {
            return Err(NotDeterministic(format!("state {} has an ε-move", name())));
        }
        if let Some(pair) = edges.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(NotDeterministic(format!(
                "state {} has two moves on {}",
                name(),
                machine.letters().get(pair[0].0)
            )));
        }
    }
    Ok(())
}

impl fmt::Display for NotDeterministic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a Moore or Mealy machine must be deterministic, but {}", self.0)
    }
}

impl std::error::Error for NotDeterministic {}
