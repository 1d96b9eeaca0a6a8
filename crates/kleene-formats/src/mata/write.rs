//! Writes `@NFA-explicit`, listing the states and the alphabet only where the transitions do not show them.

use kleene_automata::StateId;
use kleene_automata::finite::EPSILON;

use crate::Model;
use crate::draft::is_epsilon;
use crate::error::{Result, fail, shown};
use crate::sink::Sink;
use crate::view::{Spelled, has_isolated_state, only_automaton, spelled_out, used_symbols};

pub fn write(model: &Model, sink: &mut Sink) -> Result<()> {
    let machine = only_automaton(model, "Mata")?;
    let names = Spelled::of(machine, spell)?;
    let letters =
        machine.letters().iter().map(|letter| spelled_out(letter, "Mata")?.iter().map(|name| spell(name)).collect());
    let letters: Vec<Vec<String>> = letters.collect::<Result<_>>()?;
    let mut epsilon = [String::from("eps")];
    while letters.iter().flatten().any(|name| *name == epsilon[0]) {
        epsilon[0].push('_');
    }

    sink.line("@NFA-explicit");
    if used_symbols(machine).contains(&false) || letters.iter().flatten().any(|name| is_epsilon(name)) {
        sink.put("%Alphabet-enum");
        letters.iter().flatten().for_each(|name| _ = sink.put(" ").put(name));
        sink.end_line();
    } else {
        sink.line("%Alphabet-auto");
    }
    if machine.edges().any(|edge| edge.1 == EPSILON) {
        sink.put("%Epsilon ").line(&epsilon[0]);
    }
    let mut list = |key: &str, states: &mut dyn Iterator<Item = StateId>| {
        sink.put(key);
        states.for_each(|state| names.put(sink.put(" "), state).drain_if_full());
        sink.end_line();
    };
    if machine.has_names() || has_isolated_state(machine) {
        list("%States-enum", &mut machine.states());
    }
    list("%Initial", &mut machine.starts().iter().copied());
    list("%Final", &mut machine.states().filter(|&state| machine.is_accepting(state)));
    for (from, symbol, to) in machine.edges() {
        for letter in letters.get(symbol as usize).map_or(&epsilon[..], Vec::as_slice) {
            names.put(sink, from).put(" ").put(letter).put(" ");
            names.put(sink, to).end_line();
        }
    }
    Ok(())
}

fn spell(name: &str) -> Result<String> {
    if name.contains(['\n', '\r', '\0']) {
        fail!("Mata cannot hold the line break or NUL in {}; write text or json", shown(name));
    }
    Ok(match !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.-+'".contains(c)) {
        true => name.into(),
        false => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    })
}
