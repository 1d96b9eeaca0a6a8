//! The CYK parser against the textbook's cubic loop and `gearley`, on long words and on a large grammar.

mod commandtalk;
mod rivals;

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_cyk::Parser;
use kleene_formats::Model;
use kleene_grammar::Grammar;

use super::{Settings, pinned_pool, progress};
use crate::race::{median, turn_order};
use crate::report::{Report, Table, Target, duration, figure, size};
use crate::text::Random;
use rivals::{GEARLEY, cubic};

const AMBIGUOUS: &str = "E -> E+E | E*E | (E) | a";
const LAYERED: &str = "E -> E+T | T\nT -> T*F | F\nF -> (E) | a";
const BALANCED: &str = "S -> aSbS | bSaS | ε";
/// The words that are not of the form ww. No two rows of its chart are alike, which is the parser's worst case.
const NOT_SQUARES: &str = "S -> AB | BA | A | B\nA -> XAX | a\nB -> XBX | b\nX -> a | b";

/// A name, a grammar, what makes a word of its language, and the lengths to try.
type Family = (&'static str, &'static str, fn(usize) -> String, &'static [usize]);

const FAMILIES: [Family; 5] = [
    ("ambiguous/flat", AMBIGUOUS, |length| expression(length, 1 << 31), &[1001, 2001, 10_001, 20_001]),
    ("ambiguous/nested", AMBIGUOUS, |length| expression(length, 6), &[1001, 2001, 10_001, 20_001]),
    ("layered", LAYERED, |length| expression(length, 6), &[10_001]),
    ("balanced", BALANCED, shuffled, &[10_000]),
    ("not-squares", NOT_SQUARES, shuffled, &[10_000]),
];

/// A way whose runs add up to this many seconds sits out the remaining rounds.
const ALLOWANCE: f64 = 1.5;

/// One way of doing a job, if it is to be tried. It returns the seconds from [`clock`].
type Way<'a> = Option<&'a dyn Fn() -> Result<f64>>;

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let header = ["row", "one thread", "two threads", "cubic loop", "gearley", "the command's memory"];
    let mut table = Table::new("Recognising one word, with the grammar's preparation:", header);
    let pools = [pinned_pool(1)?, pinned_pool(2)?];
    for (family, rules, make, lengths) in FAMILIES {
        let (grammar, mut slowest_cubic) = (grammar(rules.as_bytes())?, None);
        for (length, name) in lengths.iter().map(|&n| (n, format!("{family}/{n}"))).filter(|row| settings.wants(&row.1))
        {
            progress(&name);
            let text = make(length);
            let words = [Word::from(&*text)];
            let parse = || Ok(Parser::new(&grammar).chart(&words[0], Budget::default())?.accepts());
            let ours = |pool: usize| clock(|| pools[pool].install(parse));
            let textbook = || clock(|| cubic(&grammar, &words[0]));
            let earley = || clock(|| Ok(GEARLEY.context("no gearley")?(&grammar)(&words)[0]));
            let ways: [Way; 4] = [
                Some(&|| ours(0)),
                Some(&|| ours(1)),
                (length <= 2001).then_some(&textbook),
                (length <= 1001 && GEARLEY.is_some()).then_some(&earley),
            ];
            let [one, two, measured, earley] = race(ways, settings, &name, &mut report);
            slowest_cubic = measured.map(|seconds| (seconds, length)).or(slowest_cubic);
            let textbook = slowest_cubic.map(|(seconds, at)| seconds * (length as f64 / at as f64).powi(3));
            let peak = peak_bytes(settings, rules, &text);
            let cell = |text: Option<String>| text.unwrap_or("–".into());
            let estimate = if measured.is_some() { "" } else { "≈ " };
            let textbook_cell = textbook.map(|seconds| format!("{estimate}{}", duration(seconds)));
            let cells = [one.map(duration), two.map(duration), textbook_cell, earley.map(duration), peak.map(size)];
            table.rows.push([name.clone()].into_iter().chain(cells.map(cell)).collect());

            let mut at_least = |what: &str, least: f64, slow: Option<f64>, fast: Option<f64>| {
                report.targets.extend(speedup(format!("{name}: {what}"), least, slow, fast));
            };
            match (rules, length) {
                (AMBIGUOUS, 1001) => at_least("one thread against gearley", 200.0, earley, one),
                (AMBIGUOUS, 2001) => at_least("one thread against the cubic loop", 150.0, textbook, one),
                (AMBIGUOUS, 10_001) => {
                    at_least("one thread against the cubic loop", 400.0, textbook, one);
                    at_least("two threads against one", 1.7, one, two);
                    let goal = format!("{name}: under 150 MB");
                    report.targets.extend(peak.map(|peak| Target { goal, measured: size(peak), met: peak < 150e6 }));
                }
                _ => {}
            }
        }
    }
    report.tables.push(table);
    if GEARLEY.is_none() {
        report.notes.push("Skipped gearley: this build is without it.".into());
    }
    match settings.data.as_ref().map(|data| data.join("corpus/grammars")).filter(|folder| folder.is_dir()) {
        _ if !settings.wants("commandtalk") => {}
        Some(folder) => commandtalk::run(settings, &folder, &pools, &mut report)?,
        None => report.notes.push("Skipped CommandTalk: it needs `--data` with a `corpus/` in it.".into()),
    }
    Ok(report)
}

/// The seconds that `work` takes. It returns whether its answer was right.
fn clock(work: impl FnOnce() -> Result<bool>) -> Result<f64> {
    let start = Instant::now();
    ensure!(work()?, "a wrong answer");
    Ok(start.elapsed().as_secs_f64())
}

/// The median seconds of each way. One that fails is a fault, and has no time.
fn race<const N: usize>(mut ways: [Way; N], settings: &Settings, name: &str, report: &mut Report) -> [Option<f64>; N] {
    let mut times = [const { Vec::<f64>::new() }; N];
    for column in (0..if settings.quick { 5 } else { 31 }).flat_map(|round| turn_order(N, round)) {
        let Some(way) = ways[column].filter(|_| times[column].iter().sum::<f64>() < ALLOWANCE) else { continue };
        match way() {
            Ok(seconds) => times[column].push(seconds),
            Err(error) => {
                report.faults.push(format!("{name}: column {}: {error:#}", column + 1));
                ways[column] = None;
            }
        }
    }
    std::array::from_fn(|column| ways[column].map(|_| median(&times[column])))
}

fn speedup(what: String, least: f64, slow: Option<f64>, fast: Option<f64>) -> Option<Target> {
    let ratio = slow? / fast?;
    Some(Target {
        goal: format!("{what} ≥ {least}×"), measured: format!("{}×", figure(ratio)), met: ratio >= least
    })
}

/// The peak memory of `kleene parse`, if GNU `time` and the command are here.
fn peak_bytes(settings: &Settings, rules: &str, text: &str) -> Option<f64> {
    let measure = || {
        let dir = tempfile::tempdir()?;
        std::fs::write(dir.path().join("grammar"), rules)?;
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o", "peak"]).arg(settings.race.program.with_file_name("kleene"));
        ensure!(command.args(["parse", "grammar", text]).current_dir(&dir).stdout(Stdio::null()).status()?.success());
        Ok(std::fs::read_to_string(dir.path().join("peak"))?.trim().parse::<f64>()? * 1024.0)
    };
    measure().ok()
}

fn grammar(file: &[u8]) -> Result<Grammar> {
    match kleene_formats::read(file, None, Budget::default())?.model {
        Model::Grammar(grammar) => Ok(grammar),
        _ => bail!("not a grammar"),
    }
}

/// An expression of an odd `length`, with a parenthesis opened before one operand in `odds`.
fn expression(length: usize, odds: usize) -> String {
    let (mut random, mut text, mut depth) = (Random::default(), String::new(), 0);
    loop {
        while random.one_in(odds) && text.len() + depth + 3 <= length {
            text.push('(');
            depth += 1;
        }
        text.push('a');
        while depth > 0 && random.one_in(odds) {
            text.push(')');
            depth -= 1;
        }
        if text.len() + depth == length {
            return text + &")".repeat(depth);
        }
        text.push(if random.one_in(2) { '+' } else { '*' });
    }
}

/// As many `a` as `b`, in random order.
fn shuffled(length: usize) -> String {
    let (mut random, mut letters) = (Random::default(), "ab".repeat(length / 2).chars().collect::<Vec<_>>());
    (1..letters.len()).for_each(|at| letters.swap(at, random.below(at + 1)));
    letters.into_iter().collect()
}
