//! Finding matches in batches. Every engine fills a list of hits and leaves a [`Progress`] to carry on from.

use kleene_automata::StateId;
use kleene_automata::search::Hit;

use crate::input::Input;

/// One request for hits.
pub(crate) struct Batch<'a> {
    pub input: &'a Input<'a>,
    pub progress: &'a mut Progress,
    /// Starts empty. Starts may be left as `Hit::UNKNOWN_START`.
    pub hits: &'a mut Vec<Hit>,
    /// How many hits are enough. There may be more, or fewer if they lie far apart.
    pub want: usize,
    /// Whether an empty match may not split a character.
    pub utf8: bool,
}

impl Batch<'_> {
    /// Whether it has no hit yet, and there is text left to search.
    #[inline]
    pub fn is_wanting(&self) -> bool {
        self.hits.is_empty() && !self.progress.done
    }
}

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

/// States that are known to lead to no match; see [`escort`](super::escort).
#[derive(Clone, Debug, Default)]
pub(crate) struct Doomed {
    /// The position at which they hold.
    pub at: usize,
    pub states: Vec<DoomedState>,
}

/// A state in a form that outlives any scratch space. An engine drops those of the form that is not its own.
#[derive(Clone, Debug)]
pub(crate) enum DoomedState {
    /// The NFA's threads, or the lazy DFA's subset of them.
    Threads(Vec<u32>),
    /// A state of the minimal DFA.
    Minimal(StateId),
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
        // An empty match where the last one ended is passed over, and would be found again if the search stayed.
        self.at = end + 1;
        if utf8 {
            self.at = input.char_boundary(self.at);
        }
        if self.at > input.end {
            (self.at, self.done) = (end, true);
        }
        false
    }
}
