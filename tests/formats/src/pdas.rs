//! Pushdown automata.

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_choices::Choices;
use kleene_formats::{Format, Model};
use kleene_grammar::{Acceptance, PdaBuilder};
use kleene_syntax::Letter;

use crate::{each_format, letters, names, same, string};

/// A written pushdown automaton reads back as itself, or from JFLAP's format as one that accepts the same words.
///
/// # Errors
/// The file and what differed.
pub fn check_pda(choices: &mut impl Choices) -> Result<(), String> {
    let mut builder = PdaBuilder::default();
    let states: Vec<_> = names(choices, &["p", "q"]).into_iter().map(|name| builder.state(name)).collect();
    let stack: Vec<_> = names(choices, &["A", "Z", "$"]).into_iter().map(|name| builder.stack_symbol(name)).collect();
    let letters = letters(choices);
    letters.iter().for_each(|letter| builder.letter(letter.clone()));
    string(choices, &states, 2).into_iter().for_each(|state| builder.accept(state));
    for _ in 0..choices.between(0, 6) {
        let (read, pop, push) = (string(choices, &letters, 2), string(choices, &stack, 2), string(choices, &stack, 2));
        builder.transition(choices.pick(&states), &read, &pop, choices.pick(&states), &push);
    }
    let acceptance = choices.pick(&[Acceptance::FinalState, Acceptance::EmptyStack, Acceptance::Both]);
    let pda = builder.build(choices.pick(&states), string(choices, &stack, 2), acceptance);
    let least: Vec<_> = letters.iter().map(Letter::least).collect();
    let words: Vec<_> = (0..4).map(|most| Word(string(choices, &least, most))).collect();
    each_format(&Model::Pda(pda.clone()), &[Format::Jflap], |format, again, _| match again {
        Model::Pda(again) if format == Format::Jflap => words.iter().try_for_each(|word| {
            same((word, pda.accepts(word, Budget::default())), (word, again.accepts(word, Budget::default())))
        }),
        again => same(Model::Pda(pda.clone()), again),
    })
}

#[test]
fn written_pdas_read_back() {
    crate::run(check_pda);
}
