//! The PCP solver against brute force.

use kleene_automata::Budget;
use kleene_choices::Choices;
use kleene_tm::pcp::{Answer, Problem, Proof};

/// The most tiles that brute force tries.
const DEPTH: usize = 7;

fn problem(choices: &mut impl Choices) -> Problem {
    let names = choices.pick(&[["a", "b", "c"], ["a", "b", "c"], ["q0", "q", "#"], ["/", "ε", "\"\\ "]]);
    let (letters, shortest, count) = (choices.pick(&[2, 2, 1, 3]), choices.pick(&[1, 1, 0]), choices.between(1, 4));
    let mut side = || (0..choices.between(shortest, 3)).map(|_| names[choices.below(letters)]).collect::<Vec<_>>();
    let problem = Problem::new((0..count).map(|_| (side(), side())));
    if choices.one_in(3) { problem.with_first(choices.below(count)).expect("it has that tile") } else { problem }
}

/// The length of a shortest solution, if it is at most [`DEPTH`].
fn brute_force(problem: &Problem) -> Option<usize> {
    let mut rows: Vec<(Vec<&str>, Vec<&str>)> = vec![Default::default()];
    (1..=DEPTH).find(|&length| {
        let tiles = (0..problem.len()).filter(|&tile| length > 1 || problem.first().is_none_or(|first| first == tile));
        let mut longer = Vec::new();
        for (top, bottom) in tiles.map(|tile| problem.tile(tile)) {
            longer.extend(rows.iter().map(|row| ([&row.0[..], &top].concat(), [&row.1[..], &bottom].concat())));
        }
        longer.retain(|(top, bottom)| top.starts_with(bottom) || bottom.starts_with(top));
        rows = longer;
        rows.iter().any(|(top, bottom)| top == bottom)
    })
}

/// Solutions are shortest, proofs and depths deny none that exists, the plain problem agrees, and the text reads back.
pub fn check(choices: &mut impl Choices) -> Result<(), String> {
    let problem = problem(choices);
    let budget = Budget { steps: choices.pick(&[300_000, 300_000, 2000]), ..Budget::default() };
    let (answer, shortest) = (problem.solve(budget), brute_force(&problem));
    let is_right = match &answer {
        Answer::Solved(tiles) => problem.is_solution(tiles) && shortest == Some(tiles.len()).filter(|&n| n <= DEPTH),
        Answer::Unsolvable(Proof::LetterCount(weights)) => {
            let weigh = |side: Vec<&str>| -> i64 {
                side.iter().flat_map(|name| weights.iter().find(|pair| pair.0 == *name)).map(|pair| pair.1).sum()
            };
            let mut tiles = (0..problem.len()).map(|tile| problem.tile(tile));
            shortest.is_none() && !weights.is_empty() && tiles.all(|(top, bottom)| weigh(top) >= weigh(bottom))
        }
        Answer::Unsolvable(_) => shortest.is_none(),
        Answer::Unknown { depth, .. } => shortest.is_none_or(|length| length > *depth),
    };
    if !is_right {
        return Err(format!("{problem}gives {answer:?}, but brute force {shortest:?}"));
    }
    let plain = problem.to_plain();
    match (&answer, plain.solve(budget)) {
        (Answer::Solved(_), other @ Answer::Unsolvable(_)) | (Answer::Unsolvable(_), other @ Answer::Solved(_)) => {
            Err(format!("{problem}gives {answer:?}, but\n{plain}gives {other:?}"))
        }
        _ if plain.first().is_some() => Err(format!("{plain}is not plain")),
        _ if problem.to_string().parse().as_ref() != Ok(&problem) => Err(format!("{problem}does not read back")),
        _ => Ok(()),
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use kleene_automata::OverBudget;
    use kleene_choices::Seeded;
    use serde_json::Value;

    use super::*;

    /// The inputs and expectations of the textbook's cases of one kind.
    pub fn textbook(kind: &str) -> Vec<(Value, Value)> {
        let cases: Vec<Value> = serde_json::from_str(include_str!("../../data/textbook.json")).unwrap();
        let cases = cases.iter().filter(|case| case["kind"] == kind);
        cases.map(|case| (case["input"].clone(), case["expect"].clone())).collect()
    }

    fn solve(text: &str) -> Answer {
        text.parse::<Problem>().unwrap().solve(Budget::bytes(1 << 28))
    }

    #[test]
    fn generated_problems() {
        (0..3000).try_for_each(|seed| check(&mut Seeded::new(seed))).unwrap();
    }

    #[test]
    fn the_textbook() {
        let cases = textbook("pcp");
        assert_eq!(cases.len(), 3);
        for (input, expect) in cases {
            let tiles: Vec<[String; 2]> = serde_json::from_value(input["tiles"].clone()).unwrap();
            let first = input["first_tile"].as_u64().map(|first| format!("first: {first}"));
            let lines: Vec<String> = tiles.iter().map(|tile| tile.join("/")).chain(first).collect();
            let problem: Problem = lines.join("\n").parse().unwrap();
            match problem.solve(Budget::default()) {
                Answer::Solved(tiles) => {
                    assert!(problem.is_solution(&tiles) && tiles.len() == expect["shortest_length"])
                }
                answer => assert!(matches!(answer, Answer::Unsolvable(_)) && expect["solvable"] == false),
            }
        }
    }

    #[test]
    fn long_solutions_are_found() {
        for (text, length) in [("100/1 0/100 1/0", 75), ("001/0 01/011 01/101 10/001", 66)] {
            let Answer::Solved(tiles) = solve(text) else { panic!("{text}") };
            assert!(tiles.len() == length && text.parse::<Problem>().unwrap().is_solution(&tiles));
        }
        // A chain of more symbols than a byte can number.
        let chain: String = (0..300).map(|n| format!("s{n} / s{}\n", n + 1)).collect();
        assert_eq!(solve(&format!("^ / ^ s0\n{chain}s300 $ / $")), Answer::Solved((0..302).collect()));
    }

    #[test]
    fn proofs_are_named() {
        let weights = |pairs: [(&str, i64); 2]| Proof::LetterCount(pairs.map(|(name, n)| (name.into(), n)).into());
        for (text, proof) in [
            ("ab/bb", Proof::NoFirstTile),
            ("a/a b/a\nfirst: 1", Proof::NoFirstTile),
            ("ab/a ba/bb", Proof::NoLastTile),
            ("aa/a ab/ba", Proof::Length),
            ("a/aa", Proof::Length),
            ("aa/a b/bb ab/bb", weights([("a", 1), ("b", -1)])),
            ("ab/a cd/dcd dd/db b/bd", Proof::ExhaustedBackwards),
            ("ba/a dc/dcd dd/bd b/db", Proof::ExhaustedForwards),
        ] {
            assert_eq!(solve(text), Answer::Unsolvable(proof), "{text}");
        }
    }

    #[test]
    fn a_budget_gives_unknown() {
        let problem: Problem = "100/1 0/100 1/0".parse().unwrap();
        let answer = problem.solve(Budget { bytes: 2000, steps: u64::MAX });
        assert!(matches!(answer, Answer::Unknown { depth: 3..75, over: OverBudget::Bytes(2000) }), "{answer:?}");
        assert!(![&[][..], &[0], &[3]].iter().any(|tiles| problem.is_solution(tiles)));
    }

    #[test]
    fn tiles_are_read() {
        let read = |text: &str| text.parse::<Problem>().map(|problem| problem.to_string()).map_err(|e| e.to_string());
        assert_eq!(read("# note\n\nab / a\r\n/b ε/#\n#/#").unwrap(), "ab/a\nε/b\nε/#\n#/#\n");
        assert_eq!(read("q0 a/q1\nq1/ε").unwrap(), "q0 a / q1\nq1 / ε\n");
        for (text, message) in [
            ("a/b\nab", "line 2: a tile is TOP/BOTTOM"),
            ("a/b/c", "line 1: a tile is TOP/BOTTOM"),
            ("\"a/b", "line 1: a \" is never closed"),
            ("a/b\nfirst: 1", "line 2: there is no tile 1"),
            ("first: x", "line 1: first: takes"),
            ("first: 0\nfirst: 0", "line 2: the first tile is given twice"),
        ] {
            assert!(read(text).unwrap_err().starts_with(message), "{text}");
        }
    }
}
