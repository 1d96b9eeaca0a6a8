//! What native code costs to build, and how much text repays it.

use anyhow::Result;
use kleene::Engine;

use super::grid::{fault, summary, word};
use super::{Settings, progress};
use crate::job::{Job, Model};
use crate::matcher::Contender::{self, Kleene};
use crate::race::{Cell, Entry, Race, median};
use crate::report::{Bound, Ratios, Report, Table, duration, figure, size};

const JIT: Contender = Kleene(Engine::Jit);
const LAZY: Contender = Kleene(Engine::Lazy);

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let mut table = Table::new(
        "The time to build each engine; searching in MB/s, prefilters on; and the break-even size, \
         from which the JIT has repaid its build against the lazy DFA.",
        ["row", "build regex", "build regex-8m", "build kleene", "build dfa", "build jit", "lazy", "jit", "break-even"],
    );
    let mut building = Ratios::new("kleene against regex, building");
    let mut building_8m = Ratios::new("kleene against regex-8m, building");
    settings.note_linked_regex(&mut report);
    let mut to_native = Vec::new();
    // Every engine here is forced or only built, so none needs long to settle.
    let race = Race { warm_up: settings.race.turn, rounds: 5, ..settings.race.clone() };
    for search in settings.dfa_rows(&mut report)? {
        progress(&search.name);
        let job = Job { model: Model::Compile, ..search.job.clone() };
        let sample = &search.haystack[..search.haystack.len().min(2000)];
        let compile = crate::own::counted(&search.name, job, sample.into())?;
        let entries = [
            (Contender::REGEX, &compile),
            (Contender::REGEX_8M, &compile),
            (Contender::KLEENE, &compile),
            (Kleene(Engine::Dfa), &compile),
            (JIT, &compile),
            (LAZY, &search),
            (JIT, &search),
        ];
        let entries = entries.map(|(contender, row)| Entry { contender, row, cold: false });
        let cells = race.run(&entries)?;
        for (entry, cell) in entries.iter().zip(&cells) {
            report.faults.extend(cell.as_ref().err().and_then(|failure| fault(entry, failure)));
        }

        let bytes = search.haystack.len() as f64;
        let show = |cell: &Cell, how: &dyn Fn(f64) -> String| match cell {
            Ok(time) => how(time.steady),
            Err(failure) => word(failure).into(),
        };
        let mut line = vec![search.name.clone()];
        let (builds, searches) =
            cells.split_at(entries.iter().filter(|entry| entry.row.job.model == Model::Compile).count());
        line.extend(builds.iter().map(|cell| show(cell, &duration)));
        line.extend(searches.iter().map(|cell| show(cell, &|time| figure(bytes / time / 1e6))));
        let [regex, regex_8m, auto, _, native, lazy, jit] =
            std::array::from_fn(|index| cells[index].as_ref().ok().map(|time| time.steady));
        line.push(match (auto, native, lazy, jit) {
            (Some(auto), Some(native), Some(lazy), Some(jit)) => {
                break_even(native - auto, lazy / bytes, jit / bytes).map_or("never".into(), size)
            }
            _ => "–".into(),
        });
        table.rows.push(line);
        building.add(&search.name, auto, regex);
        building_8m.add(&search.name, auto, regex_8m);
        to_native.extend(native);
    }
    if !to_native.is_empty() {
        report.notes.push(format!("The median time to native code is {}.", duration(median(&to_native))));
    }
    report.tables = vec![table, summary([&building, &building_8m])];
    report.targets = building.targets(&[Bound::MeanTime(1.5)]);
    Ok(report)
}

/// The bytes after which `cost` seconds are won back, given the seconds a byte before and after.
/// A gain of under 5% cannot be told from noise, and counts as none.
fn break_even(cost: f64, before: f64, after: f64) -> Option<f64> {
    (after < 0.95 * before).then(|| cost.max(0.0) / (before - after))
}

#[test]
fn only_a_gain_breaks_even() {
    assert_eq!(break_even(6.0, 4.0, 1.0), Some(2.0));
    assert_eq!([break_even(6.0, 1.0, 4.0), break_even(6.0, 1.0, 0.99)], [None, None]);
}
