//! What other tools' formats cannot say about a machine that they can otherwise hold.

use kleene_automata::finite::Letters;
use kleene_syntax::Letter;

use crate::error::shown;
use crate::view::{has_isolated_state, used_symbols};
use crate::{Extras, Format, Model};

/// The ways in which [`write`](crate::write()) has to change this model to fit the format, each as a sentence for
/// the user. None changes the language or the outputs, unless it says so.
pub fn caveats(model: &Model, alphabet: Option<&Letters>, format: Format) -> Vec<String> {
    with_extras(model, Extras { alphabet, ..Extras::default() }, format)
}

pub fn with_extras(model: &Model, extras: Extras, format: Format) -> Vec<String> {
    let (alphabet, mut caveats) = (extras.alphabet, Vec::new());
    let machine = match model {
        _ if matches!(format, Format::Text | Format::Json) => {
            let lost = format!("{format} files start the head on the first symbol, so the default input is left out");
            return extras.input.filter(|input| input.head(0) != 0).map(|_| lost).into_iter().collect();
        }
        Model::Grammar(_) | Model::Pda(_) | Model::Machine(_) => {
            let Ok(mut caveats) = crate::write_with(model, extras, format, &mut std::io::sink()) else {
                return caveats;
            };
            let (letters, has_groups) = match model {
                Model::Grammar(it) => (it.terminals(), it.nonterminals().any(|name| it.is_auxiliary(name))),
                Model::Pda(pda) => (pda.letters(), false),
                _ => return caveats,
            };
            if letters.iter().any(|letter| matches!(letter, Letter::Class(_))) {
                caveats.push(format!("{format} files have no classes, so they are spelled out"));
            }
            if has_groups {
                caveats.push(format!("{format} files have no groups or repetitions, so those become nonterminals"));
            }
            return caveats;
        }
        _ if !matches!(format, Format::Jflap | Format::Mata | Format::Att) => return caveats,
        Model::Automaton(automaton) => automaton,
        Model::Transducer(transducer) => transducer.machine(),
        Model::Gnfa(_) | Model::Term(_) | Model::Regex(_) => {
            return alphabet
                .map(|_| format!("{format} files declare no alphabet, so it is left out"))
                .into_iter()
                .collect();
        }
    };
    if machine.letters().iter().any(|letter| matches!(letter, Letter::Class(_))) {
        caveats.push(format!("{format} files have no classes, so they are spelled out"));
    }
    if format != Format::Mata {
        if let Some((letter, _)) = machine.letters().iter().zip(used_symbols(machine)).find(|(_, used)| !used) {
            let letter = shown(letter);
            caveats.push(format!("{format} files declare no alphabet, so letters on no edge, like {letter}, are lost"));
        }
        if machine.starts().len() != 1 {
            caveats.push(format!("{format} files have one start state, so a new one with ε-moves is added"));
        }
    }
    if format == Format::Att {
        if machine.has_names() || machine.starts().len() == 1 && machine.starts() != [0] {
            caveats.push("att files number the states from the start state, so their names are lost".into());
        }
        if has_isolated_state(machine) {
            caveats.push("att files have no list of states, so rejecting states on no edge are lost".into());
        }
        if crate::att::needs_idle_loop(machine) {
            caveats.push("att files name the start state by its first line, so it is given an ε-loop".into());
        }
    }
    caveats
}
