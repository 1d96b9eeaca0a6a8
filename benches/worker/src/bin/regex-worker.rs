//! Times the `regex` crate as it ships, for `kleene-bench`.
#![forbid(unsafe_code)]

use std::process::ExitCode;

use anyhow::{Context, Result};
use kleene_bench_worker::rival::{Rival, check_features};

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::from(2)
}

fn run() -> Result<()> {
    // A build of the whole workspace can replace this file at any time, so every start checks.
    check_features()?;
    kleene_bench_worker::serve::<Rival>().context("this is started by `cargo xtask bench`")?
}
