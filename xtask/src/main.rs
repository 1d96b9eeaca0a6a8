//! Kleene's automation, run as `cargo xtask`.
#![forbid(unsafe_code)]

mod conformance;

use std::process::ExitCode;

use clap::Parser;

/// Kleene's automation.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the regex crate's test data through every engine.
    Conformance(conformance::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Conformance(args) => conformance::run(&args),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
