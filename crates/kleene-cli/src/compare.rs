//! `kleene compare`: every engine on the user's own data, timed and checked against the lazy DFA.

use std::{
    hint::black_box,
    io::{self, Write},
    path::PathBuf,
    time::{Duration, Instant},
};

use kleene_regex::{Config, Engine, Error, Input, Searcher};
use serde_json::json;

use crate::{
    pattern::{PatternFlags, failure},
    status::{Status, warn},
    text, units,
};

const EXAMPLES: &str = r"Times are the best of several runs on one thread. Break-even is the size of input from which
compiling and searching together take less time than with the lazy DFA.

Examples:
  kleene compare '[A-Za-z]{8,13}' samples/prose.txt
  kleene compare --lines --prefilter --json 'POST|PUT' samples/access.log

Exit status: 0 the engines agree, 1 they differ, 2 error, 3 the pattern is over its budget.";

/// How long one measurement is repeated for.
const PATIENCE: Duration = Duration::from_millis(100);

/// Time every engine on a file and check that they find the same matches
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// A regular expression in Rust's syntax
    pattern: String,
    /// The text to search, read into memory; - is standard input
    file: PathBuf,
    /// Let every engine skip ahead with literal prefilters, as it does by default elsewhere
    #[arg(long, overrides_with = "no_prefilter")]
    prefilter: bool,
    /// Compare the engines alone (the default)
    #[arg(long)]
    no_prefilter: bool,
    /// Print one JSON object for each engine
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: PatternFlags,
}

/// One engine's costs on the whole file.
#[derive(Clone, Copy)]
struct Timing {
    compile: Duration,
    search: Duration,
}

struct Row {
    timing: Timing,
    matches: usize,
    /// `None` if the engine never catches up with the lazy DFA.
    break_even: Option<f64>,
    speedup: f64,
    difference: Option<String>,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let config = |engine| Config { engine, prefilter: args.prefilter, ..args.flags.config() };
    let build = |engine| Searcher::new(&[&args.pattern], &config(engine));
    let reference = build(Engine::Lazy).map_err(failure)?;
    let text = text::read(&args.file)?;
    anyhow::ensure!(!text.is_empty(), "{} is empty: nothing to time", text::name(&args.file));
    let lines = args.flags.lines;

    let mut out = io::stdout().lock();
    if !args.json {
        let (size, state) = (units::bytes(text.len() as f64), ["off", "on"][args.prefilter as usize]);
        writeln!(out, "{}: {size}, prefilters {state}\n", text::name(&args.file))?;
        let found = if lines { "lines" } else { "matches" };
        columns(&mut out, "engine", ["compile", "throughput", "vs lazy", "break-even", found])?;
    }
    let mut baseline = None;
    let mut status = Status::Yes;
    let others = Engine::ALL.iter().copied().filter(|e| ![Engine::Lazy, Engine::Auto].contains(e));
    for engine in [Engine::Lazy].into_iter().chain(others).chain([Engine::Auto]) {
        let (searcher, compile) = best_of(5, || build(engine));
        let row = searcher.map(|searcher| {
            let (matches, search) = best_of(10_000, || count(&searcher, black_box(&text), lines));
            let timing = Timing { compile, search };
            let lazy = *baseline.get_or_insert(timing);
            let found = || results(&searcher, &text, lines);
            Row {
                timing,
                matches,
                break_even: break_even(timing, lazy, text.len()),
                speedup: lazy.search.as_secs_f64() / search.as_secs_f64(),
                difference: difference(results(&reference, &text, lines), found(), matches),
            }
        });
        if args.json {
            writeln!(out, "{}", as_json(engine, &row, text.len()))?;
        } else {
            print_row(&mut out, engine, &row, text.len())?;
        }
        if let Ok(Row { difference: Some(difference), .. }) = row {
            warn(format_args!("{engine} differs from lazy: {difference}. This is a bug in Kleene."));
            status = Status::No;
        }
    }
    if !args.json && status == Status::Yes {
        writeln!(out, "\nThe engines agree.")?;
    }
    Ok(status)
}

/// Runs `work` once, then again until the patience or the runs are used up.
fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> (T, Duration) {
    let started = Instant::now();
    let mut best = Duration::MAX;
    for run in 1.. {
        let clock = Instant::now();
        let result = black_box(work());
        best = best.min(clock.elapsed().max(Duration::from_nanos(1)));
        if run == runs || started.elapsed() >= PATIENCE {
            return (result, best);
        }
    }
    unreachable!("the loop ends only by returning")
}

fn count(searcher: &Searcher, text: &[u8], lines: bool) -> usize {
    if lines { searcher.line_ends(text).count() } else { searcher.iter(Input::new(text)).count() }
}

/// A match's start and end, or just the end of a matching line.
type Span = (Option<usize>, usize);

fn results<'a>(searcher: &'a Searcher, text: &'a [u8], lines: bool) -> Box<dyn Iterator<Item = Span> + 'a> {
    match lines {
        true => Box::new(searcher.line_ends(text).map(|end| (None, end))),
        false => Box::new(searcher.iter(Input::new(text)).map(|hit| (Some(hit.start), hit.end))),
    }
}

/// The first way in which `actual`, or the number `counted` apart from it, is not as `expected`.
fn difference(
    mut expected: impl Iterator<Item = Span>,
    mut actual: impl Iterator<Item = Span>,
    counted: usize,
) -> Option<String> {
    let show = |span| match span {
        Some((Some(start), end)) => format!("bytes {start}..{end}"),
        Some((None, end)) => format!("the line that ends at byte {end}"),
        None => "nothing".to_string(),
    };
    let mut agreed = 0;
    loop {
        match (expected.next(), actual.next()) {
            (None, None) if counted == agreed => return None,
            (None, None) => return Some(format!("it counts {counted}, not {agreed}")),
            (expected, actual) if expected == actual => agreed += 1,
            (expected, actual) => {
                let (number, expected, actual) = (agreed + 1, show(expected), show(actual));
                return Some(format!("result {number} is {actual}, not {expected}"));
            }
        }
    }
}

/// The size of input from which faster searching has repaid slower compiling.
fn break_even(engine: Timing, lazy: Timing, size: usize) -> Option<f64> {
    let saved = lazy.search.checked_sub(engine.search).filter(|saved| !saved.is_zero())?;
    let owed = engine.compile.saturating_sub(lazy.compile);
    Some((owed.as_secs_f64() / saved.as_secs_f64() * size as f64).round())
}

fn refusal(error: &Error) -> String {
    match error {
        Error::Unsupported { reason, .. } => reason.clone(),
        _ => error.to_string(),
    }
}

fn print_row(out: &mut impl Write, engine: Engine, row: &Result<Row, Error>, size: usize) -> io::Result<()> {
    let name = engine.to_string();
    let row = match row {
        Ok(row) => row,
        Err(error) => return writeln!(out, "{name:8}refused: {}", refusal(error)),
    };
    let break_even = match (engine, row.break_even) {
        (Engine::Lazy, _) => "-".into(),
        // It compiles while it searches, so its compile time says nothing about this.
        (Engine::Auto, _) => "adapts".into(),
        (_, Some(size)) => units::bytes(size),
        (_, None) => "never".into(),
    };
    let cells = [
        units::time(row.timing.compile),
        format!("{}/s", units::bytes(size as f64 / row.timing.search.as_secs_f64())),
        format!("{:.2}x", row.speedup),
        break_even,
        format!("{}{}", if row.difference.is_some() { "differs " } else { "" }, row.matches),
    ];
    columns(out, &name, cells.each_ref().map(String::as_str))
}

fn columns(out: &mut impl Write, name: &str, cells: [&str; 5]) -> io::Result<()> {
    writeln!(out, "{name:6}{}", cells.map(|cell| format!(" {cell:>11}")).concat())
}

fn as_json(engine: Engine, row: &Result<Row, Error>, size: usize) -> serde_json::Value {
    match row {
        Ok(row) => json!({
            "engine": engine.to_string(),
            "bytes": size,
            "compile_seconds": row.timing.compile.as_secs_f64(),
            "search_seconds": row.timing.search.as_secs_f64(),
            "bytes_per_second": (size as f64 / row.timing.search.as_secs_f64()).round() as u64,
            "speedup": row.speedup,
            "break_even_bytes": row.break_even.filter(|_| engine != Engine::Auto).map(|n| n as u64),
            "matches": row.matches,
            "agrees": row.difference.is_none(),
        }),
        Err(error) => json!({"engine": engine.to_string(), "refused": refusal(error)}),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_difference_is_named() {
        let check = |actual: &[Span], counted, expected: Option<&str>| {
            let reference = [(Some(0), 2), (Some(5), 6)];
            let found = difference(reference.into_iter(), actual.iter().copied(), counted);
            assert_eq!(found.as_deref(), expected);
        };
        check(&[(Some(0), 2), (Some(5), 6)], 2, None);
        check(&[(Some(0), 2), (Some(5), 6)], 3, Some("it counts 3, not 2"));
        check(&[(Some(0), 2), (Some(4), 6)], 2, Some("result 2 is bytes 4..6, not bytes 5..6"));
        check(&[(Some(0), 2)], 1, Some("result 2 is nothing, not bytes 5..6"));
    }

    #[test]
    fn break_even_is_where_the_totals_meet() {
        let timing =
            |compile, search| Timing { compile: Duration::from_millis(compile), search: Duration::from_millis(search) };
        assert_eq!(break_even(timing(5, 2), timing(1, 10), 1000), Some(500.0));
        assert_eq!(break_even(timing(0, 2), timing(1, 10), 1000), Some(0.0));
        assert_eq!(break_even(timing(0, 20), timing(1, 10), 1000), None);
    }
}
