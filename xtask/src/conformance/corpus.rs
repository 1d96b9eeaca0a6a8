//! Checks the answers that `corpus/expected.json` gives for automata, regexes and transducers in other tools' files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Transducer};
use kleene_formats::Model;
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
struct Expected {
    files: BTreeMap<String, Entry>,
}

#[derive(Deserialize)]
struct Entry {
    #[serde(rename = "type")]
    kind: Option<String>,
    rhs: Option<String>,
    #[serde(default)]
    cases: Vec<Value>,
    #[serde(flatten)]
    facts: BTreeMap<String, Value>,
}

const KINDS: &[&str] = &["fa", "re", "mealy", "moore", "NFA-explicit", "NFA-bits"];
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
    let (checked, skipped): (Vec<_>, Vec<_>) = (expected.files.iter())
        .filter(|(name, _)| format!("corpus/{name}").contains(filter))
        .partition(|(_, entry)| entry.kind.as_deref().is_some_and(|kind| KINDS.contains(&kind)));
    let mut counts = Counts::default();
    for (name, entry) in &checked {
        if verbose {
            eprintln!("corpus/{name}");
        }
        let answers = answers(folder, name, entry);
        let faults = match &answers {
            Ok(answers) => answers.iter().filter_map(Answer::fault).collect(),
            Err(error) => vec![format!("{error:#}")],
        };
        faults.iter().for_each(|fault| println!("FAILED corpus/{name}: {fault}"));
        counts.passed += answers.map_or(0, |answers| answers.len() - faults.len());
        counts.failed += faults.len();
    }
    let (files, checks, skipped) = (checked.len(), counts.passed + counts.failed, skipped.len());
    println!("corpus: {checks} checks on {files} files; {skipped} files of other kinds skipped");
    Ok(counts)
}

struct Answer<'e> {
    question: String,
    expected: &'e Value,
    found: Value,
}

impl Answer<'_> {
    fn fault(&self) -> Option<String> {
        let Answer { question, expected, found } = self;
        (found != *expected).then(|| format!("{question}: expected {expected}, found {found}"))
    }
}

fn answers<'e>(folder: &Path, name: &str, entry: &'e Entry) -> Result<Vec<Answer<'e>>> {
    let budget = Budget::default();
    let names: Vec<&str> = [name].into_iter().chain(entry.rhs.as_deref()).collect();
    let read = |name: &&str| std::fs::read(folder.join(name)).with_context(|| format!("cannot read {name}"));
    let files = names.iter().map(read).collect::<Result<Vec<_>>>()?;
    let (mut automata, mut transducer) = (Vec::new(), None);
    let documents = kleene_formats::read_together(&files.iter().map(Vec::as_slice).collect::<Vec<_>>(), None, budget);
    for (name, document) in names.iter().zip(documents) {
        match document.map_err(|error| anyhow!("{name}:{}: {error}", error.line().unwrap_or(1)))?.model {
            Model::Automaton(automaton) => automata.push(automaton),
            Model::Term(term) => automata.push(Automaton::from_term(&term, None, budget)?),
            Model::Transducer(machine) => transducer = Some(machine),
            _ => bail!("{name} was read as a model that no answer is about"),
        }
    }

    let mut answers = Vec::new();
    for case in &entry.cases {
        let input = case["input"].as_str().context("a case's input is not a string")?;
        let (field, found) = match &transducer {
            Some(transducer) => ("output", json!(output(transducer, input))),
            None => ("accept", json!(automata[0].accepts(&automata[0].letters().word(input)))),
        };
        let expected = case.get(field).with_context(|| format!("the case {input:?} has no `{field}`"))?;
        answers.push(Answer { question: format!("{field} on {input:?}"), expected, found });
    }
    for (question, expected) in entry.facts.iter().filter(|(key, _)| FACTS.contains(&key.as_str())) {
        answers.push(Answer { question: question.clone(), expected, found: fact(question, &automata, budget)? });
    }
    ensure!(!answers.is_empty(), "no answers are given for it");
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
        ("min_dfa_states", [only, ..]) => json!(only.minimize(budget)?.trim().len()),
        ("lhs_in_rhs", [lhs, rhs]) => json!(lhs.not_included_in(rhs, budget)?.is_none()),
        ("rhs_in_lhs", [lhs, rhs]) => json!(rhs.not_included_in(lhs, budget)?.is_none()),
        ("equivalent", [lhs, rhs]) => json!(lhs.difference_from(rhs, budget)?.is_none()),
        ("intersection_empty", [lhs, rhs]) => json!(lhs.intersection(rhs, budget)?.shortest_word().is_none()),
        _ => bail!("`{question}` cannot be asked of these files"),
    })
}
