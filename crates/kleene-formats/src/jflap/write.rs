//! Writes the schema of JFLAP 7.1, with the states in columns by their distance from the start.

use kleene_automata::StateId;
use kleene_automata::finite::{Automaton, Transducer};
use kleene_syntax::Letter;

use crate::error::{Result, fail, shown};
use crate::sink::Sink;
use crate::view::{Spelled, needs_automaton, spelled_out, used_symbols};
use crate::{Extras, Model};

/// Returns the caveats of a grammar, a pushdown automaton or a Turing machine.
pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<Vec<String>> {
    let mut caveats = Vec::new();
    match model {
        Model::Automaton(machine) => automaton(machine, None, extras.positions, sink)?,
        Model::Transducer(transducer) => automaton(transducer.machine(), Some(transducer), extras.positions, sink)?,
        Model::Grammar(grammar) => caveats = super::grammar::write(grammar, sink)?,
        Model::Pda(pda) => caveats = super::pda::write(pda, extras.positions, sink)?,
        Model::Machine(_) => caveats = super::machine::write(model, extras, sink)?,
        Model::Term(term) => {
            let text = escape(&super::expression::spell(term)?)?;
            begin("re", sink);
            sink.put("\t<expression>").put(&text).line("</expression>");
        }
        Model::Gnfa(_) => return Err(needs_automaton("JFLAP", "a GNFA")),
        Model::Regex(_) => return Err(needs_automaton("JFLAP", "a pattern in Rust syntax")),
    }
    sink.line("</structure>");
    Ok(caveats)
}

pub fn begin(type_: &str, sink: &mut Sink) {
    sink.line("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>");
    sink.put("\t<type>").put(type_).line("</type>");
}

pub fn escape(text: &str) -> Result<String> {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' | '\u{7F}'..='\u{9F}' | '\u{2028}' => escaped.push_str(&format!("&#{};", c as u32)),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => {
                fail!(
                    "JFLAP files are XML, which cannot hold the character {}; write text or json",
                    shown(c.escape_default())
                )
            }
            _ => escaped.push(c),
        }
    }
    Ok(escaped)
}

/// The labels that together read this letter.
fn labels(letter: &Letter, in_transducer: bool) -> Result<Vec<String>> {
    let range = |first: char, last: char| match first == last && first != '[' {
        true => Ok(first.to_string()),
        false if last > '\u{FFFF}' => {
            fail!(
                "JFLAP's ranges end at U+FFFF, unlike {}; choose a smaller alphabet, or write text or json",
                shown(letter)
            )
        }
        false => Ok(format!("[{first}-{last}]")),
    };
    let labels = match letter {
        _ if in_transducer => spelled_out(letter, "JFLAP")?,
        Letter::Token(name) => {
            fail!("JFLAP would read the letter {} as a string of letters; write text, json or mata", shown(name))
        }
        Letter::Char(c) => vec![range(*c, *c)?],
        Letter::Class(class) => {
            let ends = class.ranges().iter().map(|&(first, last)| {
                (char::from_u32(first).unwrap_or('\u{E000}'), char::from_u32(last).unwrap_or('\u{D7FF}'))
            });
            ends.map(|(first, last)| range(first, last)).collect::<Result<_>>()?
        }
    };
    labels.iter().map(|label| escape(label)).collect()
}

fn automaton(
    machine: &Automaton,
    transducer: Option<&Transducer>,
    positions: Option<&[(f32, f32)]>,
    sink: &mut Sink,
) -> Result<()> {
    let names = Spelled::of(machine, escape)?;
    let in_use = machine.letters().iter().zip(used_symbols(machine));
    let labels = in_use.map(|(letter, used)| if used { labels(letter, transducer.is_some()) } else { Ok(Vec::new()) });
    let labels = labels.collect::<Result<Vec<_>>>()?;
    let moore = transducer.filter(|transducer| transducer.is_moore());
    let state_outputs =
        moore.iter().flat_map(|moore| machine.states().map(|id| escape(moore.state_output(id).unwrap_or(""))));
    let state_outputs = state_outputs.collect::<Result<Vec<_>>>()?;
    // JFLAP repeats a Moore machine's output on the transitions into its state.
    let edge_outputs = transducer.iter().flat_map(|transducer| {
        machine.edges().map(|(from, symbol, to)| {
            let output =
                if moore.is_some() { transducer.state_output(to) } else { transducer.edge_output(from, symbol) };
            escape(output.unwrap_or(""))
        })
    });
    let edge_outputs = edge_outputs.collect::<Result<Vec<_>>>()?;

    begin(moore.map(|_| "moore").or(transducer.map(|_| "mealy")).unwrap_or("fa"), sink);
    sink.line("\t<automaton>");
    let extra = (machine.starts().len() != 1).then_some(machine.state_count() as StateId);
    let targets = |state| machine.edges_from(state).iter().map(|edge| edge.1).collect();
    let places = layout(machine.state_count(), machine.starts(), u32::from(extra.is_some()), positions, targets);
    for (id, place) in machine.states().zip(places) {
        begin_state(id, &names.get(id), place, extra.is_none() && machine.starts() == [id], sink);
        if machine.is_accepting(id) {
            sink.line("\t\t\t<final/>");
        }
        state_outputs.get(id as usize).inspect(|output| element("output", output, sink));
        sink.line("\t\t</state>");
    }
    if let Some(id) = extra {
        let mut name = String::from("start");
        while machine.states().any(|state| names.get(state) == name) {
            name.push('\'');
        }
        begin_state(id, &name, point((0, 0)), true, sink);
        sink.line("\t\t</state>");
        machine.starts().iter().for_each(|&start| transition(id, "", start, None, sink));
    }
    for (index, (from, symbol, to)) in machine.edges().enumerate() {
        match labels.get(symbol as usize) {
            Some(labels) => labels.iter().for_each(|label| transition(from, label, to, edge_outputs.get(index), sink)),
            None => transition(from, "", to, None, sink),
        }
    }
    sink.line("\t</automaton>");
    Ok(())
}

pub fn element(name: &str, text: &str, sink: &mut Sink) {
    match text {
        "" => sink.put("\t\t\t<").put(name).line("/>"),
        _ => sink.put("\t\t\t<").put(name).put(">").put(text).put("</").put(name).line(">"),
    }
}

pub fn begin_state(id: StateId, name: &str, (x, y): (f32, f32), initial: bool, sink: &mut Sink) {
    sink.put("\t\t<state id=\"").number(id).put("\" name=\"").put(name).line("\">");
    element("x", &format!("{x:?}"), sink);
    element("y", &format!("{y:?}"), sink);
    if initial {
        sink.line("\t\t\t<initial/>");
    }
}

pub fn begin_transition(from: StateId, to: StateId, sink: &mut Sink) {
    sink.put("\t\t<transition>\n\t\t\t<from>").number(from).put("</from>\n\t\t\t<to>").number(to).line("</to>");
}

fn transition(from: StateId, label: &str, to: StateId, output: Option<&String>, sink: &mut Sink) {
    begin_transition(from, to, sink);
    element("read", label, sink);
    output.inspect(|output| element("transout", output, sink));
    sink.line("\t\t</transition>");
}

/// Columns are staggered, so that an edge that skips one does not run through a state.
fn point((column, row): (u32, u32)) -> (f32, f32) {
    let x = 80 + 150 * u64::from(column) + 30 * u64::from(row % 2);
    (x as f32, (100 + 120 * u64::from(row) + [0, 60, 20][column as usize % 3]) as f32)
}

/// Where each state goes: where it was, or else in a column for each distance from the start, and a last for the
/// unreachable.
pub fn layout(
    len: usize,
    starts: &[StateId],
    mut column: u32,
    given: Option<&[(f32, f32)]>,
    targets: impl Fn(StateId) -> Vec<StateId>,
) -> Vec<(f32, f32)> {
    if let Some(given) = given.filter(|given| given.len() == len) {
        return given.to_vec();
    }
    let mut places = vec![None; len];
    let mut layer = starts.to_vec();
    while !layer.is_empty() {
        let (mut next, mut rows) = (Vec::new(), 0..);
        for state in layer {
            if places[state as usize].is_none() {
                places[state as usize] = rows.next().map(|row| (column, row));
                next.extend(targets(state));
            }
        }
        (layer, column) = (next, column + u32::from(rows.start > 0));
    }
    let mut rows = 0..;
    places.into_iter().map(|place| place.unwrap_or_else(|| (column, rows.next().unwrap_or(0)))).map(point).collect()
}
