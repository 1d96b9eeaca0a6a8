//! The textbook's machines, on every engine.

use kleene_tm::{
    Acceptance, Action, Engine, Extent, Input, Machine, MachineBuilder, Move, Read, Role, RunOptions, Write,
};
use serde_json::{Value, json};

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn machine(given: &Value) -> Machine {
    let mut builder = MachineBuilder::new(given["tapes"].as_u64().unwrap() as usize, text(&given["blank"]));
    let marker = given["left_marker"].as_str().map(|marker| builder.symbol(marker));
    builder.extent(Extent::TwoWay, marker, None);
    builder.acceptance(if given["acceptance"] == "on_halt" { Acceptance::OnHalt } else { Acceptance::OnEntry });
    for (field, role) in [("accept", Role::Accept), ("reject", Role::Reject)] {
        for name in list(&given[field]) {
            let state = builder.state(text(name));
            builder.role(state, role);
        }
    }
    for row in list(&given["transitions"]) {
        let action = |tape: usize| Action {
            read: Read::Symbol(builder.symbol(text(&row[1][tape]))),
            write: Write::Symbol(builder.symbol(text(&row[3][tape]))),
            movement: [Move::Left, Move::Right, Move::Stay]["LRS".find(text(&row[4][tape])).unwrap()],
        };
        let actions = (0..list(&row[1]).len()).map(action).collect();
        let (from, to) = (builder.state(text(&row[0])), builder.state(text(&row[2])));
        builder.transition(from, actions, to);
    }
    let start = builder.state(text(&given["start"]));
    builder.build(start)
}

#[test]
fn runs_end_as_in_the_book() {
    let mut cases: Vec<Value> = serde_json::from_str(include_str!("../../../data/textbook.json")).unwrap();
    cases.retain(|case| case["kind"] == "tm_run" || case["kind"] == "ntm_membership");
    assert_eq!(cases.len(), 8);
    for case in cases {
        let machine = machine(&case["input"]["machine"]);
        assert_eq!(machine.is_deterministic(), case["kind"] == "tm_run");
        let engines =
            &[Engine::Auto, Engine::Interp, Engine::Jit, Engine::Macro][..3 + usize::from(machine.tapes() == 1)];
        for (number, word) in list(&case["input"]["words"]).iter().enumerate() {
            let input = match word.as_str() {
                Some(word) => Input::from_text(&machine, word),
                None => Input::new([list(word).iter().map(text)]),
            };
            for &engine in engines {
                let outcome = machine.run(&input, RunOptions::new().engine(engine)).unwrap();
                let (end, verdict) = (&outcome.configuration, outcome.verdict.to_string());
                let place = format!("{} on {word} by {engine:?}", case["id"]);
                if let Some(accepts) = case["expect"]["accepts"][number].as_bool() {
                    assert_eq!(verdict, if accepts { "accept" } else { "reject" }, "{place}");
                    continue;
                }
                let spelt = |cells: Vec<u32>| cells.iter().map(|&cell| outcome.symbol_name(cell)).collect::<String>();
                let found = json!({
                    "verdict": verdict,
                    "state": machine.name(end.state),
                    "steps": u64::try_from(&end.steps).unwrap(),
                    "tapes": Vec::from_iter(end.tapes.iter().map(|tape| spelt(tape.cells(1000).unwrap()))),
                    "heads": Vec::from_iter(end.tapes.iter().map(|tape| i64::try_from(tape.head()).unwrap())),
                });
                assert_eq!(found, case["expect"]["runs"][number], "{place}");
            }
        }
    }
}
