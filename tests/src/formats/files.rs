//! Sound models and files, to be damaged.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use kleene::automata::{Gnfa, Term, Transducer};
use kleene::formats::Model;
use kleene_grammar_checks::{generate as grammars, pushdown};
use kleene_machine_checks::generate::{self as machines, Kind};

use super::damage;
use crate::Choices;
use crate::automata::{BUDGET, random};

/// Folders of files, from the root of the workspace.
const FOLDERS: &[&str] =
    &["tests/data/spellings", "samples", "samples/submissions", "crates/kleene-formats/tests/formats/golden"];

/// A model of any kind.
pub fn model(choices: &mut impl Choices) -> Model {
    // What the simulators' formats can hold.
    let simple = Kind { tapes: 1, ends: false, ..Kind::default() };
    match choices.below(13) {
        0 | 1 => Model::Automaton(random::automaton(choices)),
        2 => Model::Gnfa(Gnfa::from_automaton(&random::automaton(choices))),
        3 => {
            let (machine, is_moore) = (random::automaton(choices).minimize(BUDGET).unwrap(), choices.one_in(2));
            let count = if is_moore { machine.state_count() } else { machine.edge_count() };
            let outputs = (0..count).map(|_| damage::token(choices).to_owned()).collect();
            Model::Transducer(if is_moore { Transducer::moore } else { Transducer::mealy }(machine, outputs).unwrap())
        }
        4 => Model::Term(Term::parse(&random::term(choices, 3).to_string()).unwrap()),
        5 => Model::Regex(random::term(choices, 3).to_rust().unwrap_or_default()),
        6 => Model::Grammar(grammars::grammar(choices)),
        7 => Model::Grammar(grammars::weighted_grammar(choices)),
        8 => Model::Pda(pushdown::pda(choices)),
        9 => Model::Machine(machines::machine(choices, simple)),
        10 => Model::Machine(machines::machine(choices, Kind { wildcards: false, ..simple })),
        11 => Model::Machine(machines::machine(choices, Kind { tapes: 3, ..simple })),
        _ => Model::Machine(machines::machine(choices, Kind { nondeterministic: true, ..Kind::default() })),
    }
}

/// One of the short files in [`FOLDERS`].
pub fn sample(choices: &mut impl Choices) -> &'static str {
    static TEXTS: LazyLock<Vec<String>> = LazyLock::new(|| FOLDERS.iter().flat_map(|folder| texts(folder)).collect());
    &TEXTS[choices.below(TEXTS.len())]
}

fn texts(folder: &str) -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let entries = fs::read_dir(&folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> =
        entries.map(|entry| entry.unwrap().path()).filter(|it| !it.ends_with("README.md")).collect();
    paths.sort();
    paths.iter().filter_map(|path| fs::read_to_string(path).ok()).filter(|text| text.len() < 4000).collect()
}
