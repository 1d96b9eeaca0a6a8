//! Each construction against its definition, and the laws that tie them together.

use kleene_tests::automata::{large, laws};
use kleene_tests::for_seeds;

#[test]
fn conversions_keep_the_language() {
    for_seeds(0..300, laws::check_conversions);
}

#[test]
fn the_minimizers_agree_and_every_class_has_its_least_word() {
    for_seeds(0..300, laws::check_minimizers);
}

#[test]
fn operations_meet_their_definitions() {
    for_seeds(0..200, laws::check_operations);
}

#[test]
fn morphisms_meet_their_definitions() {
    for_seeds(0..200, laws::check_morphisms);
}

#[test]
fn the_algebra_has_its_laws() {
    for_seeds(0..200, laws::check_laws);
}

#[test]
fn expressions_for_an_automaton_read_back_as_its_language() {
    for_seeds(0..500, laws::check_expressions);
}

#[test]
fn matchers_accept_the_language() {
    for_seeds(0..100, laws::check_matchers);
}

#[test]
fn moore_and_mealy_machines_convert() {
    for_seeds(0..200, laws::check_transducers);
}

#[test]
fn the_working_ends_in_the_result() {
    for_seeds(0..150, laws::check_working);
}

#[test]
fn terms_denote_their_languages_and_print_back() {
    for_seeds(0..400, laws::check_terms);
}

#[test]
fn a_rust_regex_is_matched_whole_assertions_and_all() {
    let accepted: usize = for_seeds(0..400, laws::check_whole_patterns).iter().sum();
    assert!(accepted > 2000, "{accepted}");
}

#[test]
fn large_dfas_are_minimized_after_moores_rounds_give_up() {
    // At these sizes fewer than 64 rounds can make headway, so Hopcroft's algorithm has finished the longer ones.
    let handed_over = for_seeds(0..150, large::check_dfa).iter().filter(|it| it.symbols <= 8 && it.rounds > 64).count();
    assert!(handed_over >= 5, "{handed_over}");
}

#[test]
fn large_nfas_are_determinized() {
    let large = for_seeds(0..60, large::check_nfa).iter().filter(|&&subsets| subsets > 200).count();
    assert!(large >= 5, "{large}");
}
