//! Sets of nonterminals, removals and normal forms against brute force.

use std::collections::BTreeSet;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_choices::Choices;
use kleene_grammar::{Grammar, Nonterminal, Rule, Symbol, working};

use crate::generate::{self, describe};
use crate::{naive, same, text};

/// Nullable, productive and reachable nonterminals are the least sets closed under the rules.
pub fn check_sets(choices: &mut impl Choices) -> Result<(), String> {
    let grammar = generate::grammar(choices);
    let check = || {
        same("nullable", grammar.nullable(), closed(&grammar, false))?;
        same("productive", grammar.productive(), closed(&grammar, true))?;
        same("empty", grammar.is_empty(), !closed(&grammar, true).contains(&grammar.start()))?;
        let mut reachable = BTreeSet::from([grammar.start()]);
        for rule in grammar.nonterminals().flat_map(|_| grammar.rules()) {
            if reachable.contains(&rule.head) {
                reachable.extend(children(rule));
            }
        }
        same("reachable", grammar.reachable(), Vec::from_iter(reachable))?;
        same("in Chomsky form", grammar.is_chomsky_form(), has_shapes(&grammar, is_chomsky))?;
        same("in Greibach form", grammar.is_greibach_form(), has_shapes(&grammar, is_greibach))
    };
    check().map_err(|error| format!("{}: {error}", describe(&grammar)))
}

/// Every transformation keeps language and alphabet and gives its form, which the last table of its working shows.
pub fn check_forms(choices: &mut impl Choices) -> Result<(), String> {
    let (grammar, budget) = (generate::grammar(choices), Budget::default());
    let words = naive::language(&grammar, 4);
    let (name, result, steps, has_form): (_, _, _, fn(&Grammar) -> bool) = match choices.below(5) {
        0 => ("useful", Ok(grammar.remove_useless()), working::remove_useless(&grammar, budget), is_useful),
        1 => ("ε-free", grammar.remove_epsilon(budget), working::remove_epsilon(&grammar, budget), |result| {
            has_shapes(result, |_| true)
        }),
        2 => ("unit-free", grammar.remove_units(budget), working::remove_units(&grammar, budget), |result| {
            result.rules().iter().all(|rule| shape(rule) != "N")
        }),
        3 => ("Chomsky", grammar.chomsky_form(budget), working::chomsky_form(&grammar, budget), |result| {
            has_shapes(result, is_chomsky) && result.is_chomsky_form() && is_useful(result)
        }),
        _ => ("Greibach", grammar.greibach_form(budget), working::greibach_form(&grammar, budget), |result| {
            has_shapes(result, is_greibach) && result.is_greibach_form() && is_useful(result)
        }),
    };
    let check = || {
        let (result, steps) = (result.map_err(text)?, steps.map_err(text)?);
        same("in form", has_form(&result), true)?;
        same("alphabet", result.terminals(), grammar.terminals())?;
        same("words", &naive::language(&result, 4), &words)?;
        check_names(&result)?;
        let last = steps.iter().rfind(|step| step.rows.first().is_some_and(|header| header[1] == "bodies"));
        let shown = last.map(|step| step.rows[1..].iter().map(|row| row[1].split('|').count()).sum());
        if !result.rules().is_empty() {
            same("rules in the working", shown.unwrap_or(grammar.rules().len()), result.rules().len())?;
        }
        let rest = grammar.without_empty_word(budget).map_err(text)?;
        same("an ε-rule is left", rest.rules().iter().any(|rule| rule.body.is_empty()), false)?;
        same("words but ε", naive::language(&rest, 4), &words - &BTreeSet::from([Word::default()]))
    };
    check().map_err(|error| format!("{}: {name}: {error}", describe(&grammar)))
}

/// The removals and Chomsky form keep the total probability of each word.
pub fn check_probabilities(choices: &mut impl Choices) -> Result<(), String> {
    let (grammar, budget) = (generate::weighted_grammar(choices), Budget::default());
    let result = match choices.below(4) {
        0 => grammar.remove_epsilon(budget),
        1 => grammar.remove_units(budget),
        _ => grammar.chomsky_form(budget),
    };
    let result = result.map_err(|error| format!("{}: {error}", describe(&grammar)))?;
    for word in naive::language(&grammar, 3).iter().take(5) {
        let (found, expected) = (naive::total_probability(&result, word), naive::total_probability(&grammar, word));
        if found.is_nan() || (found - expected).abs() > 1e-9 * expected {
            return Err(format!(
                "{}: \"{word}\" has {expected}, but {found} in {}",
                describe(&grammar),
                describe(&result)
            ));
        }
    }
    Ok(())
}

/// The nonterminals have distinct names, all identifiers.
pub(crate) fn check_names(grammar: &Grammar) -> Result<(), String> {
    let is_plain =
        |name: &&str| name.starts_with(char::is_uppercase) && name.chars().all(|c| c == '_' || c.is_alphanumeric());
    let names: BTreeSet<&str> = grammar.nonterminals().map(|at| grammar.name(at)).filter(is_plain).collect();
    same("distinct plain names", names.len(), grammar.nonterminals().len())
}

pub(crate) fn is_useful(grammar: &Grammar) -> bool {
    let all = Vec::from_iter(grammar.nonterminals());
    grammar.reachable() == all && (grammar.rules().is_empty() || grammar.productive() == all)
}

fn children(rule: &Rule) -> impl Iterator<Item = Nonterminal> {
    rule.body.iter().filter_map(|symbol| if let Symbol::Nonterminal(child) = symbol { Some(*child) } else { None })
}

fn closed(grammar: &Grammar, with_terminals: bool) -> Vec<Nonterminal> {
    let mut set = BTreeSet::new();
    for rule in grammar.nonterminals().flat_map(|_| grammar.rules()) {
        if (with_terminals || !shape(rule).contains('t')) && children(rule).all(|child| set.contains(&child)) {
            set.insert(rule.head);
        }
    }
    Vec::from_iter(set)
}

fn shape(rule: &Rule) -> String {
    rule.body.iter().map(|symbol| if matches!(symbol, Symbol::Terminal(_)) { 't' } else { 'N' }).collect()
}

fn is_chomsky(shape: &str) -> bool {
    shape == "t" || shape == "NN"
}

fn is_greibach(shape: &str) -> bool {
    shape.trim_end_matches('N') == "t"
}

fn has_shapes(grammar: &Grammar, is_allowed: fn(&str) -> bool) -> bool {
    let recurs = grammar.rules().iter().flat_map(children).any(|child| child == grammar.start());
    let fits = |rule: &Rule| {
        if rule.body.is_empty() { rule.head == grammar.start() && !recurs } else { is_allowed(&shape(rule)) }
    };
    grammar.rules().iter().all(fits)
}

#[test]
fn sets() {
    crate::for_seeds(500, check_sets);
}

#[test]
fn forms() {
    crate::for_seeds(800, check_forms);
}

#[test]
fn probabilities() {
    crate::for_seeds(500, check_probabilities);
}
