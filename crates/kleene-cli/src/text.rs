//! Reading a whole file that the user named.

use std::{
    io::{self, Read},
    path::Path,
};

use anyhow::{Context, anyhow};
use encoding_rs::{Encoding, UTF_8};

use crate::status::Place;

/// The bytes of a file, or of standard input for `-`, after [`decode`].
pub fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    Ok(decode(read_bytes(path).with_context(|| name(path))?))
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

/// Drops a byte-order mark, and turns UTF-16 that has one into UTF-8.
pub fn decode(mut bytes: Vec<u8>) -> Vec<u8> {
    match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => {
            bytes.drain(..mark);
            bytes
        }
        Some((encoding, _)) => encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    }
}

/// The bytes of the file called `name` as text, or the line where they stop being that.
pub fn utf8(bytes: Vec<u8>, name: &str) -> anyhow::Result<String> {
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        anyhow!("this is not UTF-8").context(Place { source: name.into(), line: Some(line) })
    })
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What to call the file in a message.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}
