//! Where the threads of `kleene parse` may run.

use std::{fs, io::Read, path::Path, process::Stdio};

use super::Dir;

#[test]
fn parsing_threads_may_use_every_cpu_once_they_have_started() {
    // The answers do not fit in a pipe, so the command waits there with its threads alive.
    let dir = Dir::with(&[("grammar", b"S -> a S b | a b"), ("lines", "aabb\n".repeat(100_000).as_bytes())]);
    // Threads start on CPUs of their own only if there is one for each.
    let count = rustix::thread::sched_getaffinity(None).unwrap().count() as usize;
    let script = format!("exec kleene parse grammar --lines lines --json --threads {count}");
    let mut child = dir.command(&script).stdout(Stdio::piped()).spawn().unwrap();
    // Nothing is printed before every thread has started.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let tasks = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
    let actual: Vec<String> = tasks.map(|task| allowed_cpus(&task.unwrap().path())).collect();
    child.kill().unwrap();
    child.wait().unwrap();

    assert!(actual.len() >= count, "{actual:?}");
    assert_eq!(actual, vec![allowed_cpus(Path::new("/proc/thread-self")); actual.len()]);
}

fn allowed_cpus(task: &Path) -> String {
    let status = fs::read_to_string(task.join("status")).unwrap();
    status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap().trim().to_owned()
}
