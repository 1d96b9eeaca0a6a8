//! A large file mapped into memory, and whether that beats reading it.
//!
//! Which is cheaper depends on how the kernel happens to cache the file. Held in large pieces, a
//! mapping costs next to nothing and saves a copy; held in single pages, setting it up and tearing it
//! down costs more than the copy. Nothing tells which, so [`Map::beats_reading`] tries both.

use std::{
    cell::Cell,
    fs::File,
    hint::black_box,
    ops::Range,
    os::unix::fs::FileExt,
    path::Path,
    sync::Once,
    time::{Duration, Instant},
};

use memmap2::{Mmap, MmapOptions, UncheckedAdvice};

pub(crate) const SHRANK: &str = "the file shrank or became unreadable while it was searched";

pub(crate) struct Map {
    bytes: Mmap,
    /// What to say if the file no longer has a page that is touched.
    last_words: String,
}

thread_local! {
    /// The `last_words` of the map that this thread is reading.
    static LAST_WORDS: Cell<Option<*const str>> = const { Cell::new(None) };
}

impl Map {
    pub fn new(file: &File, length: u64, path: &Path) -> Option<Map> {
        static HANDLER: Once = Once::new();
        let handler: extern "C" fn(libc::c_int) = on_bus_error;
        // SAFETY: the handler calls only async-signal-safe functions.
        HANDLER.call_once(|| _ = unsafe { libc::signal(libc::SIGBUS, handler as usize) });
        // SAFETY: the mapping is only read. Another process may still change the file: new bytes can
        // change which lines are found, and lost pages end the process through `on_bus_error`.
        let bytes = unsafe { MmapOptions::new().len(length.try_into().ok()?).map(file) }.ok()?;
        Some(Map { bytes, last_words: format!("kleene: {}: {SHRANK}\n", path.display()) })
    }

    /// The file's bytes, to be read within [`Map::guarded`].
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Runs `work`. If it touches a page that the file has lost, the process exits with a message.
    pub fn guarded<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<*const str>);
        impl Drop for Restore {
            fn drop(&mut self) {
                LAST_WORDS.set(self.0);
            }
        }
        let _restore = Restore(LAST_WORDS.replace(Some(self.last_words.as_str())));
        work()
    }

    /// Unmaps the pages of a part that is done with, so that they do not count as this process's memory.
    pub fn release(&self, part: Range<usize>) {
        // SAFETY: the mapping is shared and read-only, so a page touched again has the same bytes.
        _ = unsafe { self.bytes.unchecked_advise_range(UncheckedAdvice::DontNeed, part.start, part.len()) };
    }

    /// Times mapping and reading a little of the file. This takes a fraction of a millisecond.
    pub fn beats_reading(&self, file: &File) -> bool {
        const HUGE_PAGE: usize = 2 << 20;
        const MAPPED: usize = 512 << 10;
        const READ: usize = 64 << 10;
        let mut buffer = vec![1; READ];
        let (mut mapping, mut reading) = (Duration::MAX, Duration::MAX);
        for quarter in 1..4 {
            let start = self.bytes.len() / 4 * quarter / HUGE_PAGE * HUGE_PAGE;
            let Some(part) = self.bytes.get(start..start + MAPPED + READ) else { return false };
            let clock = Instant::now();
            self.guarded(|| part[..MAPPED].iter().step_by(READ).for_each(|b| _ = black_box(*b)));
            self.release(start..self.bytes.len().min(start + HUGE_PAGE));
            mapping = mapping.min(clock.elapsed());
            let clock = Instant::now();
            if file.read_exact_at(&mut buffer, (start + MAPPED) as u64).is_err() {
                return false;
            }
            reading = reading.min(clock.elapsed());
        }
        // A copy leaves the bytes in cache, which helps the fastest searches a little.
        mapping < reading * (MAPPED / READ) as u32 * 7 / 8
    }
}

extern "C" fn on_bus_error(signal: libc::c_int) {
    // SAFETY: `write`, `_exit`, `signal` and `raise` are async-signal-safe. The thread-local is plain
    // data, and points to a live string for as long as it is set.
    unsafe {
        if let Some(words) = LAST_WORDS.get() {
            let words = &*words;
            libc::write(libc::STDERR_FILENO, words.as_ptr().cast(), words.len());
            libc::_exit(2);
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
