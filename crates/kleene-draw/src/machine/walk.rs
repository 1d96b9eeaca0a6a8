//! Retraces a run whose length is known, in constant time a step.
//!
//! The engines give a verdict and a last configuration, and a trace copies the tapes at every step. A picture needs
//! what each step changes, or a few hundred moments of a long run, so it walks the run again on plain tapes.

use kleene_automata::StateId;
use kleene_tm::{Configuration, Machine, Symbol, Transition};

/// The slots for transitions that were taken lately.
const RECENT: usize = 1 << 12;

pub struct Walk<'a> {
    transitions: &'a [Transition],
    /// For each state, the transitions that leave it.
    leaving: Vec<Vec<usize>>,
    /// By a hash of the state and the symbols read, a guess at the transition that applies.
    recent: Vec<usize>,
    /// For a nondeterministic machine, the choices still to make.
    path: Option<std::slice::Iter<'a, usize>>,
    /// The first and last cell that there is.
    ends: (i64, i64),
    pub state: StateId,
    pub tapes: Vec<Tape>,
    /// How many cells have been added to the tapes.
    pub growth: usize,
}

pub struct Tape {
    /// The cells from number `origin` on, with room to spare.
    room: Vec<Symbol>,
    origin: i64,
    /// The first and last cell that were written at the start or have been visited.
    pub used: (i64, i64),
    pub head: i64,
}

impl<'a> Walk<'a> {
    /// `start` has its heads and contents within reach of an `i64`.
    pub fn new(machine: &'a Machine, start: &Configuration, ends: (i64, i64), path: Option<&'a [usize]>) -> Walk<'a> {
        let mut leaving = vec![Vec::new(); machine.states().len()];
        machine.transitions().iter().enumerate().for_each(|(i, transition)| leaving[transition.from as usize].push(i));
        let tape = |tape: &kleene_tm::Tape| {
            let (used, head) = (reach(tape), small(tape.head()));
            Tape { room: tape.window(&used.0.into(), (used.1 - used.0) as usize + 1), origin: used.0, used, head }
        };
        let (transitions, tapes) = (machine.transitions(), start.tapes.iter().map(tape).collect());
        let (path, recent) = (path.map(<[usize]>::iter), vec![0; RECENT]);
        Walk { transitions, leaving, recent, path, ends, state: start.state, tapes, growth: 0 }
    }

    /// Takes the next step, which there must be, and returns its transition.
    pub fn step(&mut self) -> usize {
        let number = match &mut self.path {
            Some(path) => path.next().copied(),
            None => self.applicable(),
        };
        let number = number.expect("the run is this long");
        let transition = &self.transitions[number];
        for (tape, action) in self.tapes.iter_mut().zip(&transition.actions) {
            let cell = &mut tape.room[(tape.head - tape.origin) as usize];
            *cell = action.write.over(*cell);
            tape.head = (tape.head + i64::from(action.movement.offset())).max(self.ends.0).min(self.ends.1);
            if tape.head < tape.used.0 || tape.head > tape.used.1 {
                tape.grow();
                self.growth += 1;
            }
        }
        self.state = transition.to;
        number
    }

    fn applicable(&mut self) -> Option<usize> {
        let applies = |&number: &usize| {
            let Transition { from, actions, .. } = &self.transitions[number];
            *from == self.state
                && actions.iter().zip(&self.tapes).all(|(action, tape)| action.read.matches(tape.read()))
        };
        let hash = self.tapes.iter().fold(self.state, |hash, tape| hash.wrapping_mul(37).wrapping_add(tape.read()));
        let guess = &mut self.recent[hash as usize % RECENT];
        if !applies(guess) {
            *guess = self.leaving[self.state as usize].iter().copied().find(applies)?;
        }
        Some(*guess)
    }
}

impl Tape {
    pub fn get(&self, cell: i64) -> Symbol {
        self.room[(cell - self.origin) as usize]
    }

    pub fn read(&self) -> Symbol {
        self.get(self.head)
    }

    /// The cells that are used.
    pub fn cells(&self) -> &[Symbol] {
        &self.room[(self.used.0 - self.origin) as usize..=(self.used.1 - self.origin) as usize]
    }

    /// Takes in the cell under the head.
    #[cold]
    fn grow(&mut self) {
        self.used = (self.used.0.min(self.head), self.used.1.max(self.head));
        let length = self.room.len();
        if self.head < self.origin {
            self.room.splice(..0, std::iter::repeat_n(Machine::BLANK, length));
            self.origin -= length as i64;
        } else if self.head - self.origin == length as i64 {
            self.room.resize(2 * length, Machine::BLANK);
        }
    }
}

/// The first and last of the cells that are written or under the head.
fn reach(tape: &kleene_tm::Tape) -> (i64, i64) {
    let (head, first) = (small(tape.head()), small(tape.start()));
    if tape.is_empty() { (head, head) } else { (head.min(first), head.max(first + small(&tape.len().into()) - 1)) }
}

fn small(number: &num_bigint::BigInt) -> i64 {
    number.try_into().expect("an input is placed by 64-bit numbers")
}
