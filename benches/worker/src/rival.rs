//! The `regex` crate. It has no spans for several patterns, so those go to the engine inside it.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use regex::bytes::{CaptureLocations, NoExpand, Regex, RegexBuilder};
use regex_automata::meta;

use crate::job::Job;
use crate::matcher::{Matcher, Timed, automata_syntax};
use crate::programs::{Outcome, Program};

/// Ten times the default, which refuses the largest rows.
const SIZE_LIMIT_BYTES: usize = 100 << 20;

/// The default of Kleene's `dfa_size_limit`.
const LARGE_CACHE_BYTES: usize = 8 << 20;

/// The `regex` crate, by the size of its lazy DFA's cache.
#[derive(Clone, Copy, PartialEq)]
pub enum Rival {
    /// Its default, 2 MiB.
    Shipped,
    /// Kleene's default, 8 MiB.
    LargeCache,
}

/// Fails unless `regex` has just the engines that its default features give it.
///
/// Cargo builds `regex-automata` with every feature that any selected package asks for, and
/// `regex` then uses whatever engines it finds there.
pub fn check_features() -> Result<()> {
    // Each of these is true by default exactly when its feature is on.
    let config = meta::Config::new();
    for (feature, on, ships) in [
        ("dfa-build", config.get_dfa(), false),
        ("hybrid", config.get_hybrid(), true),
        ("dfa-onepass", config.get_onepass(), true),
        ("nfa-backtrack", config.get_backtrack(), true),
    ] {
        ensure!(
            on == ships,
            "`regex` is not built as it ships: `{feature}` of `regex-automata` is {}. \
             Build the worker alone, with `cargo build --release --package kleene-bench-worker`",
            if on { "on" } else { "off" },
        );
    }
    Ok(())
}

impl Timed for Rival {
    fn build(self, job: &Job) -> Result<Box<dyn Matcher>> {
        if let [pattern] = &job.patterns[..] {
            let mut builder = RegexBuilder::new(pattern);
            builder.unicode(job.unicode).case_insensitive(job.case_insensitive).size_limit(SIZE_LIMIT_BYTES);
            if self == Self::LargeCache {
                builder.dfa_size_limit(LARGE_CACHE_BYTES);
            }
            return Ok(Box::new(Single { regex: builder.build()?, groups: None }));
        }
        let mut config = meta::Config::new().utf8_empty(false).nfa_size_limit(Some(SIZE_LIMIT_BYTES));
        if self == Self::LargeCache {
            config = config.hybrid_cache_capacity(LARGE_CACHE_BYTES);
        }
        Ok(Box::new(meta::Builder::new().syntax(automata_syntax(job)).configure(config).build_many(&job.patterns)?))
    }

    fn run_program(self, program: Program, log: &str) -> Result<Outcome> {
        let build = |pattern: &str| {
            let mut builder = regex::RegexBuilder::new(pattern);
            if self == Self::LargeCache {
                builder.dfa_size_limit(LARGE_CACHE_BYTES);
            }
            Ok(builder.size_limit(SIZE_LIMIT_BYTES).build()?)
        };
        program.run(log, build, crate::search_with!(regex::Regex))
    }
}

impl fmt::Display for Rival {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Shipped => "regex",
            Self::LargeCache => "regex-8m",
        })
    }
}

impl FromStr for Rival {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = [Self::Shipped, Self::LargeCache].into_iter().find(|rival| rival.to_string() == name);
        found.with_context(|| format!("the engines here are {} and {}", Self::Shipped, Self::LargeCache))
    }
}

struct Single {
    regex: Regex,
    groups: Option<CaptureLocations>,
}

impl Matcher for Single {
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.regex.find_iter(haystack).count())
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.regex.find_iter(haystack).map(|m| m.len()).sum())
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        Ok(self.regex.is_match(haystack))
    }

    fn count_groups(&mut self, haystack: &[u8]) -> Result<usize> {
        let groups = self.groups.get_or_insert_with(|| self.regex.capture_locations());
        let (mut from, mut total) = (0, 0);
        while let Some(found) = self.regex.captures_read_at(groups, haystack, from) {
            ensure!(!found.is_empty(), "an empty match in a captures model");
            total += (0..groups.len()).filter(|&group| groups.get(group).is_some()).count();
            from = found.end();
        }
        Ok(total)
    }

    fn first_span(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.regex.find(haystack).map_or(0, |m| m.len()))
    }

    fn first_groups(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.regex.captures(haystack).map_or(0, |groups| groups.iter().flatten().count()))
    }

    fn replace_all(&mut self, haystack: &[u8], with: &[u8]) -> Result<Vec<u8>> {
        Ok(self.regex.replace_all(haystack, NoExpand(with)).into_owned())
    }
}

impl Matcher for meta::Regex {
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.find_iter(haystack).count())
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.find_iter(haystack).map(|m| m.len()).sum())
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        Ok(meta::Regex::is_match(self, haystack))
    }
}
