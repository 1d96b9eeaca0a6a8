//! `kleene run`: what a machine does with some words.

mod context_free;
mod finite;
mod machine;

use std::{ffi::OsString, io::Write, path::PathBuf};

use anyhow::{Result, ensure};
use kleene_automata::OverBudget;
use kleene_formats::Model;
use kleene_tm::Verdict;
use serde_json::{Map, Value, json};

use crate::{
    limits, output,
    show::{printable, quoted},
    source::{self, Family, SourceFlags},
    status::{Status, warn},
    text,
};

const EXAMPLES: &str = r"Examples:
  kleene run samples/even-ones.txt 0110 ''
  kleene run --trace samples/ends-in-ab.txt bab
  kleene run --pump 'math:a(bc)*d' abcbcd
  kleene run --json samples/edges.txt 0110
  kleene run --trace samples/brackets-pda.txt '([])'
  kleene run --trace samples/increment-tm.txt 101
  kleene run tm:1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA

Exit status: 0 every run accepts or halts, 1 one rejects or loops, 2 error, 3 a budget ran out or Ctrl-C stopped it.";

const MAX_STEPS: &str = "Stop after N steps, like 5000 or 1e30: the moves of a Turing machine or a PDA, or else the \
                         letters read [default: a Turing machine gets the work of 2³² plain steps]";

/// How many different notes go to standard error.
const NOTES: usize = 10;

/// Run words through an automaton, an expression, a grammar, a PDA or a Turing machine
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true, mut_arg("max_steps", |arg| arg.help(MAX_STEPS)))]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// The inputs, with spaces between tokens; after -- they may begin with - [default: the file's own input, or the
    /// empty word]
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Also run each line of this file, or of standard input for -
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// What a Turing machine's second tape starts with; repeat it for the third and so on
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    tape: Vec<String>,
    /// Show the states or configurations along the way, or a grammar's derivation
    #[arg(long)]
    trace: bool,
    /// Split each accepted word as the pumping lemma does
    #[arg(long)]
    pump: bool,
    /// How to run the machine
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// Print one JSON object for each word
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    /// Compile or accelerate when that pays
    Auto,
    /// Follow the machine as it is written
    Interp,
    /// Compile a finite automaton or a Turing machine to native code
    Jit,
    /// Leap over the repeating work of a Turing machine with one tape
    Macro,
}

pub fn run(args: &Args) -> Result<Status> {
    source::check_stdin(args.lines.iter().map(|path| path.as_os_str()).chain([&*args.source]))?;
    let reader = args.flags.reader().for_runs();
    let source = reader.read_only(&args.source)?;
    let lines = args.lines.as_deref().map(text::read_lines).transpose()?;
    let default = source.default_input.clone().unwrap_or_default();
    let mut inputs: Vec<&str> = args.words.iter().map(String::as_str).collect();
    match &lines {
        Some(lines) => inputs.extend(lines.lines()),
        None if inputs.is_empty() => inputs.push(&default),
        None => {}
    }
    if let Model::Machine(machine) = &source.model {
        return machine::run(args, &source, machine, &inputs);
    }
    ensure!(args.engine != Engine::Macro, "--engine macro is for Turing machines; use auto, interp or jit");
    ensure!(args.tape.is_empty(), "--tape is for Turing machines");
    match source.family() {
        Family::Regular => finite::run(args, &reader, source, &inputs),
        _ => context_free::run(args, &reader, source, &inputs),
    }
}

/// Prints what becomes of each input, and returns the status of them all.
fn print_each<'a, 'i>(
    args: &Args,
    inputs: &[&'i str],
    mut run: impl FnMut(&'i str) -> Result<Outcome<'a>>,
) -> Result<Status> {
    let (mut out, mut status, mut noted) = (output::stdout(), Status::Yes, Vec::new());
    for input in inputs {
        let outcome = run(input)?;
        status = status.and(match outcome.verdict {
            Verdict::Accept | Verdict::Halt => Status::Yes,
            Verdict::Reject | Verdict::Loops => Status::No,
            Verdict::Unknown => Status::OutOfBudget,
        });
        let note = outcome.note.clone().filter(|note| noted.len() < NOTES && !noted.contains(note));
        let (is_last, is_slow) = (outcome.is_interrupted, outcome.is_slow);
        match args.json {
            true => outcome.write_json(input, &mut out)?,
            false => outcome.write_text(input, &mut out)?,
        }
        if note.is_some() || is_slow {
            out.flush()?;
        }
        if let Some(note) = note {
            warn(&note);
            noted.push(note);
        }
        if is_last {
            break;
        }
    }
    out.flush()?;
    Ok(status)
}

fn verdict(accepted: bool) -> Verdict {
    if accepted { Verdict::Accept } else { Verdict::Reject }
}

/// What became of one word.
struct Outcome<'a> {
    verdict: Verdict,
    /// A decimal number, unless there are too many to count.
    steps: Option<String>,
    state: Option<String>,
    output: Option<String>,
    note: Option<String>,
    /// The end of the first line.
    summary: String,
    /// The configurations or sentential forms of a trace, which are made as they are printed.
    trace: Option<Box<dyn Iterator<Item = String> + 'a>>,
    /// Whatever else there is to say, as lines and as JSON fields.
    lines: String,
    fields: Map<String, Value>,
    /// Whether the next word may keep the user waiting.
    is_slow: bool,
    is_interrupted: bool,
}

impl<'a> Outcome<'a> {
    fn new(verdict: Verdict, steps: impl ToString) -> Outcome<'a> {
        Outcome {
            verdict,
            steps: Some(steps.to_string()),
            state: None,
            output: None,
            note: None,
            summary: String::new(),
            trace: None,
            lines: String::new(),
            fields: Map::new(),
            is_slow: false,
            is_interrupted: false,
        }
    }

    /// The outcome of a run that needs `steps`, if `--max-steps` allows fewer.
    fn over_limit(args: &Args, steps: u64) -> Option<Outcome<'a>> {
        let most = args.flags.limits.max_steps.as_ref()?.saturated();
        let unknown = || Outcome::new(Verdict::Unknown, most);
        (steps > most).then(|| Outcome { note: Some(limits::describe(OverBudget::Steps(most))), ..unknown() })
    }

    fn write_text(self, input: &str, out: &mut impl Write) -> Result<()> {
        let output = self.output.as_ref().map_or(String::new(), |output| format!(" → {}", quoted(output)));
        writeln!(out, "{} {}{output}{}", self.verdict, quoted(input), self.summary)?;
        self.trace.into_iter().flatten().try_for_each(|line| writeln!(out, "  {}", printable(&line)))?;
        Ok(out.write_all(self.lines.as_bytes())?)
    }

    fn write_json(mut self, input: &str, out: &mut impl Write) -> Result<()> {
        let mut object = json!({
            "input": input,
            "verdict": self.verdict.to_string(),
            "steps": self.steps,
            "state": self.state,
            "output": self.output,
            "note": self.note,
        });
        object.as_object_mut().expect("an object").append(&mut self.fields);
        let object = object.to_string();
        let Some(trace) = self.trace else { return Ok(writeln!(out, "{object}")?) };
        write!(out, "{},\"trace\":[", &object[..object.len() - 1])?;
        for (step, line) in trace.enumerate() {
            write!(out, "{}{}", if step == 0 { "" } else { "," }, Value::from(line))?;
        }
        Ok(writeln!(out, "]}}")?)
    }
}
