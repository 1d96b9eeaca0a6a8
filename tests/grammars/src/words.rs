//! Listing words, pumping, the bounded searches and derivations against brute force.

use kleene_automata::Budget;
use kleene_automata::finite::{Witness, Word};
use kleene_choices::Choices;
use kleene_grammar::{Grammar, Pumping, Search, Symbol, Tree};

use crate::generate::{self, describe};
use crate::{naive, same, text};

/// The words in order, the shortest, and finiteness with its proof either way.
pub fn check_words(choices: &mut impl Choices) -> Result<(), String> {
    let (grammar, budget) = (generate::grammar(choices), Budget::default());
    let check = || {
        let expected = Vec::from_iter(naive::language(&grammar, 5));
        same("words", grammar.words(5, budget).collect(), Ok(expected.clone()))?;
        let first = grammar.words(usize::MAX, budget).next().transpose();
        same("shortest", grammar.shortest_word(budget), first)?;
        let witness = grammar.pump_witness(budget).map_err(text)?;
        same("finite", grammar.is_finite(), witness.is_none())?;
        match witness {
            Some(pumping) => check_pumping(&grammar, &pumping),
            // Four nonterminals with bodies of four symbols give no longer word without a loop.
            None => same(
                "a long word",
                grammar.words(usize::MAX, budget).take(300).flatten().find(|w| w.0.len() > 256),
                None,
            ),
        }?;
        let list_ends = grammar.words(usize::MAX, budget).take(20).count() < 20;
        same("few words, yet infinite", list_ends && !grammar.is_finite(), false)?;
        let loops = grammar.to_pda().to_grammar(budget).map_err(text)?;
        same("finite by way of a PDA", loops.is_finite(), grammar.is_finite())
    };
    check().map_err(|error| format!("{}: {error}", describe(&grammar)))
}

/// The least ambiguous word, its trees and their derivations.
pub fn check_ambiguity(choices: &mut impl Choices) -> Result<(), String> {
    let grammar = generate::weighted_grammar(choices);
    let check = || {
        let is_ambiguous = |word: &Word| naive::count(&grammar, word) != Some(1u32.into());
        let expected = naive::language(&grammar, 4).into_iter().find(is_ambiguous);
        let found = outcome(grammar.ambiguity(4, Budget::default()), &[&grammar])?;
        same("word", found.as_ref().map(|found| &found.word), expected.as_ref())?;
        let Some(found) = found else { return Ok(()) };
        same("the trees differ", found.trees[0] != found.trees[1], true)?;
        found.trees.iter().try_for_each(|tree| check_tree(&grammar, tree, &found.word))
    };
    check().map_err(|error| format!("{}: {error}", describe(&grammar)))
}

/// Bounded inclusion and equivalence, also of grammars that are much alike.
pub fn check_comparison(choices: &mut impl Choices) -> Result<(), String> {
    let (first, other, budget) = (generate::grammar(choices), generate::grammar(choices), Budget::default());
    let second = match choices.below(5) {
        0 => other,
        1 => first.union(&other),
        2 => first.reverse(),
        3 => first.difference(&generate::automaton(choices), budget).map_err(text)?,
        _ => first.chomsky_form(budget).map_err(text)?,
    };
    let check = || {
        let (ours, theirs) = (naive::language(&first, 4), naive::language(&second, 4));
        same(
            "inclusion",
            outcome(first.not_included_in(&second, 4, budget), &[&first])?,
            (&ours - &theirs).pop_first(),
        )?;
        let witness = (&ours ^ &theirs).pop_first().map(|word| Witness { in_first: ours.contains(&word), word });
        same("equivalence", outcome(first.difference_from(&second, 4, budget), &[&first, &second])?, witness)
    };
    check().map_err(|error| format!("{} against {}: {error}", describe(&first), describe(&second)))
}

/// What a search up to 4 letters found. It must say `Never` exactly if `sources` have no longer word.
fn outcome<T>(search: Search<T>, sources: &[&Grammar]) -> Result<Option<T>, String> {
    let is_short =
        |source: &&Grammar| source.words(usize::MAX, Budget::default()).flatten().all(|word| word.0.len() <= 4);
    match search {
        Search::Found(found) => Ok(Some(found)),
        Search::Never => same("all were tried", true, sources.iter().all(is_short)).map(|()| None),
        Search::NoneUpTo(length) => same("bound", (length, false), (4, sources.iter().all(is_short))).map(|()| None),
        Search::OverBudget { limit, .. } => Err(text(limit)),
    }
}

fn check_pumping(grammar: &Grammar, Pumping { u, v, x, y, z }: &Pumping) -> Result<(), String> {
    same("something to pump", v.0.len() + y.0.len() > 0, true)?;
    let pumped = (0..3)
        .map(|times| Word::from(&*format!("{u}{}{x}{}{z}", v.to_string().repeat(times), y.to_string().repeat(times))));
    same("pumped out", pumped.filter(|word| word.0.len() <= 16).find(|word| !naive::accepts(grammar, word)), None)
}

/// `tree` is one for `word`, and each form of its derivations comes from the last by a rule at the proper place.
pub fn check_tree(grammar: &Grammar, tree: &Tree, word: &Word) -> Result<(), String> {
    same("the tree's word", &tree.word(grammar), word)?;
    let product: f64 = tree.rules().iter().map(|&rule| grammar.rules()[rule as usize].probability).product();
    same("probability", (tree.log_probability(grammar).exp() - product).abs() <= 1e-9 * product, true)?;
    let leaves: Vec<_> =
        word.0.iter().filter_map(|letter| grammar.terminals().symbol(letter)).map(Symbol::Terminal).collect();
    for (forms, from_right) in
        [(Vec::from_iter(tree.leftmost(grammar)), false), (tree.rightmost(grammar).collect(), true)]
    {
        same("forms", forms.len(), tree.rules().len() + 1)?;
        same("ends", (&forms[0], forms.last()), (&vec![Symbol::Nonterminal(grammar.start())], Some(&leaves)))?;
        for pair in forms.windows(2) {
            let mut open = (0..pair[0].len()).filter(|&at| matches!(pair[0][at], Symbol::Nonterminal(_)));
            let at = if from_right { open.next_back() } else { open.next() }.ok_or("a form follows the word")?;
            let mut rules = grammar.rules().iter().filter(|rule| Symbol::Nonterminal(rule.head) == pair[0][at]);
            same(
                "a step",
                rules.any(|rule| [&pair[0][..at], &rule.body, &pair[0][at + 1..]].concat() == pair[1]),
                true,
            )?;
        }
    }
    let Some(pumping @ Pumping { u, v, x, y, z }) = &tree.pump(grammar, word) else { return Ok(()) };
    same("the parts", format!("{u}{v}{x}{y}{z}"), word.to_string())?;
    check_pumping(grammar, pumping)
}

#[test]
fn words() {
    crate::for_seeds(500, check_words);
}

#[test]
fn ambiguity() {
    crate::for_seeds(600, check_ambiguity);
}

#[test]
fn comparison() {
    crate::for_seeds(500, check_comparison);
}
