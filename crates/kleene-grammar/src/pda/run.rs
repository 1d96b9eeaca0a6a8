//! Running a machine on a word.
//!
//! A deterministic machine is simply followed. Any other, and one whose ε-moves take very long, is decided by summaries.

use kleene_automata::finite::Word;
use kleene_automata::{Budget, OverBudget, StateId};

use super::{Acceptance, Pda, StackSymbol};
use crate::{Built, Meter};

/// No letter, symbol, move or item.
pub(super) const NONE: u32 = u32::MAX;

/// What a move of a trace is charged.
pub(super) const MOVE_BYTES: usize = 16;

/// What a [`Pda`] does with a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// Whether the word is in the language.
    pub accepted: bool,
    /// Whether the machine is deterministic and rejects by making ε-moves for ever. `moves` then go round at least once.
    pub loops: bool,
    /// Places in [`Pda::transitions`], or the limit that they would pass. For an accepted word, a shortest accepting run.
    /// Otherwise the one run of a deterministic machine, or a shortest of the runs that read furthest.
    pub moves: Result<Vec<u32>, OverBudget>,
}

/// A moment of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The state.
    pub state: StateId,
    /// How many letters have been read.
    pub position: usize,
    /// The stack, top first.
    pub stack: Vec<StackSymbol>,
}

impl Pda {
    /// Whether it accepts `word`. The time is linear for a deterministic machine, and at most cubic for any.
    ///
    /// # Errors
    /// If deciding outgrows `budget`.
    pub fn accepts(&self, word: &Word, budget: Budget) -> Built<bool> {
        Ok(self.decide(word, false, budget)?.accepted)
    }

    /// The verdict on `word`, with the moves that lead to it.
    ///
    /// ```
    /// use kleene_automata::Budget;
    /// use kleene_grammar::{Acceptance, PdaBuilder};
    ///
    /// let mut builder = PdaBuilder::default();
    /// let (q, open) = (builder.state("q"), builder.stack_symbol("("));
    /// builder.transition(q, &['('.into()], &[], q, &[open]);
    /// builder.transition(q, &[')'.into()], &[open], q, &[]);
    /// let pda = builder.build(q, vec![], Acceptance::EmptyStack);
    /// let run = pda.run(&"(())".into(), Budget::default())?;
    /// assert!(run.accepted);
    /// let heights: Vec<_> = pda.replay(&run.moves?).map(|moment| moment.stack.len()).collect();
    /// assert_eq!(heights, [0, 1, 2, 1, 0]);
    /// # Ok::<(), kleene_automata::OverBudget>(())
    /// ```
    ///
    /// # Errors
    /// If deciding outgrows `budget`. If only the moves do, the verdict stands and [`Run::moves`] has the error.
    pub fn run(&self, word: &Word, budget: Budget) -> Built<Run> {
        self.decide(word, true, budget)
    }

    /// The first configuration, and the one after each of `moves`. It ends at a move that does not fit state and stack.
    pub fn replay<'a>(&'a self, moves: &'a [u32]) -> impl Iterator<Item = Configuration> + 'a {
        let mut moves = moves.iter();
        let first = Configuration { state: self.start, position: 0, stack: self.initial_stack.clone() };
        std::iter::successors(Some(first), move |last| {
            let next = self.transitions.get(*moves.next()? as usize).filter(|next| next.from == last.state)?;
            let stack = [&next.push[..], last.stack.strip_prefix(&next.pop[..])?].concat();
            Some(Configuration { state: next.to, position: last.position + next.read.len(), stack })
        })
    }

    fn decide(&self, word: &Word, tracing: bool, budget: Budget) -> Built<Run> {
        let unknown = self.letters.len() as u32;
        let input: Vec<u32> = word.0.iter().map(|letter| self.letters.symbol(letter).unwrap_or(unknown)).collect();
        let meter = Meter::new(budget);
        if !self.is_deterministic() {
            return self.summarize(&input, tracing, meter);
        }
        let patience = 64 * (input.len() + self.transitions.len() + self.initial_stack.len());
        if let Ok(Some(run)) = self.follow(&input, patience, tracing, meter) {
            return Ok(run);
        }
        let run = match self.follow(&input, patience, false, meter) {
            Ok(Some(run)) => run,
            _ => match self.summarize(&input, tracing, meter)? {
                run if run.accepted || !tracing => return Ok(run),
                run => run,
            },
        };
        Ok(match self.follow(&input, usize::MAX, true, meter) {
            Ok(whole) => whole.unwrap_or(run),
            Err(limit) => Run { moves: Err(limit), ..run },
        })
    }

    /// Whether it accepts here, if the input is read.
    pub(super) fn is_satisfied(&self, state: StateId, stack_is_empty: bool) -> bool {
        match self.acceptance {
            Acceptance::FinalState => self.is_accepting(state),
            Acceptance::EmptyStack => stack_is_empty,
            Acceptance::Both => self.is_accepting(state) && stack_is_empty,
        }
    }
}
