//! The files that are searched.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::Result;

use crate::text::{Generator, Text};

/// The large file is stretches of these in turn.
const MIX: [Text; 8] = {
    use Text::*;
    [AccessLog, English, ServiceLog, Source, Csv, English, ServiceLog, Russian]
};

/// A file or a tree of generated text. The sizes are in bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    /// A file of one kind of text.
    Plain(Text, usize),
    Large(usize),
    Small,
    Tree,
}

impl Input {
    /// Its file name.
    pub fn name(self) -> String {
        match self {
            Input::Plain(kind, _) => format!("{kind:?}"),
            Input::Large(_) => "large".into(),
            Input::Small => "small".into(),
            Input::Tree => "tree".into(),
        }
    }

    /// Writes it.
    pub fn create(self, path: &Path) -> Result<()> {
        let mut generator = Generator::default();
        let (kinds, bytes, stretch) = match self {
            Input::Plain(kind, bytes) => (vec![kind], bytes, bytes),
            Input::Large(bytes) => (MIX.into(), bytes, 250_000),
            Input::Small => (MIX.into(), 10_000, 1100),
            Input::Tree => {
                // 2,000 files, mostly small, one in ten of them prose.
                for file in 0..2000 {
                    let dir = path.join(format!("crate{}/src/part{}", file / 100, file / 10 % 10));
                    std::fs::create_dir_all(&dir)?;
                    let (kind, extension) = if file % 10 == 0 { (Text::English, "md") } else { (Text::Source, "rs") };
                    let text = generator.next(kind, 1000 + 200_000 / (1 + file % 97));
                    std::fs::write(dir.join(format!("file{file}.{extension}")), text)?;
                }
                return Ok(());
            }
        };
        let (mut file, mut left) = (File::create(path)?, bytes);
        for kind in kinds.into_iter().cycle() {
            let text = generator.next(kind, stretch.min(left));
            file.write_all(text.as_bytes())?;
            left = left.saturating_sub(text.len());
            if left == 0 {
                break;
            }
        }
        // Otherwise the system would write it out during the timing.
        Ok(file.sync_all()?)
    }
}
