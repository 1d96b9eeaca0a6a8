//! Runs a command to its end: with a limit on its time, and if need be on one core.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};

/// The seconds a command took, and its exit status.
pub fn timed(command: &mut Command, limit: Duration) -> Result<(f64, i32)> {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    // Its stderr closes when it exits, which can be awaited with a limit and without polling.
    let mut stderr = child.stderr.take().expect("stderr is piped");
    let (sender, closed) = mpsc::channel();
    std::thread::spawn(move || {
        let mut message = Vec::new();
        let _ = stderr.read_to_end(&mut message);
        sender.send(message)
    });
    let message = closed.recv_timeout(limit);
    if message.is_err() {
        child.kill()?;
    }
    let status = child.wait()?;
    let seconds = start.elapsed().as_secs_f64();
    let message = message.map_err(|_| anyhow!("took over {limit:?}"))?;
    let code = status.code().filter(|&code| code < 2);
    Ok((seconds, code.with_context(|| format!("failed ({status}): {}", String::from_utf8_lossy(&message).trim()))?))
}

/// Does `work` on a thread held to `core`. The processes that it starts, and all their threads, inherit that.
pub fn on_core<T: Send>(core: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let pinned = scope.spawn(|| {
            pin(None, core);
            work()
        });
        pinned.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Keeps a child, or else this thread, on one core, where the system allows it.
pub fn pin(_child: Option<&Child>, _core: usize) {
    #[cfg(target_os = "linux")]
    {
        use rustix::thread::{CpuSet, Pid, sched_setaffinity};
        let mut cores = CpuSet::new();
        cores.set(_core);
        let _ = sched_setaffinity(_child.map(Pid::from_child), &cores);
    }
}

/// The core that this thread is on.
pub fn current_core() -> usize {
    cfg_select! {
        target_os = "linux" => { rustix::thread::sched_getcpu() }
        _ => { 0 }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_process_inherits_its_core() {
    let core = current_core();
    let status = on_core(core, || Command::new("cat").arg("/proc/self/status").output()).unwrap().stdout;
    assert!(String::from_utf8_lossy(&status).contains(&format!("Cpus_allowed_list:\t{core}\n")));
}
