//! `explain` and `compare`.

use serde_json::Value;

use crate::{Dir, ENGINES, POEM};

fn objects(dir: &Dir, script: &str) -> Vec<Value> {
    let output = dir.run(script);
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn explain_says_the_same_as_text_and_as_json() {
    let dir = Dir::with(&[]);
    let text = String::from_utf8(dir.run(r#"kleene explain '"[a-z]+ing'"#).stdout).unwrap();
    let json = &objects(&dir, r#"kleene explain --json '"[a-z]+ing'"#)[0];
    assert_eq!(json["pattern"], "\"[a-z]+ing");
    let sections = json["sections"].as_array().unwrap();
    assert!(sections.len() > 1 && text.contains("DFA"), "{text}");
    for section in sections {
        assert!(text.lines().any(|line| line == section["title"]), "{text}");
        for fact in section["facts"].as_array().unwrap() {
            assert!(text.contains(&format!("  {}  ", fact["name"].as_str().unwrap())), "{text}");
        }
    }
}

#[test]
fn explain_takes_the_pattern_flags() {
    let dir = Dir::with(&[]);
    assert_eq!(objects(&dir, "kleene explain --json -F '('").len(), 1);
    assert_eq!(objects(&dir, r"kleene explain --json 'a\nb'").len(), 1);
    dir.fails(r"kleene explain --lines 'a\nb'", 2, "^");
}

#[test]
#[cfg(feature = "jit")]
fn explain_emits_code() {
    let dir = Dir::with(&[]);
    for (form, word) in [("clif", "function"), ("asm", "ret")] {
        let json = &objects(&dir, &format!("kleene explain --json --emit {form} '[a-z]+[0-9]'"))[0];
        assert!(json["code"].as_str().unwrap().contains(word), "{json}");
    }
}

#[test]
fn compare_runs_every_engine() {
    let dir = Dir::with(&[("p", POEM)]);
    for (flags, matches) in [("", 4), ("-i --prefilter", 5), ("--lines -i -s", 3)] {
        let rows = objects(&dir, &format!("kleene compare --json {flags} 'fish' p"));
        for engine in ENGINES {
            let row = rows.iter().find(|row| row["engine"] == *engine).unwrap();
            assert_eq!((&row["matches"], &row["agrees"]), (&matches.into(), &true.into()), "{row}");
            assert!(row["bytes"] == POEM.len() && row["compile_seconds"].as_f64() > Some(0.0), "{row}");
        }
    }
}

#[test]
fn compare_shows_a_refusal_and_goes_on() {
    let dir = Dir::with(&[("p", POEM)]);
    let output = dir.run("kleene compare --native-size-limit 64K '[ab]*a[ab]{24}c' - < p");
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && text.contains("\ndfa     refused: "), "{text}");
    assert!(text.contains("\nnfa ") && text.ends_with("The engines agree.\n"), "{text}");
}

#[test]
fn statuses() {
    let dir = Dir::with(&[("p", POEM), ("empty", b"")]);
    dir.fails("kleene explain --regex-size-limit 1K 'a{5000}'", 3, "--regex-size-limit");
    dir.fails("kleene compare --regex-size-limit 1K 'a{5000}' p", 3, "--regex-size-limit");
    dir.fails("kleene compare a absent", 2, "absent: No such file");
    dir.fails("kleene compare a empty", 2, "empty is empty");
    dir.fails("kleene gerp a", 2, "grep");
}
