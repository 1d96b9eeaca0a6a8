use kleene_automata::OverBudget;
use kleene_choices::Seeded;
use kleene_syntax::Letter;
use kleene_tm::construct::{Error, Numbering};
use kleene_tm::{Action, MachineBuilder, Move, Read, Role, Write};

use super::*;

fn seeds(count: u64, check: fn(&mut Seeded) -> Result<(), String>) {
    for seed in 0..count {
        check(&mut Seeded::new(seed)).unwrap_or_else(|case| panic!("seed {seed}: {case}"));
    }
}

#[test]
fn single_tape() {
    seeds(500, check_single_tape);
}

#[test]
fn determinize() {
    seeds(400, check_determinize);
}

#[test]
fn boolean() {
    seeds(300, check_boolean);
}

#[test]
fn encoding() {
    seeds(150, check_encoding);
}

#[test]
fn to_pcp() {
    seeds(100, check_to_pcp);
}

#[test]
fn composition() {
    seeds(500, check_composition);
}

#[test]
fn from_automaton() {
    seeds(500, check_from_automaton);
}

/// A one-tape machine from rows of state, read, next state, write and move. It starts in the first row's state.
fn table(blank: &str, rows: &str, roles: &[(&str, Role)]) -> Machine {
    let mut builder = MachineBuilder::new(1, blank);
    for row in rows.split_whitespace().collect::<Vec<_>>().chunks(5) {
        let (from, to) = (builder.state(row[0]), builder.state(row[2]));
        let (read, write) = (Read::Symbol(builder.symbol(row[1])), Write::Symbol(builder.symbol(row[3])));
        builder.transition(from, vec![Action { read, write, movement: movement(row[4]) }], to);
    }
    for &(name, role) in roles {
        let state = builder.state(name);
        builder.role(state, role);
    }
    builder.build(0)
}

fn movement(name: &str) -> Move {
    match name {
        "L" => Move::Left,
        "R" => Move::Right,
        _ => Move::Stay,
    }
}

fn accepts(machine: &Machine, text: &str) -> bool {
    let verdict = run(machine, &Input::from_text(machine, text)).unwrap().verdict;
    assert_ne!(verdict, Verdict::Unknown);
    verdict == Verdict::Accept
}

const YES: &[(&str, Role)] = &[("yes", Role::Accept)];

#[test]
fn the_textbook_code() {
    let [(input, expect)] = &crate::pcp::tests::textbook("tm_encoding")[..] else { panic!("there is one case") };
    let rows = input["machine"]["transitions"].to_string().replace(['[', ']', '"', ','], " ");
    let machine = table("_", &rows, &[("q2", Role::Accept), ("q3", Role::Reject)]);
    let list = |key: &str| input[key].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect::<Vec<_>>();
    let moves: Vec<Move> = list("move_order").into_iter().map(movement).collect();
    let numbering = Numbering::new(&machine, &list("state_order"), &list("symbol_order"), &moves).unwrap();
    let code = numbering.encode(&machine, Budget::default()).unwrap();
    assert_eq!(code, expect["code"]);
    let decoded = numbering.decode(&code, Budget::default()).unwrap();
    assert_eq!(numbering.encode(&decoded, Budget::default()), Ok(code));
    assert_eq!(["011", "10", "00"].map(|word| accepts(&decoded, word)), [true, true, false]);
}

#[test]
fn bad_codes_and_numberings_are_explained() {
    for (code, message) in [
        ("1", "character 1 of the code: a transition must start"),
        ("0101010", "character 1 of the code: a transition has 5 runs of 0, and this has 4"),
        ("01010101011 01010101010", "character 13 of the code: a transition has 5 runs of 0, and this has 6"),
        ("010101010111", "character 12 of the code: a transition must start"),
        ("01010101011", "character 11 of the code: a code ends with 0"),
        ("012", "character 3 of the code: '2' is neither"),
        ("010101010000", "character 9 of the code: there is no move 4; there are 3"),
    ] {
        let error = construct::decode(code, Budget::default()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{code}: {error}");
    }
    let machine = table("_", "s a yes a R", YES);
    let error = |states: &[&str], symbols: &[&str], moves: &[Move]| {
        let numbering = Numbering::new(&machine, states, symbols, moves);
        numbering.and_then(|numbering| numbering.encode(&machine, Budget::default())).unwrap_err().to_string()
    };
    assert_eq!(error(&["s", "s"], &["a"], &[Move::Right]), "the state s has two numbers");
    assert_eq!(error(&["s"], &["a"], &[Move::Right]), "the state yes has no number");
    assert_eq!(error(&["s", "yes"], &["_"], &[Move::Right]), "the symbol a has no number");
    assert_eq!(error(&["s", "yes"], &["a"], &[Move::Left]), "the move Right has no number");
}

#[test]
fn the_universal_machine_runs_a_busy_beaver_and_a_guess() {
    let universal = construct::universal();
    assert!(universal.is_deterministic());
    let runs = |machine: &Machine, word: &[&str]| {
        accepts(&universal, &construct::universal_input(machine, word, Budget::default()).unwrap())
    };
    assert!(runs(&generate::busy_beaver("1RB1LB_1LA0LC_1RZ1LD_1RD0RA"), &[]));
    assert!(!accepts(&universal, "111"));
    let guess = table("_", "s a s a R  s a yes a R", YES);
    assert!(construct::universal_input(&guess, &["a"], Budget::default()).unwrap().ends_with("01"));
}

#[test]
fn blanks_of_other_names_stay_apart() {
    let (a, b) = (table("_", "s □ yes □ R", YES), table("□", "s b t _ R  t □ u □ L  u _ yes _ S", YES));
    let union = construct::union(&a, &b, Budget::default()).unwrap();
    assert_eq!(["□", "b", "bb", ""].map(|word| accepts(&union, word)), [true, true, false, false]);
}

#[test]
fn a_subroutine_is_called_in_a_loop() {
    // It accepts (ab)+, and with a second chance, also a c where a b should be.
    let caller = table("_", "s a call a R  call _ yes _ S  call a call a R  other c yes c S", YES);
    let eat = table("_", "s b yes b R", YES);
    let state = |name| caller.states().find(|&state| caller.name(state) == name).unwrap();
    for (on_reject, expected) in [(None, [true, false, false]), (Some(state("other")), [true, false, true])] {
        let machine = construct::call(&caller, state("call"), &eat, on_reject, Budget::default()).unwrap();
        assert_eq!(["ababab", "aba", "abac"].map(|word| accepts(&machine, word)), expected);
    }
}

#[test]
fn classes_become_symbols_or_a_wildcard() {
    let letters = Letters::new(["[0-9]", "[^0-9x]"].map(|class| Letter::parse_class(class).unwrap()));
    let [digit, other] = ['5', 'é'].map(|c| letters.symbol(&c.into()).unwrap());
    let automaton = Automaton::new(letters, vec![false, true], vec![0], vec![(0, digit, 1), (1, other, 1)]);
    let machine = construct::from_automaton(&automaton, Budget::default()).unwrap();
    assert!(machine.is_deterministic() && machine.symbols().len() == 12);
    assert_eq!(["7", "0é_", "77", "7x", "é"].map(|word| accepts(&machine, word)), [true, true, false, false, false]);
}

#[test]
fn budgets_and_enumerators_are_refused() {
    let guess = table("_", "s a s a R  s a yes a R", YES);
    let small = Budget { bytes: 100, steps: u64::MAX };
    let two_tapes = construct::union(&guess, &guess, Budget::default()).unwrap();
    let errors = [
        construct::single_tape(&two_tapes, small).err(),
        construct::determinize(&guess, small).err(),
        construct::intersection(&guess, &guess, small).err(),
        construct::sequence(&guess, &guess, small).err(),
        construct::encode(&guess, small).err(),
        construct::decode("010101010", small).err(),
        construct::to_pcp(&guess, &[], small).err(),
    ];
    assert_eq!(errors.to_vec(), vec![Some(Error::OverBudget(OverBudget::Bytes(100))); 7]);
    let printer = table("_", "s _ s a R  s _ s b R", &[("s", Role::Print)]);
    assert_eq!(construct::determinize(&printer, Budget::default()), Err(Error::Enumerator));
    assert_eq!(construct::sequence(&printer, &guess, Budget::default()), Err(Error::Enumerator));
    assert_eq!(construct::call(&guess, 0, &printer, None, Budget::default()), Err(Error::Enumerator));
}
