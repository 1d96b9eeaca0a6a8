//! Input that is built to blow up gets a message from every verb, under a cap on memory.

use serde_json::json;

use super::dir;

const VERBS: [&str; 9] =
    ["info", "run", "words", "convert --to min", "equiv re:a", "subset re:a", "op star", "draw", "parse"];

fn files() -> Vec<(String, &'static str)> {
    let nested = |open: &str, close: &str| format!("{}a{}", open.repeat(100_000), close.repeat(100_000));
    let jflap = |kind: &str, inside: &str| format!("<structure><type>{kind}</type>{inside}</structure>");
    let tenfold = |level: fn(u32) -> String| (1..12).map(level).collect::<String>();
    let entities = tenfold(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)));
    let aliases = tenfold(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(10)));
    let block = "<block id='0'><tag>M</tag><initial/></block>";
    vec![
        (format!("re:{}", nested("(", ")")), "nested"),
        (format!("math:{}", nested("(", ")")), "nest more than 250"),
        (format!("s = {} ;", nested("(", ")").replace('a', "'a'")), "nested more than 250"),
        (format!("start: p\nδ(p, a, Z) = {}", nested("(", ")").replace('a', "p, Z")), "do not match"),
        (jflap("re", &format!("<expression>{}</expression>", nested("(", ")"))), "nested more than 100"),
        (jflap("fa", &nested("<a>", "</a>")), "nested more than 100"),
        ("re:a{1000}{1000}{1000}".into(), "raise it with --max-memory"),
        ("math:((a^1000)^1000)^1000".into(), "powers write out"),
        (
            format!("<!DOCTYPE s [<!ENTITY e0 'a'>{entities}]>{}", jflap("re", "<expression>&e11;</expression>")),
            "entity",
        ),
        (format!("blank: ' '\nstart state: p\na0: &a0 [x]\n{aliases}table: *a11"), "aliases"),
        (jflap("turing", &format!("{block}<M>{block}</M>")), "contains itself"),
        (jflap("fa", "<automaton><state id='0'><initial/></state>").replace("</structure>", ""), "the file ends"),
        (r#"{"automaton": {"states": ["p"], "start": "p", "transitions": [["p", "a""#.into(), "JSON"),
    ]
}

#[test]
fn every_verb_refuses_what_would_blow_up() {
    for (text, words) in files() {
        let dir = dir(&[("f", text.as_bytes())]);
        for verb in VERBS {
            let word = if verb == "parse" { "a" } else { "" };
            let output = dir.run(&format!("ulimit -v 1000000; kleene {verb} f {word}"));
            let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            let is_clear = said.contains(words) && said.len() < 1000;
            assert!(matches!(output.status.code(), Some(2 | 3)) && is_clear, "{verb} on {text:.60}: {said:.1000}");
        }
    }
}

#[test]
fn long_words_cost_only_their_length() {
    let chain: String = (0..20_000).map(|n| format!("<{n}> ::= <{}>\n", n + 1)).collect();
    let chain = format!("<s> ::= {} | b <s>\n{chain}<20000> ::= a", "<0> ".repeat(20_000));
    let dir = dir(&[("chain", chain.as_bytes())]);
    dir.json("kleene info --json 're:[ab]c{50000}d?'", 0, &[json!({"words": "4", "minimal_states": 50_004})]);
    dir.check("kleene words --count 're:[ab]{70}c{50000}'", 0, "1180591620717411303424\n");
    dir.json("kleene info --json --max-steps 1e7 chain", 0, &[json!({"shortest": "a".repeat(20_000)})]);
}
