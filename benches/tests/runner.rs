//! `kleene-rebar`, driven as rebar drives it.

use std::io::{Seek, Write};
use std::process::Command;

/// Returns stdout, or stderr if the runner failed.
fn runner(args: &[&str], input: &[u8]) -> Result<String, String> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_kleene-rebar"));
    let output = command.args(args).stdin(file).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        other => panic!("exit status {other:?}"),
    }
}

/// The count of each sample. Three are asked for, unless `items` says otherwise.
fn counts(engine: &str, items: &[(&str, &str)], haystack: &[u8]) -> Vec<u64> {
    let limits = [("max-iters", "3"), ("max-time", "60000000000"), ("max-warmup-iters", "1")];
    let mut input = Vec::new();
    for (key, value) in limits.iter().chain(items) {
        writeln!(input, "{key}:{}:{value}", value.len()).unwrap();
    }
    write!(input, "haystack:{}:", haystack.len()).unwrap();
    let output = runner(&["--engine", engine], &[&input, haystack, b"\n"].concat()).unwrap();
    let sample = |line: &str| {
        let (nanoseconds, count) = line.split_once(',').unwrap();
        nanoseconds.parse::<u64>().and(count.parse()).unwrap()
    };
    output.lines().map(sample).collect()
}

#[test]
fn every_model_on_every_engine() {
    for engine in ["auto", "jit", "dfa", "lazy", "nfa"] {
        for (model, count) in [
            ("compile", 4),
            ("count", 4),
            ("count-spans", 7),
            ("count-captures", 10),
            ("grep", 2),
            ("grep-captures", 10),
        ] {
            let items = [("name", "a:b"), ("model", model), ("pattern", "(a+)(b)?")];
            let got = counts(engine, &items, b"aab:a\r\n\xFF\nab a");
            assert_eq!(got, [count; 3], "{engine} {model}");
        }
    }
}

#[test]
fn options_and_several_patterns() {
    let spans =
        |items: &[(&str, &str)]| counts("auto", &[&[("model", "count-spans")], items].concat(), "Ab é".as_bytes())[0];
    assert_eq!(spans(&[("pattern", r"\w")]), 2);
    assert_eq!(spans(&[("pattern", r"\w"), ("unicode", "true")]), 4);
    assert_eq!(spans(&[("pattern", "ab"), ("case-insensitive", "true")]), 2);
    assert_eq!(spans(&[("pattern", "A"), ("pattern", "Ab "), ("pattern", "b")]), 2);
}

#[test]
fn regex_redux_returns_the_final_length() {
    // The bases `cctHaNggBYcc` become `cc<4>gg<2>cc`, `cc|gg|cc` and `cc-cc`.
    assert_eq!(counts("auto", &[("model", "regex-redux")], b">one\ncctH\naNggBYcc\n"), [5; 3]);
}

#[test]
fn the_first_limit_reached_ends_the_run() {
    let samples = |limit| counts("auto", &[("model", "count"), ("pattern", "a"), limit], b"a").len();
    assert_eq!([samples(("max-iters", "0")), samples(("max-time", "0"))], [0, 1]);
}

#[test]
fn version() {
    for flag in ["version", "--version"] {
        assert_eq!(runner(&[flag], b"").unwrap().trim(), env!("CARGO_PKG_VERSION"));
    }
}

#[test]
fn bad_input_is_named() {
    for (input, message) in [
        ("", "no `model`"),
        ("model", "byte 0: expected `key:length:value`"),
        ("model:x:count\n", "not a number"),
        ("name:1:a\nmodel:99:count\n", "byte 9: the input ends inside"),
        ("model:4:count\n", "no newline"),
        ("colour:3:red\n", "`colour` at byte 0: unknown key"),
        ("unicode:3:yes\n", "`unicode` at byte 0"),
        ("model:4:sort\n", "unknown model `sort`"),
        ("model:5:count\npattern:1:(\n", "unclosed group"),
    ] {
        let error = runner(&[], input.as_bytes()).unwrap_err();
        assert!(error.contains(message), "{input:?}: {error}");
    }
}
