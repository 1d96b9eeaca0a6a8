//! Buffered output with cheap numbers. The first failure is kept for the end, and nothing is written after it.

use std::io;

use crate::error::{Error, Result};

const CHUNK: usize = 1 << 16;

pub struct Sink<'o> {
    out: &'o mut dyn io::Write,
    buffer: Vec<u8>,
    failure: Option<io::Error>,
}

impl<'o> Sink<'o> {
    pub fn new(out: &'o mut dyn io::Write) -> Sink<'o> {
        Sink { out, buffer: Vec::with_capacity(2 * CHUNK), failure: None }
    }

    #[inline]
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    #[inline(always)]
    pub fn number(&mut self, number: u32) -> &mut Self {
        if number >= 100_000_000 {
            return self.put(&number.to_string());
        }
        // Splits into halves, quarters and digits side by side in one word, most significant in the lowest byte.
        let halves = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
        let high = ((halves * 10_486) >> 20) & 0x0000_007F_0000_007F;
        let quarters = high | (halves - high * 100) << 16;
        let tens = ((quarters * 103) >> 10) & 0x000F_000F_000F_000F;
        let digits = tens | (quarters - tens * 10) << 8;
        let zeros = (digits.trailing_zeros() as usize / 8).min(7);
        self.buffer.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
        self.buffer.truncate(self.buffer.len() - zeros);
        self
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.buffer.push(b'\n');
        self.drain_if_full();
    }

    /// For lines of any length.
    #[inline]
    pub fn drain_if_full(&mut self) {
        if self.buffer.len() >= CHUNK {
            self.drain();
        }
    }

    pub fn line(&mut self, text: &str) {
        self.put(text).end_line();
    }

    fn drain(&mut self) {
        if self.failure.is_none() {
            self.failure = self.out.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }

    pub fn finish(mut self) -> Result<()> {
        self.drain();
        self.failure.map_or_else(|| self.out.flush(), Err).map_err(|error| Error::io(&error))
    }
}

#[cfg(test)]
mod tests {
    use super::Sink;

    #[test]
    fn numbers_agree_with_the_standard_printer() {
        let numbers = || (0..20_000).chain((0..100_020_000).step_by(9973)).chain([99_999_999, u32::MAX]);
        let mut written = Vec::new();
        let mut sink = Sink::new(&mut written);
        numbers().for_each(|number| sink.number(number).end_line());
        sink.finish().unwrap();
        assert!(written == numbers().map(|number| format!("{number}\n")).collect::<String>().as_bytes());
    }
}
