//! The tokens of a program.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind<'a> {
    Lambda,
    Dot,
    Open,
    Close,
    Equals,
    Semicolon,
    Name(&'a str),
    Numeral(&'a str),
    Stray(char),
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub kind: Kind<'a>,
    /// Its offset in the text.
    pub at: usize,
    /// How far its line is indented, if it is the first on it.
    pub indent: Option<usize>,
}

/// A place in a text.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

fn is_in_name(c: char) -> bool {
    c != 'λ' && c.is_alphanumeric() || "_'′?".contains(c)
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, at: 0 }
    }

    pub fn peek(mut self) -> Token<'a> {
        self.advance()
    }

    /// The name that is being defined here, if one is.
    pub fn definition(mut self) -> Option<&'a str> {
        let Kind::Name(name) = self.advance().kind else { return None };
        (self.advance().kind == Kind::Equals).then_some(name)
    }

    pub fn advance(&mut self) -> Token<'a> {
        let before = self.at;
        let mut rest = self.text[before..].trim_start();
        while rest.starts_with('#') || rest.starts_with("--") {
            rest = rest.trim_start_matches(|c| c != '\n').trim_start();
        }
        let at = self.text.len() - rest.len();
        let line_start = self.text[before..at].rfind('\n').map(|newline| before + newline + 1);
        let indent = line_start.or((before == 0).then_some(0)).map(|start| at - start);
        let (kind, length) = match rest.chars().next() {
            // What is missing at the end is missing right after the last token.
            None => return Token { kind: Kind::End, at: before, indent },
            Some(c) if is_in_name(c) => {
                let word = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
                let is_numeral = word.bytes().all(|byte| byte.is_ascii_digit());
                (if is_numeral { Kind::Numeral(word) } else { Kind::Name(word) }, word.len())
            }
            Some(_) if rest.starts_with(":=") => (Kind::Equals, 2),
            Some(_) if rest.starts_with("->") => (Kind::Dot, 2),
            Some(c) => {
                let kind = match c {
                    '\\' | 'λ' => Kind::Lambda,
                    '.' | '→' => Kind::Dot,
                    '(' => Kind::Open,
                    ')' => Kind::Close,
                    '=' | '≡' => Kind::Equals,
                    ';' => Kind::Semicolon,
                    _ => Kind::Stray(c),
                };
                (kind, c.len_utf8())
            }
        };
        self.at = at + length;
        Token { kind, at, indent }
    }
}
