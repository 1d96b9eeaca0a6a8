use kleene_formats::Format;

use crate::{automaton, check, fails, read, warns, write};

/// Rules under three lines of declarations.
fn rules(rules: &str) -> String {
    format!("kleene 1\nstart: p\naccept: q\n{rules}\n")
}

#[test]
fn a_rule_has_many_spellings() {
    for rule in [
        "p a -> q",
        "p a → q",
        "p\ta\t->\tq  # note",
        "p a->q",
        "p, a -> q",
        "p a => q",
        "p -a-> q",
        "p --a--> q",
        "p-a->q",
        "p - a -> q",
        "p —a→ q",
        "δ(p, a) = q",
        "delta(p,a)={q}",
        "d(p, a) = q",
        "(p, a) -> q",
        "δ(p, a) → q",
        "p 'a' -> \"q\"",
        "p “a” -> q",
        "p -\"a\"-> q",
        "p a -> q;",
        "p\u{A0}a -> q",
        "p {a} -> q",
        "transitions:\np a -> q\np b -> ∅",
    ] {
        check(&rules(rule), ">p *q ; p-a-q");
    }
    for epsilon in ["ε", "ϵ", "λ", "Λ", "eps", "EPS", "epsilon", "lambda", "\\epsilon", "\\e", "<eps>", "\"\""] {
        check(&rules(&format!("p {epsilon} -> q")), ">p *q ; p--q");
        check(&rules(&format!("p -{epsilon}-> q")), ">p *q ; p--q");
    }
}

#[test]
fn letters_and_targets() {
    check(&rules("p a, b -> {p, q}"), ">p *q ; p-a-p p-a-q p-b-p p-b-q");
    check(&rules("p -a,b-> q"), ">p *q ; p-a-q p-b-q");
    check(&rules("p-a,b->q"), ">p *q ; p-a-q p-b-q");
    check(&rules("p -[a-c]-> q\np b -> p"), ">p *q ; p-[ac]-q p-b-p p-b-q");
    check(&rules("p \"[a-c]\", \"ε\", \"#\", \"\\u{41}\" -> q"), ">p *q ; p-#-q p-A-q p-[a-c]-q p-ε-q");
    for sign in ["(", ")", "*", "/", ",", "-", "+", "=", "[", "]", "{", "|", "-1", ";"] {
        check(&rules(&format!("p {sign} -> q")), &format!(">p *q ; p-{sign}-q"));
        check(&rules(&format!("δ(p, {sign}) = q")), &format!(">p *q ; p-{sign}-q"));
    }
}

#[test]
fn declarations() {
    check("Q = {b, a}\nΣ = {0}\nStart state: a\nF = {a, b}\n", "*b >*a ;");
    check("start: q0\naccept: q1\naccept: q2 q3x\naccept: q2 q4\n", ">q0 *q1 *q2 *q4 *q3x ;");
    check("nfa\nstart a b\naccept b\n", ">a >*b ;");
    check("-> a\n* b\na 0 -> b", ">a *b ; a-0-b");
    check("1 a -> 2\nstart: 1\nfinal: 2", ">1 *2 ; 1-a-2");
    check("start: q1000000000000\naccept: q7\nq7 a -> q007", "*q7 >q1000000000000 q007 ; q7-a-q007");
    assert!(!automaton(read("start: q1\naccept: q0\nq1 a -> q0").unwrap().model).has_names());
}

#[test]
fn tables() {
    for table in [
        "      0      1\n-> p  {p,q}  p\n*q    -      ∅",
        "δ | 0 | 1\n--+---+---\n→p | p, q | p\n* q | {} | -",
        "| state | 0 | 1 |\n|---|:-:|---|\n| ->p | {p q} | {p} |\n| q* | | |",
        "\t0\t1\n\n>\tp\t{p, q}\tp\n*\tq\t—\t–",
        "start: p\naccept: q\n0 1\np p,q p\nq - -",
        "0 1\np p,q p\nq - -\nstart: p\naccept: q",
    ] {
        check(table, ">p *q ; p-0-p p-0-q p-1-p");
    }
    check("a\n->*p _\n_ | -", ">*p _ ; p-a-_");
    check("a,b ε\n->*p p q\nq - -", ">*p q ; p-a-p p-b-p p--q");
    check(
        "a b\n-> {1} {2,1} ∅\n*{1,2} {1,2} {}\n∅ ∅ ∅",
        ">{1} *{1,2} ∅ ; {1}-a-{1,2} {1}-b-∅ {1,2}-a-{1,2} {1,2}-b-∅ ∅-a-∅ ∅-b-∅",
    );
}

#[test]
fn other_kinds() {
    for moore in
        ["a\n-> p/0 q\nq/ε p", "a output\n-> p q 0\nq p ε", "start: p\noutputs: p=0\nλ(q) = ε\np a -> q\nq a -> p"]
    {
        check(moore, ">p/0 q/ ; p-a-q q-a-p");
    }
    for mealy in ["a\n-> p p/x", "start: p\np a/x -> p", "start: p\np -a/x-> p", "mealy\nstart: p\nδ(p, a) = p/x"] {
        check(mealy, ">p ; p-a/x-p");
    }
    for label in [" (a + b)* c ", " -(a+b)*c-> q #", " \"(a|b)*c\" "] {
        check(&rules(&format!("kind: gnfa\np{label}-> q")), ">p *q ; gnfa p-(a+b)*c-q");
    }
    check("# a note\nre:a#b|[->]\n", "re:a#b|[->]");
    check("kleene 1\npattern: \" a\\n\"", "re: a\n");
    check("math: (a ∪ b)*", "math:(a+b)*");
    assert_eq!(read("alphabet: a b\nmath:~a").unwrap().alphabet.unwrap().to_string(), "a, b");
}

#[test]
fn warnings() {
    warns(&rules("kind: dfa\np a -> p q"), ">p *q ; p-a-p p-a-q", 4, "`p` has two moves on `a`");
    warns(&rules("p a -> q\np aa -> q"), ">p *q ; p-a-q p-aa-q", 5, "one letter");
    warns(&rules("alphabet: a λ"), ">p *q ;", 4, "empty word");
    warns(&rules("p e\u{301} -> q"), ">p *q ; p-e\u{301}-q", 4, "combining accent");
    warns("start: p", ">p ;", 1, "no state accepts");
    warns("a\n->*p r", ">*p r ; p-a-r", 2, "`r` has no row");
}

#[test]
fn errors() {
    fails("", 1, "empty");
    fails("# only this\n", 1, "empty");
    fails("\nkleene 2\nanything {", 2, "version 2");
    fails("kleene one", 1, "not a version");
    fails("p a -> q", 1, "no start state");
    fails(rules("p -> q"), 4, "no letter");
    fails(rules("p a ->"), 4, "no target");
    fails(rules("p a b -> q"), 4, "`a b` is not a letter");
    fails(rules("p a q"), 4, "not a declaration, a rule");
    fails(rules("p \"a -> q"), 4, "never closed");
    fails(rules("p \"\\x\" -> q"), 4, "not an escape");
    fails(rules("p [z-a] -> q"), 4, "range");
    fails(rules("colour: red"), 4, "no declaration `colour`");
    fails(rules("p b -> q\nalphabet: a"), 4, "`b` is not in the declared alphabet");
    fails(rules("p a -> r\nstates: p q"), 4, "`r` is not among");
    fails(rules("p a/x -> q\np b -> q"), 5, "needs an output");
    fails(rules("p b -> q\np a/x -> q"), 5, "those before it have none");
    fails(rules("p a/x -> q\np a/y -> q"), 5, "`p` has a second move on `a`");
    fails(rules("p ε/x -> q"), 4, "ε-move");
    fails(rules("outputs: p/0"), 4, "`q` has no output");
    fails("kind: nfa\nkind: pda", 2, "does not fit");
    fails(rules("re:a"), 4, "not both");
    fails("a b\n-> p p", 2, "1 cells");
    fails("a\n-> p p\np p", 3, "second row");
    fails("a a\n-> p p p", 1, "two columns");
    fails("\nre:a(", 2, "character 2");
    fails("re:a\nb", 2, "`b` is not");
    fails(format!("math:{}", "(".repeat(100_000)), 1, "nest");
    fails(rules(&format!("p {} -> q", "[ ".repeat(100_000))), 4, "never closed");
}

#[test]
fn a_small_machine_is_written_as_a_table() {
    let written = write(&read(rules("p a -> p q\nq ε -> p")).unwrap().model, Format::Text).unwrap();
    assert_eq!(written, "kleene 1\nkind: epsilon-nfa\n    δ  |  a       ε\n->  p  |  {p, q}  -\n   *q  |  -       p\n");
}
