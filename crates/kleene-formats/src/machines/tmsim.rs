//! turingmachinesimulator.com: `name:`, `init:` and `accept:`, then rules of two lines, `state,reads` and
//! `next,writes,moves`. The machine accepts if it halts in an accepting state.

use kleene_tm::{Acceptance, Action, MachineBuilder, Move, Read, Role, Write};
use rustc_hash::FxHashMap;

use super::export::Export;
use crate::error::{Error, Result, Warnings, shown};
use crate::sink::Sink;
use crate::{Document, Extras, Format, MOST_TAPES, Model};

const MOVES: [(&str, Move); 3] = [("<", Move::Left), (">", Move::Right), ("-", Move::Stay)];

pub fn read(text: &str) -> Result<Document> {
    let (mut start, mut accepting, mut lines) = (None, Vec::new(), Vec::new());
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.split("//").next().unwrap_or("").trim();
        let (key, value) = text.split_once(':').unwrap_or_default();
        match key.trim_end() {
            "name" => {}
            "init" => start = Some(value.trim()).filter(|name| !name.is_empty()),
            "accept" => accepting.extend(value.split(',').map(str::trim).filter(|name| !name.is_empty())),
            _ if text.is_empty() => {}
            _ => lines.push((line, text, text.split(',').map(str::trim).collect::<Vec<_>>())),
        }
    }
    let start = start.ok_or_else(|| Error::at(1, "there is no start state; write `init: q0`"))?;
    let tapes = lines.first().map_or(1, |first| first.2.len() - 1).clamp(1, MOST_TAPES);
    let (mut builder, mut warnings) = (MachineBuilder::new(tapes, "_"), Warnings::default());
    builder.acceptance(if accepting.is_empty() { Acceptance::Never } else { Acceptance::OnHalt });
    let start = builder.state(start);
    let (mut rules, mut places) = (Vec::new(), FxHashMap::default());
    for pair in lines.chunks(2) {
        let shapes = [(tapes + 1, "a state and a symbol"), (2 * tapes + 1, "the next state, then a symbol and a move")];
        for ((line, text, fields), (length, shape)) in pair.iter().zip(shapes) {
            if fields.len() != length || fields.contains(&"") {
                return Err(Error::at(
                    *line,
                    format!("expected {shape} for each of {tapes} tapes, found {}", shown(text)),
                ));
            }
        }
        let [(line, _, left), (second, _, right)] = pair else {
            return Err(Error::at(pair[0].0, "the file ends before the second line of this rule"));
        };
        let (from, to) = (builder.state(left[0]), builder.state(right[0]));
        let mut actions = Vec::new();
        for ((read, write), movement) in left[1..].iter().zip(&right[1..]).zip(&right[1 + tapes..]) {
            let Some(&(_, movement)) = MOVES.iter().find(|entry| entry.0 == *movement) else {
                return Err(Error::at(*second, format!("{} is not a move; write <, > or -", shown(movement))));
            };
            let (read, write) = (Read::Symbol(builder.symbol(read)), Write::Symbol(builder.symbol(write)));
            actions.push(Action { read, write, movement });
        }
        let rule = (from, actions, to);
        let place = *places.entry(left).or_insert(rules.len());
        match rules.get_mut(place) {
            Some(earlier) if *earlier == rule => {}
            Some(earlier) => {
                warnings.add(*line, format!("this replaces an earlier rule for {}", shown(left.join(","))));
                *earlier = rule;
            }
            None => rules.push(rule),
        }
    }
    rules.into_iter().for_each(|(from, actions, to)| builder.transition(from, actions, to));
    for name in accepting {
        let state = builder.state(name);
        builder.role(state, Role::Accept);
    }
    Ok(Document::new(Model::Machine(builder.build(start)), Format::Tmsim, warnings))
}

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<Vec<String>> {
    let mut export = Export::new(model, extras, Format::Tmsim, MOST_TAPES)?;
    export.drop_input();
    export.without_wildcards(|_, _| false)?;
    export.rename_symbols(Some('_'), |c| !c.is_whitespace() && c != ',')?;
    export.rename_states(|c| !c.is_whitespace() && !",/:".contains(c));
    let accepting: Vec<_> =
        export.names.iter().zip(&export.is_accepting).filter(|it| *it.1).map(|it| &**it.0).collect();
    sink.line("name: machine");
    sink.put("init: ").line(&export.names[export.machine.start() as usize]);
    sink.line(format!("accept: {}", accepting.join(", ")).trim_end());
    let is_lost = accepting.is_empty() && export.machine.acceptance() != Acceptance::Never;
    for (from, cases) in export.rules.iter().enumerate() {
        for (actions, to) in cases {
            sink.put("\n").put(&export.names[from]);
            actions.iter().for_each(|action| _ = sink.put(",").put(&export.symbols[Export::symbols_of(action).0]));
            sink.put("\n").put(&export.names[*to as usize]);
            actions.iter().for_each(|action| _ = sink.put(",").put(&export.symbols[Export::symbols_of(action).1]));
            let moves = actions.iter().filter_map(|action| MOVES.iter().find(|entry| entry.1 == action.movement));
            moves.for_each(|entry| _ = sink.put(",").put(entry.0));
            sink.end_line();
        }
    }
    if export.machine.tapes() > 1 && export.rules.iter().all(Vec::is_empty) {
        export.caveat("count the tapes in the rules, so a machine without rules has one tape");
    }
    if is_lost {
        export.caveat("without an accepting state neither accept nor reject, so the machine only halts");
    }
    Ok(export.caveats)
}
