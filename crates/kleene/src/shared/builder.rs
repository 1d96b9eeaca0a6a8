//! Flags, limits and the choice of engine. The three builders take the same options.

use std::sync::Arc;

use kleene_regex::{Config, Purpose};

use super::{Lexer, Regex, RegexSet, UTF8};
use crate::program::Program;
use crate::{Engine, Error, Kernel, Tiering};

/// Builds a [`Regex`] with options. A flag set here holds until the pattern itself changes it, as in `(?-i)`.
#[doc = example!(r#"
let heading = RegexBuilder::new("^chapter").case_insensitive(true).multi_line(true).engine(Engine::Dfa).build()?;
assert_eq!(heading.find_iter("Chapter 1\nsee chapter 2\nCHAPTER 2").count(), 2);
"#, r#"
let high = RegexBuilder::new(r"[\x80-\xFF]+").unicode(false).engine(Engine::Dfa).build()?;
assert_eq!(high.find(b"caf\xE9").unwrap().start(), 3);
"#)]
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    patterns: Arc<[String]>,
    config: Config,
}

impl RegexBuilder {
    /// Starts from the default options. The pattern is not read until [`build`](Self::build).
    pub fn new(pattern: &str) -> RegexBuilder {
        RegexBuilder { patterns: Arc::new([pattern.to_owned()]), config: defaults(Purpose::Regex) }
    }

    /// Builds the regex. Fails if the pattern is invalid, is over a limit, or is refused by a forced engine.
    pub fn build(&self) -> Result<Regex, Error> {
        Program::new(&self.patterns, &self.config).map(Regex::from_program)
    }
}

/// Builds a [`RegexSet`] with options, which hold for all its patterns.
#[doc = example!(r#"
let levels = RegexSetBuilder::new(["warn", "error"]).case_insensitive(true).build()?;
assert!(levels.matches("ERROR: disk full").matched(1));
"#)]
#[derive(Clone, Debug)]
pub struct RegexSetBuilder {
    patterns: Arc<[String]>,
    config: Config,
}

impl RegexSetBuilder {
    /// Starts from the default options. The patterns are not read until [`build`](Self::build).
    pub fn new<I, S>(patterns: I) -> RegexSetBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        RegexSetBuilder { patterns: owned(patterns), config: defaults(Purpose::Set) }
    }

    /// Builds the set. Fails if a pattern is invalid, or they are over a limit or refused by a forced engine.
    pub fn build(&self) -> Result<RegexSet, Error> {
        Program::new(&self.patterns, &self.config).map(RegexSet::from_program)
    }
}

/// Builds a [`Lexer`] with options, which hold for all its patterns.
#[doc = example!(r#"
let sql = LexerBuilder::new([r"select\b", r"\w+"]).case_insensitive(true).build()?;
assert_eq!(sql.token_at("SELECT name", 0).unwrap().pattern(), 0);
"#)]
#[derive(Clone, Debug)]
pub struct LexerBuilder {
    patterns: Arc<[String]>,
    config: Config,
}

impl LexerBuilder {
    /// Starts from the default options. The patterns are not read until [`build`](Self::build).
    pub fn new<I, S>(patterns: I) -> LexerBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        LexerBuilder { patterns: owned(patterns), config: defaults(Purpose::Lexer) }
    }

    /// Builds the lexer. Fails if a pattern is invalid, or they are over a limit or refused by a forced engine.
    pub fn build(&self) -> Result<Lexer, Error> {
        Program::new(&self.patterns, &self.config).map(Lexer::from_program)
    }
}

fn defaults(purpose: Purpose) -> Config {
    let mut config = Config { purpose, ..Config::default() };
    config.syntax.utf8 = UTF8;
    config
}

fn owned(patterns: impl IntoIterator<Item: AsRef<str>>) -> Arc<[String]> {
    patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect()
}

/// Gives each builder a setter for each `name(argument: Type) => field of Config;`.
macro_rules! options {
    ([$($builder:ident),+] $options:tt) => {
        $(options!($builder $options);)+
    };
    ($builder:ident { $($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+;)* }) => {
        impl $builder {
            $(
                $(#[$doc])*
                pub fn $name(&mut self, $value: $type) -> &mut $builder {
                    self.config.$($field).+ = $value;
                    self
                }
            )*
        }
    };
}

options!([RegexBuilder, RegexSetBuilder, LexerBuilder] {
    /// The `u` flag, on by default: classes, `.`, `\b` and case folding know all of Unicode. With it off they know
    /// ASCII and match single bytes, which is an error over `str` if that could split a character.
    unicode(yes: bool) => syntax.unicode;

    /// The `i` flag, off by default: a letter also matches its other cases, by simple case folding.
    case_insensitive(yes: bool) => syntax.case_insensitive;

    /// The `m` flag, off by default: `^` and `$` match at the ends of each line, not only of the haystack.
    multi_line(yes: bool) => syntax.multi_line;

    /// The `s` flag, off by default: `.` matches line terminators too.
    dot_matches_new_line(yes: bool) => syntax.dot_matches_new_line;

    /// The `R` flag, off by default: `\r`, `\n` and `\r\n` each end a line for `.` and for multi-line `^` and `$`.
    /// It overrides [`line_terminator`](Self::line_terminator).
    crlf(yes: bool) => syntax.crlf;

    /// The byte that ends a line for `.` and for multi-line `^` and `$`; `\n` by default. A byte outside ASCII makes
    /// a Unicode `.` an error.
    line_terminator(byte: u8) => syntax.line_terminator;

    /// The `U` flag, off by default: `x*` is lazy and `x*?` is greedy, and so for every repetition.
    swap_greed(yes: bool) => syntax.swap_greed;

    /// The `x` flag, off by default: white space in the pattern is skipped, and `#` starts a comment.
    ignore_whitespace(yes: bool) => syntax.ignore_whitespace;

    /// Reads `\101` as an octal escape. Off by default, so that `\1` is reported as an unsupported backreference.
    octal(yes: bool) => syntax.octal;

    /// The most bytes the NFA may take. A larger one is [`Error::CompiledTooBig`].
    size_limit(bytes: usize) => size_limit;

    /// The most bytes of lazy DFA that each running search keeps. Too few make a search slower, never wrong.
    dfa_size_limit(bytes: usize) => dfa_size_limit;

    /// How deeply groups, repetitions and classes may nest. A deeper pattern is [`Error::Syntax`].
    nest_limit(limit: u32) => syntax.nest_limit;

    /// Forces an engine; [`Engine::Auto`] by default. All give the same answers. A forced engine does its building
    /// in [`build`](Self::build), and fails there with [`Error::Unsupported`] if it cannot run the pattern.
    engine(engine: Engine) => engine;

    /// With [`Engine::Jit`], forces one kind of generated code. By default the shape of the DFA decides.
    kernel(kernel: Option<Kernel>) => kernel;

    /// Where [`Engine::Auto`] builds what takes longer than a search should: by default on a short-lived thread. The
    /// other choices start none. [`Tiering::make_default`] sets this for a whole process.
    tiering(tiering: Tiering) => tiering;

    /// Whether a search may skip ahead to literals that every match holds. On by default, for every engine.
    prefilter(yes: bool) => prefilter;

    /// The most bytes of complete DFA tables and generated code. Beyond them [`Engine::Auto`] stays on the lazy DFA,
    /// while [`Engine::Dfa`] and [`Engine::Jit`] are [`Error::Unsupported`].
    native_size_limit(bytes: usize) => native_size_limit;
});
