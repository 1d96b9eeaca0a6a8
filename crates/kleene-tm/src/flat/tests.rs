//! The plain stepper stands in wherever a table or native code stops, so comparing results cannot show that those run.

use super::*;
use crate::{Action, Input, MachineBuilder, Move, Read, Segment, Tape, Write};

/// A binary counter that does the same on every tape, and has at least `symbols` symbols.
fn counter(tapes: usize, symbols: usize) -> Machine {
    let mut builder = MachineBuilder::new(tapes, "_");
    (3..symbols).for_each(|unused| _ = builder.symbol(&format!("s{unused}")));
    let ([zero, one], [up, back]) =
        (["0", "1"].map(|it| builder.symbol(it)), ["up", "back"].map(|it| builder.state(it)));
    for (from, read, write, movement, to) in [
        (up, one, zero, Move::Right, up),
        (up, zero, one, Move::Left, back),
        (up, Machine::BLANK, one, Move::Left, back),
        (back, zero, zero, Move::Left, back),
        (back, Machine::BLANK, Machine::BLANK, Move::Right, up),
    ] {
        let action = Action { read: Read::Symbol(read), write: Write::Symbol(write), movement };
        builder.transition(from, vec![action; tapes], to);
    }
    builder.build(up)
}

/// It writes and moves on for ever.
fn runner(movement: Move) -> Machine {
    let mut builder = MachineBuilder::new(1, "_");
    let (state, write) = (builder.state("q"), Write::Symbol(builder.symbol("a")));
    builder.transition(state, vec![Action { read: Read::Symbol(Machine::BLANK), write, movement }], state);
    builder.build(state)
}

fn load(machine: &Machine, bytes: usize) -> Option<Flat<'_>> {
    let (setup, start) = Setup::new(machine, &Input::default()).unwrap();
    Flat::load(&setup, &start, bytes)
}

/// Checks that after `warm` steps the next 5,000 are taken in one hurry, and lead where plain steps do.
fn hurries(mut flat: Flat, warm: u64, machine: &Machine) {
    assert_eq!(flat.run(warm), (warm, Pause::Spent));
    let taken = either!(&mut flat.0, run => run.hurry(5000));
    assert!(taken > 4900, "{taken} steps on {} tapes", machine.tapes());
    let mut plain = load(machine, 1 << 20).unwrap();
    for _ in 0..warm + taken {
        let next = plain.applicable().next().unwrap();
        assert!(plain.take(next));
    }
    assert_eq!((flat.state(), flat.configuration().tapes), (plain.state(), plain.configuration().tapes));
}

#[test]
fn a_table_takes_every_step_that_it_has_seen() {
    for (tapes, symbols) in (1..=7).map(|tapes| (tapes, 3)).chain([(1, 300), (2, 300), (3, 300), (3, 200)]) {
        let machine = counter(tapes, symbols);
        let flat = load(&machine, 1 << 20).unwrap();
        assert_eq!(matches!(flat.0, Width::Narrow(_)), symbols < 256);
        let patience = either!(&flat.0, run => run.patience);
        let mut waiting = load(&machine, 1 << 20).unwrap();
        waiting.run(patience);
        assert!(either!(&waiting.0, run => run.table.is_none()));
        hurries(flat, 2 * patience + 100, &machine);
    }
}

#[cfg(native)]
#[test]
fn native_code_takes_steps_without_a_table() {
    for (tapes, symbols) in [(1, 3), (3, 3), (2, 300)] {
        let machine = counter(tapes, symbols);
        let mut flat = load(&machine, 1 << 20).unwrap();
        flat.compile().unwrap();
        either!(&mut flat.0, run => run.patience = u64::MAX);
        hurries(flat, 100, &machine);
    }
}

#[test]
fn a_table_is_dense_while_it_fits_and_waited_for_as_long_as_it_takes_to_make() {
    let cost = |states, tapes, width| Shape { states, tapes, width }.cost::<u8>();
    assert_eq!([cost(64, 1, 4), cost(2, 6, 4)], [8, 256]);
    // An entry for two tapes has 8 bytes, so this is 16 MiB.
    assert_eq!([cost(128, 2, 128), cost(129, 2, 128), cost(1, 7, 2)], [1 << 16, 4096, 7 * 2048]);
    assert_eq!([64, 128].map(|states| Shape { states, tapes: 2, width: 128 }.cost::<u32>()), [1 << 15, 4096]);
}

#[test]
fn a_tape_doubles_as_it_grows_and_ends_by_using_all_its_memory() {
    for movement in [Move::Left, Move::Right] {
        // A cell costs five bytes, and a tape starts with 32 on each side of the head.
        let machine = runner(movement);
        assert!(load(&machine, 5 * 65 - 1).is_none());
        let mut flat = load(&machine, 5 * 1000).unwrap();
        let cells = [32, 1, 64, 1].map(|steps| {
            flat.run(steps);
            flat.cells()
        });
        assert_eq!(cells, [65, 130, 130, 260]);
        assert_eq!((flat.run(5000), flat.cells()), ((1000 - 32 - 98, Pause::Memory), 1000));
        assert!(!flat.take(0));
        assert_eq!(flat.printed().len(), 1000 - 32);
    }
}

#[test]
fn a_compressed_tape_is_written_out_whole() {
    let machine = counter(1, 3);
    let (setup, start) = Setup::new(&machine, &Input::default()).unwrap();
    let segments = [(vec![1, 2], 3u8), (vec![0], 2), (vec![2], 4)];
    let segments = segments.map(|(block, count)| Segment { block, count: count.into() });
    let tapes = vec![Tape::from_segments((-4).into(), segments.into(), 50.into())];
    let loaded = Flat::load(&setup, &Configuration { tapes, ..start }, 1 << 20).unwrap().configuration();
    assert_eq!(loaded.tapes, [Tape::from_cells(-4, &[1, 2, 1, 2, 1, 2, 0, 0, 2, 2, 2, 2], 50)]);
}
