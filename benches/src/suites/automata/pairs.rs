//! Inclusion and equivalence on the corpus's pairs of Mata files, reading aside.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use kleene_automata::Budget;
use kleene_automata::finite::Automaton;
use kleene_formats::Model;
use serde::Deserialize;

use crate::race::median;
use crate::report::{Report, Table, Target, duration};
use crate::suites::{Settings, progress};

#[derive(Deserialize)]
struct Corpus {
    files: BTreeMap<String, Expected>,
}

#[derive(Deserialize)]
struct Expected {
    rhs: Option<String>,
    lhs_in_rhs: Option<bool>,
    rhs_in_lhs: Option<bool>,
    equivalent: Option<bool>,
}

pub fn run(settings: &Settings, corpus: &Path, report: &mut Report) -> Result<()> {
    let read = |name: &str| std::fs::read(corpus.join(name)).with_context(|| format!("cannot read corpus/{name}"));
    let Corpus { files } = serde_json::from_slice(&read("expected.json")?).context("corpus/expected.json")?;
    let header = ["row", "states", "lhs ⊆ rhs", "rhs ⊆ lhs", "equivalence", "all three"];
    let mut table = Table::new("The Mata pairs, reading aside:", header);
    let (mut slowest, faults) = (None::<(f64, String)>, report.faults.len());
    for (lhs, expected) in &files {
        let name = format!("mata/{}", lhs.trim_start_matches("nfa/").trim_end_matches("-lhs.mata"));
        let Some(rhs) = expected.rhs.as_ref().filter(|_| settings.wants(&name)) else { continue };
        progress(&name);
        match decide([&read(lhs)?, &read(rhs)?], expected, if settings.quick { 1 } else { 5 }) {
            Ok(([a, b], times)) => {
                let total = times.iter().sum();
                let mut row = vec![name.clone(), format!("{a} + {b}")];
                row.extend(times.into_iter().chain([total]).map(duration));
                table.rows.push(row);
                slowest = slowest.filter(|(most, _)| *most > total).or(Some((total, name)));
            }
            Err(why) => report.faults.push(format!("{name}: {why:#}")),
        }
    }
    report.tables.push(table);
    report.targets.extend(slowest.map(|(seconds, name)| Target {
        goal: "every Mata pair, all three questions: under 0.2 s".into(),
        measured: format!("slowest {}, {name}", duration(seconds)),
        met: seconds < 0.2 && report.faults.len() == faults,
    }));
    Ok(())
}

/// The sizes of a pair, and the median seconds of each question. Every answer is checked.
fn decide(files: [&[u8]; 2], expected: &Expected, rounds: usize) -> Result<([usize; 2], [f64; 3])> {
    let budget = Budget::default();
    let mut times = [const { Vec::new() }; 3];
    let mut sizes = [0; 2];
    for _ in 0..rounds {
        let documents = kleene_formats::read_together(&files, None, budget).into_iter();
        let automata = documents.map(|document| match document?.model {
            Model::Automaton(automaton) => Ok(automaton),
            _ => bail!("not a finite automaton"),
        });
        let automata = automata.collect::<Result<Vec<Automaton>>>()?;
        let (a, b) = (&automata[0], &automata[1]);
        sizes = [a.state_count(), b.state_count()];
        let questions: [(_, _, &dyn Fn() -> Result<bool>); 3] = [
            ("lhs_in_rhs", expected.lhs_in_rhs, &|| Ok(a.not_included_in(b, budget)?.is_none())),
            ("rhs_in_lhs", expected.rhs_in_lhs, &|| Ok(b.not_included_in(a, budget)?.is_none())),
            ("equivalent", expected.equivalent, &|| Ok(a.difference_from(b, budget)?.is_none())),
        ];
        for (times, (question, expected, ask)) in times.iter_mut().zip(questions) {
            let start = Instant::now();
            let answer = ask().context(question)?;
            times.push(start.elapsed().as_secs_f64());
            ensure!(Some(answer) == expected, "{question} is {answer}, but the corpus has {expected:?}");
        }
    }
    Ok((sizes, times.map(|times| median(&times))))
}

#[test]
fn a_wrong_answer_on_a_pair_is_a_fault() {
    let file = |finals| format!("@NFA-explicit\n%Initial p\n%Final {finals}\np a q\n").into_bytes();
    let expect = |equivalent| Expected { rhs: None, lhs_in_rhs: Some(true), rhs_in_lhs: Some(false), equivalent };
    assert_eq!(decide([&file("q"), &file("p q")], &expect(Some(false)), 1).unwrap().0, [2, 2]);
    let fault = decide([&file("q"), &file("p q")], &expect(Some(true)), 1).unwrap_err();
    assert!(fault.to_string().starts_with("equivalent is false"), "{fault}");
}
