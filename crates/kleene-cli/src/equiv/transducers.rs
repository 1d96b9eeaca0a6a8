//! Two transducers, compared as acceptors of their own runs.
//!
//! Every prefix of an input is an input, so two machines agree on all inputs just if they agree
//! step by step. Each becomes an automaton whose letters are pairs of a symbol and an output.

use anyhow::{Context, Result};
use kleene_automata::{
    Budget, Symbol,
    finite::{Automaton, AutomatonBuilder, Letters, Transducer, Word},
};
use kleene_syntax::Letter;

use crate::decide::{Finding, How};

/// A pair's name starts with its symbol in this many digits, so that pairs sort as their inputs do.
const DIGITS: usize = 10;

/// The least input on which the outputs differ. A Moore machine's first output, which a Mealy
/// machine has no way to give, counts only against another Moore machine.
pub fn difference(pair: [&Transducer; 2], budget: Budget) -> Result<Finding> {
    let both_moore = pair.iter().all(|transducer| transducer.is_moore());
    let outputs = |word: &Word| {
        pair.map(|transducer| {
            let run = transducer.run(word);
            let skipped = usize::from(transducer.is_moore() && !both_moore);
            run.finished.then(|| run.outputs.into_iter().skip(skipped).collect::<String>())
        })
    };
    let sigma = pair[0].machine().letters().union(pair[1].machine().letters());
    let mut word = Word::default();
    let [first, second] = outputs(&word);
    if first == second {
        let [a, b] = pair.map(|transducer| runs(transducer, &sigma));
        let Some(witness) = a.difference_from(&b, budget)? else { return Ok(Finding::Holds) };
        let inputs = witness.word.0.iter().map(|pair| input(pair, &sigma));
        word = Word(inputs.collect::<Option<_>>().context("the counterexample has a letter of neither machine")?);
    }
    Ok(Finding::Differs { word: sigma.spell(&word), how: How::Outputs(outputs(&word)) })
}

fn runs(transducer: &Transducer, sigma: &Letters) -> Automaton {
    let (machine, mut builder) = (transducer.machine(), AutomatonBuilder::default());
    let states: Vec<_> = machine.states().map(|state| builder.state(&state.to_string())).collect();
    states.iter().for_each(|&state| builder.accept(state));
    machine.starts().iter().for_each(|&state| builder.start(states[state as usize]));
    for (from, symbol, to) in machine.edges() {
        let output =
            if transducer.is_moore() { transducer.state_output(to) } else { transducer.edge_output(from, symbol) };
        for symbol in sigma.symbols(machine.letters().get(symbol)) {
            let pair = Letter::named(&format!("{symbol:0DIGITS$}{}", output.unwrap_or_default()));
            builder.edge(states[from as usize], Some(pair), states[to as usize]);
        }
    }
    builder.build()
}

/// The least letter that a pair reads.
fn input(pair: &Letter, sigma: &Letters) -> Option<Letter> {
    let symbol: Symbol = pair.to_string().get(..DIGITS)?.parse().ok()?;
    Some(sigma.get(symbol).least())
}
