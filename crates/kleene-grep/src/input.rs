//! Searches one file or stream: opens it, looks at its head, and chooses how to read the rest.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    os::{fd::AsFd, unix::ffi::OsStrExt},
    path::Path,
};

use crate::{
    Binary, Buffering, Decoding, Mapping, chunks,
    decode::{self, Decoded},
    mapping::Map,
    output::Buffer,
    print::Printer,
    report::{Nul, Report, Stats},
    run::Run,
    stream::{SMALL_READ, WINDOW, Window},
    walk::{Entry, Origin},
};

/// A file of this size is worth starting threads for.
const LARGE: u64 = 4 << 20;
/// The same for one of a few named files, which are taken in turn and share the cost of starting.
const LARGE_AMONG_FEW: u64 = 1 << 20;

/// What a thread keeps from one input to the next.
pub(crate) struct Worker<'a> {
    run: &'a Run<'a>,
    /// Other threads are searching other files.
    shared: bool,
    window: Window,
    printer: Printer<'a>,
    out: Buffer<'a>,
}

pub(crate) enum Searched {
    Done {
        success: bool,
        stats: Stats,
    },
    /// The file is large, and is left until all threads are free for it.
    Postponed,
}

impl<'a> Worker<'a> {
    pub fn new(run: &'a Run<'a>, shared: bool) -> Worker<'a> {
        let printer = Printer::new(run.matcher, run.options);
        let out = Buffer::new(&run.output, shared);
        Worker { run, shared, window: Window::default(), printer, out }
    }

    pub fn search(&mut self, entry: &Entry) -> io::Result<Searched> {
        let searched = self.open_and_search(entry);
        if self.run.options.buffering == Buffering::Line && self.out.total() > 0 {
            self.out.flush();
        }
        self.out.end_file();
        searched
    }

    fn open_and_search(&mut self, entry: &Entry) -> io::Result<Searched> {
        let Worker { run, shared, window, printer, out } = self;
        let options = run.options;
        let mut file = match entry.origin {
            Origin::Stdin => File::from(io::stdin().as_fd().try_clone_to_owned()?),
            _ => File::open(&entry.path)?,
        };
        let live = entry.origin != Origin::Found && !file.metadata()?.is_file();
        let eager = match options.buffering {
            Buffering::Auto => live,
            buffering => buffering == Buffering::Line,
        };
        if live && eager {
            out.flush();
        }
        window.reset(live);
        window.fill_to(&mut file, if entry.origin == Origin::Stdin { SMALL_READ } else { WINDOW })?;
        while options.decoding != Decoding::Raw && !window.has_ended() && decode::may_become_mark(window.contents()) {
            window.fill(&mut file)?;
        }
        let head = window.contents();
        let (encoding, mark) = decode::sniff(head, options.decoding);
        let nul = match options.binary {
            Binary::Text => Nul::Text,
            Binary::Skip if entry.origin == Origin::Found => Nul::Abandon,
            _ if run.samples_nul && encoding.is_none() && mark == 0 => Nul::Sample,
            _ => Nul::Split,
        };

        // The length is fixed now, so that a file that the results are appended to has an end.
        let read = head.len() as u64;
        let mut length = None;
        if !live && !window.has_ended() {
            let from_start = entry.origin != Origin::Stdin || file.stream_position()? == read;
            length = Some(file.metadata()?.len()).filter(|&n| from_start && n >= read);
        }
        let least = if run.several_inputs && nul == Nul::Sample { LARGE_AMONG_FEW } else { LARGE };
        let large = length
            .filter(|&length| length >= least && encoding.is_none())
            .filter(|_| matches!(nul, Nul::Text | Nul::Sample) || memchr::memchr(0, head).is_none());
        if large.is_some() && *shared && entry.origin != Origin::Stdin {
            return Ok(Searched::Postponed);
        }

        printer.set_path(entry.path.as_os_str().as_bytes());
        out.separated = run.separates_notices;
        let mut report = Report::new(run.matcher, options, printer, out, nul);
        if report.watches_nul() {
            report.binary_at = memchr::memchr(0, head).map(|at| at as u64);
        }
        let mut rest = (&file).take(length.map_or(u64::MAX, |length| length - read));
        if let Some(length) = large {
            let source = source(&file, &entry.path, length, mark as u64, options.mapping);
            if let Some(offset) = chunks::search(&source, &mut report, run.pool())? {
                if offset == mark as u64 {
                    window.discard(mark);
                } else {
                    (&file).seek(SeekFrom::Start(offset))?;
                    rest.set_limit(length - offset);
                    window.reset(false);
                }
                window.search(&mut rest, offset - mark as u64, &mut report, eager)?;
            }
        } else if let Some(encoding) = encoding {
            let head = io::Cursor::new(head[mark..].to_vec());
            if window.has_ended() {
                rest.set_limit(0);
            }
            window.reset(true);
            window.search(&mut Decoded::new(head.chain(rest), encoding), 0, &mut report, eager)?;
        } else {
            window.discard(mark);
            window.search(&mut rest, 0, &mut report, eager)?;
        }
        let (success, stats) = report.finish();
        Ok(Searched::Done { success, stats })
    }
}

fn source<'f>(file: &'f File, path: &Path, length: u64, mark: u64, mapping: Mapping) -> chunks::Source<'f> {
    let map = if mapping == Mapping::Never { None } else { Map::new(file, length, path) };
    let prefer_map =
        map.as_ref().is_some_and(|map| mapping == Mapping::Always || (length >= LARGE && map.beats_reading(file)));
    chunks::Source { file, length, mark, map, prefer_map }
}
