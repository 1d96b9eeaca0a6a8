//! What the pictures of grammars and pushdown automata say.

use kleene_automata::finite::Word;
use kleene_draw::{Subject, dot, html, svg, table_svg, trees_dot, trees_svg};
use kleene_grammar::{Acceptance, GrammarBuilder, PdaBuilder, Symbol, Tree};
use kleene_syntax::Letter;
use roxmltree::Document;

use crate::fixtures::{EXPRESSIONS, PALINDROMES, grammar, pda, tokens};
use crate::{AWKWARD, children, is_inert, select, text, texts, titles};

/// The trees of a word in brackets, and the caption.
fn parses(rules: &str, word: &str) -> String {
    let picture = svg(Subject::Grammar(&grammar(rules)), Some(&tokens(word))).unwrap();
    text(children(Document::parse(&picture).unwrap().root_element(), "desc")[0])
}

#[test]
fn trees_are_in_the_users_symbols() {
    assert_eq!(parses("S -> a S b | ", "a b"), "[S a [S ε] b]. ab: accepted.");
    assert_eq!(parses("S -> a S b | ", ""), "[S ε]. ε: accepted.");
    assert_eq!(parses("S -> if _More; _More -> x _More | ", "if x x"), "[S if x x]. if x x: accepted.");
    assert_eq!(parses("S -> [a-z] ε", "k ε"), "[S k ‘ε’]. kε: accepted.");
    let weighted = "S -> A @0.1 | B @0.9; A -> a @1; B -> a @1";
    assert_eq!(parses(weighted, "a"), "[S [B a]]. [S [A a]]. a: accepted, ambiguous.");
    assert!(parses(EXPRESSIONS, "a + ) a").ends_with("a+)a: rejected at ) (letter 3)."));
}

#[test]
fn an_ambiguous_word_has_a_few_trees() {
    let check = |rules: &str, word: &str, trees: usize, legend: &[&str]| {
        let picture = svg(Subject::Grammar(&grammar(rules)), Some(&word.into())).unwrap();
        assert_eq!(
            (texts(&picture, "tree").len(), texts(&picture, "legend")),
            (trees, legend.iter().map(|&line| line.into()).collect())
        );
    };
    check(EXPRESSIONS, "a+a*a", 2, &[]);
    check("S -> A A b; A -> a A | ", "aaab", 4, &[]);
    check(EXPRESSIONS, "a+a+a+a", 4, &["There are more trees."]);
    check("S -> S S | S | a", "aa", 4, &["There are more trees."]);
}

#[test]
fn the_table_is_the_textbooks() {
    let picture =
        table_svg(&grammar("S -> A B | B C; A -> B A | a; B -> C C | b; C -> A B | a"), &"baaba".into()).unwrap();
    let document = Document::parse(&picture).unwrap();
    let names = |cell| {
        let mut names: Vec<char> =
            children(cell, "text").into_iter().map(text).collect::<String>().replace([',', ' '], "").chars().collect();
        names.sort_unstable();
        String::from_iter(names)
    };
    let cells: Vec<String> = select(&document, "cell").into_iter().map(names).collect();
    assert_eq!(cells.join("|"), "B|AC|AC|B|AC|AS|B|CS|AS||B|B||ACS|ACS");
    assert_eq!(select(&document, "cell used").len(), 9);

    let picture = table_svg(&grammar("S -> A b | A c; A -> a; Other -> a | c"), &"ac".into()).unwrap();
    assert_eq!(titles(&picture, "cell used"), ["Letter 1: A, Other", "Letters 1 to 2: S"]);
}

#[test]
fn a_grammar_alone_shows_its_rules() {
    let rules = grammar("S -> a S b | T; T -> | c; S -> T T");
    assert_eq!(titles(&svg(Subject::Grammar(&rules), None).unwrap(), "rule"), ["S → a S b | T | T T", "T → ε | c"]);
    let weighted = svg(Subject::Grammar(&grammar("S -> a @0.25 | b @1e-30")), None).unwrap();
    assert_eq!(titles(&weighted, "rule"), ["S → a [0.25] | b [1e-30]"]);
    let graph = dot(Subject::Grammar(&rules));
    let edges: Vec<&str> =
        graph.lines().filter(|line| line.contains("->")).map(|line| line.split('[').next().unwrap().trim()).collect();
    assert_eq!(edges, ["start0 -> 0;", "0 -> 0", "0 -> 1"]);
}

#[test]
fn a_deep_tree_is_drawn_or_refused() {
    let chain = grammar("S -> a S | ");
    let tree = |depth: usize| Tree::new(&chain, [vec![0; depth], vec![1]].concat()).unwrap();
    assert_eq!(texts(&trees_svg(&chain, &Word::default(), &[tree(2499)]).unwrap(), "node").len(), 5000);
    let refusal = trees_svg(&chain, &Word::default(), &[tree(2499), tree(0)]).unwrap_err().to_string();
    assert!(refusal.contains("5002 nodes of parse trees, and the limit is 5000"), "{refusal}");
    let graph = trees_dot(&chain, &Word::default(), &[tree(50_000), tree(0)]);
    assert!(graph.ends_with("  100002 [label=\"S\"];\n  100003 [label=\"ε\"];\n  100002 -> 100003;\n}\n"));
}

#[test]
fn limits_are_stated() {
    let (chain, word) = (grammar("S -> a S | "), |letters: usize| Word::from(&*"a".repeat(letters)));
    assert!(table_svg(&chain, &word(101)).unwrap_err().to_string().contains("101 letters, and the limit is 100"));
    assert!(html(Subject::Grammar(&chain), &word(101)).unwrap().contains("The CYK table is left out"));
    assert!(html(Subject::Grammar(&chain), &word(2001)).unwrap_err().to_string().contains("the limit is 2000"));
    let doubling: Vec<String> = (0..60).map(|i| format!("A{i} -> A{0} A{0}", i + 1)).collect();
    assert!(svg(Subject::Grammar(&grammar(&(doubling.join(";") + "; A60 -> "))), Some(&word(0))).is_err());
    let long = grammar(&format!("S ->{}", " a".repeat(10_000)));
    assert!(
        svg(Subject::Grammar(&long), None).unwrap_err().to_string().contains("10001 symbols, and the limit is 10000")
    );
}

#[test]
fn moves_are_stacked_on_one_arrow() {
    let picture = svg(Subject::Pda(&pda(PALINDROMES, Acceptance::FinalState)), None).unwrap();
    let expected = [
        "From p to p on a, ε → A; b, ε → B",
        "From p to q on ε, ε → ε",
        "From q to q on a, A → ε; b, B → ε",
        "From q to f on ε, Z → ε",
    ];
    assert_eq!(titles(&picture, "edge"), expected);
    assert_eq!(texts(&picture, "legend"), ["The stack starts as Z. Accepts by final state."]);
    assert!(dot(Subject::Pda(&pda("p a.b Z f A.Z", Acceptance::Both))).contains("[label=\"ab, Z → AZ\"]"));
    let graph = dot(Subject::Pda(&pda("p , Z f Top.Z", Acceptance::EmptyStack)));
    assert!(graph.contains("[label=\"‘,’, Z → Top Z\"]") && !graph.contains("doublecircle"), "{graph}");
}

#[test]
fn the_run_of_a_pda_is_highlighted() {
    let check = |moves: &str, word: &str, states: &[&str], caption: &str| {
        let picture = svg(Subject::Pda(&pda(moves, Acceptance::FinalState)), Some(&word.into())).unwrap();
        assert_eq!(titles(&picture, "state on"), states);
        assert_eq!(texts(&picture, "caption"), [caption]);
    };
    check(PALINDROMES, "aa", &["p", "q", "f"], "aa: accepted");
    check("p a Z q Z; q b Z f Z", "aa", &["p", "q"], "aa: rejected, no move on a (letter 2)");
    check("p a Z q Z; q b Z f Z", "a", &["p", "q"], "a: rejected");
    check("p - Z p Z.Z", "a", &["p"], "a: rejected, it makes ε-moves for ever");
}

#[test]
fn a_long_run_of_a_pda_is_cut() {
    let doubling: Vec<String> = (0..17).map(|i| format!("p - A{i} p A{0}.A{0}", i + 1)).collect();
    let moves =
        pda(&format!("p - Z p A0.End; {}; p - A17 p -; p - End f -", doubling.join(";")), Acceptance::FinalState);
    let note = "The run is cut after 100,000 of its 262,145 steps.";
    assert!(html(Subject::Pda(&moves), &Word::default()).unwrap().contains(note));
    assert_eq!(texts(&svg(Subject::Pda(&moves), Some(&Word::default())).unwrap(), "legend")[1], note);
}

#[test]
fn awkward_text_stays_text() {
    let (mut rules, mut moves) = (GrammarBuilder::default(), PdaBuilder::default());
    for (name, next) in AWKWARD.iter().zip(AWKWARD.iter().cycle().skip(1)) {
        let (head, letter) = (rules.nonterminal(name), rules.terminal(Letter::named(name)));
        let rest = Symbol::Nonterminal(rules.nonterminal(next));
        rules.rule(head, vec![letter, rest], None);
        rules.rule(head, vec![], None);
        let (from, to, symbol) = (moves.state(name), moves.state(next), moves.stack_symbol(name));
        moves.transition(from, &[Letter::named(name)], &[], to, &[symbol]);
    }
    let (rules, moves) = (rules.build(0), moves.build(0, vec![0], Acceptance::FinalState));
    let word = Word(AWKWARD.map(Letter::named).into());
    assert_eq!(titles(&svg(Subject::Grammar(&rules), Some(&word)).unwrap(), "leaf"), AWKWARD);
    assert!(is_inert(&table_svg(&rules, &word).unwrap()));
    for subject in [Subject::Grammar(&rules), Subject::Pda(&moves)] {
        assert!(
            [svg(subject, None), svg(subject, Some(&word)), html(subject, &word)]
                .into_iter()
                .all(|it| is_inert(&it.unwrap()))
        );
    }
}
