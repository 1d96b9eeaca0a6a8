//! What is wrong with a file, or doubtful in it, and on which line.

use std::{fmt, io};

use kleene_automata::OverBudget;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a file cannot be read or written. It prints the cause; the caller knows the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Inner>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Inner {
    line: Option<usize>,
    message: String,
    over_budget: Option<OverBudget>,
    io: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error(Box::new(Inner { line: None, message: message.into(), over_budget: None, io: None }))
    }

    pub(crate) fn at(line: usize, message: impl Into<String>) -> Error {
        Error::new(message).on(line)
    }

    /// Gives a line to an error that has none yet.
    pub(crate) fn on(mut self, line: usize) -> Error {
        self.0.line.get_or_insert(line);
        self
    }

    pub(crate) fn io(error: &io::Error) -> Error {
        let mut made = Error::new(error.to_string());
        made.0.io = Some(error.kind());
        made
    }

    /// The line of the file that is the cause, from 1. Errors in writing have none.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// Whether the file is sound but its machine outgrew the budget.
    pub fn is_over_budget(&self) -> bool {
        self.0.over_budget.is_some()
    }

    /// How the output failed, if that is the cause: a closed pipe, say.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io
    }
}

impl From<OverBudget> for Error {
    fn from(limit: OverBudget) -> Error {
        let mut error = Error::new(format!("the machine {limit}"));
        error.0.over_budget = Some(limit);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// Returns an error with a formatted message. The caller that knows the line adds it with [`Error::on`].
macro_rules! fail {
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*))) };
}
pub(crate) use fail;

/// Something that was read as its format defines it, though its author probably meant otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    line: usize,
    message: String,
}

impl Warning {
    /// The line it is about, from 1.
    pub fn line(&self) -> usize {
        self.line
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The warnings of one file: each message once, and not so many that they bury the answer.
#[derive(Default)]
pub(crate) struct Warnings {
    list: Vec<Warning>,
}

impl Warnings {
    const MOST: usize = 20;

    pub fn add(&mut self, line: usize, message: impl Into<String>) {
        let message = message.into();
        if self.list.len() <= Self::MOST && self.list.iter().all(|warning| warning.message != message) {
            self.list.push(Warning { line, message });
        }
    }

    pub fn finish(mut self) -> Vec<Warning> {
        self.list.sort_by_key(Warning::line);
        if let Some(last) = self.list.get_mut(Self::MOST) {
            last.message = "further warnings are left out".into();
        }
        self.list
    }
}

/// A user's text for a message: in backticks, clipped, and with nothing in it that commands a terminal.
pub(crate) fn shown(text: impl fmt::Display) -> String {
    let text = text.to_string();
    let mut shown = String::from("`");
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == 60 => return shown + "…`",
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown + "`"
}

/// The line of the byte that follows `before`.
pub(crate) fn line_after(before: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', before).count() + 1
}

/// An expression's syntax error on one line.
pub(crate) fn bad_expression(text: &str, error: &kleene_syntax::Error) -> Error {
    let column = text.get(..error.span().start).map_or(0, |before| before.chars().count()) + 1;
    Error::new(format!("{} at character {column} of {}", error.message(), shown(text)))
}

/// Refuses a version of Kleene's own formats that this release does not know.
pub(crate) fn check_version(version: &str) -> Result<()> {
    match version.strip_suffix(".0").unwrap_or(version).parse::<u64>() {
        Ok(1..=crate::VERSION) => Ok(()),
        Ok(2..) => fail!(
            "this file is in version {version} of the format, and this Kleene reads up to version {}; update Kleene",
            crate::VERSION
        ),
        _ => fail!("{} is not a version of the format; versions are whole numbers from 1", shown(version)),
    }
}
