//! Runs the benchmark suites. `cargo xtask bench` builds this with its peers and calls it.
#![forbid(unsafe_code)]

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;
use kleene_benches::matcher::Contender;
use kleene_benches::race::Race;
use kleene_benches::report::page;
use kleene_benches::suites::{self, SUITES, Settings, progress};
use kleene_benches::worker;

/// Times Kleene beside its rivals. Exits with 1 if Kleene gives a wrong answer.
#[derive(Parser)]
struct Args {
    /// The suites to run [default: all; rebar only with --data].
    #[arg(value_name = "SUITE", value_parser = PossibleValuesParser::new(SUITES.iter().map(|suite| suite.0)))]
    suites: Vec<String>,
    /// The folder that holds `rebar/` and `corpus/`, or `rebar/` itself.
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only the rows whose name this matches.
    #[arg(long, value_name = "REGEX", conflicts_with = "write")]
    filter: Option<regex::Regex>,
    /// The columns of programs, rebar, engines and own. Ratios are to the first.
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<Contender>,
    /// Fewer and shorter rounds, and less text for programs and grep.
    #[arg(long)]
    quick: bool,
    /// Rewrite the marked section of each suite's page in this folder, and its chart.
    #[arg(long, value_name = "DIR")]
    write: Option<PathBuf>,
    /// The executable that times `regex` as it ships [default: time the copy linked here, and say so].
    #[arg(long, value_name = "FILE")]
    regex_worker: Option<PathBuf>,
    /// Print the log that the programs read, for `--program ENGINE PROGRAM FILE`, which runs one of them once.
    #[arg(long, conflicts_with_all = ["suites", "write"])]
    print_log: bool,
}

fn main() -> ExitCode {
    let outcome = match kleene_bench_worker::serve::<Contender>() {
        Some(served) => served.map(|()| true),
        None => run(Args::parse()),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Returns whether all of Kleene's answers were right.
fn run(args: Args) -> Result<bool> {
    if args.print_log {
        std::io::stdout().write_all(suites::programs::log(args.quick).as_bytes())?;
        return Ok(true);
    }
    let chosen = |name: &str| match args.suites.is_empty() {
        true => name != "rebar" || args.data.is_some(),
        false => args.suites.iter().any(|suite| suite == name),
    };
    let suites: Vec<_> = SUITES.iter().filter(|suite| chosen(suite.0)).collect();
    if let Some(folder) = &args.write {
        suites.iter().try_for_each(|suite| page::check(folder, suite.0))?;
    }
    args.regex_worker.as_deref().map(worker::check_regex).transpose()?;
    let settings = Settings {
        data: args.data.clone(),
        filter: args.filter.clone(),
        engines: args.engines.clone(),
        quick: args.quick,
        race: Race { regex_worker: args.regex_worker.clone(), ..Race::new(std::env::current_exe()?, args.quick) },
    };
    let mut out = std::io::stdout();
    writeln!(out, "On {}.", page::hardware())?;
    if args.suites.is_empty() && args.data.is_none() {
        writeln!(out, "Skipped the rebar suite: it needs --data DIR.")?;
    }
    let (mut right, mut measured) = (true, false);
    for (name, suite) in suites {
        let start = Instant::now();
        let report = suite(&settings)?;
        progress("");
        writeln!(out, "\n## {name} ({} s)\n\n{}", start.elapsed().as_secs(), report.markdown())?;
        for fault in &report.faults {
            eprintln!("FAILED {fault}");
        }
        let has_figures = report.tables.iter().any(|table| !table.rows.is_empty());
        measured |= has_figures;
        right &= report.faults.is_empty();
        match &args.write {
            Some(folder) if has_figures && report.faults.is_empty() => {
                page::write(folder, name, &command(name, &args), &report)?;
            }
            Some(folder) => eprintln!("left {} as it was", page::path(folder, name).display()),
            None => {}
        }
    }
    ensure!(measured || !right || args.filter.is_none(), "no row that matches the filter was run");
    Ok(right)
}

/// The command that repeats a suite's measurement.
fn command(suite: &str, args: &Args) -> String {
    let mut command = format!("cargo xtask bench {suite}");
    if args.data.is_some() && !["programs", "own", "parallel", "grep"].contains(&suite) {
        command += " --data DIR";
    }
    if !args.engines.is_empty() {
        let names: Vec<_> = args.engines.iter().map(Contender::to_string).collect();
        command += &format!(" --engines {}", names.join(","));
    }
    if args.quick {
        command += " --quick";
    }
    command
}
