//! Rows by engines: the measurements behind the tables of `rebar`, `engines` and `own`.

use anyhow::Result;

use super::{Settings, progress};
use crate::job::{CALL_BYTES, Model, Row};
use crate::matcher::Contender;
use crate::race::{Cell, Entry, Time};
use crate::report::{Ratios, Report, Table, duration, figure, time_against};
use crate::worker::Failure;

pub struct Grid {
    contenders: Vec<Contender>,
    rows: Vec<(Row, Vec<Cell>)>,
}

impl Grid {
    /// Races each row. With `cold`, Kleene and `regex` also have their cold start timed.
    pub fn measure(
        settings: &Settings,
        contenders: &[Contender],
        rows: Vec<Row>,
        cold: bool,
        report: &mut Report,
    ) -> Result<Grid> {
        let mut grid = Grid { contenders: contenders.to_vec(), rows: Vec::new() };
        for row in rows {
            progress(&row.name);
            let entry = |&contender: &Contender| {
                let cold = cold && (contender == Contender::KLEENE || contender.is_regex());
                Entry { contender, row: &row, cold }
            };
            let entries: Vec<_> = contenders.iter().map(entry).collect();
            let cells = settings.race.run(&entries)?;
            for (entry, cell) in entries.iter().zip(&cells) {
                report.faults.extend(cell.as_ref().err().and_then(|failure| fault(entry, failure)));
            }
            grid.rows.push((row, cells));
        }
        Ok(grid)
    }

    /// The first engine's figure, then each other's with how many times faster the first is.
    pub fn table(&self, what: &str) -> Table {
        let first = self.contenders.first().map(Contender::to_string).unwrap_or_default();
        let caption = format!("{what} In brackets, how many times faster {first} is; `†` marks generated code.");
        let names = self.contenders.iter().map(Contender::to_string);
        let mut table = Table::new(&caption, ["row".into()].into_iter().chain(names));
        for (row, cells) in &self.rows {
            let cell = |(index, cell): (usize, &Cell)| match (cell, &cells[0]) {
                (Err(failure), _) => word(failure).into(),
                (Ok(time), Ok(first)) if index > 0 => {
                    format!("{} ({}×)", show(row, time), figure(time.steady / first.steady))
                }
                (Ok(time), _) => show(row, time),
            };
            let cells = cells.iter().enumerate().map(cell);
            table.rows.push([row.name.clone()].into_iter().chain(cells).collect());
        }
        table
    }

    /// One engine's speed against another's. Empty unless both were raced.
    pub fn ratios(&self, ours: Contender, theirs: Contender, suffix: &str) -> Ratios {
        let mut ratios = Ratios::new(format!("{ours} against {theirs}{suffix}"));
        for (row, ours, theirs) in self.pairs(ours, theirs) {
            ratios.add(&row.name, ours.map(|time| time.steady), theirs.map(|time| time.steady));
        }
        ratios
    }

    /// The first engine against each of the others.
    pub fn against_all(&self, suffix: &str) -> Vec<Ratios> {
        let others = self.contenders.iter().skip(1);
        others.map(|&other| self.ratios(self.contenders[0], other, suffix)).collect()
    }

    /// Kleene's cold start against that of `regex`, with each of its caches.
    pub fn cold(&self) -> (Table, Vec<Ratios>) {
        let caption = "Cold: the time to build the regex and search the haystack once. \
                       In brackets, how many times faster kleene is.";
        let rivals: Vec<_> = self.contenders.iter().copied().filter(|contender| contender.is_regex()).collect();
        let header = ["row".into(), "kleene".into()].into_iter().chain(rivals.iter().map(Contender::to_string));
        let mut table = Table::new(caption, header);
        let mut panels = Vec::new();
        for rival in rivals {
            let mut ratios = Ratios::new(format!("kleene against {rival}, cold"));
            for (index, (row, ours, theirs)) in self.pairs(Contender::KLEENE, rival).into_iter().enumerate() {
                let [ours, theirs] = [ours, theirs].map(|time| time.and_then(|time| time.cold));
                ratios.add(&row.name, ours, theirs);
                if index == table.rows.len() {
                    table.rows.push(vec![row.name.clone(), time_against(ours, None)]);
                }
                table.rows[index].push(time_against(theirs, ours));
            }
            panels.push(ratios);
        }
        (table, panels)
    }

    /// One cell's time, if it has one.
    pub fn seconds(&self, row: &str, contender: Contender) -> Option<f64> {
        let cells = self.pairs(contender, contender);
        Some(cells.iter().find(|cell| cell.0.name == row)?.1?.steady)
    }

    fn pairs(&self, a: Contender, b: Contender) -> Vec<(&Row, Option<Time>, Option<Time>)> {
        let column = |wanted| self.contenders.iter().position(|&contender| contender == wanted);
        let (Some(a), Some(b)) = (column(a), column(b)) else { return Vec::new() };
        self.rows.iter().map(|(row, cells)| (row, cells[a].clone().ok(), cells[b].clone().ok())).collect()
    }
}

/// A table with a line for each set of ratios.
pub fn summary<'r>(ratios: impl IntoIterator<Item = &'r Ratios>) -> Table {
    let mut table = Table::new("Times faster, on the rows that both get right:", Ratios::SUMMARY);
    table.rows.extend(ratios.into_iter().filter_map(Ratios::summary));
    table
}

/// What fails the run: a wrong count or a crash of Kleene, or no answer with its defaults.
pub fn fault(entry: &Entry, failure: &Failure) -> Option<String> {
    let default = entry.contender == Contender::KLEENE;
    let what = match failure {
        _ if !entry.contender.is_kleene() => return None,
        Failure::Wrong(count) => format!("counted {count}, not {}", entry.row.count),
        Failure::Crashed(status) => format!("crashed ({status})"),
        Failure::Refused(reason) if default => format!("refused: {reason}"),
        Failure::Timeout if default => "ran out of time".into(),
        _ => return None,
    };
    Some(format!("{}: {} {what}", entry.row.name, entry.contender))
}

/// What a table shows in place of a figure.
pub fn word(failure: &Failure) -> &'static str {
    match failure {
        Failure::NotOffered => "–",
        Failure::Refused(_) => "refused",
        Failure::Wrong(_) => "wrong",
        Failure::Timeout => "timeout",
        Failure::Crashed(_) => "crashed",
    }
}

fn show(row: &Row, time: &Time) -> String {
    let figure = match row.job.model {
        Model::Compile => duration(time.steady),
        model if model.is_call() => duration(time.steady / (row.haystack.len() / CALL_BYTES) as f64),
        _ => figure(row.haystack.len() as f64 / time.steady / 1e6),
    };
    if time.native { format!("†{figure}") } else { figure }
}
