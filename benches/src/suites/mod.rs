//! The suites. To add one, write a `run`, list it in [`SUITES`], and give it a page with a pair of
//! markers in `docs/performance/` and a name in `xtask/src/bench.rs`.

mod automata;
mod costs;
mod engines;
mod grep;
mod grid;
mod machines;
mod native;
mod own;
mod parallel;
mod parsing;
pub mod programs;
mod rebar;
mod stalls;

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::Result;

use crate::job::Row;
use crate::matcher::Contender;
use crate::race::Race;
use crate::report::Report;

/// Measures something.
pub type Suite = fn(&Settings) -> Result<Report>;

/// Every suite by name, in the order they run.
pub const SUITES: &[(&str, Suite)] = &[
    ("programs", programs::run),
    ("rebar", rebar::run),
    ("engines", engines::run),
    ("own", own::run),
    ("native", native::run),
    ("stalls", stalls::run),
    ("costs", costs::run),
    ("parallel", parallel::run),
    ("grep", grep::run),
    ("automata", automata::run),
    ("parsing", parsing::run),
    ("machines", machines::run),
];

/// What the command line asked for.
pub struct Settings {
    /// The folder with rebar's data and the corpus.
    pub data: Option<PathBuf>,
    /// Which rows to run.
    pub filter: Option<regex::Regex>,
    /// The engines to use instead of a suite's own choice.
    pub engines: Vec<Contender>,
    /// Rough figures will do.
    pub quick: bool,
    /// The timing.
    pub race: Race,
}

impl Settings {
    fn wants(&self, row: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.is_match(row))
    }

    fn rebar_rows(&self) -> Result<Option<Vec<Row>>> {
        self.data.as_ref().map(|data| crate::rebar::load(data, |name| self.wants(name))).transpose()
    }

    /// The rows that a plain DFA can do: rebar's if its data is here, and otherwise our own.
    fn dfa_rows(&self, report: &mut Report) -> Result<Vec<Row>> {
        let (mut rows, whose) = match self.rebar_rows()? {
            Some(rows) => (rows, "rebar's"),
            None => (crate::own::rows(|name| self.wants(name))?, "our own"),
        };
        rows.retain(Row::suits_dfa);
        report.notes.push(format!("These are {whose} `count`, `count-spans` and `grep` rows with one pattern."));
        Ok(rows)
    }

    /// The engines asked for, or else `usual`, less those that are not here.
    fn contenders(&self, usual: &[Contender], report: &mut Report) -> Vec<Contender> {
        let mut present = Vec::new();
        let mut versions = Vec::new();
        for &contender in if self.engines.is_empty() { usual } else { &self.engines } {
            if let Some(reason) = contender.absence() {
                report.notes.push(format!("Skipped {contender}: {reason}."));
            } else if !present.contains(&contender) {
                present.push(contender);
                versions.extend(contender.system_version().map(|version| format!("{contender} {version}")));
            }
        }
        if !versions.is_empty() {
            report.notes.push(format!("Versions: {}; the rest as in `Cargo.lock`.", versions.join(", ")));
        }
        if present.iter().any(|contender| contender.is_regex()) {
            self.note_linked_regex(report);
        }
        present
    }

    /// Says so, if `regex` has no executable of its own.
    fn note_linked_regex(&self, report: &mut Report) {
        if self.race.regex_worker.is_none() {
            let note = "`regex` is not built as it ships here, but with `dfa-build`. Use `cargo xtask bench`.";
            report.notes.push(note.into());
        }
    }
}

/// A pool whose threads each keep to a core of their own. Some kernels leave two busy threads on one core for seconds.
fn pinned_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pin = |_thread: usize| {
        #[cfg(target_os = "linux")]
        if let Ok(allowed) = rustix::thread::sched_getaffinity(None)
            && let Some(core) = (0..rustix::thread::CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).nth(_thread)
        {
            crate::process::pin(None, core);
        }
    };
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).start_handler(pin).build()?)
}

/// Shows which row is running, or with `""` clears the line.
pub fn progress(row: &str) {
    if std::io::stderr().is_terminal() {
        eprint!("\x1b[K{row}\r");
    }
}
