//! Every reader and writer, through the public API.

mod att;
mod golden;
mod grammars;
mod jflap;
mod json;
mod machines;
mod mata;
mod pdas;
mod round_trip;
mod text;
mod untidy;

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, EPSILON, Transducer};
use kleene_formats::{Document, Error, Format, Model};

fn read(input: impl AsRef<[u8]>) -> Result<Document, Error> {
    kleene_formats::read(input.as_ref(), None, Budget::bytes(1 << 24))
}

fn write(model: &Model, format: Format) -> Result<String, Error> {
    let mut written = Vec::new();
    let outcome = kleene_formats::write(model, None, format, &mut written);
    assert!(outcome.is_ok() || written.is_empty(), "a refusal comes before any output");
    outcome.map(|()| String::from_utf8(written).unwrap())
}

/// A model on one line: `>` and `*` mark states, `/` comes before an output, and an ε-move has no letter.
fn describe(model: &Model) -> String {
    let marks =
        |start: bool, accept: bool| format!("{}{}", if start { ">" } else { "" }, if accept { "*" } else { "" });
    let machine = |machine: &Automaton, outputs: Option<&Transducer>| {
        let slash = |output: Option<&str>| output.map_or(String::new(), |output| format!("/{output}"));
        let states = machine.states().map(|state| {
            let output = slash(outputs.and_then(|outputs| outputs.state_output(state)));
            format!(
                "{}{}{output}",
                marks(machine.starts().contains(&state), machine.is_accepting(state)),
                machine.name(state)
            )
        });
        let edges = machine.edges().map(|(from, symbol, to)| {
            let letter = if symbol == EPSILON { String::new() } else { machine.letters().get(symbol).to_string() };
            let output = slash(outputs.filter(|it| !it.is_moore()).and_then(|it| it.edge_output(from, symbol)));
            format!("{}-{letter}{output}-{}", machine.name(from), machine.name(to))
        });
        states.chain([";".into()]).chain(edges).collect::<Vec<_>>().join(" ")
    };
    match model {
        Model::Automaton(automaton) => machine(automaton, None),
        Model::Transducer(transducer) => machine(transducer.machine(), Some(transducer)),
        Model::Gnfa(gnfa) => {
            let states = (0..gnfa.state_count() as u32)
                .map(|s| marks(gnfa.starts().contains(&s), gnfa.is_accepting(s)) + gnfa.name(s));
            let edges =
                gnfa.edges().iter().map(|(from, term, to)| format!("{}-{term}-{}", gnfa.name(*from), gnfa.name(*to)));
            states.chain(["; gnfa".into()]).chain(edges).collect::<Vec<_>>().join(" ")
        }
        Model::Term(term) => format!("math:{term}"),
        Model::Regex(pattern) => format!("re:{pattern}"),
        Model::Grammar(grammar) => grammars::describe(grammar),
        Model::Pda(pda) => pdas::describe(pda),
        Model::Machine(machine) => machines::describe(machine),
        _ => unreachable!(),
    }
}

/// The input reads as this model, with no warning.
#[track_caller]
fn check(input: &str, expected: &str) {
    let document = read(input).unwrap_or_else(|error| panic!("{input}\n{:?}: {error}", error.line()));
    assert_eq!((&*describe(&document.model), &document.warnings[..]), (expected, &[][..]), "{input}");
}

/// The input reads as this model, with one warning.
#[track_caller]
fn warns(input: &str, expected: &str, line: usize, says: &str) {
    let Document { model, warnings, .. } = read(input).unwrap_or_else(|error| panic!("{input}\n{error}"));
    assert_eq!(describe(&model), expected, "{input}");
    assert!(
        matches!(&warnings[..], [only] if only.line() == line && only.to_string().contains(says)),
        "{input}\n{warnings:?}"
    );
}

#[track_caller]
fn fails(input: impl AsRef<[u8]>, line: usize, says: &str) {
    let error = read(input).map(|document| describe(&document.model)).unwrap_err();
    assert!(error.line() == Some(line) && error.to_string().contains(says), "{error:?}");
}

#[track_caller]
fn cannot_write(input: &str, format: Format, says: &str) {
    let error = write(&read(input).unwrap().model, format).unwrap_err();
    assert!(error.to_string().contains(says), "{error}");
}

fn automaton(model: Model) -> Automaton {
    let Model::Automaton(automaton) = model else { panic!("not an automaton: {model:?}") };
    automaton
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
