//! Kleene, through its public API and with its default limits.

use anyhow::Result;
use kleene::bytes::{CaptureLocations, Lexer, LexerBuilder, NoExpand, Regex, RegexBuilder};
use kleene::{Engine, Kernel};
use kleene_bench_worker::programs::{Outcome, Program};
use kleene_bench_worker::search_with;

use super::Matcher;
use crate::job::Job;

pub fn build(job: &Job, engine: Engine, kernel: Option<Kernel>) -> Result<Box<dyn Matcher>> {
    macro_rules! configured {
        ($builder:expr) => {
            $builder
                .unicode(job.unicode)
                .case_insensitive(job.case_insensitive)
                .prefilter(job.prefilter)
                .engine(engine)
                .kernel(kernel)
                .build()?
        };
    }
    Ok(match &job.patterns[..] {
        [pattern] => Box::new(Single { regex: configured!(RegexBuilder::new(pattern)), groups: None }),
        patterns => Box::new(Several(configured!(LexerBuilder::new(patterns)))),
    })
}

pub fn run_program(program: Program, log: &str, engine: Engine, kernel: Option<Kernel>) -> Result<Outcome> {
    let build = |pattern: &str| Ok(kleene::RegexBuilder::new(pattern).engine(engine).kernel(kernel).build()?);
    program.run(log, build, search_with!(kleene::Regex))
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
        let (mut matches, mut total) = (self.regex.find_iter(haystack), 0);
        while matches.next_captures(groups).is_some() {
            total += (0..groups.len()).filter(|&group| groups.get(group).is_some()).count();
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

    fn is_native(&self) -> bool {
        self.regex.is_native()
    }
}

struct Several(Lexer);

impl Matcher for Several {
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.0.find_iter(haystack).count())
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.0.find_iter(haystack).map(|token| token.end() - token.start()).sum())
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(haystack))
    }

    fn is_native(&self) -> bool {
        self.0.is_native()
    }
}
