//! The corpus's answers for grammars and pushdown automata.

use std::path::Path;

use anyhow::{Context, Result};
use kleene_automata::Budget;
use kleene_cyk::Parser;
use kleene_grammar::{Acceptance, Grammar, Pda};
use serde_json::{Value, json};

use super::corpus::{Answer, ask};

/// Also checks the `count : tokens` lines of a file `NAME_sentences.txt` beside the grammar's.
pub fn grammar(grammar: &Grammar, path: &Path, cases: &[Value]) -> Result<Vec<Answer>> {
    let beside = path.with_file_name(format!("{}_sentences.txt", path.file_stem().unwrap_or_default().display()));
    let listed = if beside.is_file() { std::fs::read_to_string(beside)? } else { String::new() };
    let listed = listed.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':'));
    let listed: Vec<_> =
        listed.map(|(count, tokens)| json!({"input": tokens.trim(), "parses": count.trim()})).collect();

    let (parser, budget, mut answers) = (Parser::new(grammar), Budget::default(), Vec::new());
    for case in cases.iter().chain(&listed) {
        let chart = parser.chart(&grammar.terminals().word(input(case)?), budget)?;
        let forest = chart.forest(budget);
        answers.extend(ask(case, "", |field| {
            Ok(Some(match field {
                "accept" => json!(chart.accepts()),
                "parses" => json!(forest.count()?.to_string()),
                "best_probability" => json!(forest.best()?.map_or(0.0, |best| best.1.to_f64())),
                "total_probability" => json!(forest.probability()?.to_f64()),
                _ => return Ok(None),
            }))
        })?);
    }
    Ok(answers)
}

pub fn pda(pda: &Pda, cases: &[Value]) -> Result<Vec<Answer>> {
    let (by_empty_stack, mut answers) = (pda.clone().with_acceptance(Acceptance::EmptyStack), Vec::new());
    for case in cases {
        let word = pda.letters().word(input(case)?);
        answers.extend(ask(case, "", |field| {
            Ok(Some(json!(match field {
                "accept" => pda.accepts(&word, Budget::default())?,
                "accept_by_empty_stack" => by_empty_stack.accepts(&word, Budget::default())?,
                _ => return Ok(None),
            })))
        })?);
    }
    Ok(answers)
}

pub fn input(case: &Value) -> Result<&str> {
    case["input"].as_str().context("a case's input is not a string")
}
