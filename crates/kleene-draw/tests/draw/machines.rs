//! What the pictures of Turing machines say.

use fastrand::Rng;
use kleene_automata::finite::Word;
use kleene_draw::{Subject, dot, html, svg, tapes_html, tapes_svg};
use kleene_syntax::Letter;
use kleene_tm::{Action, Input, MachineBuilder, Move, Read, Write};
use roxmltree::{Document, Node};

use crate::fixtures::{COPY, ZEROS_THEN_ONES, machine, random_machine};
use crate::{AWKWARD, children, is_inert, select, text, texts, titles};

/// The five-state busy beaver.
const CHAMPION: &str = "A _ 1 R B; A 1 1 L C; B _ 1 R C; B 1 1 R B; C _ 1 R D; C 1 _ L E; D _ 1 L A; D 1 1 L D; \
    E _ 1 R accept; E 1 _ L A";

#[test]
fn moves_are_spelled_as_in_books() {
    let edges = |moves: &str| titles(&svg(Subject::Machine(&machine(moves)), None).unwrap(), "edge");
    assert_eq!(edges("p a a R p; p _ b L p; p b b R p; p c b L p"), ["From p to p on a, b → R; _, c → b, L"]);
    assert_eq!(edges("p * * S q; q !a b R p"), ["From p to q on ∗ → S", "From q to p on ¬a → b, R"]);
    assert_eq!(edges("p a,!a!b b,* R,L p"), ["From p to p on a → b, R  |  ¬{a, b} → L"]);

    let roles = machine("p a a R accept; p b b R reject; p _ _ R print");
    let picture = svg(Subject::Machine(&roles), None).unwrap();
    assert!(picture.contains("Accepting: accept. Rejecting: reject. Printing: print."));
    assert_eq!(texts(&picture, "legend"), ["Blank: _  ·  dashed: rejects  ·  grey: prints"]);
    assert!(dot(Subject::Machine(&roles)).contains("[label=\"reject\", shape=ellipse, style=dashed]"));

    let many: Vec<String> = (0..40).map(|i| format!("p {i} {} R p", i + 1)).collect();
    let picture = svg(Subject::Machine(&machine(&many.join(";"))), None).unwrap();
    assert!(texts(&picture, "edge")[0].ends_with("14 → 15, R… 25 more"));
}

#[test]
fn a_run_is_highlighted() {
    let check = |moves: &str, word: &str, states: &str, caption: &str| {
        let picture = svg(Subject::Machine(&machine(moves)), Some(&word.into())).unwrap();
        assert_eq!(titles(&picture, "state on").join(" "), states);
        assert_eq!(texts(&picture, "caption"), [caption]);
    };
    check(ZEROS_THEN_ONES, "01", "q0 q1 q3 q2 accept", "01: accepted after 5 steps");
    check(ZEROS_THEN_ONES, "0", "q0 q1 reject", "0: rejected after 2 steps");
    check(ZEROS_THEN_ONES, "?", "q0", "?: rejected after 0 steps");
    check("p a a R lost; p a a R q; q b b R accept", "ab", "p q accept", "ab: accepted after 2 steps");
    check("p a a R lost; p a a R q; q b b R accept; q a a R q", "aa", "p q", "aa: rejected, no path accepts");
}

/// Every cell, head and state of a short run, against the machine's own trace.
#[test]
fn the_space_time_picture_is_the_trace() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let machine = random_machine(&mut rng);
        let input = Input::from_text(&machine, &(0..rng.usize(..5)).map(|_| rng.char('a'..='c')).collect::<String>());
        let picture = tapes_svg(&machine, &input, 15).unwrap();
        let document = Document::parse(&picture).unwrap();
        let trace: Vec<_> = machine.trace(&input).unwrap().take(16).collect();
        let states: Vec<&str> = trace.iter().map(|step| machine.name(step.configuration.state)).collect();
        assert_eq!(texts(&picture, "row-state"), states, "seed {seed}");
        for (i, panel) in select(&document, "tape").into_iter().enumerate() {
            let marks = children(panel, "path").pop().unwrap().attribute("d").unwrap().split('M').skip(1);
            let heads: Vec<f64> =
                marks.map(|mark| mark.split(',').next().unwrap().parse::<f64>().unwrap() + 9.0).collect();
            let head = |row: usize| i64::try_from(trace[row].configuration.tapes[i].head()).unwrap();
            let cell = |x: f64| ((x - heads[0]) / 20.0).round() as i64 + head(0);
            let rows = children(panel, "text").into_iter().filter(|row| row.attribute("class") == Some("row"));
            for (number, row) in rows.enumerate() {
                let place = |letter: Node| (cell(letter.attribute("x").unwrap().parse().unwrap()), text(letter));
                let drawn: Vec<(i64, String)> = children(row, "tspan").into_iter().map(place).collect();
                let cells = (-40..).zip(trace[number].configuration.tapes[i].window(&(-40).into(), 80));
                let written =
                    cells.filter(|cell| cell.1 != 0).map(|(at, symbol)| (at, trace[0].symbol_name(symbol).into()));
                assert_eq!(
                    (cell(heads[number]), drawn),
                    (head(number), written.collect()),
                    "seed {seed}, step {number}"
                );
            }
        }
    }
}

#[test]
fn a_long_run_is_a_small_picture() {
    let picture = tapes_svg(&machine(CHAMPION), &Input::default(), 3_000_000).unwrap();
    assert!(picture.len() < 100_000, "{} bytes", picture.len());
    let legend = texts(&picture, "legend");
    assert_eq!(legend[..2], ["301 evenly spaced rows of 3,000,000 steps.", "A column of the tape is 8 cells."]);
    assert_eq!(legend[3], "The run is cut after 3,000,000 steps.");
    assert_eq!(texts(&picture, "step").last().unwrap(), "3,000,000");

    // Cells that never change are one rectangle.
    let input = Input::new([vec!["a"; 200]]);
    let picture = tapes_svg(&machine("p a a R p"), &input, 1000).unwrap();
    let document = Document::parse(&picture).unwrap();
    let paths = children(select(&document, "cells")[0], "path");
    assert_eq!(paths.iter().map(|path| path.attribute("d").unwrap()).collect::<Vec<_>>(), ["M0,0h200v201h-200z"]);
}

#[test]
fn the_page_says_when_a_run_is_cut() {
    let page = html(Subject::Machine(&machine(CHAMPION)), &Word::default()).unwrap();
    assert!(
        page.contains("<p class=\"note\">The run is cut after 100,000 steps.</p>") && page.contains("max=\"100000\"")
    );
    assert!(page.contains("unknown, still running after 100,000 steps") && page.len() < 400_000);
    assert!(!html(Subject::Machine(&machine(COPY)), &"ab".into()).unwrap().contains("class=\"note\""));
}

#[test]
fn an_enumerator_lists_its_words() {
    let page = html(
        Subject::Machine(&machine("p _ a R print; print _ b R q; q _ _ S print2; print2 _ c R print")),
        &Word::default(),
    );
    assert!(page.unwrap().contains("class=\"strip\"><span>a</span><span>abc</span><span>abcbc</span>"));
}

#[test]
fn an_input_that_does_not_fit_is_refused() {
    let refusal = |input: &Input| tapes_html(&machine(COPY), input).unwrap_err().to_string();
    assert!(refusal(&Input::new([["a"], ["b"], ["c"]])).contains("3 tapes, but the machine has 2"));
    assert!(refusal(&Input::new([vec![], vec!["a"; 2001]])).contains("2001 letters, and the limit is 2000"));
    assert!(refusal(&Input::new([["a"]]).with_head(0, i64::MIN)).contains("more than the limit"));
}

#[test]
fn awkward_text_stays_text() {
    let mut builder = MachineBuilder::new(1, AWKWARD[0]);
    for (name, next) in AWKWARD.iter().zip(&AWKWARD[1..]) {
        let (from, to, read) = (builder.state(name), builder.state(next), Read::Symbol(builder.symbol(name)));
        builder.role(to, kleene_tm::Role::Print);
        builder.transition(from, vec![Action { read, write: Write::Same, movement: Move::Right }], to);
    }
    let (machine, word) = (builder.build(0), Word(AWKWARD.map(Letter::named).into()));
    assert!(is_inert(&svg(Subject::Machine(&machine), Some(&word)).unwrap()));
    assert!(is_inert(&html(Subject::Machine(&machine), &word).unwrap()));
    assert!(is_inert(&tapes_svg(&machine, &Input::new([AWKWARD.repeat(40)]), 9).unwrap()));
}
