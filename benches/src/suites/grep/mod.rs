//! `kleene grep` against ripgrep, each timed as a whole process, with their outputs compared.

mod input;
mod varied;

use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::grid::summary;
use super::{Settings, progress};
use crate::process::{current_core, on_core, timed};
use crate::race::{median, turn_order};
use crate::report::{Bound, Ratios, Report, Table, duration, figure, size};
use input::Input;

/// A name, then the arguments.
const PATTERNS: [(&str, &[&str]); 10] = [
    ("literal", &["connection refused"]),
    ("any-case", &["-i", "timeout while"]),
    ("alternatives", &["TODO|FIXME|HACK|Searchbot|NewsCrawler"]),
    ("whole-word", &["-w", "harbour"]),
    ("email", &[r"[\w.]+@[\w.]+\.net"]),
    ("status", &[r#"" 5\d\d \d+"#]),
    ("ipv4", &[r"(?:[0-9]{1,3}\.){3}[0-9]{1,3}"]),
    ("long-words", &["[A-Za-z]{12,16}"]),
    ("no-literal", &[r"\w{5}\s\w{6}\s\w{7}"]),
    ("cyrillic", &[r"[А-Я][а-я]+ [А-Я][а-я]+"]),
];

const HEADER: [&str; 4] = ["row", "kleene", "ripgrep", "times faster"];

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let Ok(version) = Command::new("rg").arg("--version").output() else {
        report.notes.push("Skipped: ripgrep (`rg`) is not installed.".into());
        return Ok(report);
    };
    let version = String::from_utf8_lossy(&version.stdout);
    report.notes.push(format!("Against {}.", version.lines().next().unwrap_or("ripgrep")));
    let kleene = settings.race.program.with_file_name(format!("kleene{}", std::env::consts::EXE_SUFFIX));
    ensure!(kleene.is_file(), "{} is missing: run `cargo xtask bench grep`", kleene.display());
    let dir = tempfile::tempdir().context("cannot make a temporary folder")?;
    let mut duel = Duel { settings, kleene, dir: dir.path(), report };

    let large = if settings.quick { 64_000_000 } else { 256_000_000 };
    for (threads, least) in [("-j1", 2.0), ("-j2", 3.0)] {
        let mut ratios = Ratios::new(format!("large file, {threads}"));
        for (mode, flag) in [("count", "-c"), ("print", "-N")] {
            duel.patterns(Input::Large(large), mode, &[threads, flag], &mut ratios)?;
        }
        duel.finish(ratios, &[Bound::Mean(least), Bound::Every(0.9)]);
    }
    for (input, title) in [(Input::Small, "10 KB file"), (Input::Tree, "source tree")] {
        let mut ratios = Ratios::new(title);
        duel.patterns(input, "print", &["-n"], &mut ratios)?;
        duel.finish(ratios, &[Bound::Mean(1.0)]);
    }
    let varied = if settings.quick { varied::QUICK_FILE_BYTES } else { varied::FILE_BYTES };
    duel.varied(varied)?;
    let mut report = duel.report;
    report.notes.push(format!(
        "The large file has {}, and each varied one {}.",
        size(large as f64),
        size(varied as f64)
    ));
    report.tables.push(summary(&report.panels));
    Ok(report)
}

struct Duel<'a> {
    settings: &'a Settings,
    kleene: PathBuf,
    dir: &'a Path,
    report: Report,
}

impl Duel<'_> {
    /// Runs every pattern on one input, and adds a table.
    fn patterns(&mut self, input: Input, mode: &str, flags: &[&str], ratios: &mut Ratios) -> Result<()> {
        let caption = format!("{}, `{}`:", ratios.title, flags.last().unwrap_or(&""));
        let mut table = Table::new(&caption, HEADER);
        let threads = flags.iter().find(|flag| flag.starts_with("-j")).unwrap_or(&"");
        for (pattern, arguments) in PATTERNS {
            let name = format!("{}{threads}/{mode}/{pattern}", input.name());
            table.rows.extend(self.row(&name, input, &[flags, arguments].concat(), ratios)?);
        }
        self.report.tables.push(table);
        Ok(())
    }

    /// Runs each varied pattern on its own kind of text, and adds a table.
    fn varied(&mut self, file_bytes: usize) -> Result<()> {
        let mut ratios = Ratios::new("varied, -j1");
        let mut table = Table::new("varied patterns and texts, `-j1 -c`, on one core:", HEADER);
        std::fs::write(self.dir.join(varied::WORD_FILE), varied::word_list())?;
        // On one core, `-j1` gains nothing from a helper thread.
        on_core(current_core(), || -> Result<()> {
            for (name, kind, arguments) in varied::ROWS {
                let (name, arguments) = (format!("varied/{name}"), [&["-j1", "-c"], arguments].concat());
                table.rows.extend(self.row(&name, Input::Plain(kind, file_bytes), &arguments, &mut ratios)?);
            }
            Ok(())
        })?;
        self.report.tables.push(table);
        self.finish(ratios, &[Bound::Every(1.0)]);
        Ok(())
    }

    /// Times one row if it is wanted, and returns its cells if both sides have a time.
    fn row(
        &mut self,
        name: &str,
        input: Input,
        arguments: &[&str],
        ratios: &mut Ratios,
    ) -> Result<Option<Vec<String>>> {
        if !self.settings.wants(name) {
            return Ok(None);
        }
        progress(name);
        let file = input.name();
        let path = self.dir.join(&file);
        if !path.exists() {
            input.create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        }
        match self.time(input, &[arguments, &[&file]].concat())? {
            Ok([ours, theirs]) => {
                // The title of the ratios names the input already.
                let short = name.split_once('/').map_or(name, |(_, rest)| rest);
                ratios.add(short, Some(ours), Some(theirs));
                let ratio = format!("{}×", figure(theirs / ours));
                return Ok(Some(vec![name.into(), duration(ours), duration(theirs), ratio]));
            }
            Err(Loss::Kleene(why)) => {
                ratios.forfeits += 1;
                self.report.faults.push(format!("{name}: kleene grep {why}"));
            }
            Err(Loss::Ripgrep(why)) => self.report.notes.push(format!("{name}: ripgrep {why}.")),
        }
        Ok(None)
    }

    fn finish(&mut self, ratios: Ratios, bounds: &[Bound]) {
        self.report.targets.extend(ratios.targets(bounds));
        self.report.panels.push(ratios);
    }

    /// The median seconds of Kleene and of ripgrep. The outputs of every round must be the same.
    fn time(&self, input: Input, arguments: &[&str]) -> Result<Result<[f64; 2], Loss>> {
        let race = &self.settings.race;
        let tools: [(&OsStr, &str); 2] = [(self.kleene.as_ref(), "grep"), ("rg".as_ref(), "--no-config")];
        let rounds = if input == Input::Small { 5 * race.rounds } else { race.rounds };
        let (start, mut times) = (Instant::now(), [Vec::new(), Vec::new()]);
        // The input has just been written or searched, so it is in memory from the first round.
        for round in (0..rounds).take_while(|&round| round < 3 || start.elapsed() < race.allowance) {
            let mut results = [None, None];
            for side in turn_order(2, round) {
                let sink = self.dir.join("output");
                let mut command = Command::new(tools[side].0);
                command.arg(tools[side].1).args(arguments).current_dir(self.dir);
                let (seconds, status) = match timed(command.stdout(File::create(&sink)?), 3 * race.limit) {
                    Ok(outcome) => outcome,
                    Err(why) => {
                        return Ok(Err([Loss::Kleene, Loss::Ripgrep][side](why.to_string())));
                    }
                };
                times[side].push(seconds);
                results[side] = Some((status, std::fs::read(&sink)?));
                // Removed at once, the output never reaches the disk.
                std::fs::remove_file(&sink)?;
            }
            // The files of a tree come in any order.
            let results = results.map(|result| match result {
                Some((status, output)) if input == Input::Tree => Some((status, sorted_lines(&output))),
                other => other,
            });
            if results[0] != results[1] {
                return Ok(Err(Loss::Kleene(format!("differs from ripgrep on {arguments:?}"))));
            }
        }
        Ok(Ok(times.map(|times| median(&times))))
    }
}

/// Which side gave no usable time, and why.
enum Loss {
    Kleene(String),
    Ripgrep(String),
}

fn sorted_lines(text: &[u8]) -> Vec<u8> {
    let mut lines: Vec<_> = text.split_inclusive(|&byte| byte == b'\n').collect();
    lines.sort_unstable();
    lines.concat()
}
