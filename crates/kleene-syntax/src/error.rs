//! What is wrong with a pattern, and where.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// A pattern that cannot be read. It prints the pattern with a caret under the cause.
///
/// ```
/// let error = kleene_syntax::parse(&["a(b"], &Default::default()).unwrap_err();
/// assert_eq!(error.to_string(), "regex parse error:\n    a(b\n     ^\nerror: unclosed group");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pattern: Box<str>,
    span: Range<usize>,
    message: String,
}

/// How many characters of a long line are shown before the cause, of the cause, and after it.
const SHOWN: usize = 40;

impl Error {
    pub(crate) fn new(pattern: &str, span: Range<usize>, message: impl ToString) -> Error {
        Error { pattern: pattern.into(), span, message: message.to_string() }
    }

    /// The bytes of the pattern that are the cause.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The cause in words.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (before, rest) = self.pattern.split_at(self.span.start);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or("");
        let (cause, after) = rest.split_at(self.span.len());
        let (cause, after) = match cause.split_once('\n') {
            Some(("", _)) => ("\n", ""),
            Some((first_line, _)) => (first_line, ""),
            None => (cause, after.split('\n').next().unwrap_or("")),
        };
        let column = before.chars().count();
        let hidden = column.saturating_sub(SHOWN);
        let before = printable((hidden > 0).then_some('…').into_iter().chain(before.chars().skip(hidden)));
        let (cause, after) = (clipped(cause), clipped(after));
        write!(f, "regex parse error")?;
        if hidden > 0 || self.pattern.contains('\n') {
            write!(f, " at line {line}, column {}", column + 1)?;
        }
        writeln!(f, ":\n    {before}{cause}{after}")?;
        writeln!(f, "    {}{}", " ".repeat(before.width()), "^".repeat(cause.width().max(1)))?;
        write!(f, "error: {}", self.message)
    }
}

impl std::error::Error for Error {}

fn clipped(text: &str) -> String {
    printable(text.chars().take(SHOWN).chain(text.chars().nth(SHOWN).map(|_| '…')))
}

/// Spells out control characters, which would move the caret or command the terminal.
fn printable(chars: impl Iterator<Item = char>) -> String {
    chars.map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

#[cfg(test)]
mod tests {
    use crate::{Options, parse};

    fn check(pattern: &str, expected: &[&str]) {
        let shown = parse(&[pattern], &Options::default()).unwrap_err().to_string();
        assert_eq!(shown.lines().take(expected.len()).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn the_caret_stands_under_the_cause() {
        check("a{2,1}", &["regex parse error:", "    a{2,1}", "     ^^^^^"]);
        check("日本\t)", &["regex parse error:", "    日本\\t)", "          ^"]);
        check("(?x)a\n b)\nc", &["regex parse error at line 2, column 3:", "     b)", "      ^"]);
    }

    #[test]
    fn a_long_pattern_is_clipped() {
        let shown = format!("    …{0}){0}…", "a".repeat(40));
        check(&format!("{0}){0}", "a".repeat(500)), &["regex parse error at line 1, column 501:", &shown]);
    }
}
