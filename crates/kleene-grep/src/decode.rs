//! Byte-order marks, and reading other encodings as UTF-8.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};

use crate::{Decoding, stream::SMALL_READ};

/// Whether more bytes could turn `head` into a byte-order mark.
pub(crate) fn may_become_mark(head: &[u8]) -> bool {
    matches!(head, [] | [0xEF] | [0xEF, 0xBB] | [0xFE] | [0xFF])
}

/// The encoding to decode from, if any, and the length of the byte-order mark to drop.
pub(crate) fn sniff(head: &[u8], decoding: Decoding) -> (Option<&'static Encoding>, usize) {
    let named = match decoding {
        Decoding::Raw => return (None, 0),
        Decoding::Auto => None,
        Decoding::From(encoding) => Some(encoding),
    };
    match Encoding::for_bom(head) {
        Some((marked, length)) if marked != UTF_8 => (Some(marked), length),
        Some((_, length)) => (named, length),
        None => (named, 0),
    }
}

/// Reads text in some encoding as UTF-8, with U+FFFD for what is malformed.
pub(crate) struct Decoded<R> {
    source: R,
    /// `None` after the end of the source.
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    decoded: io::Cursor<Vec<u8>>,
}

impl<R: Read> Decoded<R> {
    pub fn new(source: R, encoding: &'static Encoding) -> Decoded<R> {
        let decoder = Some(encoding.new_decoder_without_bom_handling());
        Decoded { source, decoder, raw: vec![0; SMALL_READ], decoded: io::Cursor::default() }
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let copied = self.decoded.read(buffer)?;
            let Some(decoder) = self.decoder.as_mut().filter(|_| copied == 0 && !buffer.is_empty()) else {
                return Ok(copied);
            };
            let read = self.source.read(&mut self.raw)?;
            let room = decoder.max_utf8_buffer_length(read).expect("one read decodes to little");
            let text = self.decoded.get_mut();
            text.resize(room, 0);
            let (_, _, written, _) = decoder.decode_to_utf8(&self.raw[..read], text, read == 0);
            text.truncate(written);
            self.decoded.set_position(0);
            if read == 0 {
                self.decoder = None;
            }
        }
    }
}
