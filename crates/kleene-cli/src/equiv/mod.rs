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
    show::{printable, quoted},
    source::{
        self, Raw, Reader, Source, SourceFlags,
        regular::{Language, sigma},
    },
    status::{Failure, Status, say},
};

const EXAMPLES: &str = r"Examples:
  kleene equiv 'math:(a+b)*' 're:(a*b*)*'
  kleene equiv samples/ends-in-ab.txt 're:[ab]*ab'
  kleene equiv --json samples/even-ones.txt samples/submissions/01.txt

Each submission gets a line and a budget of its own; Σ is the letters that it and the reference name.
Exit status: 2 if any source has an error, else 3 if a budget ran out, else 1 if any differs, else 0.";

/// Decide whether sources have the same language as a reference, and give the shortest counterexample
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language to compare with
    reference: OsString,
    /// The ones to compare
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<OsString>,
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
        let result = reference.compare(&reader, argument).map_err(|error| Failure::of(&error));
        match args.json {
            true => writeln!(io::stdout(), "{}", as_json(argument, &result))?,
            false => writeln!(io::stdout(), "{}", as_text(argument, &result))?,
        }
        statuses.push(match &result {
            Ok(difference) => Status::of(difference.is_none()),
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
    Language(Language),
    Transducer(Transducer),
    /// A Mata bits file, whose letters depend on the variables of the other file too.
    Bits(Raw),
}

/// The shortlex-least word that tells the reference from a submission.
struct Difference {
    word: String,
    how: How,
}

enum How {
    OnlyReferenceAccepts,
    OnlySubmissionAccepts,
    /// The reference's output and the submission's; none where the word cannot be read.
    Outputs([Option<String>; 2]),
}

impl Reference {
    fn read(reader: &Reader, argument: &OsStr) -> Result<Reference> {
        let raw = Raw::fetch(argument)?;
        let source = reader.parse(&raw)?;
        Ok(match reader.transducer(&source)? {
            Some(transducer) => Reference::Transducer(transducer.clone()),
            None if source.format == Some(Format::MataBits) => Reference::Bits(raw),
            None => Reference::Language(reader.language(source)?),
        })
    }

    fn compare(&self, reader: &Reader, argument: &OsStr) -> Result<Option<Difference>> {
        match self {
            Reference::Language(reference) => languages(reader, reference, reader.read(argument)?),
            Reference::Bits(raw) => {
                let mut pair = reader.parse_together(&[raw, &Raw::fetch(argument)?])?;
                let reference = reader.language(pair.remove(0))?;
                languages(reader, &reference, pair.remove(0))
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

fn languages(reader: &Reader, reference: &Language, submission: Source) -> Result<Option<Difference>> {
    let place = submission.place();
    let submission = reader.language(submission)?;
    let sigma = sigma([reference, &submission]);
    let (a, b) = (reference.automaton(&sigma, reader.budget)?, submission.automaton(&sigma, reader.budget)?);
    let witness = a.difference_from(&b, reader.budget).context(place)?;
    Ok(witness.map(|witness| Difference {
        word: sigma.spell(&witness.word),
        how: if witness.in_first { How::OnlyReferenceAccepts } else { How::OnlySubmissionAccepts },
    }))
}

fn as_text(argument: &OsStr, result: &Result<Option<Difference>, Failure>) -> String {
    let verdict = match result {
        Ok(None) => "equivalent".into(),
        Ok(Some(Difference { word, how })) => match how {
            How::OnlyReferenceAccepts => format!("differs: rejects {}, which the reference accepts", quoted(word)),
            How::OnlySubmissionAccepts => format!("differs: accepts {}, which the reference rejects", quoted(word)),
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

fn as_json(argument: &OsStr, result: &Result<Option<Difference>, Failure>) -> Value {
    let mut object = json!({"source": argument.to_string_lossy(), "holds": null, "witness": null});
    match result {
        Ok(None) => object["holds"] = true.into(),
        Ok(Some(Difference { word, how })) => {
            object["holds"] = false.into();
            object["witness"] = word.as_str().into();
            match how {
                How::OnlyReferenceAccepts => object["accepted_by"] = "reference".into(),
                How::OnlySubmissionAccepts => object["accepted_by"] = "submission".into(),
                How::Outputs([a, b]) => object["outputs"] = json!({"reference": a, "submission": b}),
            }
        }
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
