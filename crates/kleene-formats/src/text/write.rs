//! Writes a small machine as a table and any other as rules.

use kleene_automata::finite::{Automaton, EPSILON, Gnfa, Letters, Transducer};
use kleene_automata::{StateId, Symbol};
use kleene_syntax::Letter;

use super::lex::{is_invisible, quote, spell};
use crate::error::Result;
use crate::sink::Sink;
use crate::view::{Spelled, has_isolated_state};
use crate::{Extras, Model, VERSION};

/// The largest table, in rows and in characters across.
const TABLE: (usize, usize) = (64, 100);
/// A longer list goes on over further declarations.
const ITEMS_PER_LINE: usize = 16;

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<()> {
    let alphabet = extras.alphabet;
    sink.line(&format!("kleene {VERSION}"));
    match model {
        Model::Automaton(machine) => return automaton(machine, None, sink),
        Model::Transducer(transducer) => return automaton(transducer.machine(), Some(transducer), sink),
        Model::Gnfa(machine) => return gnfa(machine, alphabet, sink),
        Model::Grammar(grammar) => crate::grammar::write(grammar, sink),
        Model::Pda(pda) => super::pda::write(pda, sink),
        Model::Machine(machine) => super::machine_write::write(machine, extras.input_text(machine).as_deref(), sink),
        Model::Term(term) => expression(&term.to_string(), ["math:", "expression: "], alphabet, sink),
        Model::Regex(pattern) => expression(pattern, ["re:", "pattern: "], alphabet, sink),
    }
    Ok(())
}

fn expression(text: &str, [bare, quoted]: [&str; 2], alphabet: Option<&Letters>, sink: &mut Sink) {
    alphabet.inspect(|letters| write_alphabet(letters, sink));
    // `re::=` would begin a rule.
    match text.trim() == text && !text.contains(is_invisible) && !text.starts_with(":=") {
        true => sink.put(bare).line(text),
        false => sink.put(quoted).line(&quote(text)),
    }
}

fn letter(letter: &Letter) -> String {
    let usual = letter.to_string();
    match letter {
        Letter::Class(_) if usual.starts_with('[') && !usual.contains(is_invisible) => usual,
        Letter::Class(_) => escaped_class(letter),
        _ => spell(&usual),
    }
}

/// A class in which only ASCII letters and digits stand for themselves.
pub fn escaped_class(letter: &Letter) -> String {
    let end = |code: u32| match char::from_u32(code) {
        Some(c) if c.is_ascii_alphanumeric() => c.to_string(),
        _ => format!("\\x{{{code:X}}}"),
    };
    let range =
        |(first, last): (u32, u32)| if first == last { end(first) } else { format!("{}-{}", end(first), end(last)) };
    format!("[{}]", letter.ranges().into_iter().map(range).collect::<String>())
}

fn output(text: &str) -> String {
    if text.is_empty() { "ε".into() } else { spell(text) }
}

pub fn declare<T>(field: &str, items: impl Iterator<Item = T>, sink: &mut Sink, put: impl Fn(&mut Sink, T)) {
    sink.put(field);
    for (count, item) in items.enumerate() {
        if count > 0 && count % ITEMS_PER_LINE == 0 {
            sink.end_line();
            sink.put(field);
        }
        put(sink.put(" "), item);
    }
    sink.end_line();
}

fn declare_states(field: &str, states: impl Iterator<Item = StateId>, names: &Spelled, sink: &mut Sink) {
    declare(field, states, sink, |sink, state| _ = names.put(sink, state));
}

fn write_alphabet(letters: &Letters, sink: &mut Sink) {
    declare("alphabet:", letters.iter(), sink, |sink, item| _ = sink.put(&letter(item)));
}

fn automaton(machine: &Automaton, transducer: Option<&Transducer>, sink: &mut Sink) -> Result<()> {
    let names = Spelled::of(machine, |name| Ok(spell(name)))?;
    let moore = transducer.filter(|transducer| transducer.is_moore());
    let mealy = transducer.filter(|transducer| !transducer.is_moore());
    let kind = moore.map(|_| "moore".into()).or(mealy.map(|_| "mealy".into()));
    sink.put("kind: ").line(&kind.unwrap_or_else(|| machine.kind().to_string()));
    let accepting = || machine.states().filter(|&state| machine.is_accepting(state));
    if let Some(lines) = table(machine, moore, mealy, &names) {
        if machine.letters().has_tokens() {
            write_alphabet(machine.letters(), sink);
        }
        if transducer.is_none() && accepting().next().is_none() {
            sink.line("accept:");
        }
        lines.iter().for_each(|line| sink.line(line));
        return Ok(());
    }
    write_alphabet(machine.letters(), sink);
    if machine.has_names() || has_isolated_state(machine) {
        declare_states("states:", machine.states(), &names, sink);
    }
    declare_states("start:", machine.starts().iter().copied(), &names, sink);
    if transducer.is_none() || accepting().next().is_some() {
        declare_states("accept:", accepting(), &names, sink);
    }
    if let Some(moore) = moore {
        declare("outputs:", machine.states(), sink, |sink, state| {
            names.put(sink, state).put("/").put(&output(moore.state_output(state).unwrap_or("")));
        });
    }
    let arrow = if mealy.is_some() { "/" } else { " -> " };
    let middles: Vec<_> = machine.letters().iter().map(|item| format!(" {}{arrow}", letter(item))).collect();
    for from in machine.states() {
        for &(symbol, to) in machine.edges_from(from) {
            names.put(sink, from).put(middles.get(symbol as usize).map_or(" ε -> ", String::as_str));
            if let Some(mealy) = mealy {
                sink.put(&output(mealy.edge_output(from, symbol).unwrap_or(""))).put(" -> ");
            }
            names.put(sink, to).end_line();
        }
    }
    Ok(())
}

/// The lines of the machine's table, if it makes one that is easy to read.
fn table(
    machine: &Automaton,
    moore: Option<&Transducer>,
    mealy: Option<&Transducer>,
    names: &Spelled,
) -> Option<Vec<String>> {
    let letters = machine.letters();
    if machine.state_count() > TABLE.0 || !(1..TABLE.1).contains(&letters.len()) || machine.starts().is_empty() {
        return None;
    }
    let mut columns: Vec<_> = (0..).zip(letters.iter().map(letter)).collect();
    if machine.edges().any(|edge| edge.1 == EPSILON) {
        columns.push((EPSILON, "ε".into()));
    }
    let cell = |state: StateId, symbol: Symbol| {
        let edges = machine.edges_from(state).iter().filter(|edge| edge.0 == symbol);
        let targets: Vec<_> = edges.map(|edge| names.get(edge.1)).collect();
        match (&targets[..], mealy.and_then(|mealy| mealy.edge_output(state, symbol))) {
            ([], _) => "-".to_string(),
            ([only], Some(text)) => format!("{only}/{}", output(text)),
            ([only], None) => only.to_string(),
            _ => format!("{{{}}}", targets.join(", ")),
        }
    };
    let mut rows = vec![vec!["    δ".to_string()]];
    rows[0].extend(columns.iter().map(|(_, name)| name.clone()).chain(moore.map(|_| "output".into())));
    for state in machine.states() {
        let start = if machine.starts().contains(&state) { "->" } else { "  " };
        let mut row =
            vec![format!("{start} {}{}", if machine.is_accepting(state) { '*' } else { ' ' }, names.get(state))];
        row.extend(columns.iter().map(|&(symbol, _)| cell(state, symbol)));
        row.extend(moore.map(|moore| output(moore.state_output(state).unwrap_or(""))));
        rows.push(row);
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 2;
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        format!("{}|  {}", cells[0], cells[1..].concat().trim_end())
    };
    (widths.iter().sum::<usize>() <= TABLE.1).then(|| rows.iter().map(line).collect())
}

fn gnfa(machine: &Gnfa, alphabet: Option<&Letters>, sink: &mut Sink) -> Result<()> {
    let names = Spelled::of_gnfa(machine, |name| Ok(spell(name)))?;
    let states = || 0..machine.state_count() as StateId;
    sink.line("kind: gnfa");
    alphabet.inspect(|letters| write_alphabet(letters, sink));
    declare_states("states:", states(), &names, sink);
    declare_states("start:", machine.starts().iter().copied(), &names, sink);
    declare_states("accept:", states().filter(|&state| machine.is_accepting(state)), &names, sink);
    for (from, term, to) in machine.edges() {
        let text = term.to_string();
        let plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "()+*|&~^ ε∅Σ⁺∪∩¬".contains(c));
        let misread = text != "ε" && crate::draft::is_epsilon(&text) || super::rule::is_function(&names.get(*from));
        names.put(sink, *from).put(" ").put(&if plain && !misread { text } else { quote(&text) }).put(" -> ");
        names.put(sink, *to).end_line();
    }
    Ok(())
}
