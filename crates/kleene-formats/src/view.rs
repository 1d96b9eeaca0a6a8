//! What the writers share: the spelling of states and letters, and questions about a machine.

use std::borrow::Cow;

use kleene_automata::StateId;
use kleene_automata::finite::{Automaton, Gnfa, Names};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use crate::Model;
use crate::error::{Error, Result, fail, shown};
use crate::sink::Sink;

/// The most characters that a class is spelled out into, in a format without classes.
pub const MOST_SPELLED_OUT: usize = 1024;

/// State names as one format spells them.
pub struct Spelled(Option<Names>);

impl Spelled {
    /// The default names, `q0`, `q1`, …, are not passed to `spell`.
    pub fn of(machine: &Automaton, spell: impl Fn(&str) -> Result<String>) -> Result<Spelled> {
        let names = || machine.states().map(|state| spell(&machine.name(state))).collect();
        machine.has_names().then(names).transpose().map(Spelled)
    }

    pub fn of_gnfa(gnfa: &Gnfa, spell: impl Fn(&str) -> Result<String>) -> Result<Spelled> {
        let names = (0..gnfa.state_count() as StateId).map(|state| spell(gnfa.name(state)));
        Ok(Spelled(Some(names.collect::<Result<_>>()?)))
    }

    pub fn get(&self, state: StateId) -> Cow<'_, str> {
        self.0.as_ref().map_or_else(|| format!("q{state}").into(), |names| names.get(state).into())
    }

    #[inline]
    pub fn put<'s, 'o>(&self, sink: &'s mut Sink<'o>, state: StateId) -> &'s mut Sink<'o> {
        match &self.0 {
            Some(names) => sink.put(names.get(state)),
            None => sink.put("q").number(state),
        }
    }
}

/// Names as a format with strict rules takes them: those that fit are kept, and the others mended and kept apart.
pub struct Renamed {
    names: Vec<String>,
    taken: FxHashSet<String>,
    /// The first name that had to change, and what it became.
    pub change: Option<(String, String)>,
}

impl Renamed {
    /// What `mend` returns has to fit, also with digits after it.
    pub fn new<'n>(
        names: impl Iterator<Item = &'n str> + Clone,
        fits: impl Fn(&str) -> bool,
        mend: impl Fn(&str) -> String,
    ) -> Renamed {
        let taken = names.clone().filter(|name| fits(name)).map(String::from).collect();
        let mut renamed = Renamed { names: Vec::new(), taken, change: None };
        let mut seen = FxHashSet::default();
        for name in names {
            let new = if fits(name) && seen.insert(name) { name.into() } else { renamed.fresh(&mend(name)) };
            if new != name {
                renamed.change.get_or_insert_with(|| (name.into(), new.clone()));
            }
            renamed.names.push(new);
        }
        renamed
    }

    pub fn get(&self, index: u32) -> &str {
        &self.names[index as usize]
    }

    /// A name that is not yet taken: `hint`, or that with a number.
    pub fn fresh(&mut self, hint: &str) -> String {
        let numbered = (self.taken.len()..).map(|number| format!("{hint}{number}"));
        let name = std::iter::once(hint.into()).chain(numbered).find(|name| !self.taken.contains(name));
        let name = name.expect("the numbers do not run out");
        self.taken.insert(name.clone());
        name
    }
}

/// The automaton, for a format that holds nothing else.
pub fn only_automaton<'m>(model: &'m Model, format: &str) -> Result<&'m Automaton> {
    match model {
        Model::Automaton(automaton) => Ok(automaton),
        Model::Transducer(_) => fail!("{format} cannot hold a Moore or Mealy machine; write text, json or jflap"),
        Model::Gnfa(_) => Err(needs_automaton(format, "a GNFA")),
        Model::Term(_) | Model::Regex(_) => Err(needs_automaton(format, "a regular expression")),
        Model::Grammar(_) | Model::Pda(_) | Model::Machine(_) => Err(cannot_hold(format, model)),
    }
}

/// The refusal of a format that is for another kind of model.
pub fn cannot_hold(format: &str, model: &Model) -> Error {
    let (what, formats) = match model {
        Model::Automaton(_) => ("a finite automaton", "text, json, jflap, mata or att"),
        Model::Gnfa(_) => ("a GNFA", "text or json"),
        Model::Transducer(_) => ("a Moore or Mealy machine", "text, json or jflap"),
        Model::Term(_) | Model::Regex(_) => ("a regular expression", "text or json"),
        Model::Grammar(_) => ("a grammar", "text, json, jflap or nltk"),
        Model::Pda(_) => ("a pushdown automaton", "text, json or jflap"),
        Model::Machine(_) => ("a Turing machine", "text, json, jflap, morphett, tmio, tmsim or busy-beaver"),
    };
    Error::new(format!("{format} cannot hold {what}; write {formats}"))
}

pub fn needs_automaton(format: &str, what: &str) -> Error {
    Error::new(format!("{format} cannot hold {what}; convert it to an NFA or DFA first, or write text or json"))
}

/// The names of the characters of a class, or else the letter's own.
pub fn spelled_out(letter: &Letter, format: &str) -> Result<Vec<String>> {
    let Letter::Class(class) = letter else { return Ok(vec![letter.to_string()]) };
    let all = class.ranges().iter().flat_map(|&(first, last)| first..=last).filter_map(char::from_u32);
    let names: Vec<_> = all.take(MOST_SPELLED_OUT + 1).map(String::from).collect();
    if names.len() > MOST_SPELLED_OUT {
        fail!(
            "{format} has no classes here, and {} has over {MOST_SPELLED_OUT} characters; \
             choose a smaller alphabet, or write text or json",
            shown(letter)
        );
    }
    Ok(names)
}

/// For each symbol, whether some edge reads it.
pub fn used_symbols(machine: &Automaton) -> Vec<bool> {
    let mut used = vec![false; machine.letters().len()];
    let mut missing = used.len();
    for (_, symbol, _) in machine.edges() {
        if let Some(slot @ false) = used.get_mut(symbol as usize) {
            *slot = true;
            missing -= 1;
        }
        if missing == 0 {
            break;
        }
    }
    used
}

/// Whether some state is on no edge and neither starts nor accepts, so that only a list of states would mention it.
pub fn has_isolated_state(machine: &Automaton) -> bool {
    let silent = |state| machine.edges_from(state).is_empty() && !machine.is_accepting(state);
    if !machine.states().any(silent) {
        return false;
    }
    let mut entered = vec![false; machine.state_count()];
    machine
        .edges()
        .map(|edge| edge.2)
        .chain(machine.starts().iter().copied())
        .for_each(|to| entered[to as usize] = true);
    machine.states().any(|state| silent(state) && !entered[state as usize])
}
