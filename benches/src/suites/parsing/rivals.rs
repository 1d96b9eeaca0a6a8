//! The parsers that Kleene's is timed against.

use anyhow::{Result, ensure};
use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_grammar::{Grammar, Symbol};

/// The textbook's three loops, on a grammar in Chomsky form with a word of bits for each cell. The word is not empty.
pub fn cubic(grammar: &Grammar, word: &Word) -> Result<bool> {
    let grammar = grammar.chomsky_form(Budget::default())?;
    ensure!(grammar.nonterminals().len() <= 32, "a cell holds 32 nonterminals");
    let n = word.0.len();
    // Each cell is kept by start and by end, so that the inner loop reads memory in order.
    let (mut by_start, mut by_end, mut pairs) = (vec![0u32; n * n], vec![0u32; n * n], Vec::new());
    for rule in grammar.rules() {
        match rule.body[..] {
            [Symbol::Nonterminal(b), Symbol::Nonterminal(c)] => pairs.push([rule.head, b, c].map(|name| 1u32 << name)),
            [Symbol::Terminal(terminal)] => {
                for at in (0..n).filter(|&at| grammar.terminals().symbol(&word.0[at]) == Some(terminal)) {
                    by_start[at * n + at] |= 1 << rule.head;
                    by_end[at * n + at] |= 1 << rule.head;
                }
            }
            _ => {}
        }
    }
    for (first, last) in (1..n).flat_map(|more| (0..n - more).map(move |first| (first, first + more))) {
        let splits = by_start[first * n..][first..last].iter().zip(&by_end[last * n..][first + 1..=last]);
        let mut cell = 0;
        for (&left, &right) in splits.filter(|&(&left, &right)| left != 0 && right != 0) {
            pairs.iter().filter(|[_, b, c]| left & b != 0 && right & c != 0).for_each(|[head, ..]| cell |= head);
        }
        (by_start[first * n + last], by_end[last * n + first]) = (cell, cell);
    }
    Ok(by_start[n - 1] >> grammar.start() & 1 == 1)
}

/// Says which words a prepared grammar accepts. One call leaves nothing for the next.
pub type Recognize<'g> = Box<dyn Fn(&[Word]) -> Vec<bool> + 'g>;

/// Does all the work that depends on the grammar alone.
pub type Prepare = fn(&Grammar) -> Recognize<'_>;

/// The Earley parser `gearley`, building no forest, if it is compiled in.
pub const GEARLEY: Option<Prepare> = cfg_select! {
    feature = "gearley" => { Some(gearley) }
    _ => { None }
};

#[cfg(feature = "gearley")]
fn gearley(grammar: &Grammar) -> Recognize<'_> {
    let mut theirs = cfg::earley::Grammar::new();
    let first_terminal = grammar.nonterminals().len();
    let symbols: Vec<cfg::Symbol> = (0..first_terminal + grammar.terminals().len()).map(|_| theirs.sym()).collect();
    let symbol = |symbol: &Symbol| match *symbol {
        Symbol::Nonterminal(nonterminal) => symbols[nonterminal as usize],
        Symbol::Terminal(terminal) => symbols[first_terminal + terminal as usize],
    };
    for rule in grammar.rules() {
        theirs.rule(symbols[rule.head as usize]).rhs(rule.body.iter().map(symbol).collect::<Vec<_>>());
    }
    theirs.set_start(symbols[grammar.start() as usize]);
    let prepared = gearley::grammar::InternalGrammar::from_grammar(&theirs);
    Box::new(move |words| {
        let mut recognizer = gearley::recognizer::Recognizer::new(&prepared, gearley::forest::NullForest);
        let accepts = |word: &Word| {
            recognizer.reset();
            let mut read = |terminal| {
                recognizer.begin_earleme();
                recognizer.scan(symbols[first_terminal + terminal as usize], ());
                recognizer.end_earleme()
            };
            word.0.iter().all(|letter| grammar.terminals().symbol(letter).is_some_and(&mut read))
                && recognizer.is_finished()
        };
        words.iter().map(accepts).collect()
    })
}

#[test]
fn the_cubic_loop_recognises() {
    let grammar = super::grammar(super::AMBIGUOUS.as_bytes()).unwrap();
    let verdicts = ["a", "(a+a)*a", "(a+a", "a+*a"].map(|word| cubic(&grammar, &word.into()).unwrap());
    assert_eq!(verdicts, [true, true, false, false]);
}
