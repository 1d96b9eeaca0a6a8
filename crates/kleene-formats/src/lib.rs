//! Every file format, in and out. The engines know none.
//!
//! Reading has three stages: `decode` turns bytes into text with `\n` line ends, `format` tells the format from that
//! text, and the format's module fills a `Draft`, which numbers the states and builds the machine. Each reader finds
//! out what kind of model it has before it reads the body, and each writer starts with a `match` on [`Model`]: that
//! is where a new kind joins. Grammars as text are in `grammar`, and other tools' Turing machines in `machines`.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_formats::{Format, read, write};
//!
//! let document = read("start: q0\naccept: q1\nδ(q0, a) = q1".as_bytes(), None, Budget::default())?;
//! let mut written = Vec::new();
//! write(&document.model, None, Format::Att, &mut written)?;
//! assert_eq!(written, b"0\t1\ta\ta\n1\n");
//! # Ok::<(), kleene_formats::Error>(())
//! ```

#![forbid(unsafe_code)]

mod att;
mod caveats;
mod decode;
mod draft;
mod error;
mod format;
mod grammar;
mod grammar_draft;
mod jflap;
mod json;
mod machines;
mod mata;
mod pda_draft;
mod sink;
mod states;
mod text;
mod view;

use std::io;

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Gnfa, Letters, Transducer};
use kleene_grammar::{Grammar, Pda};
use kleene_syntax::Term;
use kleene_tm::{Input, Machine};

pub use caveats::caveats;
// For the command, which reads lists of words the same way. No part of the API.
#[doc(hidden)]
pub use decode::decode;
pub use error::{Error, Warning};
pub use format::Format;
pub use machines::starting_tapes;

/// The version of Kleene's text and JSON formats that is written, and the latest that is read.
const VERSION: u64 = 1;

/// The most tapes that a file may give a machine.
const MOST_TAPES: usize = 1024;

/// What a file describes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A DFA, NFA or ε-NFA.
    Automaton(Automaton),
    /// An automaton whose edges are expressions.
    Gnfa(Gnfa),
    /// A Moore or Mealy machine.
    Transducer(Transducer),
    /// An expression in textbook notation.
    Term(Term),
    /// A pattern in Rust syntax, matched whole.
    Regex(String),
    /// A context-free grammar, perhaps with probabilities.
    Grammar(Grammar),
    /// A pushdown automaton.
    Pda(Pda),
    /// A Turing machine.
    Machine(Machine),
}

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// What it describes.
    pub model: Model,
    /// The format it was read as.
    pub format: Format,
    /// Places where the author probably meant something else, in the order of their lines.
    pub warnings: Vec<Warning>,
    /// Σ, where it is declared beside an expression, a pattern or a GNFA. Other models hold their own.
    pub alphabet: Option<Letters>,
    /// Where JFLAP or turingmachine.io drew each state, if it drew them all.
    pub positions: Option<Vec<(f32, f32)>>,
    /// A Turing machine's default input, spelled as a user of its format would type it.
    pub input: Option<String>,
}

impl Document {
    fn new(model: Model, format: Format, warnings: error::Warnings) -> Document {
        Document { model, format, warnings: warnings.finish(), alphabet: None, positions: None, input: None }
    }

    /// As [`write`](crate::write()), and keeps the default input and the positions where the format has a place for them.
    ///
    /// # Errors
    /// Why the format cannot hold the model, before anything is written; or the failure of `out`.
    pub fn write(&self, format: Format, out: &mut dyn io::Write) -> Result<(), Error> {
        self.with_extras(|extras| write_with(&self.model, extras, format, out)).map(drop)
    }

    /// As [`caveats`](crate::caveats()), for [`Document::write`].
    pub fn caveats(&self, format: Format) -> Vec<String> {
        self.with_extras(|extras| caveats::with_extras(&self.model, extras, format))
    }

    fn with_extras<T>(&self, then: impl FnOnce(Extras) -> T) -> T {
        let input = match (&self.model, &self.input) {
            (Model::Machine(machine), Some(text)) => Some(starting_tapes(machine, self.format, &[text])),
            _ => None,
        };
        then(Extras { alphabet: self.alphabet.as_ref(), positions: self.positions.as_deref(), input: input.as_ref() })
    }
}

/// A model alone, as if read from Kleene's text.
impl From<Model> for Document {
    fn from(model: Model) -> Document {
        Document::new(model, Format::Text, error::Warnings::default())
    }
}

/// What a file may hold beside its model.
#[derive(Clone, Copy, Default)]
struct Extras<'d> {
    alphabet: Option<&'d Letters>,
    positions: Option<&'d [(f32, f32)]>,
    input: Option<&'d Input>,
}

impl Extras<'_> {
    /// The default input as Kleene's own formats spell it, which is only with the head on its first symbol.
    fn input_text(&self, machine: &Machine) -> Option<String> {
        let word: Vec<_> = self.input.filter(|input| input.head(0) == 0)?.word(0).collect();
        let is_spaced = machine.symbols().skip(1).any(|symbol| machine.symbol_name(symbol).chars().nth(1).is_some());
        let is_cut_so = |text: &String| Input::from_text(machine, text).word(0).eq(word.iter().copied());
        Some(Some(word.concat()).filter(|text| !is_spaced || is_cut_so(text)).unwrap_or_else(|| word.join(" ")))
    }
}

/// Reads a file in the given format, or else in the one that its content shows.
///
/// # Errors
/// The line and the cause, if the file is malformed or its machine outgrows the budget.
pub fn read(bytes: &[u8], format: Option<Format>, budget: Budget) -> Result<Document, Error> {
    read_together(&[bytes], format, budget).pop().expect("one result for each file")
}

/// Reads the operands of one command, with one result for each. A broken file does not affect the others.
///
/// This differs from [`read`] only for Mata bits files, which share their variables and so get one alphabet.
pub fn read_together(files: &[&[u8]], format: Option<Format>, budget: Budget) -> Vec<Result<Document, Error>> {
    let mut bits = Vec::new();
    let mut read_one = |bytes: &[u8]| {
        let text = decode::decode(bytes)?;
        match format.map_or_else(|| format::detect(&text), Ok)? {
            Format::Text => {
                let family = text::family(&text);
                let may_be_nltk = format.is_none() && family == Some(format::Family::Grammar);
                let nltk = may_be_nltk.then(|| grammar::nltk::read_if_meant(&text, budget)).flatten();
                nltk.unwrap_or_else(|| text::read(&text, family, budget)).map(Some)
            }
            Format::Json => json::read(&text, budget).map(Some),
            Format::Jflap | Format::Jflap8 => jflap::read(&text, budget).map(Some),
            Format::Att => att::read(&text, budget).map(Some),
            Format::Nltk => grammar::nltk::read(&text, budget).map(Some),
            Format::Morphett => machines::morphett::read(&text).map(Some),
            Format::Tmio => machines::tmio::read(&text).map(Some),
            Format::Tmsim => machines::tmsim::read(&text).map(Some),
            Format::BusyBeaver => machines::busy_beaver::read(&text).map(Some),
            Format::Mata | Format::MataBits => match mata::read(&text)? {
                mata::File::Explicit(body) => body.finish(Format::Mata, budget).map(Some),
                mata::File::Bits(file) => {
                    bits.push(file);
                    Ok(None)
                }
            },
        }
    };
    let results: Vec<_> = files.iter().map(|bytes| read_one(bytes).transpose()).collect();
    let mut bits = mata::finish_together(bits, budget).into_iter();
    results.into_iter().filter_map(|result| result.or_else(|| bits.next())).collect()
}

/// Writes a model, with the Σ of an expression, pattern or GNFA if one is given. Output is buffered here.
///
/// What is written reads back as the same machine, apart from what [`caveats`] lists.
///
/// # Errors
/// Why the format cannot hold the model, before anything is written; or the failure of `out`.
pub fn write(model: &Model, alphabet: Option<&Letters>, format: Format, out: &mut dyn io::Write) -> Result<(), Error> {
    write_with(model, Extras { alphabet, ..Extras::default() }, format, out).map(drop)
}

/// Returns the caveats that only show in the course of writing.
fn write_with(model: &Model, extras: Extras, format: Format, out: &mut dyn io::Write) -> Result<Vec<String>, Error> {
    let mut sink = sink::Sink::new(out);
    let none = |()| Vec::new();
    let caveats = match format {
        Format::Text => text::write(model, extras, &mut sink).map(none),
        Format::Json => json::write(model, extras, &mut sink).map(none),
        Format::Jflap => jflap::write(model, extras, &mut sink),
        Format::Mata => mata::write(model, &mut sink).map(none),
        Format::Att => att::write(model, &mut sink).map(none),
        Format::Nltk => grammar::nltk::write(model, &mut sink),
        Format::Morphett => machines::morphett::write(model, extras, &mut sink),
        Format::Tmio => machines::tmio::write(model, extras, &mut sink),
        Format::Tmsim => machines::tmsim::write(model, extras, &mut sink),
        Format::BusyBeaver => machines::busy_beaver::write(model, extras, &mut sink),
        Format::Jflap8 => Err(Error::new("JFLAP 8 files are only read; write `jflap` instead")),
        Format::MataBits => Err(Error::new("Mata bits files are only read; write `mata` instead")),
    }?;
    sink.finish().map(|()| caveats)
}
