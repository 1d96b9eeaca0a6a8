//! `kleene-bench` on small definitions of our own in rebar's format.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use kleene_benches::matcher::Contender;
use kleene_benches::race::{Entry, Race};
use kleene_benches::rebar;
use kleene_benches::report::page;
use kleene_benches::suites::SUITES;
use kleene_benches::worker::Failure;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_kleene-bench");

/// A data folder with one `count` benchmark, `01-x/row`, that has these fields.
fn data(fields: &str) -> TempDir {
    let dir = tempfile::tempdir().unwrap();
    for (path, text) in [
        ("definitions/curated/01-x.toml", &*format!("[[bench]]\nname = 'row'\nmodel = 'count'\n{fields}")),
        ("regexes/words.txt", "a.\nb\n"),
        ("haystacks/lines.txt", "\none\ntwo\nthree\nfour\n"),
        ("rebar.md", "<!-- begin rebar -->\nstale\n<!-- end rebar -->\n"),
    ] {
        let path = dir.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    dir
}

/// Runs `kleene-bench` in `dir`. Returns the status, and all that was printed.
fn run(dir: &Path, args: &[&str]) -> (Option<i32>, String) {
    let output = Command::new(PROGRAM).args(args).current_dir(dir).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Runs the rebar suite with `--write`. Returns the status, all that was printed, and the page.
fn bench(dir: &Path) -> (Option<i32>, String, String) {
    let (status, printed) = run(dir, &["rebar", "--quick", "--engines=kleene,regex,regex-8m", "--data=.", "--write=."]);
    (status, printed, std::fs::read_to_string(dir.join("rebar.md")).unwrap())
}

#[test]
fn definitions_are_read_with_their_options_in_order() {
    let dir = data(
        "regex = { path = 'words.txt', per-line = 'alternate', literal = true, append = '+' }
         haystack = { path = 'lines.txt', trim = true, line-start = 1, line-end = 3, repeat = 2, prepend = '>' }
         count = [{ engine = 'rust', count = 1 }, { engine = 'hyper.*', count = 2 }, { engine = '.*', count = 3 }]",
    );
    let [row] = &rebar::load(dir.path(), |_| true).unwrap()[..] else { panic!("not one row") };
    assert_eq!(row.job.patterns, [r"(?:a\.+)|(?:b+)"]);
    assert_eq!(&row.haystack[..], b">two\nthree\ntwo\nthree\n");
    assert_eq!((row.count, row.every_end_count), (3, Some(2)));
}

#[test]
fn a_right_count_is_published() {
    let dir = data("regex = 'a+'\nhaystack = 'a aa'\ncount = 2");
    let (status, printed, page) = bench(dir.path());
    assert_eq!(status, Some(0), "{printed}");
    assert!(page.contains("| 01-x/row ") && page.contains("over 1 row") && !page.contains("stale"));
    for rival in ["regex ", "regex-8m ", "regex, cold", "regex-8m, cold"] {
        assert!(page.contains(&format!("| kleene against {rival}")), "{page}");
    }
    assert!(page.contains("`regex` is not built as it ships here"), "{page}");
    assert!(dir.path().join("rebar.svg").is_file());
}

#[test]
fn a_wrong_count_fails_the_run_and_is_not_published() {
    let (status, printed, page) = bench(data("regex = 'a+'\nhaystack = 'a aa'\ncount = 3").path());
    assert_eq!(status, Some(1), "{printed}");
    assert!(printed.contains("wrong |") && printed.contains("01-x/row: kleene counted 2, not 3"));
    assert!(page.contains("stale"));
}

#[test]
fn a_missing_file_is_named() {
    let (status, printed, _) = bench(data("regex = 'a'\nhaystack = { path = 'gone' }\ncount = 0").path());
    assert!(status == Some(2) && printed.contains("benchmark row: cannot read"), "{printed}");
}

#[test]
fn a_slow_engine_is_stopped() {
    // The regex crate takes quadratic time here: many minutes.
    let dir = data("regex = '.*[^A-Z]|[A-Z]'\nhaystack = { contents = 'A', repeat = 1000000 }\ncount = 1000000");
    let row = &rebar::load(dir.path(), |_| true).unwrap()[0];
    let race = Race { limit: Duration::from_millis(200), ..Race::new(PROGRAM.into(), true) };
    let cells = race.run(&[Entry { contender: Contender::REGEX, row, cold: false }]).unwrap();
    assert_eq!(cells[0].as_ref().err(), Some(&Failure::Timeout));
}

#[test]
fn a_program_is_timed_in_each_engine_and_judged() {
    let (status, printed) = run(Path::new("."), &["programs", "--quick", "--filter=alerts"]);
    assert_eq!(status, Some(0), "{printed}");
    assert!(printed.contains("| alerts ") && !printed.contains("| split "), "{printed}");
    assert!(printed.contains("kleene against regex: no row under 1.5×"), "{printed}");
}

#[test]
fn a_regex_worker_with_leaked_features_is_refused() {
    // `kleene-bench` is such a worker: it needs `dfa-build` for the dense DFA.
    let (status, printed) = run(Path::new("."), &["programs", "--quick", "--regex-worker", PROGRAM]);
    assert!(status == Some(2) && printed.contains("`dfa-build` of `regex-automata` is on"), "{printed}");
}

#[test]
fn only_regex_runs_in_the_regex_worker() {
    let race = Race { regex_worker: Some("alone".into()), ..Race::new(PROGRAM.into(), true) };
    let engines = [Contender::REGEX, Contender::REGEX_8M, Contender::KLEENE, Contender::Dense];
    assert_eq!(engines.map(|engine| race.program_for(engine)), ["alone", "alone", PROGRAM, PROGRAM].map(Path::new));
}

#[test]
fn every_suite_has_a_page_to_write_to() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/performance");
    for (suite, _) in SUITES {
        page::check(&folder, suite).unwrap();
    }
}
