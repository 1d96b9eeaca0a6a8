//! Where a rejected word goes wrong.
//!
//! The chart is built bottom-up and knows nothing of context, so this goes over it from left to right as Earley's
//! predictor would: where `A → B C` is expected and `B` spans from there, `C` is expected at the ends of those spans.

use kleene_syntax::Letter;
use rustc_hash::FxHashMap;

use crate::Chart;
use crate::binary::{NONE, Sym};
use crate::bits::{Bits, SIDE};

/// Why a word is not in the language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The length of its longest prefix that some word of the language begins with; 0 if the language is empty.
    pub position: usize,
    /// The letters that can follow that prefix, in order.
    pub expected: Vec<Letter>,
    /// Whether that prefix is in the language, so that the word could have ended there.
    pub could_end: bool,
}

impl Rejection {
    pub(crate) fn of(chart: &Chart) -> Rejection {
        let (binary, grammar) = (chart.binary(), chart.parser.grammar());
        // For each stretch, where in it each symbol is expected because of what came before.
        let mut awaited = vec![FxHashMap::<Sym, Bits>::default(); chart.stretches()];
        awaited[0].insert(grammar.start(), Bits::only(0));
        let (mut expected_at, mut expected) = (vec![NONE; binary.symbols], Vec::new());
        let mut beginning = FxHashMap::<Sym, Vec<_>>::default();
        let mut position = 0;
        loop {
            let (stretch, here) = (position / SIDE, position as u8);
            if here == 0 {
                beginning.clear();
                for ends in stretch..chart.stretches() {
                    for matrix in &chart.tile(stretch, ends).matrices {
                        beginning.entry(matrix.symbol).or_default().push((ends, matrix));
                    }
                }
            }
            let mut todo: Vec<Sym> = awaited[stretch].iter().filter(|e| e.1.contains(here)).map(|e| *e.0).collect();
            expected.clear();
            while let Some(symbol) = todo.pop() {
                if std::mem::replace(&mut expected_at[symbol as usize], position as u32) == position as u32 {
                    continue;
                }
                expected.extend(binary.is_terminal(symbol).then_some(symbol));
                for [first, second] in binary.productions[symbol].iter().map(|production| production.body) {
                    todo.extend((first != NONE).then_some(first));
                    if second == NONE {
                        continue;
                    }
                    todo.extend(binary.is_nullable(first).then_some(second));
                    for (ends, matrix) in beginning.get(&first).into_iter().flatten() {
                        if matrix.starts.contains(here) {
                            *awaited[*ends].entry(second).or_default() |= matrix.row(here);
                        }
                    }
                }
            }
            if !chart.letters.get(position).is_some_and(|letter| expected.contains(letter)) {
                break;
            }
            position += 1;
        }
        expected.sort_unstable();
        let letter = |symbol: Sym| grammar.terminals().get(symbol - binary.nonterminals).clone();
        let could_end = chart.derives(grammar.start(), 0, position);
        Rejection { position, expected: expected.into_iter().map(letter).collect(), could_end }
    }
}
