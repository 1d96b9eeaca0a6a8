//! Depth-first search of the NFA that visits each (state, position) at most once.

use kleene_automata::{Nfa, State, StateId};

use crate::input::Input;

/// The scratch space of a search.
#[derive(Default)]
pub(crate) struct Backtracker {
    visited: Vec<u64>,
    stack: Vec<Job>,
}

enum Job {
    Visit(StateId, usize),
    Restore(u32, usize),
}

/// The most (state, position) pairs, at one bit each.
const MAX_PAIRS: usize = 2 << 20;

impl Backtracker {
    /// The memory held, in bytes.
    pub fn bytes(&self) -> usize {
        size_of::<u64>() * self.visited.capacity() + size_of::<Job>() * self.stack.capacity()
    }

    /// Fills `slots`, which are unset, for the preferred match that spans all of `input`. Returns false, having done
    /// nothing, if the input is too long.
    pub fn run(&mut self, nfa: &Nfa, input: &Input, slots: &mut [usize]) -> bool {
        let (states, decoder, text) = (nfa.states(), nfa.decoder(), input.text);
        let pairs = states.len().saturating_mul(input.end - input.start + 1);
        if pairs > MAX_PAIRS {
            return false;
        }
        self.visited.clear();
        self.visited.resize(pairs.div_ceil(64), 0);
        self.stack.clear();
        self.stack.push(Job::Visit(nfa.start(), input.start));
        while let Some(job) = self.stack.pop() {
            let (mut state, mut at) = match job {
                Job::Visit(state, at) => (state, at),
                Job::Restore(slot, old) => {
                    slots[slot as usize] = old;
                    continue;
                }
            };
            while at <= input.end {
                let pair = (at - input.start) * states.len() + state as usize;
                let (word, bit) = (&mut self.visited[pair / 64], 1 << (pair % 64));
                // Whatever came here before was preferred, and has failed. This is what keeps the search linear.
                if std::mem::replace(word, *word | bit) & bit != 0 {
                    break;
                }
                state = match states[state as usize] {
                    State::Symbol(..) | State::Set(..) => {
                        let (symbol, len) = decoder.at(text, at);
                        let Some(next) = nfa.step(state, symbol) else { break };
                        at += len;
                        next
                    }
                    State::Split(first, second) => {
                        self.stack.push(Job::Visit(second, at));
                        first
                    }
                    State::Look(look, next) => {
                        let sides = (decoder.behind(decoder.before(text, at).0), decoder.ahead(decoder.at(text, at).0));
                        if !nfa.holds(look, sides.0, sides.1) {
                            break;
                        }
                        next
                    }
                    State::Save(slot, next) => {
                        self.stack.push(Job::Restore(slot, std::mem::replace(&mut slots[slot as usize], at)));
                        next
                    }
                    State::Accept(_) if at == input.end => return true,
                    State::Accept(_) | State::Fail => break,
                };
            }
        }
        true
    }
}
