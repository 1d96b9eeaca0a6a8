//! Equivalence and minimality of DFAs, straight from their definitions, and the layout of a table.

use super::Failure;
use super::explore::{Work, explore};
use crate::numbered::Numbered;
use crate::search::table::{self, IDLE, MATCH, RESTART, SKIP, START, STOP};
use crate::search::{Goal, SearchDfa, Table};
use crate::{Budget, Dfa, Symbol};

/// Decides that two search DFAs over one decoder make the same reports on every text. Returns the number of pairs of
/// states that texts lead to.
///
/// # Errors
/// A shortest text on which they differ, or the limit that was passed.
pub fn same_reports(first: &SearchDfa, second: &SearchDfa, budget: Budget) -> Result<usize, Failure> {
    let (a, b, decoder) = (&first.dfa, &second.dfa, &first.decoder);
    explore(
        a.starts().iter().copied().zip(b.starts().iter().copied()),
        a.symbols(),
        &Work::new(budget),
        |&(p, q), symbol| (a.next(p, symbol), b.next(q, symbol)),
        |&(p, q)| (first.report(p) != second.report(q)).then_some("the two DFAs make different reports"),
        |context, word| {
            let before = (0..=decoder.end()).rfind(|&symbol| decoder.context_behind(symbol) == context);
            let spellings = super::spellings(decoder);
            before.iter().chain(word).flat_map(|&symbol| &spellings[symbol as usize][0]).copied().collect()
        },
    )
}

/// Decides that some word leads to each state of `dfa`, and that some word tells any two apart. Returns a length that is
/// enough for the latter. Takes up to quadratic time.
///
/// # Errors
/// A state that is not needed, or the limit that was passed.
pub fn minimal(dfa: &Dfa, budget: Budget) -> Result<usize, Failure> {
    let (mut reached, mut stack) = (vec![false; dfa.len()], dfa.starts().to_vec());
    while let Some(state) = stack.pop() {
        if !std::mem::replace(&mut reached[state as usize], true) {
            stack.extend(dfa.row(state).iter().filter(|&&target| !reached[target as usize]));
        }
    }
    if let Some(state) = reached.iter().position(|reached| !reached) {
        return Err(Failure::wrong(format!("no word leads to state {state}")));
    }

    // Two states are in one class if no word of up to `length` symbols tells them apart.
    let mut classes: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
    let (width, mut count) = (dfa.symbols() + 1, 0);
    for length in 1.. {
        budget.check(
            dfa.len() * (4 * width + Numbered::<&[u32]>::BYTES),
            (length * dfa.len() * (32 + 4 * width)) as u64,
        )?;
        let mut signatures = Vec::with_capacity(dfa.len() * width);
        for state in dfa.states() {
            signatures.extend([state].iter().chain(dfa.row(state)).map(|&state| classes[state as usize]));
        }
        let mut numbers = Numbered::new();
        classes = signatures.chunks(width).map(|signature| numbers.number(signature).0).collect();
        if numbers.values.len() == dfa.len() {
            return Ok(length);
        }
        if std::mem::replace(&mut count, numbers.values.len()) == count {
            break;
        }
    }
    // Classes are numbered in order, so the first state that is not in its own repeats the state of that number.
    let (state, twin) = (0..).zip(classes).find(|(state, class)| state != class).expect("some class has two states");
    Err(Failure::wrong(format!("no word tells states {twin} and {state} apart")))
}

/// Decides that every cell, flag and start of `table` says what `search` does. Returns the number of transitions.
///
/// # Errors
/// The first that does not.
pub fn table(table: &Table, search: &SearchDfa) -> Result<usize, Failure> {
    let (dfa, decoder, cells) = (&search.dfa, &search.decoder, table.cells());
    let require = |holds: bool, what: &str, number: u32| match holds {
        true => Ok(()),
        false => Err(Failure::wrong(format!("the table is wrong about {what} {number}"))),
    };
    require(table.search().dfa.len() == dfa.len(), "the number of states, which is", dfa.len() as u32)?;
    let silent = |state| !search.is_match(state) && dfa.row(state).iter().all(|&target| target == state);
    for state in dfa.states() {
        let (id, report, matched) = (table.id(state), search.report(state), search.is_match(state));
        require(table.contains(id) && table::number(cells, id) == state, "the number of state", state)?;
        let row = dfa.row(state).iter().map(|&target| table.id(target));
        require(row.eq(cells[id as usize..].iter().copied().take(dfa.symbols())), "a transition from state", state)?;

        let stops = dfa.row(state).iter().all(|&target| silent(target)) || matched && search.goal == Goal::All;
        let has = |flag: u32| id & flag != 0;
        require([has(MATCH), has(START), has(STOP)] == [matched, report.starts, stops], "the flags of state", state)?;
        require(!has(IDLE) || dfa.starts().contains(&state), "the idleness of state", state)?;
        require(!has(SKIP) || dfa.row(state).contains(&state) && !report.starts, "the loop of state", state)?;
        let detail = table::detail(cells, id);
        let told = |&pattern: &u32| (detail >> 1, detail & 1 == 0) == (pattern, report.start_known);
        require(report.matched.first().is_none_or(told), "the match of state", state)?;
    }
    for (context, &start) in dfa.starts().iter().enumerate() {
        require(table.starts()[context] == table.id(start), "the start in context", context as u32)?;
    }
    for byte in decoder.direct_bytes().iter() {
        let symbol = decoder.alphabet().symbol(byte.into());
        require(Symbol::from(decoder.byte_symbols()[usize::from(byte)]) == symbol, "the symbol of byte", byte.into())?;
        let start = [RESTART, table.starts()[decoder.context_behind(symbol)]];
        require(start.contains(&table.starts_after()[usize::from(byte)]), "the start after byte", byte.into())?;
    }
    Ok(dfa.len() * dfa.symbols())
}
