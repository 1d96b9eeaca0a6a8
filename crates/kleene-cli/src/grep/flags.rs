//! Every flag of `kleene grep`: its names, its help and its effect.

use std::{ffi::OsString, os::unix::ffi::OsStringExt};

use anyhow::anyhow;
use kleene_grep::{Binary, Buffering, Decoding, Ignores, Mapping, Mode, Sort, SortKey, TypeRule};

use super::{
    Request, Source, Task,
    parse::{choice, escaped, number, pattern, size, string},
};

pub(super) struct Flag {
    /// A space if there is none.
    pub short: char,
    pub long: &'static str,
    /// Empty for a flag that the help leaves out.
    pub help: &'static str,
    pub effect: Effect,
}

type Setter = fn(&mut Request, OsString) -> anyhow::Result<()>;

pub(super) enum Effect {
    /// The name that undoes the flag, if not empty; for that name the function gets `false`.
    Switch(&'static str, fn(&mut Request, bool)),
    /// What the help calls the value.
    Value(&'static str, Setter),
}

impl Flag {
    pub fn undo(&self) -> Option<&'static str> {
        match self.effect {
            Effect::Switch(undo, _) if !undo.is_empty() => Some(undo),
            _ => None,
        }
    }
}

type Text = &'static str;

const fn switch(short: char, long: Text, undo: Text, help: Text, set: fn(&mut Request, bool)) -> Flag {
    Flag { short, long, help, effect: Effect::Switch(undo, set) }
}

const fn value(short: char, long: Text, what: Text, help: Text, set: Setter) -> Flag {
    Flag { short, long, help, effect: Effect::Value(what, set) }
}

pub(super) const GROUPS: &[(&str, &[Flag])] = &[
    ("Patterns", PATTERNS),
    ("Files", FILES),
    ("Reading", READING),
    ("What to print", WHAT),
    ("How to print", HOW),
    ("Engine", ENGINE),
    ("Other", OTHER),
];

/// Flags of ripgrep that a user may try, with what to do instead.
pub(super) const LACKING: &[(&[&str], &str)] = &[
    (&["-P", "--pcre2"], "look-around and backreferences have no DFA; --and and --not may serve"),
    (&["-U", "--multiline", "--multiline-dotall"], "a match lies within one line"),
    (&["-z", "--search-zip", "--pre"], "pipe the decompressed or converted text in"),
    (&["--null-data"], "lines end in a newline; pipe the text through tr '\\0' '\\n'"),
    (&["-R", "--recursive"], "directories are always searched recursively"),
];

#[rustfmt::skip]
const PATTERNS: &[Flag] = &[
    value('e', "regexp", "PATTERN", "A pattern; a line must match one of them",
        |r, v| pattern(v).map(|p| r.sources.push(Source::Pattern(p)))),
    value('f', "file", "FILE", "Patterns, one a line; - is standard input",
        |r, v| { r.sources.push(Source::File(v.into())); Ok(()) }),
    value(' ', "and", "PATTERN", "The line must match this too; repeatable",
        |r, v| pattern(v).map(|p| r.patterns.all.push(p))),
    value(' ', "not", "PATTERN", "The line must not match this; repeatable",
        |r, v| pattern(v).map(|p| r.patterns.none.push(p))),
    switch('v', "invert-match", "no-invert-match", "Select the other lines",
        |r, on| r.patterns.invert = on),
    switch('i', "ignore-case", "", "Ignore case", |r, _| case(r, true, false)),
    switch('S', "smart-case", "", "Ignore case if the pattern has no capital letter",
        |r, _| case(r, false, true)),
    switch('s', "case-sensitive", "", "Mind case (the default)", |r, _| case(r, false, false)),
    switch('F', "fixed-strings", "no-fixed-strings", "Take patterns as plain text",
        |r, on| r.config.syntax.literal = on),
    switch('w', "word-regexp", "", "Match whole words only", |r, _| whole(r, true)),
    switch('x', "line-regexp", "", "Match whole lines only", |r, _| whole(r, false)),
    switch(' ', "no-unicode", "unicode", "Match bytes; classes and case are ASCII",
        |r, on| r.config.syntax.unicode = !on),
];

#[rustfmt::skip]
const FILES: &[Flag] = &[
    value('g', "glob", "GLOB", "Only files that fit; !GLOB excludes",
        |r, v| string(v).map(|glob| r.globs.push(glob))),
    value(' ', "iglob", "GLOB", "The same, ignoring case",
        |r, v| string(v).map(|glob| r.caseless_globs.push(glob))),
    switch(' ', "glob-case-insensitive", "no-glob-case-insensitive", "",
        |r, on| r.all_globs_caseless = on),
    value('t', "type", "TYPE", "Only files of this type",
        |r, v| string(v).map(|name| r.walk.types.push(TypeRule::Select(name)))),
    value('T', "type-not", "TYPE", "No files of this type",
        |r, v| string(v).map(|name| r.walk.types.push(TypeRule::Reject(name)))),
    value(' ', "type-add", "TYPE:GLOB", "Define or extend a type",
        |r, v| string(v).map(|rule| r.walk.types.push(TypeRule::Add(rule)))),
    value(' ', "type-clear", "TYPE", "Forget a type's globs",
        |r, v| string(v).map(|name| r.walk.types.push(TypeRule::Clear(name)))),
    switch('.', "hidden", "no-hidden", "Search hidden files too", |r, on| r.walk.hidden = on),
    switch(' ', "no-ignore", "ignore", "Disregard .gitignore, .ignore and .rgignore", no_ignore),
    switch(' ', "no-ignore-vcs", "ignore-vcs", "Disregard git's ignore files",
        |r, on| r.walk.skip.vcs = on),
    switch(' ', "no-ignore-dot", "ignore-dot", "Disregard .ignore and .rgignore",
        |r, on| r.walk.skip.dot = on),
    switch(' ', "no-ignore-parent", "ignore-parent", "Disregard ignore files further up",
        |r, on| r.walk.skip.parent = on),
    switch(' ', "no-ignore-global", "ignore-global", "Disregard core.excludesFile",
        |r, on| r.walk.skip.global = on),
    switch(' ', "no-ignore-exclude", "ignore-exclude", "Disregard .git/info/exclude",
        |r, on| r.walk.skip.exclude = on),
    switch(' ', "no-ignore-files", "ignore-files", "", |r, on| r.no_ignore_files = on),
    switch(' ', "no-require-git", "require-git", "Honour .gitignore outside a repository",
        |r, on| r.walk.git_anywhere = on),
    value(' ', "ignore-file", "FILE", "One more ignore file",
        |r, v| { r.walk.ignore_files.push(v.into()); Ok(()) }),
    switch('u', "unrestricted", "", "--no-ignore; twice, also --hidden; thrice, also --binary",
        unrestricted),
    switch('L', "follow", "no-follow", "Follow symbolic links", |r, on| r.walk.follow = on),
    switch(' ', "one-file-system", "no-one-file-system", "Stay on one file system",
        |r, on| r.walk.one_file_system = on),
    value('d', "max-depth", "NUM", "Go at most this deep", max_depth),
    value(' ', "maxdepth", "NUM", "", max_depth),
    value(' ', "max-filesize", "SIZE", "Skip larger files",
        |r, v| size(v).map(|n| r.walk.max_filesize = Some(n as u64))),
    value(' ', "sort", "KEY", "In order of path, modified, accessed, created or none",
        |r, v| sort(r, v, false)),
    value(' ', "sortr", "KEY", "The same, descending", |r, v| sort(r, v, true)),
];

#[rustfmt::skip]
const READING: &[Flag] = &[
    switch('a', "text", "no-text", "Treat binary files as text",
        |r, on| r.options.binary = if on { Binary::Text } else { Binary::Skip }),
    switch(' ', "binary", "no-binary", "Search binary files in directories too",
        |r, on| r.options.binary = if on { Binary::Search } else { Binary::Skip }),
    value('E', "encoding", "NAME", "Decode from this, like latin1 or utf-16le; or auto, none",
        encoding),
    switch(' ', "no-encoding", "", "", |r, _| r.options.decoding = Decoding::Auto),
    switch(' ', "crlf", "no-crlf", "Let lines end in CR LF too", |r, on| r.config.syntax.crlf = on),
    value('m', "max-count", "NUM", "Stop each file after this many lines",
        |r, v| number(v).map(|n| r.options.max_count = Some(n as u64))),
    value('j', "threads", "NUM", "Use this many threads; 0 is one a core",
        |r, v| number(v).map(|n| r.options.threads = n)),
    switch(' ', "mmap", "no-mmap", "Always map large files into memory",
        |r, on| r.options.mapping = if on { Mapping::Always } else { Mapping::Never }),
];

#[rustfmt::skip]
const WHAT: &[Flag] = &[
    switch('c', "count", "", "The number of selected lines", |r, _| r.set_mode(Mode::Count)),
    switch(' ', "count-matches", "", "The number of matches", |r, _| r.set_mode(Mode::CountMatches)),
    switch(' ', "include-zero", "no-include-zero", "Counts of zero too",
        |r, on| r.options.style.include_zero = on),
    switch('l', "files-with-matches", "", "The paths of files with a selected line",
        |r, _| r.set_mode(Mode::FilesWithMatches)),
    switch(' ', "files-without-match", "", "The paths of files without one",
        |r, _| r.set_mode(Mode::FilesWithoutMatch)),
    switch(' ', "json", "no-json", "JSON, one object a line", json),
    switch('q', "quiet", "", "Nothing; stop at the first match", |r, _| r.options.quiet = true),
    switch('o', "only-matching", "", "Each match without the rest of its line",
        |r, _| r.options.style.only_matching = true),
    value('r', "replace", "TEXT", "This for each match; $1 and ${name} are groups",
        |r, v| { r.options.style.replacement = Some(v.into_vec()); Ok(()) }),
    value('A', "after-context", "NUM", "Also this many lines after",
        |r, v| number(v).map(|n| (r.after, r.passthru) = (Some(n), false))),
    value('B', "before-context", "NUM", "Also this many lines before",
        |r, v| number(v).map(|n| (r.before, r.passthru) = (Some(n), false))),
    value('C', "context", "NUM", "Both, where -A and -B do not say otherwise",
        |r, v| number(v).map(|n| (r.around, r.passthru) = (Some(n), false))),
    switch(' ', "passthru", "", "Every line, the unselected as context", passthru),
    switch(' ', "passthrough", "", "", passthru),
    switch(' ', "files", "", "The files that would be searched; takes no pattern",
        |r, _| r.task = Task::Files),
    switch(' ', "type-list", "", "The file types and their globs", |r, _| r.task = Task::Types),
];

#[rustfmt::skip]
const HOW: &[Flag] = &[
    switch('n', "line-number", "", "With line numbers (the default on a terminal)",
        |r, _| r.line_number = Some(true)),
    switch('N', "no-line-number", "", "Without them", |r, _| r.line_number = Some(false)),
    switch('H', "with-filename", "", "With paths (the default for several files)",
        |r, _| r.with_path = Some(true)),
    switch('I', "no-filename", "", "Without them", |r, _| r.with_path = Some(false)),
    switch(' ', "heading", "no-heading", "The path above its lines, as on a terminal",
        |r, on| r.heading = Some(on)),
    switch('b', "byte-offset", "no-byte-offset", "With offsets in the file",
        |r, on| r.options.style.byte_offset = on),
    switch(' ', "column", "no-column", "With the column of the first match",
        |r, on| r.column = Some(on)),
    switch(' ', "vimgrep", "", "path:line:column:text for each match",
        |r, _| r.options.style.per_match = true),
    value(' ', "color", "WHEN", "In colour: auto, always or never", color),
    switch('p', "pretty", "", "As on a terminal, even into a pipe",
        |r, _| (r.color, r.heading, r.line_number) = (Some(true), Some(true), Some(true))),
    switch('0', "null", "", "A NUL byte after each path", |r, _| r.options.style.null = true),
    switch(' ', "trim", "no-trim", "Without leading blanks", |r, on| r.options.style.trim = on),
    value('M', "max-columns", "NUM", "A notice for lines of more bytes",
        |r, v| number(v).map(|n| r.options.style.max_columns = (n > 0).then_some(n))),
    value(' ', "context-separator", "TEXT", "This between groups of context, not --",
        |r, v| escaped(v).map(|text| r.options.style.context_separator = Some(text))),
    switch(' ', "no-context-separator", "", "Nothing between them",
        |r, _| r.options.style.context_separator = None),
    value(' ', "field-match-separator", "TEXT", "This after the fields of a selected line, not :",
        |r, v| escaped(v).map(|text| r.options.style.match_field_separator = text)),
    value(' ', "field-context-separator", "TEXT", "This after the fields of context, not -",
        |r, v| escaped(v).map(|text| r.options.style.context_field_separator = text)),
    switch(' ', "line-buffered", "no-line-buffered", "As soon as it is found",
        |r, on| r.options.buffering = if on { Buffering::Line } else { Buffering::Auto }),
    switch(' ', "block-buffered", "no-block-buffered", "In large pieces only",
        |r, on| r.options.buffering = if on { Buffering::Block } else { Buffering::Auto }),
];

#[rustfmt::skip]
const ENGINE: &[Flag] = &[
    value(' ', "engine", "NAME", "auto, or force jit, dfa, lazy or nfa",
        |r, v| string(v)?.parse().map(|e| r.config.engine = e).map_err(|error| anyhow!("{error}"))),
    switch(' ', "no-prefilter", "prefilter", "Do not skip ahead to literals",
        |r, on| r.config.prefilter = !on),
    value(' ', "regex-size-limit", "SIZE", "The budget for the NFA",
        |r, v| size(v).map(|n| r.config.size_limit = n)),
    value(' ', "dfa-size-limit", "SIZE", "The budget for each thread's lazy DFA",
        |r, v| size(v).map(|n| r.config.dfa_size_limit = n)),
    value(' ', "native-size-limit", "SIZE", "The budget for DFA tables and generated code",
        |r, v| size(v).map(|n| r.config.native_size_limit = n)),
];

#[rustfmt::skip]
const OTHER: &[Flag] = &[
    switch(' ', "no-messages", "messages", "Say nothing about unreadable files",
        |r, on| r.no_messages = on),
    switch(' ', "no-ignore-messages", "ignore-messages", "", |r, on| r.no_ignore_messages = on),
    // Scripts written for ripgrep pass this. There is no configuration file to turn off.
    switch(' ', "no-config", "", "", |_, _| {}),
    switch('h', "help", "", "Print this help", |r, _| r.task = Task::Help),
    switch('V', "version", "", "Print the version", |r, _| r.task = Task::Version),
];

fn case(request: &mut Request, ignore: bool, smart: bool) {
    let syntax = &mut request.config.syntax;
    (syntax.case_insensitive, syntax.smart_case) = (ignore, smart);
}

fn whole(request: &mut Request, word: bool) {
    let syntax = &mut request.config.syntax;
    (syntax.whole_word, syntax.whole_line) = (word, !word);
}

fn no_ignore(request: &mut Request, on: bool) {
    request.walk.skip = Ignores { dot: on, vcs: on, exclude: on, global: on, parent: on };
}

fn unrestricted(request: &mut Request, _: bool) {
    request.unrestricted = request.unrestricted.saturating_add(1);
    match request.unrestricted {
        1 => no_ignore(request, true),
        2 => request.walk.hidden = true,
        _ => request.options.binary = Binary::Search,
    }
}

fn json(request: &mut Request, on: bool) {
    if on {
        request.set_mode(Mode::Json);
    } else if request.options.mode == Mode::Json {
        request.options.mode = Mode::Lines;
    }
}

fn passthru(request: &mut Request, _: bool) {
    (request.before, request.after, request.around, request.passthru) = (None, None, None, true);
}

fn max_depth(request: &mut Request, value: OsString) -> anyhow::Result<()> {
    number(value).map(|depth| request.walk.max_depth = Some(depth))
}

fn sort(request: &mut Request, value: OsString, reverse: bool) -> anyhow::Result<()> {
    let keys = [
        ("path", Some(SortKey::Path)),
        ("modified", Some(SortKey::Modified)),
        ("accessed", Some(SortKey::Accessed)),
        ("created", Some(SortKey::Created)),
        ("none", None),
    ];
    choice(value, &keys).map(|key| request.walk.sort = key.map(|key| Sort { key, reverse }))
}

fn color(request: &mut Request, value: OsString) -> anyhow::Result<()> {
    let times = [("auto", None), ("always", Some(true)), ("ansi", Some(true)), ("never", Some(false))];
    choice(value, &times).map(|color| request.color = color)
}

fn encoding(request: &mut Request, value: OsString) -> anyhow::Result<()> {
    request.options.decoding = match string(value)?.as_str() {
        "auto" => Decoding::Auto,
        "none" => Decoding::Raw,
        name => {
            encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Decoding::From).ok_or_else(|| {
                anyhow!(
                    "'{name}' is no encoding; try utf-16le, latin1, shift_jis or gbk \
                     (extended syntax needs no flag)"
                )
            })?
        }
    };
    Ok(())
}
