//! Puts a suite's report into its own page, between the markers there. The suite's method stands above them.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::{Report, chart};

/// The page of a suite, in the folder of all of them.
pub fn path(folder: &Path, suite: &str) -> PathBuf {
    folder.join(format!("{suite}.md"))
}

/// Fails unless the suite's page can be read and has its markers.
pub fn check(folder: &Path, suite: &str) -> Result<()> {
    read(&path(folder, suite), suite).map(drop)
}

/// Replaces the marked section of the suite's page, and its chart beside that. `command` is what was run.
pub fn write(folder: &Path, suite: &str, command: &str, report: &Report) -> Result<()> {
    let page = path(folder, suite);
    let (mut text, section) = read(&page, suite)?;
    let mut body = format!("\n\n`{command}` on {}.\n\n", hardware());
    let panels: Vec<_> = report.panels.iter().filter(|panel| !panel.rows.is_empty()).cloned().collect();
    if !panels.is_empty() {
        let name = format!("{suite}.svg");
        replace(&folder.join(&name), &chart::svg(&format!("The {suite} suite"), &panels))?;
        body += &format!("![Speed ratios of the {suite} suite, row by row]({name})\n\n");
    }
    text.replace_range(section, &format!("{body}{}\n", report.markdown()));
    replace(&page, &text)
}

fn read(page: &Path, suite: &str) -> Result<(String, Range<usize>)> {
    let text = std::fs::read_to_string(page).with_context(|| format!("cannot read {}", page.display()))?;
    let (begin, end) = (format!("<!-- begin {suite} -->"), format!("<!-- end {suite} -->"));
    let section = text.find(&begin).map(|at| at + begin.len());
    let section = section.and_then(|start| Some(start..start + text[start..].find(&end)?));
    let section = section.with_context(|| format!("{} has no `{begin}` … `{end}`", page.display()))?;
    Ok((text, section))
}

/// Writes beside the file and renames, so that a reader sees the old text or the new.
fn replace(path: &Path, text: &str) -> Result<()> {
    let write = || -> Result<()> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(std::path::absolute(path)?.with_file_name(""))?;
        file.write_all(text.as_bytes())?;
        file.persist(path)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// The processor, its widest vectors, the number of cores and the system.
pub fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let line = info.lines().find(|line| line.starts_with(name))?;
        Some(line.split_once(':')?.1.trim())
    };
    let has = |flag| field("flags").is_some_and(|flags| flags.split(' ').any(|other| other == flag));
    let mut parts = vec![field("model name").unwrap_or("an unnamed processor").to_string()];
    let vectors = [("avx512bw", "AVX-512"), ("avx2", "AVX2")].into_iter().find(|(flag, _)| has(*flag));
    parts.extend(vectors.map(|(_, name)| name.into()));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    parts.push(format!("{cores} {}cores", if has("hypervisor") { "virtual " } else { "" }));
    parts.push(format!("{} {}", std::env::consts::ARCH, std::env::consts::OS));
    parts.join(", ")
}

#[test]
fn only_the_marked_section_changes() {
    let dir = tempfile::tempdir().unwrap();
    let page = dir.path().join("own.md");
    std::fs::write(&page, "before\n<!-- begin own -->\nstale\n<!-- end own -->\nafter\n").unwrap();
    let report = Report { notes: vec!["fresh".into()], ..Report::default() };
    write(dir.path(), "own", "run", &report).unwrap();
    write(dir.path(), "own", "run", &report).unwrap();
    let section = format!("<!-- begin own -->\n\n`run` on {}.\n\nfresh\n\n<!-- end own -->", hardware());
    assert_eq!(std::fs::read_to_string(&page).unwrap(), format!("before\n{section}\nafter\n"));
    std::fs::copy(&page, dir.path().join("grep.md")).unwrap();
    assert!(check(dir.path(), "grep").unwrap_err().to_string().contains("<!-- begin grep -->"));
}
