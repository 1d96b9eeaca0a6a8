//! The worked examples of textbooks.

use std::collections::BTreeSet;

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Word};
use kleene_grammar::{Acceptance, Grammar, GrammarBuilder, Pda, PdaBuilder, Symbol};
use kleene_syntax::Letter;
use serde_json::{Value, json};

fn cases(kind: &str) -> Vec<(Value, Value)> {
    let all: Vec<Value> = serde_json::from_str(include_str!("../../data/textbook.json")).unwrap();
    let cases: Vec<_> =
        all.iter().filter(|case| case["kind"] == kind).map(|c| (c["input"].clone(), c["expect"].clone())).collect();
    assert!(!cases.is_empty());
    cases
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn texts(value: &Value) -> Vec<&str> {
    items(value).iter().map(|item| item.as_str().unwrap()).collect()
}

fn grammar(input: &Value) -> Grammar {
    let (source, mut builder) = (&input["grammar"], GrammarBuilder::default());
    for rule in items(&source["rules"]) {
        let symbol = |name| match texts(&source["nonterminals"]).contains(&name) {
            true => Symbol::Nonterminal(builder.nonterminal(name)),
            false => builder.terminal(Letter::named(name)),
        };
        let body = texts(&rule[1]).into_iter().map(symbol).collect();
        let head = builder.nonterminal(rule[0].as_str().unwrap());
        builder.rule(head, body, None);
    }
    let start = builder.nonterminal(source["start"].as_str().unwrap());
    builder.build(start)
}

fn pda(source: &Value) -> Pda {
    let mut builder = PdaBuilder::default();
    let stack =
        |builder: &mut PdaBuilder, names| Vec::from_iter(texts(names).iter().map(|name| builder.stack_symbol(name)));
    for each in items(&source["transitions"]) {
        let [from, to] = [0, 3].map(|at| builder.state(each[at].as_str().unwrap()));
        let [pop, push] = [2, 4].map(|at| stack(&mut builder, &each[at]));
        builder.transition(from, &Word::from(each[1].as_str().unwrap()).0, &pop, to, &push);
    }
    for name in texts(&source["accept"]) {
        let state = builder.state(name);
        builder.accept(state);
    }
    let (start, initial) =
        (builder.state(source["start"].as_str().unwrap()), stack(&mut builder, &source["initial_stack"]));
    builder.build(
        start,
        initial,
        if source["acceptance"] == "final_state" { Acceptance::FinalState } else { Acceptance::Both },
    )
}

fn assert_rules(grammar: &Grammar, expected: &Value) {
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => grammar.terminals().get(terminal).to_string(),
        Symbol::Nonterminal(nonterminal) => grammar.name(nonterminal).into(),
    };
    let rules =
        grammar.rules().iter().map(|rule| json!([grammar.name(rule.head), Vec::from_iter(rule.body.iter().map(name))]));
    assert_eq!(
        BTreeSet::from_iter(rules.map(|rule| rule.to_string())),
        items(expected).iter().map(Value::to_string).collect()
    );
}

fn names(grammar: &Grammar, set: impl IntoIterator<Item = u32>) -> BTreeSet<&str> {
    set.into_iter().map(|nonterminal| grammar.name(nonterminal)).collect()
}

#[test]
fn regular_grammars() {
    let budget = Budget::default();
    for (input, expect) in cases("regular_grammar") {
        let expected = Automaton::from_regex(expect["equivalent_to"].as_str().unwrap(), budget).unwrap();
        assert_eq!(grammar(&input).to_automaton(budget).unwrap().unwrap().difference_from(&expected, budget), Ok(None));
    }
}

#[test]
fn languages_and_normal_forms() {
    let budget = Budget::default();
    for (input, expect) in [cases("cfg_language"), cases("cnf")].concat() {
        let given = grammar(&input);
        let (chomsky, greibach) = (given.chomsky_form(budget).unwrap(), given.greibach_form(budget).unwrap());
        assert!(chomsky.is_chomsky_form() && greibach.is_greibach_form());
        for grammar in [given, chomsky, greibach] {
            let words = grammar.words(input["max_length"].as_u64().unwrap() as usize, budget);
            assert_eq!(Vec::from_iter(words.map(|word| word.unwrap().to_string())), texts(&expect["words"]));
        }
    }
}

#[test]
fn useless_symbols() {
    for (input, expect) in cases("cfg_remove_useless") {
        let given = grammar(&input);
        let (useful, productive) = (given.remove_useless(), names(&given, given.productive()));
        assert_eq!(Vec::from_iter(&names(&given, given.nonterminals()) - &productive), texts(&expect["unproductive"]));
        assert_eq!(Vec::from_iter(&productive - &names(&useful, useful.nonterminals())), texts(&expect["unreachable"]));
        assert_rules(&useful, &expect["rules"]);
    }
}

#[test]
fn epsilon_rules() {
    for (input, expect) in cases("cfg_remove_epsilon") {
        let given = grammar(&input);
        assert_eq!(Vec::from_iter(names(&given, given.nullable())), texts(&expect["nullable"]));
        assert_rules(&given.remove_epsilon(Budget::default()).unwrap(), &expect["rules"]);
    }
}

#[test]
fn pushdown_membership() {
    for (input, expect) in cases("pda_membership") {
        let machine = pda(&input["pda"]);
        let verdicts =
            texts(&input["words"]).into_iter().map(|word| machine.accepts(&word.into(), Budget::default()).unwrap());
        assert_eq!(json!(Vec::from_iter(verdicts)), expect["accepts"]);
    }
}

#[test]
fn cyk_tables() {
    for (input, expect) in cases("cyk") {
        let (grammar, word) = (grammar(&input), Word::from(input["word"].as_str().unwrap()));
        let parser = kleene_cyk::Parser::new(&grammar);
        let chart = parser.chart(&word, Default::default()).unwrap();
        assert_eq!(expect["accepts"], chart.accepts());
        for (length, row) in (1..).zip(items(&expect["table"])) {
            for (start, cell) in items(row).iter().enumerate() {
                let names = chart.cell(start, length).into_iter().map(|nonterminal| grammar.name(nonterminal));
                assert_eq!(BTreeSet::from_iter(names), BTreeSet::from_iter(texts(cell)), "{word} at {start}+{length}");
            }
        }
    }
}

#[test]
fn parse_tree_counts() {
    for (input, expect) in cases("parse_tree_count") {
        let (grammar, budget) = (grammar(&input), Default::default());
        let parser = kleene_cyk::Parser::new(&grammar);
        for (word, count) in items(&input["words"]).iter().zip(items(&expect["counts"])) {
            let word =
                word.as_str().map_or_else(|| Word(texts(word).into_iter().map(Letter::named).collect()), Word::from);
            let found = parser.chart(&word, budget).unwrap().forest(budget).count().unwrap();
            assert_eq!(found.to_string(), count.to_string().trim_matches('"'), "{word}");
        }
    }
}
