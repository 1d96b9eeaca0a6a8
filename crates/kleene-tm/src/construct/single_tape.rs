//! Many tapes on one.
//!
//! The first tape stays where it is, and the others lie to its left: `^ [ third ] [ second ] # first`. A bounded first tape
//! ends in `]`. The cell under a head is dotted, except that between steps the real head rests on the first tape's. A step
//! goes left, narrowing the transitions at each dot, and comes back carrying one out. A head that meets a bracket bounces
//! off it if the tape ends there; otherwise it dots it, and the next step first makes room by shifting everything on its
//! left. So t steps take O(t²), and t + O(n) for one tape.

use std::borrow::Cow;

use kleene_automata::{Budget, StateId};
use rustc_hash::FxHashMap;

use super::Error;
use super::draft::{ANY, Built, Draft, is_enumerator, is_plain, outgoing, pass, put, takes};
use crate::Move::{Left, Right, Stay};
use crate::{Acceptance, Action, Extent, Machine, Move, Read, Role, Symbol, Transition, Write};

const BLANK: Symbol = Machine::BLANK;

/// A machine with one tape and the same verdicts, deterministic if `machine` is. When it halts, its tape and head are as
/// the first of `machine` would be, except that a symbol which `machine` does not have may have become `?`. A machine with
/// one tape is returned as it is.
///
/// # Errors
/// If `machine` is an enumerator with several tapes, or the budget runs out.
pub fn single_tape(machine: &Machine, budget: Budget) -> Result<Machine, Error> {
    match machine.tapes() {
        1 => Ok(machine.clone()),
        _ if is_enumerator(machine) => Err(Error::Enumerator),
        _ => Ok(simulate(machine, None, budget)?),
    }
}

/// A machine with the same verdicts whose tapes have neither ends nor markers.
pub(super) fn without_ends(machine: &Machine, budget: Budget) -> Built<Cow<'_, Machine>> {
    Ok(if is_plain(machine) { Cow::Borrowed(machine) } else { Cow::Owned(simulate(machine, None, budget)?) })
}

/// `machine` on one tape with neither ends nor markers. It also keeps apart the symbols of `neighbour`.
pub(super) fn simulate(machine: &Machine, neighbour: Option<&Machine>, budget: Budget) -> Built<Machine> {
    let mut draft = Draft::over(machine, 1, budget);
    draft.builder.acceptance(machine.acceptance());
    let mut names: Vec<&str> = machine.symbols().map(|symbol| machine.symbol_name(symbol)).collect();
    for name in neighbour.iter().flat_map(|other| other.symbols().skip(1).map(|symbol| other.symbol_name(symbol))) {
        if draft.symbol(name) as usize == names.len() {
            names.push(name);
        }
    }
    let [other, end, gate, open, close, at_open, at_close] =
        ['?', '^', '#', '[', ']', '⟦', '⟧'].map(|hint| draft.fresh_symbol(hint));
    let hints = ['□'].into_iter().chain(names[1..].iter().map(|name| circled(name))).chain(['¿']);
    let dots = hints.map(|hint| draft.fresh_symbol(hint)).collect();

    let written = machine.transitions().iter().flat_map(|transition| &transition.actions[1..]);
    let written =
        written.filter_map(|action| if let Write::Symbol(symbol) = action.write { Some(symbol) } else { None });
    let mut scratch: Vec<Symbol> =
        written.chain([BLANK]).chain(machine.left_marker()).chain(machine.right_marker()).collect();
    scratch.sort_unstable();
    scratch.dedup();

    let start = draft.state("setup");
    let (outgoing, states, todo) = (outgoing(machine), FxHashMap::default(), Vec::new());
    let marks = Marks { other, end, gate, open, close, at_open, at_close };
    let mut simulation = Simulation { machine, outgoing, draft, marks, dots, scratch, states, todo, at: start };
    simulation.set_up()?;
    while let Some((task, state)) = simulation.todo.pop() {
        simulation.carry_out(task, state)?;
    }
    Ok(simulation.draft.finish(start))
}

/// A character that looks like `name` with a head on it.
fn circled(name: &str) -> char {
    let rings = [('a'..='z', 'ⓐ'..='ⓩ'), ('A'..='Z', 'Ⓐ'..='Ⓩ'), ('1'..='9', '①'..='⑨'), ('0'..='0', '⓪'..='⓪')];
    let mut pairs = rings.into_iter().flat_map(|(plain, circled)| plain.zip(circled));
    pairs.find(|&(plain, _)| name.starts_with(plain)).map_or('◎', |pair| pair.1)
}

#[derive(Clone, Copy)]
struct Marks {
    /// Stands for every symbol that the machine does not have. It follows those that it has.
    other: Symbol,
    /// The left end of everything.
    end: Symbol,
    /// The left end of the first tape.
    gate: Symbol,
    open: Symbol,
    close: Symbol,
    at_open: Symbol,
    at_close: Symbol,
}

/// What a state of the simulation is doing, with the simulated state that it comes from or goes to.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Task<'m> {
    /// Between steps.
    Rest(StateId),
    /// Going left to this tape's dot, with the transitions that the tapes before it allow.
    Read(StateId, usize, Vec<&'m Transition>),
    /// Going right to do the last of these actions.
    Write(StateId, &'m [Action]),
    /// Dotting the cell that a head has moved to, with these actions left.
    Land(StateId, &'m [Action]),
    /// Shifting leftwards, with this symbol in hand.
    Carry(StateId, Symbol),
    /// Coming back from a shift.
    Return(StateId),
    /// Wiping all but the first tape, to accept or not.
    Finish(bool),
}

struct Simulation<'m> {
    machine: &'m Machine,
    outgoing: Vec<Vec<&'m Transition>>,
    draft: Draft,
    marks: Marks,
    /// The dotted form of each symbol up to `other`.
    dots: Vec<Symbol>,
    /// The symbols that the later tapes can hold.
    scratch: Vec<Symbol>,
    states: FxHashMap<Task<'m>, StateId>,
    todo: Vec<(Task<'m>, StateId)>,
    /// The end of the straight line of states that is being written.
    at: StateId,
}

impl<'m> Simulation<'m> {
    fn state(&mut self, task: Task<'m>) -> StateId {
        if let Some(&state) = self.states.get(&task) {
            return state;
        }
        let name = |state: &StateId| self.machine.name(*state);
        let state = self.draft.state(&match &task {
            Task::Rest(state) => name(state).to_owned(),
            Task::Read(state, tape, _) => format!("{}.read{}", name(state), tape + 1),
            Task::Write(state, actions) => format!("{}.write{}", name(state), actions.len()),
            Task::Land(state, actions) => format!("{}.dot{}", name(state), actions.len() + 1),
            Task::Carry(state, _) => format!("{}.shift", name(state)),
            Task::Return(state) => format!("{}.return", name(state)),
            Task::Finish(_) => "finish".into(),
        });
        self.states.insert(task.clone(), state);
        self.todo.push((task, state));
        state
    }

    fn add(&mut self, from: StateId, action: Action, task: Task<'m>) -> Built {
        let to = self.state(task);
        self.draft.add(from, [(0, action)], to)
    }

    fn swap(&mut self, from: StateId, read: Symbol, write: Symbol, movement: Move, task: Task<'m>) -> Built {
        self.add(from, put(Read::Symbol(read), write, movement), task)
    }

    /// Extends the line by a state that any of `actions` leads to.
    fn then(&mut self, name: &str, actions: impl IntoIterator<Item = Action>) -> Built {
        let from = std::mem::replace(&mut self.at, self.draft.state(name));
        actions.into_iter().try_for_each(|action| self.draft.add(from, [(0, action)], self.at))
    }

    /// Extends the line: goes `towards` the symbol `target`, writes `write` there and moves on.
    fn seek(&mut self, name: &str, towards: Move, target: Symbol, write: Symbol, movement: Move) -> Built {
        self.draft.scan(self.at, 0, towards, &[target])?;
        self.then(name, [put(Read::Symbol(target), write, movement)])
    }

    /// The actions that take the dot off a symbol.
    fn undot(&self, movement: Move) -> Vec<Action> {
        (0..).zip(&self.dots).map(|(symbol, &dot)| put(Read::Symbol(dot), symbol, movement)).collect()
    }

    /// The actions that dot any cell of a tape.
    fn dot(&self, movement: Move) -> Vec<Action> {
        let Marks { other, close, .. } = self.marks;
        let reads = (0..other).map(Read::Symbol).chain([Read::Except((0..other).chain([close]).collect())]);
        reads.zip(&self.dots).map(|(read, &dot)| put(read, dot, movement)).collect()
    }

    /// Extends the line: writes `symbols` leftwards, and stays on the last.
    fn lay(&mut self, symbols: impl IntoIterator<Item = Symbol>, last: Symbol) -> Built {
        symbols.into_iter().try_for_each(|symbol| self.then("setup", [put(ANY, symbol, Left)]))?;
        self.then("setup", [put(ANY, last, Stay)])
    }

    /// Extends the line: goes to cell 0 of the first tape.
    fn enter(&mut self, towards: Move) -> Built {
        self.seek("setup", towards, self.marks.gate, self.marks.gate, Right)?;
        self.machine.left_marker().map_or(Ok(()), |_| self.then("setup", [pass(ANY, Right)]))
    }

    /// Lays out the tapes around the input.
    fn set_up(&mut self) -> Built {
        let Marks { other, end, gate, open, close, .. } = self.marks;
        let (left, right) = (self.machine.left_marker(), self.machine.right_marker());
        let is_bounded = self.machine.extent() == Extent::Bounded;
        // Whether every tape needs the input's length, for which the first is closed.
        let is_measured = is_bounded || right.is_some();
        self.then("setup", [pass(ANY, Left)])?;
        self.lay(left.into_iter().chain([gate]), end)?;
        self.enter(Right)?;
        if is_bounded && right.is_none() {
            self.then("setup", [pass(Read::Symbol(BLANK), Right), pass(Read::Except(vec![BLANK]), Stay)])?;
        }
        // The input may hold symbols that have a meaning here.
        let own: Vec<Symbol> = (other + 1..self.draft.symbol_count()).collect();
        for &symbol in &own {
            self.draft.add(self.at, [(0, put(Read::Symbol(symbol), other, Right))], self.at)?;
        }
        self.draft.scan(self.at, 0, Right, &[&own[..], &[BLANK]].concat())?;
        self.then(
            "setup",
            [put(Read::Symbol(BLANK), right.unwrap_or(BLANK), if right.is_some() { Right } else { Stay })],
        )?;
        if is_measured {
            self.lay([], close)?;
        }
        self.seek("setup", Left, end, end, Stay)?;
        for _ in 1..self.machine.tapes() {
            self.lay([close, right.unwrap_or(BLANK)], end)?;
            if is_measured {
                self.measure()?;
            }
            self.seek("setup", Left, end, end, Right)?;
            self.then("setup", self.dot(Left))?;
            self.lay(left.into_iter().chain([open]), end)?;
        }
        if is_measured && !is_bounded {
            self.seek("setup", Right, gate, gate, Right)?;
            self.seek("setup", Right, close, BLANK, Left)?;
            self.seek("setup", Left, gate, gate, Stay)?;
        }
        self.enter(Right)?;
        self.add(self.at, pass(ANY, Stay), Task::Rest(self.machine.start()))
    }

    /// Extends the line: adds a blank at the left end for each cell of the first tape after cell 0.
    fn measure(&mut self) -> Built {
        let Marks { end, gate, close, .. } = self.marks;
        self.enter(Right)?;
        self.then("measure", self.dot(Stay))?;
        let again = self.at;
        self.draft.scan(again, 0, Right, &self.dots)?;
        self.then("measure", self.undot(Right))?;
        let peek = self.at;
        self.then("measure", self.dot(Left))?;
        self.seek("measure", Left, end, BLANK, Left)?;
        self.then("measure", [put(ANY, end, Right)])?;
        self.draft.scan(self.at, 0, Right, &[gate])?;
        self.draft.add(self.at, [(0, pass(Read::Symbol(gate), Right))], again)?;
        self.at = peek;
        self.then("setup", [pass(Read::Symbol(close), Left)])
    }

    /// Writes the transitions of `from`.
    fn carry_out(&mut self, task: Task<'m>, from: StateId) -> Built {
        let Marks { other, end, gate, open, close, at_open, at_close } = self.marks;
        let (has_left_end, is_bounded) =
            (self.machine.extent() != Extent::TwoWay, self.machine.extent() == Extent::Bounded);
        let dotted_blank = self.dots[BLANK as usize];
        match task {
            Task::Rest(state) => {
                match has_left_end {
                    true => self.swap(from, gate, gate, Right, task.clone())?,
                    false => self.swap(from, gate, dotted_blank, Left, Task::Carry(state, gate))?,
                }
                self.swap(from, close, close, Left, task)?;
                let live = self.outgoing[state as usize].clone();
                for symbol in 0..other {
                    self.read(from, Read::Symbol(symbol), symbol, state, 0, &live)?;
                }
                self.read(from, Read::Except((0..other).chain([gate, close]).collect()), other, state, 0, &live)
            }
            Task::Read(state, tape, live) => {
                self.draft.charge(2 * size_of_val(&live[..]), 0)?;
                self.draft.scan(from, 0, Left, &[&self.dots[..], &[at_open, at_close]].concat())?;
                if !has_left_end {
                    self.swap(from, at_open, dotted_blank, Left, Task::Carry(state, open))?;
                }
                if !is_bounded {
                    self.swap(from, at_close, close, Left, Task::Carry(state, dotted_blank))?;
                }
                let scratch = self.scratch.clone();
                scratch
                    .into_iter()
                    .try_for_each(|s| self.read(from, Read::Symbol(self.dots[s as usize]), s, state, tape, &live))
            }
            Task::Write(to, actions) => {
                self.draft.scan(from, 0, Right, &self.dots)?;
                let symbols = if actions.len() == 1 { (0..=other).collect() } else { self.scratch.clone() };
                let mut symbols = symbols.into_iter().filter(|&symbol| takes(&actions[actions.len() - 1].read, symbol));
                symbols.try_for_each(|s| self.write(from, Read::Symbol(self.dots[s as usize]), s, to, actions))
            }
            Task::Land(to, actions) => {
                for symbol in self.scratch.clone() {
                    self.swap(from, symbol, self.dots[symbol as usize], Right, Task::Write(to, actions))?;
                }
                for (is_wall, bracket, dotted, back) in
                    [(has_left_end, open, at_open, Right), (is_bounded, close, at_close, Left)]
                {
                    match is_wall {
                        true => self.swap(from, bracket, bracket, back, task.clone())?,
                        false => self.swap(from, bracket, dotted, Right, Task::Write(to, actions))?,
                    }
                }
                Ok(())
            }
            Task::Carry(state, held) => {
                if self.machine.tapes() > 1 {
                    let cells = self.scratch.iter().flat_map(|&symbol| [symbol, self.dots[symbol as usize]]);
                    for symbol in cells.chain([open, close, at_open, at_close]).collect::<Vec<_>>() {
                        self.swap(from, symbol, held, Left, Task::Carry(state, symbol))?;
                    }
                }
                self.swap(from, end, held, Left, Task::Return(state))
            }
            Task::Return(state) => {
                let name = format!("{}.return", self.machine.name(state));
                self.at = from;
                self.then(&name, [put(ANY, end, Right)])?;
                self.seek(&name, Right, gate, gate, Right)?;
                self.draft.scan(self.at, 0, Right, &self.dots)?;
                self.undot(Stay).into_iter().try_for_each(|action| self.add(self.at, action, Task::Rest(state)))
            }
            Task::Finish(accepts) => {
                self.at = from;
                self.seek("finish", Left, end, BLANK, Right)?;
                self.draft.add(self.at, [(0, put(Read::Except(vec![gate]), BLANK, Right))], self.at)?;
                self.then("finish", [put(Read::Symbol(gate), BLANK, Right)])?;
                if is_bounded {
                    self.seek("finish", Right, close, BLANK, Left)?;
                }
                self.draft.scan(self.at, 0, if is_bounded { Left } else { Right }, &self.dots)?;
                let (name, role) = match self.machine.acceptance() {
                    Acceptance::Never => ("halt", Role::Plain),
                    _ if accepts => ("accept", Role::Accept),
                    _ => ("reject", Role::Reject),
                };
                self.then(name, self.undot(Stay))?;
                self.draft.builder.role(self.at, role);
                Ok(())
            }
        }
    }

    /// Goes on from finding `symbol` under the head of `tape`, in a cell that `cell` takes.
    fn read(
        &mut self,
        from: StateId,
        cell: Read,
        symbol: Symbol,
        state: StateId,
        tape: usize,
        live: &[&'m Transition],
    ) -> Built {
        self.draft.charge(0, 8 * live.len())?;
        let live: Vec<_> =
            live.iter().copied().filter(|transition| takes(&transition.actions[tape].read, symbol)).collect();
        let task = if live.is_empty() {
            Task::Finish(self.machine.acceptance() != Acceptance::Never && self.machine.role(state) == Role::Accept)
        } else if tape + 1 < self.machine.tapes() {
            Task::Read(state, tape + 1, live)
        } else {
            return live.iter().try_for_each(|each| self.write(from, cell.clone(), symbol, each.to, &each.actions));
        };
        self.add(from, put(cell, self.dots[symbol as usize], Left), task)
    }

    /// Does the last of `actions` to `symbol`, in a cell that `cell` takes.
    fn write(&mut self, from: StateId, cell: Read, symbol: Symbol, to: StateId, actions: &'m [Action]) -> Built {
        let (&Action { write, movement, .. }, rest) = actions.split_last().expect("there is a tape");
        let written = if let Write::Symbol(written) = write { written } else { symbol };
        match (&cell, movement) {
            (Read::Except(_), _) => self.add(from, Action { read: cell, write, movement }, Task::Rest(to)),
            _ if rest.is_empty() => self.add(from, put(cell, written, movement), Task::Rest(to)),
            (_, Stay) => self.add(from, put(cell, self.dots[written as usize], Right), Task::Write(to, rest)),
            _ => self.add(from, put(cell, written, movement), Task::Land(to, rest)),
        }
    }
}
