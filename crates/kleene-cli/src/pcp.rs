//! `kleene pcp`: a shortest solution of Post's correspondence problem.

use std::{io::Write, path::Path};

use anyhow::{Context, Result, anyhow, bail};
use kleene_automata::Budget;
use kleene_tm::pcp::{Answer, ParseError, Problem};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::{
    limits::{self, Limits},
    output,
    status::{OutOfBudget, Place, Status},
    text,
};

const DEFAULT_STEPS: u64 = 4_000_000_000;

const EXAMPLES: &str = r"Examples:
  kleene pcp a/baa ab/aa bba/bb
  kleene pcp --json 100/1 0/100 1/0
  kleene pcp --first 1 a/ab ab/a b/bb c/bc

Exit status: 0 solvable, 1 proved unsolvable, 2 error, 3 a budget ran out.";

/// Find a shortest solution of Post's correspondence problem, or prove that there is none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
#[command(mut_arg("max_steps", |arg| arg.help("The work it may do, in steps of about a nanosecond [default: 4e9]")))]
pub struct Args {
    /// The tiles, or a file with one on each line (- is standard input). Spaces separate symbols of several characters
    #[arg(value_name = "TOP/BOTTOM", required_unless_present = "file")]
    tiles: Vec<String>,
    /// Read the tiles from this file
    #[arg(short, long, conflicts_with = "tiles")]
    file: Option<String>,
    /// The tile that must come first, counted from 0
    #[arg(long, value_name = "N")]
    first: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(args: &Args) -> Result<Status> {
    let mut problem = read(args)?;
    let count = problem.len();
    if count == 0 {
        bail!("there are no tiles; write each as TOP/BOTTOM");
    }
    if let Some(first) = args.first {
        let missing = || format!("there is no tile {first}; the {count} tiles are counted from 0");
        problem = problem.with_first(first).with_context(missing)?;
    }
    let steps = args.limits.max_steps.as_ref().map_or(DEFAULT_STEPS, |steps| steps.saturated());
    let answer = problem.solve(Budget { steps, ..args.limits.memory_budget() });
    let report = match &answer {
        Answer::Solved(solution) => solved(&problem, solution, args.json),
        Answer::Unsolvable(proof) if args.json => {
            json!({"solvable": false, "solution": null, "proof": proof.to_string()}).to_string()
        }
        Answer::Unsolvable(proof) => format!("unsolvable: {proof}"),
        Answer::Unknown { depth, .. } if args.json => {
            json!({"solvable": null, "solution": null, "depth": depth}).to_string()
        }
        Answer::Unknown { depth, .. } => format!("unknown: no solution has {depth} tiles or fewer"),
    };
    let mut out = output::stdout();
    writeln!(out, "{report}")?;
    out.flush()?;
    match answer {
        Answer::Unknown { over, .. } => Err(OutOfBudget(limits::describe(over)).into()),
        answer => Ok(Status::of(matches!(answer, Answer::Solved(_)))),
    }
}

fn read(args: &Args) -> Result<Problem> {
    let file = match &args.tiles[..] {
        [only] if !only.contains('/') || Path::new(only).metadata().is_ok_and(|found| !found.is_dir()) => Some(only),
        _ => args.file.as_ref(),
    };
    if let Some(path) = file.map(Path::new) {
        let source = text::name(path);
        let bytes = text::read_named(path).context("expected tiles as TOP/BOTTOM, or a file of them")?;
        let placed =
            |error: ParseError| anyhow!(error.cause).context(Place { source: source.clone(), line: Some(error.line) });
        return text::decode(&bytes, &source)?.parse().map_err(placed);
    }
    for tile in &args.tiles {
        match tile.parse::<Problem>() {
            Ok(problem) if !problem.is_empty() => {}
            Ok(_) => bail!("'{tile}': a tile is TOP/BOTTOM, with one /"),
            Err(error) => bail!("'{tile}': {}", error.cause),
        }
    }
    Ok(args.tiles.join("\n").parse()?)
}

/// The solution, and its tiles side by side.
fn solved(problem: &Problem, solution: &[usize], json: bool) -> String {
    let tiles: Vec<_> = solution.iter().map(|&tile| problem.tile(tile)).collect();
    let symbols: Vec<&str> = tiles.iter().flat_map(|tile| tile.0.iter().copied()).collect();
    let space = if symbols.iter().all(|name| name.chars().count() == 1) { "" } else { " " };
    if json {
        return json!({"solvable": true, "solution": solution, "string": symbols.join(space)}).to_string();
    }
    let mut rows = [String::from("|"), String::from("|")];
    for (top, bottom) in &tiles {
        let sides = [top.join(space), bottom.join(space)];
        let width = sides[0].width().max(sides[1].width());
        for (row, side) in rows.iter_mut().zip(sides) {
            *row += &format!("{side}{}|", " ".repeat(width - side.width()));
        }
    }
    let numbers: Vec<String> = solution.iter().map(usize::to_string).collect();
    let noun = if solution.len() == 1 { "tile" } else { "tiles" };
    format!("solvable with {} {noun}: {}\n{}", solution.len(), numbers.join(" "), rows.join("\n"))
}
