//! The `regex` crate. It has no spans for several patterns, so those go to the engine inside it.

use anyhow::Result;
use kleene_bench_worker::rival::SIZE_LIMIT_BYTES;
use regex::bytes::{CaptureLocations, NoExpand, Regex, RegexBuilder};
use regex_automata::meta;

use super::{Matcher, automata_syntax};
use crate::job::Job;

pub fn build(job: &Job) -> Result<Box<dyn Matcher>> {
    if let [pattern] = &job.patterns[..] {
        let mut builder = RegexBuilder::new(pattern);
        builder.unicode(job.unicode).case_insensitive(job.case_insensitive).size_limit(SIZE_LIMIT_BYTES);
        return Ok(Box::new(Single { regex: builder.build()?, groups: None }));
    }
    let mut builder = meta::Builder::new();
    builder.syntax(automata_syntax(job));
    builder.configure(meta::Config::new().utf8_empty(false).nfa_size_limit(Some(SIZE_LIMIT_BYTES)));
    Ok(Box::new(builder.build_many(&job.patterns)?))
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
            anyhow::ensure!(!found.is_empty(), "an empty match in a captures model");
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
