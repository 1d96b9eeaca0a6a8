//! A textbook automaton as a search DFA that matches the whole text or nothing.

use std::sync::Arc;

use kleene_syntax::{Lengths, LookSet, Options};

use super::{Goal, Report, SearchDfa};
use crate::finite::Automaton;
use crate::text::{Decoder, Encoding};
use crate::{Budget, Dfa, OverBudget, StateId, Symbol, minimize};

impl SearchDfa {
    /// The anchored search that reports a match at the end of the text if `automaton` accepts it. If the alphabet has
    /// tokens, the text is the [`token_code`](SearchDfa::token_code) of each symbol.
    ///
    /// # Errors
    /// If the DFA outgrows `budget`, or has more symbols or cells than a table can.
    pub fn whole(automaton: &Automaton, budget: Budget) -> Result<SearchDfa, OverBudget> {
        let (letters, too_big) = (automaton.letters(), OverBudget::Bytes(budget.bytes));
        let ranges = |symbol| match letters.has_tokens() {
            true => SearchDfa::token_code(symbol).map(|code| vec![(code.into(), code.into())]),
            false => Some(letters.get(symbol).ranges()),
        };
        let sets: Vec<Vec<(u32, u32)>> =
            (0..letters.len() as Symbol).map(ranges).collect::<Option<_>>().ok_or(too_big)?;
        let ascii = sets.iter().flatten().all(|range| range.1 < 0x80);
        let (encoding, lengths) =
            (if ascii { Encoding::Bytes } else { Encoding::Chars }, Lengths { min: 0, max: usize::MAX });
        let decoder = Decoder::new(encoding, &sets, LookSet::default(), &Options::default(), lengths).ok_or(too_big)?;
        let columns: Vec<usize> = sets.iter().map(|set| decoder.alphabet().symbol(set[0].0) as usize).collect();

        let own = minimize(&automaton.to_dfa(budget)?);
        let (dead, matched, width) = (own.len() as StateId, own.len() as StateId + 1, decoder.end() as usize + 1);
        Budget { bytes: budget.bytes.min(u32::MAX as usize), ..budget }
            .check((own.len() + 2).saturating_mul(16 * (width + 34)), 0)?;
        let mut next = vec![dead; (own.len() + 2) * width];
        for (state, row) in own.states().zip(next.chunks_mut(width)) {
            columns.iter().zip(own.row(state)).for_each(|(&column, &target)| row[column] = target);
            row[width - 1] = if own.output(state) != 0 { matched } else { dead };
        }
        let table = Dfa::new(width, next, (0..=matched).map(|state| (state == matched).into()).collect(), vec![0]);
        let reports = vec![Report::default(), Report { matched: vec![0], ..Report::default() }];
        Ok(SearchDfa::of(table, reports, Arc::new(decoder), (Goal::Earliest, true, true)).minimized())
    }

    /// The character that stands for `symbol` where the alphabet has tokens.
    pub fn token_code(symbol: Symbol) -> Option<char> {
        char::from_u32(symbol)
    }
}
