//! Runs the `regex` crate's test data through every engine and kernel, and checks the corpus of other tools' files.
//!
//! A run is one case under one setting. It passes, fails, or is refused by a forced engine that
//! cannot take the pattern; a refusal is counted apart and is never a pass.

mod case;
mod check;
mod context_free;
mod corpus;
mod machines;
mod public;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use kleene_regex::{Engine, Kernel};

use case::{Case, Kind};
use check::{Fault, Setting, Verdict};

/// A run that takes longer than this is taken to hang.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds `regex-testdata/` and `corpus/`, or either of those itself.
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Run only the cases whose name (`file/case`) contains this.
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Name each run as it starts, and every refused case.
    #[arg(long)]
    verbose: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let filter = args.filter.as_deref().unwrap_or("");
    let corpus = corpus::find(&args.data);
    let only_corpus = corpus.is_some() && !args.data.join("regex-testdata").is_dir();
    let mut cases = if only_corpus { Vec::new() } else { case::load(&args.data)? };
    cases.retain(|case| case.name.contains(filter));
    let [mut passed, mut failed] = run_regex_cases(cases, args.verbose)?;
    if let Some(folder) = corpus {
        let counts = corpus::run(&folder, filter, args.verbose)?;
        (passed, failed) = (passed + counts.passed, failed + counts.failed);
    }
    ensure!(passed + failed > 0, "no cases found in {}", args.data.display());
    println!("{passed} passed, {failed} failed");
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Prints the report on these cases, and returns how many runs passed and failed.
fn run_regex_cases(mut cases: Vec<Case>, verbose: bool) -> Result<[usize; 2]> {
    let found = cases.len();
    cases.retain(|case| case.kind != Kind::Lite);
    if cases.is_empty() {
        return Ok([0, 0]);
    }
    println!("{} cases; {} of regex-lite skipped\n", cases.len(), found - cases.len());

    let (cases, settings): (Arc<[Case]>, Arc<[Setting]>) = (cases.into(), settings().into());
    let verdicts = run_all(&cases, &settings, verbose)?;
    print_counts(&cases, &settings, &verdicts);
    print_refusals(&cases, &settings, &verdicts, verbose);
    print_failures(&cases, &settings, &verdicts);

    let [passed, refused, failed] = tally(verdicts.iter().flatten());
    println!("\n{refused} runs refused by a forced engine or kernel");
    Ok([passed, failed])
}

fn settings() -> Vec<Setting> {
    let mut settings = Vec::new();
    let mut add = |name: String, engine, kernel, eager| {
        for (prefilter, suffix) in [(true, ""), (false, ", no prefilter")] {
            let name = format!("{name}{suffix}");
            settings.push(Setting { name, engine, kernel, prefilter, eager });
        }
    };
    for &engine in Engine::ALL {
        add(engine.to_string(), engine, None, false);
    }
    add("auto gone native".into(), Engine::Auto, None, true);
    for &kernel in Kernel::ALL {
        add(format!("jit {kernel}"), Engine::Jit, Some(kernel), false);
    }
    settings
}

/// The verdicts by case, then by setting. The runs are on a thread so that a hang can be named.
fn run_all(cases: &Arc<[Case]>, settings: &Arc<[Setting]>, verbose: bool) -> Result<Vec<Vec<Verdict>>> {
    let (sender, receiver) = mpsc::channel();
    let (all_cases, all_settings) = (cases.clone(), settings.clone());
    std::thread::Builder::new().stack_size(8 << 20).spawn(move || {
        for case in all_cases.iter() {
            for setting in all_settings.iter() {
                if verbose {
                    eprintln!("{} [{}]", case.name, setting.name);
                }
                let verdict = catch_unwind(AssertUnwindSafe(|| run_one(case, setting)));
                let _ = sender.send(verdict.unwrap_or(Err(Fault::Failed("panicked".into()))));
            }
        }
    })?;
    let next = |case: &Case, setting: &Setting| match receiver.recv_timeout(PATIENCE) {
        Ok(verdict) => Ok(verdict),
        Err(_) => bail!("{} [{}] gave no answer in {PATIENCE:?}", case.name, setting.name),
    };
    cases.iter().map(|case| settings.iter().map(|setting| next(case, setting)).collect()).collect()
}

/// Goes through the public API where that can express the run, and through `Searcher` for the
/// rest. A fitting case marked as anchored takes both routes.
fn run_one(case: &Case, setting: &Setting) -> Verdict {
    let plain = !case.anchored && case.bounds.len() == case.haystack.len();
    match case.kind {
        _ if setting.eager => check::searcher(case, setting),
        Kind::Fitting if plain => public::regex(case, setting),
        Kind::Fitting => public::regex(case, setting).and_then(|()| check::searcher(case, setting)),
        Kind::Set if plain => public::set(case, setting),
        _ => check::searcher(case, setting),
    }
}

/// How many passed, were refused and failed.
fn tally<'v>(verdicts: impl Iterator<Item = &'v Verdict>) -> [usize; 3] {
    let mut counts = [0; 3];
    for verdict in verdicts {
        counts[match verdict {
            Ok(()) => 0,
            Err(Fault::Refused(_)) => 1,
            Err(Fault::Failed(_)) => 2,
        }] += 1;
    }
    counts
}

fn print_counts(cases: &[Case], settings: &[Setting], verdicts: &[Vec<Verdict>]) {
    let line = |label: &str, cells: Vec<String>| {
        println!("{label:<31}{}", cells.iter().map(|cell| format!("{cell:>9}")).collect::<String>());
    };
    let kinds = Kind::RUN.iter().map(|(_, name)| *name);
    line("", kinds.chain(["passed", "refused", "failed"]).map(String::from).collect());
    let of_kind = |kind| cases.iter().zip(verdicts).filter(move |(case, _)| case.kind == kind);
    line("cases", Kind::RUN.iter().map(|&(kind, _)| of_kind(kind).count().to_string()).collect());
    for (index, setting) in settings.iter().enumerate() {
        let passes = Kind::RUN.map(|(kind, _)| tally(of_kind(kind).map(|(_, row)| &row[index]))[0]);
        let totals = tally(verdicts.iter().map(|row| &row[index]));
        line(&setting.name, passes.iter().chain(&totals).map(usize::to_string).collect());
    }
}

fn print_refusals(cases: &[Case], settings: &[Setting], verdicts: &[Vec<Verdict>], verbose: bool) {
    for (index, setting) in settings.iter().enumerate() {
        let mut by_reason = BTreeMap::<&str, Vec<&str>>::new();
        for (case, row) in cases.iter().zip(verdicts) {
            if let Err(Fault::Refused(reason)) = &row[index] {
                by_reason.entry(reason).or_default().push(&case.name);
            }
        }
        if !by_reason.is_empty() {
            println!("\nrefused by {}:", setting.name);
        }
        for (reason, names) in by_reason {
            let shown = if verbose { names.len() } else { names.len().min(3) };
            let more = if shown < names.len() { ", …" } else { "" };
            println!("{:>6}  {reason} ({}{more})", names.len(), names[..shown].join(", "));
        }
    }
}

fn print_failures(cases: &[Case], settings: &[Setting], verdicts: &[Vec<Verdict>]) {
    for (case, row) in cases.iter().zip(verdicts) {
        let mut by_message = BTreeMap::<&str, Vec<&str>>::new();
        for (setting, verdict) in settings.iter().zip(row) {
            if let Err(Fault::Failed(message)) = verdict {
                by_message.entry(message).or_default().push(&setting.name);
            }
        }
        if !by_message.is_empty() {
            let haystack = case.haystack.escape_ascii();
            println!("\nFAILED {}: {:?} on \"{haystack}\"", case.name, case.patterns);
        }
        for (message, names) in by_message {
            println!("  {message}\n    with {}", names.join("; "));
        }
    }
}
