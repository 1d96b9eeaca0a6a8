//! The `resharp` crate. It is leftmost-longest, so on some rows its count is another.

use anyhow::Result;
use resharp::{Regex, RegexOptions, UnicodeMode};

use super::Matcher;
use crate::job::Job;

pub fn build(job: &Job) -> Result<Box<dyn Matcher>> {
    let options = RegexOptions::default()
        .unicode(if job.unicode { UnicodeMode::Full } else { UnicodeMode::Ascii })
        .case_insensitive(job.case_insensitive)
        .multiline(false)
        .unbounded_size(true);
    Ok(Box::new(Resharp(Regex::with_options(&translate(&job.patterns[0]), options)?)))
}

/// Escapes `_`, `&` and `~`, which are operators in resharp's syntax.
fn translate(pattern: &str) -> String {
    let (mut translated, mut escaped) = (String::new(), false);
    for c in pattern.chars() {
        if !escaped && matches!(c, '_' | '&' | '~') {
            translated.push('\\');
        }
        translated.push(c);
        escaped = !escaped && c == '\\';
    }
    translated
}

struct Resharp(Regex);

impl Matcher for Resharp {
    fn count(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.0.find_all(haystack)?.len())
    }

    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize> {
        Ok(self.0.find_all(haystack)?.iter().map(|m| m.end - m.start).sum())
    }

    fn is_match(&mut self, haystack: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(haystack)?)
    }
}
