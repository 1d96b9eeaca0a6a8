//! Turns lines into output. A printer remembers nothing from line to line, so each thread can have its own.

pub(crate) mod json;
mod replace;
pub(crate) mod text;

use std::ops::Range;

use crate::{
    Matcher, Mode, Options, lines,
    lines::Block,
    matcher::{Found, Need},
    output::Buffer,
};
use replace::Replacer;

/// A line to print.
pub(crate) struct Line<'a> {
    /// The text around the line, which `range` and `spans` index.
    pub text: &'a [u8],
    /// The line with its terminator.
    pub range: Range<usize>,
    pub spans: &'a [Range<usize>],
    pub number: u64,
    /// Where the line starts in the input.
    pub offset: u64,
    /// False for context.
    pub selected: bool,
}

#[derive(Clone)]
pub(crate) struct Printer<'a> {
    matcher: &'a Matcher,
    options: &'a Options,
    pub text: text::Layout<'a>,
    /// The file's path as a JSON value.
    pub json_path: Vec<u8>,
    replacer: Option<Replacer>,
    /// The matches in a context line.
    spans: Vec<Range<usize>>,
}

impl<'a> Printer<'a> {
    pub fn new(matcher: &'a Matcher, options: &'a Options) -> Printer<'a> {
        let template = options.style.replacement.as_deref();
        Printer {
            matcher,
            options,
            text: text::Layout::new(&options.style, matcher.crlf),
            json_path: Vec::new(),
            replacer: template.map(|template| Replacer::new(template, &matcher.main)),
            spans: Vec::new(),
        }
    }

    pub fn set_path(&mut self, path: &[u8]) {
        if self.options.mode == Mode::Json {
            self.json_path.clear();
            json::data(&mut self.json_path, path);
        } else {
            self.text.set_path(path);
        }
    }

    /// Whether a line that has no spans is printed as it is, after its prefix.
    pub fn keeps_lines_whole(&self) -> bool {
        let style = &self.options.style;
        self.options.mode == Mode::Lines && self.replacer.is_none() && !style.trim && style.max_columns.is_none()
    }

    /// Prints the selected lines of a block whose first line has the number `first`.
    /// Returns an offset between lines and the number of the line there, to count on from.
    pub fn block(&mut self, out: &mut Buffer, block: Block, found: &Found, first: u64) -> (usize, u64) {
        let text = block.text;
        let whole_lines = found.spans.is_empty() && self.keeps_lines_whole();
        if whole_lines && !self.text.has_prefix() {
            found.runs.iter().for_each(|run| out.copy(text, run.clone()));
            if found.runs.last().is_some_and(|run| text[run.end - 1] != b'\n') {
                out.put(self.text.terminator);
            }
            return (0, first);
        }
        let numbered = self.options.style.line_number;
        let (mut at, mut number) = (0, first);
        let mut spans = &found.spans[..];
        for run in &found.runs {
            if numbered {
                number += lines::newlines(text, at..run.start);
            }
            for range in lines::split(text, run.clone()) {
                let offset = block.offset + range.start as u64;
                let spans = spans_before(&mut spans, range.end);
                let line = Line { text, range, spans, number, offset, selected: true };
                if whole_lines {
                    self.text.whole_line(out, &line);
                } else {
                    self.line(out, line);
                }
                number += 1;
            }
            at = run.end;
        }
        (at, number)
    }

    #[inline]
    pub fn line<'l>(&'l mut self, out: &mut Buffer, mut line: Line<'l>) {
        let Printer { matcher, options, .. } = *self;
        let bytes = &line.text[line.range.clone()];
        // With an inverted search the matches are in the context.
        let has_matches = line.selected != matcher.invert;
        if has_matches && matcher.invert && Need::of(options, true) == Need::Spans {
            let start = line.range.start;
            self.spans.clear();
            self.spans.extend(matcher.hits(bytes).map(|hit| start + hit.start..start + hit.end));
            line.spans = &self.spans;
        }
        let replacer = self.replacer.as_mut().filter(|_| has_matches);
        let replaced = replacer.map(|replacer| replacer.apply(matcher, bytes));
        match replaced {
            _ if options.mode == Mode::Json => {
                json::line(out, &self.json_path, &line, options.style.line_number, replaced);
            }
            Some((text, spans)) => {
                self.text.line(out, &Line { text, range: 0..text.len(), spans, ..line });
            }
            None => self.text.line(out, &line),
        }
    }
}

/// Splits off the spans that start before `end`.
#[inline(always)]
pub(crate) fn spans_before<'a>(spans: &mut &'a [Range<usize>], end: usize) -> &'a [Range<usize>] {
    let (head, rest) = spans.split_at(spans.iter().take_while(|span| span.start < end).count());
    *spans = rest;
    head
}
