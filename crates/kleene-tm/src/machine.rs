//! The machine itself: states, symbols, tapes and transitions.

use std::ops::Range;

use kleene_automata::finite::Names;
use kleene_automata::{NameIndex, StateId};
use rustc_hash::FxHashSet;

use crate::lookup::Derived;

/// A tape symbol, by its number. The blank is 0.
pub type Symbol = u32;

/// What a transition asks of the cell under one head.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Read {
    /// This symbol.
    Symbol(Symbol),
    /// Any symbol but these, also one that only the input has. With none listed, it is the plain wildcard.
    Except(Vec<Symbol>),
}

impl Read {
    /// Whether it takes `symbol`.
    pub fn matches(&self, symbol: Symbol) -> bool {
        match self {
            Read::Symbol(only) => *only == symbol,
            Read::Except(others) => !others.contains(&symbol),
        }
    }
}

/// What a transition leaves in the cell under one head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Write {
    /// This symbol.
    Symbol(Symbol),
    /// What it read there.
    Same,
}

impl Write {
    /// What is left in a cell that held `read`.
    pub fn over(self, read: Symbol) -> Symbol {
        match self {
            Write::Symbol(symbol) => symbol,
            Write::Same => read,
        }
    }
}

/// Where a head goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    /// One cell to the left.
    Left,
    /// One cell to the right.
    Right,
    /// Nowhere.
    Stay,
}

impl Move {
    /// What it adds to the number of the cell under the head.
    pub fn offset(self) -> i8 {
        match self {
            Move::Left => -1,
            Move::Right => 1,
            Move::Stay => 0,
        }
    }
}

/// What a transition does on one tape.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    /// What the cell must hold.
    pub read: Read,
    /// What it holds afterwards.
    pub write: Write,
    /// Where the head then goes.
    pub movement: Move,
}

/// One step. No transition takes precedence: where two apply, the machine is nondeterministic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// The state it leaves.
    pub from: StateId,
    /// One action for each tape.
    pub actions: Vec<Action>,
    /// The state it enters.
    pub to: StateId,
}

/// What being in a state means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Nothing more.
    #[default]
    Plain,
    /// The machine accepts, as its [`Acceptance`] says.
    Accept,
    /// The machine halts at once, and rejects.
    Reject,
    /// On each step into it, an enumerator prints the word on its last tape, outer blanks trimmed.
    Print,
}

/// When a machine accepts. Every machine halts where no transition applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// As soon as it is in an accepting state, where it halts.
    #[default]
    OnEntry,
    /// If it halts in an accepting state; until then it runs on.
    OnHalt,
    /// It neither accepts nor rejects: it only halts.
    Never,
}

/// How far the tapes reach. A head that would move off an end stays where it is.
///
/// The input starts at cell 0 of the first tape. A left marker sits in cell -1 of every tape, and a right marker in the
/// cell after the first tape's input, on every tape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// Without end, both ways.
    #[default]
    TwoWay,
    /// From the left marker, or without one from cell 0.
    OneWay,
    /// As one-way, and only as far as the right marker, or without one the input's last cell (cell 0 if it is empty).
    Bounded,
}

/// A Turing machine with any number of tapes, deterministic or not.
///
/// ```
/// use kleene_tm::{Action, MachineBuilder, Move, Read, Role, Write};
///
/// let mut builder = MachineBuilder::new(1, "_");
/// let (scan, done, a) = (builder.state("scan"), builder.state("done"), builder.symbol("a"));
/// builder.role(done, Role::Accept);
/// builder.transition(scan, vec![Action { read: Read::Symbol(a), write: Write::Same, movement: Move::Right }], done);
/// assert_eq!(builder.build(scan).transitions().len(), 1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    tapes: usize,
    names: Names,
    roles: Vec<Role>,
    start: StateId,
    symbols: Names,
    input_symbols: Option<Vec<Symbol>>,
    acceptance: Acceptance,
    extent: Extent,
    left_marker: Option<Symbol>,
    right_marker: Option<Symbol>,
    transitions: Vec<Transition>,
    pub(crate) derived: Derived,
}

impl Machine {
    /// The blank symbol of every machine.
    pub const BLANK: Symbol = 0;

    /// The number of tapes, at least one.
    pub fn tapes(&self) -> usize {
        self.tapes
    }

    /// All states.
    pub fn states(&self) -> Range<StateId> {
        0..self.names.len() as StateId
    }

    /// The name of `state`.
    pub fn name(&self, state: StateId) -> &str {
        self.names.get(state)
    }

    /// What being in `state` means.
    pub fn role(&self, state: StateId) -> Role {
        self.roles[state as usize]
    }

    /// Whether it halts in `state` whatever the tapes hold and whatever transitions leave it.
    pub fn stops_in(&self, state: StateId) -> bool {
        self.role(state) == Role::Reject || self.role(state) == Role::Accept && self.acceptance == Acceptance::OnEntry
    }

    /// The start state.
    pub fn start(&self) -> StateId {
        self.start
    }

    /// All tape symbols.
    pub fn symbols(&self) -> Range<Symbol> {
        0..self.symbols.len() as Symbol
    }

    /// The name of `symbol`.
    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        self.symbols.get(symbol)
    }

    /// The input alphabet, if one was declared.
    pub fn input_symbols(&self) -> Option<&[Symbol]> {
        self.input_symbols.as_deref()
    }

    /// When it accepts.
    pub fn acceptance(&self) -> Acceptance {
        self.acceptance
    }

    /// How far its tapes reach.
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// The symbol that starts in cell -1.
    pub fn left_marker(&self) -> Option<Symbol> {
        self.left_marker
    }

    /// The symbol that starts in the cell after the input.
    pub fn right_marker(&self) -> Option<Symbol> {
        self.right_marker
    }

    /// The transitions, each once, in the order they were given.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }
}

/// Gathers named states, symbols and transitions in any order.
#[derive(Clone, Debug)]
pub struct MachineBuilder {
    machine: Machine,
    states: NameIndex,
    symbols: NameIndex,
}

impl MachineBuilder {
    /// Starts a machine with two-way tapes that accepts on entry.
    ///
    /// # Panics
    /// If `tapes` is 0.
    pub fn new(tapes: usize, blank: &str) -> MachineBuilder {
        assert!(tapes > 0, "a machine has a tape");
        let machine = Machine {
            tapes,
            names: Names::default(),
            roles: Vec::new(),
            start: 0,
            symbols: Names::default(),
            input_symbols: None,
            acceptance: Acceptance::default(),
            extent: Extent::default(),
            left_marker: None,
            right_marker: None,
            transitions: Vec::new(),
            derived: Derived::default(),
        };
        let mut builder = MachineBuilder { machine, states: NameIndex::default(), symbols: NameIndex::default() };
        builder.symbol(blank);
        builder
    }

    /// The state of this name, made if there is none.
    pub fn state(&mut self, name: &str) -> StateId {
        let state = self.states.number(&mut self.machine.names, name);
        self.machine.roles.resize(self.machine.names.len(), Role::Plain);
        state
    }

    /// A new state named `hint`, or after it if that name is taken.
    pub fn fresh_state(&mut self, hint: &str) -> StateId {
        self.state(&self.states.unused(hint, '.'))
    }

    /// The symbol of this name, made if there is none.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.symbols.number(&mut self.machine.symbols, name)
    }

    /// Gives `state` a role.
    pub fn role(&mut self, state: StateId, role: Role) {
        self.machine.roles[state as usize] = role;
    }

    /// Declares the input alphabet.
    pub fn input_symbols(&mut self, symbols: Vec<Symbol>) {
        self.machine.input_symbols = Some(symbols);
    }

    /// Sets when the machine accepts.
    pub fn acceptance(&mut self, acceptance: Acceptance) {
        self.machine.acceptance = acceptance;
    }

    /// Sets how far the tapes reach, and their markers.
    pub fn extent(&mut self, extent: Extent, left_marker: Option<Symbol>, right_marker: Option<Symbol>) {
        (self.machine.extent, self.machine.left_marker, self.machine.right_marker) =
            (extent, left_marker, right_marker);
    }

    /// Adds a transition. One that is given again counts once.
    ///
    /// # Panics
    /// Unless there is one action for each tape.
    pub fn transition(&mut self, from: StateId, mut actions: Vec<Action>, to: StateId) {
        assert_eq!(actions.len(), self.machine.tapes, "a transition has one action for each tape");
        for action in &mut actions {
            match &mut action.read {
                &mut Read::Symbol(symbol) if action.write == Write::Same => action.write = Write::Symbol(symbol),
                Read::Symbol(_) => {}
                Read::Except(others) => {
                    others.sort_unstable();
                    others.dedup();
                }
            }
        }
        self.machine.transitions.push(Transition { from, actions, to });
    }

    /// The machine.
    ///
    /// # Panics
    /// If a state or a symbol is not from this builder.
    pub fn build(self, start: StateId) -> Machine {
        let mut machine = Machine { start, ..self.machine };
        let mut seen = FxHashSet::default();
        let is_new: Vec<bool> = machine.transitions.iter().map(|transition| seen.insert(transition)).collect();
        let mut is_new = is_new.into_iter();
        machine.transitions.retain(|_| is_new.next() == Some(true));

        let ends = machine.transitions.iter().flat_map(|transition| [transition.from, transition.to]);
        assert!(ends.chain([start]).all(|state| machine.states().contains(&state)), "every state is named");
        let is_known = |symbol: &Symbol| machine.symbols().contains(symbol);
        let is_sound = |action: &Action| {
            let read = match &action.read {
                Read::Symbol(symbol) => is_known(symbol),
                Read::Except(others) => others.iter().all(is_known),
            };
            read && !matches!(&action.write, Write::Symbol(symbol) if !is_known(symbol))
        };
        let mut declared =
            machine.input_symbols.iter().flatten().chain(&machine.left_marker).chain(&machine.right_marker);
        let mut actions = machine.transitions.iter().flat_map(|transition| &transition.actions);
        assert!(declared.all(is_known) && actions.all(is_sound), "every symbol is named");
        machine
    }
}
