//! The pool that parsing runs on. The main thread is its first worker, so a pool of one starts no thread.

use std::{num::NonZero, thread};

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
    // Some kernels leave new threads on their parent's CPU for longer than a parse takes.
    let cpus = if count > 1 { cpus::allowed() } else { Vec::new() };
    let own_cpu = |worker: usize| (cpus.len() == count).then(|| cpus[worker]);
    let spawn = |worker: rayon::ThreadBuilder| {
        // A thread that had to move itself would first wait for its turn on this CPU, so it inherits its own.
        own_cpu(worker.index()).inspect(|&cpu| cpus::hold_to(cpu));
        thread::Builder::new().spawn(|| worker.run()).map(drop)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().spawn_handler(spawn);
    pool.build_global().with_context(|| format!("cannot start {count} threads"))?;
    own_cpu(0).inspect(|&cpu| cpus::hold_to(cpu));
    Ok(())
}

#[cfg(target_os = "linux")]
mod cpus {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    pub fn allowed() -> Vec<usize> {
        sched_getaffinity(None).map_or(Vec::new(), |set| (0..CpuSet::MAX_CPU).filter(|&cpu| set.is_set(cpu)).collect())
    }

    /// A refusal costs only speed.
    pub fn hold_to(cpu: usize) {
        let mut set = CpuSet::new();
        set.set(cpu);
        _ = sched_setaffinity(None, &set);
    }
}

#[cfg(not(target_os = "linux"))]
mod cpus {
    pub fn allowed() -> Vec<usize> {
        Vec::new()
    }

    pub fn hold_to(_: usize) {}
}
