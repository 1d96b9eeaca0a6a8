//! `kleene grep`: from flags and the surroundings to a search.

mod flags;
mod parse;
mod stdout;

use std::{
    collections::HashSet,
    ffi::OsString,
    fs::File,
    io::{self, IsTerminal, Write},
    os::{fd::AsFd, unix::fs::FileTypeExt},
    path::PathBuf,
};

use anyhow::{Context as _, anyhow, bail, ensure};
use kleene_grep::{Binary, Buffering, Context, Error, Matcher, Mode, Options, Patterns, Problem, Walk};
use kleene_regex::Config;

use crate::{
    status::{Status, warn},
    text,
};

/// The command line, flag by flag. `None` is a choice left to the surroundings.
#[derive(Default)]
struct Request {
    task: Task,
    sources: Vec<Source>,
    positional: Vec<OsString>,
    patterns: Patterns,
    config: Config,
    options: Options,
    walk: Walk,
    before: Option<usize>,
    after: Option<usize>,
    around: Option<usize>,
    passthru: bool,
    color: Option<bool>,
    column: Option<bool>,
    heading: Option<bool>,
    line_number: Option<bool>,
    with_path: Option<bool>,
    globs: Vec<String>,
    caseless_globs: Vec<String>,
    all_globs_caseless: bool,
    unrestricted: u8,
    no_messages: bool,
    no_ignore_messages: bool,
    no_ignore_files: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Task {
    #[default]
    Search,
    Files,
    Types,
    Help,
    Version,
}

/// Where main patterns come from.
enum Source {
    Pattern(String),
    File(PathBuf),
}

pub fn run(arguments: Vec<OsString>) -> anyhow::Result<Status> {
    let mut request = parse::parse(arguments)?;
    match request.task {
        Task::Help => return say(&parse::help()),
        Task::Version => return say(concat!("kleene ", env!("CARGO_PKG_VERSION"), "\n")),
        Task::Types => {
            let types = request.walk.type_definitions()?;
            let lines = types.iter().map(|(name, globs)| format!("{name}: {}\n", globs.join(", ")));
            return say(&lines.collect::<String>());
        }
        Task::Search | Task::Files => {}
    }
    let stdin_is_free = request.task == Task::Search && !request.read_patterns()?;
    request.choose_paths(stdin_is_free)?;
    request.choose_output();

    let Request { patterns, config, options, walk, .. } = &request;
    let complain = |problem: Problem| {
        let about_ignore_file = matches!(problem, Problem::IgnoreFile(_));
        if !(request.no_messages || (about_ignore_file && request.no_ignore_messages)) {
            warn(problem);
        }
    };
    let stdout = Box::new(stdout::Stdout::new()?);
    let outcome = if request.task == Task::Files {
        kleene_grep::list_files(options, walk, stdout, &complain)?
    } else {
        let matcher = Matcher::new(patterns, config).map_err(|error| match error {
            Error::Pattern(error) => anyhow!(crate::pattern::describe(&error)),
            error => error.into(),
        })?;
        if options.binary != Binary::Text {
            patterns.refuse_nul(config)?;
        }
        let outcome = kleene_grep::grep(&matcher, options, walk, stdout, &complain)?;
        // The process is about to end, which frees the automata faster.
        std::mem::forget(matcher);
        outcome
    };
    Ok(match (outcome.found, outcome.incomplete) {
        (true, true) if options.quiet => Status::Yes,
        (_, true) => Status::Error,
        (true, false) => Status::Yes,
        (false, false) => Status::No,
    })
}

fn say(text: &str) -> anyhow::Result<Status> {
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Yes)
}

impl Request {
    fn set_mode(&mut self, mode: Mode) {
        (self.task, self.options.mode) = (Task::Search, mode);
    }

    /// Collects the main patterns. Returns whether that used up standard input.
    fn read_patterns(&mut self) -> anyhow::Result<bool> {
        if self.sources.is_empty() {
            ensure!(
                !self.positional.is_empty(),
                "no pattern given\nUsage: kleene grep [FLAGS] PATTERN [PATH...]   (more with --help)"
            );
            self.patterns.any = vec![parse::pattern(self.positional.remove(0))?];
            return Ok(false);
        }
        let mut used_stdin = false;
        let patterns = &mut self.patterns.any;
        for source in self.sources.drain(..) {
            let path = match source {
                Source::Pattern(pattern) => {
                    patterns.push(pattern);
                    continue;
                }
                Source::File(path) => path,
            };
            if text::is_stdin(&path) && std::mem::replace(&mut used_stdin, true) {
                bail!("-f - is given twice, but standard input can be read only once");
            }
            let text = String::from_utf8(text::read(&path)?).map_err(|error| {
                let good = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = 1 + good.iter().filter(|&&byte| byte == b'\n').count();
                let place = format!("{}:{line}", text::name(&path));
                parse::not_utf8(error.as_bytes()[good.len()]).context(place)
            })?;
            patterns.extend(text.lines().map(String::from));
        }
        if patterns.len() > 1 {
            let mut seen = HashSet::with_capacity(patterns.len());
            patterns.retain(|pattern| seen.insert(pattern.clone()));
        }
        Ok(used_stdin)
    }

    fn choose_paths(&mut self, stdin_is_free: bool) -> anyhow::Result<()> {
        let walk = &mut self.walk;
        walk.paths = self.positional.drain(..).map(PathBuf::from).collect();
        if self.task == Task::Search && walk.paths.iter().any(|path| text::is_stdin(path)) {
            let conflict = "standard input cannot give both the patterns (-f -) and the text (-)";
            stdin_is_free.then_some(()).context(conflict)?;
        }
        if walk.paths.is_empty() && stdin_is_free && stdin_has_data() {
            walk.paths.push("-".into());
        }
        walk.globs.extend(self.globs.drain(..).map(|glob| (glob, self.all_globs_caseless)));
        walk.globs.extend(self.caseless_globs.drain(..).map(|glob| (glob, true)));
        if self.no_ignore_files {
            walk.ignore_files.clear();
        }
        Ok(())
    }

    fn choose_output(&mut self) {
        let terminal = io::stdout().is_terminal();
        let only_stdin = matches!(&self.walk.paths[..], [path] if text::is_stdin(path));
        let Options { mode, context, buffering, style, .. } = &mut self.options;
        if *mode == Mode::Count && style.only_matching {
            *mode = Mode::CountMatches;
        }
        let side = |lines: Option<usize>| lines.or(self.around).unwrap_or(0);
        *context = match self.passthru {
            true => Context::All,
            false => Context::Around { before: side(self.before), after: side(self.after) },
        };
        if terminal && *buffering == Buffering::Auto {
            *buffering = Buffering::Line;
        }
        let vimgrep = style.per_match;
        style.color = self.color.unwrap_or_else(|| terminal && terminal_wants_color());
        style.column = self.column.unwrap_or(vimgrep);
        style.heading = self.heading.unwrap_or(terminal) && !vimgrep;
        style.path = self.with_path.unwrap_or_else(|| vimgrep || !self.walk.is_one_input());
        let numbered = *mode == Mode::Json || (terminal && !only_stdin) || style.column || vimgrep;
        style.line_number = self.line_number.unwrap_or(numbered);
    }
}

/// Whether standard input is a pipe, a file or a socket, and not a terminal or `/dev/null`.
fn stdin_has_data() -> bool {
    let file = io::stdin().as_fd().try_clone_to_owned().map(File::from);
    let kind = file.and_then(|file| file.metadata()).map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}

fn terminal_wants_color() -> bool {
    std::env::var_os("NO_COLOR").is_none() && std::env::var_os("TERM").is_some_and(|t| t != "dumb")
}
