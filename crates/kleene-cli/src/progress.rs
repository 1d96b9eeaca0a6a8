//! Long work: a line on the terminal that says how far it is, and Ctrl-C.

use std::{
    io::{self, IsTerminal, Write},
    sync::{
        Arc, LazyLock, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    time::{Duration, Instant},
};

use signal_hook::{consts::SIGINT, flag};

const FIRST_AFTER: Duration = Duration::from_millis(500);
const THEN_EVERY: Duration = Duration::from_millis(100);

/// Back to the start of the line, and erase it.
const ERASE: &str = "\r\x1b[K";

/// A line on standard error, if that is a terminal and the work takes long. Dropping it erases it.
pub struct Progress(Option<Mutex<Line>>);

struct Line {
    due: Instant,
    is_shown: bool,
}

impl Progress {
    pub fn start() -> Progress {
        static IS_WATCHED: LazyLock<bool> =
            LazyLock::new(|| io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb"));
        Progress(IS_WATCHED.then(|| Mutex::new(Line { due: Instant::now() + FIRST_AFTER, is_shown: false })))
    }

    /// Shows `text` if an update is due. Any thread may call it, as often as it likes.
    pub fn show(&self, text: impl FnOnce() -> String) {
        let Some(Ok(mut line)) = self.0.as_ref().map(Mutex::try_lock) else { return };
        if Instant::now() >= line.due {
            _ = io::stderr().write_all(format!("{ERASE}{}", text()).as_bytes());
            *line = Line { due: Instant::now() + THEN_EVERY, is_shown: true };
        }
    }

    /// Makes way for other output.
    pub fn erase(&self) {
        if let Some(Ok(mut line)) = self.0.as_ref().map(Mutex::lock)
            && std::mem::take(&mut line.is_shown)
        {
            _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.erase();
    }
}

/// While this lives, the first Ctrl-C is only noted. Any other ends the process as usual.
pub struct Interrupt(());

/// Whether a Ctrl-C ends the process. Each sets it.
static IS_FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let is_fatal = Arc::new(AtomicBool::new(true));
    _ = flag::register_conditional_default(SIGINT, is_fatal.clone())
        .and_then(|_| flag::register(SIGINT, is_fatal.clone()));
    is_fatal
});

impl Interrupt {
    pub fn catch() -> Interrupt {
        IS_FATAL.store(false, SeqCst);
        Interrupt(())
    }

    pub fn has_come(&self) -> bool {
        IS_FATAL.load(SeqCst)
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        IS_FATAL.store(true, SeqCst);
    }
}
