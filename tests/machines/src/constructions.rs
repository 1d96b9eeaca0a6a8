//! Each construction against its original.

use std::collections::BTreeMap;
use std::fmt::Debug;

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, EPSILON, Letters};
use kleene_choices::Choices;
use kleene_tm::pcp::Answer;
use kleene_tm::{Acceptance, Engine, Extent, Input, Machine, Outcome, RunOptions, Verdict, construct};

use crate::generate::{self, Kind};
use crate::reference::{Reference, Snapshot};

#[cfg(test)]
mod tests;

/// The longest path of an original that is followed.
const STEPS: u64 = 12;

/// A machine with a word, and what it does on it.
struct Case {
    machine: Machine,
    word: Vec<String>,
    /// Unknown unless some path accepts, or all halt, within [`STEPS`].
    verdict: Verdict,
    /// Whether all paths halt.
    decides: bool,
}

impl Case {
    fn draw(choices: &mut impl Choices, kind: Kind) -> Case {
        let kind = Kind { nondeterministic: kind.nondeterministic && choices.one_in(2), ..kind };
        // Most random machines never halt.
        let mut attempts = 0;
        loop {
            let machine = generate::machine(choices, kind);
            let mut word = generate::word(choices, &machine, 4);
            if choices.one_in(4) {
                word.insert(choices.below(word.len() + 1), choices.pick(&["z", "#", "?", "ⓐ", "0", "-"]).into());
            }
            let case = Case::new(machine, word);
            attempts += 1;
            if case.verdict != Verdict::Unknown || attempts == 8 {
                return case;
            }
        }
    }

    fn new(machine: Machine, word: Vec<String>) -> Case {
        let (mut paths, mut ends) = (vec![Reference::new(&machine, &Input::new([&word]))], Vec::new());
        while paths.first().is_some_and(|path| path.steps <= STEPS) && paths.len() < 30 {
            for path in std::mem::take(&mut paths) {
                ends.push(path.verdict());
                for transition in path.applicable() {
                    let mut longer = path.clone();
                    longer.take(transition);
                    paths.push(longer);
                }
            }
        }
        let decides = paths.is_empty();
        let success = ends.into_iter().find(|verdict| matches!(verdict, Verdict::Accept | Verdict::Halt));
        let verdict = success.unwrap_or(if decides { Verdict::Reject } else { Verdict::Unknown });
        Case { machine, word, verdict, decides }
    }

    fn input(&self) -> Input {
        Input::new([&self.word])
    }

    fn names(&self) -> Vec<&str> {
        self.word.iter().map(|name| &**name).collect()
    }

    /// The verdict of a machine that takes halting for accepting.
    fn success(&self) -> Verdict {
        if self.verdict == Verdict::Halt { Verdict::Accept } else { self.verdict }
    }

    fn expect<T: PartialEq + Debug>(&self, what: &str, found: T, expected: T) -> Result<(), String> {
        if found == expected {
            return Ok(());
        }
        Err(format!("{}{what}: {found:?}, not {expected:?}", generate::describe(&self.machine, &self.input())))
    }

    /// Checks the verdict of `machine` on the word, if one is expected.
    fn expect_verdict(&self, what: &str, machine: &Machine, expected: Verdict) -> Result<(), String> {
        if expected == Verdict::Unknown {
            return Ok(());
        }
        self.expect(what, run(machine, &self.input())?.verdict, expected)
    }
}

fn run(machine: &Machine, input: &Input) -> Result<Outcome, String> {
    machine.run(input, RunOptions::new().engine(Engine::Interp).max_steps(50_000_000u64)).map_err(|e| e.to_string())
}

fn built<T>(construction: impl FnOnce(Budget) -> Result<T, construct::Error>) -> Result<T, String> {
    construction(Budget::default()).map_err(|error| error.to_string())
}

/// The head and the cells of the first tape, with `?` for each symbol that `original` does not have.
fn first_tape(outcome: &Outcome, original: &Machine) -> (i64, BTreeMap<i64, String>) {
    let snapshot = Snapshot::of(&outcome.configuration);
    let own = |name: &str| original.symbols().any(|symbol| original.symbol_name(symbol) == name);
    let name = |symbol| Some(outcome.symbol_name(symbol)).filter(|name| own(name)).unwrap_or("?").to_owned();
    (snapshot.heads[0], snapshot.tapes[0].iter().map(|(&cell, &symbol)| (cell, name(symbol))).collect())
}

fn any_kind() -> Kind {
    Kind { nondeterministic: true, ..Kind::default() }
}

/// One tape gives the same verdict, and ends as the first did.
pub fn check_single_tape(choices: &mut impl Choices) -> Result<(), String> {
    let case = Case::draw(choices, any_kind());
    let single = built(|budget| construct::single_tape(&case.machine, budget))?;
    case.expect("tapes", single.tapes(), 1)?;
    case.expect_verdict("on one tape", &single, case.verdict)?;
    if case.machine.is_deterministic() && case.decides {
        case.expect("deterministic", single.is_deterministic(), true)?;
        let tape = |machine| run(machine, &case.input()).map(|outcome| first_tape(&outcome, &case.machine));
        case.expect("the tape", tape(&single)?, tape(&case.machine)?)?;
    }
    Ok(())
}

/// The deterministic machine gives the same verdict.
pub fn check_determinize(choices: &mut impl Choices) -> Result<(), String> {
    let case = Case::draw(choices, Kind { tapes: 2, ..any_kind() });
    let deterministic = built(|budget| construct::determinize(&case.machine, budget))?;
    case.expect("deterministic", deterministic.is_deterministic(), true)?;
    case.expect_verdict("determinized", &deterministic, case.verdict)
}

/// Complement, union and intersection follow their truth tables.
pub fn check_boolean(choices: &mut impl Choices) -> Result<(), String> {
    let kind = Kind { tapes: 2, ..any_kind() };
    let a = Case::draw(choices, kind);
    let b = Case::new(Case::draw(choices, kind).machine, a.word.clone());
    let union = construct::union(&a.machine, &b.machine, Budget::default());
    if [&a, &b].iter().any(|case| case.machine.acceptance() == Acceptance::Never) {
        return a.expect("union", union.err(), Some(construct::Error::NoVerdict));
    }
    let verdict = |accepts| if accepts { Verdict::Accept } else { Verdict::Reject };
    let (in_a, in_b) = (a.verdict == Verdict::Accept, b.verdict == Verdict::Accept);
    if a.verdict != Verdict::Unknown {
        a.expect_verdict("complement", &built(|budget| construct::complement(&a.machine, budget))?, verdict(!in_a))?;
    }
    if a.decides && b.decides {
        let with = format!("with\n{}", generate::describe(&b.machine, &b.input()));
        a.expect_verdict(&format!("union {with}"), &built(|_| union)?, verdict(in_a || in_b))?;
        let both = built(|budget| construct::intersection(&a.machine, &b.machine, budget))?;
        a.expect_verdict(&format!("intersection {with}"), &both, verdict(in_a && in_b))?;
    }
    Ok(())
}

/// A decoded code and the universal machine give the same verdict.
pub fn check_encoding(choices: &mut impl Choices) -> Result<(), String> {
    let tapes = choices.pick(&[1, 1, 1, 2]);
    let case = Case::draw(choices, Kind { tapes, states: 3, ..any_kind() });
    let (code, numbering) = built(|budget| construct::encode(&case.machine, budget))?;
    case.expect_verdict("decoded", &built(|budget| numbering.decode(&code, budget))?, case.success())?;
    let digits = (0..choices.below(3)).map(|_| choices.pick(&["0", "1"]).into()).collect();
    let binary = Case::new(case.machine.clone(), digits);
    binary.expect_verdict("decoded by itself", &built(|budget| construct::decode(&code, budget))?, binary.success())?;
    if case.machine.is_deterministic() && case.decides && code.len() < 20_000 {
        let text = built(|budget| construct::universal_input(&case.machine, &case.names(), budget))?;
        let universal = construct::universal();
        case.expect("universal", run(&universal, &Input::from_text(&universal, &text))?.verdict, case.success())?;
    }
    Ok(())
}

/// The tiles can be matched exactly if the machine accepts.
pub fn check_to_pcp(choices: &mut impl Choices) -> Result<(), String> {
    let (tapes, ends) = choices.pick(&[(1, false), (1, false), (1, true), (2, false)]);
    let case = Case::draw(choices, Kind { tapes, ends, states: 3, ..any_kind() });
    let modified = built(|budget| construct::to_pcp(&case.machine, &case.names(), budget))?;
    case.expect("reads back", modified.to_string().parse().as_ref(), Ok(&modified))?;
    let problem = if choices.one_in(2) { modified.to_plain() } else { modified };
    if case.verdict == Verdict::Unknown {
        return Ok(());
    }
    let verdict =
        match problem.solve(Budget { steps: if case.decides { 1 << 32 } else { 1 << 22 }, ..Budget::default() }) {
            Answer::Solved(tiles) if problem.is_solution(&tiles) => Verdict::Accept,
            Answer::Unsolvable(_) => Verdict::Reject,
            // The paths that do not halt may crowd out the one that accepts.
            Answer::Unknown { .. } if !case.decides => return Ok(()),
            _ => Verdict::Unknown,
        };
    case.expect("the tiles", verdict, case.success())
}

/// A sequence, and a call from the state where the caller ends, do what the second does on what the first leaves.
pub fn check_composition(choices: &mut impl Choices) -> Result<(), String> {
    let case = Case::draw(choices, Kind { ends: false, ..Kind::default() });
    let (first, second) = (&case.machine, &Case::draw(choices, Kind { tapes: 1, ..Kind::default() }).machine);
    let with = format!("then\n{}", generate::describe(second, &case.input()));
    let sequence = built(|budget| construct::sequence(first, second, budget))?;
    if case.success() != Verdict::Accept {
        let stuck = if second.acceptance() == Acceptance::Never { Verdict::Halt } else { Verdict::Reject };
        return case.expect_verdict(&with, &sequence, if case.decides { stuck } else { Verdict::Unknown });
    }
    let middle = run(first, &case.input())?;
    let Snapshot { state, tapes, heads } = Snapshot::of(&middle.configuration);
    let from = tapes[0].keys().next().map_or(heads[0], |&cell| cell.min(heads[0]));
    let cells = from..tapes[0].keys().last().map_or(from, |cell| cell + 1);
    let word: Vec<&str> = cells.map(|cell| middle.symbol_name(tapes[0].get(&cell).copied().unwrap_or(0))).collect();
    let is_plain = (second.extent(), second.left_marker(), second.right_marker()) == (Extent::TwoWay, None, None);
    if !is_plain && (from != heads[0] || word.contains(&"_")) {
        return Ok(());
    }
    let mut rest = Reference::new(second, &Input::new([word]).with_head(0, heads[0] - from));
    let verdict = rest.run(STEPS);
    case.expect_verdict(&with, &sequence, verdict)?;

    let call = construct::call(first, state, second, None, Budget::default());
    if !is_plain {
        return case.expect(&with, call.err(), Some(construct::Error::DifferentEnds));
    }
    if first.stops_in(state) && verdict != Verdict::Unknown {
        let end = Snapshot::of(&run(&built(|_| call)?, &case.input())?.configuration);
        let expected = (verdict != Verdict::Reject, rest.now.heads[0] + from);
        case.expect(&format!("the call {with}"), (end.state == state, end.heads[0]), expected)?;
    }
    Ok(())
}

/// The machine of a finite automaton decides its language.
pub fn check_from_automaton(choices: &mut impl Choices) -> Result<(), String> {
    let states = choices.between(1, 4);
    let accepting = (0..states).map(|_| choices.one_in(2)).collect();
    let starts = (0..choices.pick(&[1, 1, 2, 0])).map(|_| choices.below(states) as u32).collect();
    let count = choices.below(10);
    let mut edge = |_| (choices.below(states) as u32, choices.pick(&[0, 1, EPSILON]), choices.below(states) as u32);
    let edges = (0..count).map(&mut edge).collect();
    let automaton = Automaton::new(Letters::new(['_'.into(), 'a'.into()]), accepting, starts, edges);
    let machine = built(|budget| construct::from_automaton(&automaton, budget))?;
    let word: String = (0..choices.below(5)).map(|_| choices.pick(&['a', '_', 'a', '_', 'z'])).collect();
    let expected = if automaton.accepts(&word.as_str().into()) { Verdict::Accept } else { Verdict::Reject };
    let found = run(&machine, &Input::from_text(&machine, &word))?.verdict;
    if found == expected { Ok(()) } else { Err(format!("{automaton:?} on {word:?}: {found}, not {expected}")) }
}
