//! The facts about a Turing machine.

use kleene_tm::{Acceptance, Extent, Machine, Role, Symbol};
use serde_json::Value;

use super::Facts;

pub fn machine(machine: &Machine, default_input: Option<&str>, facts: &mut Facts) {
    let name = |symbol: Symbol| machine.symbol_name(symbol).to_owned();
    facts.count("states", machine.states().len());
    facts.count("transitions", machine.transitions().len());
    facts.count("tapes", machine.tapes());
    if let Some(symbols) = machine.input_symbols() {
        facts.list("alphabet", symbols.iter().copied().map(name).collect());
    }
    facts.list("tape_alphabet", machine.symbols().map(name).collect());
    let special = [
        ("blank", Some(Machine::BLANK)),
        ("left_marker", machine.left_marker()),
        ("right_marker", machine.right_marker()),
    ];
    special
        .into_iter()
        .filter_map(|(field, symbol)| Some((field, symbol?)))
        .for_each(|(field, symbol)| facts.text(field, &name(symbol)));
    let extent = match machine.extent() {
        Extent::OneWay => "one-way",
        Extent::Bounded => "bounded",
        _ => "two-way",
    };
    facts.text("extent", extent);
    let acceptance = match machine.acceptance() {
        Acceptance::OnHalt => "on-halt",
        Acceptance::Never => "never",
        _ => "on-entry",
    };
    facts.text("acceptance", acceptance);
    facts.text("start", machine.name(machine.start()));
    for (field, role) in [("accepting", Role::Accept), ("rejecting", Role::Reject), ("printing", Role::Print)] {
        let states = machine.states().filter(|&state| machine.role(state) == role);
        let names: Vec<String> = states.map(|state| machine.name(state).into()).collect();
        if !names.is_empty() {
            facts.list(field, names);
        }
    }
    facts.deterministic(machine.conflict().map(|conflict| conflict.describe(machine)));
    default_input.inspect(|input| facts.text("input", input));
    for question in ["empty", "finite"] {
        facts.add(question, Value::Null, "undecidable for Turing machines".into());
    }
}
