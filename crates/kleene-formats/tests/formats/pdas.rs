//! Pushdown automata in Kleene's text, JSON and JFLAP's XML.

use kleene_grammar::Pda;

use crate::{check, fails, warns};

/// The start, the first stack, the final states and the way to accept, then the moves.
pub fn describe(pda: &Pda) -> String {
    let stack = |symbols: &[u32]| symbols.iter().map(|&it| pda.stack_name(it)).collect::<Vec<_>>().join(" ");
    let finals: Vec<_> = pda.states().filter(|&it| pda.is_accepting(it)).map(|it| pda.name(it)).collect();
    let moves = pda.transitions().iter().map(|it| {
        let read: Vec<_> = it.read.iter().map(|&symbol| pda.letters().get(symbol).to_string()).collect();
        format!("; {},{},{}>{},{}", pda.name(it.from), read.join(" "), stack(&it.pop), pda.name(it.to), stack(&it.push))
    });
    let (start, initial) = (pda.name(pda.start()), stack(pda.initial_stack()));
    format!("{start} [{initial}] *{} {:?}{}", finals.join(" "), pda.acceptance(), moves.collect::<String>())
}

fn jflap(pop: &str) -> String {
    format!(
        "<structure><type>pda</type><state id='0' name='p'><initial/></state><state id='1' name='q'><final/></state>\n\
         <transition><from>0</from><to>1</to><read>a</read><pop>{pop}</pop><push>A{pop}</push></transition></structure>"
    )
}

#[test]
fn spellings_of_one_move() {
    let expected = "p [Z] *q FinalState; p,a,Z>q,A Z";
    for rule in [
        "δ(p, a, Z) = {(q, AZ)}",
        "delta(p,a,Z)=(q,A Z)  # push",
        "(p, a, Z) -> (q, AZ)",
        "p a, Z -> q AZ",
        "p, a, Z → q, AZ",
        "p a,Z/AZ -> q",
        "p a, Z ; AZ -> q",
        "p a, Z -> AZ -> q",
    ] {
        check(&format!("start: p\naccept: q\n{rule}"), expected);
    }
    check(&jflap("Z"), expected);
    check(
        r#"{"start":"p","accept":["q"],"initial_stack":["Z"],"transitions":[["p","a",["Z"],"q",["A","Z"]]]}"#,
        expected,
    );
}

#[test]
fn symbols_and_defaults() {
    check("start: p\nδ(p, 0, Z0) = {(p, 0Z0), (p, ε)}", "p [Z0] * EmptyStack; p,0,Z0>p,0 Z0; p,0,Z0>p,");
    check("start: p\nδ(p, (, ε) = (p, ()\nδ(p, ), () = (p, ε)", "p [] * EmptyStack; p,(,>p,(; p,),(>p,");
    check("start: p\nδ(p, #, ε) = (p, $)\nδ(p, ab, $) = (p, λ)", "p [] * EmptyStack; p,#,>p,$; p,a b,$>p,");
    let declared = "alphabet: id [0-9]\nstack symbols: Expr X\nstack: Expr\nacceptance: both\naccept: p\nstart: p\n";
    check(&format!("{declared}p id [0-9], Expr -> p XExpr"), "p [Expr] *p Both; p,id [0-9],Expr>p,X Expr");
    fails(format!("{declared}p x, X -> p X"), 7, "not in the declared alphabet");
    fails(format!("{declared}p id, Y -> p X"), 7, "not among the declared stack symbols");
    fails("kind: pda\nstart: p\np a -> q", 3, "not a move");
    fails("start: p\nδ(p, a, Z) = ((p, AZ))", 2, "parentheses of `(p` do not match");
    fails("kind: pda\np a, Z -> p Z", 1, "no start state");
    warns("start: p\nδ(p, a, S) = (p, ε)", "p [] * EmptyStack; p,a,S>p,", 2, "never pushed");
    warns(&jflap("z"), "p [Z] *q FinalState; p,a,z>q,A z", 2, "capital `Z`");
}

#[test]
fn overlapping_classes_are_not_multiplied_out() {
    fails(format!("kind: pda\nstart: p\np a, ε -> p ε\np {}, ε -> p ε", "[a-z] ".repeat(60)), 4, "limit");
}
