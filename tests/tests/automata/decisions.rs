//! Each decision and its witness against a search of all short words, and the budgets.

use std::collections::BTreeMap;

use kleene::automata::{
    Automaton, Budget, EPSILON, Letter, Letters, Method, OverBudget, Pumping, RegexError, Term, Word,
};
use kleene_tests::{Choices, Seeded};

use crate::random::{BUDGET, LENGTH, accepts, all_words, for_each_pair, is_over, language, stands_for, words_where};

/// `witness` is the first word that is `wanted`, as far as short words can tell.
#[track_caller]
fn assert_least(witness: Option<Word>, wanted: impl Fn(&[Letter]) -> bool) {
    assert!(witness.as_ref().is_none_or(|word| wanted(&word.0)));
    assert_eq!(witness.filter(|word| word.0.len() <= LENGTH), words_where(wanted).into_iter().next());
}

#[test]
fn witnesses_are_the_least_words() {
    for_each_pair(600, |a, b, _| {
        assert_least(a.shortest_word(), |word| accepts(a, word));
        assert_least(a.missing_word(BUDGET).unwrap(), |word| is_over(a, word) && !accepts(a, word));
        let outside = a.not_included_in(b, BUDGET).unwrap();
        assert_eq!(outside, a.difference(b, BUDGET).unwrap().shortest_word());
        assert_least(outside, |word| accepts(a, word) && !accepts(b, word));
        let witness = a.difference_from(b, BUDGET).unwrap();
        assert!(witness.as_ref().is_none_or(|witness| witness.in_first == accepts(a, &witness.word.0)));
        assert_least(witness.map(|witness| witness.word), |word| accepts(a, word) != accepts(b, word));
    });
}

#[test]
fn a_trace_holds_a_real_run() {
    for_each_pair(200, |a, _, _| {
        for word in all_words(3) {
            let trace = a.trace(&word);
            assert_eq!([trace.accepted, trace.path.is_some(), a.accepts(&word)], [accepts(a, &word.0); 3]);
            let Some(path @ [first, ..]) = trace.path.as_deref() else { continue };
            assert!(a.starts().contains(&first.0) && a.is_accepting(path[path.len() - 1].2));
            assert!(
                path.windows(2).all(|pair| pair[0].2 == pair[1].0)
                    && path.iter().all(|&edge| a.edges().any(|own| own == edge))
            );
            let read: Vec<_> =
                path.iter().filter(|edge| edge.1 != EPSILON).map(|edge| a.letters().get(edge.1)).collect();
            assert!(
                read.len() == word.0.len() && read.iter().zip(&word.0).all(|(label, letter)| stands_for(label, letter))
            );
        }
    });
}

#[test]
fn words_are_listed_and_counted() {
    for_each_pair(400, |a, _, _| {
        let (expected, census) = (language(a), a.census(LENGTH, BUDGET).unwrap());
        assert_eq!(a.words(LENGTH).collect::<Vec<_>>(), expected.iter().cloned().collect::<Vec<_>>());
        for length in 0..=LENGTH {
            assert_eq!(*census.count(length), expected.iter().filter(|word| word.0.len() == length).count().into());
        }
        assert_eq!(census.total(), expected.len().into());
    });
}

#[test]
fn samples_are_uniform() {
    let automaton = Automaton::from_regex("a[a-c][ab]|bbb", BUDGET).unwrap();
    let (census, mut choices, mut seen) = (automaton.census(3, BUDGET).unwrap(), Seeded::new(1), BTreeMap::new());
    let mut random = || (choices.below(1 << 31) as u64) << 33;
    (0..7000).for_each(|_| *seen.entry(census.sample(3, &mut random).unwrap()).or_insert(0) += 1);
    assert!(
        seen.keys().cloned().eq(automaton.words(3)) && seen.values().all(|count| (880..1120).contains(count)),
        "{seen:?}"
    );
    assert_eq!(census.sample(2, &mut random), None);
}

#[test]
fn loops_pump() {
    for_each_pair(400, |a, _, _| {
        let pumps = |Pumping { x, y, z }: &Pumping| {
            !y.0.is_empty()
                && (0..4)
                    .all(|times| accepts(a, &[x.0.clone(), vec![y.0.clone(); times].concat(), z.0.clone()].concat()))
        };
        // With at most five states, an infinite language has a word of five to nine letters.
        let census = a.census(9, BUDGET).unwrap();
        assert_eq!(
            a.pump_witness().inspect(|found| assert!(pumps(found))).is_some(),
            (5..=9).any(|n| census.count(n).bits() > 0)
        );
        assert!(a.pump_witness().is_some() || a.words(usize::MAX).count() == language(a).len());
        let states = a.minimize(BUDGET).unwrap().len();
        for word in language(a).iter().take(40) {
            match a.pump(word, BUDGET).unwrap() {
                Some(cut) => assert!(
                    pumps(&cut)
                        && cut.x.0.len() + cut.y.0.len() <= states
                        && [cut.x.0, cut.y.0, cut.z.0].concat() == word.0
                ),
                None => assert!(word.0.len() < states),
            }
        }
    });
}

#[test]
fn inclusion_does_not_build_the_dfa() {
    let small = Budget::bytes(1 << 20);
    let [narrow, wide] =
        ["[ab]*aa[ab]{59}", "[ab]*a[ab]{60}"].map(|pattern| Automaton::from_regex(pattern, small).unwrap());
    assert_eq!(wide.minimize(small).unwrap_err(), OverBudget::Bytes(1 << 20));
    assert_eq!(narrow.not_included_in(&wide, small).unwrap(), None);
    assert_eq!(
        wide.difference_from(&narrow, Budget::bytes(16 << 20)).unwrap().unwrap().word.to_string(),
        format!("ab{}", "a".repeat(59))
    );
}

#[test]
fn large_automata_are_compared() {
    // Multiples of the length, over enough states and letters that sets are noted and not scanned.
    let multiples =
        |length: usize| Automaton::from_regex(&format!("(?:(?:[ab]|[b-d]|[ac]){{{length}}})*"), BUDGET).unwrap();
    let (short, long) = (multiples(20_000), multiples(40_000));
    assert_eq!(long.not_included_in(&short, BUDGET).unwrap(), None);
    assert_eq!(long.difference_from(&short, BUDGET).unwrap().unwrap().word.to_string(), "a".repeat(20_000));
    let [short, long] = [short, long].map(|automaton| automaton.minimize(BUDGET).unwrap());
    let wide = |automaton: &Automaton| automaton.over(&Letters::new(('a'..='z').map(Letter::from)));
    assert_eq!(wide(&short).not_included_in(&wide(&long), BUDGET).unwrap().unwrap().to_string(), "a".repeat(20_000));
}

#[test]
fn every_blow_up_ends_at_its_budget() {
    let small = Budget::bytes(1 << 20);
    let exploding = Automaton::from_regex("[ab]*a[ab]{30}", small).unwrap();
    assert!(
        exploding.determinize(small).is_err()
            && exploding.complement(small).is_err()
            && exploding.census(5, small).is_err()
    );
    assert!(exploding.reverse().minimize_by(Method::Brzozowski, small).is_err());
    assert!(Automaton::from_term(&Term::parse("~((a+b)*a(a+b)^30)").unwrap(), None, small).is_err());
    let dense = Automaton::from_regex("[ab]*a[ab]{9}", small).unwrap().minimize(small).unwrap();
    assert!(dense.minimize_by(Method::TableFilling, small).is_err());
    assert!(dense.to_term(small).is_err() && dense.to_term_by_arden(small).is_err());
    assert!(matches!(Automaton::from_regex("a{1000}{1000}{1000}", Budget::default()), Err(RegexError::OverBudget(_))));
}
