//! Checks the answers that `corpus/expected.json` gives for other tools' files, and for its busy beavers.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Transducer};
use kleene_formats::Model;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{context_free, machines};

#[derive(Deserialize)]
struct Expected {
    files: BTreeMap<String, Entry>,
    #[serde(default)]
    busy_beavers: Vec<Value>,
}

#[derive(Deserialize)]
struct Entry {
    rhs: Option<String>,
    #[serde(default)]
    cases: Vec<Value>,
    #[serde(flatten)]
    facts: BTreeMap<String, Value>,
}

const FACTS: &[&str] = &["min_dfa_states", "lhs_in_rhs", "rhs_in_lhs", "equivalent", "intersection_empty"];

/// Checks that passed and failed. A file that cannot be read is one failure.
#[derive(Default)]
pub struct Counts {
    pub passed: usize,
    pub failed: usize,
}

/// The corpus in `data`, or `data` itself if that is one.
pub fn find(data: &Path) -> Option<PathBuf> {
    [data.join("corpus"), data.into()].into_iter().find(|folder| folder.join("expected.json").is_file())
}

pub fn run(folder: &Path, filter: &str, verbose: bool) -> Result<Counts> {
    let path = folder.join("expected.json");
    let read = || -> Result<Expected> { Ok(serde_json::from_slice(&std::fs::read(&path)?)?) };
    let expected = read().with_context(|| format!("cannot read {}", path.display()))?;
    let is_chosen = |name: &str| format!("corpus/{name}").contains(filter);
    let mut counts = Counts::default();
    let mut check = |name: &str, answers: &dyn Fn() -> Result<Vec<Answer>>| {
        if verbose {
            eprintln!("corpus/{name}");
        }
        let answers = answers();
        let faults = match &answers {
            Ok(answers) if answers.is_empty() => vec!["no answers are given for it".into()],
            Ok(answers) => answers.iter().filter_map(Answer::fault).collect(),
            Err(error) => vec![format!("{error:#}")],
        };
        faults.iter().for_each(|fault| println!("FAILED corpus/{name}: {fault}"));
        counts.passed += answers.map_or(0, |answers| answers.len().saturating_sub(faults.len()));
        counts.failed += faults.len();
    };
    let files = expected.files.iter().filter(|(name, _)| is_chosen(name));
    let files = files.inspect(|(name, entry)| check(name, &|| answers(folder, name, entry))).count();
    let named = |entry: &Value| format!("busy-beavers/{}", entry["machine"].as_str().unwrap_or(""));
    let beavers = expected.busy_beavers.iter().filter(|entry| is_chosen(&named(entry)));
    let beavers = beavers.inspect(|entry| check(&named(entry), &|| machines::busy_beaver(entry))).count();
    println!("corpus: {} checks on {files} files and {beavers} busy beavers", counts.passed + counts.failed);
    Ok(counts)
}

pub struct Answer {
    question: String,
    expected: Value,
    found: Value,
}

impl Answer {
    fn fault(&self) -> Option<String> {
        let Answer { question, expected, found } = self;
        let agrees = match (expected, found) {
            // A count is found as a string, since it may have any size.
            (Value::Number(count), Value::String(digits)) => count.to_string() == *digits,
            (Value::Number(a), Value::Number(b)) if b.is_f64() => {
                a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
            }
            _ => found == expected,
        };
        (!agrees).then(|| format!("{question}: expected {expected}, found {found}"))
    }
}

/// An answer for each field of a case. A field that `find` does not know is an error, so none is passed over.
pub fn ask(case: &Value, setting: &str, find: impl Fn(&str) -> Result<Option<Value>>) -> Result<Vec<Answer>> {
    let fields = case.as_object().context("a case is not an object")?.iter().filter(|(field, _)| *field != "input");
    let answer = |(field, expected): (&String, &Value)| {
        let found = find(field)?.with_context(|| format!("`{field}` cannot be asked of this file"))?;
        Ok(Answer { question: format!("{field} on {}{setting}", case["input"]), expected: expected.clone(), found })
    };
    fields.map(answer).collect()
}

fn answers(folder: &Path, name: &str, entry: &Entry) -> Result<Vec<Answer>> {
    let budget = Budget::default();
    let names: Vec<&str> = [name].into_iter().chain(entry.rhs.as_deref()).collect();
    let read = |name: &&str| std::fs::read(folder.join(name)).with_context(|| format!("cannot read {name}"));
    let files = names.iter().map(read).collect::<Result<Vec<_>>>()?;
    let (mut automata, mut transducer) = (Vec::new(), None);
    let documents = kleene_formats::read_together(&files.iter().map(Vec::as_slice).collect::<Vec<_>>(), None, budget);
    for (name, document) in names.iter().zip(documents) {
        let document = document.map_err(|error| anyhow!("{name}:{}: {error}", error.line().unwrap_or(1)))?;
        match document.model {
            Model::Grammar(grammar) => return context_free::grammar(&grammar, &folder.join(name), &entry.cases),
            Model::Pda(pda) => return context_free::pda(&pda, &entry.cases),
            Model::Machine(machine) => return machines::machine(&machine, document.format, &entry.cases),
            Model::Automaton(automaton) => automata.push(automaton),
            Model::Term(term) => automata.push(Automaton::from_term(&term, None, budget)?),
            Model::Transducer(machine) => transducer = Some(machine),
            _ => bail!("{name} was read as a model that no answer is about"),
        }
    }

    let mut answers = Vec::new();
    for case in &entry.cases {
        let input = context_free::input(case)?;
        let (field, found) = match &transducer {
            Some(transducer) => ("output", json!(output(transducer, input))),
            None => ("accept", json!(automata[0].accepts(&automata[0].letters().word(input)))),
        };
        let expected = case.get(field).with_context(|| format!("the case {input:?} has no `{field}`"))?.clone();
        answers.push(Answer { question: format!("{field} on {input:?}"), expected, found });
    }
    for (question, expected) in entry.facts.iter().filter(|(key, _)| FACTS.contains(&key.as_str())) {
        answers.push(Answer {
            question: question.clone(),
            expected: expected.clone(),
            found: fact(question, &automata, budget)?,
        });
    }
    Ok(answers)
}

fn output(transducer: &Transducer, input: &str) -> Option<String> {
    let run = transducer.run(&transducer.machine().letters().word(input));
    run.finished.then(|| run.outputs.concat())
}

fn fact(question: &str, automata: &[Automaton], budget: Budget) -> Result<Value> {
    Ok(match (question, automata) {
        // The corpus leaves out the dead state, which is all that the empty language has.
        ("min_dfa_states", [only, ..]) if only.shortest_word().is_none() => json!(0),
        ("min_dfa_states", [only, ..]) => json!(only.minimize(budget)?.trim().state_count()),
        ("lhs_in_rhs", [lhs, rhs]) => json!(lhs.not_included_in(rhs, budget)?.is_none()),
        ("rhs_in_lhs", [lhs, rhs]) => json!(rhs.not_included_in(lhs, budget)?.is_none()),
        ("equivalent", [lhs, rhs]) => json!(lhs.difference_from(rhs, budget)?.is_none()),
        ("intersection_empty", [lhs, rhs]) => json!(lhs.intersection(rhs, budget)?.shortest_word().is_none()),
        _ => bail!("`{question}` cannot be asked of these files"),
    })
}
