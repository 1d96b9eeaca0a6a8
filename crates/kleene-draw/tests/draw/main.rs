//! Tests of what is written, read back with an XML parser or a browser.

mod browser;
mod content;
mod fixtures;
mod geometry;
mod grammars;
mod machines;

use kleene_automata::finite::{Automaton, AutomatonBuilder, Gnfa, Transducer};
use kleene_syntax::{Letter, Term};
use roxmltree::{Document, Node};

/// Text that means something to XML, HTML, JavaScript or DOT.
const AWKWARD: [&str; 9] = [
    "</script><script>document.title='x'</script>",
    "<!--",
    "]]> &amp; &",
    "\"double\" 'single'",
    "back\\slash\\",
    "\\N\\l",
    "two  spaces",
    "${x} {}",
    "日本語",
];

/// The edges are `(from, letter, to)`, with `""` for ε.
fn automaton(starts: &[&str], accepting: &[&str], edges: &[(&str, &str, &str)]) -> Automaton {
    let mut builder = AutomatonBuilder::default();
    for name in starts {
        let state = builder.state(name);
        builder.start(state);
    }
    for &(from, letter, to) in edges {
        let (from, to) = (builder.state(from), builder.state(to));
        builder.edge(from, (!letter.is_empty()).then(|| Letter::named(letter)), to);
    }
    for name in accepting {
        let state = builder.state(name);
        builder.accept(state);
    }
    builder.build()
}

/// Words that end in `ab`, with an ε-move at the end.
fn ends_in_ab() -> Automaton {
    automaton(&["p"], &["s"], &[("p", "a", "p"), ("p", "b", "p"), ("p", "a", "q"), ("q", "b", "r"), ("r", "", "s")])
}

fn parity() -> Automaton {
    automaton(&["even"], &[], &[("even", "a", "odd"), ("even", "b", "odd"), ("odd", "a", "even")])
}

fn moore() -> Transducer {
    Transducer::moore(parity(), vec!["0".into(), "1".into()]).unwrap()
}

fn mealy() -> Transducer {
    Transducer::mealy(parity(), vec!["x".into(), "".into(), "yz".into()]).unwrap()
}

fn gnfa() -> Gnfa {
    let edges = [(0, "ab", 1), (1, "c*", 2)].map(|(from, term, to)| (from, Term::parse(term).unwrap(), to));
    Gnfa::new(["s", "m", "f"].into_iter().collect(), vec![0], vec![false, false, true], edges.into())
}

/// A chain in which each awkward text is a name, a letter and an output.
fn awkward() -> Transducer {
    let edges: Vec<_> =
        (0..AWKWARD.len()).map(|i| (AWKWARD[i], AWKWARD[i], AWKWARD[(i + 1) % AWKWARD.len()])).collect();
    Transducer::mealy(automaton(&[AWKWARD[0]], &[], &edges), AWKWARD.map(String::from).into()).unwrap()
}

/// The elements whose classes include all of `classes`.
fn select<'a>(document: &'a Document, classes: &str) -> Vec<Node<'a, 'a>> {
    let has = |node: &Node, class| node.attribute("class").is_some_and(|all| all.split(' ').any(|c| c == class));
    document.descendants().filter(|node| classes.split(' ').all(|class| has(node, class))).collect()
}

fn children<'a>(node: Node<'a, 'a>, tag: &str) -> Vec<Node<'a, 'a>> {
    node.children().filter(|child| child.tag_name().name() == tag).collect()
}

fn text(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

/// All the text in each element of these classes.
fn texts(picture: &str, classes: &str) -> Vec<String> {
    select(&Document::parse(picture).unwrap(), classes).into_iter().map(text).collect()
}

/// The tooltip of each element of these classes.
fn titles(picture: &str, classes: &str) -> Vec<String> {
    let document = Document::parse(picture).unwrap();
    select(&document, classes).into_iter().map(|group| text(children(group, "title")[0])).collect()
}

/// Whether a picture or page is well formed, and has no comment and no script but its own.
fn is_inert(output: &str) -> bool {
    // A page's own scripts come last, and all that is before them is also XML.
    let markup = match output.strip_prefix("<!DOCTYPE html>") {
        Some(page) => page.split("<script id=\"frames\"").next().unwrap().to_owned() + "</body></html>",
        None => output.to_owned(),
    };
    let document = Document::parse(&markup).unwrap();
    !document.descendants().any(|node| node.is_comment() || node.tag_name().name() == "script")
}
