//! Writes one key a line, and one transition a line.

use kleene_automata::StateId;
use kleene_automata::finite::{Automaton, Gnfa, Letters, Transducer};
use kleene_syntax::Letter;

use crate::error::Result;
use crate::sink::Sink;
use crate::view::Spelled;
use crate::{Extras, Model, VERSION};

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<()> {
    let alphabet = extras.alphabet;
    sink.put(&format!("{{\n  \"version\": {VERSION}"));
    match model {
        Model::Automaton(machine) => automaton(machine, None, sink)?,
        Model::Transducer(transducer) => automaton(transducer.machine(), Some(transducer), sink)?,
        Model::Gnfa(machine) => gnfa(machine, alphabet, sink)?,
        Model::Grammar(grammar) => super::grammar::write(grammar, sink),
        Model::Pda(pda) => super::pda::write(pda, sink),
        Model::Machine(machine) => super::machine::write(machine, extras.input_text(machine).as_deref(), sink),
        Model::Term(term) => _ = key("math", head("regex", alphabet, sink)).put(&string(&term.to_string())),
        Model::Regex(pattern) => _ = key("re", head("regex", alphabet, sink)).put(&string(pattern)),
    }
    sink.line("\n}");
    Ok(())
}

pub fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn without_quotes(text: &str) -> Result<String> {
    let quoted = string(text);
    Ok(quoted[1..quoted.len() - 1].into())
}

pub fn letter(letter: &Letter) -> String {
    let text = string(&letter.to_string());
    if matches!(letter, Letter::Class(_)) { format!("{{\"class\": {text}}}") } else { text }
}

pub fn key<'s, 'o>(name: &str, sink: &'s mut Sink<'o>) -> &'s mut Sink<'o> {
    sink.put(",\n  \"").put(name).put("\": ")
}

fn state<'s, 'o>(names: &Spelled, sink: &'s mut Sink<'o>, state: StateId) -> &'s mut Sink<'o> {
    names.put(sink.put("\""), state).put("\"")
}

/// What stands before, between and after the items of a list.
pub type Layout = [&'static str; 3];
pub const IN_LINE: Layout = ["[", ", ", "]"];
pub const BY_LINES: Layout = ["[\n    ", ",\n    ", "\n  ]"];
const OBJECT: Layout = ["{", ", ", "}"];

pub fn list<T>(
    sink: &mut Sink,
    [open, between, close]: Layout,
    items: impl Iterator<Item = T>,
    put: impl Fn(&mut Sink, T),
) {
    let mut empty = true;
    for item in items {
        put(sink.put(if std::mem::take(&mut empty) { open } else { between }), item);
        sink.drain_if_full();
    }
    if empty {
        sink.put(open.trim()).put(close.trim())
    } else {
        sink.put(close)
    };
}

/// Items that are already JSON, as an array on one line.
pub fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// A key and its list of names.
pub fn names<'n>(name: &str, items: impl Iterator<Item = &'n str>, sink: &mut Sink) {
    list(key(name, sink), IN_LINE, items, |sink, item| _ = sink.put(&string(item)));
}

pub fn head<'s, 'o>(kind: &str, alphabet: Option<&Letters>, sink: &'s mut Sink<'o>) -> &'s mut Sink<'o> {
    key("kind", sink).put(&string(kind));
    if let Some(letters) = alphabet {
        list(key("alphabet", sink), IN_LINE, letters.iter(), |sink, item| _ = sink.put(&letter(item)));
    }
    sink
}

fn states(names: &Spelled, len: usize, starts: &[StateId], accepts: impl Fn(StateId) -> bool, sink: &mut Sink) {
    let put = |sink: &mut Sink, id| _ = state(names, sink, id);
    list(key("states", sink), IN_LINE, 0..len as StateId, put);
    match *starts {
        [start] => put(key("start", sink), start),
        _ => list(key("start", sink), IN_LINE, starts.iter().copied(), put),
    }
    list(key("accept", sink), IN_LINE, (0..len as StateId).filter(|&id| accepts(id)), put);
}

fn automaton(machine: &Automaton, transducer: Option<&Transducer>, sink: &mut Sink) -> Result<()> {
    let names = Spelled::of(machine, without_quotes)?;
    let moore = transducer.filter(|transducer| transducer.is_moore());
    let mealy = transducer.filter(|transducer| !transducer.is_moore());
    let kind = moore.map(|_| "moore".into()).or(mealy.map(|_| "mealy".into()));
    head(&kind.unwrap_or_else(|| machine.kind().to_string()), Some(machine.letters()), sink);
    states(&names, machine.state_count(), machine.starts(), |id| machine.is_accepting(id), sink);
    if let Some(moore) = moore {
        list(key("outputs", sink), OBJECT, machine.states(), |sink, id| {
            state(&names, sink, id).put(": ").put(&string(moore.state_output(id).unwrap_or("")));
        });
    }
    let letters: Vec<_> = machine.letters().iter().map(letter).collect();
    list(key("transitions", sink), BY_LINES, machine.edges(), |sink, (from, symbol, to)| {
        state(&names, sink.put("["), from).put(", ").put(letters.get(symbol as usize).map_or("\"\"", String::as_str));
        state(&names, sink.put(", "), to);
        if let Some(mealy) = mealy {
            sink.put(", ").put(&string(mealy.edge_output(from, symbol).unwrap_or("")));
        }
        sink.put("]");
    });
    Ok(())
}

fn gnfa(machine: &Gnfa, alphabet: Option<&Letters>, sink: &mut Sink) -> Result<()> {
    let names = Spelled::of_gnfa(machine, without_quotes)?;
    states(
        &names,
        machine.state_count(),
        machine.starts(),
        |id| machine.is_accepting(id),
        head("gnfa", alphabet, sink),
    );
    list(key("transitions", sink), BY_LINES, machine.edges().iter(), |sink, (from, term, to)| {
        state(&names, sink.put("["), *from).put(", ").put(&string(&term.to_string()));
        state(&names, sink.put(", "), *to).put("]");
    });
    Ok(())
}
