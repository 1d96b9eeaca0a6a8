//! `kleene manual` and `kleene completions`: man pages and shell completions, made from the flags themselves.

use std::{
    io::Write,
    path::PathBuf,
    process::{self, Stdio},
};

use anyhow::{Context, Result, bail, ensure};
use clap::{Arg, ArgAction, Command, CommandFactory, ValueHint};
use clap_mangen::{
    Man,
    roff::{Roff, roman},
};

use crate::{output, status::Status};

const MANUAL_EXAMPLES: &str = "Examples:
  kleene manual
  kleene manual grep

Pipe a page to `man -l -` to read it. To install them all, give --dir ~/.local/share/man/man1.";

const COMPLETIONS_EXAMPLES: &str = "Examples:
  kleene completions bash
  kleene completions fish

To install one, save it as
  bash  ~/.local/share/bash-completion/completions/kleene
  zsh   _kleene, in a directory of $fpath
  fish  ~/.config/fish/completions/kleene.fish";

/// Print a man page, or write all of them
#[derive(clap::Args)]
#[command(after_help = MANUAL_EXAMPLES)]
pub struct Manual {
    /// The verb whose page is wanted [default: the page of kleene itself]
    verb: Option<String>,
    /// Write every page into this directory
    #[arg(long, value_name = "DIR", conflicts_with = "verb")]
    dir: Option<PathBuf>,
}

/// Print the script that completes verbs and flags in a shell
#[derive(clap::Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn manual(args: &Manual) -> Result<Status> {
    let mut kleene = command()?.disable_help_subcommand(true);
    kleene.build();
    let verbs = || kleene.get_subcommands().filter(|verb| !verb.is_hide_set());
    if let Some(dir) = &args.dir {
        std::fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
        for command in [&kleene].into_iter().chain(verbs()) {
            output::write(Some(&dir.join(Man::new(command.clone()).get_filename())), |out| page(command, out))?;
        }
        return Ok(Status::Yes);
    }
    let command = match &args.verb {
        None => &kleene,
        Some(name) => match kleene.find_subcommand(name) {
            Some(verb) => verb,
            None => bail!(
                "there is no verb '{name}'; use {}",
                verbs().map(Command::get_name).collect::<Vec<_>>().join(", ")
            ),
        },
    };
    output::write(None, |out| page(command, out)).map(|()| Status::Yes)
}

pub fn completions(args: &Completions) -> Result<Status> {
    // The generator panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command()?, "kleene", &mut script);
    output::write(None, |out| Ok(out.write_all(&script)?)).map(|()| Status::Yes)
}

fn page(command: &Command, out: &mut dyn Write) -> Result<()> {
    let bare = command.clone().after_help(None).after_long_help(None);
    Man::new(bare).source(concat!("kleene ", env!("CARGO_PKG_VERSION"))).manual("User Commands").render(out)?;
    if let Some(examples) = command.get_after_long_help().or(command.get_after_help()) {
        // Commands keep their lines.
        let (examples, mut roff) = (examples.to_string(), Roff::new());
        roff.control("SH", ["EXAMPLES"]).control("nf", []);
        for line in examples.lines().skip_while(|&line| line == "Examples:") {
            roff.text([roman(line)]);
        }
        roff.control("fi", []).to_writer(out)?;
    }
    Ok(())
}

/// The whole command line. `grep` reads its own flags, so they are taken from its help.
fn command() -> Result<Command> {
    let ask = || process::Command::new(std::env::current_exe()?).args(["grep", "--help"]).stdin(Stdio::null()).output();
    let help = ask().context("cannot run kleene grep --help")?;
    ensure!(help.status.success(), "kleene grep --help failed");
    let grep = grep(&String::from_utf8_lossy(&help.stdout));
    Ok(crate::Cli::command().mut_subcommands(|verb| if verb.get_name() == "grep" { grep.clone() } else { verb }))
}

/// Reads paragraphs: a summary, the usage, prose, lists of flags under headings, and examples.
fn grep(help: &str) -> Command {
    // clap keeps names for good.
    let help: &'static str = help.to_owned().leak();
    let (body, examples) = help.split_at(help.find("Examples:").unwrap_or(help.len()));
    let (mut command, mut prose) = (Command::new("grep").disable_help_flag(true), Vec::new());
    for paragraph in body.split("\n\n").filter(|paragraph| !paragraph.is_empty() && !paragraph.starts_with("Usage:")) {
        match paragraph.split_once(":\n  ") {
            Some((heading, flags)) => command = command.next_help_heading(heading).args(flags.lines().flat_map(flag)),
            None => prose.push(paragraph.replace('\n', " ")),
        }
    }
    let pattern = Arg::new("PATTERN").help("A regular expression in Rust's syntax, unless -e or -f gives one");
    let paths = Arg::new("PATH").help("Files and directories").action(ArgAction::Append).value_hint(ValueHint::AnyPath);
    let summary = prose.first().cloned().unwrap_or_default();
    command
        .next_help_heading(None)
        .args([pattern, paths])
        .about(summary)
        .long_about(prose.join("\n\n"))
        .after_help(examples)
}

/// Reads `-x, --name VALUE   Help [--undo]`, of which only the name and the help must be there.
fn flag(line: &'static str) -> Vec<Arg> {
    let Some((short, rest)) = line.split_once("--") else { return Vec::new() };
    let (long, rest) = rest.split_once(' ').unwrap_or((rest, ""));
    let (value, help) = rest.split_once(' ').unwrap_or((rest, ""));
    let undo = help.strip_suffix(']').and_then(|help| help.rsplit_once(" [--"));
    let named = |long: &'static str| Arg::new(long).long(long).action(ArgAction::Count);
    let arg = named(long).short(short.trim().chars().nth(1)).help(help.trim());
    let hint = if value == "FILE" { ValueHint::FilePath } else { ValueHint::Other };
    let arg = if value.is_empty() { arg } else { arg.action(ArgAction::Append).value_name(value).value_hint(hint) };
    [arg].into_iter().chain(undo.map(|(_, undo)| named(undo).help(format!("Undo --{long}")))).collect()
}
