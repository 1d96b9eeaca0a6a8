//! `kleene grep` against ripgrep, each timed as a whole process, with their outputs compared.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::grid::summary;
use super::{Settings, progress};
use crate::process::timed;
use crate::race::{median, turn_order};
use crate::report::{Bound, Ratios, Report, Table, duration, figure, size};
use crate::text::{Generator, Text};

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

/// The large file is stretches of these in turn.
const MIX: [Text; 8] = {
    use Text::*;
    [AccessLog, English, ServiceLog, Source, Csv, English, ServiceLog, Russian]
};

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
    let mut report = duel.report;
    report.notes.push(format!("The large file has {}.", size(large as f64)));
    report.tables.push(summary(&report.panels));
    Ok(report)
}

#[derive(Clone, Copy, PartialEq)]
enum Input {
    Large(usize),
    Small,
    Tree,
}

impl Input {
    fn name(self) -> &'static str {
        match self {
            Input::Large(_) => "large",
            Input::Small => "small",
            Input::Tree => "tree",
        }
    }

    fn create(self, path: &Path) -> Result<()> {
        let mut generator = Generator::default();
        let (bytes, stretch) = match self {
            Input::Large(bytes) => (bytes, 250_000),
            Input::Small => (10_000, 1100),
            Input::Tree => {
                // 2,000 files, mostly small, one in ten of them prose.
                for file in 0..2000 {
                    let dir = path.join(format!("crate{}/src/part{}", file / 100, file / 10 % 10));
                    std::fs::create_dir_all(&dir)?;
                    let (kind, extension) = if file % 10 == 0 { (Text::English, "md") } else { (Text::Source, "rs") };
                    let text = generator.next(kind, 1000 + 200_000 / (1 + file % 97));
                    std::fs::write(dir.join(format!("file{file}.{extension}")), text)?;
                }
                return Ok(());
            }
        };
        let (mut file, mut left) = (File::create(path)?, bytes);
        for kind in MIX.into_iter().cycle() {
            let text = generator.next(kind, stretch.min(left));
            file.write_all(text.as_bytes())?;
            left = left.saturating_sub(text.len());
            if left == 0 {
                break;
            }
        }
        // Otherwise the system would write it out during the timing.
        Ok(file.sync_all()?)
    }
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
        let mut table = Table::new(&caption, ["row", "kleene", "ripgrep", "times faster"]);
        let threads = flags.iter().find(|flag| flag.starts_with("-j")).unwrap_or(&"");
        for (pattern, arguments) in PATTERNS {
            let name = format!("{}{threads}/{mode}/{pattern}", input.name());
            if !self.settings.wants(&name) {
                continue;
            }
            progress(&name);
            let path = self.dir.join(input.name());
            if !path.exists() {
                input.create(&path).with_context(|| format!("cannot write {}", path.display()))?;
            }
            let short = format!("{mode}/{pattern}");
            match self.time(input, &[flags, arguments, &[input.name()]].concat())? {
                Ok([ours, theirs]) => {
                    ratios.add(&short, Some(ours), Some(theirs));
                    let ratio = format!("{}×", figure(theirs / ours));
                    table.rows.push(vec![name, duration(ours), duration(theirs), ratio]);
                }
                Err(Loss::Kleene(why)) => {
                    ratios.forfeits += 1;
                    self.report.faults.push(format!("{name}: kleene grep {why}"));
                }
                Err(Loss::Ripgrep(why)) => self.report.notes.push(format!("{name}: ripgrep {why}.")),
            }
        }
        self.report.tables.push(table);
        Ok(())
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
