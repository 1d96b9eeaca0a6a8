//! The ways to search that only some patterns get, each on text that is made to try its edges.

use kleene_regex::{Config, Engine, Input, Kernel, Searcher, Tiering};
use kleene_tests::{Choices, Seeded};

/// Text of about `len` bytes, made of runs of the `pieces`. Their lengths lie round those of a vector and a block.
fn text(choices: &mut Seeded, pieces: &[&str], len: usize) -> String {
    let (mut text, longest) = (String::new(), choices.pick(&[2, 5, 14, 40, 150]));
    let pieces = &pieces[..choices.between(2, pieces.len())];
    while text.len() < len {
        let piece = choices.pick(pieces);
        text += &piece.repeat(if choices.one_in(2) { 1 } else { choices.between(1, longest) });
    }
    text
}

/// Compares every match with `regex`'s on `rounds` texts of up to `longest` bytes. `explain` must say `feature`.
fn check(pattern: &str, config: Config, feature: &str, pieces: &[&str], (rounds, longest): (u64, usize)) {
    let (ours, theirs) = (Searcher::new(&[pattern], &config).unwrap(), regex::Regex::new(pattern).unwrap());
    let explanation = format!("{:?}", ours.explain());
    assert!(explanation.contains(feature) || !ours.plan().facts.has_wide_vectors, "{pattern}: {explanation}");
    let mut matches = 0;
    for seed in 0..rounds {
        let choices = &mut Seeded::new(seed);
        let len = choices.below(longest);
        let text = text(choices, pieces, len);
        let expected: Vec<_> = theirs.find_iter(&text).map(|found| found.range()).collect();
        let input = Input::new(text.as_bytes());
        let found: Vec<_> = ours.iter(input).map(|hit| hit.start..hit.end).collect();
        assert_eq!(found, expected, "{pattern} in {text:?}");
        assert_eq!(ours.iter(input).count(), expected.len(), "{pattern} in {text:?}");
        let chunked = ours.par_iter_by(text.as_bytes(), 1 + len / 3).map(|hit| hit.start..hit.end);
        assert_eq!(chunked.collect::<Vec<_>>(), expected, "{pattern} in {text:?}");
        matches += expected.len();
    }
    assert!(matches >= 3, "{pattern} has {matches} matches");
}

fn jit(kernel: Option<Kernel>) -> Config {
    Config { engine: Engine::Jit, kernel, prefilter: false, tiering: Tiering::Inline, ..Config::default() }
}

#[test]
fn masks_find_a_repeated_class() {
    let pieces = ["7", " ", "a", "-", "٣", "é", "—"];
    for (before, after) in [("", ""), (r"\b", ""), ("", r"\b"), (r"\b", r"\b"), (r"(?-u:\b)", r"(?-u:\b)")] {
        for repeat in [r"\d+", "[0-9]", r"\d{2,3}", "[0-9a]{5,}", r"\w{33,70}", "[0-9]{64,100}", r"\d{70,}"] {
            let (pattern, why) = (format!("{before}{repeat}{after}"), "can be read off a mask");
            check(&pattern, Config::default(), why, &pieces, (300, 400));
            check(&pattern, Config::default(), why, &pieces, (40, 8000));
        }
    }
}

#[test]
fn the_lanes_list_the_matches_of_a_line() {
    let pieces = ["7", ".", " ", "a", "\"", ",", "é"];
    // In turn: with rewinds, a start that is not noted, a state that lanes cannot guess, and more matches than a list holds.
    for pattern in [r"\d+(?:\.\d+)?", r"[a7]\.\.|\. ", r#""[^"]*""#, r"\b\w|[.,]", r"\s*[,.]\s*"] {
        check(pattern, jit(Some(Kernel::Lanes)), "lanes for lines", &pieces, (500, 512));
        check(pattern, Config { native_after: Some(0), ..Config::default() }, "lanes for lines", &pieces, (500, 512));
    }
}

#[test]
fn the_lanes_take_four_bytes_a_step() {
    let pieces = ["7", ".", " ", "A", "a", "я", "—", "٣"];
    for pattern in
        [r"\b\w+\b", r"\d+(?:\.\d+)?", r"[0-9]\.\.|\. ", r"(?-u)(?:[A-Z][a-z]+\s*){2,4}", r"\p{L}{3,5}", r"7[ 7Aa]*\."]
    {
        check(pattern, jit(Some(Kernel::Lanes)), "four bytes a step", &pieces, (60, 12_000));
    }
}

#[test]
fn generated_code_takes_a_doomed_state_along() {
    let pieces = ["A", "B", "x", "\n", "\"", "É"];
    for pattern in [".*[^A-Z]|[A-Z]", "A.*x|A+B|B", r#""[^"]*"|\w"#, r"[AB]*x|\bA|B{2}", "(?:AB?)*x|B*\"|[AB]"] {
        check(pattern, jit(None), "escorted kernel", &pieces, (200, 1500));
    }
}

#[test]
fn a_search_by_lines_finds_anchored_matches_at_both_edges_of_the_text() {
    let pieces = ["QZ", "\n", " ", "x", "Q"];
    for pattern in ["^QZ", "QZ$", "^QZ$", r"^\s*QZ", "Q.*Z$", "^Q|Z $", "^(?:x|QZ)+Q$"] {
        let mut config = Config::default();
        (config.syntax.per_line, config.syntax.utf8) = (true, false);
        let (ours, theirs) = (Searcher::new(&[pattern], &config).unwrap(), regex::Regex::new(pattern).unwrap());
        let mut lines = 0;
        for seed in 0..2000 {
            let choices = &mut Seeded::new(seed);
            let len = choices.pick(&[2, 6, 30, 700]);
            let text = text(choices, &pieces, len);
            let expected = text.lines().filter(|line| theirs.is_match(line)).count();
            assert_eq!(ours.line_ends(text.as_bytes()).count(), expected, "{pattern} in {text:?}");
            let matches: usize = text.lines().map(|line| theirs.find_iter(line).count()).sum();
            assert_eq!(ours.iter(Input::new(text.as_bytes())).count(), matches, "{pattern} in {text:?}");
            lines += expected;
        }
        assert!(lines >= 3, "{pattern}");
    }
}
