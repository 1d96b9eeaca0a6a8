//! Random machines with awkward names and letters, through every format that is written.

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, EPSILON, Gnfa, Letters, Names, Transducer};
use kleene_formats::{Format, Model, caveats};
use kleene_syntax::{Letter, Term};

use crate::{Random, automaton, read, write};

/// Parted by `¦`.
const AWKWARD: &str = "a¦b¦0¦1¦q0¦q1¦q2¦q01¦7¦ ¦a b¦ x¦#¦ε¦λ¦eps¦[a-z]¦[¦]¦\\d¦\\¦\"¦'¦q'¦->¦→¦-¦∅¦Ø¦{p,q}¦,¦*¦/¦|¦:¦=¦(¦)¦δ¦Q¦start¦kleene¦dfa¦\
    re¦F¦output¦state¦\t¦\n¦\r¦\0¦\u{7}¦\u{85}¦\u{A0}¦\u{FEFF}¦\u{2028}¦é¦日本¦😀¦<¦&¦>¦%Final¦@0@¦@¦\\true¦!¦+¦_¦.¦//¦“¦1.5¦Infinity¦;";
const CLASSES: &[&str] = &["[a-f]", "[0-9x]", r"[\[\]\-^ #]", r"[\x00-\x20]", "[^a]", r"\p{Greek}", r"[\x22'&~]"];

fn awkward(random: &mut Random) -> &'static str {
    random.pick(&AWKWARD.split('¦').collect::<Vec<_>>())
}

fn letter(random: &mut Random) -> Letter {
    match random.below(8) {
        0 => Letter::parse_class(random.pick(CLASSES)).unwrap(),
        1..4 => Letter::named(awkward(random)),
        _ => random.pick(&['a', 'b', '0', '1']).into(),
    }
}

fn text(random: &mut Random) -> String {
    (0..random.pick(&[0, 1, 1, 1, 1, 2])).map(|_| awkward(random)).collect()
}

fn machine(random: &mut Random, deterministic: bool) -> Automaton {
    // More than 64 states are written as rules, not as a table.
    let states = if random.below(4) == 0 { 70 } else { 1 + random.below(5) };
    let letters = Letters::new((0..random.below(4)).map(|_| letter(random)).collect::<Vec<_>>());
    let mut edges = Vec::new();
    for from in 0..states as u32 {
        for symbol in (0..letters.len() as u32).chain((!deterministic && random.below(4) == 0).then_some(EPSILON)) {
            let count = random.pick(if deterministic { &[0, 1, 1] } else { &[0, 1, 2] });
            edges.extend((0..count).map(|_| (from, symbol, random.below(states) as u32)));
        }
    }
    let starts = if deterministic { 1 } else { random.pick(&[0, 1, 1, 1, 1, 2]) };
    let starts = (0..starts).map(|_| random.below(states) as u32).collect();
    let machine = Automaton::new(letters, (0..states).map(|_| random.below(3) == 0).collect(), starts, edges);
    if random.below(2) == 0 { machine } else { machine.with_names((0..states).map(|_| text(random)).collect()) }
}

fn term(random: &mut Random, depth: usize) -> Term {
    let sub = |random: &mut Random| term(random, depth - 1);
    let term = match if depth == 0 { random.below(8) } else { 8 + random.below(10) } {
        0 => random.pick(&[&Term::Epsilon, &Term::Epsilon, &Term::Nothing, &Term::Any]).clone(),
        1..8 => Term::Letter(letter(random)),
        8..11 => Term::Union(vec![sub(random), sub(random)]),
        11..14 => Term::Concat(vec![sub(random), sub(random)]),
        14..16 => Term::Star(Box::new(sub(random))),
        16 => Term::Plus(Box::new(sub(random))),
        _ => Term::Complement(Box::new(sub(random))),
    };
    Term::parse(&term.to_string()).unwrap()
}

pub fn model(random: &mut Random) -> Model {
    match random.below(10) {
        0..5 => Model::Automaton(machine(random, false)),
        5 | 6 => {
            let (machine, moore) = (machine(random, true), random.below(2) == 0);
            let outputs =
                (0..if moore { machine.state_count() } else { machine.edge_count() }).map(|_| text(random)).collect();
            Model::Transducer(
                if moore { Transducer::moore(machine, outputs) } else { Transducer::mealy(machine, outputs) }.unwrap(),
            )
        }
        7 => {
            let names: Names = (0..3).map(|_| text(random)).collect();
            let edges =
                (0..3).map(|depth| (random.below(3) as u32, term(random, depth), random.below(3) as u32)).collect();
            Model::Gnfa(Gnfa::new(names, vec![1], vec![true, false, true], edges))
        }
        8 => Model::Term(term(random, 3)),
        _ => Model::Regex(text(random).replace(|c: char| "\\[]{}()*+?".contains(c), "x")),
    }
}

/// The model with every state named, since default names may be read back as no names.
fn named(model: &Model) -> (String, Option<Letters>) {
    let letters = match model {
        Model::Automaton(machine) => Some(machine.letters().clone()),
        Model::Transducer(transducer) => Some(transducer.machine().letters().clone()),
        _ => None,
    };
    (crate::describe(model), letters)
}

#[test]
fn what_is_written_reads_back() {
    let budget = Budget::default();
    for format in [Format::Text, Format::Json, Format::Jflap, Format::Mata, Format::Att] {
        let (ours, mut exact) = (matches!(format, Format::Text | Format::Json), 0);
        for seed in 0..3000 {
            let model = model(&mut Random(seed));
            let written = match write(&model, format) {
                Err(_) if !ours => continue,
                written => written.unwrap(),
            };
            let document = read(&written).unwrap_or_else(|error| panic!("seed {seed}: {error:?}\n{written}"));
            assert!(
                document.format == format && (!ours || document.warnings.is_empty()),
                "seed {seed}: {document:?}\n{written}"
            );
            let caveats = caveats(&model, None, format);
            match (model, document.model) {
                (Model::Term(before), Model::Term(after)) if !ours => {
                    let [before, after] =
                        [before, after].map(|term| Automaton::from_term(&term, None, budget).unwrap());
                    assert!(before.difference_from(&after, budget).unwrap().is_none(), "seed {seed}\n{written}");
                }
                (before, after) if caveats.is_empty() => {
                    assert_eq!(named(&before), named(&after), "seed {seed}\n{written}");
                    exact += 1;
                }
                (Model::Transducer(before), Model::Transducer(after)) => {
                    let mut random = Random(seed);
                    let letters: Vec<_> = before.machine().letters().iter().collect();
                    let word = kleene_automata::finite::Word((0..4).map(|_| random.pick(&letters).least()).collect());
                    assert_eq!(before.run(&word).outputs, after.run(&word).outputs, "seed {seed}\n{written}");
                }
                (before, after) => {
                    let difference = automaton(before).difference_from(&automaton(after), budget).unwrap();
                    assert!(difference.is_none(), "seed {seed}: {difference:?}\n{written}");
                }
            }
        }
        assert!(exact > 50, "only {exact} machines were written exactly as {format}");
    }
}

#[test]
fn a_large_unnamed_automaton_stays_unnamed() {
    let (mut random, states) = (Random(1), 60_000);
    let edges = (0..2 * states as u32).map(|index| (index / 2, index % 2, random.below(states) as u32)).collect();
    let accepting = (0..states).map(|_| random.below(2) == 0).collect();
    let model = Model::Automaton(Automaton::new(Letters::new(['a'.into(), 'b'.into()]), accepting, vec![0], edges));
    for format in [Format::Text, Format::Json, Format::Mata, Format::Att] {
        assert!(read(write(&model, format).unwrap()).unwrap().model == model, "{format}");
    }
}

#[test]
fn an_alphabet_stays_beside_an_expression() {
    let letters = Letters::new(['#'.into(), Letter::named("if"), Letter::parse_class("[a-c]").unwrap()]);
    for format in [Format::Text, Format::Json] {
        let mut written = Vec::new();
        kleene_formats::write(&Model::Term(Term::Any), Some(&letters), format, &mut written).unwrap();
        assert_eq!(read(written).unwrap().alphabet.as_ref(), Some(&letters));
    }
}

#[test]
fn an_expression_that_looks_like_a_rule_stays_an_expression() {
    let pieces = ["", "a", ":", "=", "::=", "->", "→", " ", "|", ";", "\"", "#", "<", ">"];
    let letters = Letters::new(["::=", "->", "a"].map(Letter::named));
    for text in pieces.iter().flat_map(|a| pieces.iter().flat_map(move |b| pieces.map(|c| [a, b, c].concat()))) {
        let models = [Model::Regex(text.clone())].into_iter().chain(Term::parse(&text).map(Model::Term));
        for (model, alphabet) in models.flat_map(|model| [(model.clone(), None), (model, Some(&letters))]) {
            let mut written = Vec::new();
            kleene_formats::write(&model, alphabet, Format::Text, &mut written).unwrap();
            assert_eq!(read(&written).unwrap().model, model, "{}", written.escape_ascii());
        }
    }
    assert_eq!(read("re:<\\w+> ::= .*").unwrap().model, Model::Regex("<\\w+> ::= .*".into()));
    assert!(matches!(read("name: a ::= b\nstart: p\np a -> p").unwrap().model, Model::Automaton(_)));
    for rule in ["re::= a", "math ::= a", "<type:name> ::= a"] {
        assert!(matches!(read(rule).unwrap().model, Model::Grammar(_)), "{rule}");
    }
}

#[test]
fn a_failed_output_is_reported() {
    let error = kleene_formats::write(&Model::Term(Term::Any), None, Format::Text, &mut &mut [0; 4][..]).unwrap_err();
    assert_eq!(error.io_kind(), Some(std::io::ErrorKind::WriteZero));
}
