//! Writes a Turing machine as declarations and a `δ` for each transition.

use kleene_tm::{Acceptance, Extent, Machine, Move, Read, Role, Symbol, Write};

use super::header::declare;
use super::lex::quote;
use super::machine::{ACCEPTANCES, EXTENTS, ROLES};
use super::piece::spell;
use crate::sink::Sink;

/// A machine with more actions is written without `*`, which costs its reader a comparison with each other rule.
const MOST_WITH_STARS: usize = 1000;

pub fn write(machine: &Machine, input: Option<&str>, sink: &mut Sink) {
    let states: Vec<_> = machine.states().map(|state| spell(machine.name(state))).collect();
    let symbols: Vec<_> = machine.symbols().map(|symbol| spell(machine.symbol_name(symbol))).collect();
    let symbol = |symbol: Symbol| &*symbols[symbol as usize];
    sink.line("kind: tm");
    if machine.tapes() > 1 {
        sink.line(&format!("tapes: {}", machine.tapes()));
    }
    if let Some((name, _)) = EXTENTS.iter().find(|entry| entry.1 == machine.extent() && entry.1 != Extent::TwoWay) {
        sink.put("tape: ").line(name);
    }
    sink.put("blank: ").line(symbol(Machine::BLANK));
    declare("symbols:", symbols.iter(), sink);
    machine.input_symbols().inspect(|alphabet| declare("alphabet:", alphabet.iter().copied().map(symbol), sink));
    machine.left_marker().inspect(|&marker| sink.put("left marker: ").line(symbol(marker)));
    machine.right_marker().inspect(|&marker| sink.put("right marker: ").line(symbol(marker)));
    declare("states:", states.iter(), sink);
    sink.put("start: ").line(&states[machine.start() as usize]);
    let is_usual = machine.acceptance() == Acceptance::OnEntry;
    for (key, role) in ROLES {
        let mut having = machine.states().filter(|&state| machine.role(state) == role).peekable();
        if having.peek().is_some() || role == Role::Accept && is_usual {
            declare(&format!("{key}:"), having.map(|state| &states[state as usize]), sink);
        }
    }
    if let Some((name, _)) = ACCEPTANCES.iter().find(|entry| entry.1 == machine.acceptance() && !is_usual) {
        sink.put("acceptance: ").line(name);
    }
    input.inspect(|input| sink.put("input: ").line(&quote(input)));

    // A `*` yields to the state's other rules, so it stands only where it leaves them what `[^…]` would.
    let has_stars = machine.transitions().len() * machine.tapes() <= MOST_WITH_STARS && machine.is_deterministic();
    let mut named = vec![0; states.len()];
    for it in machine.transitions().iter().filter(|it| matches!(it.actions[0].read, Read::Symbol(_))) {
        named[it.from as usize] += 1;
    }
    for it in machine.transitions() {
        let may_yield = has_stars && !machine.stops_in(it.from);
        let is_rest =
            |others: &[Symbol]| others.is_empty() || machine.tapes() == 1 && others.len() == named[it.from as usize];
        sink.put("δ(").put(&states[it.from as usize]);
        for action in &it.actions {
            match &action.read {
                Read::Symbol(only) => sink.put(", ").put(symbol(*only)),
                Read::Except(others) if may_yield && is_rest(others) => sink.put(", *"),
                Read::Except(others) => {
                    sink.put(", [^").put(&others.iter().copied().map(symbol).collect::<Vec<_>>().join(" ")).put("]")
                }
            };
        }
        sink.put(") = (").put(&states[it.to as usize]);
        for action in &it.actions {
            sink.put(", ").put(if let Write::Symbol(written) = action.write { symbol(written) } else { "*" });
        }
        for action in &it.actions {
            sink.put(", ").put(letter(action.movement));
        }
        sink.line(")");
    }
}

pub fn letter(movement: Move) -> &'static str {
    match movement {
        Move::Left => "L",
        Move::Right => "R",
        Move::Stay => "S",
    }
}
