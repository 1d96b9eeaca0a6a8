//! Where long builds run.
//!
//! A process has one builder, which works on one job at a time and has no queue: a search that finds it busy asks again
//! later. In the background a job gets a thread of its own that ends with it, so an idle process has none of ours.

use std::sync::atomic::{AtomicU32, Ordering};
use std::{panic, process, thread};

use crate::config::Tiering;

/// The id of the process in which the builder is at work, or 0. After a `fork` the child has another id, and so takes
/// a builder that was busy in its parent for free.
static BUSY_IN: AtomicU32 = AtomicU32::new(0);

/// Cranelift needs a few hundred kilobytes without optimisation, and choosing a prefilter recurses over the pattern.
const STACK_BYTES: usize = 2 << 20;

/// The right to run one job.
pub(super) struct Builder(());

impl Builder {
    /// Nothing if the builder is busy.
    pub fn claim() -> Option<Builder> {
        // Where there are no processes, `process::id` panics.
        let here = if cfg!(any(unix, windows)) { process::id() } else { 1 };
        (BUSY_IN.swap(here, Ordering::Acquire) != here).then(|| Builder(()))
    }

    /// Runs `job` where `tiering` says. Returns false if it does not run, as when the system refuses a thread.
    pub fn run(self, tiering: Tiering, job: impl FnOnce() + Send + 'static) -> bool {
        match tiering {
            Tiering::Brief => false,
            Tiering::Inline => {
                job();
                true
            }
            Tiering::Background => {
                let claimed_job = move || {
                    let _claim = self;
                    job();
                };
                new_thread().spawn(claimed_job).is_ok()
            }
        }
    }
}

impl Drop for Builder {
    fn drop(&mut self) {
        BUSY_IN.store(0, Ordering::Release);
    }
}

/// Runs `job` to its end. If threads are allowed it runs on one of its own, as the caller's stack may be too small.
pub(super) fn run_now(tiering: Tiering, job: impl Fn() + Sync) {
    if tiering != Tiering::Background {
        return job();
    }
    thread::scope(|scope| match new_thread().spawn_scoped(scope, &job) {
        Ok(running) => running.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
        Err(_) => job(),
    });
}

fn new_thread() -> thread::Builder {
    thread::Builder::new().name("kleene-builder".into()).stack_size(STACK_BYTES)
}
