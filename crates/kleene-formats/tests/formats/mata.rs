use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_formats::read_together;

use crate::{Random, automaton, check, fails, read, warns};

fn bits(transitions: &str) -> String {
    format!("@NFA-bits\n%Initial q0\n%Final q1\n{transitions}\n")
}

#[test]
fn explicit() {
    check(
        "# note\n@NFA-explicit\n%Alphabet-auto\n%Initial q0 \\\n q1\n%Final q1\nq0 97 q1 # note",
        ">q0 >*q1 ; q0-97-q1",
    );
    check("@NFA-explicit\n%Initial \"a b\"\n%Final\n\"a b\" e \"\\\"\"\n%Epsilon e", ">a b \" ; a b--\"");
    check("@NFA-explicit\n%Initial q0 | q2\n%Final !q0 & !q2\nq0 a q1\nq2 a q3", ">q0 *q1 >q2 *q3 ; q0-a-q1 q2-a-q3");
    check("@NFA-explicit\n%States-enum b a\n%Initial a\n%Final \\true", "*b >*a ;");
    warns("@NFA-explicit\n%Initial a\n%Final a\na eps a", ">*a ; a-eps-a", 4, "%Epsilon");
    warns("@NFA-explicit\n%Initial a\n%Fnal a\n%Final", ">a ;", 3, "`%Fnal` is ignored");
    warns("@NFA-explicit\n%Initial a", ">a ;", 1, "no `%Final`");
}

#[test]
fn a_letter_is_named_after_its_least_assignment() {
    check(&bits("q0 (a2 | a10) q1\nq1 \\false \\true"), ">q0 *q1 ; q0-!a2&a10-q1");
    check(&bits("q0 a1 | a1 & !a1 q1\nq1 \\true q1"), ">q0 *q1 ; q0-a1-q1 q1-!a1-q1 q1-a1-q1");
    let wide: Vec<_> = (0..500).map(|index| format!("a{index}")).collect();
    let machine =
        automaton(read(bits(&format!("q0 {} q1\nq0 {} q0", wide.join(" & "), wide.join(" | ")))).unwrap().model);
    assert_eq!((machine.letters().len(), machine.edge_count()), (3, 3));
}

/// A formula over `a0` to `a3`, and its truth table.
fn formula(random: &mut Random, depth: usize) -> (String, u16) {
    if depth == 0 {
        let index = random.below(4);
        return (format!("a{index}"), [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00][index]);
    }
    let ((a, of_a), (b, of_b), (c, of_c)) =
        (formula(random, depth - 1), formula(random, 0), formula(random, depth - 1));
    match random.below(3) {
        0 => (format!("({a} | !{b} & {c})"), of_a | !of_b & of_c),
        1 => (format!("({a}&{b}|{c})"), of_a & of_b | of_c),
        _ => (format!("!({a} | {c})"), !(of_a | of_c)),
    }
}

#[test]
fn files_read_together_agree_with_their_truth_tables() {
    for seed in 0..200 {
        let mut random = Random(seed);
        let formulas: Vec<_> = (0..3).map(|_| formula(&mut random, 2)).collect();
        let mut files: Vec<_> = formulas.iter().map(|(text, _)| bits(&format!("q0 {text} q1"))).collect();
        files.insert(1, bits("q0 other q1\nq0 ( q1"));
        let mut documents =
            read_together(&files.iter().map(String::as_bytes).collect::<Vec<_>>(), None, Budget::default());
        assert_eq!(documents.remove(1).unwrap_err().line(), Some(5));
        let mut kinds: Vec<Vec<_>> =
            (0..16).map(|row| formulas.iter().map(|(_, table)| table >> row & 1).collect()).collect();
        kinds.sort();
        kinds.dedup();
        for (document, (text, table)) in documents.into_iter().zip(&formulas) {
            let machine = automaton(document.unwrap().model);
            assert_eq!(machine.letters().len(), kinds.len());
            for letter in machine.letters().iter() {
                let name = letter.to_string();
                let row: u32 = name
                    .split('&')
                    .filter_map(|literal| Some(1 << literal.strip_prefix('a')?.parse::<u32>().ok()?))
                    .sum();
                assert_eq!(machine.accepts(&Word(vec![letter.clone()])), table >> row & 1 == 1, "{text} on {name}");
            }
        }
    }
}

#[test]
fn errors() {
    fails("@AFA-bits\n", 1, "found `@AFA-bits`");
    fails("@NFA-explicit\nq0 a q1", 1, "no `%Initial`");
    fails("@NFA-explicit\n%Initial q0\nq0 a", 3, "a state, a label and a state");
    fails("@NFA-explicit\n%Initial q0 & q1", 2, "alternating");
    fails("@NFA-explicit\n%Initial q0\n%Alphabet-enum a\nq0 b q0", 4, "`b` is not in");
    fails(bits("@NFA-bits"), 4, "second machine");
    fails(bits("q0 a1 a2 q1"), 4, "expected `&` or `|`");
    fails(bits(&format!("q0 {}a1 q1", "(".repeat(100_000))), 4, "never closed");
    let independent: String = (0..60).map(|index| format!("q0 a{index} q1\n")).collect();
    assert!(read(bits(&independent)).unwrap_err().is_over_budget());
}
