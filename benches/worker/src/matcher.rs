//! What an engine must offer to be timed.

use std::str::FromStr;

use anyhow::{Result, bail};

use crate::job::{CALL_BYTES, Job, Model, lines};
use crate::programs::{Outcome, Program};

/// An engine that a worker can be asked for by name.
pub trait Timed: Copy + FromStr<Err = anyhow::Error> {
    /// Compiles the job's patterns. This call is what the `compile` model times.
    fn build(self, job: &Job) -> Result<Box<dyn Matcher>>;

    /// Times one run of a program over the lines of `log`.
    fn run_program(self, program: Program, log: &str) -> Result<Outcome>;
}

/// A compiled regex. Each method returns the count of one [`Model`].
pub trait Matcher {
    /// The number of matches.
    fn count(&mut self, haystack: &[u8]) -> Result<usize>;

    /// The bytes in all matches.
    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize>;

    /// Whether there is a match.
    fn is_match(&mut self, haystack: &[u8]) -> Result<bool>;

    /// The groups that took part in all matches, none of which may be empty.
    fn count_groups(&mut self, _haystack: &[u8]) -> Result<usize> {
        bail!("no capture groups")
    }

    /// The length of the first match, or 0.
    fn first_span(&mut self, _haystack: &[u8]) -> Result<usize> {
        bail!("no search for a first match")
    }

    /// The groups that took part in the first match, through the call that returns them all.
    fn first_groups(&mut self, _haystack: &[u8]) -> Result<usize> {
        bail!("no capture groups")
    }

    /// The haystack with every match replaced.
    fn replace_all(&mut self, _haystack: &[u8], _with: &[u8]) -> Result<Vec<u8>> {
        bail!("no replacement")
    }

    /// Whether this is a Kleene regex that has generated code by now.
    fn is_native(&self) -> bool {
        false
    }

    /// One iteration. It is compiled for each engine, so there is no dynamic call per line.
    fn run(&mut self, model: Model, haystack: &[u8]) -> Result<u64> {
        let calls = haystack.chunks_exact(CALL_BYTES);
        let count: Result<usize> = match model {
            Model::Compile | Model::Count => self.count(haystack),
            Model::CountSpans => self.count_spans(haystack),
            Model::CountCaptures => self.count_groups(haystack),
            Model::Grep => lines(haystack).map(|line| self.is_match(line).map(usize::from)).sum(),
            Model::GrepCaptures => lines(haystack).map(|line| self.count_groups(line)).sum(),
            Model::CallIsMatch => calls.map(|text| self.is_match(text).map(usize::from)).sum(),
            Model::CallFind => calls.map(|text| self.first_span(text)).sum(),
            Model::CallCaptures => calls.map(|text| self.first_groups(text)).sum(),
        };
        Ok(count? as u64)
    }
}

/// The job's syntax, as `regex-automata` takes it.
pub fn automata_syntax(job: &Job) -> regex_automata::util::syntax::Config {
    let config = regex_automata::util::syntax::Config::new();
    config.utf8(false).unicode(job.unicode).case_insensitive(job.case_insensitive)
}
