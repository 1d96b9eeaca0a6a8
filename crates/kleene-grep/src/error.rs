//! What ends a search, and what only spoils one file of it.

use std::{fmt, io, path::Path};

/// A failure that ends the whole search.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A pattern is malformed, too large, or refused by a forced engine.
    Pattern(kleene_regex::Error),
    /// This pattern asks for a NUL byte while NUL bytes mark files as binary.
    NulInPattern(String),
    /// A glob or a file type is malformed.
    Filter(ignore::Error),
    /// The results could not be written. A closed pipe is not an error.
    Write(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Pattern(error) => error.fmt(f),
            Error::NulInPattern(pattern) => write!(
                f,
                "the pattern '{}' needs a NUL byte, which marks a file as binary; \
                 add --text (-a) to search such files as text",
                pattern.replace('\0', r"\x00")
            ),
            Error::Filter(error) => error.fmt(f),
            // Long stretches are written straight from a mapped file.
            Error::Write(error) if error.raw_os_error() == Some(libc::EFAULT) => f.write_str(crate::mapping::SHRANK),
            Error::Write(error) => write!(f, "cannot write the results: {error}"),
        }
    }
}

impl std::error::Error for Error {}

/// A failure after which the search goes on with the other files.
#[derive(Debug)]
#[non_exhaustive]
pub enum Problem<'a> {
    /// A file could not be opened or read.
    Read(&'a Path, &'a io::Error),
    /// A directory could not be listed, or a link leads nowhere or in a circle.
    Walk(&'a ignore::Error),
    /// An ignore file is unreadable or has a bad line. This alone does not fail the search.
    IgnoreFile(&'a ignore::Error),
    /// No path was given, and the current directory has no file that passes the filters.
    NothingSearched,
}

impl fmt::Display for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::Read(path, error) => write!(f, "{}: {error}", path.display()),
            Problem::Walk(error) | Problem::IgnoreFile(error) => error.fmt(f),
            Problem::NothingSearched => f.write_str(
                "no file was searched: the directory is empty, or globs, types and ignore files \
                 exclude everything (--files lists what is left; -uu lifts the ignore rules)",
            ),
        }
    }
}
