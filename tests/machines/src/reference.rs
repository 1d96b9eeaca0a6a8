//! Turing machines straight from the definition, sharing no code with the engines.

use std::collections::BTreeMap;

use kleene_automata::StateId;
use kleene_tm::{Acceptance, Configuration, Extent, Input, Machine, Move, Role, Symbol, Verdict, Write};

/// A state, tapes and heads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    /// The state.
    pub state: StateId,
    /// For each tape, the cells that are not blank.
    pub tapes: Vec<BTreeMap<i64, Symbol>>,
    /// For each tape, the cell under the head.
    pub heads: Vec<i64>,
}

impl Snapshot {
    /// What an engine reports, in this form.
    ///
    /// # Panics
    /// If a tape is too long to write out.
    pub fn of(configuration: &Configuration) -> Snapshot {
        let small = |cell| i64::try_from(cell).expect("the tape is short");
        let cells = |tape: &kleene_tm::Tape| {
            let cells = (small(tape.start().clone())..).zip(tape.cells(1 << 24).expect("the tape is short"));
            cells.filter(|&(_, symbol)| symbol != Machine::BLANK).collect()
        };
        let heads = configuration.tapes.iter().map(|tape| small(tape.head().clone())).collect();
        Snapshot { state: configuration.state, tapes: configuration.tapes.iter().map(cells).collect(), heads }
    }
}

/// A machine part of the way through a run.
#[derive(Clone, Debug)]
pub struct Reference<'m> {
    machine: &'m Machine,
    /// The first and the last cell of every tape.
    ends: (i64, i64),
    /// The steps taken.
    pub steps: u64,
    /// Where it is.
    pub now: Snapshot,
}

impl<'m> Reference<'m> {
    /// `machine` before its first step on `input`, which must fit its tapes.
    pub fn new(machine: &'m Machine, input: &Input) -> Reference<'m> {
        let mut names: Vec<&str> = machine.symbols().map(|symbol| machine.symbol_name(symbol)).collect();
        let length = input.word(0).count() as i64;
        let mut tapes = vec![BTreeMap::new(); machine.tapes()];
        for (tape, cells) in tapes.iter_mut().enumerate() {
            for (cell, name) in (0..).zip(input.word(tape)) {
                if !names.contains(&name) {
                    names.push(name);
                }
                cells.extend(names.iter().position(|&known| known == name).map(|symbol| (cell, symbol as Symbol)));
            }
            cells.extend(machine.left_marker().map(|marker| (-1, marker)));
            cells.extend(machine.right_marker().map(|marker| (length, marker)));
            cells.retain(|_, symbol| *symbol != Machine::BLANK);
        }
        let first = if machine.left_marker().is_some() { -1 } else { 0 };
        let last = if machine.right_marker().is_some() { length } else { (length - 1).max(0) };
        let ends = match machine.extent() {
            Extent::OneWay => (first, i64::MAX),
            Extent::Bounded => (first, last),
            _ => (i64::MIN, i64::MAX),
        };
        let heads = (0..machine.tapes()).map(|tape| input.head(tape)).collect();
        Reference { machine, ends, steps: 0, now: Snapshot { state: machine.start(), tapes, heads } }
    }

    /// The transitions that apply, in order.
    pub fn applicable(&self) -> Vec<usize> {
        let Snapshot { state, tapes, heads } = &self.now;
        let read = |(cells, head): (&BTreeMap<i64, Symbol>, _)| cells.get(head).copied().unwrap_or(Machine::BLANK);
        let symbols: Vec<Symbol> = tapes.iter().zip(heads).map(read).collect();
        let all = self.machine.transitions().iter().enumerate();
        all.filter(|(_, transition)| transition.from == *state && !self.machine.stops_in(*state))
            .filter(|(_, transition)| {
                transition.actions.iter().zip(&symbols).all(|(a, &symbol)| a.read.matches(symbol))
            })
            .map(|(number, _)| number)
            .collect()
    }

    /// Takes a transition that applies.
    pub fn take(&mut self, transition: usize) {
        let transition = &self.machine.transitions()[transition];
        for ((cells, head), action) in self.now.tapes.iter_mut().zip(&mut self.now.heads).zip(&transition.actions) {
            match action.write {
                Write::Symbol(Machine::BLANK) => drop(cells.remove(head)),
                Write::Symbol(symbol) => drop(cells.insert(*head, symbol)),
                Write::Same => {}
            }
            match action.movement {
                Move::Left if *head > self.ends.0 => *head -= 1,
                Move::Right if *head < self.ends.1 => *head += 1,
                _ => {}
            }
        }
        (self.now.state, self.steps) = (transition.to, self.steps + 1);
    }

    /// The verdict if it has halted, and otherwise unknown.
    pub fn verdict(&self) -> Verdict {
        match (self.machine.acceptance(), self.machine.role(self.now.state)) {
            _ if !self.applicable().is_empty() => Verdict::Unknown,
            (Acceptance::Never, _) => Verdict::Halt,
            (_, Role::Accept) => Verdict::Accept,
            _ => Verdict::Reject,
        }
    }

    /// Takes the first transition that applies until it halts or has taken `max_steps` in all.
    pub fn run(&mut self, max_steps: u64) -> Verdict {
        while let Some(&transition) = self.applicable().first().filter(|_| self.steps < max_steps) {
            self.take(transition);
        }
        self.verdict()
    }
}
