//! A machine under construction, and what the constructions ask of their operands.

use std::collections::BTreeMap;

use kleene_automata::{Budget, OverBudget, StateId};
use rustc_hash::FxHashMap;

use crate::{Acceptance, Action, Extent, Machine, MachineBuilder, Move, Read, Role, Symbol, Transition, Write};

pub(super) type Built<T = ()> = Result<T, OverBudget>;

/// The elementary steps charged for each byte that is built.
const BYTE_COST: u64 = 4;

pub(super) const ANY: Read = Read::Except(Vec::new());

/// Leaves a cell that `read` takes as it is.
pub(super) fn pass(read: Read, movement: Move) -> Action {
    Action { read, write: Write::Same, movement }
}

pub(super) fn put(read: Read, symbol: Symbol, movement: Move) -> Action {
    Action { read, write: Write::Symbol(symbol), movement }
}

/// Whether halting in `state` is accepting, or all that the machine can do.
pub(super) fn succeeds(machine: &Machine, state: StateId) -> bool {
    machine.acceptance() == Acceptance::Never || machine.role(state) == Role::Accept
}

/// Whether its tapes have neither ends nor markers.
pub(super) fn is_plain(machine: &Machine) -> bool {
    (machine.extent(), machine.left_marker(), machine.right_marker()) == (Extent::TwoWay, None, None)
}

pub(super) fn is_enumerator(machine: &Machine) -> bool {
    machine.states().any(|state| machine.role(state) == Role::Print)
}

/// For each state, the transitions that can be taken from it.
pub(super) fn outgoing(machine: &Machine) -> Vec<Vec<&Transition>> {
    let mut outgoing = vec![Vec::new(); machine.states().len()];
    for transition in machine.transitions().iter().filter(|transition| !machine.stops_in(transition.from)) {
        outgoing[transition.from as usize].push(transition);
    }
    outgoing
}

/// The declared input symbols, or else all but the blank and the markers.
fn letters(machine: &Machine) -> Vec<Symbol> {
    let is_letter = |&symbol: &Symbol| ![machine.left_marker(), machine.right_marker()].contains(&Some(symbol));
    machine.input_symbols().map_or_else(|| machine.symbols().skip(1).filter(is_letter).collect(), <[_]>::to_vec)
}

/// `action` over other symbols.
pub(super) fn renamed(action: &Action, symbols: &[Symbol]) -> Action {
    let read = match &action.read {
        Read::Symbol(symbol) => Read::Symbol(symbols[*symbol as usize]),
        Read::Except(others) => Read::Except(others.iter().map(|&other| symbols[other as usize]).collect()),
    };
    match action.write {
        Write::Symbol(symbol) => put(read, symbols[symbol as usize], action.movement),
        Write::Same => pass(read, action.movement),
    }
}

/// A [`MachineBuilder`] with a budget.
pub(super) struct Draft {
    pub builder: MachineBuilder,
    tapes: usize,
    symbols: FxHashMap<Box<str>, Symbol>,
    letters: Vec<Symbol>,
    /// The last character taken when a hint was in use.
    spare: char,
    budget: Budget,
    bytes: usize,
    work: u64,
}

impl Draft {
    pub fn new(tapes: usize, blank: &str, budget: Budget) -> Draft {
        let (builder, symbols) = (MachineBuilder::new(tapes, blank), [(blank.into(), 0)].into_iter().collect());
        Draft { builder, tapes, symbols, letters: Vec::new(), spare: '0', budget, bytes: 0, work: 0 }
    }

    /// Starts with the symbols of `machine`, under the same numbers, and its input alphabet.
    pub fn over(machine: &Machine, tapes: usize, budget: Budget) -> Draft {
        let mut draft = Draft::new(tapes, machine.symbol_name(Machine::BLANK), budget);
        draft.import(machine);
        draft
    }

    /// Adds the symbols of `machine` by name, but blank as blank, and returns their numbers here.
    pub fn import(&mut self, machine: &Machine) -> Vec<Symbol> {
        let mut symbols = vec![Machine::BLANK];
        symbols.extend(machine.symbols().skip(1).map(|symbol| self.symbol(machine.symbol_name(symbol))));
        if let Some(clash) = symbols[1..].iter_mut().find(|symbol| **symbol == Machine::BLANK) {
            *clash = self.fresh_symbol('~');
        }
        self.letters.extend(letters(machine).into_iter().map(|letter| symbols[letter as usize]));
        symbols
    }

    /// Gives the tapes the ends and markers of `machine`, whose symbols were the first.
    pub fn copy_ends(&mut self, machine: &Machine) {
        self.builder.extent(machine.extent(), machine.left_marker(), machine.right_marker());
    }

    /// The number of symbols so far.
    pub fn symbol_count(&self) -> Symbol {
        self.symbols.len() as Symbol
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        *self.symbols.entry(name.into()).or_insert_with(|| self.builder.symbol(name))
    }

    /// A symbol of the input alphabet.
    pub fn letter(&mut self, name: &str) -> Symbol {
        let symbol = self.symbol(name);
        self.letters.push(symbol);
        symbol
    }

    /// A new symbol named `hint`, or if that is taken, by a letter that is free.
    pub fn fresh_symbol(&mut self, hint: char) -> Symbol {
        let mut name = hint.to_string();
        while self.symbols.contains_key(&*name) {
            match (self.spare..=char::MAX).skip(1).find(|c| c.is_alphabetic() && !"ελ".contains(*c)) {
                Some(next) => (self.spare, name) = (next, next.into()),
                None => name = format!("{name}{}", self.symbols.len()),
            }
        }
        self.symbol(&name)
    }

    /// A new state.
    pub fn state(&mut self, hint: &str) -> StateId {
        self.bytes += 2 * hint.len() + 64;
        self.builder.fresh_state(hint)
    }

    pub fn state_with(&mut self, hint: &str, role: Role) -> StateId {
        let state = self.state(hint);
        self.builder.role(state, role);
        state
    }

    /// A new state for each of `machine`, with no role.
    pub fn states_of(&mut self, machine: &Machine, prefix: &str) -> Vec<StateId> {
        machine.states().map(|state| self.state(&format!("{prefix}{}", machine.name(state)))).collect()
    }

    pub fn charge(&mut self, bytes: usize, work: usize) -> Built {
        self.bytes = self.bytes.saturating_add(bytes);
        self.work = self.work.saturating_add(work as u64).saturating_add((bytes as u64).saturating_mul(BYTE_COST));
        self.budget.check(self.bytes, self.work)
    }

    /// Adds a transition that does nothing on the tapes that are not listed.
    pub fn add(&mut self, from: StateId, listed: impl IntoIterator<Item = (usize, Action)>, to: StateId) -> Built {
        self.charge(2 * size_of::<Transition>() + self.tapes * size_of::<Action>(), 0)?;
        let mut actions = vec![pass(ANY, Move::Stay); self.tapes];
        for (tape, action) in listed {
            if let Read::Except(others) = &action.read {
                self.charge(size_of_val(&others[..]), 0)?;
            }
            actions[tape] = action;
        }
        self.builder.transition(from, actions, to);
        Ok(())
    }

    /// Moves the head of `tape` over every symbol but `stops`.
    pub fn scan(&mut self, state: StateId, tape: usize, movement: Move, stops: &[Symbol]) -> Built {
        self.add(state, [(tape, pass(Read::Except(stops.to_vec()), movement))], state)
    }

    /// Copies the word on the first tape to `tape`, and brings both heads back. A symbol from `known` on is copied as a new
    /// one that stands for them all.
    pub fn copy_input(&mut self, from: StateId, tape: usize, known: Symbol, to: StateId) -> Built {
        let (rewind, other) = (self.state("rewind"), self.fresh_symbol('?'));
        let copies = (1..known).map(|symbol| (Read::Symbol(symbol), symbol));
        for (read, copy) in copies.chain([(Read::Except((0..known).collect()), other)]) {
            self.add(from, [(0, pass(read, Move::Right)), (tape, put(ANY, copy, Move::Right))], from)?;
        }
        let both = |read, movement| [(0, pass(read, movement)), (tape, pass(ANY, movement))];
        self.add(from, both(Read::Symbol(Machine::BLANK), Move::Left), rewind)?;
        self.add(rewind, both(Read::Except(vec![Machine::BLANK]), Move::Left), rewind)?;
        self.add(rewind, both(Read::Symbol(Machine::BLANK), Move::Right), to)
    }

    /// Cuts all that `tapes` heads can read into disjoint cases, each with those of `transitions` that apply.
    pub fn cases<'m>(
        &mut self,
        transitions: &[&'m Transition],
        tapes: usize,
    ) -> Built<Vec<(Vec<Read>, Vec<&'m Transition>)>> {
        let mut cases = vec![(Vec::new(), transitions.to_vec())];
        for tape in 0..tapes {
            for (reads, live) in std::mem::take(&mut cases) {
                let (mut named, mut wild) = (BTreeMap::<Symbol, Vec<_>>::new(), Vec::new());
                for transition in live {
                    match &transition.actions[tape].read {
                        Read::Symbol(symbol) => named.entry(*symbol).or_default().push(transition),
                        Read::Except(others) => {
                            others.iter().for_each(|&other| _ = named.entry(other).or_default());
                            wild.push(transition);
                        }
                    }
                }
                let rest = Read::Except(named.keys().copied().collect());
                for (symbol, mut live) in named {
                    live.extend(wild.iter().filter(|transition| takes(&transition.actions[tape].read, symbol)));
                    self.charge(size_of_val(&live[..]) + (tape + 2) * size_of::<Read>(), 8 * wild.len())?;
                    cases.push(([&reads[..], &[Read::Symbol(symbol)]].concat(), live));
                }
                cases.push(([reads, vec![rest]].concat(), wild));
            }
        }
        Ok(cases)
    }

    /// Copies the transitions of `part`. Where it would halt in a state, it goes on to that state's `exit`, if any.
    pub fn embed(&mut self, part: &Part, exit: impl Fn(StateId) -> Option<StateId>) -> Built {
        let placed = |actions: &[Action]| -> Vec<_> {
            (part.first_tape..).zip(actions.iter().map(|action| renamed(action, &part.symbols))).collect()
        };
        for (state, transitions) in part.machine.states().zip(outgoing(part.machine)) {
            let from = part.states[state as usize];
            for transition in &transitions {
                self.add(from, placed(&transition.actions), part.entries[transition.to as usize])?;
            }
            let Some(exit) = exit(state) else { continue };
            for (reads, live) in self.cases(&transitions, part.machine.tapes())? {
                if live.is_empty() {
                    let actions: Vec<Action> = reads.into_iter().map(|read| pass(read, Move::Stay)).collect();
                    self.add(from, placed(&actions), exit)?;
                }
            }
        }
        Ok(())
    }

    /// Makes room for `machine`, on the tapes from `first_tape` on.
    pub fn part<'m>(&mut self, machine: &'m Machine, prefix: &str, first_tape: usize) -> Part<'m> {
        let (symbols, states) = (self.import(machine), self.states_of(machine, prefix));
        Part { machine, first_tape, symbols, entries: states.clone(), states }
    }

    /// Takes the input alphabet from these machines alone.
    pub fn letters_of(&mut self, machines: &[&Machine]) {
        let names = machines.iter().flat_map(|machine| letters(machine).into_iter().map(|s| machine.symbol_name(s)));
        self.letters = names.filter_map(|name| self.symbols.get(name).copied()).collect();
    }

    pub fn finish(mut self, start: StateId) -> Machine {
        self.letters.retain(|&letter| letter != Machine::BLANK);
        self.letters.sort_unstable();
        self.letters.dedup();
        self.builder.input_symbols(self.letters);
        self.builder.build(start)
    }
}

/// As [`Read::matches`], for a machine's own reads, whose lists are sorted.
pub(super) fn takes(read: &Read, symbol: Symbol) -> bool {
    match read {
        Read::Symbol(only) => *only == symbol,
        Read::Except(others) => others.binary_search(&symbol).is_err(),
    }
}

/// Where a machine lies in a draft.
pub(super) struct Part<'m> {
    machine: &'m Machine,
    first_tape: usize,
    symbols: Vec<Symbol>,
    pub states: Vec<StateId>,
    /// Where a transition into each state leads.
    pub entries: Vec<StateId>,
}

impl Part<'_> {
    pub fn start(&self) -> StateId {
        self.entries[self.machine.start() as usize]
    }

    /// Gives its states their roles, and the draft its way of accepting.
    pub fn take_charge(&self, draft: &mut Draft) {
        draft.builder.acceptance(self.machine.acceptance());
        for (state, &copy) in self.machine.states().zip(&self.states) {
            draft.builder.role(copy, self.machine.role(state));
        }
    }
}
