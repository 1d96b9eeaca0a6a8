//! Runs of finite automata, expressions and transducers.

use anyhow::{Context, Result, bail};
use kleene_automata::{
    Budget, OverBudget,
    finite::{Automaton, EPSILON, Kind, Transducer, Word},
};
use kleene_regex::Matcher;
use kleene_syntax::Letter;
use kleene_tm::Verdict;
use serde_json::json;

use super::{Args, Engine, Outcome, print_each, verdict};
use crate::{
    show::{self, quoted},
    source::{Reader, Source, spelling::stranger},
    status::Status,
};

/// With this many bytes of words, `auto` tries to compile the automaton.
const WORTH_COMPILING: usize = 64 << 10;

pub fn run(args: &Args, reader: &Reader, source: Source, inputs: &[&str]) -> Result<Status> {
    let automaton;
    let machine = match reader.transducer(&source)? {
        Some(_) if args.pump => bail!("--pump is for the words of a language, and a transducer has none"),
        Some(_) if args.engine == Engine::Jit => bail!("--engine jit gives no output; run a transducer with interp"),
        Some(transducer) => Machine::Transducer(transducer),
        None => {
            automaton = reader.automaton(source)?;
            Machine::Acceptor(&automaton, compile(args, &automaton, inputs, reader.budget)?.map(Box::new))
        }
    };
    let is_dfa = matches!(machine, Machine::Acceptor(automaton, _) if automaton.kind() == Kind::Dfa);
    let runner = Runner { args, machine, is_dfa, budget: reader.budget };
    print_each(args, inputs, |input| runner.outcome(input))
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

struct Runner<'a> {
    args: &'a Args,
    machine: Machine<'a>,
    is_dfa: bool,
    budget: Budget,
}

impl Runner<'_> {
    fn outcome(&self, input: &str) -> Result<Outcome<'static>> {
        let letters = match self.machine {
            Machine::Acceptor(automaton, _) => automaton.letters(),
            Machine::Transducer(transducer) => transducer.machine().letters(),
        };
        let steps = if letters.has_tokens() { letters.word(input).0.len() } else { input.chars().count() } as u64;
        if let Some(outcome) = Outcome::over_limit(self.args, steps) {
            return Ok(outcome);
        }
        let mut outcome = match &self.machine {
            Machine::Acceptor(_, Some(matcher)) => Outcome::new(verdict(matcher.is_match(input)), steps),
            Machine::Acceptor(automaton, None) => self.interpret(automaton, &letters.word(input)),
            Machine::Transducer(transducer) => self.transduce(transducer, &letters.word(input)),
        };
        if outcome.verdict == Verdict::Reject {
            outcome.note = stranger(letters, &letters.word(input)).or(outcome.note);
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

    fn interpret(&self, automaton: &Automaton, word: &Word) -> Outcome<'static> {
        let mut outcome = Outcome::new(Verdict::Reject, word.0.len() as u64);
        if self.is_dfa {
            let step = |state, letter| automaton.targets(state, automaton.letters().symbol(letter)?).next();
            let last = word.0.iter().try_fold(automaton.starts()[0], step);
            outcome.verdict = verdict(last.is_some_and(|state| automaton.is_accepting(state)));
            outcome.state = last.map(|state| automaton.name(state).into());
        } else {
            outcome.verdict = verdict(automaton.accepts(word));
        }
        if self.args.trace {
            show_trace(automaton, word, self.is_dfa, &mut outcome);
        }
        outcome
    }

    fn transduce(&self, transducer: &Transducer, word: &Word) -> Outcome<'static> {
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
        let shown = if is_dfa && set.len() == 1 { names.concat() } else { automaton.name_of_set(set) };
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
