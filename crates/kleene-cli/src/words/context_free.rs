//! The words of a grammar or a pushdown automaton.

use std::io::Write;

use anyhow::{Result, ensure};
use kleene_automata::Budget;
use kleene_grammar::Grammar;

use super::{Args, INFINITE, of_length, print, print_count};
use crate::progress::Progress;

/// About what it costs to find one word.
const STEPS_FOR_A_WORD: u64 = 1000;

pub fn words(out: &mut impl Write, args: &Args, mut grammar: Grammar, budget: Budget) -> Result<()> {
    let longest = args.length.or(args.max_length);
    if longest.or(args.limit).is_none() && !grammar.is_finite() {
        ensure!(args.count, INFINITE);
        return print_count(out, args, "infinite".into());
    }
    if let Some(length) = args.length {
        grammar = grammar.intersection(&of_length(grammar.terminals(), length, budget)?, budget)?;
    }
    let mut words = grammar.words(longest.unwrap_or(usize::MAX), budget).take(args.limit.unwrap_or(usize::MAX));
    if !args.count {
        return words.try_for_each(|word| print(out, args, &grammar.terminals().spell(&word?)));
    }
    // A word may have many trees, so there is no way but to list them.
    let (progress, mut count) = (Progress::start(), 0u64);
    for word in words {
        count += 1;
        word.and(budget.check(0, count.saturating_mul(STEPS_FOR_A_WORD)))?;
        progress.show(|| format!("{count} words so far"));
    }
    progress.erase();
    print_count(out, args, count.to_string())
}
