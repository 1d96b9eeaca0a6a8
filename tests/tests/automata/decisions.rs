//! Each decision and its witness against a search of all short words, and the budgets.

use std::collections::BTreeMap;

use kleene::automata::{Automaton, Budget, Letter, Letters, Method, OverBudget, RegexError, Term};
use kleene_tests::automata::{BUDGET, decisions};
use kleene_tests::{Choices, Seeded, for_seeds};

#[test]
fn witnesses_are_the_least_words() {
    for_seeds(0..600, decisions::check_witnesses);
}

#[test]
fn a_trace_holds_a_real_run() {
    for_seeds(0..200, decisions::check_traces);
}

#[test]
fn words_are_listed_and_counted() {
    for_seeds(0..400, decisions::check_words);
}

#[test]
fn loops_pump() {
    for_seeds(0..400, decisions::check_pumping);
}

#[test]
fn samples_are_uniform() {
    let automaton = Automaton::from_regex("a[a-c][ab]|bbb", BUDGET).unwrap();
    let (census, mut choices, mut seen) = (automaton.census(3, BUDGET).unwrap(), Seeded::new(1), BTreeMap::new());
    let mut random = || (choices.below(1 << 31) as u64) << 33;
    (0..7000).for_each(|_| *seen.entry(census.sample(3, &mut random).unwrap()).or_insert(0) += 1);
    assert!(
        seen.keys().cloned().eq(automaton.words(3)) && seen.values().all(|count| (880..1120).contains(count)),
        "{seen:?}"
    );
    assert_eq!(census.sample(2, &mut random), None);
}

#[test]
fn inclusion_does_not_build_the_dfa() {
    let small = Budget::bytes(1 << 20);
    let [narrow, wide] =
        ["[ab]*aa[ab]{59}", "[ab]*a[ab]{60}"].map(|pattern| Automaton::from_regex(pattern, small).unwrap());
    assert_eq!(wide.minimize(small).unwrap_err(), OverBudget::Bytes(1 << 20));
    assert_eq!(narrow.not_included_in(&wide, small).unwrap(), None);
    assert_eq!(
        wide.difference_from(&narrow, Budget::bytes(16 << 20)).unwrap().unwrap().word.to_string(),
        format!("ab{}", "a".repeat(59))
    );
}

#[test]
fn large_automata_are_compared() {
    // Multiples of the length, over enough states and letters that sets are noted and not scanned.
    let multiples =
        |length: usize| Automaton::from_regex(&format!("(?:(?:[ab]|[b-d]|[ac]){{{length}}})*"), BUDGET).unwrap();
    let (short, long) = (multiples(20_000), multiples(40_000));
    assert_eq!(long.not_included_in(&short, BUDGET).unwrap(), None);
    assert_eq!(long.difference_from(&short, BUDGET).unwrap().unwrap().word.to_string(), "a".repeat(20_000));
    let [short, long] = [short, long].map(|automaton| automaton.minimize(BUDGET).unwrap());
    let wide = |automaton: &Automaton| automaton.over(&Letters::new(('a'..='z').map(Letter::from)));
    assert_eq!(wide(&short).not_included_in(&wide(&long), BUDGET).unwrap().unwrap().to_string(), "a".repeat(20_000));
}

#[test]
fn every_blow_up_ends_at_its_budget() {
    let small = Budget::bytes(1 << 20);
    let exploding = Automaton::from_regex("[ab]*a[ab]{30}", small).unwrap();
    assert!(
        exploding.determinize(small).is_err()
            && exploding.complement(small).is_err()
            && exploding.census(5, small).is_err()
    );
    assert!(exploding.reverse().minimize_by(Method::Brzozowski, small).is_err());
    assert!(Automaton::from_term(&Term::parse("~((a+b)*a(a+b)^30)").unwrap(), None, small).is_err());
    let dense = Automaton::from_regex("[ab]*a[ab]{9}", small).unwrap().minimize(small).unwrap();
    assert!(dense.minimize_by(Method::TableFilling, small).is_err());
    assert!(dense.to_term(small).is_err() && dense.to_term_by_arden(small).is_err());
    assert!(matches!(Automaton::from_regex("a{1000}{1000}{1000}", Budget::default()), Err(RegexError::OverBudget(_))));
}
