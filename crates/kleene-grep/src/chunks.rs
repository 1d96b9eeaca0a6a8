//! One large file on all cores.
//!
//! The file is cut at fixed offsets, and a chunk owns the lines that follow its newlines (the first
//! chunk also the first line). Each thread loads, scans and if possible prints a chunk while it is in
//! that thread's cache, then puts it in a queue. Whoever completes the front of the queue hands chunks
//! to the [`Report`] in order. No thread waits unless the queue is full, which bounds memory. One
//! thread cuts the file at the same places, so the results cannot depend on the number of threads.

use std::{
    collections::VecDeque,
    fs::File,
    io,
    ops::Range,
    os::unix::fs::FileExt,
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
};

use crate::{
    Context, Matcher, Options,
    lines::{self, Block},
    mapping::{Map, SHRANK},
    matcher::Found,
    output::Buffer,
    print::Printer,
    report::{Nul, Prepared, Report},
    stream::grow,
};

const CHUNK: usize = 256 << 10;
/// How far past its end a chunk is read at first, to finish its last line.
const OVERHANG: usize = 1 << 10;
/// A longer line is not copied if the file can be mapped.
const LONG_LINE: usize = 4 << 20;
/// Mapped pages are released in steps of this size.
const RELEASE: usize = 16 << 20;
/// The length of the queue, for each thread.
const BACKLOG: usize = 8;

pub(crate) struct Source<'f> {
    pub file: &'f File,
    pub length: u64,
    /// The length of the byte-order mark.
    pub mark: u64,
    pub map: Option<Map>,
    /// Use the map for every chunk, not only for long lines.
    pub prefer_map: bool,
}

/// Reports the file. Where NUL bytes need handling, it stops before the first line that has one and
/// returns that line's offset in the file, for the caller to go on from.
pub(crate) fn search(
    source: &Source,
    report: &mut Report,
    pool: Option<&rayon::ThreadPool>,
) -> io::Result<Option<u64>> {
    let (matcher, options) = (report.matcher, report.options);
    let helpers = pool.map_or(0, rayon::ThreadPool::current_num_threads);
    let prints_ahead = helpers > 0 && options.prints_lines() && options.context == Context::NONE;
    let shared = Shared {
        source,
        matcher,
        options,
        printer: prints_ahead.then(|| report.printer.clone()),
        counts_lines: helpers > 0 && options.numbers_lines(),
        stops_at_nul: matches!(report.nul, Nul::Abandon | Nul::Split),
        watches_nul: report.watches_nul(),
        capacity: BACKLOG * (helpers + 1),
        queue: Mutex::new(Queue { first_line: 1, ..Queue::default() }),
        room: Condvar::new(),
        consumer: Mutex::new(Consumer { report, released: 0, result: Ok(None) }),
    };
    let work = || match &source.map {
        Some(map) => map.guarded(|| shared.work()),
        None => shared.work(),
    };
    match pool {
        Some(pool) => pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| work()));
            work();
        }),
        None => work(),
    }
    shared.consumer.into_inner().unwrap().result
}

struct Shared<'s, 'r, 'a> {
    source: &'s Source<'s>,
    matcher: &'a Matcher,
    options: &'a Options,
    /// Set if chunks are printed before their turn.
    printer: Option<Printer<'a>>,
    counts_lines: bool,
    stops_at_nul: bool,
    watches_nul: bool,
    capacity: usize,
    queue: Mutex<Queue>,
    room: Condvar,
    consumer: Mutex<Consumer<'s, 'r, 'a>>,
}

struct Consumer<'s, 'r, 'a> {
    report: &'s mut Report<'r, 'a>,
    released: usize,
    result: io::Result<Option<u64>>,
}

#[derive(Default)]
struct Queue {
    /// One for each chunk that was begun and is not yet reported.
    slots: VecDeque<Slot>,
    /// The index of the front slot's chunk, and the number of its first line.
    first: u64,
    first_line: u64,
    spare: Vec<Chunk>,
    reporting: bool,
    stopped: bool,
    waiting: usize,
}

#[derive(Default)]
struct Slot {
    newlines: Option<u64>,
    done: Option<Chunk>,
}

#[derive(Default)]
struct Chunk {
    buffer: Vec<u8>,
    /// The lines, in the map if `mapped` and else in `buffer`.
    range: Range<usize>,
    mapped: bool,
    /// Where the lines start in the file.
    start: u64,
    /// The line after these has a NUL byte.
    cut_short: bool,
    error: Option<io::Error>,
    found: Found,
    newlines: Option<u64>,
    printed: Vec<u8>,
    is_printed: bool,
}

impl Shared<'_, '_, '_> {
    fn work(&self) {
        let _stop = StopOnPanic(&self.queue, &self.room);
        let mut printer = self.printer.clone();
        let mut queue = self.lock();
        loop {
            while queue.slots.len() >= self.capacity && !queue.stopped {
                queue.waiting += 1;
                queue = self.room.wait(queue).unwrap_or_else(PoisonError::into_inner);
                queue.waiting -= 1;
            }
            let index = queue.first + queue.slots.len() as u64;
            if queue.stopped || index * CHUNK as u64 >= self.source.length {
                return;
            }
            queue.slots.push_back(Slot::default());
            let mut chunk = queue.spare.pop().unwrap_or_default();
            drop(queue);

            self.prepare(index, &mut chunk, printer.as_mut());

            queue = self.lock();
            let place = (index - queue.first) as usize;
            queue.slots[place] = Slot { newlines: chunk.newlines, done: Some(chunk) };
            if queue.reporting {
                continue;
            }
            while !queue.stopped
                && let Some(chunk) = queue.slots.front_mut().and_then(|slot| slot.done.take())
            {
                queue = self.report_front(queue, chunk);
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn prepare(&self, index: u64, chunk: &mut Chunk, printer: Option<&mut Printer>) {
        chunk.error = self.source.load(index, self.stops_at_nul, chunk).err();
        let mut found = std::mem::take(&mut chunk.found);
        let printed = std::mem::take(&mut chunk.printed);
        // The search goes first, so that its work overlaps the wait for memory. A NUL is rare, and costs a second one.
        self.matcher.scan(self.source.block(chunk).text, self.options, self.watches_nul, &mut found);
        if self.stops_at_nul && self.source.cut_at_nul(index, chunk) {
            self.matcher.scan(self.source.block(chunk).text, self.options, self.watches_nul, &mut found);
        }
        let block = self.source.block(chunk);
        let newlines = self.counts_lines.then(|| lines::newlines(block.text, 0..block.text.len()));

        // A chunk is left for the report to print if it is long, or if its line numbers are not yet
        // known because a chunk before it is still being scanned.
        let printer = printer.filter(|_| found.lines > 0 && block.text.len() < 2 * CHUNK);
        let printer = printer.filter(|_| !self.options.style.per_match);
        let mut out = Buffer::detached(printed);
        let mut is_printed = false;
        if let Some(printer) = printer
            && let Some(first_line) = newlines.map_or(Some(1), |n| self.first_line(index, n))
        {
            printer.block(&mut out, block, &found, first_line);
            is_printed = true;
        }
        (chunk.found, chunk.newlines) = (found, newlines);
        (chunk.printed, chunk.is_printed) = (std::mem::take(&mut out.bytes), is_printed);
    }

    /// Publishes a chunk's count of newlines, and returns the number of its first line if known.
    fn first_line(&self, index: u64, newlines: u64) -> Option<u64> {
        let mut queue = self.lock();
        let place = (index - queue.first) as usize;
        queue.slots[place].newlines = Some(newlines);
        let before: Option<u64> = queue.slots.range(..place).map(|slot| slot.newlines).sum();
        Some(queue.first_line + before?)
    }

    /// Reports the chunk that was at the front, with the queue unlocked meanwhile.
    fn report_front<'q>(&'q self, mut queue: MutexGuard<'q, Queue>, mut chunk: Chunk) -> MutexGuard<'q, Queue> {
        queue.slots.pop_front();
        queue.first += 1;
        queue.first_line += chunk.newlines.unwrap_or(0);
        queue.reporting = true;
        drop(queue);

        let more = self.consumer.lock().unwrap().take(self.source, &mut chunk);

        let mut queue = self.lock();
        queue.reporting = false;
        queue.stopped |= !more;
        if chunk.buffer.len() < LONG_LINE {
            queue.spare.push(chunk);
        }
        if queue.waiting > 0 && (queue.stopped || queue.slots.len() <= self.capacity / 2) {
            self.room.notify_all();
        }
        queue
    }
}

impl Consumer<'_, '_, '_> {
    /// Returns whether more chunks are wanted.
    fn take(&mut self, source: &Source, chunk: &mut Chunk) -> bool {
        if let Some(error) = chunk.error.take() {
            self.result = Err(error);
            return false;
        }
        let block = source.block(chunk);
        let printed = chunk.is_printed.then_some(&chunk.printed[..]);
        let prepared = Prepared { newlines: chunk.newlines, printed };
        if !block.text.is_empty() && self.report.take(block, &chunk.found, prepared).is_break() {
            return false;
        }
        if self.report.options.buffering == crate::Buffering::Line {
            self.report.out.flush();
        }
        let end = chunk.start + block.text.len() as u64;
        if let (true, Some(map)) = (chunk.mapped, &source.map) {
            let done = end as usize / RELEASE * RELEASE;
            if done > self.released {
                map.release(std::mem::replace(&mut self.released, done)..done);
            }
        }
        if chunk.cut_short {
            self.result = Ok(Some(end));
        }
        !chunk.cut_short
    }
}

impl Source<'_> {
    fn block<'c>(&'c self, chunk: &'c Chunk) -> Block<'c> {
        let bytes = match &self.map {
            Some(map) if chunk.mapped => map.bytes(),
            _ => &chunk.buffer,
        };
        Block { text: &bytes[chunk.range.clone()], offset: chunk.start - self.mark, last: false }
    }

    fn load(&self, index: u64, stop_at_nul: bool, chunk: &mut Chunk) -> io::Result<()> {
        let from = index * CHUNK as u64;
        (chunk.range, chunk.start, chunk.cut_short) = (0..0, self.mark, false);
        let lines_in = |bytes: &[u8], searched: usize| {
            let start = match index {
                0 => self.mark as usize,
                _ => memchr::memchr(b'\n', &bytes[..bytes.len().min(CHUNK)])? + 1,
            };
            // Binary data may go on for long without a newline, so a NUL ends the search for one.
            let ender = if stop_at_nul { 0 } else { b'\n' };
            let rest = bytes.get(searched..).unwrap_or_default();
            Some((start, memchr::memchr2(b'\n', ender, rest).map(|at| searched + at + 1)))
        };

        chunk.mapped = self.prefer_map;
        // Reading is faster into an aligned address.
        let mut pad = 0;
        let mut lines = 0..0;
        if !chunk.mapped {
            if chunk.buffer.is_empty() {
                chunk.buffer = vec![0; CHUNK + OVERHANG + 64];
            }
            pad = chunk.buffer.as_ptr().align_offset(64) % 64;
            let left = usize::try_from(self.length - from).unwrap_or(usize::MAX);
            let (mut have, mut want) = (0, left.min(CHUNK + OVERHANG));
            lines = loop {
                let lacking = (pad + want).saturating_sub(chunk.buffer.len());
                grow(&mut chunk.buffer, lacking)?;
                self.read(&mut chunk.buffer[pad + have..pad + want], from + have as u64)?;
                match lines_in(&chunk.buffer[pad..pad + want], have.max(CHUNK)) {
                    None => return Ok(()),
                    Some((start, Some(end))) => break start..end,
                    Some((start, None)) if want == left => break start..want,
                    Some(_) if want > LONG_LINE && self.map.is_some() => {
                        chunk.mapped = true;
                        break 0..0;
                    }
                    Some(_) => (have, want) = (want, left.min(want + (want - CHUNK).min(LONG_LINE))),
                }
            };
        }
        if let (true, Some(map)) = (chunk.mapped, &self.map) {
            pad = from as usize;
            let bytes = &map.bytes()[pad..];
            let Some((start, end)) = lines_in(bytes, CHUNK) else { return Ok(()) };
            lines = start..end.unwrap_or(bytes.len());
        }
        chunk.start = from + lines.start as u64;
        chunk.range = pad + lines.start..pad + lines.end;

        Ok(())
    }

    /// Ends `chunk` before its first line with a NUL byte, and says whether it has one.
    fn cut_at_nul(&self, index: u64, chunk: &mut Chunk) -> bool {
        let text = self.block(chunk).text;
        let Some(nul) = memchr::memchr(0, text) else { return false };
        // A file that is binary so early is left whole to the caller, as a small one would be.
        let clean = if index == 0 { 0 } else { lines::start_of(text, nul) };
        chunk.range.end = chunk.range.start + clean;
        chunk.cut_short = true;
        true
    }

    fn read(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.file.read_exact_at(buffer, offset).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other(SHRANK),
            _ => error,
        })
    }
}

/// Keeps the other threads from waiting for a chunk that will never come.
struct StopOnPanic<'a>(&'a Mutex<Queue>, &'a Condvar);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).stopped = true;
            self.1.notify_all();
        }
    }
}
