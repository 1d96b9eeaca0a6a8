//! `kleene subset`: whether every word of one language is in another.

use std::{
    ffi::OsString,
    io::{self, Write},
};

use anyhow::Result;
use serde_json::json;

use crate::{
    show::quoted,
    source::{self, SourceFlags},
    status::Status,
};

const EXAMPLES: &str = r"Examples:
  kleene subset 're:/api/v[12]/\w+' 're:/api/.*'
  kleene subset --json 'math:(ab)^+' samples/ends-in-ab.txt

Exit status: 0 it is, 1 it is not, 2 error, 3 a budget ran out.";

/// Decide whether every word of A is in B, and give the shortest one that is not
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The language that may be the smaller
    a: OsString,
    /// The one that may hold it
    b: OsString,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

pub fn run(args: &Args) -> Result<Status> {
    let reader = args.flags.reader();
    let operands = reader.automata(reader.read_all(&[args.a.clone(), args.b.clone()])?)?;
    let (a, b) = (&operands[0], &operands[1]);
    let witness = a.not_included_in(b, reader.budget)?.map(|word| a.letters().union(b.letters()).spell(&word));
    let line = match &witness {
        _ if args.json => json!({"holds": witness.is_none(), "witness": witness}).to_string(),
        None => "subset".into(),
        Some(word) => {
            let [a, b] = [&args.a, &args.b].map(|argument| source::name(argument));
            format!("not a subset: {} is in {a} but not in {b}", quoted(word))
        }
    };
    writeln!(io::stdout(), "{line}")?;
    Ok(Status::of(witness.is_none()))
}
