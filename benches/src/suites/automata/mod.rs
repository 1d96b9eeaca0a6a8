//! The finite-automata toolkit: minimization against foma, and decisions on pairs of NFAs.

mod minimize;
mod pairs;

use anyhow::Result;

use super::Settings;
use crate::report::Report;

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    minimize::run(settings, &mut report)?;
    match settings.data.as_ref().map(|data| data.join("corpus")).filter(|corpus| corpus.is_dir()) {
        Some(corpus) => pairs::run(settings, &corpus, &mut report)?,
        None => report.notes.push("Skipped the Mata pairs: they need `--data` with a `corpus/` in it.".into()),
    }
    Ok(report)
}
