//! The pool that parsing runs on. The main thread is its first worker, so a pool of one starts no thread.

use std::{num::NonZero, sync::Arc, thread};

use anyhow::{Context, Result};

/// A word of no more letters is parsed on one thread in any case.
const SHORT: usize = 256;

/// As [`start`], for parsing one word at a time, of at most so many letters.
pub fn start_for(letters: usize, count: usize) -> Result<()> {
    start(if letters <= SHORT { 1 } else { count })
}

/// Sets up the pool, with a thread for each CPU if `count` is 0. Call it once.
pub fn start(count: usize) -> Result<()> {
    let count = if count == 0 { thread::available_parallelism().map_or(1, NonZero::get) } else { count };
    // Some kernels leave new threads on their parent's CPU for longer than a parse takes, so each starts on its own. It
    // is then let go: a thread held to a CPU that other work wants could not move to an idle one.
    let cpus: Arc<[usize]> = if count > 1 { cpus::allowed() } else { Vec::new() }.into();
    let spread = cpus.len() == count;
    let spawn = |worker: rayon::ThreadBuilder| {
        if spread {
            // A thread that had to move itself would first wait for its turn on this CPU, so it inherits its own.
            cpus::hold_to(&[cpus[worker.index()]]);
        }
        let cpus = Arc::clone(&cpus);
        let run = move || {
            if spread {
                cpus::hold_to(&cpus);
            }
            worker.run();
        };
        thread::Builder::new().spawn(run).map(drop)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().spawn_handler(spawn);
    let started = pool.build_global();
    if spread {
        // This thread is on the last worker's CPU. The first call moves it, and the second leaves it where it is.
        cpus::hold_to(&cpus[..1]);
        cpus::hold_to(&cpus);
    }
    started.with_context(|| format!("cannot start {count} threads"))
}

#[cfg(target_os = "linux")]
mod cpus {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    pub fn allowed() -> Vec<usize> {
        sched_getaffinity(None).map_or(Vec::new(), |set| (0..CpuSet::MAX_CPU).filter(|&cpu| set.is_set(cpu)).collect())
    }

    /// Lets this thread run on just these CPUs. A refusal costs only speed.
    pub fn hold_to(cpus: &[usize]) {
        let mut set = CpuSet::new();
        cpus.iter().for_each(|&cpu| set.set(cpu));
        _ = sched_setaffinity(None, &set);
    }
}

#[cfg(not(target_os = "linux"))]
mod cpus {
    pub fn allowed() -> Vec<usize> {
        Vec::new()
    }

    pub fn hold_to(_: &[usize]) {}
}
