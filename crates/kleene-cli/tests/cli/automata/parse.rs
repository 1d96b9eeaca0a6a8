use serde_json::json;

use super::dir;

#[test]
fn trees_are_counted_in_the_grammars_own_rules() {
    let dir = dir(&[("nullable", "S -> A A b\nA -> aA | ε".as_bytes()), ("cyclic", b"S -> SS | S | a")]);
    dir.json("kleene parse nullable aaab --count --json", 0, &[json!({"accept": true, "parses": "4"})]);
    dir.json("kleene parse cyclic aa --count --trees 3 --json", 0, &[json!({"parses": "infinite"})]);
    dir.json("kleene parse anbn.txt ab --trees 5 --json", 0, &[json!({"trees": ["(S a (S ε) b)"]})]);
    let catalan = json!({"parses": "2622127042276492108820"});
    dir.json(&format!("kleene parse expressions.txt a{} --count --json", "+a".repeat(40)), 0, &[catalan]);
    let rightmost = json!({"derivations": [["E", "E + E", "E + a", "a + a"]]});
    dir.json("kleene parse expressions.txt a+a --derivation rightmost --json", 0, &[rightmost]);
}

#[test]
fn a_text_comes_from_an_argument_a_file_or_a_pipe() {
    let dir = dir(&[("ids", b"E -> E '+' E | 'id'"), ("text", b"id +\nid\n"), ("lines", b"ab\r\n\r\nba\r\n")]);
    for script in
        ["ids id+id", "ids 'id + id'", "ids --input text", "ids < text", "expressions.txt 'a + a'", "anbn.txt"]
    {
        dir.json(&format!("kleene parse --json {script}"), 0, &[json!({"accept": true})]);
    }
    for script in ["ids id+id --tokens", "expressions.txt 'a + a' --chars", "'re:a+' 'a a'"] {
        dir.json(&format!("kleene parse --json {script}"), 1, &[json!({"accept": false})]);
    }
    let lines =
        [("ab", true), ("", true), ("ba", false)].map(|(input, accept)| json!({"input": input, "accept": accept}));
    dir.json("kleene parse anbn.txt --lines lines --json", 1, &lines);
    dir.json("kleene parse brackets-pda.txt '([])' --json", 0, &[json!({"accept": true})]);
    dir.fails("kleene parse - --lines - < anbn.txt", 2, "only once");
    dir.fails("kleene parse increment-tm.txt 1", 2, "undecidable");
}

#[test]
fn a_rejection_says_where_and_why() {
    let dir = dir(&[("text", b"a+\na+*a\n")]);
    let unknown = json!({"parses": "0", "position": 2, "offset": 11, "unknown": ["dogs"], "best_probability": 0});
    dir.json("kleene parse sentences.pcfg 'cats chase dogs' --count --best --json", 1, &[unknown]);
    let shown = dir.output("kleene parse expressions.txt --input text", 1);
    assert!(shown.ends_with("  a+*a\n    ^ line 2, column 3: expected \"(\" or \"a\"\n"), "{shown}");
}

#[test]
fn long_texts_give_the_same_on_any_number_of_threads() {
    let nested = "a".repeat(20_000) + &"b".repeat(20_000);
    let lines: String = (0..1500).map(|line| format!("a{}\n", "+a".repeat(line % 7))).collect();
    let dir = dir(&[
        ("nested", nested.as_bytes()),
        ("lines", lines.as_bytes()),
        ("coin", b"S -> 'a' S [0.001] | 'a' [0.999]"),
    ]);
    let deep = dir.output("kleene parse anbn.txt --input nested --trees 1", 0);
    assert!(deep.contains("(S a (S a (S ε) b) b)") && deep.len() < 200_000);
    let counts = ["-j 1", "-j 3", ""]
        .map(|threads| dir.output(&format!("kleene parse expressions.txt --lines lines --count {threads}"), 0));
    assert!(counts[0].lines().count() == 1500 && counts[0] == counts[1] && counts[0] == counts[2]);
    let tiny = dir.output(&format!("kleene parse coin {} --best --json", "a".repeat(301)), 0);
    assert!(
        tiny.contains(r#""best_probability":9.99e-901,"#) && tiny.contains(r#""best_log_probability":-2072.3"#),
        "{tiny}"
    );
    let refused = dir.fails("kleene parse anbn.txt --input nested --max-memory 10K --json", 3, "--max-memory");
    assert!(refused.contains(r#""accept":null"#));
}
