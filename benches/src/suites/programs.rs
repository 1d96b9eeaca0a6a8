//! Whole programs: each run is a new process that builds its regexes and reads a log line by line.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use kleene_bench_worker::programs::{FLAG, Outcome, Program};

use super::grid::summary;
use super::{Settings, progress};
use crate::matcher::Contender;
use crate::process::{current_core, on_core, timed};
use crate::race::{Race, median, turn_order};
use crate::report::{Bound, Ratios, Report, Table, figure, size, time_against};
use crate::text::Text;

const KLEENE: Contender = Contender::KLEENE;
const REGEX: Contender = Contender::REGEX;

const LOG_BYTES: usize = 40_000_000;
const QUICK_LOG_BYTES: usize = 4_000_000;
const ROUNDS: usize = 15;
const QUICK_ROUNDS: usize = 3;

/// A run reads far more text than a turn of the other suites, so it may take this many times their limit.
const LIMIT_FACTOR: u32 = 8;

const TARGETS: [Bound; 2] = [Bound::Mean(3.0), Bound::Every(1.5)];

/// The text that the programs read.
pub fn log(quick: bool) -> String {
    Text::MixedLog.generate(if quick { QUICK_LOG_BYTES } else { LOG_BYTES })
}

pub(super) fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let programs: Vec<_> = Program::ALL.into_iter().filter(|program| settings.wants(&program.to_string())).collect();
    let mut contenders = settings.contenders(&[KLEENE, REGEX, Contender::REGEX_8M], &mut report);
    contenders.retain(|&contender| contender.is_kleene() || contender.is_regex());
    let Some(&first) = contenders.first().filter(|_| !programs.is_empty()) else { return Ok(report) };

    let dir = tempfile::tempdir().context("cannot make a temporary folder")?;
    let log = log(settings.quick);
    std::fs::write(dir.path().join(Runner::LOG), &log).context("cannot write the log")?;
    let runner = Runner { race: &settings.race, dir: dir.path(), core: current_core() };
    let rounds = if settings.quick { QUICK_ROUNDS } else { ROUNDS };

    let caption = format!(
        "From building the regexes to the last search, on {} lines of {} in all. \
         In brackets, how many times faster {first} is.",
        figure(log.lines().count() as f64),
        size(log.len() as f64),
    );
    let mut table = Table::new(&caption, ["row".into()].into_iter().chain(contenders.iter().map(Contender::to_string)));
    let mut panels: Vec<_> =
        contenders[1..].iter().map(|other| Ratios::new(format!("{first} against {other}"))).collect();
    for program in programs {
        let name = program.to_string();
        progress(&name);
        // The answers are checked against that of `regex`, whether or not it has a column.
        let expected = runner.once(REGEX, program).with_context(|| format!("{REGEX} on {name}"))?;
        let times = take_turns(&contenders, rounds, &expected, |contender| runner.once(contender, program));

        let mut line = vec![name.clone()];
        let ours = times[0].as_ref().ok().copied();
        for (column, (contender, time)) in contenders.iter().zip(times).enumerate() {
            let time = time.map_err(|why| report.faults.push(format!("{name}: {contender} {why}"))).ok();
            line.push(time_against(time, ours.filter(|_| column > 0)));
            if column > 0 {
                panels[column - 1].add(&name, ours, time);
            }
        }
        table.rows.push(line);
    }

    if first == KLEENE
        && let Some(rival) = contenders[1..].iter().position(|&other| other == REGEX)
    {
        report.targets = panels[rival].targets(&TARGETS);
    }
    report.tables = vec![table, summary(&panels)];
    report.panels = panels;
    Ok(report)
}

/// Each engine's median seconds, or why it has none. One that fails sits out the remaining rounds.
fn take_turns(
    contenders: &[Contender],
    rounds: usize,
    expected: &Outcome,
    once: impl Fn(Contender) -> Result<Outcome>,
) -> Vec<Result<f64, String>> {
    let mut columns = vec![Ok(Vec::new()); contenders.len()];
    for column in (0..rounds).flat_map(|round| turn_order(contenders.len(), round)) {
        let Ok(times) = &mut columns[column] else { continue };
        match once(contenders[column]) {
            Ok(outcome) if outcome.checksum == expected.checksum => times.push(outcome.seconds),
            Ok(outcome) => columns[column] = Err(format!("gave {:?}, not {:?}", outcome.checksum, expected.checksum)),
            Err(error) => columns[column] = Err(format!("{error:#}")),
        }
    }
    columns.into_iter().map(|times| times.map(|times| median(&times))).collect()
}

struct Runner<'a> {
    race: &'a Race,
    dir: &'a Path,
    core: usize,
}

impl Runner<'_> {
    /// The name of the log in `dir`.
    const LOG: &'static str = "log";

    /// One run, in a new process. It has one core, so that work on another thread is paid for too.
    fn once(&self, contender: Contender, program: Program) -> Result<Outcome> {
        let answer = self.dir.join("answer");
        let mut command = Command::new(self.race.program_for(contender));
        command.args([FLAG, &contender.to_string(), &program.to_string()]).arg(self.dir.join(Self::LOG));
        command.stdout(File::create(&answer)?);
        on_core(self.core, || timed(&mut command, LIMIT_FACTOR * self.race.limit))?;
        serde_json::from_slice(&std::fs::read(&answer)?).context("gave no answer")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matcher::Timed;

    #[test]
    fn every_pattern_matches_some_lines_and_kleene_agrees() {
        let log = Text::MixedLog.generate(300_000);
        for program in Program::ALL {
            for pattern in program.patterns() {
                let regex = regex::Regex::new(pattern).unwrap();
                assert!(log.lines().any(|line| regex.is_match(line)), "{pattern}");
            }
            let [ours, theirs] = [KLEENE, REGEX].map(|engine| engine.run_program(program, &log).unwrap().checksum);
            assert_eq!(ours, theirs, "{program}");
        }
    }

    #[test]
    fn another_checksum_leaves_an_engine_without_a_time() {
        let once = |engine: Contender| engine.run_program(Program::Split, if engine == REGEX { "a b" } else { "ab" });
        let times = take_turns(&[KLEENE, REGEX], 2, &once(REGEX).unwrap(), once);
        assert!(matches!(&times[..], [Err(why), Ok(_)] if why.starts_with("gave ")), "{times:?}");
    }
}
