//! rebar's curated rows: Kleene with its default settings against every rival.

use anyhow::{Context, Result};
use kleene::Engine;

use super::Settings;
use super::grid::{Grid, summary};
use crate::job::{Model, Row};
use crate::matcher::Contender::{self, Dense, Hyperscan, Pcre2, Resharp};
use crate::report::{Bound, Report};

const KLEENE: Contender = Contender::KLEENE;
const REGEX: Contender = Contender::REGEX;

const TARGETS: [Bound; 3] = [Bound::Mean(5.5), Bound::Median(1.5), Bound::Every(1.0)];

pub fn run(settings: &Settings) -> Result<Report> {
    let rows = settings.rebar_rows()?.context("the rebar suite needs --data DIR")?;
    let mut report = Report::default();
    let usual = [KLEENE, Contender::Kleene(Engine::Lazy), REGEX, Contender::REGEX_8M, Dense, Pcre2, Resharp, Hyperscan];
    let contenders = settings.contenders(&usual, &mut report);
    compare(settings, &contenders, rows, &TARGETS, &mut report)?;
    Ok(report)
}

/// Races search rows and compile rows, and judges them by the targets against the rivals.
/// `ahead` is what the searches must reach against `regex` as it ships.
pub fn compare(
    settings: &Settings,
    contenders: &[Contender],
    rows: Vec<Row>,
    ahead: &[Bound],
    report: &mut Report,
) -> Result<()> {
    let (compiles, searches) = rows.into_iter().partition(|row| row.job.model == Model::Compile);
    let searches = Grid::measure(settings, contenders, searches, true, report)?;
    let compiles = Grid::measure(settings, contenders, compiles, false, report)?;

    let (cold_table, cold) = searches.cold();
    report.panels = searches.against_all("");
    report.panels.extend(cold);
    report.tables = vec![
        searches.table("Searching, in MB/s."),
        compiles.table("Building the regex."),
        cold_table,
        summary(report.panels.iter().chain(&compiles.against_all(", building"))),
    ];

    report.targets = searches.ratios(KLEENE, REGEX, "").targets(ahead);
    for peer in [Hyperscan, Resharp, Pcre2] {
        report.targets.extend(searches.ratios(KLEENE, peer, "").targets(&[Bound::Mean(1.0)]));
    }
    report.targets.extend(compiles.ratios(KLEENE, REGEX, ", building").targets(&[Bound::MeanTime(1.5)]));
    Ok(())
}
