//! Many patterns, and which of them matched where.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::Arc;

use kleene_regex::{Hit, Hits, Input, Searcher};

use super::{Captures, LexerBuilder, Match, TEXT_FIELD, Text, quoted, raw};
use crate::groups::{Names, Slots};
use crate::program::{Program, input_from};
use crate::{Error, LexError};

/// Patterns that are searched together, to learn which of them matched where.
///
/// It matches as the alternation of its patterns would. At one start the **earlier pattern wins**, not the longer
/// match: list `<=` before `<`, and end a keyword with `\b`.
#[doc = example!(r#"
let lexer = Lexer::new([r"let\b", r"[a-z]+", r"\d+", "=", " +"])?;
let tokens: Vec<Token> = lexer.tokens("let letter=7").collect::<Result<_, _>>()?;
let kinds: Vec<_> = tokens.iter().map(|token| (token.pattern(), token.as_str())).collect();
assert_eq!(kinds, [(0, "let"), (4, " "), (1, "letter"), (3, "="), (2, "7")]);
"#, r#"
let lexer = Lexer::new([r"(?s-u)\x01.", r"(?s-u)\x02.."])?;
let token = lexer.token_at(b"\x01\xFF\x02\xAB\xCD", 2).unwrap();
assert_eq!((token.pattern(), token.as_bytes()), (1, &b"\x02\xAB\xCD"[..]));
"#)]
#[derive(Clone)]
pub struct Lexer {
    program: Program,
    names: Arc<[Names]>,
}

impl Lexer {
    /// Compiles patterns with the default options, and numbers them from 0; [`LexerBuilder`] has the other options.
    ///
    /// Fails if one is invalid, or if together they are over the default limits.
    pub fn new<I, S>(patterns: I) -> Result<Lexer, Error>
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        LexerBuilder::new(patterns).build()
    }

    /// Whether any pattern matches anywhere in `haystack`.
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.program.searcher.is_match(Input::new(raw(haystack)))
    }

    /// The first token, after any text that no pattern matches.
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Token<'h>> {
        self.find_at(haystack, 0)
    }

    /// [`find`](Self::find) from `start`. Assertions still see the text before it.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past `haystack.len()`.
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Token<'h>> {
        self.program.searcher.find(input_from(raw(haystack), start)?).map(|hit| Token::of(haystack, hit))
    }

    /// All tokens, passing over text that no pattern matches, as [`Regex::find_iter`](super::Regex::find_iter) does.
    #[doc = example!(r##"
let marks = Lexer::new([r"#\w+", r"@\w+"])?;
assert!(marks.find_iter("ask @ops about #42").map(|token| token.pattern()).eq([1, 0]));
"##)]
    #[inline]
    pub fn find_iter<'l, 'h>(&'l self, haystack: &'h Text) -> TokenMatches<'l, 'h> {
        TokenMatches { haystack, hits: self.program.searcher.iter(Input::new(raw(haystack))) }
    }

    /// The token that starts exactly at `start`. It may be empty.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past `haystack.len()`.
    #[doc = example!(r#"
let lexer = Lexer::new(["<=", "<"])?;
assert_eq!(lexer.token_at("a<=b", 1).unwrap().as_str(), "<=");
assert_eq!(lexer.token_at("a<=b", 0), None);
"#)]
    #[inline]
    pub fn token_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Token<'h>> {
        let input = input_from(raw(haystack), start)?.anchored(true);
        self.program.searcher.find(input).map(|hit| Token::of(haystack, hit))
    }

    /// Cuts all of `haystack` into tokens, each starting where the one before ended.
    ///
    /// Where no pattern matches, or the one that wins matches no text, it gives an error and ends.
    #[doc = example!(r#"
let lexer = Lexer::new([r"\d+", r"\+"])?;
let spans: Vec<_> = lexer.tokens("12+x").map(|token| token.map(|t| t.range()).map_err(|e| e.offset())).collect();
assert_eq!(spans, [Ok(0..2), Ok(2..3), Err(3)]);
"#)]
    #[inline]
    pub fn tokens<'l, 'h>(&'l self, haystack: &'h Text) -> Tokens<'l, 'h> {
        Tokens { matches: self.find_iter(haystack), offset: 0 }
    }

    /// The groups of a token, numbered and named as in its own pattern. `None` if this lexer gives no such token.
    ///
    /// [`Captures::extract`] on them takes as many groups as took part in this token.
    #[doc = example!(r#"
let lexer = Lexer::new([r"0x(?<digits>[0-9a-f]+)", r"(?<digits>\d+)"])?;
let token = lexer.find("0xff").unwrap();
assert_eq!(&lexer.captures(token).unwrap()["digits"], "ff");
"#)]
    pub fn captures<'h>(&self, token: Token<'h>) -> Option<Captures<'h>> {
        let (searcher, haystack) = (&self.program.searcher, token.found.haystack);
        let names = self.names.get(token.pattern)?.clone();
        let mut slots = Slots::new(searcher.slot_count());
        let input = Input::new(raw(haystack)).span(token.range()).anchored(true);
        searcher
            .captures(input, slots.offsets_mut())
            .filter(|hit| (hit.pattern, hit.end) == (token.pattern, token.end()))?;
        slots.keep_groups(searcher.group_names(token.pattern).len());
        let taking_part = (0..slots.group_count()).filter_map(|index| slots.group(index)).count();
        Some(Captures { haystack, slots, names, static_len: Some(taking_part) })
    }

    /// The patterns as they were written.
    #[inline]
    pub fn patterns(&self) -> &[String] {
        &self.program.patterns
    }

    /// Whether machine code has been generated for this lexer by now.
    #[inline]
    pub fn is_native(&self) -> bool {
        self.program.searcher.is_native()
    }

    pub(super) fn searcher(&self) -> &Searcher {
        &self.program.searcher
    }

    pub(super) fn from_program(program: Program) -> Lexer {
        let names = (0..program.patterns.len()).map(|pattern| Names::new(program.searcher.group_names(pattern)));
        Lexer { names: names.collect(), program }
    }
}

impl fmt::Debug for Lexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lexer").field(&self.patterns()).finish()
    }
}

/// A match of one of a [`Lexer`]'s patterns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Token<'h> {
    found: Match<'h>,
    pattern: usize,
}

impl<'h> Token<'h> {
    /// The number of the pattern that matched.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.found.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.found.end
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.found.range()
    }

    #[inline]
    fn of(haystack: &'h Text, hit: Hit) -> Token<'h> {
        Token { found: Match::of(haystack, hit), pattern: hit.pattern }
    }
}

impl<'h> From<Token<'h>> for Match<'h> {
    #[inline]
    fn from(token: Token<'h>) -> Match<'h> {
        token.found
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Token")
            .field("pattern", &self.pattern)
            .field("start", &self.start())
            .field("end", &self.end())
            .field(TEXT_FIELD, &quoted(self.found.text()))
            .finish()
    }
}

/// The iterator of [`Lexer::find_iter`].
pub struct TokenMatches<'l, 'h> {
    haystack: &'h Text,
    hits: Hits<'l, 'h>,
}

impl<'h> Iterator for TokenMatches<'_, 'h> {
    type Item = Token<'h>;

    #[inline]
    fn next(&mut self) -> Option<Token<'h>> {
        self.hits.next().map(|hit| Token::of(self.haystack, hit))
    }

    #[inline]
    fn count(self) -> usize {
        self.hits.count()
    }

    #[inline]
    fn fold<B, F: FnMut(B, Token<'h>) -> B>(self, init: B, mut f: F) -> B {
        self.hits.fold(init, |folded, hit| f(folded, Token::of(self.haystack, hit)))
    }
}

impl FusedIterator for TokenMatches<'_, '_> {}

impl fmt::Debug for TokenMatches<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokenMatches").finish_non_exhaustive()
    }
}

/// The iterator of [`Lexer::tokens`].
#[derive(Debug)]
pub struct Tokens<'l, 'h> {
    /// If a token starts at `offset` it is the next match, so the batched search serves here too.
    matches: TokenMatches<'l, 'h>,
    offset: usize,
}

impl<'h> Iterator for Tokens<'_, 'h> {
    type Item = Result<Token<'h>, LexError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (offset, len) = (self.offset, self.matches.haystack.len());
        if offset == len {
            return None;
        }
        let token = self.matches.next().filter(|token| token.start() == offset && token.end() > offset);
        self.offset = token.map_or(len, |token| token.end());
        Some(token.ok_or(LexError { offset }))
    }
}

impl FusedIterator for Tokens<'_, '_> {}
