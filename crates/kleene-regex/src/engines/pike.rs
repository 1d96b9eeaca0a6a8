//! NFA simulation: every thread moves in step, each with its own capture slots.
//!
//! This is the small, plain twin that the other engines are checked against, and it shares none of their subset
//! logic. A search costs the size of the NFA for each symbol.

use kleene_automata::search::{Goal, Hit};
use kleene_automata::text::Side;
use kleene_automata::{Nfa, SparseSet, State, StateId};

use crate::find::Doomed;
use crate::prefilter::Sieve;
use crate::{Input, UNSET};

/// The scratch space of a simulation.
#[derive(Debug)]
pub(crate) struct Pike {
    /// The threads before following empty moves, and the states among those reached that read a symbol.
    threads: List,
    readers: List,
    seen: SparseSet,
    stack: Vec<Job>,
    slots: Vec<usize>,
    /// After a search of an open input that is still undecided, the earliest place where its match can start.
    pub undecided: Option<usize>,
}

/// States in order of preference, each with a row of slots. The first `doomed` are known to reach no match; they are
/// only there to absorb threads that would go the same way.
#[derive(Debug, Default)]
struct List {
    states: Vec<StateId>,
    slots: Vec<usize>,
    doomed: usize,
}

#[derive(Debug)]
enum Job {
    Visit(StateId),
    Restore(usize, usize),
}

impl List {
    fn clear(&mut self) {
        self.states.clear();
        self.slots.clear();
        self.doomed = 0;
    }

    fn push(&mut self, state: StateId, slots: &[usize]) {
        self.states.push(state);
        self.slots.extend_from_slice(slots);
    }
}

impl Pike {
    pub fn new(nfa: &Nfa) -> Pike {
        let (threads, readers, seen) = (List::default(), List::default(), SparseSet::new(nfa.states().len()));
        Pike { threads, readers, seen, stack: Vec::new(), slots: Vec::new(), undecided: None }
    }

    /// Searches `input`, and calls `matched` with each match that `goal` reports: better ones come later. A thread's
    /// first `width` slots are kept, at least two.
    ///
    /// `doomed` is what the search before this one learned, and is replaced by what this one learns.
    pub fn search(
        &mut self,
        nfa: &Nfa,
        input: Input,
        (goal, width): (Goal, usize),
        mut sieve: Option<&mut Sieve>,
        doomed: &mut Doomed,
        mut matched: impl FnMut(Hit, &[usize]),
    ) {
        let (decoder, text) = (nfa.decoder(), input.text);
        let (mut at, mut seeking) = (input.start, true);
        let mut inherited = std::mem::take(doomed);
        self.threads.clear();
        self.undecided = None;
        self.adopt(&mut inherited, at, width);
        loop {
            if seeking
                && self.threads.states.is_empty()
                && inherited.states.is_empty()
                && let Some(sieve) = &mut sieve
                && sieve.is_due(at)
            {
                let Some(candidate) = sieve.leap(&input, at, input.end) else { return };
                at = candidate;
            }
            let live = self.threads.doomed..self.threads.states.len();
            if at >= input.end && input.open && (seeking || !live.is_empty()) {
                self.undecided = Some(live.map(|thread| self.threads.slots[thread * width]).min().unwrap_or(at));
                return;
            }
            if live.is_empty() && !seeking {
                return;
            }
            if seeking {
                self.threads.states.push(nfa.start());
                self.threads.slots.extend([at].into_iter().chain(std::iter::repeat_n(UNSET, width - 1)));
                seeking = !input.anchored && !nfa.is_anchored();
            }

            let (symbol, len) = decoder.at(text, at);
            let sides = (decoder.behind(decoder.before(text, at).0), decoder.ahead(symbol));
            let cut = self.close(nfa, (at, width), sides, |pattern, slots| {
                matched(Hit { start: slots[0], end: at, pattern }, slots);
                goal != Goal::All
            });
            if at >= input.end || cut && goal != Goal::Spans {
                return;
            }
            self.threads.clear();
            for (index, &reader) in self.readers.states.iter().enumerate() {
                if let Some(target) = nfa.step(reader, symbol) {
                    self.threads.push(target, &self.readers.slots[index * width..][..width]);
                    self.threads.doomed += usize::from(index < self.readers.doomed);
                }
            }
            at += len;
            self.adopt(&mut inherited, at, width);
            seeking &= !cut;
            if cut && !inherited.states.is_empty() {
                doomed.clone_from(&inherited);
            } else if cut {
                // If this match stands, every thread still alive fails.
                doomed.at = at;
                doomed.states.resize(1, Vec::new());
                doomed.states[0].clone_from(&self.threads.states);
            }
        }
    }

    /// Puts the `inherited` states in front of the threads, once the search has come to where they hold.
    fn adopt(&mut self, inherited: &mut Doomed, at: usize, width: usize) {
        let Some(states) = inherited.states.pop_if(|_| at >= inherited.at).filter(|_| at == inherited.at) else {
            return;
        };
        self.threads.doomed += states.len();
        self.threads.slots.splice(0..0, std::iter::repeat_n(UNSET, states.len() * width));
        self.threads.states.splice(0..0, states);
    }

    /// Follows the empty moves of each thread in turn. Returns true if `accept` did, which cuts off the rest.
    fn close(
        &mut self,
        nfa: &Nfa,
        (at, width): (usize, usize),
        (before, after): (Side, Side),
        mut accept: impl FnMut(usize, &[usize]) -> bool,
    ) -> bool {
        self.readers.clear();
        self.seen.clear();
        for (index, &thread) in self.threads.states.iter().enumerate() {
            self.slots.clear();
            self.slots.extend_from_slice(&self.threads.slots[index * width..][..width]);
            self.slots[1] = at;
            self.stack.clear();
            self.stack.push(Job::Visit(thread));
            while let Some(job) = self.stack.pop() {
                let state = match job {
                    Job::Visit(state) if self.seen.insert(state) => state,
                    Job::Visit(_) => continue,
                    Job::Restore(slot, old) => {
                        self.slots[slot] = old;
                        continue;
                    }
                };
                match nfa.states()[state as usize] {
                    State::Symbol(..) | State::Set(..) => self.readers.push(state, &self.slots),
                    State::Split(first, second) => self.stack.extend([Job::Visit(second), Job::Visit(first)]),
                    State::Look(look, next) if nfa.holds(look, before, after) => self.stack.push(Job::Visit(next)),
                    State::Save(slot, next) => {
                        if let Some(value) = self.slots.get_mut(slot as usize) {
                            self.stack.push(Job::Restore(slot as usize, std::mem::replace(value, at)));
                        }
                        self.stack.push(Job::Visit(next));
                    }
                    State::Accept(pattern) if accept(pattern as usize, &self.slots) => return true,
                    State::Accept(_) | State::Look(..) | State::Fail => {}
                }
            }
            if index < self.threads.doomed {
                self.readers.doomed = self.readers.states.len();
            }
        }
        false
    }
}
