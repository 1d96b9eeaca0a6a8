//! Reduction to normal form.

use std::fmt;

use kleene_automata::{Budget, OverBudget};

use crate::graph::capped;
use crate::rewrite::Rewriter;
use crate::{Term, krivine};

/// Which redex is contracted next. Both orders also reduce under abstractions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The leftmost outermost one. It reaches the normal form if there is one.
    #[default]
    Normal,
    /// The leftmost innermost one: a function and its argument are in normal form before it is applied.
    Applicative,
}

/// The end of a reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NormalForm {
    /// The term, which has no redex.
    pub term: Term,
    /// The β-steps that led to it.
    pub steps: u64,
}

/// A reduction that was stopped. The term may still have a normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unfinished {
    /// The β-steps taken.
    pub steps: u64,
    /// The part of the budget that ran out, or `None` if it was the β-steps.
    pub over: Option<OverBudget>,
}

impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no normal form after {} steps", self.steps)?;
        self.over.map_or(Ok(()), |over| write!(f, ": going on {over}"))
    }
}

impl std::error::Error for Unfinished {}

impl Term {
    /// Reduces it until no redex is left, in at most `max_steps` β-steps.
    ///
    /// # Errors
    /// If the steps or the budget run out first.
    pub fn normalize(&self, order: Order, max_steps: u64, budget: Budget) -> Result<NormalForm, Unfinished> {
        let budget = capped(budget);
        let mut steps = 0;
        let term = match order {
            Order::Normal => krivine::normalize(self, &mut steps, max_steps, budget),
            Order::Applicative => Rewriter::new(self, order, budget).and_then(|mut rewriter| {
                while rewriter.find_redex() {
                    if steps == max_steps {
                        return Ok(None);
                    }
                    rewriter.contract()?;
                    steps += 1;
                }
                rewriter.term().map(Some)
            }),
        };
        match term {
            Ok(Some(term)) => Ok(NormalForm { term, steps }),
            stopped => Err(Unfinished { steps, over: stopped.err() }),
        }
    }

    /// The term after each β-step. It ends with the normal form, with an error if the budget runs out, or never.
    ///
    /// ```
    /// use kleene_automata::Budget;
    /// use kleene_lambda::{Order, Term};
    ///
    /// let term: Term = "(λx.x x) ((λy.y) z)".parse()?;
    /// let trace = term.trace(Order::Applicative, Budget::default()).map(|term| term.unwrap().to_string());
    /// assert_eq!(trace.collect::<Vec<_>>(), ["(λx.x x) z", "z z"]);
    /// # Ok::<(), kleene_lambda::ParseError>(())
    /// ```
    pub fn trace(&self, order: Order, budget: Budget) -> impl Iterator<Item = Result<Term, OverBudget>> + use<> {
        let mut state = Some(Rewriter::new(self, order, capped(budget)));
        std::iter::from_fn(move || {
            let mut rewriter = match state.take()? {
                Ok(rewriter) => rewriter,
                Err(over) => return Some(Err(over)),
            };
            let term = rewriter.find_redex().then(|| rewriter.contract().and_then(|()| rewriter.term()))?;
            state = term.is_ok().then_some(Ok(rewriter));
            Some(term)
        })
    }
}
