//! What a suite found, as Markdown that also reads well in a terminal.

pub mod chart;
pub mod page;
mod ratios;

use std::fmt::Write;

pub use ratios::{Bound, Ratios, Target};

/// The output of one suite.
#[derive(Default)]
pub struct Report {
    /// The figures.
    pub tables: Vec<Table>,
    /// Sentences that follow them: engines skipped, rows left out.
    pub notes: Vec<String>,
    /// What the project aims for, and whether it is there.
    pub targets: Vec<Target>,
    /// The panels of the suite's chart.
    pub panels: Vec<Ratios>,
    /// Kleene's wrong answers and crashes. Any of them fails the run.
    pub faults: Vec<String>,
}

/// A table whose first column names the rows.
pub struct Table {
    /// What the cells are.
    pub caption: String,
    /// The heading of each column.
    pub header: Vec<String>,
    /// As many cells in each as there are headings.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A table without rows.
    pub fn new(caption: &str, header: impl IntoIterator<Item = impl ToString>) -> Table {
        let header = header.into_iter().map(|heading| heading.to_string()).collect();
        Table { caption: caption.into(), header, rows: Vec::new() }
    }

    fn markdown(&self) -> String {
        let escape = |row: &Vec<String>| row.iter().map(|cell| cell.replace('|', r"\|")).collect();
        let rows: Vec<Vec<String>> = [&self.header].into_iter().chain(&self.rows).map(escape).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        let mut text = format!("{}\n\n", self.caption);
        for (index, row) in rows.iter().enumerate() {
            let _ = write!(text, "| {:1$} |", row[0], widths[0]);
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                let _ = write!(text, " {cell:>width$} |");
            }
            if index == 0 {
                let _ = write!(text, "\n| {:-<1$} |", "", widths[0]);
                text.extend(widths[1..].iter().map(|width| format!(" {:->width$} |", ":")));
            }
            text.push('\n');
        }
        text
    }
}

impl Report {
    /// The tables, the notes and last the targets.
    pub fn markdown(&self) -> String {
        let mut targets = Table::new("Targets:", ["target", "measured", "verdict"]);
        for target in &self.targets {
            let verdict = if target.met { "met" } else { "**missed**" };
            targets.rows.push(vec![target.goal.clone(), target.measured.clone(), verdict.into()]);
        }
        let filled = |table: &Table| (!table.rows.is_empty()).then(|| table.markdown());
        let mut blocks: Vec<_> = self.tables.iter().filter_map(filled).collect();
        blocks.extend(self.notes.iter().map(|note| format!("{note}\n")));
        blocks.extend(filled(&targets));
        blocks.join("\n")
    }
}

/// A number with about three significant digits, and commas between thousands.
pub fn figure(value: f64) -> String {
    match value {
        ..0.00995 => format!("{value:.5}"),
        ..0.0995 => format!("{value:.3}"),
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        _ => {
            let mut digits = format!("{value:.0}");
            for place in (1..digits.len()).rev().skip(2).step_by(3) {
                digits.insert(place, ',');
            }
            digits
        }
    }
}

/// A time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    scaled(seconds * 1e9, ["ns", "µs", "ms", "s"])
}

/// A time if there is one, and in brackets how many times as long as `ours` it is.
pub fn time_against(seconds: Option<f64>, ours: Option<f64>) -> String {
    match (seconds, ours) {
        (Some(seconds), Some(ours)) => format!("{} ({}×)", duration(seconds), figure(seconds / ours)),
        (Some(seconds), None) => duration(seconds),
        (None, _) => "–".into(),
    }
}

/// A size in the decimal unit that suits it.
pub fn size(bytes: f64) -> String {
    scaled(bytes, ["B", "KB", "MB", "GB"])
}

fn scaled(value: f64, units: [&str; 4]) -> String {
    let power = (1..4).filter(|&power| value >= 1000f64.powi(power)).count();
    format!("{} {}", figure(value / 1000f64.powi(power as i32)), units[power])
}

#[test]
fn figures_are_short() {
    let values = [0.0123, 1.234, 12.34, 123.4, 1234.0, 1234567.0];
    assert_eq!(values.map(figure), ["0.012", "1.23", "12.3", "123", "1,234", "1,234,567"]);
    assert_eq!([duration(2.5e-5), duration(3.0), size(1.5e6)], ["25.0 µs", "3.00 s", "1.50 MB"]);
}

#[test]
fn a_bar_stays_inside_its_cell() {
    let mut table = Table::new("T", ["row", "x"]);
    table.rows.push(vec!["a|b".into(), "1".into()]);
    assert_eq!(table.markdown(), "T\n\n| row  |   x |\n| ---- | --: |\n| a\\|b |   1 |\n");
}
