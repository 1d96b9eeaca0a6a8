//! `kleene equiv`: a reference against any number of submissions.

mod transducers;

use std::{
    ffi::{OsStr, OsString},
    io::{self, Write},
};

use anyhow::{Context, Result, bail};
use kleene_automata::finite::Transducer;
use kleene_formats::Format;
use serde_json::{Value, json};

use crate::{
    decide::{self, Bound, Finding, How, Operand, Question},
    show::{printable, quoted},
    source::{self, Raw, Reader, Source, SourceFlags},
    status::{Failure, Status, say},
};

const EXAMPLES: &str = r"Examples:
  kleene equiv 'math:(a+b)*' 're:(a*b*)*'
  kleene equiv samples/ends-in-ab.txt 're:[ab]*ab'
  kleene equiv --json samples/even-ones.txt samples/submissions/01.txt
  kleene convert samples/even-ones.txt --to grammar | kleene equiv samples/even-ones.txt -

Each submission gets a line and a budget of its own; Σ is the letters that it and the reference name.
For grammars, PDAs and Turing machines the question is undecidable in general, and the search is bounded.
Exit status: 2 if any source has an error, else 3 if any is left unknown, else 1 if any differs, else 0.";

/// Decide whether sources have the same language as a reference, and give the shortest counterexample
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language to compare with
    reference: OsString,
    /// The ones to compare
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<OsString>,
    #[command(flatten)]
    bound: Bound,
    /// Print one JSON object for each submission
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

pub fn run(args: &Args) -> Result<Status> {
    source::check_stdin(args.submissions.iter().chain([&args.reference]).map(OsString::as_os_str))?;
    let reader = args.flags.reader();
    let reference = Reference::read(&reader, &args.reference)?;
    let mut statuses = Vec::new();
    for argument in &args.submissions {
        let result = reference.compare(&reader, argument, args.bound).map_err(|error| Failure::of(&error));
        match args.json {
            true => writeln!(io::stdout(), "{}", as_json(argument, &result))?,
            false => writeln!(io::stdout(), "{}", as_text(argument, &result))?,
        }
        statuses.push(match &result {
            Ok(finding) => finding.status(),
            Err(failure) => {
                failure.report();
                failure.status
            }
        });
    }
    if statuses.len() > 1 {
        say(summary(&statuses));
    }
    Ok(statuses.into_iter().fold(Status::Yes, Status::and))
}

enum Reference {
    Language(Operand),
    Transducer(Transducer),
    /// A Mata bits file, whose letters depend on the variables of the other file too.
    Bits(Raw),
}

impl Reference {
    fn read(reader: &Reader, argument: &OsStr) -> Result<Reference> {
        let raw = Raw::fetch(argument)?;
        let source = reader.parse(&raw)?;
        Ok(match reader.transducer(&source)? {
            Some(transducer) => Reference::Transducer(transducer.clone()),
            None if source.format == Some(Format::MataBits) => Reference::Bits(raw),
            None => Reference::Language(Operand::of(reader, source)?),
        })
    }

    fn compare(&self, reader: &Reader, argument: &OsStr, bound: Bound) -> Result<Finding> {
        match self {
            Reference::Language(reference) => languages(reader, reference, reader.read(argument)?, bound),
            Reference::Bits(raw) => {
                let mut pair = reader.parse_together(&[raw, &Raw::fetch(argument)?])?;
                let reference = Operand::of(reader, pair.remove(0))?;
                languages(reader, &reference, pair.remove(0), bound)
            }
            Reference::Transducer(reference) => {
                let source = reader.read(argument)?;
                let Some(submission) = reader.transducer(&source)? else {
                    bail!("{} gives no output to compare with that of a transducer", source.name);
                };
                transducers::difference([reference, submission], reader.budget)
            }
        }
    }
}

fn languages(reader: &Reader, reference: &Operand, submission: Source, bound: Bound) -> Result<Finding> {
    let place = submission.place();
    let reader =
        &if matches!(reference, Operand::Machine(_)) { reader.for_runs() } else { reader.beside([&submission]) };
    decide::compare(reader, Question::Equal, [reference, &Operand::of(reader, submission)?], bound).context(place)
}

fn as_text(argument: &OsStr, result: &Result<Finding, Failure>) -> String {
    let verdict = match result {
        Ok(Finding::Holds) => "equivalent".into(),
        Ok(Finding::Open { searched, why }) => decide::describe_open("difference", *searched, why),
        Ok(Finding::Differs { word, how }) => match how {
            How::OnlyFirstAccepts => format!("differs: rejects {}, which the reference accepts", quoted(word)),
            How::OnlySecondAccepts => format!("differs: accepts {}, which the reference rejects", quoted(word)),
            How::Outputs(outputs) => {
                let gives = |output: &Option<String>| match output {
                    Some(output) => format!("gives {}", quoted(output)),
                    None => "is stuck".into(),
                };
                format!(
                    "differs: on {} it {}, and the reference {}",
                    quoted(word),
                    gives(&outputs[1]),
                    gives(&outputs[0])
                )
            }
        },
        Err(failure) => {
            let label = if failure.status == Status::OutOfBudget { "unknown" } else { "error" };
            let line = line(failure).map_or(String::new(), |line| format!("line {line}: "));
            // A syntax error shows the expression first and the cause last.
            let cause = failure.cause.lines().last().unwrap_or_default();
            format!("{label}: {line}{}", printable(cause.trim_start_matches("error: ")))
        }
    };
    format!("{}: {verdict}", source::name(argument))
}

fn as_json(argument: &OsStr, result: &Result<Finding, Failure>) -> Value {
    let mut object = result.as_ref().map_or_else(|_| json!({"holds": null, "witness": null}), Finding::json);
    object["source"] = argument.to_string_lossy().into();
    match result {
        Ok(Finding::Differs { how, .. }) => match how {
            How::OnlyFirstAccepts => object["accepted_by"] = "reference".into(),
            How::OnlySecondAccepts => object["accepted_by"] = "submission".into(),
            How::Outputs([a, b]) => object["outputs"] = json!({"reference": a, "submission": b}),
        },
        Ok(_) => {}
        Err(failure) => {
            object["error"] = failure.cause.as_str().into();
            object["line"] = line(failure).into();
            object["over_budget"] = (failure.status == Status::OutOfBudget).into();
        }
    }
    object
}

fn line(failure: &Failure) -> Option<usize> {
    failure.place.as_ref()?.line
}

fn summary(statuses: &[Status]) -> String {
    let labels = [
        (Status::Yes, "equivalent"),
        (Status::No, "different"),
        (Status::Error, "broken"),
        (Status::OutOfBudget, "over budget"),
    ];
    let counts = labels.into_iter().filter_map(|(status, label)| {
        let count = statuses.iter().filter(|&&other| other == status).count();
        (count > 0).then(|| format!("{count} {label}"))
    });
    format!("{} submissions: {}", statuses.len(), counts.collect::<Vec<_>>().join(", "))
}
