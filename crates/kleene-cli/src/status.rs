//! Exit statuses, and how a failure reaches the user.

use std::{
    fmt,
    io::{self, Write},
    process::ExitCode,
};

use kleene_automata::OverBudget;

/// How a verb ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Error = 2,
    OutOfBudget = 3,
}

impl Status {
    pub fn of(answer: bool) -> Status {
        if answer { Status::Yes } else { Status::No }
    }

    /// The status of two questions together: an error wins, then a budget, then a no.
    pub fn and(self, other: Status) -> Status {
        let mut order = [Status::Error, Status::OutOfBudget, Status::No].into_iter();
        order.find(|&status| status == self || status == other).unwrap_or(Status::Yes)
    }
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

/// Where in a source something is wrong. As an error's context it leads the message, as editors expect.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: String,
    pub line: Option<usize>,
}

impl Place {
    pub fn warn(&self, message: impl fmt::Display) {
        say(format_args!("{self}: warning: {message}"));
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// An error as the user sees it.
pub struct Failure {
    pub status: Status,
    pub place: Option<Place>,
    /// What went wrong, and for a budget how to raise it.
    pub cause: String,
}

impl Failure {
    pub fn of(error: &anyhow::Error) -> Failure {
        let place = error.downcast_ref::<Place>().cloned();
        let mut parts: Vec<String> = error.chain().map(ToString::to_string).collect();
        if let Some(at) = place.as_ref().and_then(|place| parts.iter().position(|part| *part == place.to_string())) {
            parts.remove(at);
        }
        let over = error.downcast_ref::<OverBudget>();
        if let (Some(&over), Some(last)) = (over, parts.last_mut()) {
            *last = crate::limits::describe(over);
        }
        let status = if over.is_some() || error.is::<OutOfBudget>() { Status::OutOfBudget } else { Status::Error };
        Failure { status, place, cause: parts.join(": ") }
    }

    /// Prints it on standard error.
    pub fn report(&self) {
        match &self.place {
            Some(place) => say(format_args!("{place}: {}", self.cause)),
            None => warn(&self.cause),
        }
    }
}

/// Prints the error, if there is one. A reader that has gone away is none.
pub fn conclude(result: anyhow::Result<Status>) -> ExitCode {
    let status = result.unwrap_or_else(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
            return Status::Yes;
        }
        let failure = Failure::of(&error);
        failure.report();
        failure.status
    });
    ExitCode::from(status as u8)
}

/// Prints a message under the program's name.
pub fn warn(message: impl fmt::Display) {
    say(format_args!("kleene: {message}"));
}

/// Prints a line on standard error in one write, so that those of several threads do not mix.
pub fn say(message: impl fmt::Display) {
    _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}
