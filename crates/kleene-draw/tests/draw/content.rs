//! What the pictures say.

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Letters, Word};
use kleene_draw::{Subject, dot, html, svg};
use kleene_syntax::Letter;
use roxmltree::Document;

use crate::{AWKWARD, automaton, awkward, children, ends_in_ab, gnfa, mealy, moore, select, text};

fn word(text: &str) -> Word {
    Word(text.chars().map(Letter::Char).collect())
}

/// The lines written in each group of a class, joined by `|`.
fn written(subject: Subject, class: &str) -> Vec<String> {
    let picture = svg(subject, None).unwrap();
    let document = Document::parse(&picture).unwrap();
    let lines = |group| children(group, "text").into_iter().map(text).collect::<Vec<_>>().join("|");
    select(&document, class).into_iter().map(lines).collect()
}

#[test]
fn parallel_edges_share_a_label() {
    let check = |letters: &[&str], expected: &str| {
        let edges: Vec<_> = letters.iter().map(|&letter| ("p", letter, "q")).collect();
        assert_eq!(written(Subject::Automaton(&automaton(&["p"], &[], &edges)), "edge"), [expected]);
    };
    check(&["b", "a", "c"], "a, b, c");
    check(&["0", "1", "2", "3", "x", ""], "0–3, x, ε");
    check(&["a", "b", "d", "e"], "a, b, d, e");
    check(&[" ", ",", "ε"], "␣, ‘,’, ‘ε’");
    check(&["\0", "\n", "\u{202e}", "\u{ffff}"], r"\u{0}, \n, \u{202e}, \u{ffff}");
}

#[test]
fn classes_on_one_arrow_are_joined() {
    let check = |pattern: &str, expected: &[&str]| {
        let machine = Automaton::from_regex(pattern, Budget::default()).unwrap().minimize(Budget::default()).unwrap();
        assert_eq!(written(Subject::Automaton(&machine.trim()), "edge"), expected);
    };
    check("[a-z]m", &["[a-z]", "m"]);
    check(r"\wm", &[r"\w", "m"]);
}

#[test]
fn outputs_and_expressions_are_shown() {
    assert_eq!(written(Subject::Transducer(&moore()), "state"), ["even|0", "odd|1"]);
    assert_eq!(written(Subject::Transducer(&moore()), "edge"), ["a, b", "a"]);
    assert_eq!(written(Subject::Transducer(&mealy()), "edge"), ["a / x|b / ε", "a / yz"]);
    assert_eq!(written(Subject::Gnfa(&gnfa()), "edge"), ["ab", "c*"]);
}

#[test]
fn names_are_set_as_mathematics() {
    let check = |name: &str, expected: &str| {
        let picture = svg(Subject::Automaton(&automaton(&[name], &[], &[])), None).unwrap();
        let document = Document::parse(&picture).unwrap();
        let spans = document.descendants().filter(|node| node.tag_name().name() == "tspan");
        let marked = spans.map(|span| match (span.has_attribute("font-style"), span.has_attribute("font-size")) {
            (true, _) => format!("*{}*", text(span)),
            (_, true) => format!("[{}]", text(span)),
            _ => text(span),
        });
        assert_eq!(marked.collect::<String>(), expected);
    };
    check("q0", "*q*[0]");
    check("q_even", "*q*[even]");
    check("{q0,q12}", "{*q*[0],*q*[12]}");
    check("A", "*A*");
    check("dead2", "dead2");
    check("q_", "q_");
}

#[test]
fn start_and_accepting_states_are_marked_and_described() {
    let machine = automaton(&["p", "q"], &["q"], &[("p", "a", "q")]);
    let picture = svg(Subject::Automaton(&machine), None).unwrap();
    let document = Document::parse(&picture).unwrap();
    assert_eq!(select(&document, "start").len(), 2);
    let rings: Vec<usize> = select(&document, "state").into_iter().map(|s| children(s, "ellipse").len()).collect();
    assert_eq!(rings, [1, 2]);
    let said = |tag| text(children(document.root_element(), tag)[0]);
    assert_eq!(said("title"), "NFA with 2 states");
    assert_eq!(said("desc"), "Start: p, q. Accepting: q. From p to q on a.");
}

#[test]
fn a_run_is_highlighted() {
    let check = |subject: Subject, input: &str, states: &str, edges: usize, caption: &str| {
        let picture = svg(subject, Some(&word(input))).unwrap();
        let document = Document::parse(&picture).unwrap();
        let lit: Vec<_> = select(&document, "state on").into_iter().map(|s| text(children(s, "title")[0])).collect();
        let found = (lit.join(" "), select(&document, "edge on").len(), text(select(&document, "caption")[0]));
        assert_eq!(found, (states.to_owned(), edges, caption.to_owned()));
    };
    let nfa = ends_in_ab();
    check(Subject::Automaton(&nfa), "ab", "p q r s", 3, "ab: accepted");
    check(Subject::Automaton(&nfa), "a", "p q", 2, "a: rejected");
    check(Subject::Automaton(&nfa), "", "p", 0, "ε: rejected");
    check(Subject::Automaton(&nfa), "b?a", "p", 1, "b?a: rejected, no move on ? (letter 2)");
    check(Subject::Automaton(&automaton(&["p", "q"], &["q"], &[])), "", "q", 0, "ε: accepted");
    check(Subject::Automaton(&automaton(&[], &["q"], &[])), "a", "", 0, "a: rejected");
    check(Subject::Transducer(&moore()), "aa", "even odd", 2, "aa: output 010");
    check(Subject::Transducer(&mealy()), "ab", "even odd", 1, "ab: no move on b (letter 2), after output x");
    check(Subject::Gnfa(&gnfa()), "abcc", "s m f", 2, "abcc: accepted");
    check(Subject::Gnfa(&gnfa()), "a", "s", 1, "a: rejected");
}

#[test]
fn awkward_text_stays_text() {
    let machine = awkward();
    let (subject, input) = (Subject::Transducer(&machine), Word(AWKWARD.map(Letter::named).into()));
    let picture = svg(subject, Some(&input)).unwrap();
    let document = Document::parse(&picture).unwrap();
    let names: Vec<_> = select(&document, "state").into_iter().map(|s| text(children(s, "title")[0])).collect();
    assert_eq!(names, AWKWARD);
    assert!(!document.descendants().any(|node| node.is_comment() || node.tag_name().name() == "script"));

    let page = html(subject, &input).unwrap();
    assert_eq!(
        (page.matches("<script").count(), page.matches("</script").count(), page.matches("<!--").count()),
        (2, 2, 0)
    );

    let graph = dot(subject);
    for label in [r#""\"double\" 'single'""#, r#""back\\slash\\""#, r#""\\N\\l""#, r#""]]> &amp;amp; &amp;""#] {
        assert!(graph.contains(&format!("[label={label}")), "{label} in {graph}");
    }
}

#[test]
fn every_control_character_is_spelled_out() {
    let name: String = ('\0'..='\u{a0}').chain(['\u{2028}', '\u{fffe}', '\u{ffff}']).collect();
    let machine = automaton(&[&name], &[], &[(&name, &name, &name)]);
    let (subject, input) = (Subject::Automaton(&machine), word(&name));
    let picture = svg(subject, Some(&input)).unwrap();
    Document::parse(&picture).unwrap();
    for output in [picture, html(subject, &input).unwrap(), dot(subject)] {
        assert!(!output.contains(|c: char| c.is_control() && c != '\n'));
        assert!(output.contains(r"\u{1b}"));
    }
}

#[test]
fn dot_is_plain() {
    let expected = r#"digraph "DFA with 2 states" {
  rankdir=LR;
  node [shape=circle];
  0 [label="p"];
  start0 [shape=none, label="", width=0, height=0];
  start0 -> 0;
  1 [label="q", shape=doublecircle];
  0 -> 1 [label="a, b"];
}
"#;
    assert_eq!(dot(Subject::Automaton(&automaton(&["p"], &["q"], &[("p", "a", "q"), ("p", "b", "q")]))), expected);
}

#[test]
fn limits_are_stated() {
    let machine = |states: u32, degree: u32| {
        let edges = (0..states).flat_map(|from| (0..degree).map(move |to| (from, 0, to))).collect();
        Automaton::new(Letters::new([Letter::Char('a')]), vec![false; states as usize], vec![0], edges)
    };
    let refusal = |machine: &Automaton, letters: usize| {
        let (subject, input) = (Subject::Automaton(machine), word(&"a".repeat(letters)));
        assert!(html(subject, &input).is_err());
        svg(subject, Some(&input)).unwrap_err().to_string()
    };
    assert!(refusal(&machine(301, 0), 0).contains("301 states, and the limit is 300"));
    assert!(refusal(&machine(77, 13), 0).contains("1001 arrows, and the limit is 1000"));
    assert!(refusal(&machine(1, 1), 2001).contains("2001 letters, and the limit is 2000"));
    assert!(svg(Subject::Automaton(&machine(300, 0)), Some(&word(&"a".repeat(2000)))).is_ok());
    assert_eq!(dot(Subject::Automaton(&machine(5000, 1))).matches("-> 0 [").count(), 5000);
}
