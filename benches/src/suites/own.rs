//! Our own rows, measured as rebar's are: do the gains carry over?

use anyhow::Result;

use super::Settings;
use super::grid::Grid;
use crate::matcher::Contender::{self, Hyperscan, Pcre2, Resharp};
use crate::own::{SCALING_LONG, SCALING_SHORT, every_end_count};
use crate::report::{Bound, Report, Target, figure};

const KLEENE: Contender = Contender::KLEENE;
const REGEX: Contender = Contender::REGEX;

const TARGETS: [Bound; 3] = [Bound::Mean(2.5), Bound::Median(1.5), Bound::Every(0.8)];

/// What still counts as "about ten times as long" on a noisy machine. Quadratic time gives 100.
const LINEAR_ENOUGH: f64 = 15.0;

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let contenders = settings.contenders(&[KLEENE, REGEX, Contender::REGEX_8M, Pcre2, Resharp, Hyperscan], &mut report);
    let mut rows = crate::own::rows(|name| settings.wants(name))?;
    if contenders.contains(&Hyperscan) {
        rows.iter_mut().for_each(|row| row.every_end_count = every_end_count(row));
    }
    // These have targets of their own, and the long scaling row would flatter a mean.
    let calls = rows.extract_if(.., |row| row.job.model.is_call()).collect();
    let scaling = rows.extract_if(.., |row| [SCALING_SHORT, SCALING_LONG].contains(&&*row.name)).collect();
    super::rebar::compare(settings, &contenders, rows, &TARGETS, &mut report)?;

    let calls = Grid::measure(settings, &contenders, calls, false, &mut report)?;
    report.tables.push(calls.table("One call on 20 bytes."));
    report.targets.extend(calls.ratios(KLEENE, REGEX, ", 20 bytes").targets(&[Bound::Every(1.0)]));

    let scaling = Grid::measure(settings, &contenders, scaling, false, &mut report)?;
    report.tables.push(scaling.table("`.*[^A-Z]|[A-Z]` on 1,000 and on 10,000 `A`s, in MB/s."));
    if let [Some(short), Some(long)] = [SCALING_SHORT, SCALING_LONG].map(|row| scaling.seconds(row, KLEENE)) {
        report.targets.push(Target {
            goal: format!("ten times the text takes at most {LINEAR_ENOUGH}× the time"),
            measured: format!("{}×", figure(long / short)),
            met: long / short <= LINEAR_ENOUGH,
        });
    }
    Ok(report)
}
