//! `kleene subset`: whether every word of one language is in another.

use std::{
    ffi::OsString,
    io::{self, Write},
};

use anyhow::Result;

use crate::{
    decide::{self, Bound, Finding, Operand, Question},
    show::quoted,
    source::{self, SourceFlags},
    status::Status,
};

const EXAMPLES: &str = r"Examples:
  kleene subset 're:/api/v[12]/\w+' 're:/api/.*'
  kleene subset --json 'math:(ab)^+' samples/ends-in-ab.txt
  kleene subset samples/anbn.txt 're:a*b*'

Exit status: 0 it is, 1 it is not, 2 error, 3 a budget ran out or a bounded search found nothing.";

/// Decide whether every word of A is in B, and give the shortest one that is not
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The language that may be the smaller
    a: OsString,
    /// The one that may hold it
    b: OsString,
    #[command(flatten)]
    bound: Bound,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

pub fn run(args: &Args) -> Result<Status> {
    let reader = args.flags.reader();
    let sources = reader.read_all(&[args.a.clone(), args.b.clone()])?;
    let reader = reader.beside(&sources);
    let operands = sources.into_iter().map(|source| Operand::of(&reader, source)).collect::<Result<Vec<_>>>()?;
    let finding = decide::compare(&reader, Question::Subset, [&operands[0], &operands[1]], args.bound)?;
    let line = match &finding {
        _ if args.json => finding.json().to_string(),
        Finding::Holds => "subset".into(),
        Finding::Differs { word, .. } => {
            let [a, b] = [&args.a, &args.b].map(|argument| source::name(argument));
            format!("not a subset: {} is in {a} but not in {b}", quoted(word))
        }
        Finding::Open { searched, why } => decide::describe_open("counterexample", *searched, why),
    };
    writeln!(io::stdout(), "{line}")?;
    Ok(finding.status())
}
