//! Finding matches in batches. Every engine fills a list of hits and leaves a [`Progress`] to carry on from.

mod doomed;
mod drive;
mod reverse;
mod set;
mod simulate;

use kleene_automata::text::utf8;

pub(crate) use doomed::Doomed;
pub(crate) use drive::{Batch, drive};
pub(crate) use reverse::match_start;
pub(crate) use set::collect_patterns;
pub(crate) use simulate::simulate;

use crate::Input;

/// How far an iteration over one input has come.
#[derive(Clone, Debug)]
pub(crate) struct Progress {
    /// Where the next search begins. When an open input is done: no further match starts before this.
    pub at: usize,
    /// Where the last match ended, if there was one. An empty match is not reported there.
    pub last_end: Option<usize>,
    pub done: bool,
    /// How far the last search that overshot its match had read.
    pub overshoot: usize,
    pub doomed: Doomed,
}

impl Progress {
    #[inline]
    pub fn new(input: &Input) -> Progress {
        let done = input.start > input.end;
        Progress { at: input.start, last_end: None, done, overshoot: 0, doomed: Doomed::default() }
    }

    /// Notes a match that ends at `end`, and says whether to report it. Either way `at` is then where to go on.
    #[inline]
    pub fn accept(&mut self, input: &Input, utf8: bool, end: usize) -> bool {
        if self.last_end.replace(end) != Some(end) {
            self.at = end;
            return true;
        }
        self.at = end + 1;
        if utf8 {
            self.at = char_boundary(input, self.at);
        }
        if self.at > input.end {
            (self.at, self.done) = (end, true);
        }
        false
    }
}

/// The first place from `at` on where a match may start in UTF-8 text; past the end if the search is anchored inside a
/// character.
#[inline]
pub(crate) fn char_boundary(input: &Input, mut at: usize) -> usize {
    while input.text.get(at).is_some_and(|&byte| utf8::is_continuation(byte)) {
        if input.anchored {
            return input.end + 1;
        }
        at += 1;
    }
    at
}
