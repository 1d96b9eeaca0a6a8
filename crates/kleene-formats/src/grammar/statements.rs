//! The first pass: declarations, and each rule's left side with the text of its right side, without comments.

use std::borrow::Cow;

use kleene_syntax::Letter;

use super::lex::{is_word_char, quotation};
use crate::draft::is_epsilon;
use crate::error::{Error, Result, Warnings, bad_expression, check_version, fail, shown};
use crate::format::Family;
use crate::text::lex::{arrow, class};

/// How far the start of a further rule is looked for after a `;` or `,`.
const LOOKAHEAD: usize = 200;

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

pub struct Name<'t> {
    /// Without its brackets.
    pub text: Cow<'t, str>,
    pub is_bracketed: bool,
    pub line: usize,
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

/// Which signs part the two sides of a rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrows {
    /// Arrows and `::=`.
    Proper,
    /// Also `=` and `:`, in a file that has no other.
    Loose,
}

fn sign(text: &str, arrows: Arrows) -> Option<usize> {
    let signs = ["::=", "\\rightarrow", "\\to ", ":=", "=", ":"];
    let signs = &signs[..if arrows == Arrows::Loose { 6 } else { 4 }];
    let head = &text[..text.floor_char_boundary(16)];
    arrow(head).or_else(|| signs.iter().find(|&sign| text.starts_with(sign)).map(|sign| sign.len()))
}

/// The content and length of the `<name>`, `⟨name⟩` or `<"any name">` that `text` begins with.
pub fn bracketed(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let (open, close) = [('<', '>'), ('⟨', '⟩'), ('〈', '〉'), ('\u{2329}', '\u{232A}')]
        .into_iter()
        .find(|pair| text.starts_with(pair.0))?;
    let inside = &text[open.len_utf8()..];
    if inside.starts_with('"')
        && let Some((name, length)) = quotation(inside).filter(|(_, length)| inside[*length..].starts_with(close))
    {
        return Some((name, open.len_utf8() + length + close.len_utf8()));
    }
    let end = inside.find([open, close, '|']).filter(|&end| end > 0 && inside[end..].starts_with(close))?;
    Some((inside[..end].trim().into(), open.len_utf8() + end + close.len_utf8()))
}

/// The left side, the arrow and the rest of a text that begins a rule. The left side may be several words.
pub fn left_side(text: &str, arrows: Arrows) -> Option<(Name<'_>, &str, &str)> {
    let text = without_number(text);
    let (name, is_bracketed, rest) = match bracketed(text) {
        Some((name, length)) => (name, true, text[length..].trim_start()),
        None => {
            let mut depth = 0_usize;
            let (end, _) = text.char_indices().find(|&(at, c)| {
                depth =
                    (depth + usize::from(matches!(c, '[' | '{'))).saturating_sub(usize::from(matches!(c, ']' | '}')));
                "|\"#;".contains(c)
                    || depth == 0 && !c.is_alphanumeric() && (c == ',' || sign(&text[at..], arrows).is_some())
            })?;
            let name = text[..end].trim_end();
            name.starts_with(|c: char| c.is_alphanumeric() || "_[$".contains(c)).then_some(())?;
            (name.into(), false, &text[end..])
        }
    };
    let (arrow, rest) = rest.split_at(sign(rest, arrows)?);
    Some((Name { text: name, is_bracketed, line: 0 }, arrow, rest))
}

/// Drops a rule's number: `1.`, `(1)` or `[1]`.
fn without_number(text: &str) -> &str {
    let digits = text.strip_prefix(['(', '[']).unwrap_or(text);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest =
        after.strip_prefix(['.', ')', ']']).filter(|rest| after.len() < digits.len() && rest.starts_with([' ', '\t']));
    rest.map(str::trim_start).filter(|rest| sign(rest, Arrows::Loose).is_none()).unwrap_or(text)
}

/// The lines with their numbers. A name alone on its line goes together with a `::=`, `=` or `:` on the next.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut lines = (1..).zip(text.lines()).filter(|line| !line.1.trim().is_empty()).peekable();
    std::iter::from_fn(move || {
        let (number, line) = lines.next()?;
        let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let joined = |next: &str| &text[offset(line)..offset(next) + next.len()];
        let goes_on = |&(_, next): &(usize, &str)| {
            ["::=", "= ", ": "].iter().any(|sign| next.trim_start().starts_with(sign))
                && left_side(joined(next).trim(), Arrows::Loose).is_some_and(|side| offset(side.1) >= offset(next))
        };
        Some((number, lines.next_if(goes_on).map_or(line, |(_, next)| joined(next))))
    })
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

struct Splitter<'t, 'w> {
    source: Source<'t>,
    arrows: Arrows,
    /// What closes the comment that is open.
    comment: Option<&'static str>,
    /// The address of the file's last `*)` and `*/`, after which no comment opens.
    last_closers: [usize; 2],
    /// Whether the rules are inside `P = { … }`.
    in_braces: bool,
    line: usize,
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

    /// Takes a declaration, and returns the rules that follow it on its line.
    fn declaration(&mut self, text: &'t str) -> Result<Option<&'t str>> {
        let head = &text[..text.floor_char_boundary(LOOKAHEAD)];
        let (key, value) = match head.find([':', '=']) {
            _ if text.starts_with("%start") => ("start", &text[6..]),
            Some(at) if sign(&text[at..], Arrows::Proper).is_none() => {
                // With `=` or `:` for arrows, `name` and `start` may as well be nonterminals.
                let (key, value) = (text[..at].trim_end(), text[at + 1..].trim_start());
                let is_list = matches!(key, "terminals" | "alphabet") || value.starts_with('<');
                let is_rule = text[at..].starts_with('=') || key.len() == 1 || !is_list && value.contains(['|', ';']);
                if self.arrows == Arrows::Loose && is_rule && !matches!(key, "nonterminals" | "auxiliary") {
                    return Ok(None);
                }
                (key, value)
            }
            _ => match head.split('#').next().unwrap_or("").split_whitespace().collect::<Vec<_>>()[..] {
                ["kleene", version] if self.source.rules.is_empty() => {
                    return check_version(version).map(|()| Some(""));
                }
                [kind] if self.source.rules.is_empty() && Family::named(kind).is_some() => ("kind", text),
                _ => return Ok(None),
            },
        };
        let (value, line) = (value.trim(), self.line);
        let names = || items(value, line).map(|items| items.into_iter().map(|item| item.0));
        match key.to_lowercase().replace(['_', '-'], " ").as_str() {
            "kind" | "type" if self.source.rules.is_empty() => {
                let kind = value.split('#').next().unwrap_or("").trim().to_lowercase();
                if Family::named(&kind) != Some(Family::Grammar) {
                    fail!("a file of rules is of the kind grammar, pcfg, bnf or ebnf, not {}", shown(kind));
                }
                self.source.is_ebnf = kind.ends_with("bnf").then_some(kind == "ebnf");
                self.source.is_weighted = kind == "pcfg";
            }
            "name" | "title" | "g" if self.arrows == Arrows::Proper || self.source.rules.is_empty() => {}
            "start" | "start symbol" | "start variable" | "axiom" => match names()?.collect::<Vec<_>>() {
                names if names.len() == 1 => self.source.start = names.into_iter().next(),
                _ => fail!("write one start symbol, as in `start: S`"),
            },
            "nonterminals" | "non terminals" | "variables" | "v" | "n" => self.source.nonterminals.extend(names()?),
            "auxiliary" => self.source.auxiliary.extend(names()?),
            "terminals" | "alphabet" | "sigma" | "σ" | "t" => {
                let letters = self.source.terminals.get_or_insert_default();
                for (Name { text, is_bracketed, .. }, is_quoted) in items(value, line)? {
                    if !is_quoted && class(&text) == Some(text.len()) {
                        letters.push(Letter::parse_class(&text).map_err(|error| bad_expression(&text, &error))?);
                    } else if is_bracketed {
                        fail!("{} is written as a nonterminal; quote it if it is a terminal", shown(text));
                    } else if !text.is_empty() && (is_quoted || !is_epsilon(&text)) {
                        letters.push(Letter::named(&text));
                    }
                }
            }
            "rules" | "productions" | "p" | "r" => {
                self.in_braces |= value.starts_with('{');
                return Ok(Some(value.strip_prefix('{').unwrap_or(value)));
            }
            _ => return Ok(None),
        }
        Ok(Some(""))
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
fn is_prose(text: &str) -> bool {
    let text = text.split('|').next().unwrap_or("");
    let is_word = |word: &str| {
        word.chars().filter(|c| c.is_lowercase()).count() > 2 && word.contains(|c| ('e'..='w').contains(&c))
    };
    !text.starts_with(['#', '<', '⟨']) && (text.contains(['^', 'ⁿ', '≥', '=']) || text.split_whitespace().any(is_word))
}

/// The items of a declaration's list, each with whether it was quoted. Braces and commas are optional.
fn items(text: &str, line: usize) -> Result<Vec<(Name<'_>, bool)>> {
    let braced = text.strip_prefix('{').and_then(|inner| Some(&inner[..inner.rfind('}')?]));
    let has_commas = braced.is_some_and(|inner| inner.contains(','));
    let (mut rest, mut items) = (braced.filter(|inner| !inner.starts_with(" }")).unwrap_or(text), Vec::new());
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        let near = &rest[..rest.floor_char_boundary(LOOKAHEAD)];
        if rest.is_empty() || !has_commas && rest.strip_prefix("# ").is_some() && is_prose(&near[2..]) {
            return Ok(items);
        }
        let mut add = |text, is_bracketed, is_quoted| items.push((Name { text, is_bracketed, line }, is_quoted));
        let length = if rest.starts_with(['"', '\'']) {
            let Some((name, length)) = quotation(rest) else { fail!("the quotation {} is never closed", shown(near)) };
            add(name, false, true);
            length
        } else if let Some((name, length)) =
            bracketed(rest).filter(|_| !["< ", "<,", "<="].iter().any(|sign| rest.starts_with(sign)))
        {
            add(name, true, false);
            length
        } else {
            let word = rest.find(|c: char| c.is_whitespace() || c == ',').unwrap_or(rest.len());
            let may_be_class = !rest.starts_with("[ ") && !rest.starts_with("[, ");
            let length =
                class(if word < LOOKAHEAD { near } else { rest }).filter(|_| may_be_class).unwrap_or(0).max(word);
            add(rest[..length].into(), false, false);
            length
        };
        rest = &rest[length..];
    }
}

/// Refuses a left side that is a string of symbols: `A B`, `aB`, or the `CB` of `CB -> BC`.
fn check_context_free(rule: &Statement) -> Result<()> {
    let head = &*rule.head.text;
    let sorted = |text: &str| {
        let mut chars: Vec<_> = text.chars().collect();
        chars.sort_unstable();
        chars
    };
    let is_small = |c: char| matches!(c, 'a'..='d' | '0'..='9');
    let is_string = head.starts_with(is_small)
        && head.contains(char::is_uppercase)
        && head.chars().all(|c| is_small(c) || c.is_uppercase());
    let is_swap =
        matches!(rule.pieces[..], [(body, _)] if head.len() < 4 && body != head && sorted(body) == sorted(head));
    let is_phrase = head.contains(char::is_whitespace) && !head.starts_with('[') && rule.arrow != "=";
    if !rule.head.is_bracketed && (is_string || is_swap || is_phrase) {
        let cause = "is several symbols, so the grammar is not context-free; if it is one name, put it in <…>";
        return Err(Error::at(rule.head.line, format!("the left side {} {cause}", shown(head))));
    }
    Ok(())
}
