//! One engine on one row, taking a turn whenever the parent process asks.
//!
//! The parent writes an [`Order`] as a line of JSON, then the haystack, then one [`Request`] a
//! line. The child answers each with a line. It checks the count of every iteration.

use std::hint::black_box;
use std::io::{Read, Write};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::job::{Job, Model};
use crate::matcher::{Matcher, Timed};

/// The argument that makes a process take turns.
pub const FLAG: &str = "--worker";

/// The work of one process.
#[derive(Serialize, Deserialize)]
pub struct Order {
    /// The engine's name.
    pub contender: String,
    /// The regex and its use.
    pub job: Job,
    /// What every iteration must count.
    pub count: u64,
    /// The bytes of haystack that follow.
    pub haystack_len: usize,
}

/// Something to time, at least once and for about the duration given.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Request {
    /// Building the regex and running its first iteration.
    Cold(Duration),
    /// An iteration on the regex that the first `Cold` request built.
    Steady(Duration),
}

/// The answer to a [`Request`].
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Timing {
    /// The mean time of an iteration.
    pub seconds: f64,
    /// Whether the regex is Kleene's and has generated code.
    pub native: bool,
}

/// Why an engine has no time on a row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Failure {
    /// It has no API for the job, or there is no count to check it against.
    NotOffered,
    /// It returned this error.
    Refused(String),
    /// It returned this count.
    Wrong(u64),
    /// It did not answer in time.
    Timeout,
    /// Its process ended, with this status.
    Crashed(String),
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Failure::Refused(format!("{error:#}"))
    }
}

/// Writes a message as a line of JSON.
pub fn send(to: &mut impl Write, message: &impl Serialize) -> Result<()> {
    to.write_all(format!("{}\n", serde_json::to_string(message)?).as_bytes())?;
    Ok(to.flush()?)
}

/// The child's end: serves requests until its input closes.
pub(crate) fn serve<E: Timed>() -> Result<()> {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line).context("a worker's order")?;
    let mut haystack = vec![0; order.haystack_len];
    std::io::stdin().read_exact(&mut haystack)?;

    // Reading on a thread ends even a hung engine when the parent goes.
    let (sender, requests) = mpsc::channel();
    std::thread::spawn(move || {
        let _ = std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::process::exit(0);
    });
    let mut bench = Bench { contender: order.contender.parse::<E>()?, order, haystack, kept: None };
    for request in requests {
        send(&mut std::io::stdout(), &bench.answer(serde_json::from_str(&request)?))?;
    }
    Ok(())
}

struct Bench<E> {
    contender: E,
    order: Order,
    haystack: Vec<u8>,
    kept: Option<Box<dyn Matcher>>,
}

impl<E: Timed> Bench<E> {
    fn answer(&mut self, request: Request) -> Result<Timing, Failure> {
        let (Request::Cold(budget) | Request::Steady(budget)) = request;
        let steady = matches!(request, Request::Steady(_)) && self.order.job.model != Model::Compile;
        let start = Instant::now();
        let (mut timed, mut iterations) = (Duration::ZERO, 0);
        while iterations == 0 || start.elapsed() < budget {
            // Searches go in growing batches, so that reading the clock costs next to nothing.
            let batch = if steady { iterations / 4 + 1 } else { 1 };
            timed += match &mut self.kept {
                Some(matcher) if steady => self.order.search(&mut **matcher, &self.haystack, batch)?,
                _ => self.build_and_search()?,
            };
            iterations += batch;
        }
        let native = self.kept.as_ref().is_some_and(|matcher| matcher.is_native());
        Ok(Timing { seconds: timed.as_secs_f64() / iterations as f64, native })
    }

    fn build_and_search(&mut self) -> Result<Duration, Failure> {
        let start = Instant::now();
        let mut matcher = self.contender.build(black_box(&self.order.job))?;
        let building = start.elapsed();
        let searching = self.order.search(&mut *matcher, &self.haystack, 1)?;
        self.kept.get_or_insert(matcher);
        Ok(if self.order.job.model == Model::Compile { building } else { building + searching })
    }
}

impl Order {
    fn search(&self, matcher: &mut dyn Matcher, haystack: &[u8], times: u64) -> Result<Duration, Failure> {
        let start = Instant::now();
        for _ in 0..times {
            let count = matcher.run(self.job.model, black_box(haystack))?;
            if count != self.count {
                return Err(Failure::Wrong(count));
            }
        }
        Ok(start.elapsed())
    }
}
