//! A large grammar and many short sentences, with preparing and parsing timed apart.

use std::cell::RefCell;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use kleene_automata::Budget;
use kleene_cyk::{Chart, Parser};

use super::rivals::GEARLEY;
use super::{Way, clock, grammar, race, speedup};
use crate::report::{Report, Table, figure, time_against};
use crate::suites::{Settings, progress};

/// How many times faster than `gearley` Kleene is to prepare and recognise, taken together.
const TARGET_SPEEDUP: f64 = 10.0;

/// Adds a table and a target. `pools` have one thread and two.
pub fn run(settings: &Settings, folder: &Path, pools: &[rayon::ThreadPool; 2], report: &mut Report) -> Result<()> {
    progress("commandtalk");
    let read = |name: &str| std::fs::read(folder.join(name)).with_context(|| format!("cannot read {name}"));
    let (file, sentences) = (read("commandtalk.cfg")?, read("commandtalk_sentences.txt")?);
    let sentences = String::from_utf8_lossy(&sentences);
    let cases = sentences.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" : "));
    let (counts, sentences): (Vec<&str>, Vec<&str>) = cases.unzip();
    let verdicts: Vec<_> = counts.iter().map(|&count| count != "0").collect();
    let (loaded, budget) = (grammar(&file)?, Budget::default());
    let words: Vec<_> = sentences.iter().map(|text| loaded.terminals().word(text)).collect();

    let load = || {
        let (seconds, grammar) = time_to_make(|| grammar(&file));
        grammar.map(|_| seconds)
    };
    let [loading] = race([Some(&load)], settings, "commandtalk/reading", report);

    // `gearley` takes seconds to prepare, so what it made here serves for recognising too.
    let prepared = RefCell::new(None);
    let ours = || Ok(pools[0].install(|| time_to_make(|| Parser::new(&loaded)).0));
    let theirs = || {
        let (seconds, recognize) = time_to_make(|| GEARLEY.map(|prepare| prepare(&loaded)));
        prepared.replace(recognize);
        Ok(seconds)
    };
    let ways: [Way; 2] = [Some(&ours), GEARLEY.is_some().then_some(&theirs)];
    let [preparing, their_preparing] = race(ways, settings, "commandtalk/preparing", report);
    let prepared = prepared.into_inner();

    // A parser keeps scratch space, so each run has a new one, made before the clock starts.
    let recognize = |pool: usize| {
        let parser = Parser::new(&loaded);
        clock(|| {
            let found = pools[pool].install(|| parser.map_charts(&words, budget, |chart| Ok(chart.accepts())));
            Ok(found.into_iter().collect::<Result<Vec<_>, _>>()? == verdicts)
        })
    };
    let theirs = || clock(|| Ok(prepared.as_ref().context("no gearley")?(&words) == verdicts));
    let ways: [Way; 3] = [Some(&|| recognize(0)), Some(&|| recognize(1)), prepared.is_some().then_some(&theirs)];
    let recognising @ [parsing, _, their_parsing] = race(ways, settings, "commandtalk/recognising", report);

    let count = |pool: usize| {
        let (parser, trees) = (Parser::new(&loaded), |chart: &Chart| Ok(chart.forest(budget).count()?.to_string()));
        clock(|| {
            let found = pools[pool].install(|| parser.map_charts(&words, budget, trees));
            Ok(found.into_iter().collect::<Result<Vec<_>, _>>()? == counts)
        })
    };
    let [counting, counting_on_two] =
        race([Some(&|| count(0)), Some(&|| count(1))], settings, "commandtalk/counting", report);

    let sum = |a: Option<f64>, b: Option<f64>| Some(a? + b?);
    let (both, their_both) = (sum(preparing, parsing), sum(their_preparing, their_parsing));
    let caption = format!(
        "CommandTalk, {} rules and {} sentences. In brackets, how many times faster Kleene is on one thread.",
        figure(loaded.rules().len() as f64),
        counts.len(),
    );
    let mut table = Table::new(&caption, ["step", "one thread", "two threads", "gearley"]);
    for (step, [one, two, theirs]) in [
        ("reading the grammar's file", [loading, None, None]),
        ("preparing the grammar", [preparing, None, their_preparing]),
        ("recognising the sentences", recognising),
        ("preparing and recognising", [both, None, their_both]),
        ("recognising and counting the trees", [counting, counting_on_two, None]),
    ] {
        table.rows.push(vec![step.into(), time_against(one, None), time_against(two, None), time_against(theirs, one)]);
    }
    report.tables.push(table);
    let goal = "commandtalk, preparing and recognising: one thread against gearley";
    report.targets.extend(speedup(goal.into(), TARGET_SPEEDUP, their_both, both));
    Ok(())
}

/// The seconds that `make` takes, and what it made, so that dropping that is not timed.
fn time_to_make<T>(make: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let made = black_box(make());
    (start.elapsed().as_secs_f64(), made)
}
