use kleene_automata::Budget;
use kleene_formats::{Format, caveats};

use crate::{automaton, cannot_write, check, describe, fails, read, warns, write};

#[test]
fn both_tools_spellings() {
    for file in
        ["0\t1\ta\ta\n1\n", "0 1 a\n1", "0  1\ta a 0\n\n1 0.0 \n", "0\t1\ta\ta\t\n0 1 b b Infinity\n0\tInfinity\n1\n"]
    {
        check(file, ">q0 *q1 ; q0-a-q1");
    }
    for epsilon in ["@0@", "@_EPSILON_SYMBOL_@", "<eps>", "ε"] {
        check(&format!("0 1 {epsilon} {epsilon}\n1 1 0 0\n1"), ">q0 *q1 ; q0--q1 q1-0-q1");
    }
    check("0\t0\t \t \n0\t0\ta b\ta b\n0\t0\t#\t#\n0\t0\t->\t->\n0", ">*q0 ; q0- -q0 q0-#-q0 q0-->-q0 q0-a b-q0");
    check("7 2000000000 @_SPACE_@\n2000000000", ">q7 *q2000000000 ; q7- -q2000000000");
    check("0", ">*q0 ;");
    assert_eq!(describe(&kleene_formats::read(b"", Some(Format::Att), Budget::default()).unwrap().model), ">q0 ;");
}

#[test]
fn fomas_identity_is_every_other_character() {
    let file = "0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t0\ta\ta\n1\n";
    let model = read(file).unwrap().model;
    assert_eq!(write(&model, Format::Att).unwrap(), file);
    let machine = automaton(model);
    assert_eq!(["aé", "b", "a", "bb"].map(|word| machine.accepts(&word.into())), [true, true, false, false]);
}

#[test]
fn warnings() {
    warns("0 1 a a\n1 0.5", ">q0 *q1 ; q0-a-q1", 2, "weights are ignored");
    warns("0 1 a\n0 1 b 2\n1", ">q0 *q1 ; q0-a-q1 q0-b-q1", 2, "weights are ignored");
    warns("1 0 a\n0", "*q0 >q1 ; q1-a-q0", 1, "foma would start at 0");
    warns("0 1 1\n1 1 0\n1", ">q0 *q1 ; q0-1-q1 q1-0-q1", 2, "OpenFst's number for ε");
}

#[test]
fn errors() {
    fails("0 1 a a\n1 2 a b", 2, "`a:b` maps one label to another");
    fails("0 1 1 1\n1 2 1 2", 2, "`1:2`");
    fails("0 1 a @0@", 1, "`a:@0@`");
    fails("0 1 @P.case.nom@ @P.case.nom@", 1, "flag");
    fails("0 1 a\n1 1000000000000 a", 2, "too large");
    fails("0 1 a\n1 x a", 2, "a state's number");
    fails("0 1 a\n1 2 a a heavy", 2, "a weight");
    fails("0 1 a\n--\n0 1 a", 2, "second machine");
}

#[test]
fn the_start_state_is_written_first_and_as_zero() {
    let check = |text: &str, expected: &str, caveat: &str| {
        let model = read(text).unwrap().model;
        assert_eq!(write(&model, Format::Att).unwrap(), expected.replace(' ', "\t"));
        assert!(caveats(&model, None, Format::Att).concat().contains(caveat));
    };
    check("start: q1\naccept: q0\nq0 b -> q0\nq1 a -> q0", "0 1 a a\n1 1 b b\n1\n", "names are lost");
    check("start: q0 q1\naccept: q1", "0 1 @0@ @0@\n0 2 @0@ @0@\n2\n", "one start state");
    check("start: q0\naccept: q1\nq1 a -> q0", "0 0 @0@ @0@\n1 0 a a\n1\n", "ε-loop");
    check("alphabet: a b\nstart: q0\naccept: q0\nq1 a -> q0", "0\n1 0 a a\n", "`b`");
    cannot_write("-> p\np \"<eps>\" -> p", Format::Att, "means something else");
    cannot_write("-> p\np \\p{L} -> p", Format::Att, "smaller alphabet");
    cannot_write("-> p\np a/x -> p", Format::Att, "Mealy");
    cannot_write("re:a", Format::Att, "convert it");
}
