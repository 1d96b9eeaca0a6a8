//! One engine on one row, in a process of its own so that a hang or a crash costs only that cell.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use kleene_bench_worker::turns::{FLAG, Order, send};
pub use kleene_bench_worker::turns::{Failure, Request, Timing};

use crate::job::Row;
use crate::matcher::Contender;

/// The parent's end. Dropping it ends the process.
pub struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: Receiver<String>,
}

impl Worker {
    /// Starts `program`, which has the engine, and hands it the row and the count to expect.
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

/// Fails unless the `regex` crate in `program` is built as it ships.
pub fn check_regex(program: &Path) -> Result<()> {
    let output = Command::new(program).arg(kleene_bench_worker::CHECK_FLAG).output();
    let output = output.with_context(|| format!("cannot start {}", program.display()))?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}: {}", program.display(), message.trim().trim_start_matches("error: "));
    Ok(())
}
