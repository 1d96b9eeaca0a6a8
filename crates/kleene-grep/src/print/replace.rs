//! Rewrites the matches in a line from a template.
//!
//! Groups are numbered straight through all the patterns, as if they were one alternation. The
//! template is resolved against each pattern once, so a match costs no lookup by name.

use std::{ops::Range, sync::Arc};

use kleene_regex::{Searcher, UNSET};

use crate::{Matcher, lines};

#[derive(Clone)]
pub(super) struct Replacer {
    /// The template as each pattern sees it.
    templates: Arc<[Vec<Part>]>,
    slots: Vec<usize>,
    text: Vec<u8>,
    spans: Vec<Range<usize>>,
}

enum Part {
    Text(Vec<u8>),
    Match,
    Group(usize),
}

impl Replacer {
    pub fn new(template: &[u8], searcher: &Searcher) -> Replacer {
        let mut earlier = 0;
        let templates = (0..searcher.pattern_count()).map(|pattern| {
            let names = searcher.group_names(pattern);
            let parts = parse(template, |name| match name.parse::<usize>() {
                Ok(0) => Some(0),
                Ok(number) => number.checked_sub(earlier).filter(|i| (1..names.len()).contains(i)),
                Err(_) => names.iter().position(|known| known.as_deref() == Some(name)),
            });
            earlier += names.len() - 1;
            parts
        });
        Replacer {
            templates: templates.collect(),
            slots: vec![UNSET; searcher.slot_count()],
            text: Vec::new(),
            spans: Vec::new(),
        }
    }

    /// The rewritten line and where the replacements are in it.
    pub fn apply(&mut self, matcher: &Matcher, line: &[u8]) -> (&[u8], &[Range<usize>]) {
        self.text.clear();
        self.spans.clear();
        let mut copied = 0;
        for hit in matcher.hits(line) {
            self.text.extend_from_slice(&line[copied..hit.start]);
            copied = hit.end;
            let template = &self.templates[hit.pattern];
            if template.iter().any(|part| matches!(part, Part::Group(_))) {
                matcher.main.resolve(lines::content(line, matcher.crlf), hit, &mut self.slots);
            }
            let start = self.text.len();
            for part in template {
                self.text.extend_from_slice(match *part {
                    Part::Text(ref text) => text,
                    Part::Match => &line[hit.start..hit.end],
                    Part::Group(i) if self.slots[2 * i] == UNSET => &[],
                    Part::Group(i) => &line[self.slots[2 * i]..self.slots[2 * i + 1]],
                });
            }
            self.spans.push(start..self.text.len());
        }
        self.text.extend_from_slice(&line[copied..]);
        (&self.text, &self.spans)
    }
}

/// `$name` and `${name}` are groups, empty if unknown. `$$` is a dollar sign, and so is any other `$`.
fn parse(template: &[u8], group: impl Fn(&str) -> Option<usize>) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut rest = template;
    while let Some((&byte, after)) = rest.split_first() {
        rest = after;
        if byte == b'$' {
            if let Some((name, after)) = reference(rest) {
                parts.extend(group(name).map(|i| if i == 0 { Part::Match } else { Part::Group(i) }));
                rest = after;
                continue;
            }
            rest = rest.strip_prefix(b"$").unwrap_or(rest);
        }
        match parts.last_mut() {
            Some(Part::Text(text)) => text.push(byte),
            _ => parts.push(Part::Text(vec![byte])),
        }
    }
    parts
}

/// Splits `name` or `{name}` from the start of `text`.
fn reference(text: &[u8]) -> Option<(&str, &[u8])> {
    let braced = text.strip_prefix(b"{");
    let inner = braced.unwrap_or(text);
    let length = inner.iter().take_while(|&&b| b.is_ascii_alphanumeric() || b == b'_').count();
    let (name, rest) = inner.split_at(length);
    let rest = if braced.is_some() { rest.strip_prefix(b"}")? } else { rest };
    Some((std::str::from_utf8(name).ok().filter(|name| !name.is_empty())?, rest))
}
