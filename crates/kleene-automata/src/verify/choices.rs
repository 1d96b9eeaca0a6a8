//! Matching with preferences, which a language does not have.
//!
//! The derivative of a pattern is split into Antimirov's partial derivatives, each "what is left of the pattern", and
//! these are kept in the order in which a backtracker would try them. As in the `regex` crate, a choice that is met again
//! with nothing read in between is not tried again. An NFA can be walked in the same way.

use super::explore::Work;
use super::spelling::{Node, Spelled};
use crate::numbered::Numbered;
use crate::{Nfa, OverBudget, State, Symbol};

enum Move {
    /// Reads a letter of the set with this number.
    Read(u32, u32),
    /// The first is preferred.
    Choose(Vec<u32>),
    Assert(kleene_syntax::Look, u32),
    Accept,
}

/// The places that a match can be at, and the move from each.
pub(super) struct Choices {
    pub start: u32,
    moves: Vec<Move>,
    sets: Vec<Vec<Symbol>>,
    /// For each place, the last `round` in which it was tried.
    tried: Vec<u64>,
    round: u64,
    stack: Vec<u32>,
}

impl Choices {
    /// A place is a node, how many of its parts or copies are done, and the place that follows it. Place 0 is the end.
    pub fn of_pattern(pattern: &Spelled, work: &Work) -> Result<Choices, OverBudget> {
        let mut places = Numbered::new();
        places.number((u32::MAX, 0, 0));
        let start = places.number((pattern.nodes.len() as u32 - 1, 0, 0)).0;
        let mut moves = vec![Move::Accept];
        while let Some(&(node, done, rest)) = places.values.get(moves.len()) {
            let mut enter = |sub: u32, done: u32| {
                let after = places.number((node, done, rest)).0;
                places.number((sub, 0, after)).0
            };
            moves.push(match pattern.nodes[node as usize] {
                Node::Set(set) => Move::Read(set, rest),
                Node::Look(look) => Move::Assert(look, rest),
                Node::Concat(ref subs) => {
                    Move::Choose(vec![subs.get(done as usize).map_or(rest, |&sub| enter(sub, done + 1))])
                }
                Node::Union(ref subs) => {
                    Move::Choose(subs.iter().map(|&sub| places.number((sub, 0, rest)).0).collect())
                }
                Node::Repeat { sub, min, .. } if done < min => Move::Choose(vec![enter(sub, done + 1)]),
                Node::Repeat { max, .. } if max == Some(done) => Move::Choose(vec![rest]),
                Node::Repeat { sub, min, max, greedy, is_starred_as_plus } => {
                    // Without a bound, copies are not counted past the least. A star of what can be empty is `(…+)?`.
                    let more = enter(sub, (done + 1).min(max.unwrap_or(min.max(is_starred_as_plus.into()))));
                    Move::Choose(if greedy { vec![more, rest] } else { vec![rest, more] })
                }
            });
            work.spend(192, 128);
            work.check()?;
        }
        Ok(Choices::new(start, moves, pattern.sets.clone()))
    }

    /// A place is a state.
    pub fn of_nfa(nfa: &Nfa, pattern: &Spelled, work: &Work) -> Result<Choices, OverBudget> {
        let (mut labels, mut sets, mut moves) = (Numbered::new(), Vec::new(), Vec::new());
        for (number, &state) in (0..).zip(nfa.states()) {
            moves.push(match state {
                State::Symbol(label, next) | State::Set(label, next) => {
                    let (set, new) = labels.number((matches!(state, State::Set(..)), label));
                    if new {
                        let read = (0..).zip(&pattern.symbols).filter(|letter| nfa.step(number, *letter.1).is_some());
                        sets.push(read.map(|letter| letter.0).collect::<Vec<Symbol>>());
                        work.spend(8 * sets[set as usize].len(), 2 * pattern.symbols.len());
                    }
                    Move::Read(set, next)
                }
                State::Split(first, second) => Move::Choose(vec![first, second]),
                State::Look(look, next) => Move::Assert(look, next),
                State::Save(_, next) => Move::Choose(vec![next]),
                State::Accept(_) => Move::Accept,
                State::Fail => Move::Choose(Vec::new()),
            });
            work.spend(96, 32);
            work.check()?;
        }
        Ok(Choices::new(nfa.start(), moves, sets))
    }

    fn new(start: u32, moves: Vec<Move>, sets: Vec<Vec<Symbol>>) -> Choices {
        Choices { start, tried: vec![0; moves.len()], moves, sets, round: 0, stack: Vec::new() }
    }

    /// Moves on to another letter, before which no place has been tried.
    pub fn next_round(&mut self) {
        self.round += 1;
    }

    /// Tries every way from `place` across `gap`, and gives `read` those that go on over `letter`. Returns whether a
    /// match ends in the gap; if `first_only`, the ways after that one are not tried.
    pub fn follow(
        &mut self,
        place: u32,
        (pattern, gap, letter): (&Spelled, u32, Symbol),
        first_only: bool,
        work: &Work,
        mut read: impl FnMut(u32),
    ) -> bool {
        let mut matched = false;
        self.stack.push(place);
        while let Some(place) = self.stack.pop() {
            work.spend(0, 4);
            if std::mem::replace(&mut self.tried[place as usize], self.round) == self.round {
                continue;
            }
            match self.moves[place as usize] {
                Move::Read(set, next) if self.sets[set as usize].binary_search(&letter).is_ok() => read(next),
                Move::Assert(look, next) if pattern.holds(look, gap) => self.stack.push(next),
                Move::Read(..) | Move::Assert(..) => {}
                Move::Choose(ref places) => self.stack.extend(places.iter().rev()),
                Move::Accept => {
                    matched = true;
                    if first_only {
                        self.stack.clear();
                    }
                }
            }
        }
        matched
    }
}
