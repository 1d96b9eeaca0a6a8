//! Sweeps and passes, worked out from the steps of a sample. Their states are the machine's own.

use std::ops::Range;

use kleene_automata::StateId;
use kleene_jit::machine::{Case, Pass, Sweep, Track};

use super::sample::Sample;
use crate::{Action, Machine, Move, Read, Symbol, Transition, Write};

/// The most cases in a column that are compared one by one.
const MAX_CASES: usize = 40;
/// The most states that are looked at to find those of a pass.
const MAX_REACHED: usize = 64;

/// Code that takes many steps at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Loop {
    Sweep(Sweep),
    Pass(Pass),
}

/// A loop, and the transitions after which it is tried.
pub(super) type Triggered = (Loop, Vec<usize>);

/// Whether the tape has no part in the step.
pub(super) fn is_idle(action: &Action) -> bool {
    action.movement == Move::Stay
        && action.write == Write::Same
        && matches!(&action.read, Read::Except(others) if others.is_empty())
}

fn moves_alike(a: &Transition, b: &Transition) -> bool {
    a.actions.iter().zip(&b.actions).all(|(a, b)| a.movement == b.movement)
}

/// The transitions from `state` that move the heads as `like` does.
fn alike<'m>(machine: &'m Machine, state: StateId, like: &Transition) -> impl Iterator<Item = (usize, &'m Transition)> {
    let (exact, wild) = machine.leaving(state);
    let all = exact.iter().chain(wild).map(|&number| (number, &machine.transitions()[number]));
    all.filter(move |(_, transition)| moves_alike(transition, like))
}

/// The sweep whose round goes through the states of `round` over any symbols that lead the same way. The heads must
/// move alike at every step, and those that stay must leave their cells as they are.
pub(super) fn straight(sample: &Sample, round: Range<usize>, symbols: Symbol) -> Option<Triggered> {
    let (first, standing) = sample.step(round.start);
    let track = |(action, &symbol): (&Action, &Symbol)| {
        let is_carried = action.movement == Move::Stay && !is_idle(action);
        Track {
            direction: action.movement.offset(),
            carried: Vec::from_iter(is_carried.then_some(symbol as u8)),
            behind: 0,
        }
    };
    let tracks: Vec<Track> = first.actions.iter().zip(standing).map(track).collect();
    let moving = tracks.iter().filter(|track| track.direction != 0).count();
    let stands = |(action, track): (&Action, &Track)| match track.carried[..] {
        [symbol] => action.read.matches(symbol.into()) && action.write.over(symbol.into()) == symbol.into(),
        _ => track.direction != 0 || is_idle(action),
    };
    // One column on one tape is tested as a set, whatever its size.
    let most = if round.len() == 1 && moving == 1 { usize::MAX } else { MAX_CASES };
    let (mut columns, mut triggers) = (Vec::new(), Vec::new());
    for (own, _) in round.clone().map(|step| sample.step(step)) {
        let mut column: Vec<Case> = Vec::new();
        triggers.clear();
        for (number, transition) in alike(sample.machine, own.from, first) {
            if transition.to != own.to || !transition.actions.iter().zip(&tracks).all(stands) {
                continue;
            }
            let mut cases: Vec<Case> = vec![Vec::new()];
            for action in transition.actions.iter().filter(|action| action.movement != Move::Stay) {
                let reads = (0..symbols).filter(|&symbol| action.read.matches(symbol));
                let cells = reads.map(|symbol| (symbol as u8, action.write.over(symbol) as u8));
                cases = cells.flat_map(|cell| cases.iter().map(move |case| [&case[..], &[cell]].concat())).collect();
                if column.len() + cases.len() > most {
                    return None;
                }
            }
            column.extend(cases);
            triggers.push(number);
        }
        if !triggers.iter().any(|&number| sample.machine.transitions()[number] == *own) {
            return None;
        }
        columns.push(column);
    }
    let sweep = Sweep { state: first.from as usize, steps: round.len() as u32, tracks, columns };
    is_round(sample, &round, &sweep).then_some((Loop::Sweep(sweep), triggers))
}

/// The sweep whose round is exactly the steps of `round`, in which the heads may go back and forth.
pub(super) fn exact(sample: &Sample, round: Range<usize>) -> Option<Triggered> {
    let (mut tracks, mut columns) = (Vec::new(), Vec::<Vec<Case>>::new());
    for tape in 0..sample.machine.tapes() {
        // What each cell near the head held before the round and holds after it, if the round reads it.
        let (mut cells, mut head) = (vec![None; 2 * round.len() + 1], round.len());
        for (transition, symbols) in round.clone().map(|step| sample.step(step)) {
            let (action, read) = (&transition.actions[tape], symbols[tape]);
            cells[head].get_or_insert((read as u8, 0)).1 = action.write.over(read) as u8;
            head = head.wrapping_add_signed(action.movement.offset().into());
        }
        let (direction, stride) = (head.cmp(&round.len()) as i8, head.abs_diff(round.len()));
        if direction < 0 {
            cells.reverse();
        }
        let behind = cells[..round.len()].iter().flatten().count();
        let (before, after): (Vec<u8>, Vec<u8>) = cells.into_iter().flatten().unzip();
        let (carried, fresh) = before.split_at(before.len() - stride);
        if *carried != after[stride..] || stride > 0 && !columns.is_empty() && stride != columns.len() {
            return None;
        }
        columns.resize(columns.len().max(stride), vec![Vec::new()]);
        columns.iter_mut().zip(fresh).zip(after).for_each(|((column, &read), write)| column[0].push((read, write)));
        tracks.push(Track { direction, carried: carried.to_vec(), behind });
    }
    let sweep = Sweep { state: sample.step(round.start).0.from as usize, steps: round.len() as u32, tracks, columns };
    is_round(sample, &round, &sweep).then(|| (Loop::Sweep(sweep), vec![sample.transitions[round.end - 1]]))
}

/// Whether the steps end in the state that they start in, get somewhere, and fit in a kernel.
fn is_round(sample: &Sample, round: &Range<usize>, sweep: &Sweep) -> bool {
    sample.step(round.end - 1).0.to as usize == sweep.state
        && sweep.tracks.iter().any(|track| track.direction != 0)
        && sweep
            .tracks
            .iter()
            .map(|track| track.carried.len())
            .chain([sweep.columns.len()])
            .all(|n| n <= Sweep::MAX_CELLS)
}

/// The pass through the states that lie on a cycle with `like`'s, by transitions that move as it does.
pub(super) fn pass(machine: &Machine, like: &Transition) -> Option<Triggered> {
    let (mut reached, mut edges) = (vec![like.from], Vec::new());
    for visited in 0..=MAX_REACHED {
        let Some(&state) = reached.get(visited) else { break };
        for (number, transition) in alike(machine, state, like) {
            edges.push((number, state, transition.to));
            if reached.len() <= MAX_REACHED && !reached.contains(&transition.to) {
                reached.push(transition.to);
            }
        }
    }
    let mut states = vec![like.from];
    while let Some(edge) = edges.iter().find(|(_, from, to)| states.contains(to) && !states.contains(from)) {
        states.push(edge.1);
    }
    edges.retain(|(_, from, to)| states.contains(from) && states.contains(to));
    states.sort_unstable();
    let offsets = like.actions.iter().map(|action| action.movement.offset()).collect();
    let pass = Pass { states: states.iter().map(|&state| state as usize).collect(), offsets };
    let triggers: Vec<usize> = edges.iter().map(|edge| edge.0).collect();
    (states.len() <= Pass::MAX_STATES && !triggers.is_empty()).then_some((Loop::Pass(pass), triggers))
}
