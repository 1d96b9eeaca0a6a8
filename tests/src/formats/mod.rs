//! Generated checks of every reader and parser.
//!
//! Whatever the bytes, a reader returns an error that names one of their lines, or a model. That model is written in
//! every format that takes it, and must read back the same. The checks of files return the format that was read.

mod damage;
mod files;
mod parsers;
mod same;

use kleene::automata::Budget;
use kleene::formats::{Document, Error, Format, Model, read};
pub use parsers::{check_lambda, check_math, check_regex};

use crate::{Choices, on_case};

const BUDGET: Budget = Budget { bytes: 1 << 20, steps: 1 << 22 };

/// A generated model of any kind reads back from every format.
pub fn check_written(choices: &mut impl Choices) -> Result<(), String> {
    let document = Document::from(files::model(choices));
    on_case(|| same::describe(&document.model), || assert_reads_back(&document))
}

/// A generated model in any format, damaged.
pub fn check_damaged(choices: &mut impl Choices) -> Result<Option<Format>, String> {
    let document = Document::from(files::model(choices));
    let all = || Format::ALL.iter().filter_map(|&format| Some((format, written(&document, format).ok()?))).collect();
    let files: Vec<(Format, String)> = on_case(|| same::describe(&document.model), all)?;
    let (format, text) = &files[choices.below(files.len())];
    check_file(&damage::file(choices, text), choices.one_in(3).then_some(*format))
}

/// A file as a person would write it, damaged.
pub fn check_sample(choices: &mut impl Choices) -> Result<Option<Format>, String> {
    let text = files::sample(choices);
    check_file(&damage::file(choices, text), any_format(choices))
}

/// Any bytes at all, or any run of the formats' tokens.
pub fn check_bytes(choices: &mut impl Choices) -> Result<Option<Format>, String> {
    let (format, len) = (any_format(choices), choices.below(200));
    let bytes: Vec<u8> = if choices.one_in(2) {
        (0..len / 4)
            .flat_map(|_| [damage::token(choices), choices.pick(&[" ", " ", "", "\n"])])
            .flat_map(str::bytes)
            .collect()
    } else {
        (0..len).map(|_| choices.below(256) as u8).collect()
    };
    check_file(&bytes, format)
}

/// The check of one file, read in `format` or else in the one that it shows.
pub fn check_file(bytes: &[u8], format: Option<Format>) -> Result<Option<Format>, String> {
    let subject = || {
        let text =
            str::from_utf8(bytes).map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), |text| format!("{text:?}"));
        format!("the file {text}, read as {}", format.map_or("what it seems".to_owned(), |format| format.to_string()))
    };
    let lines = 1..=1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
    on_case(subject, || match read(bytes, format, BUDGET) {
        Ok(document) => {
            assert!(document.warnings.iter().all(|it| lines.contains(&it.line())), "{:?}", document.warnings);
            assert_reads_back(&document);
            Some(document.format)
        }
        Err(error) => {
            let is_placed = error.line().map_or(error.is_over_budget(), |line| lines.contains(&line));
            assert!(is_placed && !error.to_string().is_empty(), "the error names no line of the file: {error:?}");
            None
        }
    })
}

fn any_format(choices: &mut impl Choices) -> Option<Format> {
    choices.one_in(4).then(|| choices.pick(Format::ALL))
}

fn written(document: &Document, format: Format) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let outcome = document.write(format, &mut bytes);
    assert!(outcome.is_ok() || bytes.is_empty(), "{format} is refused after some of it is written");
    outcome.map(|()| String::from_utf8(bytes).expect("files are written in UTF-8"))
}

fn assert_reads_back(document: &Document) {
    for &format in Format::ALL {
        let is_ours = matches!(format, Format::Text | Format::Json);
        let text = match written(document, format) {
            Ok(text) => text,
            Err(error) if is_ours => panic!("it cannot be written as {format}: {error}"),
            Err(_) => continue,
        };
        // A wide class, spelled out, would take the time of a thousand cases.
        if text.len() > 1 << 16 {
            continue;
        }
        let fail = |problem: String| -> ! { panic!("written as {format}, {problem}\n{text}") };
        let again = match read(text.as_bytes(), None, Budget::bytes(64 << 20)) {
            Ok(again) if again.format == format => again,
            Ok(again) => fail(format!("it is taken for {}", again.format)),
            Err(error) => fail(format!("it cannot be read: {error:?}")),
        };
        let caveats = document.caveats(format);
        let is_exact =
            is_ours || caveats.is_empty() && matches!(document.model, Model::Automaton(_) | Model::Transducer(_));
        let verdict = if is_exact {
            same::structure(document, &again)
        } else {
            same::meaning(&document.model, &again.model, &caveats)
        };
        verdict.unwrap_or_else(|difference| fail(format!("with the caveats {caveats:?}, {difference}")));
    }
}
