//! `kleene verify`: proofs and tests of each stage that one pattern goes through.

use std::io::Write;

use kleene_regex::verify::{Failure, Outcome, Stage, stages};
use serde_json::json;

use crate::{
    limits::{self, Limits},
    output,
    pattern::{PatternFlags, failure},
    status::{Status, warn},
};

const EXAMPLES: &str = r"Examples:
  kleene verify '[a-z]+ing'
  kleene verify --lines -i 'error|timeout'
  kleene verify --json '\b(\d{3})-(\d{4})\b'

A stage is proved if it was decided for every text, and tested if it was run on texts that take every
transition of the DFA.

Exit status: 0 every stage is right, 1 one is wrong, 2 error, 3 a budget ran out.";

/// Check each stage that a pattern is compiled through, from its NFA to its machine code
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// A regular expression in Rust's syntax
    pattern: String,
    /// Print one JSON object for each stage
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    flags: PatternFlags,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let stages = stages(&args.pattern, &args.flags.config(), args.limits.budget()).map_err(failure)?;
    let mut out = output::stdout();
    let status = report(&mut out, &stages, args.json)?;
    out.flush()?;
    if let Some(unfinished) = stages.iter().find(|stage| judge(&stage.outcome).0 == Status::OutOfBudget) {
        warn(judge(&unfinished.outcome).2);
    }
    Ok(status)
}

/// Prints a line for each stage. One that is wrong settles the answer, even if others are unfinished.
fn report(out: &mut impl Write, stages: &[Stage], as_json: bool) -> std::io::Result<Status> {
    let width = stages.iter().map(|stage| stage.name.len()).max().unwrap_or(0);
    let mut overall = Status::Yes;
    for Stage { name, outcome } in stages {
        let (status, result, detail) = judge(outcome);
        overall = if [overall, status].contains(&Status::No) { Status::No } else { overall.and(status) };
        if !as_json {
            writeln!(out, "{name:width$}  {result:7}  {detail}")?;
            continue;
        }
        let mut object = json!({"stage": name, "result": result, "detail": detail});
        if let Outcome::Failed(Failure::Wrong { text: Some(text), .. }) = outcome {
            object["witness"] = String::from_utf8_lossy(text).into();
            object["witness_bytes"] = text[..].into();
        }
        writeln!(out, "{object}")?;
    }
    Ok(overall)
}

/// The status that `outcome` calls for, its name, and the rest of its line.
fn judge(outcome: &Outcome) -> (Status, &'static str, String) {
    match outcome {
        Outcome::Proved(what) => (Status::Yes, "proved", what.clone()),
        Outcome::Tested(what) => (Status::Yes, "tested", what.clone()),
        Outcome::Skipped(why) => (Status::Yes, "skipped", why.clone()),
        Outcome::Failed(Failure::OverBudget(over)) => (Status::OutOfBudget, "unknown", limits::describe(*over)),
        Outcome::Failed(wrong) => (Status::No, "wrong", wrong.to_string()),
        Outcome::TooBig(why) => (Status::OutOfBudget, "unknown", format!("{why}; raise it with --native-size-limit")),
    }
}

#[test]
fn a_wrong_stage_shows_its_text_and_settles_the_status() {
    let stages = [
        Stage { name: "skip", outcome: Outcome::Failed(Failure::on(*b"a\xFF", "it differs")) },
        Stage { name: "lanes", outcome: Outcome::TooBig("it is large".into()) },
    ];
    let shown = |as_json| {
        let mut out = Vec::new();
        assert_eq!(report(&mut out, &stages, as_json).unwrap(), Status::No);
        String::from_utf8(out).unwrap().lines().next().unwrap().to_owned()
    };
    assert_eq!(shown(false), r#"skip   wrong    it differs, on b"a\xff""#);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&shown(true)).unwrap()["witness_bytes"], json!([97, 255]));
}
