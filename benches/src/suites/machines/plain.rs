//! The baseline: a table loop for one tape, as one would write it in C.

use kleene_tm::{Machine, Move, Read, Write};

/// The cells of the tape, which does not grow.
const CELLS: usize = 1 << 20;
const HALT: u8 = u8::MAX;

#[derive(Clone, Copy)]
#[repr(align(4))]
struct Entry {
    write: u8,
    shift: i8,
    /// The index of the next state's first entry.
    next: u8,
}

/// Runs a small machine without wildcards on a blank tape. Returns its steps and the cells that are not blank.
#[inline(never)]
pub fn run(machine: &Machine, max_steps: u64) -> (u64, u64) {
    let width = machine.symbols().len() as u32;
    let mut table = [Entry { write: 0, shift: 0, next: HALT }; 512];
    for transition in machine.transitions() {
        let action = &transition.actions[0];
        let (&Read::Symbol(read), Write::Symbol(write)) = (&action.read, action.write) else { panic!("a wildcard") };
        let shift = i8::from(action.movement == Move::Right) - i8::from(action.movement == Move::Left);
        let next = (transition.to * width) as u8;
        table[(transition.from * width + read) as usize] = Entry { write: write as u8, shift, next };
    }
    let mut tape = vec![0u8; CELLS];
    let (mut row, mut head, mut steps) = ((machine.start() * width) as u8, CELLS / 2, 0);
    while steps < max_steps && head < CELLS {
        let entry = &table[usize::from(row) + usize::from(tape[head])];
        if entry.next == HALT {
            break;
        }
        tape[head] = entry.write;
        head = head.wrapping_add_signed(entry.shift.into());
        row = entry.next;
        steps += 1;
    }
    (steps, tape.iter().filter(|&&cell| cell != 0).count() as u64)
}
