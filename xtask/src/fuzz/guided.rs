//! Cases that libFuzzer chooses by coverage, through cargo-fuzz and the binaries in `fuzz/`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use kleene_tests::fuzz::Target;

use super::{Args, Outcome};

/// Builds the target's binary if need be, and runs it for `time`. The binary prints a failure itself.
pub fn fuzz(target: &Target, args: &Args, time: Duration) -> Result<Outcome> {
    let sanitizer = args.sanitizer.as_deref().unwrap_or("address");
    let cargo_fuzz = || {
        // Not the cargo that started us: only rustup's can switch to nightly.
        let mut command = Command::new("cargo");
        command.args((sanitizer != "none").then_some("+nightly")).arg("fuzz").current_dir(crate::root());
        command
    };
    ensure!(
        cargo_fuzz().arg("--version").output().is_ok_and(|output| output.status.success()),
        "--guided needs cargo-fuzz (`cargo install cargo-fuzz`), and either nightly Rust \
         (`rustup toolchain install nightly`) or `--sanitizer none`"
    );
    let build = ["--sanitizer", sanitizer, "--codegen-units", "16", target.name];
    let built = cargo_fuzz().arg("build").args(build).status()?;
    ensure!(built.success(), "cargo-fuzz cannot build {} ({built})", target.name);
    let mut child = cargo_fuzz()
        .arg("run")
        .args(build)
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
