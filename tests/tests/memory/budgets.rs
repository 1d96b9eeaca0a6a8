//! A budget is checked against an estimate. These tests hold the estimates to what is really allocated.

use kleene::automata::{Automaton, Budget, Method, OverBudget};
use kleene::formats::{self, Model};
use kleene::grammars::Parser;
use kleene::machines::{Input, Limit, RunOptions};

use crate::counting::peak;

/// Checks that `work` runs out of each of some budgets, having used no more than it and at least one `part` of it.
#[track_caller]
fn check(what: &str, part: usize, work: impl Fn(Budget) -> Option<OverBudget>) {
    for bytes in [1 << 20, 1_300_000, 1_700_000] {
        let (over, held) = peak(|| work(Budget { bytes, steps: 1 << 32 }));
        assert_eq!(over, Some(OverBudget::Bytes(bytes)), "{what}");
        assert!((bytes / part..=bytes).contains(&held), "{what} held {held} bytes of {bytes}");
    }
}

fn read(text: &str) -> Model {
    formats::read(text.as_bytes(), None, Budget::default()).unwrap().model
}

#[test]
fn subset_constructions_keep_to_their_memory() {
    for pattern in ["[ab]*a[ab]{30}", "[ab]*a[ab]{200}", "(a|b|c|d|e|f|g|h)*a(a|b|c|d|e|f|g|h){20}"] {
        let nfa = Automaton::from_regex(pattern, Budget::default()).unwrap();
        check(pattern, 3, |budget| nfa.determinize(budget).err());
        check(pattern, 3, |budget| nfa.minimize(budget).err());
    }
}

#[test]
fn a_minimizer_fits_the_least_budget_that_it_takes() {
    let nfa = Automaton::from_regex("[ab]*a[ab]{9}", Budget::default()).unwrap();
    let dfa = nfa.determinize(Budget::default()).unwrap();
    for method in [Method::Fast, Method::TableFilling, Method::Brzozowski] {
        let budgets = std::iter::successors(Some(1 << 12), |bytes| Some(bytes + bytes / 4));
        let attempt = |bytes| (bytes, peak(|| dfa.minimize_by(method, Budget { bytes, steps: u64::MAX }).is_ok()));
        let (bytes, (_, held)) = budgets.map(attempt).find(|(_, (fits, _))| *fits).unwrap();
        assert!((bytes / 5..=bytes + bytes / 2).contains(&held), "{method:?} held {held} bytes of {bytes}");
    }
}

#[test]
fn the_words_of_nerode_classes_keep_to_their_memory() {
    let chain = Automaton::from_regex("a{500}", Budget::default()).unwrap();
    let (_, whole) = peak(|| chain.nerode_classes(Budget::default()).map(drop).unwrap());
    let fits = |bytes| chain.nerode_classes(Budget::bytes(bytes)).is_ok();
    assert!(!fits(whole / 2) && fits(2 * whole), "the classes take {whole} bytes");
}

#[test]
fn a_chart_keeps_to_its_memory() {
    let Model::Grammar(grammar) = read("S -> aSa | bSb | SS | aSb | aa | bab") else { panic!("it is a grammar") };
    let text: String = (0..3000u32).map(|at| if at.wrapping_pow(3) % 11 < 5 { 'a' } else { 'b' }).collect();
    let (parser, word) = (Parser::new(&grammar), text.as_str().into());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| {
        let (_, whole) = peak(|| parser.chart(&word, Budget::default()).map(drop).unwrap());
        let fits = |bytes| parser.chart(&word, Budget { bytes, steps: u64::MAX }).is_ok();
        assert!(!fits(whole / 2) && fits(2 * whole), "the chart takes {whole} bytes");
    });
}

#[test]
fn a_nondeterministic_search_keeps_to_its_memory() {
    let Model::Machine(machine) = read("start: p\naccept: z\np _ -> p a R\np _ -> p b R") else { panic!("a machine") };
    check("the search", 4, |budget| {
        match machine.run(&Input::default(), RunOptions::new().budget(budget)).unwrap().limit {
            Some(Limit::Memory(bytes)) => Some(OverBudget::Bytes(bytes)),
            _ => None,
        }
    });
}
