//! The working of each construction, as tables in the user's own state names.
//!
//! Each function fails if the construction, or the text of its working, outgrows the budget.

use kleene_syntax::Term;
use rustc_hash::FxHashMap;

use super::arden::Move;
use super::gnfa::Graph;
use super::table_filling::Distinctions;
use super::{Automaton, Built, Gnfa, Kind, Word};
use crate::{Budget, StateId};

/// One step of the working.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// What is done, or found.
    pub title: String,
    /// A table, header first; or nothing.
    pub rows: Vec<Vec<String>>,
}

/// The steps so far, and their size.
struct Sheet {
    steps: Vec<Step>,
    budget: Budget,
    bytes: usize,
}

impl Sheet {
    fn new(budget: Budget) -> Sheet {
        Sheet { steps: Vec::new(), budget, bytes: 0 }
    }

    fn note(&mut self, title: impl Into<String>) {
        self.steps.push(Step { title: title.into(), rows: Vec::new() });
    }

    /// Stops adding rows once the budget is spent; [`finish`](Sheet::finish) then fails.
    fn table(
        &mut self,
        title: impl Into<String>,
        header: impl IntoIterator<Item = impl ToString>,
        rows: impl Iterator<Item = Vec<String>>,
    ) {
        let header = header.into_iter().map(|cell| cell.to_string()).collect();
        let fits = |row: &Vec<String>| {
            self.bytes += row.iter().map(|cell| 2 * cell.len() + 64).sum::<usize>();
            self.bytes <= self.budget.bytes
        };
        let rows = [header].into_iter().chain(rows).take_while(fits).collect();
        self.steps.push(Step { title: title.into(), rows });
    }

    fn transitions(&mut self, title: &str, dfa: &Automaton) {
        let header = ["".into(), "state".into()].into_iter().chain(dfa.letters().iter().map(ToString::to_string));
        let row = |state| {
            let marks = [(dfa.starts().contains(&state), "→"), (dfa.is_accepting(state), "*")];
            let targets = dfa.edges_from(state).iter().map(|edge| dfa.name(edge.1).into_owned());
            [marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect(), dfa.name(state).into_owned()]
                .into_iter()
                .chain(targets)
                .collect()
        };
        self.table(title, header, dfa.states().map(row));
    }

    /// Shows the way from `automaton` to a complete DFA with no unreachable state, and returns that.
    fn prepare(&mut self, automaton: &Automaton) -> Built {
        let named = named(automaton);
        if named.kind() != Kind::Dfa {
            let dfa = named.determinize(self.budget)?;
            self.transitions("Subset construction", &dfa);
            return Ok(dfa);
        }
        let reachable = named.reachable();
        let lost: Vec<StateId> = named.states().filter(|&state| !reachable[state as usize]).collect();
        if !lost.is_empty() {
            self.note(format!("Unreachable, and so dropped: {}", named.name_of_set(&lost)));
        }
        let kept = named.keeping(&reachable);
        let dfa = kept.complete(self.budget)?;
        if dfa.state_count() > kept.state_count() {
            self.note(format!("Missing moves go to a new state, {}", dfa.name(kept.state_count() as StateId)));
        }
        Ok(dfa)
    }

    fn finish(self) -> Built<Vec<Step>> {
        self.budget.check(self.bytes, 0).map(|()| self.steps)
    }
}

fn named(automaton: &Automaton) -> Automaton {
    automaton.clone().with_names(automaton.all_names())
}

fn spelled(automaton: &Automaton, word: &Word) -> String {
    if word.0.is_empty() { "ε".into() } else { automaton.letters().spell(word) }
}

/// The states of each class, given the class of each state.
fn blocks(classes: &[StateId]) -> Vec<Vec<StateId>> {
    let mut blocks = vec![Vec::new(); classes.len()];
    (0..).zip(classes).for_each(|(state, &class)| blocks[class as usize].push(state));
    blocks.retain(|block| !block.is_empty());
    blocks
}

fn partition(dfa: &Automaton, classes: &[StateId]) -> String {
    blocks(classes).iter().map(|block| dfa.name_of_set(block)).collect::<Vec<_>>().join(" ")
}

/// The ε-closure of each state.
pub fn closures(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let (mut sheet, mut stepper) = (Sheet::new(budget), super::closure::Stepper::new(automaton));
    let row = |state| {
        let mut closed = vec![state];
        stepper.close(&mut closed);
        vec![automaton.name(state).into_owned(), automaton.name_of_set(&closed)]
    };
    sheet.table("ε-closures", ["state", "closure"], automaton.states().map(row));
    sheet.finish()
}

/// The ε-closures, if there are ε-moves, and the table of subsets in the order they are found.
pub fn subset_construction(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let mut sheet = Sheet::new(budget);
    if automaton.has_epsilon() {
        sheet.steps = closures(automaton, budget)?;
    }
    sheet.transitions("Subset construction", &named(automaton).determinize(budget)?);
    sheet.finish()
}

/// The rounds of refinement: after round k, two states share a block if no word of k letters or fewer parts them.
pub fn refinement(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let mut sheet = Sheet::new(budget);
    let dfa = sheet.prepare(automaton)?;
    let number = |keys: Vec<Vec<StateId>>| {
        let mut numbers = FxHashMap::default();
        keys.into_iter().zip(0..).map(|(key, state)| *numbers.entry(key).or_insert(state)).collect::<Vec<StateId>>()
    };
    let first = number(dfa.states().map(|state| vec![dfa.is_accepting(state).into()]).collect());
    let refine = |classes: &Vec<StateId>| {
        let key = |state| {
            dfa.edges_from(state).iter().map(|edge| edge.1).chain([state]).map(|s| classes[s as usize]).collect()
        };
        Some(number(dfa.states().map(key).collect())).filter(|finer| finer != classes)
    };
    let rounds = std::iter::successors(Some(first), refine).zip(0..);
    sheet.table(
        "Refinement",
        ["round", "blocks"],
        rounds.map(|(classes, round)| vec![format!("{round}"), partition(&dfa, &classes)]),
    );
    sheet.note("No further round splits a block. Each block is one state of the minimal DFA.");
    sheet.finish()
}

/// The table of pairs, each with the least word that tells the two states apart.
pub fn table_filling(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let mut sheet = Sheet::new(budget);
    let dfa = sheet.prepare(automaton)?;
    let table = dfa.to_dfa(budget)?;
    let (marks, last) = (Distinctions::new(&table, budget)?, dfa.state_count() as StateId - 1);
    let cell = |a, b| match marks.word(a, b) {
        _ if b >= a => String::new(),
        Some(symbols) => spelled(&dfa, &dfa.letters().least_word(symbols)),
        None => "≡".into(),
    };
    let header = ["".into()].into_iter().chain((0..last).map(|state| dfa.name(state)));
    let row = |a| [dfa.name(a).into_owned()].into_iter().chain((0..last).map(|b| cell(a, b))).collect();
    sheet.table("The least word that tells each pair apart; ≡ where there is none", header, (1..=last).map(row));
    sheet.note(format!("Equivalent states: {}", partition(&dfa, &marks.classes())));
    sheet.finish()
}

/// The two subset constructions of Brzozowski's method.
pub fn brzozowski(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let mut sheet = Sheet::new(budget);
    let first = named(automaton).reverse().determinize(budget)?;
    sheet.transitions("Reverse, and determinize", &first);
    let short = first.clone().with_names(first.states().map(|state| format!("r{state}")).collect());
    let row = |state| vec![short.name(state).into_owned(), first.name(state).into_owned()];
    sheet.table("Rename", ["state", "was"], first.states().map(row));
    sheet.transitions("Reverse again, and determinize: this is minimal", &short.reverse().determinize(budget)?);
    sheet.finish()
}

/// The Myhill–Nerode classes.
pub fn nerode(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let (mut sheet, width) = (Sheet::new(budget), if automaton.kind() == Kind::Dfa { 4 } else { 3 });
    let rows = automaton.nerode_classes(budget)?.into_iter().zip(0..).map(|(class, number)| {
        let accepts = if class.accepting { "yes" } else { "no" }.into();
        let cells = [
            format!("q{number}"),
            spelled(automaton, &class.representative),
            accepts,
            automaton.name_of_set(&class.states),
        ];
        cells[..width].to_vec()
    });
    sheet.table("Myhill–Nerode classes", &["class", "least word", "accepted", "states"][..width], rows);
    sheet.finish()
}

/// The edges that the elimination of each state makes or changes.
pub fn state_elimination(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let (mut sheet, trimmed) = (Sheet::new(budget), trimmed(automaton));
    sheet.steps.extend(trimmed.1);
    let term = Gnfa::plain(&trimmed.0).eliminate(budget, |graph, state, changed| {
        let title = state.map_or("Add a start and an accepting state".into(), |state| {
            format!("Eliminate {}", graph.names.get(state))
        });
        let row = |&(from, to): &(StateId, StateId)| {
            let label = graph.out[from as usize].get(&to).unwrap_or(&Term::Nothing);
            vec![graph.names.get(from).into(), graph.names.get(to).into(), label.to_string()]
        };
        sheet.table(title, ["from", "to", "label"], changed.iter().map(row));
    })?;
    sheet.note(format!("The language is {term}"));
    sheet.finish()
}

/// The equations, and each use of Arden's rule and each substitution.
pub fn arden(automaton: &Automaton, budget: Budget) -> Built<Vec<Step>> {
    let (mut sheet, trimmed) = (Sheet::new(budget), trimmed(automaton));
    sheet.steps.extend(trimmed.1);
    trimmed.0.solve(budget, |system, step, changed| {
        let title = match step {
            Move::Written => "One equation for the language L, and one for the words accepted from each state".into(),
            Move::Solved(state) => format!("Arden's rule for {}", unknown(system, state)),
            Move::Substituted(state) => format!("Substitute for {}", unknown(system, state)),
        };
        sheet.table(
            title,
            ["unknown", "equals"],
            changed.iter().map(|&row| vec![unknown(system, row), equation(system, row)]),
        );
    })?;
    sheet.finish()
}

/// `automaton` without its useless states, and a step that says which they were.
fn trimmed(automaton: &Automaton) -> (Automaton, Option<Step>) {
    let useful = automaton.useful();
    let lost: Vec<StateId> = automaton.states().filter(|&state| !useful[state as usize]).collect();
    let title = format!("On no way to acceptance, and so dropped: {}", automaton.name_of_set(&lost));
    (named(automaton).trim(), (!lost.is_empty()).then_some(Step { title, rows: Vec::new() }))
}

fn unknown(system: &Graph, state: StateId) -> String {
    if state as usize + 2 == system.names.len() { "L".into() } else { format!("X({})", system.names.get(state)) }
}

fn equation(system: &Graph, row: StateId) -> String {
    let summand = |(&part, coefficient): (&StateId, &Term)| match coefficient {
        _ if part as usize + 1 == system.names.len() => coefficient.to_string(),
        Term::Epsilon => unknown(system, part),
        Term::Union(_) => format!("({coefficient}) {}", unknown(system, part)),
        _ => format!("{coefficient} {}", unknown(system, part)),
    };
    let summands: Vec<String> = system.out[row as usize].iter().map(summand).collect();
    if summands.is_empty() { "∅".into() } else { summands.join(" + ") }
}
