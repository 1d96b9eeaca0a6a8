//! Kleene's runner for rebar, <https://github.com/BurntSushi/rebar>.
#![forbid(unsafe_code)]

use std::io::{BufWriter, Read, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use kleene::Engine;
use kleene_benches::klv::Benchmark;
use kleene_benches::matcher::Contender;

/// Reads one benchmark in rebar's KLV format from stdin, and prints `nanoseconds,count` for
/// each iteration.
#[derive(Parser)]
struct Args {
    /// `version` prints Kleene's version instead.
    #[arg(value_parser = ["version"])]
    command: Option<String>,
    /// The same as `version`.
    #[arg(long)]
    version: bool,
    /// auto, jit, dfa, lazy or nfa.
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// Print no samples, for profiling.
    #[arg(long, short)]
    quiet: bool,
}

fn main() -> ExitCode {
    let Err(error) = run(&Args::parse()) else { return ExitCode::SUCCESS };
    if error.downcast_ref::<std::io::Error>().is_some_and(|io| io.kind() == std::io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error:#}");
    ExitCode::from(2)
}

fn run(args: &Args) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout());
    if args.version || args.command.is_some() {
        writeln!(out, "{}", env!("CARGO_PKG_VERSION"))?;
    } else {
        let mut input = Vec::new();
        std::io::stdin().read_to_end(&mut input).context("cannot read stdin")?;
        let samples = Benchmark::parse(&input)?.run(Contender::Kleene(args.engine))?;
        for (time, count) in samples.iter().filter(|_| !args.quiet) {
            writeln!(out, "{},{count}", time.as_nanos())?;
        }
    }
    Ok(out.flush()?)
}
