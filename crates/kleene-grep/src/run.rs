//! A whole search: every input, on as many threads as pay.

use std::{
    io::{self, Write},
    ops::ControlFlow,
    os::unix::ffi::OsStrExt,
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::Instant,
};

use crate::{
    Error, Mapping, Matcher, Mode, Options, Problem, Walk,
    input::{Searched, Worker},
    output::{Buffer, Output},
    print::{json, text::Layout},
    report::Stats,
    walk::{Complain, Entry, FEW, is_stdin},
};

/// More threads than this only contend for the kernel's locks, unless they are asked for.
const DEFAULT_THREADS: usize = 16;
const MAX_THREADS: usize = 256;

/// How a search went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// A line was selected or, where files are listed, a file was.
    pub found: bool,
    /// There was a [`Problem`] that leaves the results incomplete.
    pub incomplete: bool,
}

/// Searches the inputs of `walk` and writes the results. `complain` hears of each [`Problem`].
///
/// Mapping a file installs a handler for `SIGBUS`: should the file shrink while it is searched, the
/// process prints a message and exits with status 2. [`Mapping::Never`] avoids this.
pub fn grep(
    matcher: &Matcher,
    options: &Options,
    walk: &Walk,
    writer: Box<dyn Write + Send>,
    complain: &(dyn Fn(Problem) + Sync),
) -> Result<Outcome, Error> {
    if matcher.is_hopeless() || options.max_count == Some(0) {
        return Ok(Outcome::default());
    }
    let started = Instant::now();
    let several_inputs = !walk.is_one_input();
    let threads = if several_inputs { threads(options) } else { 1 };
    // Two details of ripgrep's output follow from how it would have run this search.
    let separates_notices = threads > 1 && walk.sort.is_none();
    let samples_nul = options.mapping != Mapping::Never
        && (1..=FEW).contains(&walk.paths.len())
        && walk.paths.iter().all(|path| !is_stdin(path) && path.is_file());
    let separator = file_separator(options, matcher.crlf && !separates_notices);
    let run = Run {
        matcher,
        options,
        output: Output::new(writer, separator),
        separates_notices,
        samples_nul,
        several_inputs,
        pool: OnceLock::new(),
        progress: Progress::new(complain),
        stats: Mutex::default(),
        postponed: Mutex::default(),
    };

    walk.visit(threads, &|problem| run.progress.complain(problem), |shared| {
        let (run, mut worker) = (&run, Worker::new(&run, shared));
        move |entry| run.search(&mut worker, entry)
    })?;
    let postponed = std::mem::take(&mut *run.postponed.lock().unwrap());
    if !postponed.is_empty() && run.flow().is_continue() {
        let mut worker = Worker::new(&run, false);
        _ = postponed.into_iter().try_for_each(|entry| run.search(&mut worker, entry));
    }

    if walk.paths.is_empty() && !run.progress.visited.load(Relaxed) {
        run.progress.complain(Problem::NothingSearched);
    }
    if options.mode == Mode::Json {
        let mut out = Buffer::new(&run.output, false);
        json::summary(&mut out, &run.stats.lock().unwrap(), started.elapsed());
        out.end_file();
    }
    run.progress.finish(&run.output)
}

/// Writes the path of each input that [`grep`] would search.
pub fn list_files(
    options: &Options,
    walk: &Walk,
    writer: Box<dyn Write + Send>,
    complain: &(dyn Fn(Problem) + Sync),
) -> Result<Outcome, Error> {
    let (output, progress) = (&Output::new(writer, Vec::new()), &Progress::new(complain));
    walk.visit(threads(options), &|problem| progress.complain(problem), |shared| {
        let (mut layout, mut out) = (Layout::new(&options.style, false), Buffer::new(output, shared));
        move |entry: Entry| {
            progress.found.store(true, Relaxed);
            if options.quiet || output.has_failed() {
                return ControlFlow::Break(());
            }
            layout.set_path(entry.path.as_os_str().as_bytes());
            layout.path_line(&mut out);
            if options.buffering == crate::Buffering::Line {
                out.flush();
            }
            out.end_file();
            ControlFlow::Continue(())
        }
    })?;
    progress.finish(output)
}

/// What the threads of a search share.
pub(crate) struct Run<'a> {
    pub matcher: &'a Matcher,
    pub options: &'a Options,
    pub output: Output,
    /// The separator between files goes even before a file that only has a notice.
    pub separates_notices: bool,
    /// Files are only sampled for NUL bytes.
    pub samples_nul: bool,
    pub several_inputs: bool,
    pool: OnceLock<Option<rayon::ThreadPool>>,
    progress: Progress<'a>,
    stats: Mutex<Stats>,
    postponed: Mutex<Vec<Entry>>,
}

impl Run<'_> {
    /// The threads that help the caller with a large file, started on first use.
    pub fn pool(&self) -> Option<&rayon::ThreadPool> {
        let start = || {
            let helpers = Some(threads(self.options) - 1).filter(|&helpers| helpers > 0)?;
            rayon::ThreadPoolBuilder::new().num_threads(helpers).build().ok()
        };
        self.pool.get_or_init(start).as_ref()
    }

    fn search(&self, worker: &mut Worker, entry: Entry) -> ControlFlow<()> {
        self.progress.visited.store(true, Relaxed);
        match worker.search(&entry) {
            Ok(Searched::Done { success, stats }) => {
                if success {
                    self.progress.found.store(true, Relaxed);
                }
                if self.options.mode == Mode::Json {
                    *self.stats.lock().unwrap() += stats;
                }
            }
            Ok(Searched::Postponed) => self.postponed.lock().unwrap().push(entry),
            Err(error) => self.progress.complain(Problem::Read(&entry.path, &error)),
        }
        self.flow()
    }

    fn flow(&self) -> ControlFlow<()> {
        let one_is_enough = self.options.quiet && self.options.mode != Mode::Json;
        match self.output.has_failed() || (one_is_enough && self.progress.found.load(Relaxed)) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

struct Progress<'a> {
    listener: Complain<'a>,
    visited: AtomicBool,
    found: AtomicBool,
    incomplete: AtomicBool,
}

impl<'a> Progress<'a> {
    fn new(listener: Complain<'a>) -> Progress<'a> {
        Progress { listener, visited: false.into(), found: false.into(), incomplete: false.into() }
    }

    fn complain(&self, problem: Problem) {
        if !matches!(problem, Problem::IgnoreFile(_)) {
            self.incomplete.store(true, Relaxed);
        }
        (self.listener)(problem);
    }

    fn finish(&self, output: &Output) -> Result<Outcome, Error> {
        match output.finish() {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Write(error)),
            _ => Ok(Outcome { found: self.found.load(Relaxed), incomplete: self.incomplete.load(Relaxed) }),
        }
    }
}

fn threads(options: &Options) -> usize {
    match options.threads {
        0 => std::thread::available_parallelism().map_or(1, usize::from).min(DEFAULT_THREADS),
        threads => threads.min(MAX_THREADS),
    }
}

fn file_separator(options: &Options, crlf: bool) -> Vec<u8> {
    let text = match &options.style.context_separator {
        _ if !options.prints_text() => return Vec::new(),
        _ if options.style.heading => &[][..],
        Some(separator) if options.context.has_groups() => separator,
        _ => return Vec::new(),
    };
    [text, if crlf { b"\r\n" } else { b"\n" }].concat()
}
