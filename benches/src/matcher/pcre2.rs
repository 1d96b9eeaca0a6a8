//! PCRE2 with its JIT.

use anyhow::{Result, ensure};
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};

use super::Matcher;
use crate::job::Job;

pub fn version() -> String {
    let (major, minor) = pcre2::version();
    format!("{major}.{minor}")
}

pub fn build(job: &Job) -> Result<Box<dyn Matcher>> {
    let mut builder = RegexBuilder::new();
    builder.ucp(job.unicode).caseless(job.case_insensitive);
    builder.jit(true).max_jit_stack_size(Some(16 << 20));
    Ok(Box::new(Pcre2 { regex: builder.build(&job.patterns[0])?, groups: None }))
}

struct Pcre2 {
    regex: Regex,
    groups: Option<CaptureLocations>,
}

impl Matcher for Pcre2 {
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        self.regex.find_iter(haystack).map(|m| Ok(m.map(|_| 1)?)).sum()
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        self.regex.find_iter(haystack).map(|m| Ok(m?.as_bytes().len())).sum()
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        Ok(self.regex.is_match(haystack)?)
    }

    fn count_groups(&mut self, haystack: &[u8]) -> Result<usize> {
        let groups = self.groups.get_or_insert_with(|| self.regex.capture_locations());
        let (mut from, mut total) = (0, 0);
        while let Some(found) = self.regex.captures_read_at(groups, haystack, from)? {
            ensure!(found.start() < found.end(), "an empty match in a captures model");
            total += taking_part(groups);
            from = found.end();
        }
        Ok(total)
    }

    fn first_span(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.regex.find(haystack)?.map_or(0, |m| m.as_bytes().len()))
    }

    /// The crate's `captures` maps a new JIT stack on each call, which no C program would do.
    fn first_groups(&mut self, haystack: &[u8]) -> Result<usize> {
        let groups = self.groups.get_or_insert_with(|| self.regex.capture_locations());
        Ok(self.regex.captures_read(groups, haystack)?.map_or(0, |_| taking_part(groups)))
    }
}

fn taking_part(groups: &CaptureLocations) -> usize {
    (0..groups.len()).filter(|&group| groups.get(group).is_some()).count()
}
