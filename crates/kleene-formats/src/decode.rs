//! The one place where bytes become text: no byte-order mark, `\n` line ends, no NUL.
//!
//! Clean UTF-8 is borrowed. An encoding is taken only from what the file marks, never guessed among code pages.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result, line_after, shown};

/// The text of a file, from UTF-8, UTF-16 or the encoding that its XML declaration names.
///
/// # Errors
/// The line and the cause, if the file is in another encoding or is not text.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::at(1, "the file is in UTF-32; save it as UTF-8"));
    }
    if [&b"\x1F\x8B"[..], b"PK\x03\x04"].iter().any(|magic| bytes.starts_with(magic)) {
        return Err(Error::at(1, "the file is compressed; unpack it, or save a foma network with `write att`"));
    }
    if bytes.starts_with(b"\xD6\xFD\xB2\x7E") {
        return Err(Error::at(1, "this is a binary OpenFst file; turn it into text with `fstprint`"));
    }
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None => (unmarked_utf16(bytes).map_or_else(|| declared(bytes), Ok)?, 0),
    };
    let bytes = &bytes[mark..];
    let text = if encoding == UTF_8 { Cow::Borrowed(utf8(bytes)?) } else { Cow::Owned(transcode(bytes, encoding)?) };
    let text = match text {
        Cow::Borrowed(text) if memchr::memchr2(b'\r', 0, text.as_bytes()).is_none() => return Ok(trim(text).into()),
        text => unix_lines(trim(&text)),
    };
    match memchr::memchr(0, text.as_bytes()) {
        Some(at) => Err(Error::at(line_after(&text.as_bytes()[..at]), "a NUL byte: this is not a text file")),
        None => Ok(text.into()),
    }
}

/// Drops a doubled byte-order mark and DOS's end-of-file mark.
fn trim(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A')
}

fn unix_lines(text: &str) -> String {
    let mut pieces = text.split('\r').peekable();
    let mut clean = String::with_capacity(text.len());
    while let Some(piece) = pieces.next() {
        clean.push_str(piece);
        if pieces.peek().is_some_and(|next| !next.starts_with('\n')) {
            clean.push('\n');
        }
    }
    clean
}

/// Every format is mostly ASCII, so UTF-16 shows as zeros in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let plenty = even.max(odd) * 8 >= head.len() && even.max(odd) > 4 * even.min(odd);
    plenty.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// The encoding that an XML declaration names, else UTF-8.
fn declared(bytes: &[u8]) -> Result<&'static Encoding> {
    let label = || {
        let head = bytes[..bytes.len().min(256)].trim_ascii_start().strip_prefix(b"<?xml")?;
        let declaration = head.split(|&byte| byte == b'>').next()?;
        let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
        rest.split(|byte| b"\"'".contains(byte)).nth(1)
    };
    let Some(label) = label() else { return Ok(UTF_8) };
    match Encoding::for_label_no_replacement(label) {
        // The declaration was legible byte by byte, so an editor has saved the file again as UTF-8.
        Some(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => Ok(UTF_8),
        Some(encoding) => Ok(encoding),
        None => {
            let label = shown(String::from_utf8_lossy(label));
            Err(Error::at(1, format!("the encoding {label} is unknown; save the file as UTF-8")))
        }
    }
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    std::str::from_utf8(bytes).map_err(|error| {
        let (before, rest) = bytes.split_at(error.valid_up_to());
        let cause = format!(
            "byte 0x{:02X} is not UTF-8: the file is in a legacy code page such as Windows-1252, or damaged; \
             save it as UTF-8",
            rest[0]
        );
        Error::at(line_after(unix_lines(&String::from_utf8_lossy(before)).as_bytes()), cause)
    })
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => {
            let cause = format!("the file is not valid {}: it is cut short or damaged", encoding.name());
            Err(Error::at(line_after(unix_lines(&text).as_bytes()), cause))
        }
    }
}
