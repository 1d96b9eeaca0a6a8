//! Rust regex syntax to [`Expr`].

use std::borrow::Cow;

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{self, Hir, HirKind};
use rustc_hash::FxHashSet;

use crate::survey::{bytes_of, survey};
use crate::{ByteSet, Class, Error, Expr, Look, Options};

/// The deepest nesting that any [`Options::nest_limit`] allows: the passes over an [`Expr`] recurse.
pub const MAX_NESTING: u32 = 1_000;

/// The most Unicode `\w`, `\d`, `\s` and `\p` classes in one pattern. Each is expanded to kilobytes of ranges before
/// any other limit can apply.
pub const MAX_UNICODE_CLASSES: usize = 5_000;

/// One parsed pattern.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// What it matches.
    pub expr: Expr,
    /// The name, if any, of each capture group; group 0 is the whole match.
    pub group_names: Vec<Option<Box<str>>>,
    /// How many groups take part in a match, group 0 included, if that is the same for every match.
    pub static_groups: Option<usize>,
}

/// Parses each of `patterns`.
///
/// # Errors
/// The first pattern that is malformed, or past a limit.
pub fn parse<S: AsRef<str>>(patterns: &[S], options: &Options) -> Result<Vec<Pattern>, Error> {
    let mut reader = Reader { options, case_insensitive: options.case_insensitive, classes: FxHashSet::default() };
    if options.smart_case && !options.case_insensitive {
        let (mut literal, mut uppercase) = (false, false);
        for pattern in patterns {
            let found = survey(&reader.ast(&reader.source(pattern.as_ref()))?);
            literal |= found.has_literal;
            uppercase |= found.has_uppercase;
        }
        reader.case_insensitive = literal && !uppercase;
    }
    patterns.iter().map(|pattern| reader.pattern(pattern.as_ref())).collect()
}

/// A pattern that matches exactly `text`.
///
/// ```
/// assert_eq!(kleene_syntax::escape("1+1"), r"1\+1");
/// ```
pub fn escape(text: &str) -> String {
    regex_syntax::escape(text)
}

struct Reader<'o> {
    options: &'o Options,
    case_insensitive: bool,
    /// The large classes seen, so that equal ones share their ranges.
    classes: FxHashSet<Class>,
}

/// A literal line terminator, where lines are searched one by one.
struct Terminator(u8);

impl Reader<'_> {
    fn pattern(&mut self, text: &str) -> Result<Pattern, Error> {
        let mut group_names = vec![None];
        if self.is_plain(text) {
            let expr = self.enclose(Expr::Literal(text.as_bytes().into()));
            return Ok(Pattern { expr, group_names, static_groups: Some(1) });
        }
        let text = &*self.source(text);
        let ast = self.ast(text)?;
        if self.options.unicode
            && text.len() > 2 * MAX_UNICODE_CLASSES
            && let Some(span) = survey(&ast).named_classes.get(MAX_UNICODE_CLASSES)
        {
            let message = format!("more than {MAX_UNICODE_CLASSES} Unicode classes in one pattern");
            return Err(Error::new(text, span.clone(), message));
        }
        let hir = self.hir(text, &ast)?;
        let expr = self.expr(&hir, &mut group_names).map_err(|Terminator(byte)| {
            let found = survey(&ast);
            let span = if byte == b'\n' { found.line_feed } else { found.carriage_return };
            let message =
                format!("the literal \"{}\" can never match: lines are searched one by one", byte.escape_ascii());
            Error::new(text, span.unwrap_or(0..text.len()), message)
        })?;
        let static_groups = hir.properties().static_explicit_captures_len().map(|groups| groups + 1);
        Ok(Pattern { expr: self.enclose(expr), group_names, static_groups })
    }

    /// Whether `text` stands for itself. Word lists are then read without building two trees for each word.
    fn is_plain(&self, text: &str) -> bool {
        let special = |c: char| !self.options.literal && regex_syntax::is_meta_character(c) || c == '\n' || c == '\r';
        !(self.case_insensitive || self.options.ignore_whitespace || text.is_empty() || text.contains(special))
            && self.options.nest_limit > 0
    }

    fn source<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.options.literal { escape(text).into() } else { text.into() }
    }

    fn ast(&self, text: &str) -> Result<Ast, Error> {
        ast::parse::ParserBuilder::new()
            .nest_limit(self.options.nest_limit.min(MAX_NESTING))
            .octal(self.options.octal)
            .ignore_whitespace(self.options.ignore_whitespace && !self.options.literal)
            .build()
            .parse(text)
            .map_err(|error| Error::new(text, bytes_of(error.span()), error.kind()))
    }

    fn hir(&self, text: &str, ast: &Ast) -> Result<Hir, Error> {
        let options = self.options;
        hir::translate::TranslatorBuilder::new()
            .case_insensitive(self.case_insensitive)
            .multi_line(options.multi_line || options.per_line)
            .dot_matches_new_line(options.dot_matches_new_line)
            .crlf(options.crlf)
            .swap_greed(options.swap_greed)
            .unicode(options.unicode)
            .utf8(options.utf8)
            .line_terminator(options.terminator())
            .build()
            .translate(text, ast)
            .map_err(|error| Error::new(text, bytes_of(error.span()), error.kind()))
    }

    fn enclose(&self, expr: Expr) -> Expr {
        let (before, after) = match self.options {
            Options { whole_line: true, .. } => self.line_anchors(),
            Options { whole_word: true, unicode: true, .. } => (Look::NoWordBefore, Look::NoWordAfter),
            Options { whole_word: true, .. } => (Look::AsciiNoWordBefore, Look::AsciiNoWordAfter),
            _ => return expr,
        };
        Expr::Concat(vec![Expr::Look(before), expr, Expr::Look(after)])
    }

    fn line_anchors(&self) -> (Look, Look) {
        if self.options.crlf { (Look::CrlfStart, Look::CrlfEnd) } else { (Look::LineStart, Look::LineEnd) }
    }

    /// The bytes that no match may hold.
    fn banned(&self) -> &'static [u8] {
        match (self.options.per_line, self.options.crlf) {
            (false, _) => b"",
            (true, false) => b"\n",
            (true, true) => b"\n\r",
        }
    }

    fn expr(&mut self, hir: &Hir, names: &mut Vec<Option<Box<str>>>) -> Result<Expr, Terminator> {
        Ok(match hir.kind() {
            HirKind::Empty => Expr::Empty,
            HirKind::Literal(hir::Literal(bytes)) => match self.banned().iter().find(|byte| bytes.contains(byte)) {
                Some(&byte) => return Err(Terminator(byte)),
                None => Expr::Literal(bytes.clone()),
            },
            HirKind::Class(class) => self.class(class),
            HirKind::Look(look) => Expr::Look(self.look(*look)),
            HirKind::Repetition(repeat) => Expr::Repeat {
                sub: Box::new(self.expr(&repeat.sub, names)?),
                min: repeat.min,
                max: repeat.max,
                greedy: repeat.greedy,
            },
            HirKind::Capture(group) => {
                let index = group.index as usize;
                names.resize(names.len().max(index + 1), None);
                names[index] = group.name.clone();
                Expr::Group(group.index, Box::new(self.expr(&group.sub, names)?))
            }
            HirKind::Concat(subs) => Expr::Concat(self.exprs(subs, names)?),
            HirKind::Alternation(subs) => Expr::Union(self.exprs(subs, names)?),
        })
    }

    fn exprs(&mut self, subs: &[Hir], names: &mut Vec<Option<Box<str>>>) -> Result<Vec<Expr>, Terminator> {
        let mut exprs = Vec::with_capacity(subs.len());
        for sub in subs {
            exprs.push(self.expr(sub, names)?);
        }
        Ok(exprs)
    }

    fn class(&mut self, class: &hir::Class) -> Expr {
        let banned = self.banned();
        let class = match class {
            hir::Class::Bytes(class) => {
                let all = class.iter().fold(ByteSet::EMPTY, |set, r| set | ByteSet::range(r.start(), r.end()));
                let set = all & !banned.iter().copied().collect::<ByteSet>();
                if !set.is_subset(ByteSet::ASCII) {
                    return Expr::Bytes(set);
                }
                Class::new(set.ranges().map(|(first, last)| (first.into(), last.into())))
            }
            hir::Class::Unicode(class) if banned.is_empty() => Class::from_unicode(class),
            hir::Class::Unicode(class) => {
                let mut class = class.clone();
                let banned = banned.iter().map(|&byte| hir::ClassUnicodeRange::new(byte.into(), byte.into()));
                class.difference(&hir::ClassUnicode::new(banned));
                Class::from_unicode(&class)
            }
        };
        if class.ranges().len() > 8 {
            if let Some(known) = self.classes.get(&class) {
                return Expr::Chars(known.clone());
            }
            self.classes.insert(class.clone());
        }
        Expr::Chars(class)
    }

    fn look(&self, look: hir::Look) -> Look {
        match look {
            hir::Look::Start if self.options.per_line => self.line_anchors().0,
            hir::Look::End if self.options.per_line => self.line_anchors().1,
            hir::Look::Start => Look::Start,
            hir::Look::End => Look::End,
            hir::Look::StartLF => Look::LineStart,
            hir::Look::EndLF => Look::LineEnd,
            hir::Look::StartCRLF => Look::CrlfStart,
            hir::Look::EndCRLF => Look::CrlfEnd,
            hir::Look::WordAscii => Look::AsciiBoundary,
            hir::Look::WordAsciiNegate => Look::AsciiNotBoundary,
            hir::Look::WordStartAscii => Look::AsciiWordStart,
            hir::Look::WordEndAscii => Look::AsciiWordEnd,
            hir::Look::WordStartHalfAscii => Look::AsciiNoWordBefore,
            hir::Look::WordEndHalfAscii => Look::AsciiNoWordAfter,
            hir::Look::WordUnicode => Look::Boundary,
            hir::Look::WordUnicodeNegate => Look::NotBoundary,
            hir::Look::WordStartUnicode => Look::WordStart,
            hir::Look::WordEndUnicode => Look::WordEnd,
            hir::Look::WordStartHalfUnicode => Look::NoWordBefore,
            hir::Look::WordEndHalfUnicode => Look::NoWordAfter,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exprs(patterns: &[&str], options: &Options) -> Vec<Expr> {
        parse(patterns, options).unwrap().into_iter().map(|pattern| pattern.expr).collect()
    }

    /// `patterns` under `options` mean what `plain` mean with no options.
    fn check(patterns: &[&str], options: Options, plain: &[&str]) {
        assert_eq!(exprs(patterns, &options), exprs(plain, &Options::default()));
    }

    #[test]
    fn grep_options_rewrite_the_pattern() {
        let base = Options::default;
        check(&["a.b"], Options { literal: true, ..base() }, &[r"a\.b"]);
        check(&["a.b"], Options { literal: true, case_insensitive: true, ..base() }, &[r"(?i)a\.b"]);
        check(&[r"a\W"], Options { smart_case: true, ..base() }, &[r"(?i)a\W"]);
        check(&["a", "[B-C]"], Options { smart_case: true, ..base() }, &["a", "[B-C]"]);
        check(&["ab"], Options { whole_word: true, ..base() }, &[r"\b{start-half}ab\b{end-half}"]);
        check(&["ab"], Options { whole_line: true, crlf: true, ..base() }, &["(?mR)^ab$"]);
        check(&[r"\A[^a]$"], Options { per_line: true, ..base() }, &[r"(?m)^[^a\n]$"]);
    }

    #[test]
    fn a_line_search_refuses_a_literal_newline() {
        let error = parse(&["ok", r"ab\nc"], &Options { per_line: true, ..Options::default() }).unwrap_err();
        assert!(error.span() == (2..4) && error.to_string().contains(r"ab\nc"));
    }

    #[test]
    fn limits_are_errors() {
        let nested = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
        let error = parse(&[nested], &Options { nest_limit: u32::MAX, ..Options::default() }).unwrap_err();
        assert!(error.message().contains("1000"), "{error}");
        let error = parse(&[r"\w".repeat(MAX_UNICODE_CLASSES + 1)], &Options::default()).unwrap_err();
        assert_eq!(error.span().start, 2 * MAX_UNICODE_CLASSES);
    }
}
