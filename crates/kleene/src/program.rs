//! What a regex, a set and a lexer have in common: patterns and the searcher built from them.

use std::sync::Arc;

use kleene_regex::{Config, Input, Searcher};

use crate::Error;

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) searcher: Searcher,
    pub(crate) patterns: Arc<[String]>,
}

impl Program {
    pub(crate) fn new(patterns: &Arc<[String]>, config: &Config) -> Result<Program, Error> {
        let searcher = Searcher::new(patterns, config).map_err(Error::from_core)?;
        Ok(Program { searcher, patterns: Arc::clone(patterns) })
    }
}

/// The search of `haystack` from `start`.
///
/// One past the end is `None` and no panic, as in the `regex` crate: a loop that steps over an empty match gets there.
#[inline]
#[track_caller]
pub(crate) fn input_from(haystack: &[u8], start: usize) -> Option<Input<'_>> {
    let len = haystack.len();
    if start <= len {
        return Some(Input::new(haystack).span(start..len));
    }
    assert!(start == len + 1, "a search cannot start at byte {start} of a haystack of {len} bytes");
    None
}
