//! The states of a search automaton: lists of NFA threads.
//!
//! A state holds the threads that are alive, what the last symbol looked like, and what there is to report. While no
//! match has been seen it is *seeking*: a fresh thread joins at each position, with the lowest preference. A match
//! ends seeking and cuts off the threads below it, which gives leftmost-first semantics.
//!
//! **Starts.** When every older thread dies on a symbol and fresh ones survive it, the new state says so, and a
//! scanner notes that position. Those threads and their descendants are the *leading* ones, and they are always the
//! first of the list. A match by a leading thread starts at the noted position, so it needs no backward scan.

use rustc_hash::FxHashMap;

use crate::text::Side;
use crate::{Nfa, SparseSet, State, StateId, Symbol};

/// What a search automaton reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The leftmost-first match: the last report before the automaton dies.
    Spans,
    /// The first place where any match ends.
    Earliest,
    /// The end of the first line that holds a match, terminator included.
    Lines,
    /// Every place where a match ends, with all the patterns that do.
    All,
    /// The longest match: as `All`, for a scanner that only wants the last report.
    Longest,
}

impl Goal {
    /// Whether threads go on whatever has matched.
    fn is_exhaustive(self) -> bool {
        matches!(self, Goal::All | Goal::Longest)
    }
}

// A state is [flags and side, leading threads, patterns matched, the patterns…, the threads…].
const SEEKING: u32 = 1 << 8;
const STARTS: u32 = 1 << 9;
const START_KNOWN: u32 = 1 << 10;
/// The line has matched; its end is still to come.
const REST_OF_LINE: u32 = 1 << 11;
/// The terminator of a matching line was just read.
const LINE_ENDED: u32 = 1 << 12;
const HEADER: usize = 3;

/// A view of one state made by [`Threads`].
#[derive(Clone, Copy)]
pub struct Subset<'s>(pub &'s [u32]);

impl<'s> Subset<'s> {
    /// The state with nothing to report and no future.
    pub const DEAD: Subset<'static> = Subset(&[0; HEADER]);

    /// The patterns of which a match ended just before the last symbol.
    pub fn matched(self) -> &'s [u32] {
        &self.0[HEADER..][..self.0[2] as usize]
    }

    /// Whether that match starts at the position last noted.
    pub fn start_is_known(self) -> bool {
        self.0[0] & START_KNOWN != 0
    }

    /// Whether the position of the last symbol is to be noted: no later match starts before it.
    pub fn starts(self) -> bool {
        self.0[0] & STARTS != 0
    }

    /// Whether nothing is in progress, so that the search could as well begin here.
    pub fn is_idle(self) -> bool {
        self.0[0] & SEEKING != 0 && self.0.len() == HEADER
    }

    /// Whether no later state reports anything.
    pub fn is_final(self) -> bool {
        self.0[0] & (SEEKING | REST_OF_LINE | LINE_ENDED) == 0 && self.threads().is_empty()
    }

    /// Whether only a line feed leads out of this state.
    pub fn awaits_line_end(self) -> bool {
        self.0[0] & REST_OF_LINE != 0
    }

    /// The live threads: NFA states, before following empty moves.
    pub fn threads(self) -> &'s [StateId] {
        &self.0[HEADER + self.0[2] as usize..]
    }

    fn side(self) -> Side {
        Side(self.0[0] as u8)
    }
}

/// Computes the states of a search automaton one step at a time. A step costs the size of the threads' closure.
#[derive(Clone, Debug)]
pub struct Threads {
    goal: Goal,
    anchored: bool,
    /// Whether to follow starts. Matches of one fixed length do not need it.
    notes_starts: bool,
    closure: Closure,
    fresh_closure: Closure,
    /// What the fresh thread does, by the side before it and the symbol: patterns matched, and threads.
    fresh: FxHashMap<(Side, Symbol), (Vec<u32>, Vec<StateId>)>,
    fresh_bytes: usize,
    seen: SparseSet,
    stack: Vec<StateId>,
    matched: Vec<u32>,
    threads: Vec<StateId>,
    next: Vec<u32>,
}

/// Where some threads get without reading.
#[derive(Clone, Debug, Default)]
struct Closure {
    /// The states that read a symbol, in order of preference.
    readers: Vec<StateId>,
    leading_readers: usize,
    matched: Vec<u32>,
    start_known: bool,
}

/// The most memory kept for the moves of the fresh thread.
const FRESH_LIMIT: usize = 1 << 20;

impl Threads {
    /// States for `nfa`, which every later call must be given again. If `anchored`, a match starts where the search
    /// does.
    pub fn new(nfa: &Nfa, goal: Goal, anchored: bool) -> Threads {
        Threads {
            goal,
            anchored: anchored || nfa.is_anchored(),
            notes_starts: goal == Goal::Spans && nfa.lengths().fixed().is_none(),
            closure: Closure::default(),
            fresh_closure: Closure::default(),
            fresh: FxHashMap::default(),
            fresh_bytes: 0,
            seen: SparseSet::new(nfa.states().len()),
            stack: Vec::new(),
            matched: Vec::new(),
            threads: Vec::new(),
            next: Vec::new(),
        }
    }

    /// About the memory held, in bytes.
    pub fn bytes(&self) -> usize {
        self.seen.bytes() + self.fresh_bytes
    }

    /// Whether a match must start where the search does.
    pub fn is_anchored(&self) -> bool {
        self.anchored
    }

    /// The state of a search that starts beside `context`.
    pub fn start(context: Side) -> [u32; HEADER] {
        [SEEKING | u32::from(context.0), 0, 0]
    }

    /// The state that `symbol` leads to from `state`.
    pub fn step(&mut self, nfa: &Nfa, state: Subset, symbol: Symbol) -> Subset<'_> {
        self.close_state(nfa, state, sides(nfa, symbol).0);
        self.read(nfa, state, symbol)
    }

    /// Calls `emit` with every symbol and the state it leads to, closing the threads once for each kind of neighbour.
    pub fn for_each_step(&mut self, nfa: &Nfa, state: Subset, mut emit: impl FnMut(Symbol, Subset)) {
        for &unread in nfa.decoder().contexts() {
            self.close_state(nfa, state, unread);
            for symbol in (0..=nfa.decoder().end()).filter(|&symbol| sides(nfa, symbol).0 == unread) {
                emit(symbol, self.read(nfa, state, symbol));
            }
        }
    }

    fn close_state(&mut self, nfa: &Nfa, state: Subset, unread: Side) {
        let mut closure = std::mem::take(&mut self.closure);
        self.close(nfa, state.threads(), state.0[1] as usize, (state.side(), unread), &mut closure);
        self.closure = closure;
    }

    fn close(&mut self, nfa: &Nfa, threads: &[StateId], leading: usize, sides: (Side, Side), out: &mut Closure) {
        out.readers.clear();
        out.matched.clear();
        (out.leading_readers, out.start_known) = (0, false);
        self.seen.clear();
        for (index, &thread) in threads.iter().enumerate() {
            let mut next = Some(thread);
            while let Some(state) = next.take().or_else(|| self.stack.pop()) {
                if !self.seen.insert(state) {
                    continue;
                }
                match nfa.states()[state as usize] {
                    State::Symbol(..) | State::Set(..) => out.readers.push(state),
                    State::Split(first, second) => {
                        self.stack.push(second);
                        next = Some(first);
                    }
                    State::Look(look, target) => next = nfa.holds(look, sides.0, sides.1).then_some(target),
                    State::Save(_, target) => next = Some(target),
                    State::Accept(pattern) => {
                        out.matched.push(pattern);
                        if !self.goal.is_exhaustive() {
                            out.start_known = index < leading;
                            self.stack.clear();
                        }
                    }
                    State::Fail => {}
                }
            }
            if index < leading {
                out.leading_readers = out.readers.len();
            }
            if !self.goal.is_exhaustive() && !out.matched.is_empty() {
                return;
            }
        }
    }

    /// Moves the closed threads, and the fresh one, over `symbol`.
    fn read(&mut self, nfa: &Nfa, state: Subset, symbol: Symbol) -> Subset<'_> {
        let (unread, read) = sides(nfa, symbol);
        let mut seeking = state.0[0] & SEEKING != 0 && (self.goal.is_exhaustive() || self.closure.matched.is_empty());
        if seeking && !self.fresh.contains_key(&(state.side(), symbol)) {
            self.learn_fresh(nfa, state.side(), unread, symbol);
        }
        self.matched.clone_from(&self.closure.matched);
        self.threads.clear();
        self.seen.clear();
        let mut leading = 0;
        for (index, &reader) in self.closure.readers.iter().enumerate() {
            if let Some(target) = nfa.step(reader, symbol).filter(|&target| self.seen.insert(target)) {
                self.threads.push(target);
                leading += usize::from(index < self.closure.leading_readers);
            }
        }
        let mut flags = if self.closure.start_known { START_KNOWN } else { 0 };
        if seeking {
            let (matched, threads) = &self.fresh[&(state.side(), symbol)];
            if self.notes_starts && self.threads.is_empty() && !(matched.is_empty() && threads.is_empty()) {
                flags = if matched.is_empty() { STARTS } else { STARTS | START_KNOWN };
                leading = threads.len();
            }
            self.matched.extend(matched);
            self.threads.extend(threads.iter().filter(|&&thread| self.seen.insert(thread)));
            seeking = !self.anchored && (self.goal.is_exhaustive() || matched.is_empty());
        }

        let at_end = symbol == nfa.decoder().end();
        match self.goal {
            Goal::Spans => {}
            Goal::All | Goal::Longest => {
                self.matched.sort_unstable();
                self.matched.dedup();
                self.threads.sort_unstable();
            }
            Goal::Earliest if !self.matched.is_empty() => return self.bare(0, true),
            Goal::Lines if state.0[0] & LINE_ENDED != 0 => return self.bare(0, true),
            Goal::Lines if state.awaits_line_end() || !self.matched.is_empty() => {
                let line_feed = Symbol::from(nfa.decoder().byte_symbols()[usize::from(b'\n')]);
                return match at_end {
                    true => self.bare(0, !state.side().has(Side::EDGE | Side::TERMINATOR)),
                    false => self.bare(if symbol == line_feed { LINE_ENDED } else { REST_OF_LINE }, false),
                };
            }
            Goal::Earliest | Goal::Lines => self.threads.sort_unstable(),
        }
        if seeking && !at_end {
            flags |= SEEKING;
        }
        if flags & SEEKING != 0 || !self.threads.is_empty() {
            flags |= u32::from(read.0);
        }
        self.next.clear();
        self.next.extend([flags, leading as u32, self.matched.len() as u32]);
        self.next.extend(&self.matched);
        self.next.extend(&self.threads);
        Subset(&self.next)
    }

    /// A state with no threads.
    fn bare(&mut self, flags: u32, matched: bool) -> Subset<'_> {
        self.next.clear();
        self.next.extend([flags, 0, matched.into()].into_iter().chain(matched.then_some(0)));
        Subset(&self.next)
    }

    /// The fresh thread moves alike from every state, and in a word list its closure is nearly the whole cost of a
    /// step, so its moves are kept.
    fn learn_fresh(&mut self, nfa: &Nfa, read: Side, unread: Side, symbol: Symbol) {
        let mut closure = std::mem::take(&mut self.fresh_closure);
        self.close(nfa, &[nfa.start()], 0, (read, unread), &mut closure);
        self.seen.clear();
        let targets = closure.readers.iter().filter_map(|&reader| nfa.step(reader, symbol));
        let threads: Vec<StateId> = targets.filter(|&target| self.seen.insert(target)).collect();
        if self.fresh_bytes > FRESH_LIMIT {
            self.fresh.clear();
            self.fresh_bytes = 0;
        }
        self.fresh_bytes += 64 + 4 * (threads.len() + closure.matched.len());
        self.fresh.insert((read, symbol), (closure.matched.clone(), threads));
        self.fresh_closure = closure;
    }
}

/// What `symbol` shows to `nfa` before it is read, and after.
pub(super) fn sides(nfa: &Nfa, symbol: Symbol) -> (Side, Side) {
    let (ahead, behind) = (nfa.decoder().ahead(symbol), nfa.decoder().behind(symbol));
    if nfa.is_reversed() { (behind, ahead) } else { (ahead, behind) }
}

#[cfg(test)]
mod tests {
    use kleene_syntax::{Options, parse};

    use super::*;

    fn nfa(pattern: &str) -> Nfa {
        let options = Options::default();
        crate::thompson(&parse(&[pattern], &options).unwrap(), &options, 1 << 30).unwrap()
    }

    /// A letter for each state on the way through `text`: idle, final, or busy.
    fn walk(nfa: &Nfa, threads: &mut Threads, text: &str) -> String {
        let mut state = Threads::start(nfa.decoder().behind(nfa.decoder().end())).to_vec();
        let step = |at| {
            let next = threads.step(nfa, Subset(&state), nfa.decoder().at(text.as_bytes(), at).0);
            state = next.0.to_vec();
            ['b', 'i', 'f', '?'][usize::from(next.is_idle()) + 2 * usize::from(next.is_final())]
        };
        (0..text.len()).map(step).collect()
    }

    #[test]
    fn a_search_knows_when_it_can_skip_and_when_it_can_stop() {
        let nfa = nfa("ab");
        let states = |goal, anchored| walk(&nfa, &mut Threads::new(&nfa, goal, anchored), "xaxabxx");
        assert_eq!([states(Goal::Spans, false), states(Goal::Earliest, false)], ["ibibbff"; 2]);
        assert_eq!(states(Goal::Spans, true), "fffffff");
        assert_eq!(states(Goal::All, false), "ibibbbi");
    }

    #[test]
    fn the_moves_of_the_fresh_thread_are_kept_up_to_a_limit() {
        let letters: String = ('a'..='z').collect();
        for (words, kept) in [(1000, 26), (30_000, 8)] {
            // Each letter is a symbol, and starts a thread for every word.
            let words: String = (0..words).map(|word| format!("|([a-z]{word})")).collect();
            let nfa = nfa(&format!("{letters}{words}"));
            let mut threads = Threads::new(&nfa, Goal::Spans, false);
            walk(&nfa, &mut threads, &letters);
            let held: usize = threads.fresh.values().map(|(_, threads)| 4 * threads.len()).sum();
            assert_eq!((threads.fresh.len(), threads.fresh_bytes), (kept, held + 64 * kept));
        }
    }
}
