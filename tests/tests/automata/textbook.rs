//! Worked examples from textbooks and lecture notes, with answers checked by other implementations.

use std::collections::BTreeSet;

use kleene::automata::{Automaton, AutomatonBuilder, Budget, Letter, Letters, Method, StateId, Term, Transducer, Word};
use serde_json::{Value, json};

#[test]
fn every_case_gives_its_answer() {
    let mut cases: Vec<Value> = serde_json::from_str(include_str!("../../data/textbook.json")).unwrap();
    let others = ["grammar", "pda", "machine", "tiles", "term"];
    cases.retain(|case| others.iter().all(|&model| case["input"].get(model).is_none()));
    assert_eq!(cases.len(), 40);
    for case in &cases {
        let (kind, expect) = (text(&case["kind"]), &case["expect"]);
        let (facts, languages) = answer(kind, &case["input"]);
        for (name, expected) in expect.as_object().unwrap() {
            if name == "equivalent_to" {
                let language = regex(expected, None);
                assert!(!languages.is_empty() && languages.iter().all(|own| same(own, &language)), "{}", case["id"]);
            } else if ["accepts", "outputs"].contains(&&**name) {
                assert_eq!(facts[name], *expected, "{name} of {}", case["id"]);
            } else {
                assert_eq!(unordered(&facts[name], name), unordered(expected, name), "{name} of {}", case["id"]);
            }
        }
    }
}

/// The facts that a case asks for, and automata that must all have its language.
fn answer(kind: &str, input: &Value) -> (Value, Vec<Automaton>) {
    let budget = Budget::default();
    let sigma = input.get("alphabet").map(|letters| Letters::new(list(letters).map(letter)));
    let words = || list(&input["words"]).map(|word| Word::from(text(word)));
    let given = automaton(input.get("automaton").unwrap_or(input));
    let names = |states: &[StateId]| json!(states.iter().map(|&state| given.name(state)).collect::<Vec<_>>());
    let facts = match kind {
        "fa_membership" => json!({ "accepts": words().map(|word| given.accepts(&word)).collect::<Vec<_>>() }),
        "epsilon_closure" => {
            let closures =
                given.states().map(|state| (given.name(state).into_owned(), names(&given.closure(&[state]))));
            json!({ "closures": Value::Object(closures.collect()) })
        }
        "subset_construction" => {
            let (dfa, subsets) = given.subsets(budget).unwrap();
            let set = |state: StateId| names(&subsets[state as usize]);
            let edges = dfa
                .edges()
                .map(|(from, symbol, to)| json!([set(from), dfa.letters().get(symbol).to_string(), set(to)]));
            json!({
                "reachable_states": dfa.state_count(),
                "includes_empty_set": subsets.contains(&Vec::new()),
                "start": set(dfa.starts()[0]),
                "accept": dfa.states().filter(|&state| dfa.is_accepting(state)).map(set).collect::<Vec<_>>(),
                "transitions": edges.collect::<Vec<_>>(),
                "minimal_states": minimal_states(&given),
            })
        }
        "minimize" => {
            let classes = given.nerode_classes(budget).unwrap();
            let lost: Vec<_> =
                given.states().filter(|state| classes.iter().all(|class| !class.states.contains(state))).collect();
            let blocks: Vec<_> = classes.iter().map(|class| names(&class.states)).collect();
            json!({ "minimal_states": minimal_states(&given), "unreachable": names(&lost), "blocks": blocks })
        }
        "regex_minimal_dfa" => json!({ "minimal_states": minimal_states(&regex(&input["regex"], sigma.as_ref())) }),
        "regex_equivalence" => {
            let [left, right] = ["left", "right"].map(|side| regex(&input[side], sigma.as_ref()));
            let witness = left.difference_from(&right, budget).unwrap();
            let side = witness.as_ref().map(|witness| if witness.in_first { "left" } else { "right" });
            json!({ "equivalent": side.is_none(), "witness": witness.map(|w| w.word.to_string()), "witness_in": side })
        }
        "fa_to_regex" => {
            let terms = [given.to_term(budget).unwrap(), given.to_term_by_arden(budget).unwrap()];
            return (json!({}), terms.iter().map(|term| Automaton::from_term(term, None, budget).unwrap()).collect());
        }
        "regular_operation" => {
            let result = operation(input, sigma.as_ref().unwrap());
            return (json!({ "minimal_states": minimal_states(&result) }), vec![result]);
        }
        "moore" | "mealy" => {
            let machine = transducer(&given, input);
            json!({ "outputs": words().map(|word| machine.run(&word).outputs.concat()).collect::<Vec<_>>() })
        }
        _ => panic!("unknown kind {kind}"),
    };
    (facts, Vec::new())
}

fn operation(input: &Value, sigma: &Letters) -> Automaton {
    let budget = Budget::default();
    let operands: Vec<Automaton> = list(&input["operands"]).map(|operand| regex(operand, None)).collect();
    let result = match (text(&input["op"]), &operands[..]) {
        ("union", [a, b]) => a.union(b, budget),
        ("intersection", [a, b]) => a.intersection(b, budget),
        ("difference", [a, b]) => a.difference(b, budget),
        ("right_quotient", [a, b]) => a.right_quotient(b, budget),
        ("complement", [a]) => a.over(sigma).complement(budget),
        ("star", [a]) => Ok(a.star()),
        ("reverse", [a]) => Ok(a.reverse()),
        ("substitution", [a]) => {
            let map = input["map"].as_object().unwrap().iter().map(|(from, to)| (Letter::named(from), regex(to, None)));
            a.substitute(&map.collect::<Vec<_>>(), budget)
        }
        (op, _) => panic!("unknown operation {op}"),
    };
    result.unwrap().over(sigma)
}

fn transducer(machine: &Automaton, input: &Value) -> Transducer {
    let edge_output = |(from, symbol, _)| {
        let own =
            |edge: &&Value| text(&edge[0]) == machine.name(from) && letter(&edge[1]) == *machine.letters().get(symbol);
        text(&list(&input["transitions"]).find(own).unwrap()[3]).to_owned()
    };
    match input.get("outputs") {
        Some(outputs) => Transducer::moore(
            machine.clone(),
            machine.states().map(|s| text(&outputs[&*machine.name(s)]).into()).collect(),
        ),
        None => Transducer::mealy(machine.clone(), machine.edges().map(edge_output).collect()),
    }
    .unwrap()
}

fn automaton(object: &Value) -> Automaton {
    let mut builder = AutomatonBuilder::default();
    list(&object["states"]).for_each(|state| _ = builder.state(text(state)));
    list(&object["alphabet"]).for_each(|name| builder.letter(letter(name)));
    for edge in list(&object["transitions"]) {
        let (from, to) = (builder.state(text(&edge[0])), builder.state(text(&edge[2])));
        builder.edge(from, Some(&edge[1]).filter(|label| *label != "").map(letter), to);
    }
    for state in list(&object["accept"]) {
        let state = builder.state(text(state));
        builder.accept(state);
    }
    if let Some(start) = object["start"].as_str() {
        let start = builder.state(start);
        builder.start(start);
    }
    builder.build()
}

/// The cases write one or more as `+`.
fn regex(source: &Value, sigma: Option<&Letters>) -> Automaton {
    Automaton::from_term(&Term::parse(&text(source).replace('+', "⁺")).unwrap(), sigma, Budget::default()).unwrap()
}

fn minimal_states(automaton: &Automaton) -> usize {
    let [fast, by_table, by_reversal] = [Method::Fast, Method::TableFilling, Method::Brzozowski]
        .map(|method| automaton.minimize_by(method, Budget::default()).unwrap());
    assert!(fast == by_table && fast == by_reversal);
    fast.state_count()
}

fn same(a: &Automaton, b: &Automaton) -> bool {
    a.difference_from(b, Budget::default()).unwrap().is_none()
}

/// `value` with its lists as sets, but for the triples that are transitions.
fn unordered(value: &Value, name: &str) -> String {
    match value {
        Value::Array(triple) if name == "edge" => triple.iter().map(|part| unordered(part, "")).collect(),
        Value::Array(items) => {
            let inner = if name == "transitions" { "edge" } else { "" };
            format!("{:?}", items.iter().map(|item| unordered(item, inner)).collect::<BTreeSet<_>>())
        }
        Value::Object(fields) => {
            format!("{:?}", fields.iter().map(|(key, field)| (key, unordered(field, ""))).collect::<BTreeSet<_>>())
        }
        _ => value.to_string(),
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn letter(value: &Value) -> Letter {
    Letter::named(text(value))
}
