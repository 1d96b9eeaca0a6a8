//! The flags that say how a pattern is read and compiled, for the verbs that examine one pattern.

use kleene_regex::{Config, Error, Tiering};

use crate::{status::OutOfBudget, units::parse_size};

#[derive(clap::Args)]
#[command(next_help_heading = "Pattern")]
pub struct PatternFlags {
    /// Ignore case
    #[arg(short, long, overrides_with_all = ["smart_case", "case_sensitive"])]
    ignore_case: bool,
    /// Ignore case if the pattern has no capital letter
    #[arg(short = 'S', long, overrides_with = "case_sensitive")]
    smart_case: bool,
    /// Mind case (the default)
    #[arg(short = 's', long)]
    case_sensitive: bool,
    /// Take the pattern as plain text
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Match whole words only
    #[arg(short, long, overrides_with = "line_regexp")]
    word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long)]
    line_regexp: bool,
    /// Let lines end in CR LF too
    #[arg(long)]
    crlf: bool,
    /// Match bytes; \w, \d, \s, \b and case are ASCII
    #[arg(long)]
    no_unicode: bool,
    /// Search for matching lines, as grep does
    #[arg(long)]
    pub lines: bool,
    /// The budget for the NFA, like 10M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    regex_size_limit: Option<usize>,
    /// The budget for the lazy DFA's cache
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    dfa_size_limit: Option<usize>,
    /// The budget for DFA tables and generated code
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    native_size_limit: Option<usize>,
}

impl PatternFlags {
    /// The settings for searching bytes.
    pub fn config(&self) -> Config {
        let mut config = defaults();
        let syntax = &mut config.syntax;
        syntax.utf8 = false;
        syntax.case_insensitive = self.ignore_case;
        syntax.smart_case = self.smart_case;
        syntax.literal = self.fixed_strings;
        syntax.whole_word = self.word_regexp;
        syntax.whole_line = self.line_regexp;
        syntax.crlf = self.crlf;
        syntax.unicode = !self.no_unicode;
        syntax.per_line = self.lines;
        syntax.multi_line = self.lines;
        config.size_limit = self.regex_size_limit.unwrap_or(config.size_limit);
        config.dfa_size_limit = self.dfa_size_limit.unwrap_or(config.dfa_size_limit);
        config.native_size_limit = self.native_size_limit.unwrap_or(config.native_size_limit);
        config
    }
}

/// The library's settings, with room for a long file of patterns.
pub fn defaults() -> Config {
    // A command has no latency to keep, and a search that builds its own tiers keeps to the threads that it was given.
    Config { size_limit: 100 << 20, tiering: Tiering::Inline, ..Config::default() }
}

/// Why a pattern did not compile, and what to do about it.
pub fn describe(error: &Error) -> String {
    match error {
        Error::TooBig { .. } => format!("{error}\nRaise the limit with --regex-size-limit."),
        Error::Unsupported { .. } => format!(
            "{error}\n--engine auto takes every pattern; --native-size-limit sets the budget for \
             tables and code."
        ),
        _ => error.to_string(),
    }
}

/// [`describe`] as an error that has the right exit status.
pub fn failure(error: Error) -> anyhow::Error {
    match error {
        Error::TooBig { .. } => OutOfBudget(describe(&error)).into(),
        _ => anyhow::Error::msg(describe(&error)),
    }
}
