//! Pipes on either side.

use std::{
    io::{BufRead, BufReader, Read, Write},
    process::{Child, Stdio},
    sync::mpsc,
    time::Duration,
};

use crate::Dir;

fn spawn(dir: &Dir, arguments: &str) -> Child {
    let mut command = dir.command(&format!("exec kleene {arguments}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn lines_come_out_as_they_come_in() {
    let dir = Dir::with(&[]);
    let mut child = spawn(&dir, "grep -n -B1 -m3 x");
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap())));
    for (sent, expected) in
        [("x\n", &["1:x"][..]), ("a\nb\n", &[]), ("x\npart", &["--", "3-b", "4:x"]), ("x\n", &["5:partx"])]
    {
        stdin.write_all(sent.as_bytes()).unwrap();
        for line in expected {
            assert_eq!(lines.recv_timeout(Duration::from_secs(30)).unwrap(), *line);
        }
    }
    // The limit ends the search while the pipe is still open.
    assert_eq!(lines.recv_timeout(Duration::from_secs(30)), Err(mpsc::RecvTimeoutError::Disconnected));
    assert!(child.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_stream() {
    let dir = Dir::with(&[]);
    let mut child = spawn(&dir, "grep --engine dfa -n -C2 needle > /dev/null");
    let mut stdin = child.stdin.take().unwrap();
    let megabyte = (("hay ".repeat(25) + "\n").repeat(99) + "needle\n").repeat(100);
    let mut peak_after = |megabytes| {
        (0..megabytes).for_each(|_| stdin.write_all(megabyte.as_bytes()).unwrap());
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
    };
    let (early, late) = (peak_after(4), peak_after(100));
    assert!(late < early + 2000, "from {early} KB to {late} KB");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let dir = Dir::with(&[("d/big", "line\n".repeat(1 << 20).as_bytes()), ("d/small", b"line\n")]);
    for arguments in ["grep -j1 line d/big", "grep -n -j3 line d/big", "grep -j3 line d"] {
        let mut child = spawn(&dir, arguments);
        child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
    dir.check("yes 2> /dev/null | kleene grep y | head -n1", 0, "y\n");
}

#[test]
fn a_file_that_shrinks_gets_a_message() {
    for flags in ["--mmap -j1", "--mmap -n -j2", "--no-mmap -j2"] {
        let dir = Dir::with(&[("big", "line\n".repeat(3 << 20).as_bytes())]);
        let mut child = spawn(&dir, &format!("grep {flags} line big"));
        // The search has begun, and cannot get far while its output is not read.
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
        std::fs::write(dir.path("big"), "").unwrap();
        let output = child.wait_with_output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains("shrank"), "{flags}: {message}");
    }
}

#[test]
fn results_appended_to_the_input_are_not_searched() {
    let dir = Dir::with(&[("f", "line\n".repeat(50_000).as_bytes())]);
    dir.check("kleene grep line f >> f; kleene grep -c line f", 0, "100000\n");
}

#[test]
fn standard_input_is_read_from_where_it_stands() {
    let dir = Dir::with(&[("f", "line\n".repeat(1 << 20).as_bytes())]);
    dir.check("{ read -r header; kleene grep -c line; } < f", 0, "1048575\n");
    dir.check("echo line | kleene grep -c line - f", 0, "<stdin>:1\nf:1048576\n");
}
