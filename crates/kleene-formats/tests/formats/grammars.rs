//! Grammars in Kleene's text, NLTK's, JSON and JFLAP's XML.

use kleene_formats::{Format, Model, caveats};
use kleene_grammar::{Grammar, Symbol};

use crate::{cannot_write, check, fails, read, warns, write};

/// The start symbol's rules, then the others by name. Nonterminals are in brackets, with a `~` if auxiliary.
pub fn describe(grammar: &Grammar) -> String {
    let name = |it| format!("{}{}", if grammar.is_auxiliary(it) { "~" } else { "" }, grammar.name(it));
    let mut heads: Vec<_> = grammar.nonterminals().collect();
    heads.sort_by_key(|&it| (it != grammar.start(), grammar.name(it)));
    let rules = heads.into_iter().map(|head| {
        let bodies = grammar.rules().iter().filter(|rule| rule.head == head).map(|rule| {
            let symbols = rule.body.iter().map(|symbol| match *symbol {
                Symbol::Terminal(terminal) => grammar.terminals().get(terminal).to_string(),
                Symbol::Nonterminal(it) => format!("<{}>", name(it)),
            });
            let weight = grammar.has_probabilities().then(|| format!("@{}", rule.probability));
            format!(" ({})", symbols.chain(weight).collect::<Vec<_>>().join(" "))
        });
        format!("{}:{}", name(head), bodies.collect::<String>())
    });
    rules.collect::<Vec<_>>().join("; ")
}

#[test]
fn spellings_of_one_grammar() {
    for text in [
        "S -> aSb | ε",
        "S->aSb|eps",
        "S → a S b | λ",
        "S ::= aSb |",
        "S --> aSb\nS --> \\epsilon",
        "S -> aSb\n  | \"\"",
        "S -> aSb |\nε",
        "S -> aSb; S -> ε",
        "S → aSb,\nS → λ.",
        "1. S -> aSb\n2. S -> ε",
        "S -> aSb | ε  # a^n b^n",
        "S -> aSb  // the pairs\nS -> ε",
        "<S> ::= a<S>b | <empty>",
        "<S>\n  ::= a <S> b\n  | ε",
        "S\n  : 'a' S 'b'\n  |\n  ;",
        "⟨S⟩ → a ⟨S⟩ b | ε",
        "S -> 'a' S 'b' |",
        "S = 'a', S, 'b' | ;",
        "S : 'a' S 'b'\n  | /* nothing */\n  ;",
        "G = (V, T, P, S)\nV = {S}\nT = {a, b}\nP = {S -> aSb, S -> ε}",
        "kleene 1\nkind: grammar\nstart: S\nterminals: a b\nS -> aSb | ε",
        r#"{"grammar": {"start": "S", "rules": [["S", ["a", "S", "b"]], ["S", []]]}}"#,
        "<structure><type>grammar</type><production><left>S</left><right>aSb</right></production>\
         <production><left>S</left><right/></production></structure>",
    ] {
        check(text, "S: (a <S> b) ()");
    }
}

#[test]
fn words_are_cut_as_meant() {
    check("S -> A A b\nA -> aA | ε", "S: (<A> <A> b); A: (a <A>) ()");
    check("S -> SS | S | a", "S: (<S> <S>) (<S>) (a)");
    check("S -> a S b | ab", "S: (a <S> b) (a b)");
    check("S -> abc | 01", "S: (a b c) (0 1)");
    check("S -> A1B\nA -> 0\nB -> #", "S: (<A> 1 <B>); A: (0); B: (#)");
    check("S -> A1A2\nA1 -> a\nA2 -> b", "S: (<A1> <A2>); A1: (a); A2: (b)");
    check("S₀ -> S'S\nS' -> a\nS -> b", "S₀: (<S'> <S>); S: (b); S': (a)");
    check("S -> XaXb\nXa -> a\nXb -> b", "S: (<Xa> <Xb>); Xa: (a); Xb: (b)");
    check("E -> E + T | T\nT -> id", "E: (<E> + <T>) (<T>); T: (id)");
    check("E -> TE'\nE' -> +TE' | ε\nT -> (E) | id", "E: (<T> <E'>); E': (+ <T> <E'>) (); T: (( <E> )) (id)");
    check("S -> iEtS | iEtSeS | a\nE -> b", "S: (i <E> t <S>) (i <E> t <S> e <S>) (a); E: (b)");
    check("S -> if E then S | other\nE -> E <= E | x", "S: (if <E> then <S>) (other); E: (<E> <= <E>) (x)");
    check("S -> NP V\nNP -> the cat | a dad\nV -> adds", "S: (<NP> <V>); NP: (the cat) (a dad); V: (adds)");
    check("expr -> expr PLUS term | term\nterm -> NUM", "expr: (<expr> PLUS <term>) (<term>); term: (NUM)");
    check("⟨NOUN-PHRASE⟩ → a ⟨NOUN⟩\n⟨NOUN⟩ → boy | A", "NOUN-PHRASE: (a <NOUN>); NOUN: (boy) (A)");
    check("NOUN-PHRASE -> a NOUN\nNOUN -> boy", "NOUN-PHRASE: (a <NOUN>); NOUN: (boy)");
    check("S -> [p,Z,q]\n[p,Z,q] -> a[p,Z,q] | ε", "S: (<[p,Z,q]>); [p,Z,q]: (a <[p,Z,q]>) ()");
    check("E -> λ x . E | x", "E: (λ x . <E>) (x)");
    check("D -> 0 | 1 | ... | 3 | [a-z]", "D: (0) (1) (2) (3) ([a-z])");
    check("S -> id = E ;\nE -> id\nE -> E , E", "S: (id = <E> ;); E: (id) (<E> , <E>)");
    check("terminals: ab c\nS -> abSc | \"c\"", "S: (ab <S> c) (c)");
    check("S -> \"|\" S | \" \" | \"ε\" | 'S' | a", "S: (| <S>) ( ) (ε) (S) (a)");
}

#[test]
fn marks_are_terminals_unless_terminals_are_quoted() {
    check("E -> E+E | E*E | (E) | a", "E: (<E> + <E>) (<E> * <E>) (( <E> )) (a)");
    check("S -> (S) | [S] | {S} | SS | <S>", "S: (( <S> )) ([ <S> ]) ({ <S> }) (<S> <S>) (< <S> >)");
    check("S -> [0] | [1]", "S: ([ 0 ]) ([ 1 ])");
    warns("E -> E + E | ( E ) | 'id'", "E: (<E> + <E>) (( <E> )) (id)", 1, "kind: ebnf");
    warns("S -> (ab)*", "S: (( a b ) *)", 1, "kind: ebnf");
    check("kind: bnf\nS -> (ab)*", "S: (( a b ) *)");
    let star = "S: (<~S_1>); ~S_1: () (<~S_1> a b)";
    for text in ["kind: ebnf\nS -> (ab)*", "S ::= ('a' 'b')*", "S = { \"a\", \"b\" } ;", "S = { \"a\" \"b\" } ."] {
        check(text, star);
    }
    check("S ::= 'a'+ ('b' | 'c')", "S: (<~S_1> <~S_2>); ~S_1: (<~S_1> a) (a); ~S_2: (b) (c)");
    check("n = [ '-' ], [0-9] ;", "n: (<~n_1> [0-9]); ~n_1: () (-)");
    check("n ::= [+-]? #x41", "n: (<~n_1> A); ~n_1: () ([\\+\\-])");
    check("s ::= 'no'? | ' '", "s: (<~s_1>) ( ); ~s_1: () (n o)");
    check("whole number = digit,\n  digit ;\ndigit = '0' ;", "whole number: (<digit> <digit>); digit: (0)");
    fails("S ::= ('a'\n  | 'b'", 1, "never closed");
    fails("S ::= 'a'+ - 'b'", 1, "exception");
}

#[test]
fn doubts_and_errors() {
    warns("S -> a\nS -> aB", "S: (a) (a <B>); B:", 2, "`B` looks like a nonterminal");
    warns("S -> NP VP\nNP -> 'we'", "S: (<NP> <VP>); NP: (we); VP:", 1, "`VP` looks like");
    warns("<a> ::= <b>", "a: (<b>); b:", 1, "`b` looks like");
    warns("S -> NP runs\nNP -> Sally", "S: (<NP> runs); NP: (Sally)", 2, "read as a terminal");
    warns("S -> aSb | hello", "S: (a <S> b) (h e l l o)", 1, "for each letter");
    warns("S -> S # S | a", "S: (<S> # <S>) (a)", 1, "`#` is read as a terminal");
    warns("S -> 0S1 | 1\nS1 -> 0", "S: (0 <S1>) (1); S1: (0)", 1, "put a space");
    warns("S -> aS | e", "S: (a <S>) (e)", 1, "for the empty word");
    warns("<a> ::= x { y }", "a: (x { y })", 1, "kind: ebnf");
    fails("S -> aSBC\nCB -> BC", 2, "not context-free");
    fails("S -> aB\naB -> ab", 2, "not context-free");
    fails("S -> a\nA B -> b", 2, "not context-free");
    fails("S -> a\nb", 2, "not a rule");
    fails("S -> \"a", 1, "never closed");
    fails("terminals: a\nS -> ab", 2, "not a declared terminal");
    fails("kleene 2\nS -> a", 1, "version 2");
    fails("<structure><type>grammar</type>\n<production><left>aB</left></production></structure>", 2, "unrestricted");
}

#[test]
fn nltk_and_probabilities() {
    let text = "# c\n%start T\nS -> 'a' \\\n  | \"it's\" x\nT -> S S/NP\nS/NP ->\nx -> 'b c'";
    check(text, "T: (<S> <S/NP>); S: (a) (it's <x>); S/NP: (); x: (b c)");
    assert_eq!(read(text).unwrap().format, Format::Nltk);
    check("S -> S S [0.25] | 'a' [.75]", "S: (<S> <S> @0.25) (a @0.75)");
    check("S -> aS [1/4] | A [3/4]\nA -> ε [1]", "S: (a <S> @0.25) (<A> @0.75); A: (@1)");
    warns("S -> 'a' [0.5] | 'b' [0.25]", "S: (a @0.5) (b @0.25)", 1, "add up to 0.75");
    fails("S -> 'a' [0.5]\nS -> 'b'", 2, "only some rules");
    fails("S -> a [0.5] | b [-0.5]", 1, "not a probability");
}

#[test]
fn ordinary_grammars_print_as_textbooks_do() {
    for text in [
        "S -> aSb | ε\n",
        "E -> E+E | E*E | (E) | a\n",
        "E -> E + T | T\nT -> ( E ) | id\n",
        "S -> NP runs\nNP -> the cat\n",
        "S -> A1 A2\nA1 -> a\nA2 -> b\n",
        "S -> [p,Z,q]\n[p,Z,q] -> a\n",
        "nonterminals: S\nstart: S\n",
    ] {
        let model = read(text).unwrap().model;
        assert_eq!(write(&model, Format::Text).unwrap(), format!("kleene 1\nkind: grammar\n{text}"));
    }
}

#[test]
fn other_tools_get_names_that_they_read() {
    let model: Model = read("S' -> Sum\nSum -> a Sum | ε").unwrap().model;
    check(&write(&model, Format::Jflap).unwrap(), "S: (<A>); A: (a <A>) ()");
    assert!(caveats(&model, None, Format::Jflap)[0].contains("`Sum` becomes A"));
    assert_eq!(write(&model, Format::Nltk).unwrap(), "%start S_\nS_ -> Sum\nSum -> 'a' Sum |\n");
    cannot_write("S -> id", Format::Jflap, "one character");
    cannot_write("S -> a", Format::Mata, "cannot hold a grammar");
}

#[test]
fn groups_nest_up_to_a_limit() {
    let nested = |open: &str, close: &str, depth| format!("s = {}'a'{} ;", open.repeat(depth), close.repeat(depth));
    check(&nested("(", ")", 250), "s: (a)");
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}"), ("(", "")] {
        fails(nested(open, close, 2000), 1, "nested more than 250");
    }
}

#[test]
fn a_count_repeats_what_follows_it() {
    check("s = 3 * 'a', 'b' | 0*'c' ;", "s: (a a a b) ()");
    check("s = 2 * [t] ;\nt = 'a' ;", "s: (<~s_1> <~s_1>); ~s_1: () (<t>); t: (a)");
    check("kind: ebnf\ns = 0* 1", "s: (<~s_1> 1); ~s_1: () (<~s_1> 0)");
    fails("e = 2 * e | 'x' | e / e ;", 1, "write `kind: ebnf` or `kind: bnf`");
    fails("s = 99999999999999999999 * 'a' ;", 1, "too large");
    for count in (0..40).chain([1000]) {
        let Model::Grammar(grammar) = read(format!("s = {count} * ('a', 2 * 'b') ;")).unwrap().model else { panic!() };
        let words: Vec<_> = grammar.words(125, Default::default()).map(|word| word.unwrap()).collect();
        let shortest = grammar.shortest_word(Default::default()).unwrap().unwrap();
        assert_eq!((shortest, words.len()), ("abb".repeat(count).as_str().into(), usize::from(count < 40)));
        assert!(grammar.rules().len() < 12 && grammar.is_finite());
    }
}
