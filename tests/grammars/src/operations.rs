//! Operations on grammars, and the ways to and from finite automata, against operations on sets of words.

use std::collections::BTreeSet;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_choices::Choices;
use kleene_grammar::{Grammar, Pda};

use crate::forms::{check_names, is_useful};
use crate::generate::{self, describe};
use crate::{naive, same, text};

const LENGTH: usize = 4;

type Words = BTreeSet<Word>;

fn product(left: &Words, right: &Words) -> Words {
    let after = |a: &Word| {
        Vec::from_iter(
            right.iter().take_while(|b| a.0.len() + b.0.len() <= LENGTH).map(|b| Word([&a.0[..], &b.0].concat())),
        )
    };
    left.iter().flat_map(after).collect()
}

/// Union, concatenation, star, reversal and substitution.
pub fn check_operations(choices: &mut impl Choices) -> Result<(), String> {
    let (first, second) = (generate::grammar(choices), generate::grammar(choices));
    let (ours, theirs) = (naive::language(&first, LENGTH), naive::language(&second, LENGTH));
    let empty = Words::from([Word::default()]);
    let (name, result, expected) = match choices.below(5) {
        0 => ("union", first.union(&second), &ours | &theirs),
        1 => ("concat", first.concat(&second), product(&ours, &theirs)),
        2 => ("star", first.star(), (0..LENGTH).fold(empty, |words, _| &words | &product(&words, &ours))),
        3 => {
            ("reverse", first.reverse(), ours.iter().map(|word| Word(word.0.iter().rev().cloned().collect())).collect())
        }
        _ => {
            // With no ε in the image, no longer word can shrink to the length.
            let (image, words) = (second.without_empty_word(Budget::default()).map_err(text)?, &theirs - &empty);
            let replaced = |word: &Word| {
                word.0.iter().fold(empty.clone(), |so_far, letter| match *letter == 'a'.into() {
                    true => product(&so_far, &words),
                    false => product(&so_far, &Words::from([Word(vec![letter.clone()])])),
                })
            };
            ("substitute", first.substitute(&[('a'.into(), image)]), ours.iter().flat_map(replaced).collect())
        }
    };
    let checked = same(name, naive::language(&result, LENGTH), expected).and_then(|()| check_names(&result));
    checked.map_err(|error| format!("{} with {}: {error}", describe(&first), describe(&second)))
}

/// Intersection and difference with an automaton.
pub fn check_intersection(choices: &mut impl Choices) -> Result<(), String> {
    let (grammar, automaton, budget) = (generate::grammar(choices), generate::automaton(choices), Budget::default());
    let inside = choices.one_in(2);
    let check = || {
        let result =
            if inside { grammar.intersection(&automaton, budget) } else { grammar.difference(&automaton, budget) };
        let (result, mut expected) = (result.map_err(text)?, naive::language(&grammar, LENGTH));
        expected.retain(|word| automaton.accepts(word) == inside);
        same("words", naive::language(&result, LENGTH), expected)?;
        same("all useful", is_useful(&result), true)?;
        check_names(&result)
    };
    check().map_err(|error| format!("{} {} {automaton:?}: {error}", describe(&grammar), if inside { "∩" } else { "−" }))
}

/// An automaton comes back from its right- and left-linear grammars, and a grammar that gives an automaton has its words.
pub fn check_regular(choices: &mut impl Choices) -> Result<(), String> {
    let (automaton, grammar, budget) = (generate::automaton(choices), generate::grammar(choices), Budget::default());
    let check = || {
        let right = Grammar::from_automaton(&automaton);
        let left = Grammar::from_automaton(&automaton.reverse()).reverse();
        same("linear", (right.is_right_linear(), left.is_left_linear()), (true, true))?;
        check_names(&right)?;
        let mixed = left.concat(&right).union(&right.concat(&left)).star();
        let all = naive::all_words(automaton.letters(), 3);
        let accepted: Words = all.iter().filter(|word| automaton.accepts(word)).cloned().collect();
        for word in &all {
            same("as a PDA", Pda::from_automaton(&automaton).accepts(word, budget), Ok(accepted.contains(word)))?;
        }
        for linear in [&right, &left] {
            same("words", &naive::language(linear, 3), &accepted)?;
            let back = linear.to_automaton(budget).map_err(text)?.ok_or("a linear grammar gives no automaton")?;
            same("difference", back.difference_from(&automaton, budget), Ok(None))?;
            same("a state for each nonterminal", back.state_count() <= linear.nonterminals().len() + 1, true)?;
        }
        same("strongly regular", mixed.to_automaton(budget).map_err(text)?.is_some(), true)?;
        for grammar in [&grammar, &mixed] {
            let Some(result) = grammar.to_automaton(budget).map_err(text)? else {
                same("linear", grammar.is_left_linear() || grammar.is_right_linear(), false)?;
                continue;
            };
            let accepted =
                naive::all_words(grammar.terminals(), LENGTH).into_iter().filter(|word| result.accepts(word));
            same("words", accepted.collect(), naive::language(grammar, LENGTH))?;
        }
        Ok(())
    };
    check().map_err(|error: String| format!("{} and {automaton:?}: {error}", describe(&grammar)))
}

#[test]
fn operations() {
    crate::for_seeds(500, check_operations);
}

#[test]
fn intersection() {
    crate::for_seeds(500, check_intersection);
}

#[test]
fn regular() {
    crate::for_seeds(400, check_regular);
}
