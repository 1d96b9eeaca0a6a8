//! Shrunk cases that once failed. They are spelled out, as a list of choices changes its meaning with its generator.

use kleene_regex::syntax::Options;
use kleene_tests::{Case, Goal, Probe, Setup, Tally, check, formats};

fn check_all(goal: Goal, patterns: &[&str], haystack: &[u8], span: Option<std::ops::Range<usize>>) {
    let options = Options { utf8: false, per_line: goal == Goal::Lines, ..Options::default() };
    let mut case = Case::new(patterns.iter().map(ToString::to_string).collect(), options, goal);
    let whole = Probe::whole(haystack.to_vec());
    case.probes.push(Probe { span: span.unwrap_or(whole.span.clone()), ..whole });
    let mut tally = Tally::default();
    check(&case, &Setup::all(), &mut tally, |_| {}).unwrap_or_else(|failure| panic!("{patterns:?}: {failure:?}"));
    assert!(tally.answers > 0);
}

#[test]
fn a_state_that_acts_like_the_start_of_a_line_is_not_idle() {
    for padding in [0, 40, 5000] {
        let padded = |text: &str| format!("{0}\n{text}\n{0}", "-".repeat(padding)).into_bytes();
        check_all(Goal::Find, &[r"(?m)^\t*k"], &padded("\t\tk"), None);
        check_all(Goal::Lines, &["^[a-x]*c[a-x]"], &padded("mcq"), None);
        check_all(Goal::Set, &[r"(?m)^ *zq", r"\b-*zz"], &padded("   zq a--zz"), None);
    }
}

#[test]
fn a_set_goes_on_from_a_match_before_a_wide_character() {
    check_all(Goal::Set, &[r"\w+", r"\bzz"], "aжжж bж".as_bytes(), None);
}

#[test]
fn an_empty_match_at_the_end_is_found_once() {
    check_all(Goal::Find, &["$"], &[b'~'; 300], None);
}

#[test]
fn empty_matches_go_on_inside_the_character_that_a_span_ends_in() {
    check_all(Goal::Find, &[r"|\>"], "—".as_bytes(), Some(0..2));
}

#[test]
fn a_state_name_may_be_too_long_for_a_plain_yaml_key() {
    for name in [999, 1023, 1025, 5000].into_iter().flat_map(|len| ["q", ":", "é"].map(|it| it.repeat(len))) {
        let file = format!("name: long\ninit: p\naccept: {name}2\n\np,a\n{name},b,>\n\n{name},a\n{name}2,a,<\n");
        assert!(formats::check_file(file.as_bytes(), None).unwrap().is_some());
    }
}
