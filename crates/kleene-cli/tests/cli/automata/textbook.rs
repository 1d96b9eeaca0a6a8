//! The textbook's grammars, PDAs and machines, as JSON files given to the command.

use serde_json::{Value, json};

use super::dir;

fn cases() -> Vec<Value> {
    serde_json::from_str(include_str!("../../../../../tests/data/textbook.json")).unwrap()
}

fn lines(words: &Value) -> String {
    words.as_array().unwrap().iter().map(|word| format!("{}\n", word.as_str().unwrap())).collect()
}

#[test]
fn languages_and_runs() {
    let (dir, mut checked) = (dir(&[]), 0);
    for case in cases() {
        let (input, expect) = (&case["input"], &case["expect"]);
        let Some(model) = ["grammar", "pda", "machine"].into_iter().find_map(|kind| input.get(kind)) else { continue };
        std::fs::write(dir.path("model"), model.to_string()).unwrap();
        let run = |expected: Vec<Value>| {
            std::fs::write(dir.path("words"), lines(&input["words"])).unwrap();
            let status = expected.iter().any(|run| run["verdict"] != "accept");
            dir.json("kleene run model --lines words --json", status.into(), &expected);
        };
        let list = |first: &str| {
            let words = dir.output(&format!("{first} | kleene words - --max-length {}", input["max_length"]), 0);
            assert_eq!(words, lines(&expect["words"]), "{}", case["id"]);
        };
        match case["kind"].as_str().unwrap() {
            "cfg_language" => list("cat model"),
            "cnf" => list("kleene convert model --to cnf"),
            "pda_membership" | "ntm_membership" => {
                let verdict = |accepts: &Value| json!({"verdict": if accepts == true { "accept" } else { "reject" }});
                run(expect["accepts"].as_array().unwrap().iter().map(verdict).collect());
            }
            "tm_run" => {
                let as_printed = |mut run: Value| {
                    run["steps"] = run["steps"].to_string().into();
                    run["heads"] = run["heads"].as_array().unwrap().iter().map(Value::to_string).collect();
                    run
                };
                run(expect["runs"].as_array().unwrap().iter().cloned().map(as_printed).collect());
            }
            _ => continue,
        }
        checked += 1;
    }
    assert!(checked >= 15, "{checked}");
}
