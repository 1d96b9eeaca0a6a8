//! `info`, `equiv` and `subset`.

use serde_json::json;

use super::{HUGE, dir};

#[test]
fn info_gives_witnesses() {
    let dir = dir(&[]);
    let nfa = json!({
        "kind": "nfa", "states": 3, "transitions": 4, "alphabet": ["a", "b"], "deterministic": false,
        "minimal_states": 3, "empty": false, "shortest": "ab", "finite": false, "words": "infinite",
        "universal": false, "missing": "",
    });
    dir.json("kleene info --json ends-in-ab.txt", 0, &[nfa]);
    let finite =
        json!({"kind": "regex", "minimal_states": 42, "finite": true, "words": format!("1{}", "0".repeat(40))});
    dir.json("kleene info --json 're:[0-9]{40}'", 0, &[finite]);
    let empty = json!({"minimal_states": 1, "empty": true, "shortest": null, "finite": true, "words": "0"});
    dir.json("kleene info --json 'math:a&b'", 0, &[empty]);
    dir.json("kleene info --json 'math:(a+b)*'", 0, &[json!({"universal": true, "missing": null})]);
    dir.json("kleene info --json --alphabet abc 'math:(a+b)*'", 0, &[json!({"minimal_states": 2, "missing": "c"})]);
    dir.json("kleene info --json edges.txt", 0, &[json!({"kind": "mealy", "states": 2, "empty": null})]);
    dir.json(
        "kleene convert even-ones.txt --to gnfa | kleene info --json -",
        0,
        &[json!({"kind": "gnfa", "minimal_states": 2})],
    );
}

#[test]
fn info_prints_what_fits_in_the_budget() {
    let known = json!({"minimal_states": null, "empty": false, "finite": false, "universal": false});
    dir(&[]).json(&format!("kleene info --json --max-memory 1M {HUGE}"), 3, &[known]);
    let text =
        dir(&[]).fails(&format!("kleene info --max-memory 1M {HUGE}"), 3, "1M of memory; raise it with --max-memory");
    assert!(text.contains("minimal states  unknown\n"), "{text}");
}

#[test]
fn equiv_marks_every_submission() {
    let dir = dir(&[]);
    let expected = [
        json!({"source": "submissions/01.txt", "holds": true, "witness": null}),
        json!({"holds": false, "witness": "", "accepted_by": "reference"}),
        json!({"holds": null, "witness": null, "line": 5, "over_budget": false}),
        json!({"holds": false, "witness": "111", "accepted_by": "submission"}),
        json!({"source": "absent.txt", "holds": null}),
    ];
    dir.json("kleene equiv --json even-ones.txt submissions/* absent.txt", 2, &expected);
    dir.fails("kleene equiv even-ones.txt submissions/*", 2, "4 submissions: 1 equivalent, 2 different, 1 broken\n");
    dir.fails("kleene equiv even-ones.txt submissions/*", 2, "submissions/03.txt:5: ");
    assert_eq!(dir.output("kleene equiv even-ones.txt 're:(' 'math:a+' 're:a\nb'", 2).lines().count(), 3);
    assert_eq!(dir.fails("kleene equiv submissions/03.txt even-ones.txt", 2, "03.txt:5: "), "");
}

#[test]
fn an_error_wins_over_a_budget_and_that_over_a_no() {
    let dir = dir(&[]);
    let script = "kleene equiv --json --max-memory 1M re:a 're:a{900}{900}' re:b";
    dir.json(script, 3, &[json!({"holds": null, "over_budget": true}), json!({"holds": false, "witness": "a"})]);
    dir.fails(&format!("{script} absent.txt"), 2, "1 different, 1 broken, 1 over budget");
    dir.fails("kleene equiv re:a re:a re:b", 1, "1 equivalent, 1 different");
}

#[test]
fn one_submissions_letters_do_not_touch_another() {
    let expected = [json!({"holds": true}), json!({"witness": "c", "accepted_by": "reference"})];
    dir(&[]).json("kleene equiv --json 'math:Σ*' 're:[ab]*' 're:[ab]*|cc'", 1, &expected);
}

#[test]
fn mata_bits_files_share_their_variables() {
    let file = |label| format!("@NFA-bits\n%Initial q0\n%Final q1\nq0 {label} q1\n");
    let (one, two) = (file("a1"), file("(a1 & a2) | (a1 & !a2)"));
    let dir = dir(&[("one", one.as_bytes()), ("two", two.as_bytes()), ("less", file("a1 & a3").as_bytes())]);
    dir.json("kleene equiv --json one two less", 1, &[json!({"holds": true}), json!({"accepted_by": "reference"})]);
    dir.check("kleene subset less two", 0, "subset\n");
}

#[test]
fn transducers_are_compared_by_their_outputs() {
    let dir = dir(&[]);
    dir.check("kleene convert edges.txt --to moore -o m && kleene equiv edges.txt m", 0, "m: equivalent\n");
    let expected = json!({"holds": false, "witness": "10", "outputs": {"reference": "^v", "submission": "^V"}});
    dir.json(
        "kleene convert edges.txt --json | sed 's/\"v\"/\"V\"/' | kleene equiv --json edges.txt -",
        1,
        &[expected],
    );
    dir.fails("kleene equiv edges.txt even-ones.txt", 2, "no output");
    dir.fails("kleene equiv even-ones.txt edges.txt", 2, "accepts no language");
}

#[test]
fn subset() {
    let dir = dir(&[]);
    dir.json("kleene subset --json 're:a+b' ends-in-ab.txt", 0, &[json!({"holds": true, "witness": null})]);
    dir.json("kleene subset --json ends-in-ab.txt 're:a+b'", 1, &[json!({"holds": false, "witness": "bab"})]);
    dir.check(r"kleene subset 're:\w' 're:\d'", 1, "not a subset: \"A\" is in re:\\w but not in re:\\d\n");
    dir.check(&format!("kleene subset --max-memory 8M 're:a{{31,}}' {HUGE}"), 0, "subset\n");
    dir.fails("kleene subset edges.txt re:a", 2, "edges.txt: a Moore or Mealy machine");
}
