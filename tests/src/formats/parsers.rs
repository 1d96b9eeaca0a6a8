//! The parsers of patterns, textbook expressions and lambda terms, on damaged text. Each returns whether it parsed.

use kleene::automata::{Automaton, Term};
use kleene_lambda::{PRELUDE, ParseError};
use kleene_regex::syntax::{self, Options};

use super::{BUDGET, damage};
use crate::automata::random;
use crate::pattern::Patterns;
use crate::{Choices, on_case};

/// A pattern is refused at a place inside it, and always if `regex-syntax` refuses it.
pub fn check_regex(choices: &mut impl Choices) -> Result<bool, String> {
    let sound = Patterns::new(choices, false).pattern(2);
    let text = damage::text(choices, &sound);
    on_case(
        || format!("the pattern {text:?}"),
        || {
            let parsed =
                syntax::parse(&[&text], &Options::default()).inspect_err(|error| assert_placed(error, &text)).is_ok();
            let mut oracle = regex_syntax::ParserBuilder::new().nest_limit(u32::MAX).build();
            assert!(!parsed || oracle.parse(&text).is_ok(), "an invalid pattern is accepted");
            assert!(Automaton::from_regex(&text, BUDGET).is_err() || parsed, "an invalid pattern has an automaton");
            parsed
        },
    )
}

/// An expression is refused at a place inside it, or prints as text with the same language.
pub fn check_math(choices: &mut impl Choices) -> Result<bool, String> {
    let sound = random::term(choices, 3).to_string();
    let text = damage::text(choices, &sound);
    on_case(
        || format!("the expression {text:?}"),
        || {
            let Ok(term) = Term::parse(&text).inspect_err(|error| assert_placed(error, &text)) else { return false };
            let again = Term::parse(&term.to_string()).unwrap_or_else(|error| panic!("it prints as {term}: {error}"));
            assert_eq!(again.to_string(), term.to_string());
            if let [Ok(first), Ok(second)] = [term, again].map(|term| Automaton::from_term(&term, None, BUDGET)) {
                assert_eq!(first.difference_from(&second, BUDGET).unwrap_or(None), None);
            }
            true
        },
    )
}

/// A lambda program is refused at one of its lines, or prints as the same term.
pub fn check_lambda(choices: &mut impl Choices) -> Result<bool, String> {
    let mut sound = String::new();
    for _ in 0..choices.below(3) {
        let (name, end) = (choices.pick(&["f", "x", "two"]), choices.pick(&["\n", "; ", " # note\n"]));
        sound += &format!("{name} = {}{end}", lambda(choices, 2));
    }
    sound += &lambda(choices, 4);
    let (text, prelude) = (damage::text(choices, &sound), choices.pick(&["", PRELUDE]));
    on_case(
        || format!("the program {text:?}, with {} bytes of prelude", prelude.len()),
        || {
            let parsed = kleene_lambda::Term::parse(&text, prelude, BUDGET);
            match &parsed {
                Ok(term) => {
                    let again = kleene_lambda::Term::parse(&term.to_string(), "", crate::automata::BUDGET);
                    assert!(again.as_ref() == Ok(term), "it prints as {term}, which reads as {again:?}");
                }
                Err(error @ ParseError::Syntax { line, column, .. }) => {
                    let lines = 1..=text.split(['\n', '\r']).count();
                    assert!(lines.contains(line) && (1..=text.len() + 1).contains(column), "{error}");
                }
                Err(_) => {}
            }
            parsed.is_ok()
        },
    )
}

fn assert_placed(error: &syntax::Error, text: &str) {
    assert!(text.get(error.span()).is_some() && !error.to_string().is_empty(), "{error:?}");
}

fn lambda(choices: &mut impl Choices, depth: usize) -> String {
    match choices.below(if depth == 0 { 1 } else { 5 }) {
        0 => choices.pick(&["x", "y", "f", "x'", "two", "3", "S", "succ"]).to_owned(),
        1 | 2 => format!("({}. {})", choices.pick(&["λx", "\\y", "λf x", "λx'"]), lambda(choices, depth - 1)),
        3 => format!("{} {}", lambda(choices, depth - 1), lambda(choices, depth - 1)),
        _ => format!("{} ({})", lambda(choices, depth - 1), lambda(choices, depth - 1)),
    }
}
