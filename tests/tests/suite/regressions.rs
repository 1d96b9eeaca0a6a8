//! Shrunk cases that once failed. They are spelled out, as a list of choices changes its meaning with its generator.

use kleene_regex::syntax::Options;
use kleene_regex::{Config, Input, Searcher};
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
fn an_empty_class_under_a_star_orders_its_choices_as_in_regex() {
    for body in ["(a)", "(a|[&&])", "(a|(?-u:[&&]))", "(a[&&]*)", "(a|c[&&])", "(a[&&]?)"] {
        check_all(Goal::Find, &[&format!("({body}*?b?)+")], b"baa", None);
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
fn no_match_starts_where_an_empty_one_was_preferred() {
    // The first branch keeps the start of `a` from being known, and the last matches all of the word.
    for (word, last) in [("bba", "bba"), ("жжa", "ж+a")] {
        let branches = ["[abж]+a[ab]+", "a", "-", r"\b", last];
        for haystack in [word.to_owned(), format!("{word} -{word} ").repeat(40)] {
            check_all(Goal::Find, &branches, haystack.as_bytes(), None);
            check_all(Goal::Find, &[&branches.join("|")], haystack.as_bytes(), None);
        }
    }
    let searcher = Searcher::new(&["[ab]+a[ab]+|a|^|bba"], &Config::default()).unwrap();
    assert_eq!(Vec::from_iter(searcher.par_iter_by(b"bba", 1).map(|hit| hit.start)), [0, 2]);
}

#[test]
fn every_order_of_empty_and_longer_branches_finds_the_same_starts() {
    let branches = ["[ab]+a[ab]+", "a", r"\b", "b+a", "-b*", "(?m:$)"];
    let word = |number: u32| (0..4).map(move |place| b"ab-"[(number / 3u32.pow(place) % 3) as usize]).chain([b'\n']);
    let haystack: Vec<u8> = (0..81).flat_map(word).collect();
    for order in 0..6usize.pow(4) {
        let pattern = [1, 6, 36, 216].map(|place| branches[order / place % 6]).join("|");
        let expected = regex::bytes::Regex::new(&pattern).unwrap();
        let found = Searcher::new(&[&pattern], &Config::default()).unwrap();
        let found = found.iter(Input::new(&haystack)).map(|hit| hit.start..hit.end);
        assert!(found.eq(expected.find_iter(&haystack).map(|hit| hit.range())), "{pattern}");
    }
}

#[test]
fn stray_bytes_at_the_start_of_a_line_do_not_see_the_line_before() {
    for pattern in [r"\B", r"\b{start-half}x", r"(?-u:\xA9)\B"] {
        for goal in [Goal::Lines, Goal::Find] {
            check_all(goal, &[pattern], b"\n\xA9\n\xA9\xA9\xA9x\n-\xA9x\n\xA9", None);
        }
    }
}

#[test]
fn a_state_name_may_be_too_long_for_a_plain_yaml_key() {
    for name in [999, 1023, 1025, 5000].into_iter().flat_map(|len| ["q", ":", "é"].map(|it| it.repeat(len))) {
        let file = format!("name: long\ninit: p\naccept: {name}2\n\np,a\n{name},b,>\n\n{name},a\n{name}2,a,<\n");
        assert!(formats::check_file(file.as_bytes(), None).unwrap().is_some());
    }
}
