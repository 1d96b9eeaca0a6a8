use std::{io::Read, process::Stdio};

use serde_json::{Value, json};

use super::dir;
use crate::terminal;

const CHAMPION: &str = "tm:1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";

/// Counts in binary for ever.
const COUNTER: &[u8] = b"kind: tm\nstart: right\naccept: done\nright 0|1 -> right R\nright _ -> carry L\n\
    carry 1 -> carry 0 L\ncarry 0|_ -> right 1 R\n";

#[test]
fn the_engines_agree_wherever_they_stop() {
    let dir = dir(&[]);
    let engines =
        ["auto", "interp", "macro", "jit"].into_iter().filter(|&engine| engine != "jit" || cfg!(feature = "jit"));
    let stopped = dir.output(&format!("kleene run {CHAMPION} --max-steps 1234567 --engine interp --json"), 3);
    assert!(stopped.contains(r#""steps":"1234567""#) && stopped.contains(r#""verdict":"unknown""#));
    for engine in engines {
        assert_eq!(
            dir.output(&format!("kleene run {CHAMPION} --max-steps 1234567 --engine {engine} --json"), 3),
            stopped
        );
        let halted = json!({"verdict": "halt", "steps": "6", "nonblank": "4", "tapes": ["1111"], "heads": ["0"]});
        dir.json(&format!("kleene run tm:1RB1LB_1LA1RZ --engine {engine} --max-steps 1e99999999 --json"), 0, &[halted]);
    }
    dir.json("kleene run tm:0RB0RB_0LA0LA --json", 1, &[json!({"verdict": "loops"})]);
}

#[test]
fn inputs_and_overrides() {
    let dir = dir(&[("morphett", b"; $INITIAL_TAPE: 1 *0\n0 0 x l halt\n")]);
    dir.json("kleene run increment-tm.txt --json", 0, &[json!({"input": "1011", "tapes": ["1100"]})]);
    dir.json("kleene run morphett --json", 0, &[json!({"tapes": ["1_x"], "heads": ["1"]})]);
    dir.json("kleene run palindromes-tm.txt a --tape b --json", 1, &[json!({"tapes": ["a", "b"], "steps": "0"})]);
    dir.json("kleene run increment-tm.txt 1 --extent one-way --json", 0, &[json!({"tapes": ["1"]})]);
    dir.json("kleene run palindromes-tm.txt ab --accept never --json", 0, &[json!({"verdict": "halt"})]);
    let path = json!({"path": ["copy", "rewind", "compare", "yes"]});
    dir.json("kleene run squares-ntm.txt '' --json", 0, &[path]);
    dir.fails("kleene run increment-tm.txt 1 --tape 1", 2, "tape");
    dir.fails("kleene run even-ones.txt --extent bounded", 2, "Turing machines");
}

#[test]
fn constructions_keep_the_language() {
    let dir = dir(&[]);
    for (script, words) in [
        ("convert squares-ntm.txt --to deterministic", ",aa,bb"),
        ("convert squares-ntm.txt --to single-tape --format json", ",aa,bb"),
        ("convert palindromes-tm.txt --format jflap", ",a,b,aa,bb"),
        ("convert 're:ab?' --to tm", "a,ab"),
        ("op complement palindromes-tm.txt", "ab,ba"),
        ("op union squares-ntm.txt re:ab", ",aa,ab,bb"),
        ("op difference palindromes-tm.txt squares-ntm.txt", "a,b"),
    ] {
        let script = format!("kleene {script} 2>notes | kleene words - --max-length 2 --alphabet ab");
        dir.check(&script, 0, words.replace(',', "\n") + "\n");
    }
    for (word, status) in [("aba", 0), ("ab", 1)] {
        dir.output(&format!("kleene convert palindromes-tm.txt --to universal --input {word} | kleene run -"), status);
    }
    dir.output("kleene convert increment-tm.txt --to pcp --input 1 | kleene pcp -", 0);
    dir.json(
        "kleene run code:$(kleene convert increment-tm.txt --to code) 111 --json",
        0,
        &[json!({"tapes": ["1000"]})],
    );
    let numbered = "kleene convert tm:1LA0RA --to code --state-order A --symbol-order 0,1 --move-order R,L";
    dir.check(numbered, 0, "01010100100110100101010\n");
    dir.fails("kleene op star increment-tm.txt", 2, "compose");
    dir.fails("kleene convert increment-tm.txt --to cnf", 2, "undecidable");
}

#[test]
fn testing_never_claims_more_than_it_saw() {
    let dir = dir(&[("counter", COUNTER), ("palindromes", "S -> aSa | bSb | a | b | ε".as_bytes())]);
    let open = json!({"holds": null, "max_length": 5});
    dir.json("kleene equiv palindromes palindromes-tm.txt --max-length 5 --json", 3, &[open]);
    dir.json(
        "kleene equiv palindromes squares-ntm.txt --json",
        1,
        &[json!({"witness": "a", "accepted_by": "reference"})],
    );
    dir.json("kleene subset words:abab,aa squares-ntm.txt --json", 0, &[json!({"holds": true})]);
    dir.json("kleene subset words:1 counter --max-steps 100 --json", 3, &[json!({"holds": null})]);
    dir.fails("kleene words counter --length 1 --max-steps 100", 3, "the run on \"0\" did not end");
    assert_eq!(dir.fails("kleene words anbn-enumerator.txt --max-length 4", 3, "may print more"), "ab\naabb\n");
}

#[test]
fn a_terminal_shows_progress_and_ctrl_c_tells_where_the_machine_was() {
    let dir = dir(&[("counter", COUNTER)]);
    let (mut screen, terminal) = terminal();
    let mut command = dir.command("exec kleene run counter 0 1 --engine interp --max-steps 1e11 --json");
    let child = command.stdout(Stdio::piped()).stderr(terminal).spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    while !String::from_utf8_lossy(&shown).contains(" steps; Ctrl-C") {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.push(byte[0]);
    }
    dir.check(&format!("kill -INT {}", child.id()), 0, "");
    let output = child.wait_with_output().unwrap();
    // One object: the second word is not begun.
    let outcome: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &outcome["verdict"]), (Some(3), &json!("unknown")));
    assert!(outcome["steps"].as_str().unwrap().len() > 5 && outcome["tapes"][0].as_str().unwrap().len() > 10);
    _ = screen.read_to_end(&mut shown);
    assert!(shown.ends_with(b"\r\x1b[Kkleene: it was interrupted\r\n"), "{}", shown.escape_ascii());
}
