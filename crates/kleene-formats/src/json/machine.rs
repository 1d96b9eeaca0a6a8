//! The `machine` object.

use kleene_tm::{Acceptance, Action, Extent, Machine, MachineBuilder, Move, Read, Role, Symbol, Write};
use rustc_hash::FxHashMap;

use super::node::Node;
use super::object::{Object, name_of};
use super::write::{BY_LINES, array, head, key, list, names, string};
use crate::error::{Error, Result};
use crate::sink::Sink;
use crate::{Document, Format, MOST_TAPES, Model};

const KEYS: &[&str] = &[
    "tapes",
    "blank",
    "symbols",
    "alphabet",
    "extent",
    "left_marker",
    "right_marker",
    "states",
    "start",
    "accept",
    "reject",
    "print",
    "acceptance",
    "input",
    "transitions",
];
const ROLES: [(&str, Role); 3] = [("accept", Role::Accept), ("reject", Role::Reject), ("print", Role::Print)];
const ACCEPTANCES: &[(&str, Acceptance)] =
    &[("on_entry", Acceptance::OnEntry), ("on_halt", Acceptance::OnHalt), ("none", Acceptance::Never)];
const EXTENTS: &[(&str, Extent)] =
    &[("two_way", Extent::TwoWay), ("one_way", Extent::OneWay), ("bounded", Extent::Bounded)];
const MOVES: &[(&str, Move)] = &[("L", Move::Left), ("R", Move::Right), ("S", Move::Stay), ("N", Move::Stay)];
const TRANSITION: &str = "[from, [read], to, [write], [move]]";

pub fn read<'t>(object: &Object<'t>) -> Result<Document> {
    let transitions = object.need("transitions")?.array("a list of transitions")?;
    let tapes = match (object.get("tapes"), transitions.first()) {
        (Some(node), _) => node.raw.parse().unwrap_or(0),
        (None, Some(first)) => first.tuple::<5>(TRANSITION)?[1].one_or_more()?.len(),
        (None, None) => 1,
    };
    if !(1..=MOST_TAPES).contains(&tapes) {
        let line = object.get("tapes").map_or(object.line, |node| node.line);
        return Err(Error::at(line, format!("a machine has from 1 to {MOST_TAPES} tapes")));
    }
    let blank = object.get("blank").map_or(Ok("_".into()), |node| node.text("a symbol"))?;
    let mut builder = MachineBuilder::new(tapes, if blank.is_empty() { "_" } else { &blank });
    let (states, symbols) = (object.declared("states")?, object.declared("symbols")?);
    let state = |builder: &mut MachineBuilder, node: Node<'t>| states.name(node).map(|name| builder.state(&name));
    let symbol = |builder: &mut MachineBuilder, node: Node<'t>| match node.text("a symbol")? {
        name if name == blank || name.is_empty() => Ok(Machine::BLANK),
        _ => symbols.name(node).map(|name| builder.symbol(&name)),
    };
    let several = |builder: &mut MachineBuilder, nodes: Vec<Node<'t>>| -> Result<Vec<Symbol>> {
        nodes.into_iter().map(|node| symbol(builder, node)).collect()
    };
    object.items("states")?.into_iter().try_for_each(|node| state(&mut builder, node).map(drop))?;
    several(&mut builder, object.items("symbols")?)?;
    if object.get("alphabet").is_some() {
        let alphabet = several(&mut builder, object.items("alphabet")?)?;
        builder.input_symbols(alphabet);
    }
    let mut marker = |key| object.get(key).map(|node| symbol(&mut builder, node)).transpose();
    let (left, right) = (marker("left_marker")?, marker("right_marker")?);
    builder.extent(object.get("extent").map(|node| node.choice(EXTENTS)).transpose()?.unwrap_or_default(), left, right);
    let judges = object.get("accept").or(object.get("reject")).is_some();
    let acceptance = object.get("acceptance").map(|node| node.choice(ACCEPTANCES)).transpose()?;
    builder.acceptance(acceptance.unwrap_or(if judges { Acceptance::OnEntry } else { Acceptance::Never }));
    let start = state(&mut builder, object.need("start")?)?;
    let mut roles = FxHashMap::default();
    for (key, role) in ROLES {
        for node in object.items(key)? {
            let state = state(&mut builder, node)?;
            if *roles.entry(state).or_insert(role) != role {
                return Err(node.expected("a state that is in only one of `accept`, `reject` and `print`"));
            }
            builder.role(state, role);
        }
    }
    for node in transitions {
        let [from, reads, to, writes, moves] = node.tuple(TRANSITION)?;
        let (from, to) = (state(&mut builder, from)?, state(&mut builder, to)?);
        let (reads, writes, moves) = (reads.one_or_more()?, writes.one_or_more()?, moves.one_or_more()?);
        if [reads.len(), writes.len(), moves.len()] != [tapes; 3] {
            return Err(node.expected(&format!("{TRANSITION} with lists of {tapes}, one entry for each tape")));
        }
        let mut actions = Vec::new();
        for ((read, write), movement) in reads.into_iter().zip(writes).zip(moves) {
            let read = match &read.object("").as_deref() {
                Ok([(key, others)]) if key == "except" => Read::Except(several(&mut builder, others.one_or_more()?)?),
                _ if read.raw == "null" => Read::Except(Vec::new()),
                _ => Read::Symbol(symbol(&mut builder, read)?),
            };
            let write = if write.raw == "null" { Write::Same } else { Write::Symbol(symbol(&mut builder, write)?) };
            actions.push(Action { read, write, movement: movement.choice(MOVES)? });
        }
        builder.transition(from, actions, to);
    }
    let input = object.get("input").map(|node| node.text("a word").map(String::from)).transpose()?;
    let model = Model::Machine(builder.build(start));
    Ok(Document { input, ..Document::new(model, Format::Json, object.unknown_keys(KEYS)) })
}

pub fn write(machine: &Machine, input: Option<&str>, sink: &mut Sink) {
    let symbol = |symbol: Symbol| string(machine.symbol_name(symbol));
    key("tapes", head("machine", None, sink)).put(&machine.tapes().to_string());
    key("blank", sink).put(&symbol(Machine::BLANK));
    key("symbols", sink).put(&array(machine.symbols().map(symbol)));
    if let Some(alphabet) = machine.input_symbols() {
        key("alphabet", sink).put(&array(alphabet.iter().copied().map(symbol)));
    }
    key("extent", sink).put(&name_of(machine.extent(), EXTENTS));
    for (name, marker) in [("left_marker", machine.left_marker()), ("right_marker", machine.right_marker())] {
        key(name, sink).put(&marker.map_or("null".into(), symbol));
    }
    names("states", machine.states().map(|state| machine.name(state)), sink);
    key("start", sink).put(&string(machine.name(machine.start())));
    for (name, role) in ROLES {
        let mut states = machine.states().filter(|&state| machine.role(state) == role).peekable();
        if role != Role::Print || states.peek().is_some() {
            names(name, states.map(|state| machine.name(state)), sink);
        }
    }
    key("acceptance", sink).put(&name_of(machine.acceptance(), ACCEPTANCES));
    input.inspect(|input| _ = key("input", sink).put(&string(input)));
    list(key("transitions", sink), BY_LINES, machine.transitions().iter(), |sink, it| {
        let reads = it.actions.iter().map(|action| match &action.read {
            Read::Symbol(only) => symbol(*only),
            Read::Except(others) => format!("{{\"except\": {}}}", array(others.iter().copied().map(symbol))),
        });
        let writes = it.actions.iter().map(|action| match action.write {
            Write::Symbol(written) => symbol(written),
            Write::Same => "null".into(),
        });
        let moves = it.actions.iter().map(|action| name_of(action.movement, MOVES));
        let (from, to) = (string(machine.name(it.from)), string(machine.name(it.to)));
        sink.put(&array([from, array(reads), to, array(writes), array(moves)].into_iter()));
    });
}
