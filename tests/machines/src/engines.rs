//! The interpreter, native code, traces, enumerators and the search against the reference stepper.

use std::collections::HashSet;

use kleene_automata::Budget;
use kleene_choices::Choices;
use kleene_tm::{
    Acceptance, Action, Engine, Extent, Input, Limit, Machine, MachineBuilder, Move, Outcome, Read, Role, RunOptions,
    Symbol, Verdict, Write,
};

use crate::generate::{self, Kind};
use crate::reference::{Reference, Snapshot};

fn report(machine: &Machine, input: &Input, check: impl FnOnce() -> Result<(), String>) -> Result<(), String> {
    check().map_err(|fault| format!("{}{fault}", generate::describe(machine, input)))
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: T, expected: T) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("{what}: found {found:?}, expected {expected:?}")) }
}

fn run(machine: &Machine, input: &Input, options: RunOptions) -> Result<Outcome, String> {
    machine.run(input, options).map_err(|error| error.to_string())
}

/// Holds the outcome of `engine` against the reference at the step where it stopped.
fn agree(machine: &Machine, input: &Input, engine: Engine, max_steps: u64, bytes: usize) -> Result<(), String> {
    let what = format!("{engine:?} within {max_steps} steps and {bytes} bytes");
    let options = RunOptions::new().engine(engine).max_steps(max_steps).budget(Budget::bytes(bytes));
    let (outcome, mut reference) = (run(machine, input, options)?, Reference::new(machine, input));
    let steps = u64::try_from(&outcome.configuration.steps).map_err(|error| error.to_string())?;
    let is_early = outcome.verdict == Verdict::Loops || bytes < 1 << 20 && outcome.limit == Some(Limit::Memory(bytes));
    let verdict = reference.run(if is_early { steps.min(max_steps) } else { max_steps });
    same(&what, (steps, Snapshot::of(&outcome.configuration)), (reference.steps, reference.now))?;
    let limit = (verdict == Verdict::Unknown).then_some(Limit::Steps);
    if is_early { Ok(()) } else { same(&what, (outcome.verdict, outcome.limit), (verdict, limit)) }
}

/// Draws a deterministic machine: mostly a small one, but also one with many tapes, symbols or states.
fn any_machine(choices: &mut impl Choices) -> Machine {
    let small = Kind::default();
    let kind = match choices.below(12) {
        8 => Kind { tapes: 9, states: 2, ..small },
        9 => Kind { tapes: 1, states: 2, symbols: 400, ..small },
        10 => Kind { tapes: 2, states: 2, symbols: 100, ..small },
        11 => Kind { tapes: 1, states: 150, ..small },
        _ => small,
    };
    generate::machine(choices, kind)
}

/// The interpreter stops where the reference does, at any step and with little memory.
pub fn check_interpreter(choices: &mut impl Choices) -> Result<(), String> {
    let machine = any_machine(choices);
    let input = generate::input(choices, &machine, 100);
    let (longest, bytes) = (choices.pick(&[8, 300, 3000]), choices.pick(&[1 << 30, 1 << 30, 2000]));
    let max_steps = choices.below(longest) as u64;
    report(&machine, &input, || agree(&machine, &input, Engine::Interp, max_steps, bytes))
}

/// So does native code.
pub fn check_native(choices: &mut impl Choices) -> Result<(), String> {
    let machine = any_machine(choices);
    let input = generate::input(choices, &machine, 300);
    let (max_steps, bytes) = (choices.below(3000) as u64, choices.pick(&[1 << 30, 1 << 30, 8000]));
    report(&machine, &input, || agree(&machine, &input, Engine::Jit, max_steps, bytes))
}

/// Native code agrees on machines that are made to repeat a round of steps along their tapes, until a flaw stops them.
pub fn check_sweeps(choices: &mut impl Choices) -> Result<(), String> {
    let (tapes, letters) = (choices.pick(&[1, 1, 2, 2, 3]), choices.pick(&[2, 3, 3, 5]));
    let mut builder = MachineBuilder::new(tapes, "_");
    // Unused symbols spread the letters over the values of a byte.
    let spread = choices.pick(&[0, 0, 0, 1, 45]);
    let mut letter = |number: usize| {
        (0..spread).for_each(|unused| _ = builder.symbol(&format!("{number}.{unused}")));
        builder.symbol(&number.to_string())
    };
    let letters: Vec<Symbol> = (0..letters).map(&mut letter).chain([Machine::BLANK]).collect();
    builder.extent(choices.pick(&[Extent::TwoWay, Extent::TwoWay, Extent::OneWay, Extent::Bounded]), None, None);
    let mut ways: Vec<Move> = (0..tapes).map(|_| choices.pick(&[Move::Right, Move::Left, Move::Stay])).collect();
    ways[choices.below(tapes)] = choices.pick(&[Move::Right, Move::Left]);
    let round = Round { letters, ways, stride: choices.pick(&[1, 1, 2, 3, 4, 5, 7]) };
    let blocks =
        if choices.one_in(2) { round.zigzag(choices, &mut builder) } else { round.straight(choices, &mut builder) };
    let machine = builder.build(0);

    let length = choices.between(100, 400);
    let word = |(tape, block): (usize, &Vec<Vec<Symbol>>)| {
        let flaw = choices.below(2 * length);
        let cell = |at: usize| choices.pick(if at == flaw { &round.letters } else { &block[at % block.len()] });
        let mut word: Vec<&str> = (0..length).map(cell).map(|symbol| machine.symbol_name(symbol)).collect();
        if round.ways[tape] == Move::Left {
            word.reverse();
        }
        word
    };
    let input = Input::new(blocks.iter().enumerate().map(word).collect::<Vec<_>>());
    let leftward = (0..tapes).filter(|&tape| round.ways[tape] == Move::Left);
    let input = leftward.fold(input, |input, tape| input.with_head(tape, length as i64 - 1));
    let max_steps = choices.below(4 * length) as u64;
    report(&machine, &input, || agree(&machine, &input, Engine::Jit, max_steps, 1 << 30))
}

/// A round of steps in which each head goes `stride` cells its way. Its makers return, for each tape and each cell of
/// the stride, the symbols on which it goes on.
struct Round {
    letters: Vec<Symbol>,
    ways: Vec<Move>,
    stride: usize,
}

impl Round {
    /// One step for each cell, on many symbols. With stray targets, the state follows the tapes.
    fn straight(&self, choices: &mut impl Choices, builder: &mut MachineBuilder) -> Vec<Vec<Vec<Symbol>>> {
        let states: Vec<_> = (0..self.stride).map(|state| builder.state(&format!("q{state}"))).collect();
        let (strays, mut blocks) = (choices.one_in(3), vec![Vec::<Vec<Symbol>>::new(); self.ways.len()]);
        // Each tape is kept, filled or rewritten.
        let styles: Vec<usize> =
            self.ways.iter().map(|&way| if way == Move::Stay { 0 } else { choices.below(3) }).collect();
        for (column, &from) in states.iter().enumerate() {
            let mut cases = vec![Vec::new()];
            for (block, &way) in blocks.iter_mut().zip(&self.ways) {
                let is_settled = column > 0 && (strays || way == Move::Stay);
                let first = choices.below(self.letters.len());
                let set: Vec<Symbol> =
                    self.letters.iter().cycle().skip(first).take(choices.between(1, 3)).copied().collect();
                block.push(if is_settled { block[0].clone() } else { set });
                let longer = |&symbol: &Symbol| cases.iter().map(move |case| [&case[..], &[symbol]].concat());
                cases = block[column].iter().flat_map(longer).collect();
            }
            let filling = choices.pick(&self.letters);
            for case in cases {
                let action = |((read, &movement), &style): ((Symbol, &Move), &usize)| {
                    let write = [read, filling, choices.pick(&self.letters)][style];
                    Action { read: Read::Symbol(read), write: Write::Symbol(write), movement }
                };
                let actions = case.into_iter().zip(&self.ways).zip(&styles).map(action).collect();
                builder.transition(
                    from,
                    actions,
                    if strays { choices.pick(&states) } else { states[(column + 1) % self.stride] },
                );
            }
        }
        blocks
    }

    /// Steps on single symbols, some of which go back, also into the round before.
    fn zigzag(&self, choices: &mut impl Choices, builder: &mut MachineBuilder) -> Vec<Vec<Vec<Symbol>>> {
        let mut path = vec![1; self.stride];
        for _ in 0..choices.below(3) {
            let detour: &[i64] = choices.pick(&[&[1, -1][..], &[0], &[-1, 1], &[1, 1, -1, -1]]);
            let at = choices.between(usize::from(detour[0] < 0), path.len());
            path.splice(at..at, detour.iter().copied());
        }
        let writes: Vec<Vec<Symbol>> =
            path.iter().map(|_| self.ways.iter().map(|_| choices.pick(&self.letters)).collect()).collect();
        let mut block = |_| (0..self.stride).map(|_| vec![choices.pick(&self.letters)]).collect::<Vec<_>>();
        let blocks: Vec<_> = self.ways.iter().map(&mut block).collect();
        // The first rounds may read other symbols than the later ones, so a few are followed.
        let (mut written, mut head) = (std::collections::HashMap::new(), 0i64);
        for (step, &advance) in path.iter().enumerate().cycle().take(6 * path.len()) {
            let action = |(tape, &way): (usize, &Move)| {
                let (cell, back) = (
                    if way == Move::Stay { 0 } else { head },
                    if way == Move::Left { Move::Right } else { Move::Left },
                );
                let fresh = usize::try_from(cell).map_or(Machine::BLANK, |cell| blocks[tape][cell % self.stride][0]);
                let read = written.insert((tape, cell), writes[step][tape]).unwrap_or(fresh);
                let movement = if way == Move::Stay { way } else { [back, Move::Stay, way][(advance + 1) as usize] };
                Action { read: Read::Symbol(read), write: Write::Symbol(writes[step][tape]), movement }
            };
            let [from, to] = [step, (step + 1) % path.len()].map(|state| builder.state(&format!("q{state}")));
            builder.transition(from, self.ways.iter().enumerate().map(action).collect(), to);
            head += advance;
        }
        blocks
    }
}

/// Native code agrees with the interpreter on runs that are long enough to be compiled again.
pub fn check_long_runs(choices: &mut impl Choices) -> Result<(), String> {
    let machine = any_machine(choices);
    let (input, max_steps) = (generate::input(choices, &machine, 3000), choices.below(1_500_000) as u64);
    report(&machine, &input, || {
        let within = |engine, steps| run(&machine, &input, RunOptions::new().engine(engine).max_steps(steps));
        let native = within(Engine::Jit, max_steps.into())?;
        let steps =
            if native.verdict == Verdict::Loops { native.configuration.steps.clone() } else { max_steps.into() };
        let plain = within(Engine::Interp, steps)?;
        let is_same = native.configuration == plain.configuration || plain.verdict == Verdict::Loops;
        if is_same { Ok(()) } else { Err(format!("the engines differ within {max_steps} steps")) }
    })
}

/// A trace goes through the reference's configurations, by its transitions.
pub fn check_trace(choices: &mut impl Choices) -> Result<(), String> {
    let kind = Kind { nondeterministic: choices.one_in(2), ..Kind::default() };
    let machine = generate::machine(choices, kind);
    let input = generate::input(choices, &machine, 8);
    report(&machine, &input, || {
        let (mut trace, mut reference) =
            (machine.trace(&input).map_err(|e| e.to_string())?, Reference::new(&machine, &input));
        let mut taken = None;
        for steps in 0..60u32 {
            let step =
                trace.next().map(|step| (step.transition, Snapshot::of(&step.configuration), step.configuration.steps));
            same("the trace", step, Some((taken, reference.now.clone(), steps.into())))?;
            taken = reference.applicable().first().copied();
            let Some(transition) = taken else { return same("steps after halting", trace.count(), 0) };
            reference.take(transition);
        }
        Ok(())
    })
}

/// A conflict is reported if and only if two transitions apply to some symbols, and it names such a pair.
pub fn check_determinism(choices: &mut impl Choices) -> Result<(), String> {
    let tapes = choices.between(1, 3);
    let mut builder = MachineBuilder::new(tapes, "_");
    let (states, symbols) =
        (["p", "q", "no"].map(|name| builder.state(name)), ["_", "a", "b"].map(|name| builder.symbol(name)));
    builder.role(states[2], Role::Reject);
    for _ in 0..choices.below(9) {
        let mut action = |_| {
            let others = symbols.into_iter().filter(|_| !choices.one_in(3)).collect();
            let read = if choices.one_in(3) { Read::Except(others) } else { Read::Symbol(choices.pick(&symbols)) };
            Action { read, write: Write::Same, movement: Move::Right }
        };
        let actions = (0..tapes).map(&mut action).collect();
        builder.transition(choices.pick(&states), actions, choices.pick(&states));
    }
    let machine = builder.build(states[0]);
    let applicable = |state, cells: &[Symbol]| {
        let mut reference = Reference::new(&machine, &Input::default());
        reference.now.state = state;
        reference.now.tapes = cells.iter().map(|&cell| [(0, cell)].into()).collect();
        reference.applicable()
    };
    report(&machine, &Input::default(), || {
        let cells = |code: u32| (0..tapes).map(|tape| code >> (2 * tape) & 3).collect::<Vec<_>>();
        let branches = states.iter().any(|&state| (0..64).any(|code| applicable(state, &cells(code)).len() > 1));
        same("deterministic", machine.is_deterministic(), !branches)?;
        let Some(conflict) = machine.conflict() else { return Ok(()) };
        let both =
            applicable(conflict.state, &conflict.symbols.iter().map(|symbol| symbol.unwrap_or(3)).collect::<Vec<_>>());
        let [a, b] = conflict.transitions;
        same(&format!("{conflict:?} is one"), a < b && both.contains(&a) && both.contains(&b), true)
    })
}

/// The levels of the configurations within `depth` steps, each once, and whether there are more beyond.
fn levels<'m>(machine: &'m Machine, input: &Input, depth: usize) -> (Vec<Reference<'m>>, bool) {
    // On two-way tapes, it does not matter where the cells lie.
    let key = |now: &Snapshot| {
        let mut now = now.clone();
        for (cells, head) in now.tapes.iter_mut().zip(&mut now.heads).filter(|_| machine.extent() == Extent::TwoWay) {
            *cells = cells.iter().map(|(cell, &symbol)| (cell - *head, symbol)).collect();
            *head = 0;
        }
        now
    };
    let mut all = vec![Reference::new(machine, input)];
    let (mut seen, mut visited) = (HashSet::from([key(&all[0].now)]), 0);
    while let Some(before) = all.get(visited).cloned() {
        for transition in before.applicable() {
            let mut next = before.clone();
            next.take(transition);
            if seen.insert(key(&next.now)) {
                if next.steps > depth as u64 {
                    return (all, true);
                }
                all.push(next);
            }
        }
        visited += 1;
    }
    (all, false)
}

/// The search finds a shortest accepting path, and rejects only when nothing is left.
pub fn check_search(choices: &mut impl Choices) -> Result<(), String> {
    let machine = generate::machine(choices, Kind { nondeterministic: true, tapes: 2, ..Kind::default() });
    let (input, depth) = (generate::input(choices, &machine, 5), choices.below(10));
    if machine.is_deterministic() {
        return Ok(());
    }
    report(&machine, &input, || {
        let outcome = run(&machine, &input, RunOptions::new().max_steps(depth))?;
        let (all, is_cut) = levels(&machine, &input, depth);
        let found = all.iter().find(|end| matches!(end.verdict(), Verdict::Accept | Verdict::Halt));
        let verdict = match found {
            Some(end) => end.verdict(),
            None if is_cut => Verdict::Unknown,
            None if machine.acceptance() == Acceptance::Never => Verdict::Loops,
            None => Verdict::Reject,
        };
        let (path, steps) = (outcome.path.clone().unwrap_or_default(), found.unwrap_or(&all[all.len() - 1]).steps);
        same(&format!("within {depth} steps"), (outcome.verdict, path.len() as u64), (verdict, steps))?;

        let mut reference = Reference::new(&machine, &input);
        for &transition in &path {
            same("the path applies", reference.applicable().contains(&transition), true)?;
            reference.take(transition);
        }
        same("the path's verdict", found.map(|_| reference.verdict()), found.map(Reference::verdict))?;
        same(
            "the path's end",
            (Snapshot::of(&outcome.configuration), &outcome.configuration.steps),
            (reference.now, &steps.into()),
        )?;
        let replayed = machine.trace(&input).map_err(|error| error.to_string())?.along(path).last();
        same("the replay", replayed.map(|step| step.configuration), Some(outcome.configuration))
    })
}

/// An enumerator prints what the reference has on its last tape in each printing state.
pub fn check_enumerator(choices: &mut impl Choices) -> Result<(), String> {
    let kind =
        Kind { nondeterministic: choices.one_in(3), tapes: 2, ends: false, any_acceptance: false, ..Kind::default() };
    let plain = generate::machine(choices, kind);
    let mut builder = MachineBuilder::new(plain.tapes(), "_");
    plain.symbols().for_each(|symbol| _ = builder.symbol(plain.symbol_name(symbol)));
    plain.states().for_each(|state| _ = builder.state(plain.name(state)));
    plain.transitions().iter().for_each(|t| builder.transition(t.from, t.actions.clone(), t.to));
    let (start, printing) = (builder.state("start"), choices.below(plain.states().len()) as u32);
    let idle = Action { read: Read::Except(Vec::new()), write: Write::Same, movement: Move::Stay };
    builder.transition(start, vec![idle; plain.tapes()], plain.start());
    builder.role(printing, Role::Print);
    let machine = builder.build(start);
    let input = Input::new([generate::word(choices, &machine, 60)]);
    let engine = choices.pick(&[Engine::Interp, Engine::Auto, Engine::Jit]);
    let max_steps = choices.below(if machine.is_deterministic() { 300 } else { 8 });

    report(&machine, &input, || {
        let (mut all, mut is_cut) = (vec![Reference::new(&machine, &input)], false);
        if machine.is_deterministic() {
            for steps in 1..=max_steps as u64 {
                let mut next = all[all.len() - 1].clone();
                next.run(steps);
                all.extend((next.steps == steps).then_some(next));
            }
            is_cut |= all[all.len() - 1].verdict() == Verdict::Unknown;
        } else {
            (all, is_cut) = levels(&machine, &input, max_steps);
        }
        let word = |at: &Reference| {
            let cells = &at.now.tapes[machine.tapes() - 1];
            let span =
                cells.keys().next().zip(cells.keys().next_back()).into_iter().flat_map(|(&first, &last)| first..=last);
            Ok(span.map(|cell| machine.symbol_name(cells.get(&cell).copied().unwrap_or(0)).to_owned()).collect())
        };
        let printed = all.iter().filter(|at| at.now.state == printing).map(word);
        let mut expected: Vec<Result<Vec<String>, Limit>> =
            printed.chain(is_cut.then_some(Err(Limit::Steps))).collect();
        let words = machine.enumerate(&input, RunOptions::new().engine(engine).max_steps(max_steps));
        let mut found: Vec<_> = words.map_err(|error| error.to_string())?.collect();
        // Among equally near configurations, a search has no order.
        for words in [&mut found, &mut expected].into_iter().filter(|_| !machine.is_deterministic()) {
            words.sort_by_key(|word| word.clone().ok());
        }
        same(&format!("{engine:?} within {max_steps} steps, printing in {}", machine.name(printing)), found, expected)
    })
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod textbook;
