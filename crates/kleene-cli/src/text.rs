//! Reading a whole file that the user named.

use std::{
    borrow::Cow,
    io::{self, Read},
    path::Path,
};

use anyhow::{Context, anyhow};
use encoding_rs::{Encoding, UTF_8};
use kleene_formats::Error;

use crate::status::Place;

/// The text of a file, or of standard input for `-`, with `\n` for every kind of line end.
pub fn read_lines(path: &Path) -> anyhow::Result<String> {
    decode(&read_named(path)?, &name(path))
}

/// The same, but the line ends and NULs of a file in UTF-8 are data.
pub fn read_exactly(path: &Path) -> anyhow::Result<String> {
    let bytes = read_named(path)?;
    match str::from_utf8(&bytes) {
        Ok(text) => Ok(text.trim_start_matches('\u{FEFF}').into()),
        Err(_) => decode(&bytes, &name(path)),
    }
}

/// The bytes of a file, or of standard input for `-`. A byte-order mark is dropped, and UTF-16 that has one becomes UTF-8.
pub fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    let mut bytes = read_named(path)?;
    match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => drop(bytes.drain(..mark)),
        Some((encoding, _)) => bytes = encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes(),
        None => {}
    }
    Ok(bytes)
}

/// As [`read_bytes`], with the file's name in an error.
pub fn read_named(path: &Path) -> anyhow::Result<Vec<u8>> {
    read_bytes(path).with_context(|| name(path))
}

/// The bytes of a file, or of standard input for `-`, as they are.
pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match is_stdin(path) {
        true => io::stdin().read_to_end(&mut bytes)?,
        false => std::fs::File::open(path)?.read_to_end(&mut bytes)?,
    };
    Ok(bytes)
}

/// The bytes of the file called `name` as lines of text, or the line where they stop being that.
pub fn decode(bytes: &[u8], name: &str) -> anyhow::Result<String> {
    let placed = |error: Error| anyhow!("{error}").context(Place { source: name.into(), line: error.line() });
    kleene_formats::decode(bytes).map(Cow::into_owned).map_err(placed)
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What to call the file in a message.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}
