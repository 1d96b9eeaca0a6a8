//! `cargo xtask fuzz`: differential fuzzing, from seeds on stable Rust or guided by coverage through cargo-fuzz.
//!
//! Seeded cases run in a child process that announces each seed before it starts on it. So a crash in generated code
//! is still reported with the seed that repeats it.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Instant, SystemTime};
use std::{env, fs, panic};

use anyhow::{Context, Result, anyhow, bail, ensure};
use kleene_tests::{Setup, Tally, check_bytes, check_seed};

/// The options of `cargo xtask fuzz`.
#[derive(clap::Args)]
pub struct Args {
    /// What to fuzz.
    #[arg(default_value = "differential", value_parser = ["differential"])]
    target: String,
    /// Start no new case after this many seconds.
    #[arg(long, value_name = "SECS", default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..))]
    time: u64,
    /// The first case's seed; each further case adds 1 [default: from the clock].
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this many cases.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Let libFuzzer choose the cases by coverage. Needs nightly Rust and cargo-fuzz.
    #[arg(long)]
    guided: bool,
    /// Run one input that the guided fuzzer saved.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["guided", "seed", "cases", "time"])]
    replay: Option<PathBuf>,
    /// Be the child process.
    #[arg(long, hide = true, requires = "seed")]
    worker: bool,
}

/// Fuzzes until the time is up, and fails at the first disagreement, crash or hang.
pub fn run(args: Args) -> Result<()> {
    let seed =
        args.seed.unwrap_or_else(|| SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_micros() as u64));
    match &args.replay {
        Some(path) => replay(path),
        None if args.guided => guided(&args),
        None if args.worker => work(&args, seed),
        None => supervise(&args, seed),
    }
}

fn supervise(args: &Args, first: u64) -> Result<()> {
    eprintln!("fuzzing {} from seed {first} for up to {} s", args.target, args.time);
    let mut child = Command::new(env::current_exe()?)
        .args(["fuzz", &args.target, "--worker", &format!("--seed={first}"), &format!("--time={}", args.time)])
        .args(args.cases.map(|cases| format!("--cases={cases}")))
        .stdout(Stdio::piped())
        .spawn()
        .context("cannot start the fuzzing process")?;
    let output = BufReader::new(child.stdout.take().context("the fuzzing process has no output")?);
    let mut seed = first.to_string();
    for line in output.lines().map_while(Result::ok) {
        match line.strip_prefix("seed ") {
            Some(started) => seed = started.to_owned(),
            None => println!("{line}"),
        }
    }
    let status = child.wait()?;
    match status.code() {
        Some(0) => Ok(()),
        Some(1 | 2) => bail!("seed {seed} failed"),
        _ => bail!("seed {seed} crashed ({status})\nto repeat: cargo xtask fuzz --seed {seed} --cases 1"),
    }
}

fn work(args: &Args, first: u64) -> Result<()> {
    report_first_panic_only();
    let (start, setups, mut tally) = (Instant::now(), Setup::all(), Tally::default());
    for offset in (0..args.cases.unwrap_or(u64::MAX)).take_while(|_| start.elapsed().as_secs() < args.time) {
        let seed = first.wrapping_add(offset);
        println!("seed {seed}");
        check_seed(seed, &setups, &mut tally).map_err(|report| anyhow!("a case failed\n{report}"))?;
    }
    println!("{tally}");
    Ok(())
}

fn replay(path: &Path) -> Result<()> {
    report_first_panic_only();
    let input = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut tally = Tally::default();
    check_bytes(&input, &mut tally).map_err(|report| anyhow!("the case failed\n{report}"))?;
    println!("{tally}");
    Ok(())
}

/// Shrinking a case that panics makes it panic hundreds of times more.
fn report_first_panic_only() {
    let (report, once) = (panic::take_hook(), std::sync::Once::new());
    panic::set_hook(Box::new(move |info| once.call_once(|| report(info))));
}

fn guided(args: &Args) -> Result<()> {
    let cargo_fuzz = || {
        let mut command = Command::new("cargo");
        command.args(["+nightly", "fuzz"]).current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
        command
    };
    ensure!(
        cargo_fuzz().arg("--version").output().is_ok_and(|output| output.status.success()),
        "--guided needs nightly Rust and cargo-fuzz: run `rustup toolchain install nightly` and \
         `cargo install cargo-fuzz`, or leave the flag out"
    );
    let status = cargo_fuzz()
        .args(["run", &args.target, "--", "-max_len=1024", "-len_control=0"])
        .arg(format!("-max_total_time={}", args.time))
        .args(args.seed.map(|seed| format!("-seed={}", seed as u32)))
        .args(args.cases.map(|cases| format!("-runs={cases}")))
        .status()?;
    ensure!(status.success(), "cargo-fuzz failed ({status}); `cargo xtask fuzz --replay FILE` runs an input it saved");
    Ok(())
}
