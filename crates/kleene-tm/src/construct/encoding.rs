//! Machines as words of `0` and `1`.
//!
//! A transition is five runs of `0` joined by `1`: the numbers, from 1, of its state, the symbol read, the next state, the
//! symbol written and the move. Transitions are joined by `11`. Numbers are unary, so a code is quadratic in the machine.

use kleene_automata::Budget;
use rustc_hash::FxHashMap;

use super::Error;
use super::draft::{Draft, put, takes};
use super::standard::standard;
use crate::{Acceptance, Action, Extent, Machine, Move, Read, Role, Symbol, Write};

/// The code of a machine that accepts the same words (or those on which `machine` halts, if it has no notion of
/// accepting), with the numbering whose [`decode`](Numbering::decode) gives that machine.
///
/// State 1 is the start and state 2 accepts. The symbols are `0`, `1`, the blank and then the rest, and the moves are left,
/// right and stay. The machine has one two-way tape.
///
/// # Errors
/// If the budget runs out.
pub fn encode(machine: &Machine, budget: Budget) -> Result<(String, Numbering), Error> {
    let machine = standard(machine, &["0", "1"], true, budget)?;
    let blank = machine.symbol_name(Machine::BLANK);
    let names: Vec<&str> = machine.symbols().skip(1).map(|symbol| machine.symbol_name(symbol)).collect();
    // If the blank is a digit, that digit's number goes to a name longer than any other.
    let unused = "_".repeat(names.iter().map(|name| name.len() + 1).max().unwrap_or(2));
    let digits = ["0", "1"].map(|digit| if digit == blank { &*unused } else { digit });
    let rest = names.iter().copied().filter(|name| !digits.contains(name));
    let symbols: Vec<&str> = digits.into_iter().chain([blank]).chain(rest).collect();
    let states: Vec<&str> = machine.states().map(|state| machine.name(state)).collect();
    let numbering = Numbering { ends_in_other: true, ..Numbering::new(&machine, &states, &symbols, &MOVES)? };
    Ok((numbering.encode(&machine, budget)?, numbering))
}

/// The machine with this code, numbered as by [`encode`]. Its states are `q1`, `q2`, … and its symbols `0`, `1`, the blank
/// `_`, `a`, `b`, …. So for words of `0` and `1`, it accepts what the encoded machine did.
///
/// # Errors
/// If `code` is no code, or the budget runs out.
pub fn decode(code: &str, budget: Budget) -> Result<Machine, Error> {
    let transitions = parse(code)?;
    let most =
        |fields: [usize; 2]| transitions.iter().flat_map(|runs| fields.map(|at| runs[at].length)).max().unwrap_or(0);
    budget.check((most([0, 2]) + most([1, 3])).saturating_mul(256), 0)?;
    let role = |number| if number == 2 { Role::Accept } else { Role::Plain };
    let letters = ('a'..='z').chain('A'..='Z').chain('一'..='龥').map(String::from);
    let symbols = ["0", "1", "_"].map(String::from).into_iter().chain(letters).chain((1..).map(|n| format!("x{n}")));
    let numbering = Numbering {
        states: (1..=most([0, 2]).max(2)).map(|number| (format!("q{number}"), role(number))).collect(),
        symbols: symbols.take(most([1, 3]).max(3)).collect(),
        moves: MOVES.into(),
        start: "q1".into(),
        blank: "_".into(),
        acceptance: Acceptance::OnEntry,
        ends: (Extent::TwoWay, [None, None]),
        ends_in_other: false,
    };
    numbering.decode(code, budget)
}

const MOVES: [Move; 3] = [Move::Left, Move::Right, Move::Stay];

/// What a code leaves out: which state, symbol and move each number means, and how the machine starts and accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbering {
    states: Vec<(String, Role)>,
    symbols: Vec<String>,
    moves: Vec<Move>,
    start: String,
    blank: String,
    acceptance: Acceptance,
    ends: (Extent, [Option<String>; 2]),
    /// Whether the last symbol stands for all that are not listed.
    ends_in_other: bool,
}

impl Numbering {
    /// Numbers the states, symbols and moves of `machine` from 1, in these orders.
    ///
    /// # Errors
    /// If one is listed twice.
    pub fn new(machine: &Machine, states: &[&str], symbols: &[&str], moves: &[Move]) -> Result<Numbering, Error> {
        let move_names: Vec<String> = moves.iter().map(|movement| format!("{movement:?}")).collect();
        let move_names: Vec<&str> = move_names.iter().map(|name| &**name).collect();
        for (kind, names) in [("state", states), ("symbol", symbols), ("move", &move_names)] {
            let numbers = numbers(names.iter().copied());
            if let Some((_, name)) = (1..).zip(names).find(|(number, name)| numbers[*name] != *number) {
                return Err(Error::Numbering(format!("the {kind} {name} has two numbers")));
            }
        }
        let roles: FxHashMap<_, _> = machine.states().map(|state| (machine.name(state), machine.role(state))).collect();
        let name = |symbol: Symbol| machine.symbol_name(symbol).to_owned();
        Ok(Numbering {
            states: states.iter().map(|&name| (name.into(), roles.get(name).copied().unwrap_or_default())).collect(),
            symbols: symbols.iter().map(|&name| name.into()).collect(),
            moves: moves.into(),
            start: machine.name(machine.start()).into(),
            blank: name(Machine::BLANK),
            acceptance: machine.acceptance(),
            ends: (machine.extent(), [machine.left_marker().map(name), machine.right_marker().map(name)]),
            ends_in_other: false,
        })
    }

    /// The names of the states, from number 1 on.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.states.iter().map(|(name, _)| &**name)
    }

    /// The names of the symbols, from number 1 on.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = &str> {
        self.symbols.iter().map(|name| &**name)
    }

    /// The code of the transitions of `machine`, in their order. A wildcard gives one for each numbered symbol it takes.
    ///
    /// # Errors
    /// If `machine` has several tapes or uses what has no number, or the budget runs out.
    pub fn encode(&self, machine: &Machine, budget: Budget) -> Result<String, Error> {
        if machine.tapes() > 1 {
            return Err(Error::Numbering(format!(
                "a code describes one tape, and the machine has {}",
                machine.tapes()
            )));
        }
        let (states, symbols) = (numbers(self.states()), numbers(self.symbols()));
        let missing = |kind: &str, name: &str| Error::Numbering(format!("the {kind} {name} has no number"));
        let state =
            |state| states.get(machine.name(state)).copied().ok_or_else(|| missing("state", machine.name(state)));
        let symbol = |symbol| {
            symbols
                .get(machine.symbol_name(symbol))
                .copied()
                .ok_or_else(|| missing("symbol", machine.symbol_name(symbol)))
        };
        let own: FxHashMap<_, _> = machine.symbols().map(|symbol| (machine.symbol_name(symbol), symbol)).collect();
        let mut code = String::new();
        for transition in machine.transitions() {
            let Action { read, write, movement } = &transition.actions[0];
            let way = self.moves.iter().position(|way| way == movement);
            let way = way.ok_or_else(|| missing("move", &format!("{movement:?}")))? + 1;
            let is_taken = |name: &str| own.get(name).is_none_or(|&symbol| takes(read, symbol));
            let reads = match read {
                Read::Symbol(read) => vec![symbol(*read)?],
                Read::Except(_) => {
                    (1..).zip(self.symbols()).filter(|(_, name)| is_taken(name)).map(|pair| pair.0).collect()
                }
            };
            for read in reads {
                let written = if let Write::Symbol(written) = write { symbol(*written)? } else { read };
                let runs = [state(transition.from)?, read, state(transition.to)?, written, way];
                budget.check(code.len() + runs.iter().sum::<usize>(), code.len() as u64)?;
                code += if code.is_empty() { "" } else { "11" };
                code += &runs.map(|length| "0".repeat(length)).join("1");
            }
        }
        Ok(code)
    }

    /// The machine with this code. White space is skipped.
    ///
    /// # Errors
    /// If `code` is no code or has a number that means nothing, or the budget runs out.
    pub fn decode(&self, code: &str, budget: Budget) -> Result<Machine, Error> {
        let mut draft = Draft::new(1, &self.blank, budget);
        let states: Vec<_> = self.states.iter().map(|(name, role)| draft.state_with(name, *role)).collect();
        let listed = &self.symbols[..self.symbols.len() - usize::from(self.ends_in_other)];
        let (extent, markers) = &self.ends;
        let is_marker = |name: &String| markers.iter().flatten().any(|marker| marker == name);
        let listed: Vec<Symbol> =
            listed.iter().map(|name| if is_marker(name) { draft.symbol(name) } else { draft.letter(name) }).collect();
        let [left, right] = markers.each_ref().map(|marker| marker.as_ref().map(|name| draft.symbol(name)));
        draft.builder.extent(*extent, left, right);
        draft.builder.acceptance(self.acceptance);
        for [from, read, to, write, way] in parse(code)? {
            let index = |run: Run, kind: &str, count: usize| match run.length <= count {
                true => Ok(run.length - 1),
                false => Err(bad(run.position, format!("there is no {kind} {}; there are {count}", run.length))),
            };
            let (from, to) = (index(from, "state", states.len())?, index(to, "state", states.len())?);
            let (read, write) =
                (index(read, "symbol", self.symbols.len())?, index(write, "symbol", self.symbols.len())?);
            let movement = self.moves[index(way, "move", self.moves.len())?];
            let cell = listed.get(read).map_or_else(|| Read::Except(listed.clone()), |&symbol| Read::Symbol(symbol));
            let action = match read == write {
                true => Action { read: cell, write: Write::Same, movement },
                false => put(cell, draft.symbol(&self.symbols[write]), movement),
            };
            draft.add(states[from], [(0, action)], states[to])?;
        }
        let start = draft.builder.state(&self.start);
        Ok(draft.finish(start))
    }
}

/// The last place of each name, from 1.
pub(super) fn numbers<'a>(names: impl Iterator<Item = &'a str>) -> FxHashMap<&'a str, usize> {
    names.zip(1..).collect()
}

/// A run of `0`.
#[derive(Clone, Copy)]
struct Run {
    position: usize,
    length: usize,
}

fn bad(position: usize, cause: impl Into<String>) -> Error {
    Error::Code { position, cause: cause.into() }
}

fn parse(code: &str) -> Result<Vec<[Run; 5]>, Error> {
    let (mut transitions, mut runs) = (Vec::new(), Vec::<Run>::new());
    let mut close = |runs: &mut Vec<Run>| {
        let whole = runs[..].try_into();
        transitions.push(whole.map_err(|_| {
            bad(runs[0].position, format!("a transition has 5 runs of 0, and this has {}", runs.len()))
        })?);
        runs.clear();
        Ok::<(), Error>(())
    };
    // The 1s since the last 0, and where the last of them is.
    let (mut ones, mut last_one) = (0, 0);
    for (position, c) in (1..).zip(code.chars()).filter(|(_, c)| !c.is_whitespace()) {
        match (c, runs.last_mut()) {
            ('0', Some(run)) if ones == 0 => run.length += 1,
            ('0', _) => {
                runs.push(Run { position, length: 1 });
                ones = 0;
            }
            ('1', None) => return Err(bad(position, "a transition must start here, with 0")),
            ('1', _) => {
                (ones, last_one) = (ones + 1, position);
                if ones == 2 {
                    close(&mut runs)?;
                }
            }
            _ => return Err(bad(position, format!("{c:?} is neither 0 nor 1"))),
        }
    }
    if ones > 0 {
        return Err(bad(last_one, "a code ends with 0"));
    }
    if !runs.is_empty() {
        close(&mut runs)?;
    }
    Ok(transitions)
}
