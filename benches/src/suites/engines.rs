//! Kleene's engines against each other with prefilters off: what the JIT itself is worth.

use anyhow::Result;
use kleene::Engine;

use super::grid::{Grid, fault, summary, word};
use super::{Settings, progress};
use crate::matcher::Contender::{self, Dense, Kleene};
use crate::race::Entry;
use crate::report::{Bound, Report};

const JIT: Contender = Kleene(Engine::Jit);
const TABLE: Contender = Kleene(Engine::Dfa);
const LAZY: Contender = Kleene(Engine::Lazy);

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

    let grid = Grid::measure(settings, &contenders, rows, false, &mut report)?;
    let (jit, baseline) = (grid.ratios(JIT, TABLE, ""), grid.ratios(TABLE, Dense, ""));
    report.tables = vec![
        grid.table("Searching with prefilters off, in MB/s."),
        summary(grid.against_all("").iter().chain([&baseline])),
    ];
    report.targets = baseline.targets(&[Bound::Mean(0.9)]);
    report.targets.extend(jit.targets(&[Bound::Mean(3.0), Bound::Every(0.9)]));
    report.panels = vec![jit, grid.ratios(JIT, LAZY, ""), baseline];
    Ok(report)
}
