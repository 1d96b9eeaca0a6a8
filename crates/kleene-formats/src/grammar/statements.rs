//! The first pass: declarations, and each rule's left side with the text of its right side, without comments.

use kleene_syntax::Letter;

use super::heads::{Arrows, Name, check_context_free, left_side, lines};
use super::lex::{is_word_char, quotation};
use crate::draft::is_epsilon;
use crate::error::{Result, Warnings, fail, shown};

/// How far the start of a further rule is looked for after a `;` or `,`.
pub const LOOKAHEAD: usize = 200;

#[derive(Default)]
pub struct Source<'t> {
    pub is_ebnf: Option<bool>,
    pub is_weighted: bool,
    pub has_quotes: bool,
    pub start: Option<Name<'t>>,
    pub nonterminals: Vec<Name<'t>>,
    pub auxiliary: Vec<Name<'t>>,
    pub terminals: Option<Vec<Letter>>,
    pub rules: Vec<Statement<'t>>,
}

pub struct Statement<'t> {
    pub head: Name<'t>,
    pub arrow: &'t str,
    /// The right side, in pieces with their lines.
    pub pieces: Vec<(&'t str, usize)>,
    /// Whether a further rule follows on its line.
    is_closed: bool,
}

impl<'t> Source<'t> {
    /// The nonterminals that are declared or have a rule.
    pub fn names(&self) -> impl Iterator<Item = &Name<'t>> {
        let heads = self.rules.iter().map(|rule| &rule.head);
        self.nonterminals.iter().chain(&self.start).chain(heads).chain(&self.auxiliary)
    }
}

pub fn split<'t>(text: &'t str, warnings: &mut Warnings) -> Result<Source<'t>> {
    let is_proper = |line: &str| {
        left_side(line.trim(), Arrows::Proper)
            .is_some_and(|side| side.0.is_bracketed || !side.0.text.contains([' ', '=', ':']))
    };
    let has_proper = lines(text).any(|line| is_proper(line.1))
        || text.contains("= {") && (text.contains("->") || text.contains('→'));
    let mut splitter = Splitter {
        source: Source::default(),
        arrows: if has_proper { Arrows::Proper } else { Arrows::Loose },
        comment: None,
        last_closers: ["*)", "*/"].map(|closer| text.rfind(closer).map_or(0, |at| text[at..].as_ptr().addr())),
        in_braces: false,
        line: 0,
        warnings,
    };
    for (number, line) in lines(text) {
        splitter.line = number;
        splitter.read_line(line).map_err(|error| error.on(splitter.line))?;
    }
    if splitter.in_braces
        && let Some(rule) = splitter.source.rules.last_mut()
    {
        strip_last(rule, &['}']);
    }
    splitter.drop_terminators();
    splitter.source.rules.iter().try_for_each(check_context_free)?;
    Ok(splitter.source)
}

pub struct Splitter<'t, 'w> {
    pub source: Source<'t>,
    pub arrows: Arrows,
    /// What closes the comment that is open.
    comment: Option<&'static str>,
    /// The address of the file's last `*)` and `*/`, after which no comment opens.
    last_closers: [usize; 2],
    /// Whether the rules are inside `P = { … }`.
    pub in_braces: bool,
    pub line: usize,
    warnings: &'w mut Warnings,
}

impl<'t> Splitter<'t, '_> {
    fn read_line(&mut self, line: &'t str) -> Result<()> {
        let (mut rest, mut may_begin) = (line.trim(), true);
        loop {
            if let Some(closer) = self.comment {
                let Some((_, after)) = rest.split_once(closer) else { return Ok(()) };
                (rest, self.comment) = (after.trim_start(), None);
            }
            if rest.is_empty() {
                return Ok(());
            }
            if may_begin && self.opens_comment(rest) {
                rest = &rest[2..];
                continue;
            }
            if may_begin {
                if ["#", "//"].iter().any(|mark| rest.starts_with(mark)) && !rest.starts_with("#x") {
                    return Ok(());
                }
                if let Some(after) = self.declaration(rest)? {
                    rest = after.trim_start();
                    continue;
                }
                rest = self.begin(rest, line.starts_with(char::is_whitespace))?;
            }
            (rest, may_begin) = self.piece(rest);
        }
    }

    fn opens_comment(&mut self, text: &str) -> bool {
        let pairs = [("(*", "*)"), ("/*", "*/")].into_iter().zip(self.last_closers);
        let mut open =
            pairs.filter(|&((opener, _), last)| text.starts_with(opener) && last >= text.as_ptr().addr() + 2);
        self.comment = open.next().map(|((_, closer), _)| closer);
        self.comment.is_some()
    }

    /// Starts a rule if `text` does, and returns the text of the right side.
    fn begin(&mut self, text: &'t str, is_indented: bool) -> Result<&'t str> {
        let previous = self.source.rules.last().map(|rule| rule.pieces.last().map_or("", |piece| piece.0));
        match left_side(text, self.arrows) {
            Some((head, arrow, rest)) => {
                let head = Name { line: self.line, ..head };
                self.source.rules.push(Statement { head, arrow, pieces: Vec::new(), is_closed: false });
                Ok(rest)
            }
            None if previous.is_some_and(|previous| {
                let goes_on =
                    previous.is_empty() || previous.ends_with(['|', ',']) || text.starts_with(['|', ';', '}']);
                let has_arrow = text.contains("->") || text.contains('→');
                goes_on || !has_arrow && (is_indented || self.arrows == Arrows::Loose)
            }) =>
            {
                Ok(text)
            }
            None => fail!(
                "{} is not a rule: write one nonterminal, an arrow and the alternatives, as in `S -> aSb | ε`, \
                 and begin a line that goes on with `|`",
                shown(text)
            ),
        }
    }

    /// Adds `text` to the latest rule, up to a comment or a further rule. Returns the rest, and whether it is a rule.
    fn piece(&mut self, text: &'t str) -> (&'t str, bool) {
        let (mut at, mut previous, mut is_quoting) = (0, ' ', false);
        let mut after = ("", false);
        // Once a quotation is found to be unclosed, later ones are not searched to the end of the line again.
        let mut unclosed = Vec::new();
        while let Some(c) = text[at..].chars().next() {
            let rest = &text[at..];
            let ahead = |skip: usize| rest[skip..rest.floor_char_boundary(LOOKAHEAD)].trim_start();
            let mut length = c.len_utf8();
            match c {
                '"' | '\'' | '“' | '‘' if (c != '\'' || !is_word_char(previous)) && !unclosed.contains(&c) => {
                    match quotation(rest) {
                        Some((_, quoted)) => (length, is_quoting) = (quoted, true),
                        None => unclosed.push(c),
                    }
                }
                '#' | '/' if previous.is_whitespace() && (c == '#' || rest.starts_with("//")) => {
                    let following = ahead(if c == '#' { 1 } else { 2 });
                    let before = text[..at].trim_end();
                    let last = before.rsplit([' ', '\t', '|']).next().unwrap_or("");
                    let is_code = rest.starts_with("#x") && rest[2..].starts_with(|c: char| c.is_ascii_hexdigit());
                    if !is_code && (is_quoting || is_epsilon(last) || is_prose(following)) {
                        break;
                    }
                    if !is_code && !last.is_empty() && self.source.terminals.is_none() && !following.starts_with('|') {
                        let doubt = "is read as a terminal; quote it, or put a comment on a line of its own";
                        self.warnings.add(self.line, format!("this `{c}` {doubt}"));
                    }
                }
                '(' | '/' if rest[1..].starts_with("* ") && self.opens_comment(rest) => {
                    after = (&rest[2..], false);
                    break;
                }
                ';' | ',' | '.' if c == ';' || self.arrows == Arrows::Proper => {
                    let side = left_side(ahead(1), self.arrows);
                    let is_one =
                        |name: &Name| name.is_bracketed || name.text.starts_with('[') || !name.text.contains(' ');
                    let is_apart = c != '.' || rest[1..].starts_with(' ');
                    if is_apart && side.is_some_and(|side| is_one(&side.0)) {
                        after = (rest[1..].trim_start(), true);
                        break;
                    }
                }
                _ => {}
            }
            (at, previous) = (at + length, if length > c.len_utf8() { '"' } else { c });
        }
        self.source.has_quotes |= is_quoting;
        let rule = self.source.rules.last_mut().expect("a rule has begun");
        rule.pieces.extend(Some((text[..at].trim(), self.line)).filter(|piece| !piece.0.is_empty()));
        rule.is_closed = after.1;
        after
    }

    /// Drops a `;`, `,` or `.` that ends a rule, if the file ends its rules so. Otherwise it is a terminal.
    fn drop_terminators(&mut self) {
        const MARKS: [char; 3] = [';', ',', '.'];
        let Source { rules, has_quotes, is_ebnf, .. } = &mut self.source;
        let ends = |rule: &Statement, marks: &[char]| {
            rule.is_closed || rule.pieces.last().is_some_and(|piece| piece.0.ends_with(marks))
        };
        let Some((last, others)) = rules.split_last() else { return };
        let others_end = |marks: &[char]| others.iter().all(|rule| ends(rule, marks));
        let is_custom = others_end(&MARKS) && ends(last, &MARKS) || !others.is_empty() && others_end(&[',']);
        if is_custom || *has_quotes || *is_ebnf == Some(true) {
            let marks = if is_custom { &MARKS[..] } else { &[';'] };
            rules.iter_mut().filter(|rule| !rule.is_closed).for_each(|rule| strip_last(rule, marks));
        } else if let Some(rule) = others.iter().find(|rule| !rule.is_closed).filter(|_| others_end(&MARKS)) {
            let doubt =
                "the mark at the end is read as a terminal, since the last rule has none; quote it if that is meant";
            self.warnings.add(rule.head.line, doubt);
        }
    }
}

/// Drops a final mark, unless it is all that its alternative holds.
fn strip_last(rule: &mut Statement, marks: &[char]) {
    let is_first = rule.pieces.len() == 1;
    if let Some((piece, _)) = rule.pieces.last_mut()
        && let Some(rest) = piece.strip_suffix(marks).map(str::trim_end)
        && (marks == [';'] || rule.arrow.len() == 1 || !(rest.ends_with('|') || is_first && rest.is_empty()))
    {
        *piece = rest;
    }
}

/// Whether the text after a `#` is a remark, and not more symbols.
pub fn is_prose(text: &str) -> bool {
    let text = text.split('|').next().unwrap_or("");
    let is_word = |word: &str| {
        word.chars().filter(|c| c.is_lowercase()).count() > 2 && word.contains(|c| ('e'..='w').contains(&c))
    };
    !text.starts_with(['#', '<', '⟨']) && (text.contains(['^', 'ⁿ', '≥', '=']) || text.split_whitespace().any(is_word))
}
