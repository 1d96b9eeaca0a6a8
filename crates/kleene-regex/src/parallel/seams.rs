//! Putting the chunks' matches together.

use std::collections::VecDeque;

use kleene_automata::search::Hit;

use super::chunks::{Found, Haystack, Keep};
use crate::iter::Resume;

/// The true search, which only reads the text at the seams between chunks.
#[derive(Clone, Debug)]
pub(super) struct Seams<'s, 'h> {
    haystack: Haystack<'s, 'h>,
    /// How far it has come, and where its last window ended; nothing once it is done.
    reached: Option<(Resume, usize)>,
    pub ready: VecDeque<Ready>,
    /// Matches that were counted and not kept.
    pub unkept: usize,
}

/// Matches of the true search, of which those before `given` are dealt with.
#[derive(Clone, Debug, Default)]
pub(super) struct Ready {
    pub hits: Vec<Hit>,
    pub given: usize,
}

/// How far past a seam the true search first looks.
const SEAM_BYTES: usize = 256;

impl Ready {
    #[inline]
    pub fn rest(&self) -> &[Hit] {
        &self.hits[self.given..]
    }
}

impl<'s, 'h> Seams<'s, 'h> {
    pub fn new(haystack: Haystack<'s, 'h>) -> Seams<'s, 'h> {
        Seams { haystack, reached: Some((Resume { at: 0, last_end: None }, 0)), ready: VecDeque::new(), unkept: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.reached.is_none()
    }

    /// Carries the true search on until it falls in with `guess` or has passed it.
    pub fn join(&mut self, guess: Found, keep: Keep) {
        let mut step = SEAM_BYTES;
        while let Some((truth, looked)) = self.reached {
            if guess.reached.is_some_and(|(reached, end)| truth.at > reached.at || looked >= end) {
                return;
            }
            if let Some(first) = self.first_shared(&guess, truth) {
                // The guess may have found nothing since the true search's last match.
                let carry = |(own, end): (Resume, usize)| match first == guess.hits.len() + guess.unkept {
                    true => (Resume { last_end: truth.last_end, ..own }, end),
                    false => (own, end),
                };
                return self.take(Found { reached: guess.reached.map(carry), ..guess }, first);
            }
            // Undecided text is searched again, so the window must at least double it.
            step = step.max(looked.saturating_sub(truth.at));
            self.take(self.haystack.search(truth, looked.max(guess.start).saturating_add(step), keep, Vec::new()), 0);
            step = step.saturating_mul(2);
        }
    }

    /// The index from which the hits of `guess` are those that follow `truth`, if they are.
    fn first_shared(&self, guess: &Found, truth: Resume) -> Option<usize> {
        let first = guess.hits.partition_point(|hit| hit.start < truth.at);
        let last_end = first.checked_sub(1).map(|last| guess.hits[last].end);
        let nullable = self.haystack.compiled.context.nfa().lengths().min == 0;
        let in_step = truth.at >= guess.start
            && (first < guess.hits.len() || guess.unkept == 0)
            && last_end <= Some(truth.at)
            && (!nullable || (last_end == Some(truth.at)) == (truth.last_end == Some(truth.at)));
        in_step.then_some(first)
    }

    fn take(&mut self, found: Found, first: usize) {
        self.ready.push_back(Ready { hits: found.hits, given: first });
        self.unkept += found.unkept;
        self.reached = found.reached;
    }
}
