//! `kleene draw`: a machine as a picture, or as a page that steps through a run.

use std::{
    ffi::OsString,
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use clap::ValueEnum;
use kleene_draw::Subject;
use kleene_formats::Model;
use serde_json::json;

use crate::{
    output,
    source::SourceFlags,
    status::{OutOfBudget, Status},
};

const EXAMPLES: &str = r"Examples:
  kleene draw samples/even-ones.txt
  kleene draw samples/ends-in-ab.txt bab --format html
  kleene convert 're:(a|b)*abb' --to min | kleene draw - --format dot

Add -o FILE.svg, FILE.dot or FILE.html to write a file.
Exit status: 0 done, 2 error, 3 a budget ran out.";

/// Draw a machine as SVG or DOT, or as an HTML page that steps through a run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// An input whose run to show
    word: Option<String>,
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
    if picture == Picture::Dot && args.word.is_some() {
        bail!("DOT does not show a run; leave out the word, or use .svg or .html");
    }
    let reader = args.flags.reader();
    let source = reader.read(&args.source)?;
    let place = source.place();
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
    let word = args.word.as_ref().map(|word| letters.word(word));
    let (format, text) = match picture {
        Picture::Svg => ("svg", kleene_draw::svg(subject, word.as_ref()).map_err(failure).context(place)?),
        Picture::Dot => ("dot", kleene_draw::dot(subject)),
        Picture::Html => {
            ("html", kleene_draw::html(subject, &word.unwrap_or_default()).map_err(failure).context(place)?)
        }
    };
    if path.is_some() || !args.json {
        output::write(path, |out| Ok(out.write_all(text.as_bytes())?))?;
    }
    if args.json {
        let (file, content) = (path.map(Path::to_string_lossy), path.is_none().then_some(text));
        writeln!(io::stdout(), "{}", json!({"format": format, "file": file, "content": content}))?;
    }
    Ok(Status::Yes)
}

/// A machine too large to draw is an error; a run too large to compute is over budget.
fn failure(error: kleene_draw::Error) -> anyhow::Error {
    match error {
        kleene_draw::Error::OverBudget(over) => {
            OutOfBudget(format!("cannot run the expression on an edge: it {over}")).into()
        }
        other => other.into(),
    }
}
