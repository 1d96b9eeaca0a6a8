//! Batches of hits by NFA simulation.

use kleene_automata::Nfa;
use kleene_automata::search::{Goal, Hit};

use super::batch::Batch;
use super::pike::Pike;
use crate::input::Input;
use crate::prefilter::Sieve;

/// Adds one hit to `batch`, unless there is none left.
pub(crate) fn simulate(pike: &mut Pike, nfa: &Nfa, goal: Goal, batch: &mut Batch, mut sieve: Option<Sieve>) {
    let Batch { input, ref mut progress, ref mut hits, utf8, .. } = *batch;
    while hits.is_empty() && !progress.done {
        let (rest, mut best) = (Input { start: progress.at, ..*input }, None);
        pike.search(nfa, rest, (goal, 2), sieve.as_mut(), &mut progress.doomed, |hit, _| best = Some(hit));
        let hit = match best {
            Some(hit) if goal == Goal::Lines => rest_of_line(input.text, hit),
            _ => best.filter(|_| pike.undecided.is_none()),
        };
        match hit {
            Some(hit) if progress.accept(input, utf8, hit.end) => hits.push(hit),
            Some(_) => {}
            None => {
                let undecided = pike.undecided.map(|start| best.map_or(start, |hit: Hit| start.min(hit.start)));
                (progress.at, progress.done) = (undecided.unwrap_or(input.end), true);
            }
        }
    }
}

/// `hit` extended past the end of its line, unless it lies after the last line.
fn rest_of_line(text: &[u8], hit: Hit) -> Option<Hit> {
    let end = memchr::memchr(b'\n', &text[hit.end..]).map_or(text.len(), |offset| hit.end + offset + 1);
    (hit.end < text.len() || text.last().is_some_and(|&byte| byte != b'\n')).then_some(Hit { end, ..hit })
}
