//! `kleene parse`: whether a grammar derives a text, and how.

mod report;

use std::{
    ffi::OsString,
    io::{self, IsTerminal, Write},
    mem::ManuallyDrop,
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use anyhow::Result;
use kleene_automata::OverBudget;
use kleene_cyk::{Parser, Stage};
use kleene_formats::Model;
use rayon::prelude::*;

use crate::{
    limits, output,
    progress::Progress,
    source::{
        self, SourceFlags,
        spelling::{Cut, Spelling},
    },
    status::{Status, warn},
    text, threads,
};
use report::Reporter;

const EXAMPLES: &str = r"Examples:
  kleene parse samples/expressions.txt 'a+a*a' --count --trees 2
  kleene parse samples/anbn.txt aabb --table --derivation
  kleene parse samples/sentences.pcfg 'cats chase moths with nets' --best
  kleene words samples/expressions.txt --max-length 5 | kleene parse samples/expressions.txt --lines - --count --json

Exit status: 0 every text is accepted, 1 one is not, 2 error, 3 a budget ran out.";

/// The most lines whose results wait to be printed.
const BATCH: usize = 1024;

/// Parse a text with any context-free grammar: accept or reject, count the trees, show them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// A grammar, a PDA or any regular language
    grammar: OsString,
    /// Characters or tokens; after -- it may begin with - [default: standard input, or on a terminal the empty word]
    text: Option<String>,
    /// Parse all of this file as one text
    #[arg(long, value_name = "FILE", conflicts_with = "text")]
    input: Option<PathBuf>,
    /// Parse each line of this file, or of standard input for -
    #[arg(long, value_name = "FILE", conflicts_with_all = ["text", "input"])]
    lines: Option<PathBuf>,
    /// Take each character as a letter, spaces too
    #[arg(long)]
    chars: bool,
    /// Cut the text at white space and nowhere else
    #[arg(long, conflicts_with = "chars")]
    tokens: bool,
    /// Count the parse trees
    #[arg(long)]
    count: bool,
    /// Show the most probable tree, its probability, and the sum over all trees
    #[arg(long)]
    best: bool,
    /// Show up to N parse trees
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1")]
    trees: Option<usize>,
    /// Show the derivation of each tree shown, or of the first [default: leftmost]
    #[arg(long, value_name = "ORDER", num_args = 0..=1, default_missing_value = "leftmost")]
    derivation: Option<Order>,
    /// Show the CYK table
    #[arg(long)]
    table: bool,
    /// How many threads to parse on [default: one for each CPU]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    /// Print one JSON object for each text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Order {
    #[value(alias = "left")]
    Leftmost,
    #[value(alias = "right")]
    Rightmost,
}

pub fn run(args: &Args) -> Result<Status> {
    let takes_stdin = args.text.is_none() && args.grammar != "-" && !io::stdin().is_terminal();
    let file = args.lines.as_deref().or(args.input.as_deref()).or(takes_stdin.then_some(Path::new("-")));
    source::check_stdin(file.map(Path::as_os_str).into_iter().chain([&*args.grammar]))?;
    let reader = args.flags.reader();
    let source = reader.read_only(&args.grammar)?;
    let cuts = [source.cut(false), source.cut(true)];
    let is_as_written = matches!(source.model, Model::Grammar(_));
    // Freeing a large grammar or chart just before the process ends would only take time.
    let grammar = ManuallyDrop::new(reader.grammar(source)?);
    if args.best && !grammar.has_probabilities() {
        warn("warning: the grammar has no probabilities, so each rule counts as 1");
    }
    if !is_as_written && (args.count || args.table || args.trees.is_some() || args.derivation.is_some()) {
        warn("note: the rules are those of `kleene convert --to grammar`");
    }
    let cut = match (args.chars, args.tokens) {
        (true, _) => Cut::Characters,
        (_, true) => Cut::Tokens,
        _ => cuts[usize::from(grammar.terminals().has_tokens())],
    };
    let read = if args.lines.is_some() { text::read_lines } else { text::read_exactly };
    let contents = file.map(read).transpose()?;
    let spelling = Spelling::new(grammar.terminals(), cut);
    let reporter = Reporter { args, grammar: &grammar, spelling: &spelling, budget: reader.budget };
    let threads = args.threads.map_or(0, usize::from);
    match contents.as_deref() {
        Some(lines) if args.lines.is_some() => many(&reporter, &lines.lines().collect::<Vec<_>>(), threads),
        Some(text) => one(
            &reporter,
            text.strip_suffix('\n').map_or(text, |line| line.strip_suffix('\r').unwrap_or(line)),
            threads,
        ),
        None => one(&reporter, args.text.as_deref().unwrap_or_default(), threads),
    }
}

fn one(reporter: &Reporter, text: &str, threads: usize) -> Result<Status> {
    let word = reporter.spelling.word(text);
    threads::start_for(word.0.len(), threads)?;
    let progress = Progress::start();
    let parser = ManuallyDrop::new(Parser::new(reporter.grammar).with_progress(|stage, done| {
        let work = if stage == Stage::Chart { "parsing" } else { "going through the trees" };
        progress.show(|| format!("{work}: {:.0}%", 100.0 * done));
    }));
    let chart = ManuallyDrop::new(parser.chart(&word, reporter.budget));
    let (report, answer) = reporter.report(text, &word, chart.as_ref().map_err(|over| *over));
    progress.erase();
    io::stdout().write_all(report.as_bytes())?;
    Ok(status(answer, &mut None))
}

fn many(reporter: &Reporter, lines: &[&str], threads: usize) -> Result<Status> {
    match lines {
        [] | [_] => threads::start_for(lines.first().map_or(0, |line| line.len()), threads)?,
        _ => threads::start(threads)?,
    }
    let (progress, done) = (Progress::start(), AtomicUsize::new(0));
    let show = || progress.show(|| format!("parsed {} of {} lines", done.load(Relaxed), lines.len()));
    let parser = ManuallyDrop::new(Parser::new(reporter.grammar).with_progress(|_, _| show()));
    let parse = |line: &&str| {
        let word = reporter.spelling.word(line);
        let report = reporter.report(line, &word, parser.chart(&word, reporter.budget).as_ref().map_err(|over| *over));
        done.fetch_add(1, Relaxed);
        show();
        report
    };
    let (mut out, mut overall, mut told) = (output::stdout(), Status::Yes, None);
    for batch in lines.chunks(BATCH) {
        let reports: Vec<_> = batch.par_iter().with_max_len(4).map(parse).collect();
        progress.erase();
        for (report, answer) in reports {
            out.write_all(report.as_bytes())?;
            overall = overall.and(status(answer, &mut told));
        }
        out.flush()?;
    }
    Ok(overall)
}

/// Also names a spent budget, unless it is the one last `told` of.
fn status(answer: Result<bool, OverBudget>, told: &mut Option<OverBudget>) -> Status {
    answer.map(Status::of).unwrap_or_else(|over| {
        if told.replace(over) != Some(over) {
            warn(limits::describe(over));
        }
        Status::OutOfBudget
    })
}
