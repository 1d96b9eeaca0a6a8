//! Every file format, in and out. The engines know none.
//!
//! Reading has three stages: `decode` turns bytes into text with `\n` line ends, `format` tells the format from that
//! text, and the format's module fills a `Draft`, which numbers the states and builds the machine. Each reader finds
//! out what kind of model it has before it reads the body, and each writer starts with a `match` on [`Model`]: that
//! is where a new kind joins.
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
mod grammar_draft;
mod jflap;
mod json;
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
use kleene_tm::Machine;

pub use caveats::caveats;
pub use error::{Error, Warning};
pub use format::Format;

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
    /// Where JFLAP drew each state, if it drew them all.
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
        let extras = Extras {
            alphabet: self.alphabet.as_ref(),
            positions: self.positions.as_deref(),
            input: self.input.as_deref(),
        };
        write_with(&self.model, extras, format, out)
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
    input: Option<&'d str>,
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
        let format = format.map_or_else(|| format::detect(&text), Ok)?;
        match format {
            Format::Text => text::read(&text, budget).map(Some),
            Format::Json => json::read(&text, budget).map(Some),
            Format::Jflap | Format::Jflap8 => jflap::read(&text, budget).map(Some),
            Format::Att => att::read(&text, budget).map(Some),
            Format::Nltk | Format::Morphett | Format::Tmio | Format::Tmsim | Format::BusyBeaver => {
                Err(Error::at(1, format!("{format} files cannot be read")))
            }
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
    write_with(model, Extras { alphabet, ..Extras::default() }, format, out)
}

fn write_with(model: &Model, extras: Extras, format: Format, out: &mut dyn io::Write) -> Result<(), Error> {
    let mut sink = sink::Sink::new(out);
    match format {
        Format::Text => text::write(model, extras, &mut sink),
        Format::Json => json::write(model, extras, &mut sink),
        Format::Jflap => jflap::write(model, extras.positions, &mut sink),
        Format::Mata => mata::write(model, &mut sink),
        Format::Att => att::write(model, &mut sink),
        Format::Nltk | Format::Morphett | Format::Tmio | Format::Tmsim | Format::BusyBeaver => {
            Err(Error::new(format!("{format} files cannot be written")))
        }
        Format::Jflap8 => Err(Error::new("JFLAP 8 files are only read; write `jflap` instead")),
        Format::MataBits => Err(Error::new("Mata bits files are only read; write `mata` instead")),
    }?;
    sink.finish()
}
