//! Kleene's automation, run as `cargo xtask`.
#![forbid(unsafe_code)]

mod bench;
mod conformance;
mod dist;
mod fuzz;
mod mutants;
mod verify;

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Kleene's automation.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the regex crate's test data through every engine, and check the corpus of automata.
    Conformance(conformance::Args),
    /// Check every engine, construction and reader on generated cases, and shrink one that fails.
    Fuzz(fuzz::Args),
    /// Prove the minimal DFA of every small regex right, and take every kernel through every transition.
    Verify(verify::Args),
    /// Spoil the core one change at a time, and count the changes that the tests catch.
    Mutants(mutants::Args),
    /// Time Kleene beside its rivals, in a release build.
    Bench(bench::Args),
    /// Pack the binary with its man pages and shell completions.
    Dist(dist::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Conformance(args) => conformance::run(&args),
        Task::Fuzz(args) => fuzz::run(args).map(|()| ExitCode::SUCCESS),
        Task::Verify(args) => verify::run(&args),
        Task::Mutants(args) => mutants::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Dist(args) => dist::run(&args).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

/// The root of the workspace.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// The cargo that started us, run from the root of the workspace.
fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

/// What `command` prints, if it succeeds.
fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(output.stdout)
}
