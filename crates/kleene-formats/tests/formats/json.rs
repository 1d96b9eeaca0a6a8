use crate::{check, fails, warns};

/// An automaton with `more` keys on line 2 and its transitions on line 4.
fn with(more: &str, transitions: &str) -> String {
    format!("{{\"start\": \"p\", \"accept\": [\"q\"],\n{more}\n\"transitions\": [\n{transitions}]}}")
}

#[test]
fn machines() {
    check(&with("", r#"["p", "a", "q"], ["q", "", "p"], ["q", "ε", "q"]"#), ">p *q ; p-a-q q--p q--q");
    check(&with(r#""alphabet": ["ε"], "states": ["q", "p"],"#, r#"["p", "ε", "q"]"#), "*q >p ; p-ε-q");
    check(&with("", r#"["p", {"class": "[a-c]"}, "q"], ["q", "[b]", "q"]"#), ">p *q ; p-[a-c]-q q-[b]-q");
    check(&with(r#""kind": "gnfa","#, r#"["p", "a|b", "q"]"#), ">p *q ; gnfa p-a+b-q");
    check(&format!("{{\"automaton\": {}}}", with("", "")), ">p *q ;");
    check(r#"{"start": [1, 2], "accept": [], "transitions": [[1, 0, 2]]}"#, ">1 >2 ; 1-0-2");
    check(r#"{"start": "1", "transitions": [["1", "a", "1"]], "outputs": {"1": "x"}, "words": []}"#, ">1/x ; 1-a-1");
    check(r#"{"start": "1", "transitions": [["1", "a", "1", "y"]]}"#, ">1 ; 1-a/y-1");
    check(r#"{"version": 1.0, "re": "a+"}"#, "re:a+");
    warns(&with(r#""colour": 1,"#, ""), ">p *q ;", 2, "`colour` is unknown");
}

#[test]
fn errors() {
    fails(with(r#""version": 2,"#, ""), 2, "version 2");
    fails(with(r#""start": "q","#, ""), 2, "twice");
    fails("// note\n{}", 1, "not valid JSON");
    fails("\n```json\n{}\n```", 2, "code fence");
    fails(r#"{"grammar": {}}"#, 1, "`rules` is missing");
    fails(r#"{"start": "p", "transitions": []}"#, 1, "`accept` is missing");
    fails(with("", r#"["p", "a"]"#), 4, "expected [from, letter, to]");
    fails(with("", r#"["p", true, "q"]"#), 4, "expected a letter");
    fails(with("", r#"["p" "a"]"#), 4, "not valid JSON");
    fails(with(r#""states": ["p", "q"],"#, r#"["p", "a", "r"]"#), 4, "`r` is not among");
    fails(with(r#""alphabet": ["b"],"#, r#"["p", "a", "q"]"#), 4, "`a` is not in");
    fails(with("", &format!("{}{}", "[".repeat(100_000), "]".repeat(100_000))), 4, "expected [from");
}
