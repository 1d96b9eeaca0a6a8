//! Grammars, pushdown automata and Turing machines from short texts.

use fastrand::Rng;
use kleene_automata::finite::Word;
use kleene_grammar::{Grammar, GrammarBuilder, Pda, PdaBuilder, Symbol};
use kleene_syntax::Letter;
use kleene_tm::{Action, Extent, Machine, MachineBuilder, Move, Read, Role, Write};

pub const EXPRESSIONS: &str = "E -> E + E | E * E | ( E ) | a";
/// Palindromes of even length.
pub const PALINDROMES: &str = "p a - p A; p b - p B; p - - q -; q a A q -; q b B q -; q - Z f -";
pub const ZEROS_THEN_ONES: &str = "q0 0 X R q1; q0 Y Y R q3; q1 0 0 R q1; q1 Y Y R q1; q1 1 Y L q2; q1 _ _ S reject; \
    q2 0 0 L q2; q2 Y Y L q2; q2 X X R q0; q3 Y Y R q3; q3 _ _ R accept";
/// Moves its input to the second tape.
pub const COPY: &str = "copy a,_ a,a R,R copy; copy b,_ b,b R,R copy; copy _,_ _,_ L,L back; \
    back !_,* _,* L,L back; back _,_ _,_ R,R accept";

pub fn tokens(text: &str) -> Word {
    Word(text.split_whitespace().map(Letter::named).collect())
}

/// `S -> a S | ; …`. A head that begins with `_` is auxiliary, and a body may end with a probability, as `@0.5`.
pub fn grammar(text: &str) -> Grammar {
    let rules: Vec<(&str, &str)> = text.split(';').map(|rule| rule.trim_start().split_once(" ->").unwrap()).collect();
    let mut builder = GrammarBuilder::default();
    for &(name, bodies) in &rules {
        let head = builder.nonterminal(name);
        if name.starts_with('_') {
            builder.hide(head);
        }
        for body in bodies.split('|') {
            let (body, probability) =
                body.split_once('@').map_or((body, None), |(body, p)| (body, p.trim().parse().ok()));
            let symbol = |name: &str| match rules.iter().any(|rule| rule.0 == name) {
                true => Symbol::Nonterminal(builder.nonterminal(name)),
                false => builder.terminal(
                    Letter::parse_class(name).ok().filter(|_| name.starts_with('[')).unwrap_or(Letter::named(name)),
                ),
            };
            let body = body.split_whitespace().map(symbol).collect();
            builder.rule(head, body, probability);
        }
    }
    builder.build(0)
}

/// `from read pop to push; …`, with `-` for nothing and `.` between symbols. The stack starts as `Z`, and `f` is final.
pub fn pda(text: &str, acceptance: kleene_grammar::Acceptance) -> Pda {
    let mut builder = PdaBuilder::default();
    let bottom = builder.stack_symbol("Z");
    for fields in text.split(';').map(|line| line.split_whitespace().collect::<Vec<_>>()) {
        let list = |field: usize| fields[field].split('.').filter(|&name| name != "-");
        let [from, to] = [0, 3].map(|field| builder.state(fields[field]));
        let [pop, push] = [2, 4].map(|field| list(field).map(|name| builder.stack_symbol(name)).collect::<Vec<_>>());
        builder.transition(from, &list(1).map(Letter::named).collect::<Vec<_>>(), &pop, to, &push);
        if fields[3] == "f" {
            builder.accept(to);
        }
    }
    builder.build(0, vec![bottom], acceptance)
}

/// `from read write move to; …`, with `,` between tapes, `*` for any or the same, and `!a` for any but `a`. The states
/// `accept`, `reject` and `print` do so.
pub fn machine(text: &str) -> Machine {
    builder(text).build(0)
}

pub fn builder(text: &str) -> MachineBuilder {
    let lines: Vec<Vec<&str>> = text.split(';').map(|line| line.split_whitespace().collect()).collect();
    let mut builder = MachineBuilder::new(lines[0][3].split(',').count(), "_");
    for fields in lines {
        let [from, to] = [0, 4].map(|field| builder.state(fields[field]));
        let roles = [("accept", Role::Accept), ("reject", Role::Reject), ("print", Role::Print)];
        builder.role(to, roles.iter().find(|role| role.0 == fields[4]).map_or(Role::Plain, |role| role.1));
        let action = |((read, write), movement): ((&str, &str), &str)| Action {
            read: match read.strip_prefix('!') {
                Some(others) => Read::Except(others.split('!').map(|other| builder.symbol(other)).collect()),
                None if read == "*" => Read::Except(Vec::new()),
                None => Read::Symbol(builder.symbol(read)),
            },
            write: if write == "*" { Write::Same } else { Write::Symbol(builder.symbol(write)) },
            movement: [Move::Left, Move::Right, Move::Stay]["LRS".find(movement).unwrap()],
        };
        let actions = fields[1].split(',').zip(fields[2].split(',')).zip(fields[3].split(',')).map(action).collect();
        builder.transition(from, actions, to);
    }
    builder
}

/// A deterministic machine over `a` and `b` with one to three tapes of any extent.
pub fn random_machine(rng: &mut Rng) -> Machine {
    let (tapes, states, mut lines) = (rng.usize(1..4), rng.usize(1..5), Vec::new());
    for (state, read) in (0..states).flat_map(|state| ["_", "a", "!_!a"].map(|read| (state, read))) {
        let mut list =
            |items: &[&'static str]| (0..tapes).map(|_| items[rng.usize(..items.len())]).collect::<Vec<_>>().join(",");
        let (write, movement) = (list(&["_", "a", "b", "*"]), list(&["L", "R", "L", "R", "S"]));
        let to = if rng.u8(..12) == 0 { "accept".to_owned() } else { format!("q{}", rng.usize(..states)) };
        lines.push(format!("q{state} {read}{} {write} {movement} {to}", ",*".repeat(tapes - 1)));
    }
    let mut builder = builder(&lines.join(";"));
    let extent = [Extent::TwoWay, Extent::TwoWay, Extent::OneWay, Extent::Bounded][rng.usize(..4)];
    let [left, right] = ["<", ">"].map(|marker| rng.bool().then(|| builder.symbol(marker)));
    builder.extent(extent, left, right);
    builder.build(0)
}
