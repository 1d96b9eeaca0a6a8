//! `kleene run`: what a machine does with some words.

use std::{ffi::OsString, io::Write, path::PathBuf};

use anyhow::{Context, Result, bail};
use kleene_automata::{
    Budget, OverBudget,
    finite::{Automaton, EPSILON, Kind, Letters, Transducer, Word},
};
use kleene_regex::Matcher;
use kleene_syntax::Letter;
use serde_json::{Map, Value, json};

use crate::{
    limits, output,
    show::{self, quoted},
    source::{self, SourceFlags},
    status::{Status, warn},
    text,
};

const EXAMPLES: &str = r"Examples:
  kleene run samples/even-ones.txt 0110 ''
  kleene run --trace samples/ends-in-ab.txt bab
  kleene run --pump 'math:a(bc)*d' abcbcd
  kleene run --json samples/edges.txt 0110

Here --max-steps bounds the letters read from each word.
Exit status: 0 every word is accepted, 1 one is not, 2 error, 3 a budget ran out.";

/// With this many bytes of words, `auto` tries to compile the automaton.
const WORTH_COMPILING: usize = 64 << 10;

/// How many different letters outside the alphabet get a note on standard error.
const NOTES: usize = 10;

/// Run words through an automaton, an expression or a transducer
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// The inputs, with spaces between tokens; after -- they may begin with - [default: the empty word]
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Also run each line of this file, or of standard input for -
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// Show the states after each letter, and an accepting path
    #[arg(long)]
    trace: bool,
    /// Split each accepted word into xyz such that every xyⁿz is accepted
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
    /// Compile if there is enough input to repay it
    Auto,
    /// Follow the edges of the machine as it is written
    Interp,
    /// Compile its minimal DFA to native code
    Jit,
    /// For Turing machines
    Macro,
}

pub fn run(args: &Args) -> Result<Status> {
    source::check_stdin(args.lines.iter().map(|path| path.as_os_str()).chain([&*args.source]))?;
    // A short limit on the run is not meant for building the machine.
    let (limits, reader) = (&args.flags.limits, args.flags.reader());
    let steps = reader.budget.steps.max(limits.memory_budget().steps);
    let reader = reader.with_budget(Budget { steps, ..reader.budget });
    let source = reader.read(&args.source)?;
    if args.engine == Engine::Macro {
        bail!("--engine macro is for Turing machines; use auto, interp or jit");
    }
    let lines = args.lines.as_ref().map(|path| text::utf8(text::read(path)?, &text::name(path))).transpose()?;
    let mut inputs: Vec<&str> = args.words.iter().map(String::as_str).collect();
    match &lines {
        Some(lines) => inputs.extend(lines.lines()),
        None if inputs.is_empty() => inputs.push(""),
        None => {}
    }

    let automaton;
    let machine = match reader.transducer(&source)? {
        Some(_) if args.pump => bail!("--pump is for the words of a language, and a transducer has none"),
        Some(_) if args.engine == Engine::Jit => bail!("--engine jit gives no output; run a transducer with interp"),
        Some(transducer) => Machine::Transducer(transducer),
        None => {
            automaton = reader.automaton(source)?;
            Machine::Acceptor(&automaton, compile(args, &automaton, &inputs, reader.budget)?.map(Box::new))
        }
    };
    let most_steps = limits.max_steps.as_ref().map(limits::Steps::saturated);
    let is_dfa = matches!(machine, Machine::Acceptor(automaton, _) if automaton.kind() == Kind::Dfa);
    let runner = Runner { args, machine, is_dfa, most_steps, budget: reader.budget };

    let (mut out, mut status, mut noted) = (output::stdout(), Status::Yes, Vec::new());
    for input in inputs {
        let outcome = runner.outcome(input)?;
        status = status.and(outcome.verdict.status());
        let note = outcome.note.clone().filter(|note| noted.len() < NOTES && !noted.contains(note));
        match args.json {
            true => writeln!(out, "{}", outcome.json(input))?,
            false => write!(out, "{}", outcome.text(input))?,
        }
        if let Some(note) = note {
            out.flush()?;
            warn(&note);
            noted.push(note);
        }
    }
    out.flush()?;
    Ok(status)
}

fn compile(args: &Args, automaton: &Automaton, inputs: &[&str], budget: Budget) -> Result<Option<Matcher>> {
    let bytes: usize = inputs.iter().map(|input| input.len()).sum();
    match args.engine {
        Engine::Jit if args.trace => bail!("native code leaves no trace; use --trace with --engine interp"),
        Engine::Jit => match Matcher::new(automaton, kleene_regex::Engine::Jit, budget) {
            Err(kleene_regex::Error::TooBig { limit }) => Err(OverBudget::Bytes(limit)).context("--engine jit"),
            matcher => Ok(Some(matcher?)),
        },
        // Trying may cost about as much as interpreting would, and no more.
        Engine::Auto if bytes >= WORTH_COMPILING && !args.trace && !args.json => {
            let budget = Budget { steps: budget.steps.min(100 * bytes as u64), ..budget };
            Ok(Matcher::new(automaton, kleene_regex::Engine::Auto, budget).ok())
        }
        _ => Ok(None),
    }
}

enum Machine<'a> {
    Acceptor(&'a Automaton, Option<Box<Matcher>>),
    Transducer(&'a Transducer),
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Accept,
    Reject,
    Halt,
    Unknown,
}

impl Verdict {
    fn of(accepted: bool) -> Verdict {
        if accepted { Verdict::Accept } else { Verdict::Reject }
    }

    fn name(self) -> &'static str {
        match self {
            Verdict::Accept => "accept",
            Verdict::Reject => "reject",
            Verdict::Halt => "halt",
            Verdict::Unknown => "unknown",
        }
    }

    fn status(self) -> Status {
        match self {
            Verdict::Accept | Verdict::Halt => Status::Yes,
            Verdict::Reject => Status::No,
            Verdict::Unknown => Status::OutOfBudget,
        }
    }
}

/// What became of one word.
struct Outcome {
    verdict: Verdict,
    steps: u64,
    state: Option<String>,
    output: Option<String>,
    note: Option<String>,
    /// The trace and the decomposition, as lines and as JSON fields.
    lines: String,
    fields: Map<String, Value>,
}

impl Outcome {
    fn new(verdict: Verdict, steps: u64) -> Outcome {
        Outcome { verdict, steps, state: None, output: None, note: None, lines: String::new(), fields: Map::new() }
    }

    fn text(&self, input: &str) -> String {
        let output = self.output.as_ref().map_or(String::new(), |output| format!(" → {}", quoted(output)));
        format!("{} {}{output}\n{}", self.verdict.name(), quoted(input), self.lines)
    }

    fn json(mut self, input: &str) -> Value {
        let mut object = json!({
            "input": input,
            "verdict": self.verdict.name(),
            "steps": self.steps.to_string(),
            "state": self.state,
            "output": self.output,
            "note": self.note,
        });
        object.as_object_mut().expect("an object").append(&mut self.fields);
        object
    }
}

struct Runner<'a> {
    args: &'a Args,
    machine: Machine<'a>,
    is_dfa: bool,
    most_steps: Option<u64>,
    budget: Budget,
}

impl Runner<'_> {
    fn outcome(&self, input: &str) -> Result<Outcome> {
        let letters = match self.machine {
            Machine::Acceptor(automaton, _) => automaton.letters(),
            Machine::Transducer(transducer) => transducer.machine().letters(),
        };
        let steps = if letters.has_tokens() { letters.word(input).0.len() } else { input.chars().count() } as u64;
        if let Some(most) = self.most_steps.filter(|&most| steps > most) {
            let note = Some(limits::describe(OverBudget::Steps(most)));
            return Ok(Outcome { note, ..Outcome::new(Verdict::Unknown, most) });
        }
        let mut outcome = match &self.machine {
            Machine::Acceptor(_, Some(matcher)) => Outcome::new(Verdict::of(matcher.is_match(input)), steps),
            Machine::Acceptor(automaton, None) => self.interpret(automaton, &letters.word(input)),
            Machine::Transducer(transducer) => self.transduce(transducer, &letters.word(input)),
        };
        if outcome.verdict == Verdict::Reject {
            outcome.note = stranger(letters, input).or(outcome.note);
        }
        if let (true, Machine::Acceptor(automaton, _)) = (self.args.pump, &self.machine) {
            let pumping = automaton.pump(&letters.word(input), self.budget)?;
            outcome.lines += &match &pumping {
                Some(pumping) => format!("  {}\n", show::pumping(letters, pumping)),
                None if outcome.verdict == Verdict::Accept => "  too short to pump: no state repeats\n".into(),
                None => String::new(),
            };
            outcome.fields.insert("pump".into(), pumping.map(|pumping| show::pumping_json(letters, &pumping)).into());
        }
        Ok(outcome)
    }

    fn interpret(&self, automaton: &Automaton, word: &Word) -> Outcome {
        let mut outcome = Outcome::new(Verdict::Reject, word.0.len() as u64);
        if self.is_dfa {
            let step = |state, letter| automaton.targets(state, automaton.letters().symbol(letter)?).next();
            let last = word.0.iter().try_fold(automaton.starts()[0], step);
            outcome.verdict = Verdict::of(last.is_some_and(|state| automaton.is_accepting(state)));
            outcome.state = last.map(|state| automaton.name(state).into());
        } else {
            outcome.verdict = Verdict::of(automaton.accepts(word));
        }
        if self.args.trace {
            show_trace(automaton, word, self.is_dfa, &mut outcome);
        }
        outcome
    }

    fn transduce(&self, transducer: &Transducer, word: &Word) -> Outcome {
        let (run, machine) = (transducer.run(word), transducer.machine());
        let read = run.states.len().saturating_sub(1);
        let mut outcome = Outcome::new(if run.finished { Verdict::Halt } else { Verdict::Reject }, read as u64);
        outcome.state = run.states.last().map(|&state| machine.name(state).into());
        outcome.output = run.finished.then(|| run.outputs.concat());
        if let (false, Some(state), Some(letter)) = (run.finished, &outcome.state, word.0.get(read)) {
            outcome.note = Some(format!("state {} has no edge for {}", quoted(state), quoted(&letter.to_string())));
        }
        if self.args.trace {
            // A Mealy machine writes nothing in its start state.
            let outputs = (!transducer.is_moore()).then_some("").into_iter().chain(run.outputs.iter().map(|o| &**o));
            let (mut rows, mut objects) = (vec![["read", "state", "output"].map(String::from).to_vec()], Vec::new());
            for ((letter, &state), output) in letters_read(word).zip(&run.states).zip(outputs) {
                objects.push(json!({"read": letter, "states": [machine.name(state)], "output": output}));
                rows.push(vec![letter.unwrap_or_default(), machine.name(state).into(), output.into()]);
            }
            outcome.lines = show::table("  ", &rows);
            outcome.fields.insert("trace".into(), objects.into());
        }
        outcome
    }
}

/// What was just read at each point of a run: nothing at first, then each letter.
fn letters_read(word: &Word) -> impl Iterator<Item = Option<String>> {
    [None].into_iter().chain(word.0.iter().map(|letter| Some(letter.to_string())))
}

fn show_trace(automaton: &Automaton, word: &Word, is_dfa: bool, outcome: &mut Outcome) {
    let trace = automaton.trace(word);
    let (mut rows, mut objects) =
        (vec![vec!["read".into(), if is_dfa { "state" } else { "states" }.into()]], Vec::new());
    for (letter, set) in letters_read(word).zip(&trace.sets) {
        let names: Vec<_> = set.iter().map(|&state| automaton.name(state)).collect();
        let shown = if is_dfa && set.len() == 1 { names.concat() } else { automaton.set_name(set) };
        objects.push(json!({"read": letter, "states": names}));
        rows.push(vec![letter.unwrap_or_default(), shown]);
    }
    outcome.lines = show::table("  ", &rows);
    outcome.fields.insert("trace".into(), objects.into());

    let mut letters = word.0.iter().map(Letter::to_string);
    let path = trace.path.as_ref().map(|path| {
        let edges = path.iter().map(|&(from, symbol, to)| {
            let read = if symbol == EPSILON { None } else { letters.next() };
            [automaton.name(from).into(), read.unwrap_or_default(), automaton.name(to).into()]
        });
        edges.collect::<Vec<[String; 3]>>()
    });
    if let (false, Some(edges @ [[start, ..], ..])) = (is_dfa, path.as_deref()) {
        let arrows = edges.iter().map(|[_, read, to]| format!(" -{}→ {to}", if read.is_empty() { "ε" } else { read }));
        outcome.lines += &format!("  path: {}\n", show::printable(&(start.clone() + &arrows.collect::<String>())));
    }
    outcome.fields.insert("path".into(), json!(path));
}

/// A note on the first letter of the input that is outside Σ.
fn stranger(letters: &Letters, input: &str) -> Option<String> {
    let is_strange = |letter: &Letter| letters.symbol(letter).is_none();
    let letter = match letters.has_tokens() {
        true => letters.word(input).0.into_iter().find(is_strange)?,
        false => input.chars().map(Letter::Char).find(is_strange)?,
    };
    let advice = if matches!(input, "ε" | "λ") { "; the empty word is written ''" } else { "" };
    Some(format!("{} is not in the alphabet{advice}", quoted(&show::clipped(&letter.to_string(), 60))))
}
