//! Turing machines: each engine against a plain table loop, against the others, and against Quick_Sim's times.

mod plain;
mod workloads;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Result;
use kleene_tm::{Engine, Limit, Outcome, RunOptions};

use self::workloads::{Workload, beaver, counter, giant, multiplication, palindromes, stopped};
use super::{Settings, progress};
use crate::race::{median, turn_order};
use crate::report::{Report, Table, Target, duration, figure};

/// A forced macro engine that has not finished by then is stopped.
const MACRO_LIMIT: Duration = Duration::from_secs(3);
/// A way whose runs add up to this many seconds sits out the remaining rounds.
const ALLOWANCE: f64 = 2.5;

/// The columns: the plain loop, then the engines.
const WAYS: [Option<Engine>; 5] =
    [None, Some(Engine::Interp), Some(Engine::Jit), Some(Engine::Macro), Some(Engine::Auto)];
const NAMES: [&str; 5] = ["the table loop", "interp", "jit", "macro", "auto"];
const PLAIN: usize = 0;
const INTERP: usize = 1;
const JIT: usize = 2;
const MACRO: usize = 3;
const AUTO: usize = 4;

/// What is asked of a row. It also decides which columns are run.
#[derive(Clone, Copy)]
enum Goal {
    /// `interp` keeps up with the plain loop, and `jit` is this many times faster.
    Plain(f64),
    /// `jit` is three times faster than `interp`.
    Tapes,
    /// `auto` is ten times faster than these seconds of Quick_Sim.
    QuickSim(f64),
    /// `auto` is close to the best forced engine.
    Long,
}

type Row = (&'static str, Goal, fn() -> Workload);

const ROWS: [Row; 11] = [
    ("beaver/champion", Goal::Plain(10.0), || beaver("1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA", 47_176_870, 4098)),
    ("beaver/irregular", Goal::Plain(3.0), || beaver("1RB0RF_1LC1RA_0RD0LC_0LB1RE_0RA1RZ_1RA0RD", 1_255_704_537, 1585)),
    ("tapes/palindromes", Goal::Tapes, || palindromes(5000)),
    ("tapes/multiplication", Goal::Tapes, || multiplication(10_000)),
    ("tapes/counter", Goal::Tapes, || counter(12_000_000)),
    ("giant/1e17", Goal::QuickSim(0.18), || {
        beaver("1RB2LA1LC_0LA2RB1LB_1RZ1RA1RC", 119_112_334_170_342_540, 374_676_383)
    }),
    ("giant/1e1730", Goal::QuickSim(1.3), || {
        giant("1RB0LF_0RC0RD_1LD1RE_0LE0LD_0RA1RC_1LA1RZ", 1731, "3002327716523562828955", "275076313206")
    }),
    ("giant/1e2879", Goal::QuickSim(3.2), || {
        giant("1RB0LE_1LC0RA_1LD0RC_1LE0LF_1LA1LC_1LE1RZ", 2880, "2584648679622798997851", "009609889227")
    }),
    ("long/one-tape-counter", Goal::Long, || stopped("1RB1LA_0LA0RB", 3_000_000_000)),
    ("long/two-tape-counter", Goal::Long, || counter(350_000_000)),
    ("long/multiplication", Goal::Long, || multiplication(60_000)),
];

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let header = ["row", "steps", "table loop"].into_iter().chain(NAMES[1..].iter().copied());
    let mut table = Table::new("The time for a whole run, compiling included.", header);
    for (name, goal, workload) in ROWS.into_iter().filter(|row| settings.wants(row.0)) {
        progress(name);
        let workload = workload();
        let runs = |way: usize| match goal {
            _ if way == MACRO => workload.machine.tapes() == 1,
            Goal::Plain(_) => true,
            Goal::Tapes => way != PLAIN,
            Goal::QuickSim(_) => way == AUTO,
            Goal::Long => way >= JIT,
        };
        let mut measured = Measured { name, workload: &workload, agreed: None, faults: &mut report.faults };
        let mut times = WAYS.map(|_| Vec::new());
        for way in (0..if settings.quick { 1 } else { 7 }).flat_map(|round| turn_order(WAYS.len(), round)) {
            if runs(way) && times[way].iter().sum::<f64>() < ALLOWANCE {
                times[way].push(measured.time(way)?);
            }
        }
        let times = times.map(|times| (!times.is_empty()).then(|| median(&times)));
        let cell = |time: Option<f64>| match time {
            None => "–".into(),
            Some(f64::INFINITY) => format!("over {} s", MACRO_LIMIT.as_secs()),
            Some(time) => duration(time),
        };
        let steps = measured.agreed.map(|outcome| outcome.configuration.steps.to_string()).unwrap_or_default();
        let steps =
            if steps.len() > 12 { format!("{}.{}e{}", &steps[..1], &steps[1..3], steps.len() - 1) } else { steps };
        table.rows.push([name.into(), steps].into_iter().chain(times.map(cell)).collect());
        report.targets.extend(targets(name, goal, times.map(|time| time.unwrap_or(f64::INFINITY))));
    }
    report.tables.push(table);
    Ok(report)
}

/// The runs of one row.
struct Measured<'a> {
    name: &'a str,
    workload: &'a Workload,
    /// The first outcome, with which all others must agree.
    agreed: Option<Outcome>,
    faults: &'a mut Vec<String>,
}

impl Measured<'_> {
    /// The seconds of one checked run; infinite if it was stopped.
    fn time(&mut self, way: usize) -> Result<f64> {
        let (Workload { machine, input, max_steps, .. }, start) = (self.workload, Instant::now());
        let (seconds, is_right) = match WAYS[way] {
            None => {
                let (steps, nonblank) = plain::run(machine, max_steps.unwrap_or(u64::MAX));
                (start.elapsed().as_secs_f64(), self.workload.is_counted(steps, nonblank))
            }
            Some(engine) => {
                let is_late = || way == MACRO && start.elapsed() > MACRO_LIMIT;
                let watch = |_: &_| if is_late() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
                let options = RunOptions::new().engine(engine).progress(watch);
                let outcome = machine
                    .run(input, if let Some(steps) = *max_steps { options.max_steps(steps) } else { options })?;
                let seconds = start.elapsed().as_secs_f64();
                if outcome.limit == Some(Limit::Cancelled) {
                    return Ok(f64::INFINITY);
                }
                let agreed = self.agreed.get_or_insert_with(|| outcome.clone());
                (seconds, self.workload.is_met_by(&outcome) && outcome.configuration == agreed.configuration)
            }
        };
        if !is_right {
            self.faults.push(format!("{}: {} gave a wrong result", self.name, NAMES[way]));
        }
        Ok(seconds)
    }
}

fn targets(row: &str, goal: Goal, times: [f64; 5]) -> Vec<Target> {
    let faster = |way: usize, least: f64, other: &str, seconds: f64| Target {
        goal: format!("{row}: {} ≥ {least}× {other}", NAMES[way]),
        measured: format!("{}×", figure(seconds / times[way])),
        met: seconds / times[way] >= least,
    };
    match goal {
        Goal::Plain(least) => {
            [(INTERP, 0.9), (JIT, least)].map(|(way, least)| faster(way, least, NAMES[PLAIN], times[PLAIN])).into()
        }
        Goal::Tapes => vec![faster(JIT, 3.0, NAMES[INTERP], times[INTERP])],
        Goal::QuickSim(seconds) => vec![faster(AUTO, 10.0, &format!("Quick_Sim's {seconds} s"), seconds)],
        Goal::Long => {
            let ratio = times[AUTO] / times[JIT].min(times[MACRO]);
            let goal = format!("{row}: auto takes at most 1.5× the best forced engine");
            vec![Target { goal, measured: format!("{}×", figure(ratio)), met: ratio <= 1.5 }]
        }
    }
}
