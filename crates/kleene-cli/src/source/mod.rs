//! SOURCE: a file, `-` or an inline description of a language or a machine.
//!
//! A [`Reader`] turns arguments into [`Source`]s, which hold a model as it was written. A verb then
//! looks at the model, or asks for it as a finite automaton ([`regular`]), a grammar or a PDA
//! ([`context_free`]), or a Turing machine ([`machine`]). Each converts the model or says why not.

pub mod alphabet;
pub mod context_free;
pub mod machine;
mod overrides;
pub mod regular;
pub mod spelling;

use std::{
    ffi::{OsStr, OsString},
    io,
    path::Path,
    sync::OnceLock,
};

use anyhow::{Context, Result, anyhow, bail};
use kleene_automata::{
    Budget,
    finite::{Automaton, Letters, Word},
};
use kleene_formats::{Document, Format, Model};
use kleene_syntax::Term;

use crate::{
    limits::Limits,
    show,
    status::{OutOfBudget, Place},
    text,
};
use overrides::Overrides;

/// The flags of every verb that takes a SOURCE.
#[derive(clap::Args)]
#[command(
    next_help_heading = "Sources (a file, -, re:PATTERN, math:EXPR, words:A,B,C, tm:1RB1LB_1LA1RZ or code:BITS) and limits"
)]
pub struct SourceFlags {
    /// Σ, as characters (ab) or as tokens and classes between commas (if,else,[0-9]) [default: the letters named]
    #[arg(long, value_name = "LETTERS", value_parser = alphabet::parse, allow_hyphen_values = true)]
    alphabet: Option<Letters>,
    /// The format of the files: text, json, jflap, jflap8, mata, mata-bits, att, nltk, morphett, tmio, tmsim,
    /// busy-beaver, code, or words for one keyword a line [default: told from the content]
    #[arg(long, value_name = "FORMAT", value_parser = Notation::parse)]
    from: Option<Notation>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    pub limits: Limits,
}

impl SourceFlags {
    pub fn reader(&self) -> Reader<'_> {
        let SourceFlags { alphabet, from, overrides, limits } = self;
        Reader { alphabet: alphabet.as_ref(), from: *from, overrides: *overrides, limits, budget: limits.budget() }
    }
}

#[derive(Clone, Copy)]
enum Notation {
    Format(Format),
    Keywords,
    Code,
}

impl Notation {
    fn parse(name: &str) -> Result<Notation, String> {
        match name {
            "words" => Ok(Notation::Keywords),
            "code" => Ok(Notation::Code),
            _ => {
                name.parse().map(Notation::Format).map_err(|error| format!("{error}; or words, for keywords; or code"))
            }
        }
    }
}

/// One operand.
#[derive(Clone)]
pub struct Source {
    /// What to call it in a message.
    pub name: String,
    pub model: Model,
    /// The format of its file.
    pub format: Option<Format>,
    /// The Σ that a file declares beside an expression or a GNFA.
    pub declared: Option<Letters>,
    /// The list of words whose trie the model is.
    pub keywords: Option<Vec<Word>>,
    /// What a Turing machine's file says to run it on.
    pub default_input: Option<String>,
}

/// The kinds of model, each of which can do what those before it can.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Regular,
    ContextFree,
    Turing,
}

impl Source {
    fn new(name: String, model: Model) -> Source {
        Source { name, model, format: None, declared: None, keywords: None, default_input: None }
    }

    pub fn family(&self) -> Family {
        match self.model {
            Model::Grammar(_) | Model::Pda(_) => Family::ContextFree,
            Model::Machine(_) => Family::Turing,
            _ => Family::Regular,
        }
    }

    /// The `kind` that `info` prints.
    pub fn kind(&self) -> String {
        match &self.model {
            Model::Automaton(automaton) => automaton.kind().to_string(),
            Model::Gnfa(_) => "gnfa".into(),
            Model::Transducer(transducer) => if transducer.is_moore() { "moore" } else { "mealy" }.into(),
            Model::Term(_) | Model::Regex(_) => "regex".into(),
            Model::Grammar(_) => "grammar".into(),
            Model::Pda(_) => "pda".into(),
            _ => "machine".into(),
        }
    }

    pub fn place(&self) -> Place {
        Place { source: self.name.clone(), line: None }
    }
}

/// An argument whose file, if it names one, has been read but not yet understood.
#[derive(Clone)]
pub struct Raw {
    name: String,
    content: Content,
    /// Finding out decodes the whole file, so it is done once.
    is_code: OnceLock<bool>,
}

#[derive(Clone)]
enum Content {
    Inline(String),
    File(Vec<u8>),
}

const PREFIXES: [&str; 5] = ["re:", "math:", "words:", "tm:", "code:"];

pub fn is_inline(argument: &OsStr) -> bool {
    PREFIXES.iter().any(|prefix| argument.as_encoded_bytes().starts_with(prefix.as_bytes()))
}

/// What to call an argument in a message.
pub fn name(argument: &OsStr) -> String {
    let name = show::printable(&text::name(Path::new(argument)));
    if is_inline(argument) { show::clipped(&name, 60) } else { name }
}

/// Fails if standard input is named twice, as the second reading would find it empty.
pub fn check_stdin<'a>(arguments: impl IntoIterator<Item = &'a OsStr>) -> Result<()> {
    if arguments.into_iter().filter(|&argument| argument == "-").count() > 1 {
        bail!("standard input (-) can be read only once");
    }
    Ok(())
}

impl Raw {
    /// The bytes of a file in one of the formats.
    fn document(&self, from: Option<Notation>) -> Option<&[u8]> {
        match (&self.content, from) {
            (Content::File(bytes), None) if *self.is_code.get_or_init(|| machine::is_code(bytes)) => None,
            (Content::File(bytes), None | Some(Notation::Format(_))) => Some(bytes),
            _ => None,
        }
    }

    pub fn fetch(argument: &OsStr) -> Result<Raw> {
        let name = name(argument);
        let content = match argument.to_str() {
            Some(text) if is_inline(argument) => Ok(Content::Inline(text.into())),
            None if is_inline(argument) => Err(anyhow!("this is not UTF-8")),
            _ => text::read_bytes(Path::new(argument)).map(Content::File).map_err(|error| with_hint(error, argument)),
        };
        Ok(Raw {
            content: content.context(Place { source: name.clone(), line: None })?,
            name,
            is_code: OnceLock::new(),
        })
    }
}

/// Adds advice where a missing file looks like an expression without its prefix.
fn with_hint(error: io::Error, argument: &OsStr) -> anyhow::Error {
    let text = show::printable(&argument.to_string_lossy());
    if error.kind() == io::ErrorKind::NotFound && ["->", "→", "::="].iter().any(|arrow| text.contains(arrow)) {
        return anyhow!("no such file; put the rules in one, or pipe them in and write - for it");
    }
    let has_operator = text.contains(|c| "*+|()[]{}?\\^&~Σε∅∪∩¬".contains(c));
    if error.kind() != io::ErrorKind::NotFound || !has_operator && text.contains(['.', '/']) {
        return error.into();
    }
    if text.contains('_')
        && text.starts_with(|c: char| c.is_ascii_digit())
        && text.get(1..2).is_some_and(|m| "LR".contains(m))
    {
        return anyhow!("no such file; for a Turing machine write tm:{text}");
    }
    let misspelt = text.split_once(':').filter(|(prefix, _)| prefix.chars().all(|c| c.is_ascii_alphabetic()));
    let text = misspelt.map_or(&*text, |(_, rest)| rest);
    anyhow!("no such file; for an expression write 're:{text}' (Rust syntax) or 'math:{text}' (textbook notation)")
}

/// Reads sources as the flags say.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// `--alphabet`.
    pub alphabet: Option<&'a Letters>,
    from: Option<Notation>,
    overrides: Overrides,
    pub limits: &'a Limits,
    pub budget: Budget,
}

impl Reader<'_> {
    pub fn without_alphabet(self) -> Self {
        Reader { alphabet: None, ..self }
    }

    /// Where `--max-steps` limits runs, a small one is not meant for building what is run.
    pub fn for_runs(self) -> Self {
        let steps = self.budget.steps.max(self.limits.memory_budget().steps);
        Reader { budget: Budget { steps, ..self.budget }, ..self }
    }

    /// The same, if one of these sources is a Turing machine.
    pub fn beside<'s>(self, sources: impl IntoIterator<Item = &'s Source>) -> Self {
        if sources.into_iter().any(|source| source.family() == Family::Turing) { self.for_runs() } else { self }
    }

    pub fn read(&self, argument: &OsStr) -> Result<Source> {
        self.parse(&Raw::fetch(argument)?)
    }

    /// Reads a verb's only source, which every flag must then be for.
    pub fn read_only(&self, argument: &OsStr) -> Result<Source> {
        let source = self.read(argument)?;
        self.overrides.check(&source.model)?;
        Ok(source)
    }

    /// Reads the operands of one question, which may share the meaning of their letters.
    pub fn read_all(&self, arguments: &[OsString]) -> Result<Vec<Source>> {
        check_stdin(arguments.iter().map(OsString::as_os_str))?;
        let raws = arguments.iter().map(|argument| Raw::fetch(argument)).collect::<Result<Vec<_>>>()?;
        self.parse_together(&raws.iter().collect::<Vec<_>>())
    }

    pub fn parse(&self, raw: &Raw) -> Result<Source> {
        let place = || Place { source: raw.name.clone(), line: None };
        let source = match (&raw.content, self.from) {
            (Content::Inline(text), _) => self.inline(&raw.name, text).with_context(place)?,
            (Content::File(bytes), _) if raw.document(self.from).is_some() => {
                document(&raw.name, kleene_formats::read(bytes, self.format(), self.for_runs().budget))?
            }
            (Content::File(bytes), from) => {
                let text = text::decode(bytes, &raw.name)?;
                match from {
                    Some(Notation::Keywords) => self.keywords(&raw.name, text.lines().filter(|line| !line.is_empty())),
                    _ => Source::new(
                        raw.name.clone(),
                        machine::decode(&text, self.for_runs().budget).with_context(place)?,
                    ),
                }
            }
        };
        Ok(self.overridden(source))
    }

    fn overridden(&self, source: Source) -> Source {
        Source { model: self.overrides.apply(source.model), ..source }
    }

    pub fn parse_together(&self, raws: &[&Raw]) -> Result<Vec<Source>> {
        let files: Vec<_> = raws.iter().filter_map(|raw| raw.document(self.from)).collect();
        let mut documents = kleene_formats::read_together(&files, self.format(), self.for_runs().budget).into_iter();
        let parse = |raw: &&Raw| match raw.document(self.from).and_then(|_| documents.next()) {
            Some(read) => document(&raw.name, read).map(|source| self.overridden(source)),
            None => self.parse(raw),
        };
        raws.iter().map(parse).collect()
    }

    fn format(&self) -> Option<Format> {
        match self.from {
            Some(Notation::Format(format)) => Some(format),
            _ => None,
        }
    }

    fn inline(&self, name: &str, text: &str) -> Result<Source> {
        Ok(match text.split_once(':').unwrap_or_default() {
            ("re", pattern) => Source::new(name.into(), Model::Regex(pattern.into())),
            ("math", expression) => Source::new(name.into(), Model::Term(Term::parse(expression)?)),
            ("tm", table) => {
                let read = kleene_formats::read(table.as_bytes(), Some(Format::BusyBeaver), self.for_runs().budget)?;
                Source { format: Some(read.format), ..Source::new(name.into(), read.model) }
            }
            ("code", code) => Source::new(name.into(), machine::decode(code, self.for_runs().budget)?),
            (_, list) => self.keywords(name, split_list(list).iter().map(String::as_str)),
        })
    }

    fn keywords<'w>(&self, name: &str, words: impl Iterator<Item = &'w str>) -> Source {
        let characters = Letters::default();
        let letters = self.alphabet.unwrap_or(&characters);
        let words: Vec<_> = words.map(|word| if word == "ε" { Word::default() } else { letters.word(word) }).collect();
        let trie = Model::Automaton(Automaton::from_keywords(&words));
        Source { keywords: Some(words), ..Source::new(name.into(), trie) }
    }
}

/// The items between commas that are not empty. A backslash takes the next character as it is.
fn split_list(list: &str) -> Vec<String> {
    let (mut items, mut item, mut chars) = (Vec::new(), String::new(), list.chars());
    while let Some(c) = chars.next() {
        match c {
            ',' => items.push(std::mem::take(&mut item)),
            '\\' => item.push(chars.next().unwrap_or(c)),
            _ => item.push(c),
        }
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}

/// Prints a file's warnings, or puts the place before its error.
fn document(name: &str, read: Result<Document, kleene_formats::Error>) -> Result<Source> {
    let place = |line| Place { source: name.into(), line };
    let document = read.map_err(|error| {
        let cause = match error.is_over_budget() {
            true => {
                let flag = if error.to_string().contains("steps") { "--max-steps" } else { "--max-memory" };
                OutOfBudget(format!("{error}; raise it with {flag}")).into()
            }
            false => anyhow!("{error}"),
        };
        cause.context(place(error.line()))
    })?;
    for warning in &document.warnings {
        place(Some(warning.line())).warn(warning);
    }
    let source = Source::new(name.into(), document.model);
    Ok(Source { format: Some(document.format), declared: document.alphabet, default_input: document.input, ..source })
}
