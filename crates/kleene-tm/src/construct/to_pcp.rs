//! From a machine and a word to the modified correspondence problem.
//!
//! A solution spells an accepting run, one `< … >` for each configuration, with the bottom a configuration ahead. The state
//! stands before the head's cell. Once it accepts, it swallows the tape a cell at a time until the top has caught up.

use kleene_automata::Budget;
use rustc_hash::FxHashSet;

use super::Error;
use super::standard::{ACCEPT, standard};
use crate::pcp::Problem;
use crate::{Action, Machine, Move, Read, Write};

/// The bytes charged for a tile.
const TILE_BYTES: usize = 320;

/// A problem with a forced first tile that is solvable exactly if `machine` accepts `word`, a list of the names of symbols
/// (or halts on it, if it has no notion of accepting). [`Problem::to_plain`] removes the forcing.
///
/// # Errors
/// If the budget runs out.
pub fn to_pcp(machine: &Machine, word: &[&str], budget: Budget) -> Result<Problem, Error> {
    let machine = standard(machine, word, false, budget)?;
    let symbols: Vec<&str> = machine.symbols().map(|symbol| machine.symbol_name(symbol)).collect();
    let size = |action: &Action| if action.movement == Move::Left { symbols.len() + 1 } else { 2 };
    let count: usize = machine.transitions().iter().map(|transition| size(&transition.actions[0])).sum();
    let bytes = (count + 3 * symbols.len()).saturating_mul(TILE_BYTES);
    budget.check(bytes, bytes as u64)?;

    let mut taken: FxHashSet<String> = symbols.iter().map(|&name| name.into()).collect();
    let mut unused = |hint: &str| {
        let mut name = hint.to_owned();
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        name
    };
    let states: Vec<String> = machine.states().map(|state| unused(machine.name(state))).collect();
    let marks = ["#", "<", ">"].map(unused);
    let ([edge, open, close], blank, accept) =
        (marks.each_ref().map(|mark| &**mark), symbols[0], &*states[ACCEPT as usize]);

    let mut tiles = vec![(vec![edge], [&[edge, open, &states[machine.start() as usize]], word, &[close]].concat())];
    tiles.extend(symbols.iter().chain(&[open, close]).map(|&symbol| (vec![symbol], vec![symbol])));
    let mut reads_blank = vec![false; states.len()];
    for transition in machine.transitions() {
        let Action { read: Read::Symbol(read), write: Write::Symbol(write), movement } = transition.actions[0] else {
            unreachable!("the standard form has no wildcards")
        };
        let (from, to) = (&*states[transition.from as usize], &*states[transition.to as usize]);
        if read == Machine::BLANK && !std::mem::replace(&mut reads_blank[transition.from as usize], true) {
            tiles.push((vec![from, close], vec![from, blank, close]));
        }
        let (read, write) = (symbols[read as usize], symbols[write as usize]);
        match movement {
            Move::Right => tiles.push((vec![from, read], vec![write, to])),
            Move::Stay => tiles.push((vec![from, read], vec![to, write])),
            Move::Left => {
                tiles.extend(symbols.iter().map(|&left| (vec![left, from, read], vec![to, left, write])));
                tiles.push((vec![open, from, read], vec![open, to, blank, write]));
            }
        }
    }
    tiles.extend(
        symbols.iter().flat_map(|&symbol| [vec![accept, symbol], vec![symbol, accept]]).map(|top| (top, vec![accept])),
    );
    tiles.push((vec![open, accept, close, edge], vec![edge]));
    Ok(Problem::new(tiles).with_first(0).expect("there is a tile"))
}
