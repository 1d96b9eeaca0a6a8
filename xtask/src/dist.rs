//! Packs the `kleene` binary with its man pages and shell completions.
//!
//! The archive holds one folder, laid out as a prefix such as `/usr/local` or `~/.local` is.

use std::fs;
use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::output;

const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/kleene"),
    ("zsh", "share/zsh/site-functions/_kleene"),
    ("fish", "share/fish/vendor_completions.d/kleene.fish"),
];
const DOCUMENTS: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

#[derive(clap::Args)]
pub struct Args {
    /// Pack this binary instead of building one in release.
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Where to put the archive [default: target/dist].
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Prints the path of the archive.
pub fn run(args: &Args) -> Result<()> {
    let binary = args.binary.clone().map_or_else(build, Ok)?;
    let out = args.out.clone().unwrap_or_else(|| crate::root().join("target/dist"));
    println!("{}", pack(&binary, &out)?.display());
    Ok(())
}

fn build() -> Result<PathBuf> {
    let mut command = crate::cargo();
    command.args(["build", "--release", "--locked", "--package", "kleene-cli"]);
    let messages = output(command.arg("--message-format=json-render-diagnostics"))?;
    (messages.lines().map_while(Result::ok))
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(&line).ok())
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo did not say where kleene is")
}

fn pack(binary: &Path, out: &Path) -> Result<PathBuf> {
    let binary = &binary.canonicalize().with_context(|| format!("cannot find {}", binary.display()))?;
    let says = String::from_utf8(output(Command::new(binary).arg("--version"))?).unwrap_or_default();
    let version = says.trim().strip_prefix("kleene ").filter(|version| !version.contains(['/', '\n']));
    let version = version.with_context(|| format!("{} is not kleene", binary.display()))?;
    let name = format!("kleene-{version}-{}-{}", std::env::consts::ARCH, std::env::consts::OS);

    // All is put together in a folder of its own, so that a failure leaves an earlier archive whole.
    let scratch = std::path::absolute(out)?.join(format!(".{name}-{}", std::process::id()));
    let archive = format!("{name}.tar.gz");
    let packed = fill(&scratch.join(&name), binary)
        .and_then(|()| output(Command::new("tar").current_dir(&scratch).args(["-czf", &archive, &name])))
        .and_then(|_| Ok(fs::rename(scratch.join(&archive), out.join(&archive))?));
    _ = fs::remove_dir_all(&scratch);
    packed.map(|()| out.join(archive))
}

fn fill(prefix: &Path, binary: &Path) -> Result<()> {
    let place = |path: &str| {
        let path = prefix.join(path);
        let folder = path.parent().unwrap_or(prefix);
        fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        anyhow::Ok(path)
    };
    fs::copy(binary, place("bin/kleene")?)?;
    output(Command::new(binary).args(["manual", "--dir"]).arg(prefix.join("share/man/man1")))?;
    for (shell, path) in COMPLETIONS {
        fs::write(place(path)?, output(Command::new(binary).args(["completions", shell]))?)?;
    }
    for name in DOCUMENTS {
        fs::copy(crate::root().join(name), place(name)?).with_context(|| format!("cannot copy {name}"))?;
    }
    // The README links to the one, and the examples read the other.
    ["docs", "samples"].into_iter().try_for_each(|name| copy_folder(&crate::root().join(name), &prefix.join(name)))
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from).with_context(|| format!("cannot read {}", from.display()))? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name()))?,
            false => drop(fs::copy(entry.path(), to.join(entry.file_name()))?),
        }
    }
    Ok(())
}

#[test]
fn the_archive_holds_what_the_binary_generates_and_a_failure_leaves_it_whole() {
    let dir = tempfile::tempdir().unwrap();
    let (binary, out) = (dir.path().join("stand-in"), dir.path().join("out"));
    let write = |manual: &str| {
        let script = format!("#!/bin/sh\ncase $1 in --version) echo kleene 9.9;; manual) {manual};; *) echo $2;; esac");
        // Another process writes it, since a file that this one has open cannot be run.
        let shell = r#"printf '%s\n' "$1" >"$0" && chmod +x "$0""#;
        output(Command::new("sh").args(["-c", shell]).arg(&binary).arg(script)).unwrap();
    };
    write(r#"mkdir -p "$3" && echo page >"$3/kleene.1""#);
    let archive = pack(&binary, &out).unwrap();
    write("exit 2");
    assert!(pack(&binary, &out).is_err());
    assert_eq!(fs::read_dir(&out).unwrap().count(), 1);

    output(Command::new("tar").current_dir(&dir).args(["--strip-components=1", "-xzf"]).arg(archive)).unwrap();
    let read = |path| fs::read_to_string(dir.path().join(path)).unwrap();
    assert_eq!(COMPLETIONS.map(|(_, path)| read(path)), ["bash\n", "zsh\n", "fish\n"]);
    assert_eq!(read("share/man/man1/kleene.1"), "page\n");
    assert!(DOCUMENTS.into_iter().chain(["docs/cli.md", "samples/prose.txt"]).all(|name| !read(name).is_empty()));
    assert_eq!(output(Command::new(dir.path().join("bin/kleene")).arg("--version")).unwrap(), b"kleene 9.9\n");
}
