//! Patterns that are too much for an engine, or for all of them.

use std::time::{Duration, Instant};

use kleene::{Engine, Error, Lexer, Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use kleene_tests::{Choices, Seeded};

/// Its DFA has to remember the last 25 letters.
const EXPLODING: &str = "[ab]*a[ab]{24}c";

fn quickly<T>(work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    assert!(start.elapsed() < Duration::from_secs(15), "took {:?}", start.elapsed());
    result
}

#[test]
fn an_exploding_dfa_is_interpreted() {
    let mut choices = Seeded::new(0);
    let text: String = (0..60_000).map(|_| if choices.one_in(300) { 'c' } else { choices.pick(&['a', 'b']) }).collect();
    let expected: Vec<_> = regex::Regex::new(EXPLODING).unwrap().find_iter(&text).map(|m| m.range()).collect();
    assert!(expected.len() > 50);
    for engine in [Engine::Auto, Engine::Lazy, Engine::Nfa] {
        let regex = RegexBuilder::new(EXPLODING).engine(engine).dfa_size_limit(100_000).build().unwrap();
        assert_eq!(regex.find_iter(&text).map(|m| m.range()).collect::<Vec<_>>(), expected, "{engine}");
        let set = RegexSetBuilder::new([EXPLODING, "d"]).engine(engine).build().unwrap();
        assert!(set.matches(&text).iter().eq([0]), "{engine}");
    }
    let config = kleene_regex::Config { native_after: Some(0), ..Default::default() };
    let eager = kleene_regex::Searcher::new(&[EXPLODING], &config).unwrap();
    assert_eq!(quickly(|| eager.iter(kleene_regex::Input::new(text.as_bytes())).count()), expected.len());
}

#[test]
fn an_exploding_dfa_is_refused_by_the_engines_that_need_all_of_it() {
    for forced in [Engine::Dfa, Engine::Jit] {
        let error = quickly(|| RegexBuilder::new(EXPLODING).engine(forced).build()).unwrap_err();
        assert!(matches!(error, Error::Unsupported { engine, .. } if engine == forced), "{error:?}");
        assert!(error.to_string().contains(&forced.to_string()), "{error}");
    }
}

#[test]
fn the_native_budget_is_adjustable() {
    for engine in [Engine::Dfa, Engine::Jit] {
        let build = |bytes| RegexBuilder::new("[ab]*a[ab]{6}c").engine(engine).native_size_limit(bytes).build();
        assert!(matches!(build(200), Err(Error::Unsupported { .. })), "{engine}");
        assert_eq!(build(1 << 22).unwrap().is_native(), engine == Engine::Jit);
    }
}

#[test]
fn deep_nesting_is_an_error() {
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + "a" + &close.repeat(depth);
    for (open, close) in [("(", ")"), ("(?:", ")"), ("[", "]"), ("", "*"), ("(b|", ")+")] {
        assert!(matches!(quickly(|| Regex::new(&nested(open, close, 50_000))), Err(Error::Syntax(_))), "{open}{close}");
        assert!(Regex::new(&nested(open, close, 60)).unwrap().is_match("a"), "{open}{close}");
    }
    assert!(Regex::new(&nested("(", ")", 250)).unwrap().captures("a").unwrap().get(250).is_some());
    assert!(matches!(Regex::new(&nested("(", ")", 251)), Err(Error::Syntax(_))));
    assert!(matches!(RegexBuilder::new("((a))").nest_limit(1).build(), Err(Error::Syntax(_))));
    assert!(RegexBuilder::new("((a))").nest_limit(2).build().is_ok());
}

#[test]
fn a_huge_automaton_is_an_error() {
    for pattern in
        ["a{1000}{1000}{1000}", "a{4294967295}", r"(?:\pL{999}|x){99999}", "(a?){65536}{65536}{65536}{65536}"]
    {
        assert!(matches!(quickly(|| Regex::new(pattern)), Err(Error::CompiledTooBig(_))), "{pattern}");
        assert!(matches!(RegexSet::new(["b", pattern]), Err(Error::CompiledTooBig(_))), "{pattern}");
        assert!(matches!(Lexer::new(["b", pattern]), Err(Error::CompiledTooBig(_))), "{pattern}");
    }
    let error = RegexBuilder::new("[a-z]{500}").size_limit(1000).build().unwrap_err();
    assert_eq!(error, Error::CompiledTooBig(1000));
    assert!(error.to_string().contains("1000"), "{error}");
}

#[test]
fn a_huge_repetition_of_nothing_is_quick() {
    assert!(quickly(|| Regex::new("(?:){4294967295}{4294967295}")).unwrap().is_match(""));
}

#[test]
fn a_bad_pattern_gets_a_caret_under_the_cause() {
    let error = Regex::new("ab[z-a]").unwrap_err();
    for message in [error.to_string(), format!("{error:?}")] {
        let lines: Vec<&str> = message.lines().collect();
        let at = lines.iter().position(|line| line.contains("ab[z-a]")).unwrap();
        assert_eq!(lines[at + 1].find('^'), lines[at].find('z'), "{message}");
    }
}
