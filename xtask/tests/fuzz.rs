//! The fuzzing harness on targets that fail on purpose.

use std::process::Command;

/// Whether `cargo xtask ARGS` succeeds, and what it prints.
fn xtask(args: &str) -> (bool, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask")).args(args.split(' ')).output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

/// The report of a run that fails, once its command has been seen to give the same one.
fn report(args: &str, again_with: &str) -> String {
    let failure = |args: &str| {
        let (passed, output) = xtask(args);
        assert!(!passed && output.ends_with("FAILED\n"), "{output}");
        output.split_once("\n\ntarget").unwrap().0.to_owned()
    };
    let report = failure(args);
    assert_eq!(failure(&format!("{}{again_with}", report.split_once("to repeat: cargo xtask ").unwrap().1)), report);
    report
}

#[test]
fn a_false_property_is_found_shrunk_and_repeated() {
    for seed in [1, 100, 200] {
        assert_eq!(
            report(&format!("fuzz faulty-answer --seed {seed}"), ""),
            "answers_wrongly failed:\n[1, 500]\nto repeat: cargo xtask fuzz faulty-answer --case 1,2,1,500"
        );
    }
    assert!(xtask("fuzz faulty-answer --case 1,2,1,499").0);
}

#[test]
fn a_panic_and_a_crash_are_shrunk_too() {
    let panic = report("fuzz faulty-panic --seed 1", "");
    assert!(panic.contains("[1, 500]\npanic at ") && panic.ends_with("--case 2,1,500"), "{panic}");
    let crash = report("fuzz faulty-crash --seed 1", "");
    assert!(crash.contains("crashed") && crash.contains("[1, 500]\n") && crash.ends_with("--case 2,1,500"), "{crash}");
}

#[test]
fn a_hang_is_reported_with_its_case() {
    let hang = report("fuzz faulty-hang --case 2,3,700 --timeout 1", " --timeout 1");
    assert!(hang.starts_with("hangs gave no answer in 1s:\n[3, 700]\n"), "{hang}");
}

#[test]
fn a_saved_input_is_replayed_and_shrunk() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [1, 3, 0, 8, 0, 7, 3, 0]).unwrap();
    assert!(report(&format!("fuzz faulty-answer --replay {}", file.path().display()), "").ends_with("1,2,1,500"));
}

#[test]
fn a_run_of_every_target_ends_with_their_counts() {
    let (passed, output) = xtask("fuzz --seed 1 --cases 2 --time 600");
    let rows: Vec<Vec<_>> =
        output.rsplit_once("seconds\n").unwrap().1.lines().map(|row| row.split_whitespace().collect()).collect();
    let listed = xtask("fuzz --list").1;
    assert!(passed && rows.iter().all(|row| row[2] == "2" && row[4] == "ok"), "{output}");
    assert!(rows.len() == 9 && rows.iter().map(|row| row[0]).eq(listed.lines().filter_map(|it| it.split(' ').next())));
}
