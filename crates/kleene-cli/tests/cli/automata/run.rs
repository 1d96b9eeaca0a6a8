//! `run`.

use serde_json::json;

use super::{HUGE, dir};

#[test]
fn verdicts_and_statuses() {
    let dir = dir(&[]);
    dir.check("kleene run even-ones.txt 0110 ''", 0, "accept \"0110\"\naccept ε\n");
    dir.check("kleene run even-ones.txt 1 11", 1, "reject \"1\"\naccept \"11\"\n");
    dir.check("kleene run 'math:a*'", 0, "accept ε\n");
    dir.check("kleene run 're:-+x' -- --x", 0, "accept \"--x\"\n");
    dir.check("kleene run 're:(?s)a.' 'a\n'", 0, "accept \"a\\n\"\n");
    dir.check("kleene run 'math:<if>(<x>)*' 'if x x'", 0, "accept \"if x x\"\n");
    dir.check(&format!("kleene run {HUGE} a{}", "b".repeat(30)), 0, format!("accept \"a{}\"\n", "b".repeat(30)));
}

#[test]
fn json_fields() {
    let accepted = json!({"input": "101", "verdict": "accept", "steps": "3", "state": "even", "output": null});
    let rejected = json!({"input": "1", "verdict": "reject", "steps": "1", "state": "odd"});
    dir(&[]).json("kleene run --json even-ones.txt 101 1", 1, &[accepted, rejected]);
}

#[test]
fn a_letter_outside_the_alphabet_is_a_rejection_with_one_note() {
    let output = dir(&[]).run("kleene run even-ones.txt 12 2");
    assert_eq!((output.status.code(), &*output.stdout), (Some(1), &b"reject \"12\"\nreject \"2\"\n"[..]));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "kleene: \"2\" is not in the alphabet\n");
    dir(&[]).fails("kleene run even-ones.txt ε", 1, "the empty word is written ''");
}

#[test]
fn lines_are_words() {
    let dir = dir(&[("w", b"\xEF\xBB\xBFab\r\n\r\nb"), ("none", b""), ("bad", b"a\n\xFF\n")]);
    dir.check("kleene run ends-in-ab.txt aab --lines w", 1, "accept \"aab\"\naccept \"ab\"\nreject ε\nreject \"b\"\n");
    dir.check("kleene run ends-in-ab.txt --lines - < none", 0, "");
    dir.fails("kleene run ends-in-ab.txt --lines bad", 2, "bad:2: byte 0xFF is not UTF-8");
    dir.fails("kleene run - --lines - < ends-in-ab.txt", 2, "only once");
}

#[test]
fn the_engines_agree() {
    let dir = dir(&[]);
    dir.check("kleene words 're:[abé]*' --max-length 8 > w", 0, "");
    for (source, accepted) in [("ends-in-ab.txt", 127), ("'re:é.{2}'", 9), ("'math:∅'", 0)] {
        let interpreted = dir.output(&format!("kleene run {source} --lines w --engine interp"), 1);
        assert_eq!(interpreted.matches("accept").count(), accepted);
        for engine in if cfg!(feature = "jit") { &["auto", "jit"][..] } else { &["auto"] } {
            assert!(dir.output(&format!("kleene run {source} --lines w --engine {engine}"), 1) == interpreted);
        }
    }
    assert_eq!(dir.output(&format!("kleene run {HUGE} --lines w"), 1).matches("reject").count(), 9841);
}

#[test]
fn an_engine_that_does_not_fit_says_why() {
    let dir = dir(&[]);
    dir.fails("kleene run --engine macro even-ones.txt", 2, "Turing machines");
    dir.fails("kleene run --engine jit edges.txt 0", 2, "no output");
    dir.fails("kleene run --engine jit --trace even-ones.txt", 2, "--engine interp");
    #[cfg(feature = "jit")]
    dir.fails(&format!("kleene run --engine jit --max-memory 1M {HUGE} a"), 3, "--max-");
}

#[test]
fn a_trace_has_the_sets_and_a_path() {
    let trace = json!([
        {"read": null, "states": ["s"]},
        {"read": "a", "states": ["s", "p"]},
        {"read": "b", "states": ["s", "f"]},
    ]);
    let expected = json!({"trace": trace, "path": [["s", "a", "p"], ["p", "b", "f"]]});
    dir(&[]).json("kleene run --json --trace ends-in-ab.txt ab", 0, &[expected]);
}

#[test]
fn transducers_give_output() {
    let dir = dir(&[]);
    dir.check("kleene run edges.txt 0110", 0, "halt \"0110\" → \"-^-v\"\n");
    let expected = [json!({"verdict": "halt", "output": "^", "state": "high"}), json!({"output": null, "steps": "1"})];
    dir.json("kleene run --json edges.txt 1 1x1", 1, &expected);
    let trace = "halt \"1\" → \"^\"\n  read  state  output\n        low\n  1     high   ^\n";
    dir.check("kleene run --trace edges.txt 1", 0, trace);
}

#[test]
fn pumping() {
    let expected = [json!({"pump": {"x": "a", "y": "bc", "z": "d"}}), json!({"pump": null}), json!({"pump": null})];
    dir(&[]).json("kleene run --json --pump 'math:a(bc)*d' abcd ad a", 1, &expected);
}

#[test]
fn max_steps_bounds_the_letters_read() {
    let dir = dir(&[]);
    let expected = [json!({"verdict": "accept"}), json!({"verdict": "unknown", "steps": "2"})];
    dir.json("kleene run --json --max-steps 2 're:a*' aa aaa", 3, &expected);
    dir.fails("kleene run --max-steps 2 're:a*' aaa", 3, "limit of 2 steps; raise it with --max-steps");
    dir.check("kleene run --max-steps 1e30 're:a*' a", 0, "accept \"a\"\n");
}
