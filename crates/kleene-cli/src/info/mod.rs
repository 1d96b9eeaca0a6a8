//! `kleene info`: what a source is, and what can be decided about it.

mod context_free;
mod machine;

use std::{ffi::OsString, io::Write};

use anyhow::{Context, Result, ensure};
use kleene_automata::{
    Budget, OverBudget,
    finite::{Automaton, Kind, Letters, Word},
};
use kleene_formats::Model;
use serde_json::{Map, Value};

use crate::{
    decide::Bound,
    output,
    show::{self, quoted},
    source::{Reader, Source, SourceFlags},
    status::{Failure, Status},
};

const EXAMPLES: &str = r"Examples:
  kleene info samples/ends-in-ab.txt
  kleene info --json 're:[0-9a-f]{8}'
  kleene info --alphabet abc 'math:(a+b)*'
  kleene info samples/anbn.txt
  kleene info samples/expressions.txt --ambiguity
  kleene info samples/brackets-pda.txt
  kleene info samples/palindromes-tm.txt

Exit status: 0 done, 2 error, 3 a budget ran out; the facts that fit in it are printed.";

/// The fields that are always in the JSON, as null if they are not known.
const ALWAYS: [&str; 10] =
    ["kind", "states", "minimal_states", "empty", "shortest", "finite", "pump", "words", "universal", "missing"];

/// Show a source's kind and sizes, and whether its language is empty, finite or universal
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// Look for a grammar's shortest word with two parse trees; the status is 3 if the search leaves it open
    #[arg(long, visible_alias = "ambiguous")]
    ambiguity: bool,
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
    let mut facts = Facts::default();
    let result = gather(args, &reader, reader.read_only(&args.source)?, &mut facts);
    if result.is_ok() || result.as_ref().is_err_and(is_over_budget) {
        let mut out = output::stdout();
        match args.json {
            true => writeln!(out, "{}", facts.json())?,
            false => write!(out, "{}{}", show::table("", &facts.rows), facts.after)?,
        }
        out.flush()?;
    }
    result.map(|()| Status::Yes)
}

fn is_over_budget(error: &anyhow::Error) -> bool {
    Failure::of(error).status == Status::OutOfBudget
}

fn gather(args: &Args, reader: &Reader, source: Source, facts: &mut Facts) -> Result<()> {
    let place = source.place();
    facts.add("kind", source.kind(), source.kind());
    let is_grammar = matches!(source.model, Model::Grammar(_));
    ensure!(is_grammar || !args.ambiguity, "--ambiguity is for grammars; convert --to grammar makes one");
    ensure!(args.ambiguity || args.bound.max_length.is_none(), "--max-length goes with --ambiguity");
    match &source.model {
        Model::Grammar(_) => {
            let grammar = reader.grammar(source)?;
            context_free::grammar(&grammar, reader.budget, facts).context(place)?;
            return if args.ambiguity {
                context_free::ambiguity(&grammar, args.bound, reader.budget, facts)
            } else {
                Ok(())
            };
        }
        Model::Pda(_) => return context_free::pda(&reader.pda(source)?, reader.budget, facts).context(place),
        Model::Machine(machine) => {
            machine::machine(machine, source.default_input.as_deref(), facts);
            return Ok(());
        }
        _ => {}
    }
    if let Some(transducer) = reader.transducer(&source)? {
        facts.sizes(transducer.machine());
        facts.shape(transducer.machine());
        return Ok(());
    }
    // A GNFA has sizes of its own. An expression has those of the automaton that is built from it.
    let is_gnfa = matches!(source.model, Model::Gnfa(_));
    if let Model::Gnfa(gnfa) = &source.model {
        facts.count("states", gnfa.state_count());
        facts.count("transitions", gnfa.edges().len());
    }
    let automaton = reader.automaton(source)?;
    if is_gnfa {
        facts.alphabet(automaton.letters());
    } else {
        facts.sizes(&automaton);
        facts.shape(&automaton);
    }
    decide(&automaton, reader.budget, facts).context(place)
}

/// Asks every question, even after one has run out of budget.
fn decide(automaton: &Automaton, budget: Budget, facts: &mut Facts) -> Result<(), OverBudget> {
    let letters = automaton.letters();
    let minimal = automaton.minimize(budget);
    match &minimal {
        Ok(minimal) => facts.count("minimal_states", minimal.state_count()),
        Err(_) => facts.unknown("minimal_states"),
    }
    let best = minimal.as_ref().unwrap_or(automaton);
    // The minimal DFA gives every source of one language the same loop, but a huge one is slow to search.
    let smaller = if best.state_count() <= automaton.state_count().max(1 << 12) { best } else { automaton };

    facts.unless("empty", "shortest", "accepts", letters, smaller.shortest_word());

    let pumping = smaller.pump_witness();
    let mut count = Ok(());
    if let Some(pumping) = &pumping {
        facts.add("finite", false, format!("no: accepts every xyⁿz with {}", show::pumping(letters, pumping)));
        facts.fields.insert("pump".into(), show::pumping_json(letters, pumping));
        facts.fields.insert("words".into(), "infinite".into());
    } else {
        facts.flag("finite", true);
        match minimal.as_ref().map_err(|over| *over).and_then(|minimal| minimal.word_count(budget)) {
            Ok(words) => words.into_iter().for_each(|words| facts.text("words", &words.to_string())),
            Err(over) => {
                facts.unknown("words");
                count = Err(over);
            }
        }
    }

    let missing = best.missing_word(budget);
    match &missing {
        Ok(word) => facts.unless("universal", "missing", "rejects", letters, word.clone()),
        Err(_) => facts.unknown("universal"),
    }
    minimal.and(count).and(missing).map(drop)
}

/// Each fact as a row of text and as JSON.
#[derive(Default)]
struct Facts {
    rows: Vec<Vec<String>>,
    fields: Map<String, Value>,
    /// Lines of text after the rows.
    after: String,
}

impl Facts {
    fn add(&mut self, name: &str, value: impl Into<Value>, text: String) {
        self.rows.push(vec![name.replace('_', " "), text]);
        self.fields.insert(name.into(), value.into());
    }

    fn count(&mut self, name: &str, count: usize) {
        self.add(name, count, count.to_string());
    }

    fn text(&mut self, name: &str, text: &str) {
        self.add(name, text, text.into());
    }

    fn deterministic(&mut self, conflict: Option<String>) {
        self.add(
            "deterministic",
            conflict.is_none(),
            conflict.as_ref().map_or("yes".into(), |why| format!("no: {why}")),
        );
        self.fields.insert("conflict".into(), conflict.into());
    }

    fn flag(&mut self, name: &str, holds: bool) {
        self.add(name, holds, if holds { "yes" } else { "no" }.into());
    }

    fn unknown(&mut self, name: &str) {
        self.add(name, Value::Null, "unknown".into());
    }

    /// A property that holds unless there is a witness, which goes in `field`.
    fn unless(&mut self, name: &str, field: &str, verb: &str, letters: &Letters, witness: Option<Word>) {
        let Some(word) = witness.map(|word| letters.spell(&word)) else { return self.flag(name, true) };
        self.add(name, false, format!("no: {verb} {}", quoted(&word)));
        self.fields.insert(field.into(), word.into());
    }

    fn sizes(&mut self, automaton: &Automaton) {
        self.count("states", automaton.state_count());
        self.count("transitions", automaton.edge_count());
        self.alphabet(automaton.letters());
    }

    fn alphabet(&mut self, letters: &Letters) {
        self.list("alphabet", letters.iter().map(ToString::to_string).collect());
    }

    fn list(&mut self, field: &str, names: Vec<String>) {
        const SHOWN: usize = 40;
        let name = |name: &String| if name.trim().is_empty() { quoted(name) } else { show::clipped(name, 30) };
        let mut text = names.iter().take(SHOWN).map(name).collect::<Vec<_>>().join(" ");
        if names.len() > SHOWN {
            text += &format!(" … ({} in all)", names.len());
        }
        self.add(field, names, if text.is_empty() { "∅".into() } else { text });
    }

    fn shape(&mut self, automaton: &Automaton) {
        self.flag("deterministic", automaton.kind() == Kind::Dfa);
        self.flag("complete", automaton.is_complete());
    }

    fn json(mut self) -> Value {
        for name in ALWAYS {
            self.fields.entry(name).or_insert(Value::Null);
        }
        self.fields.into()
    }
}
