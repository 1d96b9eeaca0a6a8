//! A grammar made ready for parsing.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use kleene_automata::finite::Word;
use kleene_automata::{Budget, OverBudget};
use kleene_grammar::Grammar;
use rayon::prelude::*;

use crate::Chart;
use crate::binary::Binary;
use crate::fill::Filler;

/// A parser for one grammar. Making it takes time linear in the grammar, and any number of threads may share it.
pub struct Parser<'g> {
    grammar: &'g Grammar,
    pub(crate) binary: Binary,
    progress: Box<dyn Fn(Stage, f64) + Send + Sync + 'g>,
    /// Working memory that no thread is using.
    idle: Mutex<Vec<Filler>>,
}

/// A part of parsing that can take long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Filling a chart.
    Chart,
    /// Going through a forest for a count or a probability.
    Forest,
}

impl<'g> Parser<'g> {
    /// The parser of `grammar`, which may be ambiguous and left-recursive, and have ε-rules and unit cycles.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser { grammar, binary: Binary::new(grammar), progress: Box::new(|_, _| {}), idle: Mutex::default() }
    }

    /// The same parser, which often tells `report`, from any thread, what fraction of a stage is done.
    #[must_use]
    pub fn with_progress(self, report: impl Fn(Stage, f64) + Send + Sync + 'g) -> Parser<'g> {
        Parser { progress: Box::new(report), ..self }
    }

    /// Its grammar.
    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// The chart of `word`. A long word is parsed on several threads. No symbol derives a letter outside the alphabet.
    ///
    /// # Errors
    /// If the chart would outgrow `budget`. What its length alone calls for is checked before anything is allocated,
    /// and then each tile as it is made.
    pub fn chart(&self, word: &Word, budget: Budget) -> Result<Chart<'_>, OverBudget> {
        Chart::new(self, word, budget)
    }

    /// Parses many words at once, each within `budget`, and gives what `ask` makes of each chart, in their order.
    pub fn map_charts<T: Send>(
        &self,
        words: &[Word],
        budget: Budget,
        ask: impl Fn(&Chart) -> Result<T, OverBudget> + Sync,
    ) -> Vec<Result<T, OverBudget>> {
        words.par_iter().map(|word| ask(&self.chart(word, budget)?)).collect()
    }

    pub(crate) fn report(&self, stage: Stage, done: f64) {
        (self.progress)(stage, done);
    }

    pub(crate) fn with_filler<T>(&self, work: impl FnOnce(&mut Filler) -> crate::Result<T>) -> crate::Result<T> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut filler = spare.unwrap_or_else(|| Filler::new(&self.binary));
        let result = work(&mut filler)?;
        idle().push(filler);
        Ok(result)
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("grammar", self.grammar).finish_non_exhaustive()
    }
}
