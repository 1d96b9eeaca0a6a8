//! Cases with known answers, and the limits.

use kleene_automata::{Budget, OverBudget};
use kleene_cyk::{Chart, Count, Forest, Parser};
use kleene_grammar::{Grammar, GrammarBuilder, Symbol};
use num_bigint::BigUint;

use crate::generate::written;

fn ask<T>(grammar: &Grammar, word: &str, question: impl FnOnce(&Forest) -> T) -> T {
    question(&Parser::new(grammar).chart(&word.into(), Budget::default()).unwrap().forest(Budget::bytes(64 << 20)))
}

fn count(grammar: &str, word: &str) -> String {
    ask(&written(grammar), word, |forest| forest.count().unwrap().to_string())
}

fn catalan(n: u32) -> BigUint {
    (0..n).fold(BigUint::from(1u8), |number, k| number * (4 * k + 2) / (k + 2))
}

#[test]
fn counts_are_in_the_rules_as_written() {
    assert_eq!(count("S -> AAb; A -> aA | ε", "aaab"), "4");
    assert_eq!(count("S -> SS | S | a", "aa"), "infinite");
    assert_eq!(count("S -> SS | S | a", "ab"), "0");
    assert_eq!(count("S -> aA | bB; A -> A | a; B -> b", "bb"), "1");
    assert_eq!(count("S -> aA | bB; A -> A | a; B -> b", "aa"), "infinite");
    assert_eq!(count("S -> AA; A -> B | C; B -> ε; C -> ε", ""), "4");
    assert_eq!(count("S -> SS | a", &"a".repeat(270)), catalan(269).to_string());
}

#[test]
fn every_tree_of_an_infinite_forest_comes_in_the_end() {
    let grammar = written("S -> AB; A -> A | a; B -> B | b");
    let trees: Vec<_> = ask(&grammar, "ab", |forest| forest.trees().take(10).map(Result::unwrap).collect());
    assert_eq!(trees.iter().map(|tree| tree.rules().len() - 3).collect::<Vec<_>>(), [0, 1, 1, 2, 2, 2, 3, 3, 3, 3]);
}

#[test]
fn probabilities_do_not_underflow() {
    let (best, total) =
        ask(&written("S -> aS @0.001 | a @0.1 | aA @0.01; A -> a @0.01"), &"a".repeat(3000), |forest| {
            (forest.best().unwrap().unwrap(), forest.probability().unwrap())
        });
    assert_eq!([best.1.to_string(), total.to_string()], ["1e-8998", "2e-8998"]);
    assert_eq!(best.0.rules().len(), 3000);
}

#[test]
fn sums_over_cycles_are_solved() {
    let total = |grammar, word| ask(&written(grammar), word, |forest| forest.probability().unwrap().to_f64());
    assert!((total("S -> S @0.999999 | a @0.000001", "a") - 1.0).abs() < 1e-9);
    assert!((total("S -> SS @0.5 | ε @0.5", "") - 1.0).abs() < 1e-7);
    assert!((total("S -> SS @0.6 | ε @0.4", "") - 2.0 / 3.0).abs() < 1e-12);
    assert_eq!(total("S -> SS @0.6 | ε @0.6", ""), f64::INFINITY);
    assert_eq!(total("S -> S @1 | a @0.5", "a"), f64::INFINITY);
    assert_eq!(total("S -> S @1 | a @0", "a"), 0.0);
}

#[test]
fn what_doubles_with_each_rule_is_refused() {
    let mut builder = GrammarBuilder::default();
    let levels: Vec<_> = (0..64).map(|level| builder.nonterminal(&format!("A{level}"))).collect();
    levels.windows(2).for_each(|pair| builder.rule(pair[0], vec![Symbol::Nonterminal(pair[1]); 2], None));
    let last = builder.nonterminal("B");
    for (head, body) in [(63, vec![]), (63, vec![Symbol::Nonterminal(last)]), (last, vec![])] {
        builder.rule(head, body, None);
    }
    let grammar = builder.build(0);
    let parser = Parser::new(&grammar);
    let chart = parser.chart(&"".into(), Budget::default()).unwrap();
    let forest = chart.forest(Budget::bytes(1 << 20));
    assert_eq!(forest.count(), Err(OverBudget::Steps(16 << 20)));
    assert_eq!(forest.best(), Err(OverBudget::Bytes(1 << 20)));
    assert_eq!(forest.trees().collect::<Vec<_>>(), [Err(OverBudget::Bytes(1 << 20))]);
}

#[test]
fn a_chart_or_a_forest_past_the_budget_is_refused() {
    let grammar = written("S -> SS | aSb | a");
    let parser = Parser::new(&grammar);
    let chart = |length, budget| parser.chart(&"a".repeat(length).as_str().into(), budget);
    assert_eq!(chart(2_000_000, Budget::bytes(1 << 30)).err(), Some(OverBudget::Bytes(1 << 30)));
    assert_eq!(chart(600, Budget { bytes: 150_000, steps: u64::MAX }).err(), Some(OverBudget::Bytes(150_000)));
    assert_eq!(chart(600, Budget { bytes: usize::MAX, steps: 9000 }).err(), Some(OverBudget::Steps(9000)));
    let chart = chart(600, Budget::bytes(1 << 20)).unwrap();
    assert_eq!(chart.forest(Budget::bytes(4 << 20)).count(), Err(OverBudget::Bytes(4 << 20)));
    assert!(chart.forest(Budget::bytes(4 << 20)).trees().next().unwrap().is_ok());
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let grammar = written("E -> E+E @0.3 | E*E @0.2 | (E) @0.1 | a @0.4");
    let long = "(a+a)*".repeat(110) + "a";
    let words = [&long, "a+a*a", "a+", "x"].map(Into::into);
    let answers = |chart: &Chart| {
        let forest = chart.forest(Budget::default());
        Ok((chart.rejection(), forest.count()?, forest.best()?, forest.probability()?))
    };
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Parser::new(&grammar).map_charts(&words, Budget::default(), answers))
    };
    let alone = on(1);
    assert_eq!(alone, on(5));
    let counts: Vec<_> = alone.into_iter().map(|answer| answer.unwrap().1).collect();
    assert_eq!(counts, [catalan(110), 2u8.into(), 0u8.into(), 0u8.into()].map(Count::Finite));
}

/// The least value for which `fits` holds.
fn least(fits: impl Fn(u64) -> bool) -> u64 {
    (0..24).rev().fold(0, |short, bit| if fits(short | 1 << bit) { short } else { short | 1 << bit }) + 1
}

/// Sharing rows and merging rectangles change no result, so only their cost shows that they happen.
#[test]
fn a_chart_has_a_fixed_cost() {
    let mixed: String = (0..530u32).map(|at| if at.pow(3) % 11 < 5 { 'a' } else { 'b' }).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let cost = |(rules, word): (&str, String)| {
        let (grammar, word) = (written(rules), word.as_str().into());
        let fits = |bytes, steps| pool.install(|| Parser::new(&grammar).chart(&word, Budget { bytes, steps }).is_ok());
        (least(|steps| fits(usize::MAX, steps)), least(|bytes| fits(bytes as usize, u64::MAX)))
    };
    let cases = [
        ("E -> E+E | (E) | a", "(a+a)+".repeat(140) + "a"),
        ("S -> aSa | bSb | SS | aSb | aa | bab", mixed),
        ("S -> aSb | ab", "a".repeat(100) + &"b".repeat(100)),
    ];
    assert_eq!(cases.map(cost), [(35_649, 236_832), (107_684, 285_644), (5559, 77_504)], "steps and bytes");
}
