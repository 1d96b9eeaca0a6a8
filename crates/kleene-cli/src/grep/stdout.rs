//! Standard output for results in bulk.

use std::{
    fs::File,
    io::{self, Write},
    os::fd::AsFd,
};

/// After this much output, a pipe is asked to hold this much.
const BULK: usize = 512 << 10;

/// Unlike [`io::Stdout`], this does not look through what it writes for newlines.
pub(super) struct Stdout {
    file: File,
    /// How much may still be written before the pipe is widened.
    narrow_for: Option<usize>,
}

impl Stdout {
    pub fn new() -> io::Result<Stdout> {
        Ok(Stdout { file: io::stdout().as_fd().try_clone_to_owned()?.into(), narrow_for: Some(BULK) })
    }

    /// A wider pipe lets the search run on while the reader catches up. Anything else stays as it is.
    fn widen(&self) {
        #[cfg(target_os = "linux")]
        if rustix::pipe::fcntl_getpipe_size(&self.file).is_ok_and(|size| size < BULK) {
            _ = rustix::pipe::fcntl_setpipe_size(&self.file, BULK);
        }
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(left) = self.narrow_for {
            self.narrow_for = left.checked_sub(bytes.len());
            if self.narrow_for.is_none() {
                self.widen();
            }
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
