//! Reads rebar's curated benchmark definitions.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use crate::job::{Job, Model, Row};

/// Reads the rows with a `wanted` name from `data/rebar`, or else from `data`.
pub fn load(data: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<Row>> {
    let root = if data.join("rebar").is_dir() { data.join("rebar") } else { data.to_owned() };
    let dir = root.join("definitions/curated");
    let entries = dir.read_dir().with_context(|| format!("cannot read {}", dir.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    files.sort();
    ensure!(!files.is_empty(), "no definitions in {}", dir.display());

    let mut loader = Loader { root, haystacks: HashMap::new() };
    let mut rows = Vec::new();
    for path in files {
        let file: File = toml::from_slice(&read(&path)?).with_context(|| path.display().to_string())?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        for bench in file.bench {
            let name = format!("{stem}/{}", bench.name);
            if wanted(&name) {
                let place = format!("{}, benchmark {}", path.display(), bench.name);
                rows.push(loader.row(name, bench).context(place)?);
            }
        }
    }
    Ok(rows)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

#[derive(Deserialize)]
struct File {
    bench: Vec<Bench>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Bench {
    name: String,
    model: Model,
    regex: Short<Patterns, RegexTable>,
    haystack: Short<String, HaystackTable>,
    count: Short<u64, Vec<EngineCount>>,
    #[serde(default)]
    unicode: bool,
    #[serde(default)]
    case_insensitive: bool,
}

/// A field that has a short form and a full one.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a plain value, or a table with only the keys that rebar defines")]
enum Short<S, F> {
    Short(S),
    Full(F),
}

type Patterns = Short<String, Vec<String>>;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
struct RegexTable {
    path: Option<PathBuf>,
    patterns: Option<Patterns>,
    per_line: Option<PerLine>,
    literal: bool,
    prepend: String,
    append: String,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum PerLine {
    Pattern,
    Alternate,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
struct HaystackTable {
    path: Option<PathBuf>,
    contents: Option<String>,
    utf8_lossy: bool,
    trim: bool,
    line_start: usize,
    line_end: Option<usize>,
    repeat: Option<usize>,
    prepend: String,
    append: String,
}

#[derive(Deserialize)]
struct EngineCount {
    engine: String,
    count: u64,
}

struct Loader {
    root: PathBuf,
    haystacks: HashMap<HaystackTable, Arc<[u8]>>,
}

impl Loader {
    fn row(&mut self, name: String, bench: Bench) -> Result<Row> {
        let patterns = self.patterns(match bench.regex {
            Short::Short(patterns) => RegexTable { patterns: Some(patterns), ..Default::default() },
            Short::Full(table) => table,
        })?;
        let haystack = self.haystack(match bench.haystack {
            Short::Short(text) => HaystackTable { contents: Some(text), ..Default::default() },
            Short::Full(table) => table,
        })?;
        let Bench { model, unicode, case_insensitive, .. } = bench;
        Ok(Row {
            name,
            job: Job { model, patterns, unicode, case_insensitive, prefilter: true },
            haystack,
            count: count_for(&bench.count, "rust/regex")?.context("no count for rust/regex")?,
            every_end_count: count_for(&bench.count, "hyperscan")?,
        })
    }

    fn patterns(&self, table: RegexTable) -> Result<Vec<String>> {
        let parts = match (&table.path, table.patterns) {
            (None, Some(Short::Short(pattern))) => vec![pattern],
            (None, Some(Short::Full(patterns))) => patterns,
            (Some(path), None) => {
                let text = String::from_utf8(read(&self.root.join("regexes").join(path))?)?;
                match table.per_line {
                    Some(_) => text.lines().map(String::from).collect(),
                    None => vec![text.trim().into()],
                }
            }
            _ => bail!("`regex` needs either `path` or `patterns`"),
        };
        let parts = parts.into_iter().map(|part| {
            let part = if table.literal { regex::escape(&part) } else { part };
            format!("{}{part}{}", table.prepend, table.append)
        });
        Ok(if table.per_line == Some(PerLine::Alternate) {
            vec![parts.map(|part| format!("(?:{part})")).collect::<Vec<_>>().join("|")]
        } else {
            parts.collect()
        })
    }

    fn haystack(&mut self, table: HaystackTable) -> Result<Arc<[u8]>> {
        if let Some(haystack) = self.haystacks.get(&table) {
            return Ok(haystack.clone());
        }
        let mut bytes = match (&table.path, &table.contents) {
            (Some(path), None) => read(&self.root.join("haystacks").join(path))?,
            (None, Some(text)) => text.clone().into_bytes(),
            _ => bail!("`haystack` needs either `path` or `contents`"),
        };
        if table.utf8_lossy {
            bytes = String::from_utf8_lossy(&bytes).into_owned().into_bytes();
        }
        let text = match table.trim {
            true => str::from_utf8(&bytes).map_or(bytes.trim_ascii(), |text| text.trim().as_bytes()),
            false => &bytes,
        };
        let lines = text.split_inclusive(|&byte| byte == b'\n');
        let lines: Vec<_> = lines.take(table.line_end.unwrap_or(usize::MAX)).skip(table.line_start).collect();
        let (text, repeat) = (lines.concat(), table.repeat.unwrap_or(1));
        ensure!(text.len().saturating_mul(repeat) < 1 << 32, "`repeat` makes a haystack of over 4 GB");
        let haystack = [table.prepend.as_bytes(), &text.repeat(repeat), table.append.as_bytes()].concat();
        Ok(self.haystacks.entry(table).or_insert(haystack.into()).clone())
    }
}

fn count_for(count: &Short<u64, Vec<EngineCount>>, engine: &str) -> Result<Option<u64>> {
    match count {
        Short::Short(count) => Ok(Some(*count)),
        Short::Full(entries) => {
            for entry in entries {
                if regex::Regex::new(&format!("^(?:{})$", entry.engine))?.is_match(engine) {
                    return Ok(Some(entry.count));
                }
            }
            Ok(None)
        }
    }
}
