//! `convert`, and how its result is written.

use serde_json::{Value, json};

use super::{HUGE, dir};

#[test]
fn every_form_reads_back_with_its_working() {
    let dir = dir(&[]);
    let plain = ["epsilon-nfa", "complete", "trim", "gnfa"].map(String::from);
    let worked = ["nfa", "epsilon-free", "dfa", "min", "min --method table", "min --method brzozowski", "classes"];
    let worked = worked.into_iter().chain(["regex", "math", "regex --method arden", "math --method elimination"]);
    for target in worked.flat_map(|target| [target.into(), format!("{target} --steps")]).chain(plain) {
        for source in ["ends-in-ab.txt", "'math:(a+b)*ab'"] {
            for format in ["", "--format json", "--json"] {
                dir.language(&format!("kleene convert {source} --to {target} {format}"), "re:[ab]*ab");
            }
        }
    }
}

#[test]
fn each_form_is_what_it_says() {
    let dir = dir(&[]);
    for (arguments, expected) in [
        ("ends-in-ab.txt --to dfa", json!({"kind": "dfa", "states": 3, "complete": true})),
        ("'math:a*a+a' --to min", json!({"kind": "dfa", "states": 2})),
        ("words:ab --to complete", json!({"states": 4, "complete": true})),
        ("words:ab --to min | kleene convert - --to trim", json!({"states": 3, "complete": false})),
        ("even-ones.txt --to regex", json!({"kind": "regex"})),
        ("edges.txt --to moore", json!({"kind": "moore"})),
        ("edges.txt --to moore | kleene convert - --to mealy", json!({"kind": "mealy"})),
        ("math:a --alphabet ab --to math", json!({"alphabet": ["a", "b"]})),
        ("'math:~a' --alphabet ab", json!({"kind": "regex", "alphabet": ["a", "b"]})),
    ] {
        dir.json(&format!("kleene convert {arguments} | kleene info --json -"), 0, &[expected]);
    }
    let kind = dir.output("kleene convert 'math:(a*b*)*c' --to nfa | kleene info --json -", 0);
    assert!(kind.contains("fa\"") && !kind.contains("epsilon"), "{kind}");
}

#[test]
fn the_three_minimizations_print_the_same() {
    let dir = dir(&[]);
    let fast = dir.output("kleene convert 're:(a|b)*a(a|b){3}' --to min", 0);
    for method in ["fast", "table", "brzozowski"] {
        dir.check(&format!("kleene convert 're:[ab]*a(a|b){{3}}' --alphabet ab --to min --method {method}"), 0, &fast);
    }
}

#[test]
fn the_working_keeps_the_users_names() {
    let dir = dir(&[]);
    let text = dir.output("kleene convert ends-in-ab.txt --to min --steps", 0);
    assert!(text.lines().any(|line| line.starts_with('#') && line.contains("{s,p}")), "{text}");
    let json: Value =
        serde_json::from_str(&dir.output("kleene convert ends-in-ab.txt --to dfa --steps --json", 0)).unwrap();
    assert!(json["working"][0]["rows"].to_string().contains("{s,f}"), "{json}");
    assert!(dir.output("kleene convert ends-in-ab.txt --to dfa --steps -o d.jff", 0).contains("{s,f}"));
    assert!(dir.fails("kleene convert ends-in-ab.txt --to dfa --steps --format att", 0, "{s,f}").starts_with("0\t"));
}

#[test]
fn keywords() {
    let dir = dir(&[("list", b"he\r\n\r\nshe\r\n")]);
    dir.language(r"kleene convert 'words:he,a\,b,ε'", "re:he|a,b|");
    dir.language("kleene convert --from words list", "re:s?he");
    dir.language("kleene convert words:ab,ba --to search", "re:[ab]*(ab|ba)");
    dir.language("kleene convert --from words list --to search --alphabet '[a-z]'", "re:[a-z]*he");
    dir.fails("kleene convert re:ab --to search", 2, "words:");
}

#[test]
fn formats_come_from_the_flag_or_the_extension() {
    let dir = dir(&[]);
    for source in ["ends-in-ab.txt", "'math:(a+b)*ab'", "'math:Σ*ab&~a'", "'re:(a|b)*ab'"] {
        for (file, start) in [("o.json", "{"), ("o.jff", "<?xml"), ("o.mata", "@NFA-explicit"), ("o.att", "0\t")] {
            dir.language(&format!("kleene convert {source} -o {file} 2> notes && cat {file}"), "re:[ab]*ab");
            assert!(std::fs::read_to_string(dir.path(file)).unwrap().starts_with(start), "{source} {file}");
        }
    }
    assert!(dir.output("kleene convert re:a -o o.jff --format json && cat o.jff", 0).starts_with('{'));
    dir.language("kleene convert even-ones.txt --to regex --format jflap", "even-ones.txt");
    dir.fails("kleene convert even-ones.txt --format att", 0, "note: att files number the states");
    dir.json("kleene op star re:a --json", 0, &[json!({"alphabet": ["a"]})]);
    dir.fails("kleene convert re:a --format mata-bits", 2, "not written");
}

#[test]
fn wrong_use() {
    let dir = dir(&[]);
    dir.fails("kleene convert re:a --to dfa --method table", 2, "--to min");
    dir.fails("kleene convert re:a --to min --method arden", 2, "--to regex or math");
    dir.fails("kleene convert re:a --to moore", 2, "Moore or Mealy");
    dir.fails("kleene convert edges.txt --to min", 2, "accepts no language");
    dir.fails("kleene convert 'math:<if>' --to regex", 2, "--to math");
    dir.fails("kleene convert 're:('", 2, "unclosed group");
    dir.fails(&format!("kleene convert {HUGE} --to dfa --max-memory 1M"), 3, "--max-memory");
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let dir = dir(&[("out/old.att", b"old")]);
    dir.fails("kleene convert edges.txt --format mata -o out/old.att", 2, "cannot write out/old.att");
    let limited = "trap '' XFSZ; ulimit -f 1; kleene convert 're:a{2000}' --to min -o out/old.att";
    dir.fails(limited, 2, "cannot write out/old.att: File too large");
    dir.check("ls -A out; cat out/old.att", 0, "old.att\nold");
    dir.fails("kleene convert re:a -o absent/new", 2, "cannot write absent/new");
}

#[test]
fn links_modes_and_special_files_survive() {
    let dir = dir(&[("real", b"old")]);
    let text = dir.output("kleene convert even-ones.txt", 0);
    dir.check("chmod 640 real; ln -s real link; kleene convert even-ones.txt -o link; cat real", 0, &text);
    dir.check("test -L link && ls -l real | cut -c1-10", 0, "-rw-r-----\n");
    dir.check("kleene convert real -o real; cat real", 0, &text);
    dir.check("kleene convert even-ones.txt -o /dev/stdout", 0, &text);
    dir.check("kleene convert even-ones.txt -o -", 0, &text);
    dir.check("echo x > log; kleene convert even-ones.txt -o /dev/stdout >> log; cat log", 0, format!("x\n{text}"));
    dir.check("mkfifo pipe; cat pipe & kleene convert even-ones.txt -o pipe; wait", 0, &text);
    dir.check("kleene convert 're:a{50000}' --to min --format att | head -c 2", 0, "0\t");
}
