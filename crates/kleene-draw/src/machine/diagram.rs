//! The state diagram of a Turing machine.
//!
//! A move is `a → b, R`, or `a → R` if it leaves the cell as it is, with `|` between tapes. On one tape, the moves of
//! an arrow that differ only in what they read share a line: `a, b → R`.

use std::collections::BTreeMap;

use kleene_tm::{Acceptance, Action, Machine, Move, Read, Role, Symbol, Transition, Write};

use crate::graph::{Edge, Graph, Node, Setting};
use crate::labels;
use crate::text::visible;

pub fn graph(machine: &Machine) -> Graph {
    let node = |state| Node {
        name: visible(machine.name(state)),
        output: None,
        start: state == machine.start(),
        accepting: machine.role(state) == Role::Accept,
        rejecting: machine.role(state) == Role::Reject,
        printing: machine.role(state) == Role::Print,
    };
    let nodes: Vec<Node> = machine.states().map(node).collect();
    let mut lines: Vec<(&Transition, Vec<String>, String)> = Vec::new();
    let mut shared = BTreeMap::new();
    for transition in machine.transitions() {
        let [action] = &transition.actions[..] else {
            lines.push((transition, Vec::new(), label(machine, transition)));
            continue;
        };
        let effect = effect(machine, action);
        let line = *shared.entry((transition.from, transition.to, effect.clone())).or_insert_with(|| {
            lines.push((transition, Vec::new(), format!(" → {effect}")));
            lines.len() - 1
        });
        lines[line].1.push(read(machine, &action.read));
    }
    let spelled = |(transition, reads, rest): &(&Transition, Vec<String>, String)| {
        let parts = reads.chunks(READS_IN_A_LINE).map(|reads| reads.join(", ") + rest);
        let parts: Vec<String> = parts.chain(reads.is_empty().then(|| rest.clone())).collect();
        let (from, to) = (transition.from, transition.to);
        parts.into_iter().map(move |line| (from, to, line))
    };
    let edges = Edge::gather(lines.iter().flat_map(spelled));

    let reads = || machine.transitions().iter().flat_map(|transition| &transition.actions).map(|action| &action.read);
    let has_wildcard = |plain| reads().any(|read| matches!(read, Read::Except(others) if others.is_empty() == plain));
    let on_halt = machine.acceptance() == Acceptance::OnHalt && nodes.iter().any(|node| node.accepting);
    let notes = [
        (true, format!("Blank: {}", symbol(machine, Machine::BLANK))),
        (has_wildcard(true), "∗: any symbol".to_owned()),
        (has_wildcard(false), "¬: any symbol but".to_owned()),
        (nodes.iter().any(|node| node.rejecting), "dashed: rejects".to_owned()),
        (nodes.iter().any(|node| node.printing), "grey: prints".to_owned()),
        (on_halt, "accepts only on halting".to_owned()),
    ];
    let notes: Vec<String> = notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect();
    let graph = Graph { nodes, edges, setting: Setting::Moves, legend: vec![notes.join("  ·  ")], ..Graph::default() };
    graph.titled(&kind(machine))
}

const READS_IN_A_LINE: usize = 8;

pub fn kind(machine: &Machine) -> String {
    if machine.tapes() == 1 { "Turing machine".to_owned() } else { format!("{}-tape Turing machine", machine.tapes()) }
}

/// One transition by itself.
pub fn label(machine: &Machine, transition: &Transition) -> String {
    let part = |action: &Action| format!("{} → {}", read(machine, &action.read), effect(machine, action));
    transition.actions.iter().map(part).collect::<Vec<_>>().join("  |  ")
}

fn read(machine: &Machine, read: &Read) -> String {
    match read {
        &Read::Symbol(only) => symbol(machine, only),
        Read::Except(others) => match others[..] {
            [] => "∗".to_owned(),
            [other] => format!("¬{}", symbol(machine, other)),
            _ => format!("¬{{{}}}", others.iter().map(|&other| symbol(machine, other)).collect::<Vec<_>>().join(", ")),
        },
    }
}

fn effect(machine: &Machine, action: &Action) -> String {
    let movement = match action.movement {
        Move::Left => "L",
        Move::Right => "R",
        Move::Stay => "S",
    };
    match action.write {
        Write::Symbol(new) if action.read != Read::Symbol(new) => format!("{}, {movement}", symbol(machine, new)),
        _ => movement.to_owned(),
    }
}

fn symbol(machine: &Machine, symbol: Symbol) -> String {
    match labels::symbol(machine.symbol_name(symbol)) {
        name if name == "*" || name.starts_with(['∗', '¬']) => format!("‘{name}’"),
        name => name,
    }
}
