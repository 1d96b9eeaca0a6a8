//! Exit statuses, and how a failure reaches the user.

use std::{
    fmt,
    io::{self, Write},
    process::ExitCode,
};

/// How a verb ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Error = 2,
    OutOfBudget = 3,
}

/// An error that means [`Status::OutOfBudget`]. Its message names the budget and how to raise it.
#[derive(Debug)]
pub struct OutOfBudget(pub String);

impl fmt::Display for OutOfBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for OutOfBudget {}

/// Prints the error, if there is one. A reader that has gone away is none.
pub fn conclude(result: anyhow::Result<Status>) -> ExitCode {
    let status = result.unwrap_or_else(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
            return Status::Yes;
        }
        warn(format_args!("{error:#}"));
        if error.is::<OutOfBudget>() { Status::OutOfBudget } else { Status::Error }
    });
    ExitCode::from(status as u8)
}

/// Prints a message in one write, so that those of several threads do not mix.
pub fn warn(message: impl fmt::Display) {
    _ = io::stderr().write_all(format!("kleene: {message}\n").as_bytes());
}
