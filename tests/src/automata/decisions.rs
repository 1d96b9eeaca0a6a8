//! Each decision and its witness against a search of all short words.

use kleene::automata::{EPSILON, Letter, Pumping, Word};

use super::random::{BUDGET, LENGTH, accepts, all_words, is_over, language, on_pair, stands_for, words_where};
use crate::Choices;

/// `witness` is the first word that is `wanted`, as far as short words can tell.
#[track_caller]
fn assert_least(witness: Option<Word>, wanted: impl Fn(&[Letter]) -> bool) {
    assert!(witness.as_ref().is_none_or(|word| wanted(&word.0)));
    assert_eq!(witness.filter(|word| word.0.len() <= LENGTH), words_where(wanted).into_iter().next());
}

/// The witness of each decision is the least word.
pub fn check_witnesses(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, b, _| {
        assert_least(a.shortest_word(), |word| accepts(a, word));
        assert_least(a.missing_word(BUDGET).unwrap(), |word| is_over(a, word) && !accepts(a, word));
        let outside = a.not_included_in(b, BUDGET).unwrap();
        assert_eq!(outside, a.difference(b, BUDGET).unwrap().shortest_word());
        assert_least(outside, |word| accepts(a, word) && !accepts(b, word));
        let witness = a.difference_from(b, BUDGET).unwrap();
        assert!(witness.as_ref().is_none_or(|witness| witness.in_first == accepts(a, &witness.word.0)));
        assert_least(witness.map(|witness| witness.word), |word| accepts(a, word) != accepts(b, word));
    })
}

/// A trace holds a real run.
pub fn check_traces(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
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
    })
}

/// Words are listed in order and counted.
pub fn check_words(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        let (expected, census) = (language(a), a.census(LENGTH, BUDGET).unwrap());
        assert_eq!(a.words(LENGTH).collect::<Vec<_>>(), expected.iter().cloned().collect::<Vec<_>>());
        for length in 0..=LENGTH {
            assert_eq!(*census.count(length), expected.iter().filter(|word| word.0.len() == length).count().into());
        }
        assert_eq!(census.total(), expected.len().into());
    })
}

/// The loops that are found pump.
pub fn check_pumping(choices: &mut impl Choices) -> Result<(), String> {
    on_pair(choices, |a, _, _| {
        let pumps = |Pumping { x, y, z }: &Pumping| {
            !y.0.is_empty()
                && (0..4)
                    .all(|times| accepts(a, &[x.0.clone(), vec![y.0.clone(); times].concat(), z.0.clone()].concat()))
        };
        // With at most five states, an infinite language has a word of five to nine letters.
        let census = a.census(9, BUDGET).unwrap();
        assert_eq!(a.word_count(BUDGET), Ok(a.pump_witness().is_none().then(|| census.total())));
        assert_eq!((a.is_finite(), a.is_empty()), (a.pump_witness().is_none(), census.total().bits() == 0));
        assert_eq!(
            a.pump_witness().inspect(|found| assert!(pumps(found))).is_some(),
            (5..=9).any(|n| census.count(n).bits() > 0)
        );
        assert!(a.pump_witness().is_some() || a.words(usize::MAX).count() == language(a).len());
        let states = a.minimize(BUDGET).unwrap().state_count();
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
    })
}
