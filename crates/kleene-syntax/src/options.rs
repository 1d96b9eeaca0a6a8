//! How patterns are read.

/// The flags that patterns start out with. The defaults are those of the `regex` crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// As `(?i)`.
    pub case_insensitive: bool,
    /// As `(?m)`.
    pub multi_line: bool,
    /// As `(?s)`.
    pub dot_matches_new_line: bool,
    /// As `(?R)`.
    pub crlf: bool,
    /// As `(?U)`.
    pub swap_greed: bool,
    /// As `(?x)`.
    pub ignore_whitespace: bool,
    /// As `(?u)`.
    pub unicode: bool,
    /// Whether `\141` is an octal escape.
    pub octal: bool,
    /// The byte that `(?m:^)` and `(?m:$)` look for and `.` avoids.
    pub line_terminator: u8,
    /// The deepest nesting allowed; never more than [`MAX_NESTING`](crate::MAX_NESTING).
    pub nest_limit: u32,
    /// Haystacks are UTF-8: a pattern must not match anything else, and no match splits a character.
    pub utf8: bool,
    /// The pattern is a fixed string.
    pub literal: bool,
    /// Ignore case if the patterns have literal characters and none of them is upper case.
    pub smart_case: bool,
    /// No word character may touch either end of a match.
    pub whole_word: bool,
    /// A match is a whole line. Overrides `whole_word`.
    pub whole_line: bool,
    /// Each line is a haystack of its own: classes lose `\n` (and `\r` with `crlf`), a literal one is an error, and
    /// every anchor is a line anchor. Overrides `line_terminator`.
    pub per_line: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            case_insensitive: false,
            multi_line: false,
            dot_matches_new_line: false,
            crlf: false,
            swap_greed: false,
            ignore_whitespace: false,
            unicode: true,
            octal: false,
            line_terminator: b'\n',
            nest_limit: 250,
            utf8: true,
            literal: false,
            smart_case: false,
            whole_word: false,
            whole_line: false,
            per_line: false,
        }
    }
}

impl Options {
    /// The byte that ends a line, once `per_line` has had its say.
    pub fn terminator(&self) -> u8 {
        if self.per_line { b'\n' } else { self.line_terminator }
    }
}
