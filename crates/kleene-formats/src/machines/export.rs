//! A machine on its way to another tool: a copy that is changed, step by step, until the tool can say it.
//!
//! Each step keeps what the machine computes, and records as a caveat what it does not keep.

use kleene_automata::StateId;
use kleene_tm::{Acceptance, Action, Extent, Input, Machine, Move, Read, Role, Symbol, Write};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{Allowance, remainder};
use crate::error::{Result, fail, shown};
use crate::view::{Renamed, cannot_hold};
use crate::{Extras, Format, Model};

/// A transition without the state that it leaves.
pub type Case = (Vec<Action>, StateId);

pub struct Export<'m> {
    pub machine: &'m Machine,
    format: Format,
    pub names: Vec<String>,
    pub is_accepting: Vec<bool>,
    /// By state. One in which the machine stops has none.
    pub rules: Vec<Vec<Case>>,
    /// The names of the machine's symbols, then of those that only the default input has.
    pub symbols: Vec<String>,
    input: Option<(Vec<Symbol>, i64)>,
    pub caveats: Vec<String>,
    allowance: Allowance,
}

impl<'m> Export<'m> {
    pub fn new(model: &'m Model, extras: Extras, format: Format, most_tapes: usize) -> Result<Export<'m>> {
        let Model::Machine(machine) = model else { return Err(cannot_hold(&format.to_string(), model)) };
        if machine.tapes() > most_tapes {
            let tapes = machine.tapes();
            fail!(
                "{format} cannot hold a machine with {tapes} tapes; convert it to a single tape first, or write text or json"
            );
        }
        if machine.extent() != Extent::TwoWay || machine.left_marker().or(machine.right_marker()).is_some() {
            fail!("{format} files have only two-way tapes without markers; write text or json");
        }
        if format != Format::Jflap && !machine.is_deterministic() {
            fail!(
                "{format} cannot hold a nondeterministic machine; make it deterministic first, or write text, json or jflap"
            );
        }
        let mut rules = vec![Vec::new(); machine.states().len()];
        for it in machine.transitions().iter().filter(|it| !machine.stops_in(it.from)) {
            rules[it.from as usize].push((it.actions.clone(), it.to));
        }
        let judges = machine.acceptance() != Acceptance::Never;
        let mut export = Export {
            machine,
            format,
            names: machine.states().map(|state| machine.name(state).into()).collect(),
            is_accepting: machine.states().map(|state| judges && machine.role(state) == Role::Accept).collect(),
            rules,
            symbols: machine.symbols().map(|symbol| machine.symbol_name(symbol).into()).collect(),
            input: None,
            caveats: Vec::new(),
            allowance: Allowance::default(),
        };
        if machine.states().any(|state| machine.role(state) == Role::Print) {
            export.caveat("have no printing states, so the machine prints nothing");
        }
        extras.input.inspect(|input| export.set_input(input));
        Ok(export)
    }

    fn set_input(&mut self, input: &Input) {
        let mut numbers: FxHashMap<String, Symbol> = self.symbols.iter().cloned().zip(0..).collect();
        let number = |name: &str| {
            *numbers.entry(name.into()).or_insert_with(|| {
                self.symbols.push(name.into());
                self.symbols.len() as Symbol - 1
            })
        };
        self.input = Some((input.word(0).map(number).collect(), input.head(0)));
    }

    /// The default input under the symbols' present names, with `mark` before the head if that is not on cell 0.
    pub fn input(&mut self, mark: Option<&str>) -> Option<String> {
        let (word, head) = self.input.as_ref()?;
        let mut cells: Vec<&str> = word.iter().map(|&symbol| &*self.symbols[symbol as usize]).collect();
        match mark {
            _ if *head == 0 => {}
            Some(mark) => cells.insert(*head as usize, mark),
            None => {
                self.caveat("start the head on the first symbol, so the default input is left out");
                return None;
            }
        }
        Some(cells.concat())
    }

    pub fn drop_input(&mut self) {
        if self.input.take().is_some_and(|input| !input.0.is_empty()) {
            self.caveat("have no default input, so it is left out");
        }
    }

    /// Records what files of this format do or lack.
    pub fn caveat(&mut self, rest: &str) {
        let caveat = format!("{} files {rest}", self.format);
        if !self.caveats.contains(&caveat) {
            self.caveats.push(caveat);
        }
    }

    /// A new state. [`Export::rename_states`] keeps its name apart from the others.
    pub fn add_state(&mut self, name: String, is_accepting: bool) -> StateId {
        self.names.push(name);
        self.is_accepting.push(is_accepting);
        self.rules.push(Vec::new());
        self.names.len() as StateId - 1
    }

    /// What `state` has no transition for, as actions that change nothing.
    pub fn gaps(&mut self, state: usize) -> Result<Vec<Vec<Action>>> {
        let idle = Action { read: Read::Except(Vec::new()), write: Write::Same, movement: Move::Stay };
        remainder(
            vec![idle; self.machine.tapes()],
            self.rules[state].iter().map(|case| &case.0[..]),
            &mut self.allowance,
        )
    }

    /// Leaves no transition out of an accepting state: where such a state would halt, it steps to a new one.
    pub fn accept_on_entry(&mut self) -> Result<()> {
        let mut accept = None;
        for state in 0..self.names.len() {
            if self.is_accepting[state] && !self.rules[state].is_empty() {
                let to = *accept.get_or_insert_with(|| self.add_state("accept".into(), true));
                let gaps = self.gaps(state)?;
                self.rules[state].extend(gaps.into_iter().map(|actions| (actions, to)));
                self.is_accepting[state] = false;
                self.caveat("stop on entering an accepting state, so accepting takes one more step, into a new state");
            }
        }
        Ok(())
    }

    /// Replaces stay moves on the one tape by a step right and a step back.
    pub fn without_stays(&mut self) {
        let mut returns = FxHashMap::default();
        for state in 0..self.names.len() {
            for index in 0..self.rules[state].len() {
                let (ref mut actions, to) = self.rules[state][index];
                if actions[0].movement != Move::Stay {
                    continue;
                }
                actions[0].movement = Move::Right;
                if self.rules[to as usize].is_empty() {
                    self.caveat("have no stay move, so the last step moves the head right");
                    continue;
                }
                self.caveat("have no stay move, so each becomes two steps, right and back");
                self.rules[state][index].1 = *returns.entry(to).or_insert_with(|| {
                    let back = self.add_state(format!("to_{}", self.names[to as usize]), false);
                    let action = Action { read: Read::Except(Vec::new()), write: Write::Same, movement: Move::Left };
                    self.rules[back as usize].push((vec![action], to));
                    back
                });
            }
        }
    }

    /// Spells out each wildcard over the known symbols, unless `keeps` it, given its exceptions and its state's rules.
    pub fn without_wildcards(&mut self, keeps: impl Fn(&[Symbol], &[Case]) -> bool) -> Result<()> {
        for state in 0..self.rules.len() {
            let (cases, mut spelled) = (std::mem::take(&mut self.rules[state]), Vec::new());
            for (actions, to) in &cases {
                let mut all = vec![Vec::new()];
                for action in actions {
                    let choices = match &action.read {
                        Read::Except(others) if !keeps(others, &cases) => {
                            self.caveat(
                                "cannot say every wildcard, so those read only the symbols that the machine names",
                            );
                            let others: FxHashSet<_> = others.iter().collect();
                            let symbols = (0..self.symbols.len() as Symbol).filter(|symbol| !others.contains(symbol));
                            symbols.map(|symbol| Action { read: Read::Symbol(symbol), ..*action }).collect()
                        }
                        _ => vec![action.clone()],
                    };
                    all = self.allowance.product(all, &choices)?;
                }
                spelled.extend(all.into_iter().map(|actions| (actions, *to)));
            }
            self.rules[state] = spelled;
        }
        Ok(())
    }

    /// Gives every symbol a name of one character that `fits`, and the blank the name `blank` if there is one.
    pub fn rename_symbols(&mut self, blank: Option<char>, fits: impl Fn(char) -> bool) -> Result<()> {
        let fits = |c: char| fits(c) && Some(c) != blank && !c.is_control() && c.len_utf16() == 1 && c < '\u{FFFE}';
        let single = |name: &str| name.chars().next().filter(|&c| c.len_utf8() == name.len() && fits(c));
        let mut taken: FxHashSet<char> =
            self.symbols.iter().skip(usize::from(blank.is_some())).filter_map(|name| single(name)).collect();
        let mut spare =
            ('A'..='Z').chain('a'..='z').chain('0'..='9').chain('À'..'\u{D7FF}').filter(|c| c.is_alphanumeric());
        let mut changes = Vec::new();
        for (symbol, name) in self.symbols.iter_mut().enumerate() {
            if let Some(blank) = blank.filter(|_| symbol == 0) {
                *name = blank.into();
            } else if single(name).is_none() {
                let own = if symbol == 0 { Some(' ') } else { name.chars().find(|c| c.is_alphanumeric()) };
                let Some(new) = own.into_iter().chain(&mut spare).find(|&c| fits(c) && taken.insert(c)) else {
                    fail!("{} cannot hold so many symbols; write text or json", self.format)
                };
                changes.push(format!("{} becomes {}", shown(std::mem::replace(name, new.into())), shown(new)));
            }
        }
        if !changes.is_empty() {
            let more = if changes.len() > 20 { ", and so on" } else { "" };
            changes.truncate(20);
            self.caveat(&format!("take only some single characters as symbols, so {}{more}", changes.join(", ")));
        }
        Ok(())
    }

    /// Makes the states' names distinct, and replaces the characters in them that do not fit.
    pub fn rename_states(&mut self, fits: impl Fn(char) -> bool) {
        let fits = |c: char| fits(c) && !c.is_control();
        let is_fit = |name: &str| !name.is_empty() && name.chars().all(fits);
        let mend = |name: &str| if name.is_empty() { "q".into() } else { name.replace(|c| !fits(c), "_") };
        let renamed = Renamed::new(self.names.iter().map(String::as_str), is_fit, mend);
        self.names = (0..self.names.len() as StateId).map(|state| renamed.get(state).into()).collect();
        if let Some(state) = self.machine.states().find(|&state| self.names[state as usize] != self.machine.name(state))
        {
            let (old, new) = (shown(self.machine.name(state)), shown(&self.names[state as usize]));
            self.caveat(&format!("have rules for the names of states, so some change: {old} becomes {new}"));
        }
    }

    /// The symbols that an action without a wildcard reads and writes.
    pub fn symbols_of(action: &Action) -> (usize, usize) {
        let Read::Symbol(read) = action.read else { unreachable!("the wildcards are spelled out") };
        (read as usize, if let Write::Symbol(written) = action.write { written } else { read } as usize)
    }
}
