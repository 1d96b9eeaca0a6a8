//! NFA simulation: every thread moves in step, each with its own capture slots.
//!
//! This is the small, plain twin that the other engines are checked against, and it shares none of their subset
//! logic. A search costs the size of the NFA for each symbol.

use kleene_automata::search::{Cursor, Goal, Hit};
use kleene_automata::text::Side;
use kleene_automata::{Nfa, SparseSet, State, StateId};

use super::batch::{Doomed, DoomedState};
use crate::input::{Input, UNSET};
use crate::prefilter::Sieve;

/// The scratch space of a simulation.
#[derive(Debug)]
pub(crate) struct Pike {
    /// The threads before following empty moves, and the states among those reached that read a symbol.
    threads: List,
    readers: List,
    seen: SparseSet,
    stack: Vec<Job>,
    slots: Vec<usize>,
    /// The threads that were alive just after the best match so far, and where. If it stands, they all fail.
    failing: Vec<StateId>,
    failing_at: usize,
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
        Pike {
            threads,
            readers,
            seen,
            stack: Vec::new(),
            slots: Vec::new(),
            failing: Vec::new(),
            failing_at: 0,
            undecided: None,
        }
    }

    /// The memory held, in bytes, but for what is small beside the lists.
    pub fn bytes(&self) -> usize {
        let list =
            |list: &List| size_of::<StateId>() * list.states.capacity() + size_of::<usize>() * list.slots.capacity();
        list(&self.threads) + list(&self.readers) + self.seen.bytes()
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
        sieve: Option<&mut Sieve>,
        doomed: &mut Doomed,
        matched: impl FnMut(Hit, &[usize]),
    ) {
        let escorted = !doomed.states.is_empty();
        self.failing.clear();
        let reached = self.run(nfa, input, (goal, width), sieve, doomed, matched);
        // What was inherited and has not been reached still holds. A short overshoot is cheaper to repeat than to note.
        if doomed.states.is_empty()
            && !self.failing.is_empty()
            && (escorted || reached > self.failing_at + Cursor::SHORT_REWIND)
        {
            *doomed = Doomed { at: self.failing_at, states: vec![DoomedState::Threads(self.failing.clone())] };
        }
    }

    /// Returns the position reached.
    fn run(
        &mut self,
        nfa: &Nfa,
        input: Input,
        (goal, width): (Goal, usize),
        mut sieve: Option<&mut Sieve>,
        inherited: &mut Doomed,
        mut matched: impl FnMut(Hit, &[usize]),
    ) -> usize {
        let (decoder, text) = (nfa.decoder(), input.text);
        let (mut at, mut seeking) = (input.start, true);
        self.threads.clear();
        self.undecided = None;
        self.adopt(inherited, at, width);
        loop {
            if seeking
                && self.threads.states.is_empty()
                && inherited.states.is_empty()
                && let Some(sieve) = &mut sieve
                && sieve.is_due(at)
            {
                let Some(candidate) = sieve.leap(&input, at, input.end) else { return at };
                at = candidate;
            }
            let live = self.threads.doomed..self.threads.states.len();
            if at >= input.end && input.open && (seeking || !live.is_empty()) {
                self.undecided = Some(live.map(|thread| self.threads.slots[thread * width]).min().unwrap_or(at));
                return at;
            }
            if live.is_empty() && !seeking {
                return at;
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
                return at;
            }
            self.threads.clear();
            for (index, &reader) in self.readers.states.iter().enumerate() {
                if let Some(target) = nfa.step(reader, symbol) {
                    self.threads.push(target, &self.readers.slots[index * width..][..width]);
                    self.threads.doomed += usize::from(index < self.readers.doomed);
                }
            }
            at += len;
            self.adopt(inherited, at, width);
            if cut {
                seeking = false;
                self.failing.clone_from(&self.threads.states);
                self.failing_at = at;
            }
        }
    }

    /// Puts the `inherited` states in front of the threads, once the search has come to where they hold.
    fn adopt(&mut self, inherited: &mut Doomed, at: usize, width: usize) {
        let due = inherited.states.pop_if(|_| at >= inherited.at).filter(|_| at == inherited.at);
        let Some(DoomedState::Threads(states)) = due else {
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
