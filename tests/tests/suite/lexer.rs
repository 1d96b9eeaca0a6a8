//! What `kleene` has and the `regex` crate has not: lexers, and captures into reused storage.

use kleene::{Engine, Lexer, LexerBuilder, Regex, bytes};
use kleene_tests::{Case, Goal, Seeded, with_flags};

/// Each token as `pattern:text`, and an error as `!offset`.
fn check(patterns: &[&str], text: &str, expected: &str) {
    for &engine in Engine::ALL {
        let lexer = LexerBuilder::new(patterns).engine(engine).build().unwrap();
        let shown = lexer.tokens(text).map(|token| match token {
            Ok(token) => format!("{}:{}", token.pattern(), token.as_str()),
            Err(error) => format!("!{}", error.offset()),
        });
        assert_eq!(shown.collect::<Vec<_>>().join(" "), expected, "{patterns:?} on {engine}");
    }
}

#[test]
fn the_earlier_pattern_wins() {
    check(&["<=", "<", "="], "<=<", "0:<= 1:<");
    check(&["<", "<=", "="], "<=<", "0:< 2:= 0:<");
    check(&[r"if\b", r"\w+", ";"], "if;ifé;if", "0:if 2:; 1:ifé 2:; 0:if");
    check(&["^a", "a$", "a"], "aaa", "0:a 2:a 1:a");
}

#[test]
fn tokens_end_with_one_error_where_none_fits() {
    check(&["é"], "éxé", "0:é !2");
    check(&["a"], "xa", "!0");
    check(&["ab"], "aba", "0:ab !2");
    check(&[], "a", "!0");
    check(&["a"], "", "");
}

#[test]
fn an_empty_match_is_no_token() {
    check(&["a*", "b"], "b", "!0");
    check(&["a*", "b"], "aab", "0:aa !2");
    check(&["b", "a*"], "aab", "1:aa 0:b");
}

#[test]
fn a_token_has_the_groups_of_its_own_pattern() {
    let lexer = Lexer::new([r"(?<key>\w+)=(?<value>\w+)?", r"#(?<value>\d+)", " "]).unwrap();
    let groups: Vec<_> = lexer.find_iter("k=v #7 e=").map(|token| lexer.captures(token).unwrap()).collect();
    assert!(groups.iter().map(|groups| groups.len()).eq([3, 1, 2, 1, 3]));
    assert_eq!((&groups[0]["value"], &groups[2]["value"], groups[4].name("value")), ("v", "7", None));
    assert_eq!((groups[2].name("key"), groups[2].get(2)), (None, None));
    assert_eq!((groups[0].extract(), groups[4].extract()), (("k=v", ["k", "v"]), ("e=", ["e"])));

    let other = Lexer::new(["k", "=", "v", "#"]).unwrap();
    assert!(other.find_iter("k=v#").all(|foreign| lexer.captures(foreign).is_none()));
}

#[test]
fn tokens_are_token_at_repeated() {
    let mut tokens = 0;
    for seed in 0..300 {
        let mut case = Case::generate(&mut Seeded::new(seed));
        case.patterns.push("(?s:.)".to_owned());
        let built = with_flags!(bytes::LexerBuilder::new(&case.patterns), case.options).build();
        let (Ok(lexer), Goal::Find) = (built, case.goal) else { continue };
        for text in case.probes.iter().map(|probe| &probe.haystack).filter(|text| text.len() < 400) {
            let mut offset = 0;
            for token in lexer.tokens(text) {
                let expected = lexer.token_at(text, offset).filter(|token| token.end() > offset).ok_or(offset);
                assert_eq!(token.map_err(|error| error.offset()), expected, "seed {seed}");
                offset = token.map_or(text.len(), |token| token.end());
                if let Ok(token) = token {
                    assert_eq!(lexer.find_at(text, token.start()), Some(token), "seed {seed}");
                    assert_eq!(
                        lexer.captures(token).map(|groups| groups.get_match()),
                        Some(token.into()),
                        "seed {seed}"
                    );
                    tokens += 1;
                }
            }
            assert_eq!(offset, text.len(), "seed {seed}");
            assert_eq!(lexer.is_match(text), lexer.find_iter(text).count() > 0, "seed {seed}");
        }
    }
    assert!(tokens > 5000, "only {tokens} tokens");
}

#[test]
fn next_captures_is_captures_iter_in_place() {
    // Storage made for another regex is refitted.
    let mut locs = Regex::new("").unwrap().capture_locations();
    for pattern in ["(a)|(b)", "^(a)(x)?", "(a)?(b)?(c)?(d)?(e)?(f)?(g)?"] {
        let regex = Regex::new(pattern).unwrap();
        for skipped in [0, 1] {
            let mut matches = regex.find_iter("abg-ba");
            matches.by_ref().take(skipped).for_each(drop);
            for groups in regex.captures_iter("abg-ba").skip(skipped) {
                assert_eq!(matches.next_captures(&mut locs), groups.get(0));
                assert!(
                    (0..locs.len()).map(|i| locs.get(i)).eq(groups.iter().map(|g| g.map(|m| (m.start(), m.end()))))
                );
            }
            assert_eq!((matches.next_captures(&mut locs), locs.get(0), matches.next()), (None, None, None));
        }
    }
}
