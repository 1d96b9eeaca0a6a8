//! `cargo xtask fuzz`: generated checks, from seeds on stable Rust or guided by coverage through cargo-fuzz.
//!
//! The targets and the shrinker are in [`kleene_tests::fuzz`]. Here they are given their share of the time, and a
//! process each, so that a crash or a hang is reported like any other failure.

mod guided;
mod seeded;

use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, ensure};
use kleene_tests::fuzz::{TARGETS, Target};

/// The options of `cargo xtask fuzz`.
#[derive(clap::Args)]
pub struct Args {
    /// What to fuzz [default: every target, sharing the time].
    #[arg(value_parser = target)]
    target: Option<&'static Target>,
    /// List the targets, or the checks of one.
    #[arg(long)]
    list: bool,
    /// Start no new case after this many seconds.
    #[arg(long, value_name = "SECS", default_value = "60", value_parser = seconds)]
    time: Duration,
    /// The first case's seed; each further case adds 1 [default: from the clock].
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop each target after this many cases.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Call it a hang if one case takes this many seconds.
    #[arg(long, value_name = "SECS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Run the one case that makes these choices, as a failure prints them.
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', requires = "target")]
    #[arg(conflicts_with_all = ["guided", "seed", "cases", "time", "replay"])]
    case: Option<Vec<usize>>,
    /// Let libFuzzer choose the cases by coverage. Needs cargo-fuzz.
    #[arg(long)]
    guided: bool,
    /// The sanitizer of a guided run. All but `none` need nightly Rust [default: address].
    #[arg(long, value_name = "NAME", requires = "guided", value_parser = ["address", "leak", "memory", "thread", "none"])]
    sanitizer: Option<String>,
    /// Run one input that the guided fuzzer saved.
    #[arg(long, value_name = "FILE", requires = "target", conflicts_with_all = ["guided", "seed", "cases", "time"])]
    replay: Option<PathBuf>,
    /// Be the child process.
    #[arg(long, hide = true, requires = "target")]
    worker: bool,
    /// As the child process, print each choice.
    #[arg(long, hide = true, requires = "worker")]
    trace: bool,
}

/// What came of fuzzing one target.
struct Outcome {
    /// The cases started, and how many of the target's checks they reached, where those are known.
    cases: Option<u64>,
    checks: Option<usize>,
    passed: bool,
}

/// Fuzzes each target until its time is up or a case fails, crashes or hangs, and fails if any did.
pub fn run(args: Args) -> Result<()> {
    if args.list {
        match args.target {
            Some(target) => target.checks.iter().for_each(|check| println!("{}", check.name)),
            None => TARGETS.iter().for_each(|target| println!("{:<15}{}", target.name, target.about)),
        }
        return Ok(());
    }
    let targets = args.target.map_or(TARGETS, std::slice::from_ref);
    if args.worker {
        return seeded::work(&targets[0], &args);
    }
    let time = args.time / targets.len() as u32;
    let seed = args.seed.unwrap_or_else(|| SystemTime::UNIX_EPOCH.elapsed().map_or(0, |it| it.as_micros() as u64));
    let (mut table, mut failed) =
        (format!("{:<15}{:>8}{:>10}{:>9}", "target", "checks", "cases", "seconds"), Vec::new());
    for target in targets {
        if args.guided {
            guided::build(target, &args)?;
        }
        let start = Instant::now();
        let outcome =
            if args.guided { guided::fuzz(target, &args, time)? } else { seeded::fuzz(target, &args, seed, time)? };
        let checks =
            outcome.checks.map_or(String::new(), |reached| format!("{reached}/")) + &target.checks.len().to_string();
        let cases = outcome.cases.map_or("?".to_owned(), |cases| cases.to_string());
        let (seconds, verdict) = (start.elapsed().as_secs_f64(), if outcome.passed { "ok" } else { "FAILED" });
        table += &format!("\n{:<15}{checks:>8}{cases:>10}{seconds:>9.1}  {verdict}", target.name);
        failed.extend((!outcome.passed).then_some(target.name));
    }
    println!("\n{table}");
    ensure!(failed.is_empty(), "a case failed in {}", failed.join(", "));
    Ok(())
}

fn target(name: &str) -> Result<&'static Target> {
    let names: Vec<_> = TARGETS.iter().map(|target| target.name).collect();
    Target::named(name).with_context(|| format!("the targets are {}", names.join(", ")))
}

fn seconds(text: &str) -> Result<Duration> {
    let time = Duration::try_from_secs_f64(text.parse()?)?;
    ensure!(!time.is_zero(), "the time must be more than 0");
    Ok(time)
}
