//! One engine on one row, in a process of its own so that a hang or a crash costs only that cell.
//!
//! The parent writes an `Order` as a line of JSON, then the haystack, then one [`Request`] a
//! line. The child answers each with a line. It checks the count of every iteration.

use std::hint::black_box;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::job::{Job, Model, Row};
use crate::matcher::{Contender, Matcher};

/// The argument that makes `kleene-bench` a worker.
pub const FLAG: &str = "--worker";

#[derive(Serialize, Deserialize)]
struct Order {
    contender: String,
    job: Job,
    count: u64,
    haystack_len: usize,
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

/// The parent's end. Dropping it ends the process.
pub struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: Receiver<String>,
}

impl Worker {
    /// Starts `program`, which is `kleene-bench`, and hands it the row and the count to expect.
    pub fn start(program: &Path, contender: Contender, row: &Row, count: u64) -> Result<Worker> {
        let mut command = Command::new(program);
        command.arg(FLAG).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot start {}", program.display()))?;
        let requests = child.stdin.take().expect("stdin is piped");
        let stdout = BufReader::new(child.stdout.take().expect("stdout is piped"));
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let mut worker = Worker { child, requests, answers };
        let (contender, job) = (contender.to_string(), row.job.clone());
        send(&mut worker.requests, &Order { contender, job, count, haystack_len: row.haystack.len() })?;
        worker.requests.write_all(&row.haystack)?;
        Ok(worker)
    }

    /// Keeps the engine on one core.
    pub fn pin(&self, core: usize) {
        crate::process::pin(Some(&self.child), core);
    }

    /// Waits at most `limit` for the answer.
    pub fn ask(&mut self, request: Request, limit: Duration) -> Result<Timing, Failure> {
        // If the child has gone, the closed channel says so.
        let _ = send(&mut self.requests, &request);
        match self.answers.recv_timeout(limit) {
            Ok(line) => serde_json::from_str(&line).unwrap_or(Err(Failure::Crashed(line))),
            Err(RecvTimeoutError::Timeout) => Err(Failure::Timeout),
            Err(RecvTimeoutError::Disconnected) => Err(Failure::Crashed(match self.child.wait() {
                Ok(status) => status.to_string(),
                Err(error) => error.to_string(),
            })),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn send(to: &mut impl Write, message: &impl Serialize) -> Result<()> {
    to.write_all(format!("{}\n", serde_json::to_string(message)?).as_bytes())?;
    Ok(to.flush()?)
}

/// The child's end: serves requests until its input closes.
pub fn serve() -> Result<()> {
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
    let mut bench = Bench { contender: order.contender.parse()?, order, haystack, kept: None };
    for request in requests {
        send(&mut std::io::stdout(), &bench.answer(serde_json::from_str(&request)?))?;
    }
    Ok(())
}

struct Bench {
    contender: Contender,
    order: Order,
    haystack: Vec<u8>,
    kept: Option<Box<dyn Matcher>>,
}

impl Bench {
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
