//! Cases that libFuzzer chooses by coverage, through cargo-fuzz and the binaries in `fuzz/`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use kleene_tests::fuzz::Target;

use super::{Args, Outcome};

/// `cargo fuzz VERB` for the target's binary.
fn cargo_fuzz(verb: &str, target: &Target, args: &Args) -> Command {
    let sanitizer = args.sanitizer.as_deref().unwrap_or("address");
    // Not the cargo that started us: only rustup's can switch to nightly.
    let mut command = Command::new("cargo");
    command.args((sanitizer != "none").then_some("+nightly")).current_dir(crate::root());
    command.args(["fuzz", verb, "--sanitizer", sanitizer, "--codegen-units", "16", target.name]);
    command
}

/// Builds the target's binary if need be.
pub fn build(target: &Target, args: &Args) -> Result<()> {
    ensure!(
        cargo_fuzz("build", target, args).arg("--help").output().is_ok_and(|output| output.status.success()),
        "--guided needs cargo-fuzz (`cargo install cargo-fuzz`), and either nightly Rust \
         (`rustup toolchain install nightly`) or `--sanitizer none`"
    );
    let built = cargo_fuzz("build", target, args).status()?;
    ensure!(built.success(), "cargo-fuzz cannot build {} ({built})", target.name);
    Ok(())
}

/// Runs that binary for `time`. It prints a failure itself.
pub fn fuzz(target: &Target, args: &Args, time: Duration) -> Result<Outcome> {
    let mut child = cargo_fuzz("run", target, args)
        .args(["--", "-max_len=2048", "-len_control=0", "-print_final_stats=1"])
        .arg(format!("-max_total_time={}", time.as_secs().max(1)))
        .arg(format!("-timeout={}", args.timeout.as_secs().max(1)))
        .args(args.seed.map(|seed| format!("-seed={}", seed as u32)))
        .args(args.cases.map(|cases| format!("-runs={cases}")))
        .stderr(Stdio::piped())
        .spawn()?;
    let mut cases = None;
    for line in BufReader::new(child.stderr.take().context("cargo-fuzz has no output")?).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        eprintln!("{line}");
        cases = line.strip_prefix("stat::number_of_executed_units:").and_then(|it| it.trim().parse().ok()).or(cases);
    }
    let passed = child.wait()?.success();
    if !passed {
        println!("`cargo xtask fuzz {0} --replay FILE` runs and shrinks an input in fuzz/artifacts/{0}", target.name);
    }
    Ok(Outcome { cases, checks: None, passed })
}
