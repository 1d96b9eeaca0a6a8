//! Every command that the manual, the README or `--help` shows does run.

use std::path::{Path, PathBuf};

use crate::shell;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Runs each line that starts with `kleene `, and returns how many there were. Where such a line has a
/// `$ ` before it, the lines after it are its output.
fn run_commands(text: &str) -> usize {
    let mut lines = text.lines().peekable();
    let mut count = 0;
    while let Some(line) = lines.next() {
        let prompted = line.strip_prefix("$ ");
        let command = prompted.unwrap_or(line.trim_start());
        let needs_jit = command.contains("jit") || command.contains("--emit");
        if !command.starts_with("kleene ") || (needs_jit && !cfg!(feature = "jit")) {
            continue;
        }
        let output = shell(&root(), command).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && stderr.is_empty() && !output.stdout.is_empty(), "{command}: {stderr}");
        // The other verbs print times.
        if prompted.is_some() && command.starts_with("kleene grep") {
            let shown = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ ") && *line != "```"));
            let shown = shown.collect::<Vec<_>>().join("\n");
            assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), shown.trim_end(), "{command}");
        }
        count += 1;
    }
    count
}

#[test]
fn the_manual_and_the_readme() {
    let pages = ["docs/cli.md", "README.md"].map(|page| std::fs::read_to_string(root().join(page)));
    assert!(pages.iter().flatten().map(|page| run_commands(page)).sum::<usize>() >= 8);
}

#[test]
fn the_examples_in_the_help() {
    for script in ["kleene --help", "kleene grep -h", "kleene help grep", "kleene explain -h", "kleene compare --help"]
    {
        let help = String::from_utf8(shell(&root(), script).output().unwrap().stdout).unwrap();
        assert!(run_commands(help.split_once("Examples:").unwrap().1) >= 2, "{script}");
    }
}
