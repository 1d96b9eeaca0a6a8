//! The longest that one search is held up, while a regex goes from new to native.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use kleene::{Engine, RegexBuilder, Tiering};

use super::{Settings, progress};
use crate::race::median;
use crate::report::{Report, Table, Target, duration};
use crate::text::{Text, english_words};

/// What the default may add to the lazy DFA's longest search.
const ALLOWED_SECONDS: f64 = 1e-3;

const COLUMNS: [(&str, Engine, Tiering); 4] = [
    ("default", Engine::Auto, Tiering::Background),
    ("brief", Engine::Auto, Tiering::Brief),
    ("inline", Engine::Auto, Tiering::Inline),
    ("lazy DFA", Engine::Lazy, Tiering::Brief),
];

fn rows() -> Vec<(&'static str, String)> {
    let words = english_words().iter().filter(|word| word.len() > 3).take(400);
    let patterns = [
        ("pairs", r#"(\w+)=("[^"]*"|\S+)"#),
        ("access-log", r#"^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) (\S+) [^"]*" (\d{3}) (\d+|-) "([^"]*)" "([^"]*)"$"#),
        ("alert", r"(?i)\b(?:error|fail(?:ed|ure)?|fatal|panic)\b"),
        ("unicode-words", r"(\p{L}+)\W+(\p{L}{6,})\b"),
        ("large-dfa", r"([aeiou]).{10}([a-z]) "),
        ("exploding-dfa", r"[aeiou].{20}[0-9]"),
    ];
    let list = format!(r"\b({})\w*", words.copied().collect::<Vec<_>>().join("|"));
    patterns.into_iter().map(|(name, pattern)| (name, pattern.into())).chain([("word-list", list)]).collect()
}

pub(super) fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let (bytes, rounds) = if settings.quick { (2 << 20, 3) } else { (12 << 20, 9) };
    let log = Text::MixedLog.generate(bytes);
    let caption = "The longest call of `captures` on one line, for each way of tiering; `†` marks generated code.";
    let mut table = Table::new(caption, ["row"].into_iter().chain(COLUMNS.map(|column| column.0)));
    let mut worst: Option<(f64, &str)> = None;
    for (name, pattern) in rows().into_iter().filter(|row| settings.wants(row.0)) {
        progress(name);
        let (mut longest, mut native) = (COLUMNS.map(|_| Vec::new()), [false; COLUMNS.len()]);
        for column in (0..rounds).flat_map(|_| 0..COLUMNS.len()) {
            let (_, engine, tiering) = COLUMNS[column];
            let regex = RegexBuilder::new(&pattern).engine(engine).tiering(tiering).build()?;
            let time = |line| {
                let start = Instant::now();
                black_box(regex.captures(line));
                start.elapsed().as_secs_f64()
            };
            longest[column].push(log.lines().map(time).fold(0.0, f64::max));
            native[column] |= regex.is_native();
        }
        let longest = longest.map(|times| median(&times));
        let cells = longest
            .iter()
            .zip(native)
            .map(|(&time, native)| ["", "†"][usize::from(native)].to_owned() + &duration(time));
        table.rows.push([name.to_owned()].into_iter().chain(cells).collect());
        let [default, .., lazy] = longest;
        worst = worst.filter(|worst| worst.0 > default - lazy).or(Some((default - lazy, name)));
    }
    report.tables.push(table);
    report.targets.extend(worst.map(|(extra, name)| Target {
        goal: format!("default: at most {} longer than the lazy DFA", duration(ALLOWED_SECONDS)),
        measured: format!("worst {} {name}", duration(extra.max(0.0))),
        met: extra <= ALLOWED_SECONDS,
    }));
    Ok(report)
}
