//! Random machines and inputs.

use std::fmt::Write as _;

use kleene_choices::Choices;
use kleene_tm::{Acceptance, Action, Extent, Input, Machine, MachineBuilder, Move, Read, Role, Symbol, Write};

/// Which machines are drawn. The sizes are upper bounds.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    /// Tapes.
    pub tapes: usize,
    /// States with transitions, named `q0`, `q1`, …. There are also `yes` and `no`.
    pub states: usize,
    /// Symbols, at least two, named `_`, `a`, `b`, …. Markers, `<` and `>`, come on top.
    pub symbols: usize,
    /// Whether several transitions may apply at once.
    pub nondeterministic: bool,
    /// Whether transitions may read with wildcards.
    pub wildcards: bool,
    /// Whether tapes may have ends and markers.
    pub ends: bool,
    /// Whether it may accept on halting, or have no notion of accepting.
    pub any_acceptance: bool,
}

impl Default for Kind {
    /// Small deterministic machines with every feature.
    fn default() -> Kind {
        Kind {
            tapes: 3,
            states: 4,
            symbols: 3,
            nondeterministic: false,
            wildcards: true,
            ends: true,
            any_acceptance: true,
        }
    }
}

/// A machine of this kind.
pub fn machine(choices: &mut impl Choices, kind: Kind) -> Machine {
    let tapes = choices.between(1, kind.tapes);
    let mut builder = MachineBuilder::new(tapes, "_");
    let mut symbols = vec![Machine::BLANK];
    symbols.extend((1..choices.between(2, kind.symbols)).map(|number| builder.symbol(&letter(number))));
    if kind.ends && choices.one_in(2) {
        let extent = choices.pick(&[Extent::OneWay, Extent::Bounded, Extent::TwoWay]);
        let left = choices.one_in(2).then(|| builder.symbol("<"));
        let right = choices.one_in(if extent == Extent::Bounded { 2 } else { 8 }).then(|| builder.symbol(">"));
        builder.extent(extent, left, right);
        symbols.extend(left.into_iter().chain(right));
    }
    if kind.any_acceptance {
        builder.acceptance(choices.pick(&[Acceptance::OnEntry, Acceptance::OnHalt, Acceptance::Never]));
    }
    let states: Vec<_> = (0..choices.between(1, kind.states)).map(|q| builder.state(&format!("q{q}"))).collect();
    let ends = [builder.state("yes"), builder.state("no")];
    builder.role(ends[0], Role::Accept);
    builder.role(ends[1], Role::Reject);
    let (halting, staying) = (choices.pick(&[4, 12, 200]), choices.pick(&[8, 2, 3]));

    for (number, &from) in states.iter().chain(&ends).enumerate() {
        if number >= states.len() && !choices.one_in(3) {
            continue;
        }
        // A state that mostly keeps its way and comes back to itself makes long sweeps.
        let ways: Vec<Move> = (0..tapes).map(|_| movement(choices)).collect();
        for reads in cases(choices, kind, tapes, &symbols) {
            let count = if kind.nondeterministic && choices.one_in(3) { 2 } else { 1 };
            for _ in 0..count - usize::from(choices.one_in(2 * halting)) {
                let stays = choices.one_in(staying);
                let to = if choices.one_in(halting) { choices.pick(&ends) } else { choices.pick(&states) };
                let action = |(read, &way): (&Read, &Move)| Action {
                    read: read.clone(),
                    write: if choices.one_in(2) { Write::Same } else { Write::Symbol(choices.pick(&symbols)) },
                    movement: if stays || choices.one_in(2) { way } else { movement(choices) },
                };
                builder.transition(from, reads.iter().zip(&ways).map(action).collect(), if stays { from } else { to });
            }
        }
    }
    builder.build(states[0])
}

fn letter(number: usize) -> String {
    char::from_u32(if number <= 26 { 0x60 } else { 0x100 } + number as u32).into_iter().collect()
}

fn movement(choices: &mut impl Choices) -> Move {
    choices.pick(&[Move::Right, Move::Left, Move::Right, Move::Left, Move::Stay])
}

/// Disjoint readings of all tapes. They cover the machine's symbols, unless that would take hundreds.
fn cases(choices: &mut impl Choices, kind: Kind, tapes: usize, symbols: &[Symbol]) -> Vec<Vec<Read>> {
    let mut cases = vec![Vec::new()];
    for _ in 0..tapes {
        let crowded = cases.len() * symbols.len() > 40;
        let mut longer = Vec::new();
        for case in cases.iter().take(300) {
            let wild = kind.wildcards && (crowded || choices.one_in(3));
            let named: Vec<Symbol> =
                symbols.iter().copied().filter(|_| !wild || choices.one_in(if crowded { 8 } else { 3 })).collect();
            let reads =
                named.iter().map(|&symbol| Read::Symbol(symbol)).chain(wild.then(|| Read::Except(named.clone())));
            longer.extend(reads.map(|read| [&case[..], &[read]].concat()));
        }
        cases = longer;
    }
    cases
}

/// Up to `longest` of the machine's symbols, neither blanks nor markers, by name.
pub fn word(choices: &mut impl Choices, machine: &Machine, longest: usize) -> Vec<String> {
    let is_letter = |&symbol: &Symbol| ![machine.left_marker(), machine.right_marker()].contains(&Some(symbol));
    let letters: Vec<&str> = machine.symbols().skip(1).filter(is_letter).map(|s| machine.symbol_name(s)).collect();
    let length = if letters.is_empty() { 0 } else { choices.below(longest + 1) };
    (0..length).map(|_| choices.pick(&letters).to_owned()).collect()
}

/// An input that fits `machine`, with up to `longest` cells on a tape. It is made of repeated blocks, and may hold
/// blanks, a symbol `?` that the machine does not have, words on later tapes, and heads away from cell 0.
pub fn input(choices: &mut impl Choices, machine: &Machine, longest: usize) -> Input {
    let mut names: Vec<&str> = machine.symbols().rev().map(|symbol| machine.symbol_name(symbol)).collect();
    names.extend(choices.one_in(5).then_some("?"));
    let mut words: Vec<Vec<&str>> = Vec::new();
    for _ in 0..choices.between(1, machine.tapes()) {
        let length = choices.below(words.first().map_or(longest, Vec::len) + 1);
        let mut word = Vec::new();
        while word.len() < length {
            let block: Vec<&str> = (0..choices.pick(&[1, 1, 1, 2, 2, 3, 4])).map(|_| choices.pick(&names)).collect();
            let cells = if choices.one_in(3) { choices.between(1, length) } else { block.len() };
            word.extend(block.iter().cycle().take(cells.min(length - word.len())));
        }
        words.push(word);
    }
    let length = words[0].len();
    (0..machine.tapes()).fold(Input::new(words), |input, tape| {
        if length > 0 && choices.one_in(3) { input.with_head(tape, choices.below(length) as i64) } else { input }
    })
}

/// The machine with no notion of accepting that `text`, such as `1RB1LB_1LA1RZ`, spells in the standard format.
///
/// # Panics
/// If it spells none.
pub fn busy_beaver(text: &str) -> Machine {
    let mut builder = MachineBuilder::new(1, "0");
    builder.acceptance(Acceptance::Never);
    let start = builder.state("A");
    for (name, row) in ('A'..).zip(text.split('_')) {
        for (read, cell) in row.as_bytes().chunks(3).enumerate().filter(|(_, cell)| cell != b"---") {
            let [write, way, to] = [0, 1, 2].map(|at| char::from(cell[at]).to_string());
            let (from, to) = (builder.state(&name.to_string()), builder.state(&to));
            let (read, write) = (builder.symbol(&read.to_string()), builder.symbol(&write));
            let movement = if way == "L" { Move::Left } else { Move::Right };
            builder.transition(
                from,
                vec![Action { read: Read::Symbol(read), write: Write::Symbol(write), movement }],
                to,
            );
        }
    }
    builder.build(start)
}

/// A machine and its input, for the report of a failed check.
pub fn describe(machine: &Machine, input: &Input) -> String {
    let name = |symbol: Symbol| machine.symbol_name(symbol);
    let markers = [machine.left_marker(), machine.right_marker()].map(|marker| marker.map(name));
    let (extent, acceptance, start) = (machine.extent(), machine.acceptance(), machine.name(machine.start()));
    let mut text = format!("{extent:?}, markers {markers:?}, accepts {acceptance:?}, starts in {start}\n");
    for transition in machine.transitions() {
        let action = |action: &Action| {
            let read = match &action.read {
                Read::Symbol(symbol) => name(*symbol).to_owned(),
                Read::Except(others) => format!("[^{}]", others.iter().map(|&other| name(other)).collect::<String>()),
            };
            let write = if let Write::Symbol(symbol) = action.write { name(symbol) } else { "same" };
            format!("{read}/{write} {:?}", action.movement)
        };
        let actions: Vec<String> = transition.actions.iter().map(action).collect();
        let _ = writeln!(
            text,
            "  {} {} -> {}",
            machine.name(transition.from),
            actions.join(", "),
            machine.name(transition.to)
        );
    }
    for tape in 0..input.tapes() {
        let _ = writeln!(text, "tape {tape}: {:?}, head on {}", input.word(tape).collect::<String>(), input.head(tape));
    }
    text
}
