//! Turing machines as graphs, histories and space-time pictures.

mod diagram;
mod sample;
mod space_time;
mod walk;

use std::collections::BTreeMap;

use kleene_automata::finite::Word;
use kleene_automata::{Budget, OverBudget};
use kleene_syntax::Letter;
use kleene_tm::{Configuration, Cycle, Extent, Input, Limit, Machine, Role, RunOptions, Symbol, Verdict};

use crate::error::{Error, MAX_CELLS, MAX_SAMPLED_STEPS};
use crate::graph::Graph;
use crate::history::{Change, History, Kind, Move, Store};
use crate::labels::{self, CAPTION_LENGTH, counted};
use crate::page::Outcome;
use crate::svg::Picture;
use crate::text::{shortened, visible};
pub use diagram::graph;
use sample::{Band, Row, sampled_steps, shift_for};
use walk::Walk;

/// For the engines, and for the search of a nondeterministic machine.
const BYTES: usize = 512 << 20;
/// A run that never ends is shown for at least this many steps, and this many periods.
const LOOP_SHOWN: (u64, u64) = (120, 4);
/// The most words of an enumerator that a page lists.
const MAX_PRINTED: usize = 1000;

/// The input whose first tape holds `word`.
pub fn input(word: &Word) -> Input {
    let name = |letter: &Letter| match letter {
        Letter::Char(c) => c.to_string(),
        other => other.to_string(),
    };
    Input::new([word.0.iter().map(name)])
}

/// As much of a run as is drawn, and how the whole ends.
pub struct Run<'a> {
    machine: &'a Machine,
    start: Configuration,
    /// The first and last cell that there is.
    ends: (i64, i64),
    outcome: kleene_tm::Outcome,
    steps: u64,
    /// The input, for a caption.
    input: String,
}

impl<'a> Run<'a> {
    pub fn new(machine: &'a Machine, input: &Input, max_steps: u64) -> Result<Run<'a>, Error> {
        // The cells between a head and its word are drawn too.
        let far = (0..input.tapes()).map(|tape| u128::from(input.head(tape).unsigned_abs())).sum::<u128>();
        if far > MAX_CELLS as u128 / 16 {
            return Err(OverBudget::Bytes(MAX_CELLS / 16 * size_of::<Symbol>()).into());
        }
        let max_steps = max_steps.min(MAX_SAMPLED_STEPS);
        let first = machine.trace(input).map_err(Error::Input)?.next();
        let start = first.expect("a trace begins with the start").configuration;
        let options = RunOptions::new().max_steps(max_steps).budget(Budget::bytes(BYTES));
        let outcome = machine.run(input, options).map_err(Error::Input)?;
        let taken = u64::try_from(&outcome.configuration.steps).unwrap_or(u64::MAX);
        let steps = match (&outcome.path, &outcome.cycle) {
            (Some(path), _) => path.len() as u64,
            (None, Some(Cycle::Exact { period } | Cycle::Translated { period, .. })) => {
                taken.max(LOOP_SHOWN.0).max(u64::try_from(period * LOOP_SHOWN.1).unwrap_or(u64::MAX))
            }
            (None, Some(_)) => u64::MAX,
            (None, None) => taken,
        };

        let length = input.word(0).count() as i64;
        let first =
            if machine.extent() == Extent::TwoWay { i64::MIN } else { -i64::from(machine.left_marker().is_some()) };
        let last = match (machine.extent(), machine.right_marker()) {
            (Extent::Bounded, Some(_)) => length,
            (Extent::Bounded, None) => (length - 1).max(0),
            _ => i64::MAX,
        };
        let words: Vec<String> = (0..input.tapes().max(1)).map(|tape| spelled(input.word(tape))).collect();
        let input = shortened(&words.join(" | "), CAPTION_LENGTH);
        Ok(Run { machine, start, ends: (first, last), outcome, steps: steps.min(max_steps), input })
    }

    fn walk(&self) -> Walk<'_> {
        Walk::new(self.machine, &self.start, self.ends, self.outcome.path.as_deref())
    }

    /// The names of the machine's symbols and the input's.
    fn symbols(&self) -> Vec<String> {
        let written = self.start.tapes.iter().flat_map(|tape| tape.segments()).flat_map(|segment| &segment.block);
        let count = written.map(|&symbol| symbol + 1).fold(self.machine.symbols().end, u32::max);
        let name = |name: &str| if name.is_empty() { "␣".to_owned() } else { labels::spaced(name) };
        (0..count).map(|symbol| name(self.outcome.symbol_name(symbol))).collect()
    }

    fn verdict(&self) -> String {
        let steps = counted(u64::try_from(&self.outcome.configuration.steps).unwrap_or(u64::MAX), "step");
        let is_search = self.outcome.path.is_some();
        match (self.outcome.verdict, &self.outcome.cycle, self.outcome.limit) {
            (Verdict::Accept, ..) => format!("accepted after {steps}"),
            (Verdict::Reject, ..) if is_search => "rejected, no path accepts".to_owned(),
            (Verdict::Reject, ..) => format!("rejected after {steps}"),
            (Verdict::Halt, ..) => format!("halted after {steps}"),
            (_, Some(cycle), _) => format!("never halts, as {cycle}"),
            (_, _, Some(limit)) if limit != Limit::Steps => format!("unknown after {steps}, as {limit}"),
            _ => format!("unknown, still running after {steps}"),
        }
    }

    /// What to say if `shown` steps are not the machine's one whole run.
    fn note(&self, shown: u64) -> Option<String> {
        let halts = matches!(self.outcome.verdict, Verdict::Accept | Verdict::Reject | Verdict::Halt);
        match (&self.outcome.path, self.outcome.verdict) {
            (Some(_), Verdict::Accept | Verdict::Halt) if shown == self.steps => {
                let goal = if self.outcome.verdict == Verdict::Accept { "accepts" } else { "halts" };
                Some(format!("The machine is nondeterministic. This is a shortest path that {goal}."))
            }
            (Some(_), _) if shown == self.steps => {
                Some("The machine is nondeterministic. This is one of the longest paths searched.".to_owned())
            }
            _ if halts && shown == self.steps => None,
            _ => Some(format!("The run is cut after {}.", counted(shown, "step"))),
        }
    }

    fn caption(&self) -> String {
        format!("{}: {}", self.input, self.verdict())
    }

    pub fn history(&self, graph: &Graph) -> History {
        let (machine, mut walk) = (self.machine, self.walk());
        let store = |(i, tape): (usize, &walk::Tape)| Store {
            name: if machine.tapes() == 1 { "Tape".to_owned() } else { format!("Tape {}", i + 1) },
            kind: Kind::Tape,
            first: tape.used.0,
            cells: tape.cells().to_vec(),
            head: tape.head,
            ends: self.ends,
        };
        let stores = walk.tapes.iter().enumerate().map(store).collect();
        let mut printed = graph.nodes.iter().any(|node| node.printing).then(Vec::new);
        let (mut moves, mut numbers, mut steps) = (Vec::new(), BTreeMap::new(), Vec::new());
        for step in 1..=self.steps as usize {
            let before: Vec<(i64, Symbol)> = walk.tapes.iter().map(|tape| (tape.head, tape.read())).collect();
            let number = walk.step();
            let changes =
                walk.tapes.iter().zip(before).map(|(tape, (head, old))| (old, tape.get(head), tape.head - head));
            let transition = &machine.transitions()[number];
            steps.push(*numbers.entry((number, changes.collect::<Vec<_>>())).or_insert_with_key(|(_, changes)| {
                let changes = changes.iter().map(|&(old, new, shift)| Change { old: vec![old], new: vec![new], shift });
                moves.push(Move::new(
                    graph,
                    transition.from,
                    transition.to,
                    &diagram::label(machine, transition),
                    changes.collect(),
                ));
                moves.len() - 1
            }));
            let prints = machine.role(walk.state) == Role::Print;
            if let Some(printed) = printed.as_mut().filter(|printed| prints && printed.len() <= MAX_PRINTED) {
                let word = self.word(walk.tapes[machine.tapes() - 1].cells());
                printed.push((step, if printed.len() < MAX_PRINTED { word } else { "…".to_owned() }));
            }
        }
        let outcome = match self.outcome.verdict {
            Verdict::Accept | Verdict::Halt => Outcome::Success,
            Verdict::Reject | Verdict::Loops => Outcome::Failure,
            Verdict::Unknown => Outcome::Undecided,
        };
        let (start, symbols) = (self.start.state as usize, self.symbols());
        let (verdict, caption, note) = (self.verdict(), self.caption(), self.note(self.steps));
        History { start, symbols, stores, moves, steps, printed, outcome, verdict, caption, note }
    }

    /// What is on a tape, without its outer blanks.
    fn word(&self, cells: &[Symbol]) -> String {
        let end = cells.iter().rposition(|&symbol| symbol != Machine::BLANK).map_or(0, |last| last + 1);
        let cells = cells[..end].iter().skip_while(|&&symbol| symbol == Machine::BLANK);
        spelled(cells.map(|&symbol| self.outcome.symbol_name(symbol)))
    }

    pub fn space_time(&self) -> String {
        // A run that grows too wide is sampled anew, up to the step before.
        let rows = self.rows(self.steps).or_else(|fitting| self.rows(fitting)).expect("this many steps fit");
        let states: Vec<String> = self.machine.states().map(|state| visible(self.machine.name(state))).collect();
        let mut picture = space_time::picture(&rows, &self.symbols(), &states);
        picture.legend.extend(self.note(rows[rows.len() - 1].step));
        Picture { caption: Some(self.caption()), ..picture }.document()
    }

    /// Samples of the first `total` steps, or else how many steps fit in the limit on cells.
    fn rows(&self, total: u64) -> Result<Vec<Row>, u64> {
        let (mut walk, mut taken, mut rows) = (self.walk(), 0, Vec::new());
        let columns = space_time::columns_for(self.machine.tapes());
        for step in sampled_steps(total) {
            while taken < step {
                walk.step();
                if walk.growth > MAX_CELLS {
                    return Err(taken);
                }
                taken += 1;
            }
            let band =
                |tape: &walk::Tape| Band::new(tape.used.0, tape.cells(), tape.head, shift_for(tape.used, columns));
            rows.push(Row { step, state: walk.state as usize, bands: walk.tapes.iter().map(band).collect() });
        }
        Ok(rows)
    }
}

fn spelled<'a>(names: impl Iterator<Item = &'a str>) -> String {
    labels::word(&Word(names.take(CAPTION_LENGTH + 1).map(Letter::named).collect()))
}
