//! Cuts anything readable into blocks, through one reused window.
//!
//! The window grows only for a line that does not fit, and each byte is looked at once however long
//! its line is. Its sizes are ripgrep's, because they decide which lines before a NUL byte are printed.

use std::io::{self, Read};

use crate::{
    lines::Block,
    matcher::Found,
    report::{Flow, Nul, Prepared, Report},
};

pub(crate) const WINDOW: usize = 64 << 10;
/// The size of the first read from standard input, and of each read that is decoded.
pub(crate) const SMALL_READ: usize = 8 << 10;

#[derive(Default)]
pub(crate) struct Window {
    bytes: Vec<u8>,
    filled: usize,
    /// The source has reported its end.
    ended: bool,
    /// What one read brings is searched before the next, which may wait for a writer.
    live: bool,
    found: Found,
}

impl Window {
    /// Empties the window for a new source.
    pub fn reset(&mut self, live: bool) {
        if self.bytes.len() != WINDOW {
            self.bytes = vec![0; WINDOW];
        }
        (self.filled, self.ended, self.live) = (0, false, live);
    }

    pub fn contents(&self) -> &[u8] {
        &self.bytes[..self.filled]
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Drops the first `length` bytes.
    pub fn discard(&mut self, length: usize) {
        if length > 0 {
            self.bytes.copy_within(length..self.filled, 0);
            self.filled -= length;
        }
    }

    /// Reads once from a live source, and until the window is full from any other.
    pub fn fill(&mut self, source: &mut dyn Read) -> io::Result<()> {
        if self.filled == self.bytes.len() {
            let more = (2 * self.filled).min(4 << 20);
            grow(&mut self.bytes, more)?;
        }
        self.fill_to(source, self.bytes.len())
    }

    /// [`Window::fill`] that stops at `limit` bytes.
    pub fn fill_to(&mut self, source: &mut dyn Read, limit: usize) -> io::Result<()> {
        while !self.ended && self.filled < limit {
            match source.read(&mut self.bytes[self.filled..limit]) {
                Ok(0) => self.ended = true,
                Ok(read) if self.live => {
                    self.filled += read;
                    break;
                }
                Ok(read) => self.filled += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Reports the window's contents, which start at `offset`, and then the rest of `source`.
    /// With `eager`, results are written before each read.
    pub fn search(
        &mut self,
        source: &mut dyn Read,
        mut offset: u64,
        report: &mut Report,
        eager: bool,
    ) -> io::Result<()> {
        // The bytes before `seen` hold neither a newline nor an unhandled NUL.
        let mut seen = 0;
        loop {
            if matches!(report.nul, Nul::Abandon | Nul::Split)
                && let Some(nul) = memchr::memchr(0, &self.bytes[seen..self.filled])
            {
                let nul = seen + nul;
                // ripgrep searches the three bytes it read for a byte-order mark before any others.
                if offset == 0
                    && nul >= 3
                    && let Some(newline) = memchr::memrchr(b'\n', &self.bytes[..3])
                {
                    if self.emit(newline + 1, &mut offset, report).is_break() {
                        return Ok(());
                    }
                    continue;
                }
                report.binary_at.get_or_insert(offset + nul as u64);
                if report.nul == Nul::Abandon {
                    return Ok(());
                }
                for byte in &mut self.bytes[nul..self.filled] {
                    *byte = if *byte == 0 { b'\n' } else { *byte };
                }
            }
            let whole = match self.ended {
                true => Some(self.filled),
                false => memchr::memrchr(b'\n', &self.bytes[seen..self.filled]).map(|i| seen + i + 1),
            };
            if let Some(length) = whole
                && (self.emit(length, &mut offset, report).is_break() || self.ended)
            {
                return Ok(());
            }
            if eager {
                report.out.flush();
                if report.out.has_failed() {
                    return Ok(());
                }
            }
            seen = self.filled;
            self.fill(source)?;
        }
    }

    /// Reports and drops the first `length` bytes.
    fn emit(&mut self, length: usize, offset: &mut u64, report: &mut Report) -> Flow {
        let last = self.ended && length == self.filled;
        let block = Block { text: &self.bytes[..length], offset: *offset, last };
        report.matcher.scan(block.text, report.options, report.watches_nul(), &mut self.found);
        report.take(block, &self.found, Prepared::default())?;
        *offset += length as u64;
        self.discard(length);
        Flow::Continue(())
    }
}

/// Lengthens a buffer that holds part of one line, or says that memory ran out.
pub(crate) fn grow(bytes: &mut Vec<u8>, more: usize) -> io::Result<()> {
    bytes.try_reserve(more).map_err(|_| {
        let message = format!("a line of over {} bytes does not fit in memory", bytes.len());
        io::Error::new(io::ErrorKind::OutOfMemory, message)
    })?;
    bytes.resize(bytes.len() + more, 0);
    Ok(())
}
