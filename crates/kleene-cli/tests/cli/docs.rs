//! Every command that the manual, the README or `--help` shows does run.

use std::{
    iter::Peekable,
    path::{Path, PathBuf},
    str::Lines,
};

use crate::shell;

const AUTOMATA_VERBS: [&str; 11] =
    ["parse", "run", "info", "equiv", "subset", "op", "convert", "words", "draw", "pcp", "lambda"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Runs each line that starts with `kleene `, and returns how many there were. Where such a line has a
/// `$ ` before it, the lines after it are its output.
fn run_commands(text: &str) -> usize {
    let mut lines = text.lines().peekable();
    let mut count = 0;
    // Some commands write a file.
    let dir = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(root().join("samples"), dir.path().join("samples")).unwrap();
    while let Some(line) = lines.next() {
        let prompted = line.strip_prefix("$ ");
        let command = prompted.unwrap_or(line.trim_start());
        let needs_jit = command.contains("jit") || command.contains("--emit");
        if !command.starts_with("kleene ") || command == "kleene 1" || (needs_jit && !cfg!(feature = "jit")) {
            continue;
        }
        count += 1;
        // These verbs' messages and their answer of no are part of what the manual shows.
        if prompted.is_some() && AUTOMATA_VERBS.iter().any(|verb| command.starts_with(&format!("kleene {verb} "))) {
            let output = shell(dir.path(), &format!("exec 2>&1; {command}")).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), shown(&mut lines), "{command}");
            continue;
        }
        let output = shell(dir.path(), command).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let has_result = !output.stdout.is_empty() || dir.path().read_dir().unwrap().count() > 1;
        assert!(output.status.success() && stderr.is_empty() && has_result, "{command}: {stderr}");
        // The other verbs print times.
        if prompted.is_some() && command.starts_with("kleene grep") {
            assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), shown(&mut lines), "{command}");
        }
    }
    count
}

/// The lines up to the next command or the end of the block.
fn shown(lines: &mut Peekable<Lines>) -> String {
    let shown = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ ") && *line != "```"));
    shown.collect::<Vec<_>>().join("\n").trim_end().into()
}

#[test]
fn every_page() {
    let pages = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|it| it == "md")).chain([root().join("README.md")]);
    let commands: usize = pages.map(|page| run_commands(&std::fs::read_to_string(page).unwrap())).sum();
    assert!(commands >= 75, "{commands}");
}

#[test]
fn the_examples_in_the_help() {
    let scripts = [
        "kleene --help",
        "kleene grep -h",
        "kleene help grep",
        "kleene explain -h",
        "kleene compare --help",
        "kleene verify -h",
    ];
    for script in scripts.map(String::from).into_iter().chain(AUTOMATA_VERBS.map(|verb| format!("kleene {verb} -h"))) {
        let help = String::from_utf8(shell(&root(), &script).output().unwrap().stdout).unwrap();
        assert!(run_commands(help.split_once("Examples:").unwrap().1) >= 2, "{script}");
    }
}
