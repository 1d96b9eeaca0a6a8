//! What must hold of every picture, measured from the SVG alone.

use fastrand::Rng;
use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, EPSILON, Letters, Transducer};
use kleene_draw::{Subject, svg};
use kleene_grammar::Acceptance;
use kleene_syntax::{Letter, Term};
use roxmltree::{Document, Node};

use crate::fixtures::{self, COPY, PALINDROMES, ZEROS_THEN_ONES};
use crate::{automaton, awkward, children, gnfa, moore, select};

type Point = (f64, f64);

#[test]
fn random_machines() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let states = if seed % 15 == 0 { rng.u32(41..60) } else { rng.u32(1..13) };
        let edges = rng.u32(0..=3 * states);
        let machine = random(&mut rng, states, edges);
        check(Subject::Automaton(&machine), &format!("seed {seed}"));
    }
}

#[test]
fn special_machines() {
    let mut rng = Rng::with_seed(1);
    check(Subject::Automaton(&random(&mut rng, 0, 0)), "no states");
    check(Subject::Automaton(&random(&mut rng, 100, 200)), "a hundred states");
    let dense = random(&mut rng, 9, 200);
    check(Subject::Automaton(&dense), "dense");
    let outputs = (0..9).map(|i| "long output ".repeat(i)).collect();
    let ring =
        Automaton::new(dense.letters().clone(), vec![true; 9], vec![0], (0..9).map(|i| (i, 0, (i + 1) % 9)).collect());
    check(Subject::Transducer(&Transducer::moore(ring, outputs).unwrap()), "tall states");
    check(Subject::Transducer(&moore()), "Moore");
    check(Subject::Transducer(&awkward()), "long labels");
    check(Subject::Gnfa(&gnfa()), "GNFA");
    let thompson = Automaton::from_term(&Term::parse("(a+bc)*a(b*+c)*").unwrap(), None, Budget::default()).unwrap();
    check(Subject::Automaton(&thompson), "Thompson");
}

#[test]
fn stacks_of_moves() {
    check(Subject::Pda(&fixtures::pda(PALINDROMES, Acceptance::FinalState)), "palindromes");
    check(Subject::Machine(&fixtures::machine(ZEROS_THEN_ONES)), "one tape");
    check(Subject::Machine(&fixtures::machine(COPY)), "two tapes");
    for seed in 0..12 {
        let machine = fixtures::random_machine(&mut Rng::with_seed(seed));
        check(Subject::Machine(&machine), &format!("seed {seed}"));
    }
}

#[test]
fn trees_are_tidy() {
    let grammar = fixtures::grammar("S -> S S | a | ( Sentence ) | banana S b S b; Sentence -> S | ");
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let mut word = "a".to_owned();
        for _ in 0..rng.usize(..9) {
            word = [format!("( {word} )"), format!("{word} ( )"), format!("a {word}"), format!("banana {word} b a b")]
                [rng.usize(..4)]
            .clone();
        }
        let picture = svg(Subject::Grammar(&grammar), Some(&fixtures::tokens(&word))).unwrap();
        let document = Document::parse(&picture).unwrap();
        let nodes = select(&document, "node");
        let labels = apart(&document, nodes.iter().flat_map(|&node| children(node, "text")), &word);
        let ends = |line: Node| [(number(line, "x1"), number(line, "y1")), (number(line, "x2"), number(line, "y2"))];
        let lines: Vec<[Point; 2]> = nodes.iter().flat_map(|&node| children(node, "line")).map(ends).collect();
        for [from, to] in &lines {
            let mut points = (0..=20)
                .map(|i| f64::from(i) / 20.0)
                .map(|t| (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1)));
            assert!(points.all(|p| !labels.iter().any(|label| label.contains(p))), "{word}: a line meets a label");
            let crosses = |[a, b]: &[Point; 2]| a.1 == from.1 && a.0 < from.0 && b.0 >= to.0;
            assert!(from.1 < to.1 && !lines.iter().any(crosses), "{word}: lines cross");
        }
        let leaves: Vec<f64> =
            select(&document, "leaf").into_iter().map(|leaf| number(children(leaf, "text")[0], "x")).collect();
        assert!(!leaves.is_empty() && leaves.is_sorted(), "{word}: the leaves are out of order");
    }
}

#[test]
fn cells_hold_their_names() {
    let rules: String = (0..30).map(|i| format!("; banana{i} -> a | banana{i} b{}", " b".repeat(i % 3))).collect();
    let grammar = fixtures::grammar(&format!("S -> banana0{rules}"));
    let picture = kleene_draw::table_svg(&grammar, &fixtures::tokens("a b b b")).unwrap();
    let document = Document::parse(&picture).unwrap();
    let cells = select(&document, "cell");
    assert!(apart(&document, cells.iter().flat_map(|&cell| children(cell, "text")), "table").len() > 20);
    for cell in cells {
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| number(children(cell, "rect")[0], name));
        let mut corners = children(cell, "text").into_iter().flat_map(|text| Area::of(text).corners());
        assert!(corners.all(|p| Area((x, y), (x + width, y + height)).contains(p)));
    }
}

/// Checks that texts are in view and do not overlap.
fn apart<'a>(document: &Document, texts: impl Iterator<Item = Node<'a, 'a>>, case: &str) -> Vec<Area> {
    let view = numbers(document.root_element().attribute("viewBox").unwrap());
    let view = Area((view[0], view[1]), (view[0] + view[2], view[1] + view[3]));
    let areas: Vec<Area> = texts.map(Area::of).collect();
    for (i, area) in areas.iter().enumerate() {
        assert!(area.corners().iter().all(|&p| view.contains(p)), "{case}: text {i} is out of view");
        assert!(!areas[..i].iter().any(|other| other.overlaps(area)), "{case}: text {i} overlaps another");
    }
    areas
}

#[test]
fn a_chain_is_one_row_from_left_to_right() {
    for length in [2, 5, 60] {
        let letters = Letters::new([Letter::Char('a')]);
        let edges = (1..length).map(|i| (i - 1, 0, i)).collect();
        let states =
            check(Subject::Automaton(&Automaton::new(letters, vec![false; length as usize], vec![0], edges)), "chain");
        assert!(states.windows(2).all(|s| s[0].centre.0 < s[1].centre.0 && s[0].centre.1 == s[1].centre.1), "{length}");
    }
}

#[test]
fn opposite_edges_bend_apart() {
    let machine = automaton(&["p"], &[], &[("p", "a", "q"), ("q", "b", "p")]);
    let picture = svg(Subject::Automaton(&machine), None).unwrap();
    let document = Document::parse(&picture).unwrap();
    let level = Shape::of(select(&document, "state")[0]).centre.1;
    let middles: Vec<f64> =
        select(&document, "edge").into_iter().map(line).map(|line| line[line.len() / 2].1).collect();
    assert!(middles[0] < level - 5.0 && middles[1] > level + 5.0, "{middles:?}");
}

#[test]
fn the_same_machine_gives_the_same_picture() {
    let draw = || svg(Subject::Automaton(&random(&mut Rng::with_seed(7), 12, 24)), None).unwrap();
    assert_eq!(draw(), draw());
}

fn random(rng: &mut Rng, states: u32, edges: u32) -> Automaton {
    let letters = Letters::new(["a", "b", "0", "banana"].map(Letter::named));
    let mut edge = || (rng.u32(..states), [0, 0, 1, 1, 2, 3, EPSILON][rng.usize(..7)], rng.u32(..states));
    let edges = (0..edges).map(|_| edge()).collect();
    let starts = (0..states).filter(|&state| state == 0 || rng.u8(..8) == 0).collect();
    let machine = Automaton::new(letters, (0..states).map(|_| rng.bool()).collect(), starts, edges);
    let longest = [0, 0, 3, 14][rng.usize(..4)];
    machine.with_names((0..states).map(|i| format!("q{i}{}", ",q1".repeat(rng.usize(..=longest)))).collect())
}

/// Checks a picture and returns its states.
fn check(subject: Subject, case: &str) -> Vec<Shape> {
    let picture = svg(subject, None).unwrap();
    let document = Document::parse(&picture).unwrap();
    let view = numbers(document.root_element().attribute("viewBox").unwrap());
    let view = Area((view[0], view[1]), (view[0] + view[2], view[1] + view[3]));
    let groups = select(&document, "state");
    let states: Vec<Shape> = groups.iter().map(|&group| Shape::of(group)).collect();
    let names: Vec<String> = groups.iter().map(|&group| crate::text(children(group, "title")[0])).collect();

    for (i, state) in states.iter().enumerate() {
        for p in state.outline() {
            assert!(view.contains(p), "{case}: state {i} is out of view");
            assert!(states[..i].iter().all(|other| other.level(p) > 1.0), "{case}: state {i} overlaps another");
        }
        let mut corners = children(groups[i], "text").into_iter().flat_map(|text| Area::of(text).corners());
        assert!(corners.all(|p| state.level(p) < 1.0), "{case}: the name of state {i} sticks out");
    }

    let arrows = [select(&document, "edge"), select(&document, "start")].concat();
    let labels: Vec<Area> = arrows.iter().flat_map(|&arrow| children(arrow, "text")).map(Area::of).collect();
    for (i, label) in labels.iter().enumerate() {
        assert!(label.corners().iter().all(|&p| view.contains(p)), "{case}: label {i} is out of view");
        assert!(!labels[..i].iter().any(|other| other.overlaps(label)), "{case}: label {i} overlaps another");
        assert!(states.iter().all(|s| s.level(label.nearest(s.centre)) > 1.0), "{case}: label {i} overlaps a state");
    }
    for (i, &arrow) in arrows.iter().enumerate() {
        let line = line(arrow);
        for &p in &line {
            assert!(view.contains(p), "{case}: arrow {i} is out of view");
            assert!(states.iter().all(|state| state.level(p) > 0.94), "{case}: arrow {i} runs through a state");
            assert!(!labels.iter().any(|label| label.contains(p)), "{case}: arrow {i} runs through a label");
        }
        let tip = numbers(children(arrow, "polygon")[0].attribute("points").unwrap());
        let touched = |p: Point| states.iter().position(|state| (state.level(p) - 1.0).abs() < 0.02);
        let to = touched((tip[0], tip[1])).unwrap_or_else(|| panic!("{case}: arrow {i} ends on no outline"));
        if let Some(&title) = children(arrow, "title").first() {
            let from = touched(line[0]).unwrap_or_else(|| panic!("{case}: arrow {i} begins on no outline"));
            let joined = format!("From {} to {} on ", names[from], names[to]);
            assert!(crate::text(title).starts_with(&joined), "{case}: arrow {i} joins the wrong states");
        }
    }
    states
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', 'M', 'C']).filter(|part| !part.is_empty()).map(|part| part.parse().unwrap()).collect()
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// Points a few pixels apart along an arrow.
fn line(arrow: Node) -> Vec<Point> {
    let data = numbers(children(arrow, "path")[0].attribute("d").unwrap());
    let mut points = Vec::new();
    for c in data.windows(8).step_by(6) {
        let steps = ((c[6] - c[0]).hypot(c[7] - c[1]) as usize / 4).max(24);
        for t in (0..=steps).map(|i| i as f64 / steps as f64) {
            let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            let axis = |axis: usize| (0..4).map(|k| weights[k] * c[2 * k + axis]).sum();
            points.push((axis(0), axis(1)));
        }
    }
    points
}

struct Shape {
    centre: Point,
    radii: Point,
}

impl Shape {
    fn of(state: Node) -> Shape {
        let outer = children(state, "ellipse")[0];
        Shape { centre: (number(outer, "cx"), number(outer, "cy")), radii: (number(outer, "rx"), number(outer, "ry")) }
    }

    /// One on the outline, less inside.
    fn level(&self, p: Point) -> f64 {
        (((p.0 - self.centre.0) / self.radii.0).powi(2) + ((p.1 - self.centre.1) / self.radii.1).powi(2)).sqrt()
    }

    fn outline(&self) -> impl Iterator<Item = Point> {
        let angles = (0..63).map(|i| f64::from(i) / 10.0);
        angles.map(|a| (self.centre.0 + self.radii.0 * a.cos(), self.centre.1 + self.radii.1 * a.sin()))
    }
}

struct Area(Point, Point);

impl Area {
    /// The ink of a line of text, from the widths of Times, rounded down.
    fn of(text: Node) -> Area {
        let ems = |c: char| match c {
            '0'..='9' | 'b' | 'n' | 'o' | 'p' | 'q' | 'u' => 0.5,
            'a' | 'c' | 'e' | 'ε' => 0.42,
            '\'' => 0.18,
            _ => 0.25,
        };
        let span = |span: Node| {
            let size = span.ancestors().find_map(|node| node.attribute("font-size")).unwrap().parse::<f64>().unwrap();
            crate::text(span).chars().map(ems).sum::<f64>() * size
        };
        let half = children(text, "tspan").into_iter().map(span).sum::<f64>() / 2.0;
        let (x, y) = (number(text, "x"), number(text, "y"));
        Area((x - half, y - 11.0), (x + half, y + 3.5))
    }

    fn contains(&self, p: Point) -> bool {
        self.nearest(p) == p
    }

    fn nearest(&self, p: Point) -> Point {
        (p.0.clamp(self.0.0, self.1.0), p.1.clamp(self.0.1, self.1.1))
    }

    fn overlaps(&self, other: &Area) -> bool {
        self.contains(other.nearest(self.0))
    }

    fn corners(&self) -> [Point; 4] {
        [self.0, (self.0.0, self.1.1), (self.1.0, self.0.1), self.1]
    }
}
