//! The conformance command passes right cases, and fails wrong, malformed and absent ones.

use std::process::Command;

/// Runs one file of cases. Returns the exit status and all that was printed.
fn conformance(cases: &str) -> (Option<i32>, String) {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("cases.toml"), cases).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output = command.args(["conformance", "--data"]).arg(dir.path()).output().unwrap();
    (output.status.code(), String::from_utf8([output.stderr, output.stdout].concat()).unwrap())
}

fn case(regex: &str, matches: &str, options: &str) -> String {
    format!("[[test]]\nname = 'n'\nregex = {regex}\nhaystack = 'ab ab'\nmatches = {matches}\n{options}\n")
}

#[test]
fn each_kind_passes_when_right_and_fails_when_wrong() {
    let set = "match-kind = 'all'\nsearch-kind = 'overlapping'";
    for (regex, options, right, wrong) in [
        ("'ab'", "", "[[0, 2], [3, 5]]", "[[0, 2]]"),
        ("'^(a)(x)?'", "utf8 = false", "[[[0, 1], [0, 1], []]]", "[[[0, 1], [0, 1], [1, 1]]]"),
        ("'ab'", "bounds = [1, 5]", "[[3, 5]]", "[[0, 2], [3, 5]]"),
        ("'[ab]'", "anchored = true", "[[0, 1], [1, 2]]", "[[0, 1], [1, 2], [3, 4], [4, 5]]"),
        ("['x', ' ']", "", "[{ id = 1, span = [2, 3] }]", "[{ id = 0, span = [2, 3] }]"),
        ("['x', ' ']", set, "[{ id = 1, span = [2, 3] }]", "[{ id = 0, span = [2, 3] }]"),
        ("'b a'", "search-kind = 'earliest'", "[[1, 4]]", "[]"),
    ] {
        let (status, printed) = conformance(&case(regex, right, options));
        assert!(status == Some(0) && printed.ends_with(" passed, 0 failed\n"), "{printed}");
        let (status, printed) = conformance(&case(regex, wrong, options));
        assert!(status == Some(1) && printed.contains("\n0 passed, "), "{printed}");
    }
}

#[test]
fn a_pattern_must_be_rejected_exactly_when_the_case_says() {
    assert_eq!(conformance(&case("'('", "[]", "compiles = false")).0, Some(0));
    assert_eq!(conformance(&case("'x'", "[]", "compiles = false")).0, Some(1));
    assert_eq!(conformance(&case("'('", "[]", "")).0, Some(1));
}

#[test]
fn bad_data_is_an_error() {
    for (cases, message) in [
        (String::new(), "no cases found"),
        (case("'a'", "[]", "bounds = [0, 9]"), "case n: the bounds are outside"),
        (case("'a'", "[]", "colour = 1"), "unknown field `colour`"),
    ] {
        let (status, printed) = conformance(&cases);
        assert!(status == Some(2) && printed.contains(message), "{printed}");
    }
}

#[test]
fn the_corpus_passes_when_right_and_fails_when_wrong() {
    let dir = tempfile::tempdir().unwrap();
    let corpus = dir.path().join("corpus");
    std::fs::create_dir(&corpus).unwrap();
    for (name, text) in [
        ("a", "-> p\n*q\np a -> q"),
        ("all", "->*p\np a -> p"),
        ("echo", "-> p\np a/x -> p"),
        ("pairs", "S -> SS [0.5] | a [0.5]"),
        ("stack", "start: p\nδ(p, a, Z) = (p, ε)"),
        ("tape", "0 a b r halt"),
    ] {
        std::fs::write(corpus.join(name), text).unwrap();
    }
    let run = |yes: bool, states: usize, output: Option<&str>| {
        let expected = serde_json::json!({"files": {
            "a": {"type": "fa", "min_dfa_states": states, "cases": [{"input": "a", "accept": yes}], "rhs": "all",
                  "lhs_in_rhs": yes, "rhs_in_lhs": !yes, "equivalent": !yes, "intersection_empty": !yes},
            "echo": {"type": "mealy", "cases": [{"input": "aa", "output": output}]},
            "pairs": {"cases": [{"input": "aaa", "parses": states, "total_probability": 0.125 / states as f64}]},
            "stack": {"cases": [{"input": "a", "accept_by_empty_stack": yes}]},
            "tape": {"cases": [{"input": "a", "steps": states - 1}]},
        }});
        std::fs::write(corpus.join("expected.json"), expected.to_string()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        let output = command.args(["conformance", "--data"]).arg(dir.path()).output().unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    let report = "corpus: 14 checks on 5 files and 0 busy beavers\n14 passed, 0 failed\n";
    assert_eq!(run(true, 2, Some("xx")), (Some(0), report.into()));
    let (status, printed) = run(false, 3, None);
    assert!(status == Some(1) && printed.ends_with("\n0 passed, 14 failed\n"), "{printed}");
}
