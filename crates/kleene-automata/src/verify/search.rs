//! What a search should report, stated plainly, and the proof that an automaton reports just that.
//!
//! A plain search is a list of attempts, one begun at each position. It is run in step with the automaton over every text.
//! Each attempt knows whether it began before, at or after the position that the automaton last noted, so what the
//! automaton says about the start of a match is proved too.

use kleene_syntax::Expr;

use super::Failure;
use super::choices::Choices;
use super::derivatives::Derivatives;
use super::explore::{Joint, Work, explore};
use super::spelling::Spelled;
use crate::search::{Goal, SearchDfa};
use crate::text::Side;
use crate::{Budget, Nfa, OverBudget, StateId, Symbol};

/// One pattern and its NFA, to check the later stages against. Each check is for all texts, and returns how many
/// configurations they lead to.
pub struct Specification<'a> {
    pattern: Spelled<'a>,
    nfa: &'a Nfa,
    budget: Budget,
}

impl<'a> Specification<'a> {
    /// `nfa` must be that of `expr` alone. Each check gets `budget`.
    ///
    /// # Errors
    /// If the pattern outgrows it.
    pub fn new(expr: &Expr, nfa: &'a Nfa, budget: Budget) -> Result<Specification<'a>, OverBudget> {
        Ok(Specification { pattern: Spelled::new(expr, nfa.decoder(), &Work::new(budget))?, nfa, budget })
    }

    /// Decides that the NFA has the matches of the expression, and prefers the same one.
    ///
    /// # Errors
    /// A shortest text on which they differ, or the limit that was passed.
    pub fn nfa_against_expression(&self) -> Result<usize, Failure> {
        let compare = |goal| {
            let work = &Work::new(self.budget);
            let mut expected = self.search(self.expression(goal, work)?, goal, true, work);
            let mut actual = self.search(self.states(work)?, goal, true, work);
            explore(
                self.contexts().map(|context| (Search::start(context), Search::start(context))),
                self.pattern.symbols.len(),
                work,
                |pair, letter| (expected.step(&pair.0, letter, false), actual.step(&pair.1, letter, false)),
                |pair| match (pair.0.matched, pair.1.matched) {
                    (Some(_), None) => Some("the NFA misses a match of the expression"),
                    (None, Some(_)) => Some("the NFA has a match that the expression does not"),
                    _ => None,
                },
                |context, word| self.pattern.text(context, word),
            )
        };
        Ok(compare(Goal::All)? + compare(Goal::Spans)?)
    }

    /// Decides that `search` reports what the derivatives of the expression say it should.
    ///
    /// # Errors
    /// As above.
    pub fn dfa_against_expression(&self, search: &SearchDfa) -> Result<usize, Failure> {
        let work = &Work::new(self.budget);
        self.dfa_against(self.expression(search.goal, work)?, search, work)
    }

    /// Decides that `search` reports what a walk over the NFA says it should.
    ///
    /// # Errors
    /// As above.
    pub fn dfa_against_nfa(&self, search: &SearchDfa) -> Result<usize, Failure> {
        let work = &Work::new(self.budget);
        self.dfa_against(self.states(work)?, search, work)
    }

    fn dfa_against(&self, source: Source, search: &SearchDfa, work: &Work) -> Result<usize, Failure> {
        // That the NFA can only match at the start of the text is among the things to prove.
        let mut expected = self.search(source, search.goal, search.anchored && !self.nfa.is_anchored(), work);
        explore(
            self.contexts().map(|context| (Search::start(context), search.dfa.starts()[context])),
            self.pattern.symbols.len(),
            work,
            |(progress, state), letter| {
                let state = search.dfa.next(*state, self.pattern.symbols[letter as usize]);
                (expected.step(progress, letter, search.report(state).starts), state)
            },
            |(progress, state)| match (progress.matched, search.is_match(*state)) {
                (Some(_), false) => Some("the DFA misses a match"),
                (None, true) => Some("the DFA reports a match where none ends"),
                (Some(Began::Before), _) => Some("a match starts before the position that the DFA noted"),
                (Some(Began::After), _) if search.report(*state).start_known => {
                    Some("the DFA gives a match the wrong start")
                }
                _ => None,
            },
            |context, word| self.pattern.text(context, word),
        )
    }

    fn contexts(&self) -> std::ops::Range<usize> {
        0..self.pattern.decoder.contexts().len()
    }

    fn expression<'m>(&self, goal: Goal, work: &'m Work) -> Result<Source<'m>, OverBudget> {
        if goal == Goal::Spans {
            return Choices::of_pattern(&self.pattern, work).map(Source::Choices);
        }
        let mut derivatives = Derivatives::new(work);
        let start = derivatives.of_pattern(&self.pattern);
        Ok(Source::Derivatives(derivatives, start))
    }

    fn states(&self, work: &Work) -> Result<Source<'static>, OverBudget> {
        Choices::of_nfa(self.nfa, &self.pattern, work).map(Source::Choices)
    }

    fn search<'s>(&'s self, source: Source<'s>, goal: Goal, anchored: bool, work: &'s Work) -> Search<'s> {
        Search { pattern: &self.pattern, source, goal, anchored, work }
    }
}

/// What an attempt is: a derivative, with the whole pattern here; or a place.
enum Source<'m> {
    Derivatives(Derivatives<'m>, u32),
    Choices(Choices),
}

/// Where an attempt began, as against the position last noted.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Began {
    Before,
    At,
    After,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// A new attempt begins here.
    Seeking,
    Finishing,
    /// The line has matched, and its end is still to come.
    RestOfLine,
    LineEnded,
}

/// A plain search, after some text.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    phase: Phase,
    context: usize,
    attempts: Vec<(u32, Began)>,
    /// Whether there is a match to report that ended before the last letter.
    matched: Option<Began>,
}

impl Joint for (Progress, StateId) {
    fn heap(&self) -> usize {
        32 + 8 * self.0.attempts.capacity()
    }
}

impl Joint for (Progress, Progress) {
    fn heap(&self) -> usize {
        64 + 8 * (self.0.attempts.capacity() + self.1.attempts.capacity())
    }
}

struct Search<'s> {
    pattern: &'s Spelled<'s>,
    source: Source<'s>,
    goal: Goal,
    anchored: bool,
    work: &'s Work,
}

impl Search<'_> {
    fn start(context: usize) -> Progress {
        Progress { phase: Phase::Seeking, context, attempts: Vec::new(), matched: None }
    }

    /// Reads `letter`, whose position the automaton has `noted` or not.
    fn step(&mut self, from: &Progress, letter: Symbol, noted: bool) -> Progress {
        let (decoder, symbol) = (self.pattern.decoder, self.pattern.symbols[letter as usize]);
        let (attempts, matched) = self.advance(from, letter, noted);
        let at_end = symbol == decoder.end();
        let only = |phase, matched| Progress { phase, context: 0, attempts: Vec::new(), matched };
        match self.goal {
            Goal::Earliest if matched.is_some() => only(Phase::Finishing, matched),
            Goal::Lines if from.phase == Phase::LineEnded => only(Phase::Finishing, Some(Began::After)),
            Goal::Lines if from.phase == Phase::RestOfLine || matched.is_some() => {
                // There is no line after the last terminator.
                let no_line = matched.is_some() && decoder.contexts()[from.context].has(Side::EDGE | Side::TERMINATOR);
                match symbol == decoder.alphabet().symbol(b'\n'.into()) {
                    _ if at_end => only(Phase::Finishing, (!no_line).then_some(Began::After)),
                    true => only(Phase::LineEnded, None),
                    false => only(Phase::RestOfLine, None),
                }
            }
            _ => {
                let settled = self.anchored || at_end || self.goal == Goal::Spans && matched.is_some();
                let phase = if settled { Phase::Finishing } else { from.phase };
                Progress { phase, context: decoder.context_behind(symbol), attempts, matched }
            }
        }
    }

    /// The attempts that go on over `letter`, and the first that ends before it.
    fn advance(&mut self, from: &Progress, letter: Symbol, noted: bool) -> (Vec<(u32, Began)>, Option<Began>) {
        let (gap, ordered) = (self.pattern.gap(from.context, letter), self.goal == Goal::Spans);
        let whole = match &mut self.source {
            Source::Derivatives(_, whole) => *whole,
            Source::Choices(choices) => {
                choices.next_round();
                choices.start
            }
        };
        let older = from.attempts.iter().map(|&(attempt, began)| (attempt, if noted { Began::Before } else { began }));
        let fresh = (from.phase == Phase::Seeking).then_some((whole, if noted { Began::At } else { Began::After }));
        let (mut attempts, mut matched) = (Vec::new(), None);
        for (attempt, began) in older.chain(fresh) {
            let ends = match &mut self.source {
                Source::Derivatives(derivatives, _) => {
                    attempts.extend(derivatives.follow(attempt, gap, letter).map(|next| (next, began)));
                    derivatives.is_nullable(attempt, gap)
                }
                Source::Choices(choices) => {
                    let read = |next| attempts.push((next, began));
                    choices.follow(attempt, (self.pattern, gap, letter), ordered, self.work, read)
                }
            };
            matched = matched.or(ends.then_some(began));
            if ordered && ends {
                break;
            }
        }
        if !ordered {
            attempts.sort_unstable();
            attempts.dedup();
        }
        (attempts, matched)
    }
}
