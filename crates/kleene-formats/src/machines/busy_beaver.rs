//! The standard text format of busy beavers: `1RB1LB_1LA1RZ` has a row for each state and a triple for each symbol.

use kleene_tm::{Acceptance, Action, MachineBuilder, Move, Read, Write};

use super::export::Export;
use crate::error::{Error, Result, Warnings, fail, shown};
use crate::sink::Sink;
use crate::{Document, Extras, Format, Model};

/// The machines of a file with their lines. What follows one on its line is a remark.
fn machines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines =
        (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('#') && !line.starts_with("//"));
    lines.filter_map(|(number, line)| {
        Some((number, line.strip_prefix("tm:").unwrap_or(line).split_whitespace().next()?))
    })
}

pub fn resembles(first: &str, text: &str) -> bool {
    let Some((_, machine)) = machines(first).next() else { return false };
    let is_spelled =
        machine.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"_-".contains(&byte));
    let has_triple =
        machine.as_bytes().chunks(3).take(1).any(|it| matches!(it, [b'0'..=b'9', b'L' | b'R', b'A'..=b'Z']));
    let is_alone = || machines(text).nth(1).is_none();
    first.starts_with("tm:")
        || is_spelled && !first.contains("->") && (has_triple || machine.starts_with("---") && is_alone())
}

pub fn read(text: &str) -> Result<Document> {
    let mut machines = machines(text);
    let Some((line, machine)) = machines.next() else {
        return Err(Error::at(1, "there is no machine, such as 1RB1LB_1LA1RZ"));
    };
    if let Some((second, _)) = machines.next() {
        let (count, first) = (machines.count() + 2, shown(format!("tm:{machine}")));
        return Err(Error::at(second, format!("this file lists {count} machines; give one at a time, as in {first}")));
    }
    parse(machine).map_err(|error| error.on(line))
}

fn parse(text: &str) -> Result<Document> {
    let rows: Vec<Vec<char>> = text.split('_').map(|row| row.to_uppercase().chars().collect()).collect();
    let symbols = rows[0].len() / 3;
    if rows.len() > 26 || symbols > 10 {
        fail!("the standard format has at most 26 states and 10 symbols");
    }
    let mut builder = MachineBuilder::new(1, "0");
    builder.acceptance(Acceptance::Never);
    (0..symbols).for_each(|symbol| _ = builder.symbol(&symbol.to_string()));
    ('A'..='Z').take(rows.len()).for_each(|name| _ = builder.state(&name.to_string()));
    let mut warnings = Warnings::default();
    for ((from, name), row) in (0..).zip('A'..='Z').zip(&rows) {
        if row.len() != 3 * symbols || symbols == 0 {
            let row = shown(row.iter().collect::<String>());
            fail!("state {name} has {row}, but every state needs a triple such as 1RB or --- for each symbol");
        }
        for (read, triple) in (0..).zip(row.chunks(3)) {
            let (write, movement, to) = match *triple {
                ['-', '-', '-'] => continue,
                [write @ '0'..='9', movement @ ('L' | 'R'), to @ 'A'..='Z'] => (write, movement, to),
                _ => {
                    fail!("{} is not a digit, L or R, and a state, as in 1RB", shown(triple.iter().collect::<String>()))
                }
            };
            if usize::from(write as u8 - b'0') >= symbols {
                fail!("state {name} writes {write}, but the rows have triples only for 0 to {}", symbols - 1);
            }
            if usize::from(to as u8 - b'A') >= rows.len() && !matches!(to, 'Z' | 'H') {
                warnings.add(1, format!("state {to} has no row, so the machine halts there"));
            }
            let write = Write::Symbol(builder.symbol(&write.to_string()));
            let movement = if movement == 'L' { Move::Left } else { Move::Right };
            let to = builder.state(&to.to_string());
            builder.transition(from, vec![Action { read: Read::Symbol(read), write, movement }], to);
        }
    }
    Ok(Document::new(Model::Machine(builder.build(0)), Format::BusyBeaver, warnings))
}

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<Vec<String>> {
    let mut export = Export::new(model, Extras { input: None, ..extras }, Format::BusyBeaver, 1)?;
    if extras.input.is_some_and(|input| input.word(0).next().is_some()) {
        export.caveat("have no default input, so it is left out");
    }
    export.without_stays();
    export.without_wildcards(|_, _| false)?;
    let start = export.machine.start() as usize;
    let mut rows = vec![start];
    rows.extend((0..export.rules.len()).filter(|&state| state != start && !export.rules[state].is_empty()));
    let count = export.symbols.len();
    let halts = export.rules.iter().flatten().any(|case| export.rules[case.1 as usize].is_empty());
    if rows.len() + usize::from(halts) > 26 || count > 10 {
        fail!(
            "the standard format has at most 26 states and 10 symbols, and this machine needs {} and {count}",
            rows.len()
        );
    }
    let letter = |state: usize| ('A'..='Z').zip(&rows).find(|row| *row.1 == state).map_or('Z', |row| row.0);
    // Symbols that are digits keep their order.
    let mut order: Vec<usize> = (0..count).collect();
    order[1..].sort_by_key(|&symbol| &export.symbols[symbol]);
    let digit = |symbol: usize| order.iter().position(|&it| it == symbol).unwrap_or(0);
    let row = |&state: &usize| {
        let mut triples = vec!["---".to_string(); count];
        for (actions, to) in &export.rules[state] {
            let (read, write) = Export::symbols_of(&actions[0]);
            let movement = crate::text::move_letter(actions[0].movement);
            triples[digit(read)] = format!("{}{movement}{}", digit(write), letter(*to as usize));
        }
        triples.concat()
    };
    sink.line(&rows.iter().map(row).collect::<Vec<_>>().join("_"));

    if export.machine.states().any(|state| export.machine.name(state) != letter(state as usize).to_string()) {
        export.caveat("call the states A, B, … from the start state, and every halting state Z");
    }
    if order.iter().enumerate().any(|(digit, &symbol)| export.symbols[symbol] != digit.to_string()) {
        let names: Vec<_> = order.iter().map(|&symbol| shown(&export.symbols[symbol])).collect();
        export.caveat(&format!("number the symbols from 0, here in the order {}", names.join(", ")));
    }
    if export.machine.acceptance() != Acceptance::Never {
        export.caveat("neither accept nor reject, so the machine only halts");
    }
    Ok(export.caveats)
}
