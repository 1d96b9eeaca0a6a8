//! The one destination that all threads write to.
//!
//! A file's results stay together. They collect in a [`Buffer`], and one that grows large takes the
//! destination for itself until the file is done, so that memory stays bounded. A failed write is
//! remembered and ends the search; printing itself cannot fail.

use std::{
    io::{self, Write},
    ops::Range,
    sync::{
        Condvar, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

/// The size of a write.
const WRITE: usize = 64 << 10;
/// How much a file may collect before it keeps other threads from writing.
const SHARED_LIMIT: usize = 4 << 20;

pub(crate) struct Output {
    /// Empty while a buffer has taken the sink.
    slot: Mutex<Slot>,
    returned: Condvar,
    failed: AtomicBool,
    /// What stands between the results of two files.
    separator: Vec<u8>,
}

struct Slot {
    sink: Option<Sink>,
    waiting: usize,
}

struct Sink {
    writer: Box<dyn Write + Send>,
    pending: Vec<u8>,
    used: bool,
    error: Option<io::Error>,
}

impl Output {
    pub fn new(writer: Box<dyn Write + Send>, separator: Vec<u8>) -> Output {
        let sink = Some(Sink { writer, pending: Vec::new(), used: false, error: None });
        let slot = Mutex::new(Slot { sink, waiting: 0 });
        Output { slot, returned: Condvar::new(), failed: AtomicBool::new(false), separator }
    }

    pub fn has_failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }

    /// Writes what is pending and returns the first error of any write.
    pub fn finish(&self) -> io::Result<()> {
        let mut sink = self.take();
        sink.flush();
        sink.error.map_or(Ok(()), Err)
    }

    fn take(&self) -> Sink {
        let mut slot = self.slot.lock().unwrap();
        loop {
            if let Some(sink) = slot.sink.take() {
                return sink;
            }
            slot.waiting += 1;
            slot = self.returned.wait(slot).unwrap();
            slot.waiting -= 1;
        }
    }

    fn give_back(&self, sink: Sink) {
        self.note_failure(&sink);
        let mut slot = self.slot.lock().unwrap();
        slot.sink = Some(sink);
        if slot.waiting > 0 {
            self.returned.notify_one();
        }
    }

    fn note_failure(&self, sink: &Sink) {
        if sink.error.is_some() {
            self.failed.store(true, Ordering::Relaxed);
        }
    }
}

impl Sink {
    fn write(&mut self, bytes: &[u8]) {
        self.used = true;
        if self.pending.len() + bytes.len() > WRITE {
            self.flush();
        }
        if bytes.len() < WRITE / 2 {
            self.pending.extend_from_slice(bytes);
        } else {
            self.flush();
            if self.error.is_none() {
                self.error = self.writer.write_all(bytes).err();
            }
        }
    }

    fn flush(&mut self) {
        if self.error.is_none() && !self.pending.is_empty() {
            self.error = self.writer.write_all(&self.pending).and_then(|()| self.writer.flush()).err();
        }
        self.pending.clear();
    }
}

/// The results of one file, or of one chunk of it, on their way out.
pub(crate) struct Buffer<'a> {
    pub bytes: Vec<u8>,
    /// Whether the separator goes first if another file's results came before.
    pub separated: bool,
    limit: usize,
    output: Option<&'a Output>,
    sink: Option<Sink>,
    sent: u64,
}

impl<'a> Buffer<'a> {
    /// `shared` says that other threads are printing other files.
    pub fn new(output: &'a Output, shared: bool) -> Buffer<'a> {
        let mut buffer = Buffer::detached(Vec::new());
        buffer.output = Some(output);
        buffer.limit = if shared { SHARED_LIMIT } else { WRITE };
        buffer
    }

    /// A buffer that only collects.
    pub fn detached(mut bytes: Vec<u8>) -> Buffer<'a> {
        bytes.clear();
        Buffer { bytes, separated: false, limit: usize::MAX, output: None, sink: None, sent: 0 }
    }

    /// The number of bytes printed for this file.
    pub fn total(&self) -> u64 {
        self.sent + self.bytes.len() as u64
    }

    pub fn has_failed(&self) -> bool {
        self.output.is_some_and(Output::has_failed)
    }

    /// Adds a few bytes.
    #[inline(always)]
    pub fn put(&mut self, bytes: &[u8]) {
        match bytes {
            [] => {}
            [byte] => self.bytes.push(*byte),
            _ => self.bytes.extend_from_slice(bytes),
        }
    }

    #[inline(always)]
    pub fn number(&mut self, number: u64) {
        if number >= 100_000_000 {
            return self.long_number(number);
        }
        let digits = eight_digits(number);
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        let end = self.bytes.len() + 8 - zeros as usize;
        self.bytes.extend_from_slice(&((digits | ASCII_ZEROS) >> (8 * zeros)).to_le_bytes());
        self.bytes.truncate(end);
    }

    fn long_number(&mut self, number: u64) {
        self.number(number / 100_000_000);
        self.bytes.extend_from_slice(&(eight_digits(number % 100_000_000) | ASCII_ZEROS).to_le_bytes());
    }

    /// Adds `text[range]`, of any length, and sends the buffer on if it is full.
    #[inline(always)]
    pub fn copy(&mut self, text: &[u8], range: Range<usize>) {
        if self.bytes.len() + range.len() < self.limit {
            append(&mut self.bytes, text, range);
        } else {
            self.overflow(&text[range]);
        }
    }

    /// Sends the buffer on if it is full.
    #[inline]
    pub fn relieve(&mut self) {
        if self.bytes.len() >= self.limit {
            self.send(&[]);
        }
    }

    /// Makes everything printed so far visible, other files' results included.
    pub fn flush(&mut self) {
        let Some(output) = self.output else { return };
        self.send(&[]);
        if let Some(sink) = &mut self.sink {
            sink.flush();
            output.note_failure(sink);
        } else if let Some(sink) = &mut output.slot.lock().unwrap().sink {
            sink.flush();
            output.note_failure(sink);
        }
    }

    /// Ends this file's results and readies the buffer for the next file's.
    pub fn end_file(&mut self) {
        self.send(&[]);
        self.release();
        (self.sent, self.separated) = (0, false);
    }

    #[cold]
    fn overflow(&mut self, more: &[u8]) {
        if more.len() < WRITE / 2 {
            self.bytes.extend_from_slice(more);
            self.send(&[]);
        } else {
            self.send(more);
        }
    }

    fn send(&mut self, more: &[u8]) {
        let Some(output) = self.output else { return };
        if self.bytes.is_empty() && more.is_empty() {
            return;
        }
        let sink = self.sink.get_or_insert_with(|| {
            let mut sink = output.take();
            if self.separated && sink.used {
                sink.write(&output.separator);
            }
            sink
        });
        sink.write(&self.bytes);
        sink.write(more);
        output.note_failure(sink);
        self.sent += (self.bytes.len() + more.len()) as u64;
        self.bytes.clear();
    }

    fn release(&mut self) {
        if let (Some(output), Some(sink)) = (self.output, self.sink.take()) {
            output.give_back(sink);
        }
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        self.release();
    }
}

const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The decimal digits of a number below 10⁸, one a byte, the first in the lowest. The number is halved
/// three times, all its parts at once, dividing by multiplying with a reciprocal.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

/// Appends `text[range]`. A short range is copied at a fixed size and cut back, which needs neither a
/// call nor a branch on its length.
#[inline(always)]
pub(crate) fn append(bytes: &mut Vec<u8>, text: &[u8], range: Range<usize>) {
    match text[range.start..].first_chunk::<64>() {
        Some(wide) if range.len() <= wide.len() => {
            let end = bytes.len() + range.len();
            bytes.extend_from_slice(wide);
            bytes.truncate(end);
        }
        _ => bytes.extend_from_slice(&text[range]),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_decimal() {
        let powers = (0..20).flat_map(|n| [10_u64.pow(n) - 1, 10_u64.pow(n)]);
        for number in (0..10_000).flat_map(|n| [n, n * 10_001]).chain(powers).chain([u64::MAX]) {
            let mut out = super::Buffer::detached(Vec::new());
            out.number(number);
            assert_eq!(out.bytes, number.to_string().as_bytes());
        }
    }
}
