//! Kleene's engines against each other with prefilters off: what the JIT itself is worth.

use anyhow::Result;
use kleene::Engine;

use super::grid::{Grid, fault, summary, word};
use super::{Settings, progress};
use crate::matcher::Contender::{self, Dense, Kleene};
use crate::own::{SCALING_LONG, SCALING_SHORT};
use crate::race::Entry;
use crate::report::{Bound, Report};

const JIT: Contender = Kleene(Engine::Jit);
const TABLE: Contender = Kleene(Engine::Dfa);
const LAZY: Contender = Kleene(Engine::Lazy);

/// The most strings in a literal row. A dictionary of thousands tests the automaton, and is not one.
const MOST_LITERALS: usize = 8;

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let contenders = settings.contenders(&[JIT, TABLE, Dense, LAZY, Kleene(Engine::Nfa)], &mut report);
    let (mut rows, mut left_out) = (Vec::new(), Vec::new());
    for mut row in settings.dfa_rows(&mut report)? {
        progress(&row.name);
        row.job.prefilter = false;
        let entry = Entry { contender: TABLE, row: &row, cold: false };
        match settings.race.probe(&entry)? {
            None => rows.push(row),
            Some(failure) => {
                report.faults.extend(fault(&entry, &failure));
                left_out.push(format!("{} ({})", row.name, word(&failure)));
            }
        }
    }
    if !left_out.is_empty() {
        report.notes.push(format!("Left out for want of a table DFA: {}.", left_out.join(", ")));
    }

    let literal_rows: Vec<_> =
        rows.iter().filter(|row| is_literal(&row.job.patterns[0])).map(|row| row.name.clone()).collect();
    let in_literals = |name: &str| literal_rows.iter().any(|literal| literal == name);
    let grid = Grid::measure(settings, &contenders, rows, false, &mut report)?;
    let (jit, baseline) = (grid.ratios(JIT, TABLE, ""), grid.ratios(TABLE, Dense, ""));
    // A prefilter would take the literal rows by default, so only the others show what native code adds.
    let literals = jit.part(", literals", in_literals);
    let others = jit.part(", not literals", |name| !in_literals(name));
    let linear = others.part(" or quadratic", |name| !is_quadratic(name));
    report.tables = vec![
        grid.table("Searching with prefilters off, in MB/s."),
        summary([&others, &linear, &literals].into_iter().chain(&grid.against_all("")).chain([&baseline])),
    ];
    report.targets = baseline.targets(&[Bound::Mean(0.9)]);
    report.targets.extend(others.targets(&[Bound::Mean(3.5)]));
    report.targets.extend(jit.targets(&[Bound::Every(0.9)]));
    report.panels = vec![jit, grid.ratios(JIT, LAZY, ""), baseline];
    Ok(report)
}

/// Whether a pattern is a few plain strings, in one case or in any.
fn is_literal(pattern: &str) -> bool {
    let strings: Vec<_> = pattern.strip_prefix("(?i)").unwrap_or(pattern).split('|').collect();
    strings.len() <= MOST_LITERALS && strings.iter().all(|string| regex::escape(string) == *string)
}

/// Whether a row is one of those that time the guard against rescanning, more than any engine.
fn is_quadratic(row: &str) -> bool {
    row.starts_with("14-quadratic/") || [SCALING_SHORT, SCALING_LONG].contains(&row)
}

#[test]
fn a_literal_is_a_few_plain_strings() {
    assert_eq!(["Шерлок Холмс", "(?i)bot|crawler|spider"].map(is_literal), [true; 2]);
    assert_eq!(["a+", r"\bword", "(?:a|b)c", &["word"; MOST_LITERALS + 1].join("|")].map(is_literal), [false; 4]);
}
