//! Each check passes what is right, and fails what has been spoiled.

use kleene_syntax::{Options, Term, parse};

use super::*;
use crate::finite::{Automaton, Letters};
use crate::search::{Goal, SearchDfa, Table};
use crate::{Budget, Dfa, Nfa, State, minimize, thompson};

fn budget() -> Budget {
    Budget::bytes(64 << 20)
}

/// Every DFA that differs from `dfa` in one transition.
fn redirected(dfa: &Dfa) -> Vec<Dfa> {
    let next: Vec<u32> = dfa.states().flat_map(|state| dfa.row(state)).copied().collect();
    let changes = (0..next.len()).flat_map(|cell| dfa.states().map(move |target| (cell, target)));
    let mutant = |(cell, target): (usize, u32)| {
        let mut next = next.clone();
        next[cell] = target;
        Dfa::new(dfa.symbols(), next, dfa.states().map(|state| dfa.output(state)).collect(), dfa.starts().to_vec())
    };
    changes.filter(|&(cell, target)| next[cell] != target).map(mutant).collect()
}

fn compile(pattern: &str, options: &Options) -> (kleene_syntax::Expr, Nfa) {
    let mut patterns = parse(&[pattern], options).unwrap();
    let nfa = thompson(&patterns, options, 1 << 20).unwrap();
    (patterns.remove(0).expr, nfa)
}

#[test]
fn a_term_is_told_from_every_mutant_of_its_dfa() {
    for text in ["(a+b)*abb", "~(a*b) & (ΣΣ)^+ + <if>", "(a*b*)*[a-c]", "∅", "~(ε+a)b"] {
        let parsed = Term::parse(text).unwrap();
        let right = Automaton::from_term(&parsed, None, budget()).unwrap().minimize(budget()).unwrap();
        assert!(term(&parsed, &right, budget()).is_ok(), "{text}");
        for mutant in redirected(&right.to_dfa(budget()).unwrap()) {
            let mutant = Automaton::from_dfa(right.letters().clone(), &mutant);
            let least = right.difference_from(&mutant, budget()).unwrap().unwrap().word;
            let Err(Failure::Wrong { text, .. }) = term(&parsed, &mutant, budget()) else { panic!("{text}") };
            assert_eq!(text, Some(right.letters().spell(&least).into()));
        }
    }
}

#[test]
fn spare_states_are_found() {
    let says = |next: &[u32], outputs: &[u32]| {
        minimal(&Dfa::new(1, next.to_vec(), outputs.to_vec(), vec![0]), budget()).map_err(|why| why.to_string())
    };
    assert_eq!(says(&[1, 2, 3, 0], &[1, 0, 0, 0]), Ok(2));
    assert_eq!(says(&[1, 2, 3, 0], &[1, 0, 1, 0]), Err("no word tells states 0 and 2 apart".into()));
    assert_eq!(says(&[0, 0], &[1, 0]), Err("no word leads to state 1".into()));
    let twice = Automaton::from_dfa(Letters::new(['a'.into()]), &Dfa::new(1, vec![1, 0], vec![1, 1], vec![0]));
    assert!(term(&Term::parse("a*").unwrap(), &twice, budget()).is_err());
}

#[test]
fn every_stage_of_a_search_is_proved() {
    let patterns = [
        r"[a-z]+ing|in",
        r"(a*?)*b?|(|a)+c",
        r"(?:a*|b)*",
        r"(?:\b|a){2,4}?x{2,}",
        r"(?mR)^\w*$|\Bé",
        r"^ab|^c*",
        r"(?i)straße|sam|samwise",
        r"(?-u:\xFF)\b[а-я]",
        r"[^a]b\z",
        "",
    ];
    for (pattern, per_line) in patterns.into_iter().flat_map(|pattern| [(pattern, false), (pattern, true)]) {
        let (expr, nfa) = compile(pattern, &Options { utf8: false, per_line, ..Options::default() });
        let specification = Specification::new(&expr, &nfa, budget()).unwrap();
        specification.nfa_against_expression().expect(pattern);
        for goal in [Goal::Spans, Goal::Earliest, Goal::All].into_iter().chain(per_line.then_some(Goal::Lines)) {
            for anchored in [false, true] {
                let subsets = SearchDfa::unminimized(&nfa, goal, anchored, budget()).unwrap();
                let search = SearchDfa::build(&nfa, goal, anchored, budget()).unwrap();
                let results = [
                    specification.dfa_against_nfa(&subsets),
                    specification.dfa_against_expression(&search),
                    same_reports(&subsets, &search, budget()),
                    minimal(&search.dfa, budget()),
                    table(&Table::new(search.clone()), &search),
                ];
                assert!(results.iter().all(Result::is_ok), "{pattern} {goal:?} {anchored}: {results:?}");
            }
        }
    }
}

#[test]
fn a_spoiled_search_dfa_is_reported() {
    let (expr, nfa) = compile(r"(?-u)\ba+b|ab?", &Options::default());
    let specification = Specification::new(&expr, &nfa, budget()).unwrap();
    let right = SearchDfa::build(&nfa, Goal::Spans, false, budget()).unwrap();
    let mut faults = std::collections::BTreeSet::new();
    for dfa in redirected(&right.dfa) {
        let mut mutant = right.clone();
        mutant.dfa = dfa;
        assert!(same_reports(&right, &mutant, budget()).is_err());
        assert!(table(&Table::new(mutant.clone()), &right).is_err());
        // A mutant may still be right, if it only knows less about starts.
        let verdict = specification.dfa_against_expression(&mutant);
        assert_eq!(verdict.is_ok(), specification.dfa_against_nfa(&mutant).is_ok());
        if let Err(Failure::Wrong { what, text: Some(_) }) = verdict {
            faults.insert(what);
        }
    }
    assert_eq!(faults.len(), 4, "{faults:?}");
}

#[test]
fn a_spoiled_nfa_is_reported() {
    let fault = |pattern: &str, nfa: &Nfa| {
        let (expr, _) = compile(pattern, &Options::default());
        Specification::new(&expr, nfa, budget()).unwrap().nfa_against_expression().unwrap_err().to_string()
    };
    let (_, mut nfa) = compile("ab+", &Options::default());
    assert_eq!(fault("ab{1,3}", &nfa), r#"the NFA has a match that the expression does not, on "abbbb ""#);
    // The alphabet of this NFA does not tell `c` from `d`.
    assert_eq!(fault("ab+|c", &nfa), r#"the NFA misses a match of the expression, on "c ""#);
    for state in &mut nfa.states {
        if let State::Split(first, second) = *state {
            *state = State::Split(second, first);
        }
    }
    assert_eq!(fault("ab+", &nfa), r#"the NFA misses a match of the expression, on "abb ""#);
}

#[test]
fn a_blow_up_is_refused() {
    let (expr, nfa) = compile("[ab]*a[ab]{40}", &Options::default());
    let refusal = Specification::new(&expr, &nfa, Budget::bytes(1 << 20)).unwrap().nfa_against_expression();
    assert!(matches!(refusal, Err(Failure::OverBudget(_))));
    for (pattern, extra) in [("[ab]*a[ab]{12}", 0), ("a{3000}", 0), ("ab", 40), ("a", usize::MAX)] {
        let automaton = Automaton::from_regex(pattern, budget()).unwrap();
        assert!(automaton.suite(extra, Budget::bytes(4 << 20)).is_err(), "{pattern}");
    }
    assert_eq!(Automaton::from_regex("", budget()).unwrap().suite(usize::MAX, budget()).unwrap().len(), 1);
}

#[test]
fn a_suite_catches_every_mutant() {
    let mut seed = 7u64;
    let mut below = |bound: u32| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as u32 % bound
    };
    let (mut caught, mut needed_extra) = (0, 0);
    for _ in 0..150 {
        let (states, symbols) = (1 + below(7), 1 + below(3) as usize);
        let letters = Letters::new(('a'..).take(symbols).map(Into::into));
        let next = (0..states as usize * symbols).map(|_| below(states)).collect();
        let dfa = minimize(&Dfa::new(symbols, next, (0..states).map(|_| below(2)).collect(), vec![0]));
        let suites = [0, 1].map(|extra| Automaton::from_dfa(letters.clone(), &dfa).suite(extra, budget()).unwrap());
        assert!(suites.iter().all(|suite| suite.is_sorted_by(|a, b| a.0 < b.0)));
        let passes = |extra: usize, other: &Dfa| {
            let run = |word: &crate::finite::Word| other.run(0, word.0.iter().map(|l| letters.symbol(l).unwrap()));
            suites[extra].iter().all(|(word, accepted)| (other.output(run(word)) != 0) == *accepted)
        };
        assert!(passes(0, &dfa) && passes(1, &dfa));

        let rows: Vec<u32> = dfa.states().flat_map(|state| dfa.row(state)).copied().collect();
        let outputs: Vec<u32> = dfa.states().map(|state| dfa.output(state)).collect();
        let flipped = dfa.states().map(|flip| {
            let outputs = dfa.states().map(|state| dfa.output(state) ^ u32::from(state == flip)).collect();
            Dfa::new(symbols, rows.clone(), outputs, vec![0])
        });
        for mutant in redirected(&dfa).into_iter().chain(flipped) {
            assert!(!passes(0, &mutant), "{dfa}{mutant}");
            caught += 1;
        }

        // One transition goes to a copy of its target, and then one more is changed.
        let cell = below(rows.len() as u32) as usize;
        let mut larger = [&rows[..], dfa.row(rows[cell])].concat();
        larger[cell] = dfa.len() as u32;
        for mutant in
            redirected(&Dfa::new(symbols, larger, [&outputs[..], &[dfa.output(rows[cell])]].concat(), vec![0]))
        {
            assert_eq!(passes(1, &mutant), minimize(&mutant) == dfa, "{dfa}{mutant}");
            needed_extra += usize::from(passes(0, &mutant) && !passes(1, &mutant));
        }
    }
    assert!(caught > 2_000 && needed_extra > 50, "{caught} {needed_extra}");
}
