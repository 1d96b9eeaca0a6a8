//! The `kleene` binary, end to end. The expected output of `grep` is ripgrep 15's unless a test says otherwise.

#![forbid(unsafe_code)]

mod automata;
mod conditions;
mod docs;
mod encodings;
mod errors;
mod lambda;
mod large;
mod manual;
mod pcp;
mod printing;
mod streams;
#[cfg(target_os = "linux")]
mod threads;
mod tree;
mod verbs;

use std::{
    ffi::OsStr,
    fs::File,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use rustix::pty;

const KLEENE: &str = env!("CARGO_BIN_EXE_kleene");

const POEM: &[u8] = b"one fish\ntwo Fish\nred fishes\nblue\n\n  old fish, new fish\nend";

/// The engines that this build can be forced to use.
const ENGINES: &[&str] =
    if cfg!(feature = "jit") { &["auto", "jit", "dfa", "lazy", "nfa"] } else { &["auto", "dfa", "lazy", "nfa"] };

/// A scratch directory to run commands in.
struct Dir(tempfile::TempDir);

impl Dir {
    fn with(files: &[(&str, &[u8])]) -> Dir {
        let dir = Dir(tempfile::tempdir().unwrap());
        for (name, contents) in files {
            let path = dir.path(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, contents).unwrap();
        }
        dir
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, script: &str) -> Command {
        shell(self.0.path(), script)
    }

    fn run(&self, script: &str) -> Output {
        self.command(script).output().unwrap()
    }

    /// Runs a shell script that must print `expected`, end with `status` and complain of nothing.
    #[track_caller]
    fn check(&self, script: &str, status: i32, expected: impl AsRef<[u8]>) {
        let Output { status: actual, stdout, stderr } = self.run(script);
        assert_eq!(
            (actual.code(), stdout.escape_ascii().to_string(), String::from_utf8_lossy(&stderr)),
            (Some(status), expected.as_ref().escape_ascii().to_string(), "".into()),
            "{script}"
        );
    }

    /// Checks successful runs of `kleene grep` with each of these arguments.
    #[track_caller]
    fn grep(&self, cases: &[(&str, &str)]) {
        for (arguments, expected) in cases {
            self.check(&format!("kleene grep {arguments}"), 0, expected);
        }
    }

    /// Runs a script that must end with `status` and a message that holds `words`. Returns its output.
    #[track_caller]
    fn fails(&self, script: &str, status: i32, words: &str) -> String {
        let output = self.run(script);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{script}: {message}");
        assert!(message.contains(words), "{script}: {message}");
        String::from_utf8(output.stdout).unwrap()
    }
}

/// A shell that finds `kleene`, and none of the user's git settings.
fn shell(directory: &Path, script: &str) -> Command {
    let path = format!("{}:{}", Path::new(KLEENE).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("sh");
    command.args(["-c", script]).current_dir(directory).stdin(Stdio::null());
    command.env_clear().env("PATH", path).env("HOME", directory).env("TERM", "xterm");
    command
}

/// The two ends of a new terminal: what it shows is read from the first, and a program writes to the second.
fn terminal() -> (File, File) {
    let master = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
    let name = pty::ptsname(&master, Vec::new()).unwrap();
    (master.into(), File::options().write(true).open(OsStr::from_bytes(name.as_bytes())).unwrap())
}

/// JSON lines without their times.
fn untimed(json: &[u8]) -> String {
    let mut text = String::from_utf8(json.to_vec()).unwrap();
    while let Some(start) = text.rfind("\"elapsed") {
        let length = text[start..].find("},").unwrap() + 2;
        text.replace_range(start..start + length, "");
    }
    text
}
