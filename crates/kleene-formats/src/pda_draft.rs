//! A pushdown automaton as any reader collects it.

use kleene_automata::finite::Letters;
use kleene_automata::{Budget, StateId};
use kleene_grammar::{Acceptance, Pda, PdaBuilder, StackSymbol};
use kleene_syntax::Letter;

use crate::error::{Error, Result, shown};

#[derive(Default)]
pub struct PdaDraft {
    pub builder: PdaBuilder,
    /// The declared alphabet, if there is one. Moves may read no other letters.
    pub alphabet: Option<Vec<Letter>>,
    /// What each move reads, the symbols it pops and pushes in all, and its line.
    reads: Vec<(Vec<Letter>, usize, usize)>,
}

impl PdaDraft {
    pub fn stack(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<StackSymbol> {
        names.into_iter().map(|name| self.builder.stack_symbol(name.as_ref())).collect()
    }

    pub fn transition(&mut self, [from, to]: [StateId; 2], read: Vec<Letter>, stack: [&[StackSymbol]; 2], line: usize) {
        self.builder.transition(from, &read, stack[0], to, stack[1]);
        self.reads.push((read, stack[0].len() + stack[1].len(), line));
    }

    /// Refuses a string of overlapping classes before it is multiplied out.
    pub fn finish(
        mut self,
        start: StateId,
        stack: Vec<StackSymbol>,
        acceptance: Acceptance,
        budget: Budget,
    ) -> Result<Pda> {
        let declared = self.alphabet.clone().map(Letters::new);
        let used = self.reads.iter().flat_map(|read| &read.0);
        let letters = Letters::new(used.chain(self.alphabet.iter().flatten()).cloned());
        let mut bytes = 0_usize;
        for (read, stacked, line) in &self.reads {
            let is_stray = |letter: &&Letter| declared.as_ref().is_some_and(|all| all.symbol(letter).is_none());
            if let Some(letter) = read.iter().find(is_stray) {
                return Err(Error::at(*line, format!("{} is not in the declared alphabet", shown(letter))));
            }
            let parts = read.iter().map(|letter| letters.symbols(letter).len());
            bytes = bytes.saturating_add(parts.fold(1024 + 16 * (read.len() + stacked), usize::saturating_mul));
            budget.check(bytes, 0).map_err(|limit| Error::from(limit).on(*line))?;
        }
        self.alphabet.into_iter().flatten().for_each(|letter| self.builder.letter(letter));
        Ok(self.builder.build(start, stack, acceptance))
    }
}
