//! Cases that small random ones do not reach: limits, sizes, classes and texts.

use kleene_automata::finite::{Automaton, Word};
use kleene_automata::{Budget, OverBudget};
use kleene_grammar::{Acceptance, FormError, Grammar, GrammarBuilder, PdaBuilder, Search, Symbol, Tree, working};
use kleene_syntax::Letter;

use crate::generate::{describe, written};
use crate::naive;

const BUDGET: Budget = Budget { bytes: 1 << 28, steps: 1 << 32 };
const SMALL: Budget = Budget { bytes: 1 << 16, steps: 1 << 20 };

fn words(grammar: &Grammar, max_length: usize) -> Vec<String> {
    grammar.words(max_length, BUDGET).map(|word| word.unwrap().to_string()).collect()
}

/// `A0` to `An`, with the bodies that `bodies` makes of the next one and `a`, and `An → last`.
fn tower(height: u32, bodies: fn(Symbol, Symbol) -> Vec<Vec<Symbol>>, last: &str) -> Grammar {
    let mut builder = GrammarBuilder::default();
    let levels: Vec<_> = (0..=height).map(|level| builder.nonterminal(&format!("A{level}"))).collect();
    let a = builder.terminal('a'.into());
    for pair in levels.windows(2) {
        bodies(Symbol::Nonterminal(pair[1]), a).into_iter().for_each(|body| builder.rule(pair[0], body, None));
    }
    builder.rule(height, vec![a; last.len()], None);
    builder.build(0)
}

#[test]
fn normal_forms_keep_the_empty_word() {
    let dyck = written("S -> aSbS | ε");
    for form in [dyck.chomsky_form(BUDGET), dyck.greibach_form(BUDGET)] {
        assert_eq!(words(&form.unwrap(), 4), ["", "ab", "aabb", "abab"]);
    }
}

#[test]
fn results_read_as_in_textbooks() {
    let greibach = |text| describe(&written(text).greibach_form(BUDGET).unwrap());
    assert_eq!(greibach("S -> AB; A -> a; B -> b"), "start S: S -> a B; B -> b");
    assert_eq!(greibach("S -> Sa | b"), "start S: S -> b; S -> b S_S; S_S -> a; S_S -> a S_S");
    assert!(written("E -> E+T | T; T -> T*F | F; F -> (E) | a").greibach_form(BUDGET).unwrap().rules().len() <= 20);
    let steps = working::chomsky_form(&written("S -> (S) | A; A -> ε | B; C -> a"), BUDGET).unwrap();
    assert_eq!(
        [&steps[0].title, &steps[1].title],
        ["Unproductive, and so dropped: B", "Unreachable, and so dropped: C"]
    );
    assert_eq!(steps.iter().find(|step| step.title.starts_with("Nullable")).unwrap().rows[2], ["S", "S → A"]);
    let last = &steps.last().unwrap().rows;
    assert_eq!(last[1], ["S0", "ε | T_open S_1"]);
    assert_eq!(working::remove_units(&written("S -> a"), BUDGET).unwrap()[0].title, "No rule needs to change");
}

#[test]
fn nothing_is_exponential() {
    let long = written(&format!("S -> {}; A -> a | ε", "A".repeat(40)));
    for form in [long.remove_epsilon(BUDGET), long.chomsky_form(BUDGET), long.greibach_form(BUDGET)] {
        assert_eq!(words(&form.unwrap(), usize::MAX), Vec::from_iter((0..=40).map(|n| "a".repeat(n))));
    }
    let forks = tower(40, |next, a| vec![vec![next, a], vec![next, next]], "a");
    assert!(forks.greibach_form(BUDGET).unwrap().rules().len() < 10_000);
    assert_eq!(words(&written("S -> SS | S | a | ε"), 60).len(), 61);
}

#[test]
fn deep_grammars_need_no_stack() {
    let deep = tower(29_000, |next, a| vec![vec![a, next]], "");
    assert!(deep.is_finite() && deep.chomsky_form(BUDGET).unwrap().is_chomsky_form());
    assert_eq!(deep.shortest_word(BUDGET).unwrap().unwrap().0.len(), 29_000);
    assert_eq!(deep.to_automaton(BUDGET).unwrap().unwrap().state_count(), 29_001);
}

#[test]
fn what_blows_up_is_refused() {
    let (huge, too_big) = (tower(70, |next, _| vec![vec![next, next]], "a"), OverBudget::Bytes(SMALL.bytes));
    assert_eq!(huge.shortest_word(SMALL), Err(too_big));
    assert_eq!(huge.star().pump_witness(SMALL), Err(too_big));
    assert_eq!(Vec::from_iter(huge.words(usize::MAX, SMALL)), [Err(too_big)]);
    assert_eq!(huge.to_automaton(SMALL), Err(too_big));
    let chain = tower(100, |next, a| vec![vec![next], vec![a, next]], "a");
    assert_eq!(chain.chomsky_form(SMALL), Err(FormError::OverBudget(too_big)));
    assert_eq!(chain.to_pda().to_grammar(SMALL), Err(too_big));
    assert_eq!(chain.intersection(&Automaton::from_regex("(aaa)*", BUDGET).unwrap(), SMALL), Err(too_big));
    let all = written("S -> aS | bS | ε");
    let Search::OverBudget { length, limit } = all.difference_from(&all.reverse(), 100, SMALL) else { panic!() };
    assert!((5..20).contains(&length) && limit == OverBudget::Steps(SMALL.steps));
}

#[test]
fn sums_of_probabilities() {
    // The probability of ε is a double root, and that of `T` is the root of another with it as a coefficient.
    let critical = written("T -> TT @0.5 | S @0.5; S -> SS @0.5 | ε @0.5").chomsky_form(BUDGET).unwrap();
    assert_eq!(naive::total_probability(&critical, &Word::default()), 1.0);
    let proper =
        written("S -> SS @0.2 | A @0.3 | ε @0.5; A -> S @0.4 | aAb @0.5 | ε @0.1").chomsky_form(BUDGET).unwrap();
    for head in proper.nonterminals() {
        let sum: f64 = proper.rules().iter().filter(|rule| rule.head == head).map(|rule| rule.probability).sum();
        assert!((sum - 1.0).abs() < 1e-12, "{}", describe(&proper));
    }
    for text in ["S -> SS @0.6 | ε @0.6", "S -> A @1 | a @0.5; A -> S @1", "S -> SS @0.5 | ε @0.5 | a @0.1"] {
        assert!(matches!(written(text).chomsky_form(BUDGET), Err(FormError::Diverges(_))), "{text}");
    }
}

#[test]
fn classes_and_tokens() {
    let mut builder = GrammarBuilder::default();
    let start = builder.nonterminal("S");
    for letter in [Letter::parse_class("[ace-f]").unwrap(), Letter::named("cat"), 'b'.into()] {
        let body = vec![builder.terminal(letter)];
        builder.rule(start, body, None);
    }
    let grammar = builder.build(start);
    assert_eq!(words(&grammar, 9), ["a", "b", "c", "cat", "e", "f"]);
    assert_eq!(
        words(&grammar.difference(&Automaton::from_regex("[b-e]", BUDGET).unwrap(), BUDGET).unwrap(), 9),
        ["a", "cat", "f"]
    );
    assert_eq!(
        words(&grammar.substitute(&[('e'.into(), written("S -> xy | ε"))]), 9),
        ["", "a", "b", "c", "cat", "f", "xy"]
    );
    assert_eq!(grammar.not_included_in(&written("S -> a | b"), 9, BUDGET), Search::Found("c".into()));
}

#[test]
fn trees() {
    let (grammar, word) = (written("S -> (S)S | ε"), Word::from("(())"));
    let tree = Tree::new(&grammar, vec![0, 0, 1, 1, 1]).unwrap();
    assert_eq!(tree.bracketed(&grammar, &word).to_string(), r#"(S "(" (S "(" (S ε) ")" (S ε)) ")" (S ε))"#);
    let parts = tree.pump(&grammar, &word).unwrap();
    assert_eq!([parts.u, parts.v, parts.x, parts.y, parts.z], ["(", "(", "", ")", ")"].map(Word::from));

    let mut builder = GrammarBuilder::default();
    let (start, more, a) = (builder.nonterminal("S"), builder.nonterminal("More"), builder.terminal('a'.into()));
    builder.hide(more);
    builder.rule(start, vec![a, Symbol::Nonterminal(more)], None);
    builder.rule(more, vec![a], None);
    let grammar = builder.build(start);
    let tree = Tree::new(&grammar, vec![0, 1]).unwrap();
    assert_eq!(Vec::from_iter(tree.rightmost(&grammar)), [vec![Symbol::Nonterminal(start)], vec![a, a]]);
}

#[test]
fn a_verdict_outlives_its_trace() {
    // Deterministic, with 2⁷⁰ ε-moves before the stack is empty.
    let pda = tower(70, |next, _| vec![vec![next, next]], "").to_pda();
    for (word, accepted) in [("", true), ("a", false)] {
        let run = pda.run(&word.into(), Budget::bytes(1 << 20)).unwrap();
        assert_eq!((pda.conflict(), run.accepted, run.moves.is_err()), (None, accepted, true));
    }
    let palindromes = written("S -> aSa | ε").to_pda();
    let run = palindromes.run(&"a".repeat(300).as_str().into(), Budget::bytes(1 << 20)).unwrap();
    assert_eq!((run.accepted, run.moves), (true, Err(OverBudget::Bytes(1 << 20))));
}

#[test]
fn deterministic_machines_take_linear_steps() {
    let mut builder = PdaBuilder::default();
    let (q, open) = (builder.state("q"), builder.stack_symbol("X"));
    builder.transition(q, &['a'.into()], &[], q, &[open]);
    builder.transition(q, &['b'.into()], &[open], q, &[]);
    let word = Word::from(&*("a".repeat(50_000) + &"b".repeat(50_000)));
    let run =
        builder.build(q, vec![], Acceptance::EmptyStack).run(&word, Budget { steps: 2_000_000, ..BUDGET }).unwrap();
    assert_eq!((run.accepted, run.moves.unwrap().len()), (true, 100_000));
}
