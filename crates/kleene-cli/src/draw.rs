//! `kleene draw`: a machine as a picture, or as a page that steps through a run.

use std::{
    ffi::OsString,
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ValueEnum;
use kleene_automata::finite::{Letters, Word};
use kleene_cyk::Parser;
use kleene_draw::Subject;
use kleene_formats::Model;
use kleene_grammar::Grammar;
use kleene_syntax::Letter;
use kleene_tm::Machine;
use serde_json::json;

use crate::{
    limits::Steps,
    output,
    source::{Reader, Source, SourceFlags, spelling::Spelling},
    status::{OutOfBudget, Status},
};

const EXAMPLES: &str = r"Examples:
  kleene draw samples/even-ones.txt
  kleene draw samples/ends-in-ab.txt bab --format html
  kleene convert 're:(a|b)*abb' --to min | kleene draw - --format dot
  kleene draw samples/expressions.txt 'a+a*a'
  kleene draw samples/anbn.txt aabb --table
  kleene draw tm:1RB1LB_1LA0LC_1RZ1LD_1RD0RA --space-time

Add -o FILE.svg, FILE.dot or FILE.html to write a file.
Exit status: 0 done, 2 error, 3 a budget ran out.";

/// The steps of a space-time picture, unless `--max-steps` is given.
const STEPS_DRAWN: u64 = 100_000_000;

/// Draw a machine or a parse as SVG or DOT, or as an HTML page that steps through it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// An input whose run or parse trees to show
    word: Option<String>,
    /// Draw up to N parse trees of the word [default: 4, or the table if there is none]
    #[arg(long, value_name = "N", group = "view")]
    trees: Option<usize>,
    /// Draw the CYK table of the word
    #[arg(long, group = "view")]
    table: bool,
    /// Draw a Turing machine's tapes, with time running down
    #[arg(long, group = "view")]
    space_time: bool,
    /// What a Turing machine's second tape starts with; repeat it for the third and so on
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    tape: Vec<String>,
    /// Write to this file, which is replaced only once the result is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The kind of picture [default: from the extension of -o, else svg]
    #[arg(long)]
    format: Option<Picture>,
    /// Print one JSON object, with the picture or the name of its file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Picture {
    /// A diagram, with the word's run marked
    Svg,
    /// A graph for Graphviz
    #[value(alias = "gv")]
    Dot,
    /// One page that needs no other file
    #[value(alias = "htm")]
    Html,
}

pub fn run(args: &Args) -> Result<Status> {
    let path = output::file(&args.output);
    let picture = match (args.format, path.and_then(Path::extension)) {
        (Some(picture), _) => picture,
        (None, None) => Picture::Svg,
        (None, Some(extension)) => Picture::from_str(&extension.to_string_lossy(), true)
            .map_err(|_| anyhow!("cannot draw a .{} file; use .svg, .dot or .html", extension.display()))?,
    };
    if picture != Picture::Svg && (args.table || args.space_time) || picture == Picture::Html && args.trees.is_some() {
        bail!("--table and --space-time are drawn as SVG, and --trees as SVG or DOT");
    }
    let reader = args.flags.reader();
    let source = reader.read_only(&args.source)?;
    let is_machine = matches!(source.model, Model::Machine(_));
    ensure!(is_machine || !args.space_time && args.tape.is_empty(), "--space-time and --tape are for Turing machines");
    let (place, cut) = (source.place(), source.cut(true));
    let word = |letters: &Letters| args.word.as_ref().map(|word| Spelling::new(letters, cut).word(word));
    let text = match &source.model {
        _ if args.table || args.trees.is_some() || matches!(source.model, Model::Grammar(_)) => {
            let grammar = reader.grammar(source)?;
            parse(args, picture, &reader, &grammar, word(grammar.terminals()))
        }
        Model::Machine(machine) => tapes(args, picture, &source, machine),
        Model::Pda(pda) => diagram(picture, Subject::Pda(pda), word(pda.letters())),
        _ => finite(args, picture, &reader, source),
    };
    let (text, format) = (text.context(place)?, picture.to_possible_value().map(|value| value.get_name().to_owned()));
    if path.is_some() || !args.json {
        output::write(path, |out| Ok(out.write_all(text.as_bytes())?))?;
    }
    if args.json {
        let (file, content) = (path.map(Path::to_string_lossy), path.is_none().then_some(text));
        writeln!(io::stdout(), "{}", json!({"format": format, "file": file, "content": content}))?;
    }
    Ok(Status::Yes)
}

fn finite(args: &Args, picture: Picture, reader: &Reader, source: Source) -> Result<String> {
    let automaton;
    let (subject, letters) = match (reader.transducer(&source)?, &source.model) {
        (Some(transducer), _) => (Subject::Transducer(transducer), transducer.machine().letters()),
        (_, Model::Gnfa(gnfa)) => {
            automaton = reader.automaton(source.clone())?;
            (Subject::Gnfa(gnfa), automaton.letters())
        }
        _ => {
            automaton = reader.automaton(source)?;
            (Subject::Automaton(&automaton), automaton.letters())
        }
    };
    diagram(picture, subject, args.word.as_ref().map(|word| letters.word(word)))
}

fn diagram(picture: Picture, subject: Subject, word: Option<Word>) -> Result<String> {
    match picture {
        Picture::Svg => kleene_draw::svg(subject, word.as_ref()).map_err(failure),
        Picture::Dot if word.is_some() => bail!("DOT does not show a run; leave out the word, or use .svg or .html"),
        Picture::Dot => Ok(kleene_draw::dot(subject)),
        Picture::Html => kleene_draw::html(subject, &word.unwrap_or_default()).map_err(failure),
    }
}

fn parse(args: &Args, picture: Picture, reader: &Reader, grammar: &Grammar, word: Option<Word>) -> Result<String> {
    if !(args.table || args.trees.is_some() || picture == Picture::Dot && word.is_some()) {
        return diagram(picture, Subject::Grammar(grammar), word);
    }
    let word = word.context("give the word to parse")?;
    if args.table {
        return kleene_draw::table_svg(grammar, &word).map_err(failure);
    }
    let parser = Parser::new(grammar);
    let chart = parser.chart(&word, reader.budget)?;
    ensure!(chart.accepts(), "the word has no parse tree; `kleene parse` and --table show why");
    let (mut trees, mut nodes) = (Vec::new(), 0);
    for tree in chart.forest(reader.budget).trees().take(args.trees.unwrap_or(4).max(1)) {
        let tree = tree?;
        nodes += tree.rules().len() + word.0.len();
        reader.budget.check(nodes.saturating_mul(256), 0)?;
        trees.push(tree);
    }
    match picture {
        Picture::Dot => Ok(kleene_draw::trees_dot(grammar, &word, &trees)),
        _ => kleene_draw::trees_svg(grammar, &word, &trees).map_err(failure),
    }
}

fn tapes(args: &Args, picture: Picture, source: &Source, machine: &Machine) -> Result<String> {
    let first = args.word.as_deref().or(source.default_input.as_deref()).unwrap_or_default();
    let input = source.input(machine, first, &args.tape);
    if args.space_time {
        let steps = args.flags.limits.max_steps.as_ref().map_or(STEPS_DRAWN, Steps::saturated);
        return kleene_draw::tapes_svg(machine, &input, steps).map_err(failure);
    }
    if picture == Picture::Html {
        return kleene_draw::tapes_html(machine, &input).map_err(failure);
    }
    let is_plain = args.tape.is_empty() && (args.word.is_none() || input.head(0) == 0);
    ensure!(is_plain, "a diagram shows the run on one word from its first cell; use --space-time or .html");
    diagram(
        picture,
        Subject::Machine(machine),
        args.word.as_ref().map(|_| Word(input.word(0).map(Letter::named).collect())),
    )
}

/// A machine too large to draw is an error; a run too large to compute is over budget.
fn failure(error: kleene_draw::Error) -> anyhow::Error {
    match error {
        kleene_draw::Error::OverBudget(over) => {
            OutOfBudget(format!("cannot show the run or the parse: it {over}")).into()
        }
        other => other.into(),
    }
}
