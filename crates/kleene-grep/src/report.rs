//! One input's results, from its blocks in order.
//!
//! All that reaches from one block into the next is here: line numbers, context, the match limit and
//! whether the input is binary. A block that none of the last three touches is printed in one go, or
//! arrives already printed by another thread; any other is taken line by line.

use std::{
    collections::VecDeque,
    ops::{AddAssign, ControlFlow, Range},
    time::{Duration, Instant},
};

use crate::{
    Context, Matcher, Mode, Options,
    lines::{self, Block},
    matcher::{Found, Need},
    output::Buffer,
    print::{Line, Printer, json, spans_before},
};

/// `Break` when the rest of the input cannot change the results.
pub(crate) type Flow = ControlFlow<()>;

/// How NUL bytes are treated in one input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nul {
    /// As text.
    Text,
    /// The search ends at the first.
    Abandon,
    /// Each ends a line, and the first makes the input binary.
    Split,
    /// One makes the input binary only in its first 64 KB or in a line to be printed.
    Sample,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Stats {
    pub elapsed: Duration,
    pub files: u64,
    pub files_with_match: u64,
    pub searched: u64,
    pub printed: u64,
    pub lines: u64,
    pub matches: u64,
}

/// Work that another thread did on a block beyond scanning it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prepared<'a> {
    pub newlines: Option<u64>,
    /// The result of [`Printer::block`].
    pub printed: Option<&'a [u8]>,
}

pub(crate) struct Report<'r, 'a> {
    pub matcher: &'a Matcher,
    pub options: &'a Options,
    pub printer: &'r mut Printer<'a>,
    pub out: &'r mut Buffer<'a>,
    pub nul: Nul,
    /// The offset of the NUL byte that made the input binary.
    pub binary_at: Option<u64>,
    /// A line that comes without spans is printed as it is.
    whole_lines: bool,
    stats: Stats,
    started: Option<Instant>,
    /// The number of the next block's first line.
    number: u64,
    /// Whether the heading, or the JSON that opens a file, is out.
    opened: bool,
    /// The end of the last line printed one by one.
    printed_to: Option<u64>,
    /// The end of the last selected line.
    selected_to: u64,
    after_left: usize,
    /// The unprinted lines just before the next block, as many as its context may need.
    held: VecDeque<Vec<u8>>,
}

/// A place in a block that only moves forward, with the number of the line there.
struct Cursor<'b> {
    block: Block<'b>,
    suspect: bool,
    at: usize,
    number: u64,
}

impl<'r, 'a> Report<'r, 'a> {
    pub fn new(
        matcher: &'a Matcher,
        options: &'a Options,
        printer: &'r mut Printer<'a>,
        out: &'r mut Buffer<'a>,
        nul: Nul,
    ) -> Report<'r, 'a> {
        let finds_own_spans = matcher.invert && Need::of(options, true) == Need::Spans;
        Report {
            whole_lines: printer.keeps_lines_whole() && !finds_own_spans,
            matcher,
            options,
            printer,
            out,
            nul,
            binary_at: None,
            stats: Stats { files: 1, ..Stats::default() },
            started: (options.mode == Mode::Json).then(Instant::now),
            number: 1,
            opened: false,
            printed_to: None,
            selected_to: 0,
            after_left: if options.context == Context::All { usize::MAX } else { 0 },
            held: VecDeque::new(),
        }
    }

    /// Whether blocks must be scanned for [`Found::suspect`].
    pub fn watches_nul(&self) -> bool {
        self.nul == Nul::Sample && (self.options.prints_text() || self.options.mode == Mode::Json)
    }

    /// Takes the next block.
    pub fn take(&mut self, block: Block, found: &Found, prepared: Prepared) -> Flow {
        let options = self.options;
        let need = Need::of(options, self.matcher.invert);
        self.stats.searched = block.offset + block.text.len() as u64;
        let within_limit = options.max_count.is_none_or(|limit| self.stats.lines + found.lines < limit);
        let in_one_go = options.prints_lines()
            && options.context == Context::NONE
            && within_limit
            && !found.suspect
            && !self.is_muted();
        let mut counted = (0, self.number);
        if !matches!(need, Need::Lines | Need::Spans) || in_one_go {
            self.stats.lines += found.lines;
            self.stats.matches += found.matches;
            // As in ripgrep, an inverted search reads on in case the file proves to be binary.
            let reads_on = self.matcher.invert && self.nul == Nul::Abandon && !self.is_full();
            if need == Need::Any && found.lines > 0 && !reads_on {
                return Flow::Break(());
            }
            if in_one_go && found.lines > 0 {
                self.open();
                match prepared.printed {
                    Some(printed) => self.out.copy(printed, 0..printed.len()),
                    None => counted = self.printer.block(self.out, block, found, self.number),
                }
            }
        } else {
            let mut cursor = Cursor { block, suspect: found.suspect, at: 0, number: self.number };
            if self.line_by_line(&mut cursor, found).is_break() {
                self.stats.searched = self.selected_to;
                return Flow::Break(());
            }
            counted = (cursor.at, cursor.number);
        }
        if options.numbers_lines() && !block.last {
            self.number = match prepared.newlines {
                Some(newlines) => self.number + newlines,
                None => counted.1 + lines::newlines(block.text, counted.0..block.text.len()),
            };
        }
        if self.out.has_failed() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    /// Prints what follows the last line. Returns whether the input counts towards exit status 0.
    pub fn finish(mut self) -> (bool, Stats) {
        let options = self.options;
        let matched = self.stats.lines > 0;
        let abandoned = self.nul == Nul::Abandon && self.binary_at.is_some();
        let (text, out) = (&self.printer.text, &mut *self.out);
        self.stats.files_with_match = matched.into();
        self.stats.printed = out.total();
        self.stats.elapsed = self.started.map_or(Duration::ZERO, |started| started.elapsed());
        if let (Nul::Sample, Some(offset)) = (self.nul, self.binary_at) {
            self.stats.searched = self.stats.searched.min(offset);
        }
        match options.mode {
            _ if options.quiet => {}
            Mode::Lines => {
                if let (true, Some(offset)) = (matched, self.binary_at) {
                    text.binary_notice(out, offset, abandoned);
                }
            }
            Mode::Json if self.opened => {
                json::end(out, &self.printer.json_path, self.binary_at, &self.stats);
            }
            _ if abandoned => {}
            Mode::Count | Mode::CountMatches if matched || options.style.include_zero => {
                let by_match = options.mode == Mode::CountMatches && !self.matcher.invert;
                text.count(out, if by_match { self.stats.matches } else { self.stats.lines });
            }
            Mode::FilesWithMatches if matched => text.path_line(out),
            Mode::FilesWithoutMatch if !matched => text.path_line(out),
            _ => {}
        }
        // A count of part of a file would mislead, so an abandoned file counts as having no match.
        let matched = matched && (options.prints_lines() || !abandoned);
        (matched != (options.mode == Mode::FilesWithoutMatch), self.stats)
    }

    /// Whether a notice stands for the lines of this input from now on.
    fn is_muted(&self) -> bool {
        self.binary_at.is_some() && self.options.prints_text()
    }

    fn is_full(&self) -> bool {
        self.options.max_count.is_some_and(|limit| self.stats.lines >= limit)
    }

    #[inline]
    fn open(&mut self) {
        if !self.opened {
            self.open_file();
        }
    }

    #[cold]
    fn open_file(&mut self) {
        self.opened = true;
        self.out.separated = true;
        if self.options.mode == Mode::Json {
            json::begin(self.out, &self.printer.json_path);
        } else if self.options.style.heading && self.options.style.path {
            self.printer.text.path_line(self.out);
        }
    }

    fn line_by_line(&mut self, cursor: &mut Cursor, found: &Found) -> Flow {
        let (before, after) = match self.options.context {
            Context::Around { before, after } => (before, after),
            Context::All => (0, usize::MAX),
        };
        let text = cursor.block.text;
        let mut spans = &found.spans[..];
        for run in &found.runs {
            self.trailing_context(cursor, run.start)?;
            let (start, lacking) = back_up(text, cursor.at..run.start, before);
            self.held_context(cursor, lacking)?;
            for range in lines::split(text, start..run.start) {
                self.show_at(cursor, range, &[], false)?;
            }
            // An inverted search counts as having read the line that ends the run.
            let run_ender = lines::end_of(text, run.end);
            for range in lines::split(text, run.clone()) {
                let spans = spans_before(&mut spans, range.end);
                // Past the limit, lines are printed only as the context of the last one within it.
                let extra = self.is_full();
                self.after_left = if extra { self.after_left - 1 } else { after };
                if extra && self.options.context == Context::All {
                    self.show_at(cursor, range, &[], false)?;
                    continue;
                }
                let read_to = if self.matcher.invert && !extra { run_ender } else { range.end };
                self.selected_to = cursor.block.offset + read_to as u64;
                self.show_at(cursor, range, spans, true)?;
                self.stop_if_done()?;
            }
        }
        self.trailing_context(cursor, text.len())?;
        if before > 0 && !cursor.block.last {
            let (start, lacking) = back_up(text, cursor.at..text.len(), before);
            self.held.drain(..self.held.len().saturating_sub(lacking));
            self.held.extend(lines::split(text, start..text.len()).map(|line| text[line].to_vec()));
        }
        Flow::Continue(())
    }

    fn stop_if_done(&self) -> Flow {
        if self.is_full() && self.after_left == 0 { Flow::Break(()) } else { Flow::Continue(()) }
    }

    /// Prints what is owed to the last selected line, up to `end`.
    fn trailing_context(&mut self, cursor: &mut Cursor, end: usize) -> Flow {
        for range in lines::split(cursor.block.text, cursor.at..end).take(self.after_left) {
            self.after_left -= 1;
            self.show_at(cursor, range, &[], false)?;
        }
        self.stop_if_done()
    }

    /// Prints up to `wanted` lines from the end of the blocks before, and forgets them all.
    fn held_context(&mut self, cursor: &Cursor, wanted: usize) -> Flow {
        if self.held.is_empty() {
            return Flow::Continue(());
        }
        let mut held = std::mem::take(&mut self.held);
        held.drain(..held.len().saturating_sub(wanted));
        let mut offset = cursor.block.offset - held.iter().map(|l| l.len() as u64).sum::<u64>();
        for (number, text) in (self.number.saturating_sub(held.len() as u64)..).zip(&held) {
            let range = 0..text.len();
            let line = Line { text, range, spans: &[], number, offset, selected: false };
            self.show(line, self.watches_nul())?;
            offset += text.len() as u64;
        }
        Flow::Continue(())
    }

    #[inline(always)]
    fn show_at(&mut self, cursor: &mut Cursor, range: Range<usize>, spans: &[Range<usize>], selected: bool) -> Flow {
        let Block { text, offset, .. } = cursor.block;
        if self.options.numbers_lines() && cursor.at < range.start {
            cursor.number += lines::newlines(text, cursor.at..range.start);
        }
        let (number, offset) = (cursor.number, offset + range.start as u64);
        (cursor.at, cursor.number) = (range.end, number + 1);
        self.show(Line { text, range, spans, number, offset, selected }, cursor.suspect)
    }

    #[inline(always)]
    fn show(&mut self, line: Line, suspect: bool) -> Flow {
        let options = self.options;
        self.stats.lines += u64::from(line.selected);
        if suspect && self.binary_at.is_none() {
            let nul = memchr::memchr(0, &line.text[line.range.clone()]);
            self.binary_at = nul.map(|at| line.offset + at as u64);
        }
        if !options.prints_lines() {
            self.stats.matches += line.spans.len().max(line.selected.into()) as u64;
            return Flow::Continue(());
        }
        self.stats.matches += line.spans.len() as u64;
        let after_gap = self.printed_to.is_some_and(|end| end < line.offset);
        if after_gap && options.prints_text() && options.context.has_groups() {
            self.printer.text.group_separator(self.out);
        }
        if self.is_muted() {
            // Context alone settles nothing: the notice needs a selected line.
            return if self.stats.lines > 0 { Flow::Break(()) } else { Flow::Continue(()) };
        }
        self.open();
        self.printed_to = Some(line.offset + line.range.len() as u64);
        if self.whole_lines && line.spans.is_empty() {
            self.printer.text.whole_line(self.out, &line);
        } else {
            self.printer.line(self.out, line);
        }
        Flow::Continue(())
    }
}

/// The start of the last `count` lines of `text[range]`, and how many of them it lacks.
fn back_up(text: &[u8], range: Range<usize>, mut count: usize) -> (usize, usize) {
    let mut start = range.end;
    while count > 0 && start > range.start {
        start = lines::start_of(text, start - 1);
        count -= 1;
    }
    (start, count)
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Stats) {
        self.elapsed += other.elapsed;
        self.files += other.files;
        self.files_with_match += other.files_with_match;
        self.searched += other.searched;
        self.printed += other.printed;
        self.lines += other.lines;
        self.matches += other.matches;
    }
}
