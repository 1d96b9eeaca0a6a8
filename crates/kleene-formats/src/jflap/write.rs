//! Writes the schema of JFLAP 7.1, with the states in columns by their distance from the start.

use kleene_automata::StateId;
use kleene_automata::finite::{Automaton, Transducer};
use kleene_syntax::Letter;

use crate::Model;
use crate::error::{Result, fail, shown};
use crate::sink::Sink;
use crate::view::{Spelled, needs_automaton, spelled_out, used_symbols};

pub fn write(model: &Model, _positions: Option<&[(f32, f32)]>, sink: &mut Sink) -> Result<()> {
    match model {
        Model::Automaton(machine) => automaton(machine, None, sink)?,
        Model::Transducer(transducer) => automaton(transducer.machine(), Some(transducer), sink)?,
        Model::Term(term) => {
            let text = escape(&super::expression::spell(term)?)?;
            begin("re", sink);
            sink.put("\t<expression>").put(&text).line("</expression>");
        }
        Model::Grammar(_) | Model::Pda(_) | Model::Machine(_) => fail!("this model cannot be written for JFLAP"),
        Model::Gnfa(_) => return Err(needs_automaton("JFLAP", "a GNFA")),
        Model::Regex(_) => return Err(needs_automaton("JFLAP", "a pattern in Rust syntax")),
    }
    sink.line("</structure>");
    Ok(())
}

fn begin(type_: &str, sink: &mut Sink) {
    sink.line("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>");
    sink.put("\t<type>").put(type_).line("</type>");
}

fn escape(text: &str) -> Result<String> {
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

fn automaton(machine: &Automaton, transducer: Option<&Transducer>, sink: &mut Sink) -> Result<()> {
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
    let extra = (machine.starts().len() != 1).then_some(machine.len() as StateId);
    for (id, place) in machine.states().zip(places(machine, u32::from(extra.is_some()))) {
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
        begin_state(id, &name, (0, 0), true, sink);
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

fn element(name: &str, text: &str, sink: &mut Sink) {
    match text {
        "" => sink.put("\t\t\t<").put(name).line("/>"),
        _ => sink.put("\t\t\t<").put(name).put(">").put(text).put("</").put(name).line(">"),
    }
}

fn begin_state(id: StateId, name: &str, (column, row): (u32, u32), initial: bool, sink: &mut Sink) {
    sink.put("\t\t<state id=\"").number(id).put("\" name=\"").put(name).line("\">");
    // Columns are staggered, so that an edge that skips one does not run through a state.
    let (x, y) = (
        80 + 150 * u64::from(column) + 30 * u64::from(row % 2),
        100 + 120 * u64::from(row) + [0, 60, 20][column as usize % 3],
    );
    element("x", &format!("{x}.0"), sink);
    element("y", &format!("{y}.0"), sink);
    if initial {
        sink.line("\t\t\t<initial/>");
    }
}

fn transition(from: StateId, label: &str, to: StateId, output: Option<&String>, sink: &mut Sink) {
    sink.put("\t\t<transition>\n\t\t\t<from>").number(from).put("</from>\n\t\t\t<to>").number(to).line("</to>");
    element("read", label, sink);
    output.inspect(|output| element("transout", output, sink));
    sink.line("\t\t</transition>");
}

/// The column and row of each state: a column for each distance from the start, and a last for the unreachable.
fn places(machine: &Automaton, mut column: u32) -> Vec<(u32, u32)> {
    let mut places = vec![None; machine.len()];
    let mut layer = machine.starts().to_vec();
    while !layer.is_empty() {
        let (mut next, mut rows) = (Vec::new(), 0..);
        for state in layer {
            if places[state as usize].is_none() {
                places[state as usize] = rows.next().map(|row| (column, row));
                next.extend(machine.edges_from(state).iter().map(|edge| edge.1));
            }
        }
        (layer, column) = (next, column + u32::from(rows.start > 0));
    }
    let mut rows = 0..;
    places.into_iter().map(|place| place.unwrap_or_else(|| (column, rows.next().unwrap_or(0)))).collect()
}
