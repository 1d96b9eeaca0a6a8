//! `verify` and `words --suite`.

use serde_json::json;

use super::dir;

#[test]
fn each_stage_has_a_line() {
    let output = dir(&[]).output("kleene verify --lines -w '(a+)zq' --max-steps 1e8", 0);
    let stages: Vec<String> = output.lines().map(|line| line.split_whitespace().take(2).collect()).collect();
    let proved = ["nfa", "subsets", "minimization", "minimality", "table"].map(|stage| format!("{stage}proved"));
    let result = if cfg!(feature = "jit") { "tested" } else { "skipped" };
    let kernels = ["branch", "skip", "lanes", "captures"].map(|stage| format!("{stage}{result}"));
    assert_eq!(stages, [&proved[..], &kernels, &["prefiltertested".into(), "searchtested".into()]].concat());
}

#[test]
fn a_stage_that_does_not_apply_says_why() {
    let output = dir(&[]).output("kleene verify --json '^a'", 0);
    let captures = json!({"stage": "captures", "result": "skipped", "detail": "the pattern has no groups"});
    assert!(output.lines().any(|line| serde_json::from_str::<serde_json::Value>(line).unwrap() == captures));
}

#[test]
fn budgets_and_mistakes() {
    let dir = dir(&[]);
    let output = dir.fails("kleene verify '[ab]*a[ab]{40}' --native-size-limit 1M", 3, "--native-size-limit");
    assert!(output.lines().all(|line| line.contains(" unknown ")), "{output}");
    dir.fails("kleene verify abc --max-steps 100", 3, "--max-steps");
    dir.fails("kleene verify 'a('", 2, "unclosed group");
}

#[test]
fn a_suite_is_one_verdict_and_one_quoted_word_a_line() {
    let dir = dir(&[]);
    let lines =
        [("reject", ""), ("accept", r"\t"), ("reject", r"\t\t"), ("reject", r"\t\t\t"), ("reject", r"\t\t\t\t")];
    dir.check(
        r"kleene words --suite 're:\t'",
        0,
        lines.map(|(verdict, word)| format!("{verdict}\t\"{word}\"\n")).concat(),
    );
    let words = ["", "if", "if if"].map(|word| json!({"word": word, "verdict": "accept"}));
    dir.json("kleene words --suite --extra-states 1 --json 'math:<if>*'", 0, &words);
    dir.fails("kleene words --suite even-ones.txt --extra-states 99 --max-memory 1M", 3, "--max-memory");
    dir.fails("kleene words --suite even-ones.txt --count", 2, "cannot be used with");
}
