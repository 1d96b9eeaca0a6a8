//! Results as text, for people and for pipes.

use std::ops::Range;

use super::Line;
use crate::{Style, lines, output::Buffer};

const RESET: &[u8] = b"\x1b[0m";
const PATH: &[u8] = b"\x1b[0m\x1b[35m";
const LINE_NUMBER: &[u8] = b"\x1b[0m\x1b[32m";
const MATCH: &[u8] = b"\x1b[0m\x1b[1m\x1b[31m";

#[derive(Clone)]
pub(crate) struct Layout<'a> {
    style: &'a Style,
    crlf: bool,
    pub terminator: &'static [u8],
    /// The file's path, in colour if that is on.
    path: Vec<u8>,
}

impl<'a> Layout<'a> {
    pub fn new(style: &'a Style, crlf: bool) -> Layout<'a> {
        Layout { style, crlf, terminator: if crlf { b"\r\n" } else { b"\n" }, path: Vec::new() }
    }

    pub fn set_path(&mut self, path: &[u8]) {
        self.path.clear();
        let parts: &[&[u8]] = if self.style.color { &[PATH, path, RESET] } else { &[path] };
        parts.iter().for_each(|part| self.path.extend_from_slice(part));
    }

    /// Whether anything stands before a line that has no spans.
    pub fn has_prefix(&self) -> bool {
        let style = self.style;
        (style.path && !style.heading) || style.line_number || style.byte_offset
    }

    /// The path on a line of its own.
    pub fn path_line(&self, out: &mut Buffer) {
        out.put(&self.path);
        out.put(if self.style.null { b"\0" } else { self.terminator });
    }

    pub fn count(&self, out: &mut Buffer, count: u64) {
        if self.style.path {
            out.put(&self.path);
            out.put(if self.style.null { b"\0" } else { b":" });
        }
        out.number(count);
        out.put(self.terminator);
    }

    pub fn group_separator(&self, out: &mut Buffer) {
        if let Some(separator) = &self.style.context_separator {
            out.put(separator);
            out.put(self.terminator);
        }
    }

    /// Says that a file with matches has a NUL byte. Scripts look for these very words.
    pub fn binary_notice(&self, out: &mut Buffer, offset: u64, abandoned: bool) {
        if self.style.path {
            out.put(&self.path);
            out.put(b": ");
        }
        out.put(match abandoned {
            true => b"WARNING: stopped searching binary file after match",
            false => b"binary file matches",
        });
        out.put(br#" (found "\0" byte around offset "#);
        out.number(offset);
        out.put(b")\n");
    }

    /// [`Layout::line`] for a line with no spans, when lines are kept whole.
    #[inline(always)]
    pub fn whole_line(&self, out: &mut Buffer, line: &Line) {
        self.prefix(out, line, None, line.offset);
        self.terminated(out, line.text, line.range.clone());
    }

    pub fn line(&self, out: &mut Buffer, line: &Line) {
        let column = |span: &Range<usize>| (span.start - line.range.start) as u64;
        let style = self.style;
        if line.spans.is_empty() || !(style.only_matching || style.per_match) {
            self.prefix(out, line, line.spans.first().map(column), line.offset);
            return self.body(out, line, line.range.clone(), line.spans);
        }
        for span in line.spans {
            self.prefix(out, line, Some(column(span)), line.offset + column(span));
            let shown = if style.only_matching { span } else { &line.range };
            self.body(out, line, shown.clone(), std::slice::from_ref(span));
            out.relieve();
        }
    }

    #[inline(always)]
    fn prefix(&self, out: &mut Buffer, line: &Line, column: Option<u64>, offset: u64) {
        let style = self.style;
        let separator = match line.selected {
            true => &style.match_field_separator[..],
            false => &style.context_field_separator[..],
        };
        if style.path && !style.heading {
            out.put(&self.path);
            out.put(if style.null { b"\0" } else { separator });
        }
        if style.line_number {
            self.field(out, LINE_NUMBER, line.number, separator);
        }
        if let (true, Some(column)) = (style.column, column) {
            self.field(out, RESET, column + 1, separator);
        }
        if style.byte_offset {
            self.field(out, RESET, offset, separator);
        }
    }

    #[inline(always)]
    fn field(&self, out: &mut Buffer, color: &[u8], number: u64, separator: &[u8]) {
        if self.style.color {
            out.put(color);
            out.number(number);
            out.put(RESET);
        } else {
            out.number(number);
        }
        out.put(separator);
    }

    #[inline(always)]
    fn body(&self, out: &mut Buffer, line: &Line, mut shown: Range<usize>, spans: &[Range<usize>]) {
        let painted = self.style.color && !spans.is_empty();
        let untrimmed = shown.len();
        if self.style.trim {
            let blank = |&&byte: &&u8| matches!(byte, b' ' | b'\t'..=b'\r') && !self.terminator.contains(&byte);
            shown.start += line.text[shown.clone()].iter().take_while(blank).count();
        }
        let width = if painted { untrimmed } else { shown.len() };
        if self.style.max_columns.is_some_and(|limit| width > limit) {
            self.omitted(out, line);
        } else if painted {
            self.painted(out, line.text, shown, spans);
        } else {
            self.terminated(out, line.text, shown);
        }
    }

    #[inline(always)]
    fn terminated(&self, out: &mut Buffer, text: &[u8], shown: Range<usize>) {
        let complete = text[shown.clone()].last() == Some(&b'\n');
        out.copy(text, shown);
        if !complete {
            out.put(self.terminator);
        }
    }

    /// Matches that touch share one stretch of colour.
    fn painted(&self, out: &mut Buffer, text: &[u8], shown: Range<usize>, spans: &[Range<usize>]) {
        let end = shown.start + lines::content(&text[shown.clone()], self.crlf).len();
        let mut at = shown.start;
        let mut visible = spans
            .iter()
            .map(|span| span.start.max(shown.start)..span.end.min(end))
            .filter(|span| !span.is_empty())
            .peekable();
        while let Some(mut stretch) = visible.next() {
            while let Some(next) = visible.next_if(|next| next.start == stretch.end) {
                stretch.end = next.end;
            }
            out.copy(text, at..stretch.start);
            at = stretch.end;
            out.put(MATCH);
            out.copy(text, stretch);
            out.put(RESET);
        }
        out.copy(text, at..end);
        out.put(self.terminator);
    }

    #[cold]
    fn omitted(&self, out: &mut Buffer, line: &Line) {
        if !line.spans.is_empty() && !self.style.only_matching {
            out.put(b"[Omitted long line with ");
            out.number(line.spans.len() as u64);
            out.put(b" matches]");
        } else if line.selected {
            out.put(b"[Omitted long matching line]");
        } else {
            out.put(b"[Omitted long context line]");
        }
        out.put(self.terminator);
        out.relieve();
    }
}
