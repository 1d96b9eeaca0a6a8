//! Writing a result to standard output, or to a file that is replaced only once the result is whole.

use std::{
    fs::{self, File, Permissions},
    io::{self, BufWriter, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use anyhow::Context;

const BUFFER: usize = 64 << 10;

/// Buffered standard output. Flush it, or a failed write goes unseen.
pub fn stdout() -> impl Write {
    BufWriter::with_capacity(BUFFER, io::stdout().lock())
}

/// The file that `-o` names, where `-` stands for none.
pub fn file(option: &Option<PathBuf>) -> Option<&Path> {
    option.as_deref().filter(|path| path.as_os_str() != "-")
}

/// Lets `fill` write to the file, or to standard output if there is none.
pub fn write(path: Option<&Path>, fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let Some(path) = path else { return pour(io::stdout().lock(), fill) };
    let write = || match regular_file(path)? {
        Some(target) => replace(&target, fill),
        None => pour(File::options().append(true).open(path)?, fill),
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Where a path's links lead, if that is a regular file or nothing yet. A device, a pipe and an
/// open descriptor such as `/dev/stdout` cannot be replaced.
fn regular_file(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => return Ok(None),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    // A loop of links has failed above.
    let mut path = std::path::absolute(path)?;
    loop {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    // Renaming would get round the old file's protection, so ask to write to it first.
    let old = match File::options().write(true).open(path) {
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let mut builder = tempfile::Builder::new();
    builder.prefix(".kleene-").permissions(old.clone().unwrap_or(Permissions::from_mode(0o666)));
    let new = builder.tempfile_in(path.parent().unwrap_or(path))?;
    pour(new.as_file(), fill)?;
    if let Some(permissions) = old {
        new.as_file().set_permissions(permissions)?;
    }
    new.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

fn pour(sink: impl Write, fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, Watched { sink, error: None });
    let result = fill(&mut out).and_then(|()| Ok(out.flush()?));
    out.into_parts().0.error.map_or(result, |error| Err(error.into()))
}

/// Keeps the system's own error, however `fill` wraps it, so that a closed pipe is still recognised.
struct Watched<W> {
    sink: W,
    error: Option<io::Error>,
}

impl<W> Watched<W> {
    fn keep(&mut self, error: io::Error) -> io::Error {
        let kind = error.kind();
        if kind != io::ErrorKind::Interrupted {
            self.error = Some(error);
        }
        kind.into()
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes).map_err(|error| self.keep(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush().map_err(|error| self.keep(error))
    }
}
