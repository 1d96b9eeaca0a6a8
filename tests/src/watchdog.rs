//! Turns a hang into a report. A thread cannot be stopped from outside, so the whole process ends.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{process, thread};

use crate::Setup;

/// How long one setup may take over one case. They take milliseconds; the rest is for sanitizers and busy machines.
const LIMIT: Duration = Duration::from_secs(45);

/// Ends the process if it is neither told of progress nor dropped in time.
pub struct Watchdog(Sender<Setup>);

impl Watchdog {
    /// Starts watching the work that `subject` describes.
    pub fn new(subject: String) -> Watchdog {
        let (sender, progress) = mpsc::channel();
        thread::spawn(move || {
            let mut running = None;
            loop {
                match progress.recv_timeout(LIMIT) {
                    Ok(setup) => running = Some(setup),
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => break,
                }
            }
            let running = running.map_or("the oracle".to_owned(), |setup: Setup| setup.to_string());
            // Not `eprintln!`, whose text the test harness would hold back.
            _ = writeln!(io::stderr(), "\nno answer in {LIMIT:?} from {running}: {subject}");
            process::exit(1);
        });
        Watchdog(sender)
    }

    /// Notes that `setup` runs from now on, and gives it the full time.
    pub fn starting(&self, setup: Setup) {
        _ = self.0.send(setup);
    }
}
