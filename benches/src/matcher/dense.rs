//! The dense DFA of `regex-automata`, without a prefilter: the yardstick for a table interpreter.

use anyhow::Result;
use regex_automata::Input;
use regex_automata::dfa::{Automaton, dense, regex::Regex};
use regex_automata::nfa::thompson;
use regex_automata::util::iter::Searcher;

use super::{Matcher, automata_syntax};
use crate::job::Job;

/// Without a limit, a DFA that explodes takes all the memory there is.
const SIZE_LIMIT: Option<usize> = Some(32 << 20);

pub fn build(job: &Job) -> Result<Box<dyn Matcher>> {
    let mut builder = Regex::builder();
    builder.syntax(automata_syntax(job)).thompson(thompson::Config::new().utf8(false));
    builder.dense(dense::Config::new().dfa_size_limit(SIZE_LIMIT).determinize_size_limit(SIZE_LIMIT));
    Ok(Box::new(Dense(builder.build_many(&job.patterns)?)))
}

struct Dense(Regex);

impl Matcher for Dense {
    /// Counting needs no starts, so the reverse DFA is left out.
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        let ends = Searcher::new(Input::new(haystack));
        Ok(ends.into_half_matches_iter(|input| self.0.forward().try_search_fwd(input)).infallible().count())
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.0.find_iter(haystack).map(|m| m.len()).sum())
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(haystack))
    }
}
