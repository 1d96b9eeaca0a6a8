//! Branching on one byte.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use kleene_automata::search::frequency;
use kleene_syntax::ByteSet;

use crate::emit::{Emitter, Target};

/// Up to this many ranges are tested one by one; more go through a table.
const COMPARED_RANGES: usize = 3;
/// Up to this many targets are told apart by comparing; more go through an indirect jump.
const COMPARED_TARGETS: usize = 4;

/// All bytes, grouped by what `key` says of them.
pub(crate) fn group_bytes<K: PartialEq>(key: impl Fn(u8) -> K) -> Vec<(ByteSet, K)> {
    let mut groups: Vec<(ByteSet, K)> = Vec::new();
    for byte in 0..=u8::MAX {
        let key = key(byte);
        match groups.iter_mut().find(|group| group.1 == key) {
            Some(group) => group.0.insert(byte),
            None => groups.push((ByteSet::single(byte), key)),
        }
    }
    groups
}

/// Goes to the target whose set holds `byte`. The sets are disjoint, and hold every byte that can occur.
pub(crate) fn dispatch(e: &mut Emitter, byte: Value, mut arms: Vec<(ByteSet, Target)>) {
    // The most ragged set needs no test. Of the others, the likeliest in ASCII text comes first.
    arms.sort_by(|a, b| frequency(b.0 & ByteSet::ASCII).total_cmp(&frequency(a.0 & ByteSet::ASCII)));
    let ragged = (0..arms.len()).max_by_key(|&arm| (arms[arm].0.ranges().count(), arms[arm].0.len()));
    let (_, default) = arms.remove(ragged.expect("a byte leads somewhere"));

    if arms.iter().map(|arm| arm.0.ranges().count()).sum::<usize>() <= COMPARED_RANGES {
        for (set, target) in arms {
            for (first, last) in set.ranges() {
                let inside = if first == last {
                    e.equals(byte, first)
                } else {
                    let offset = e.plus(byte, -i64::from(first));
                    e.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, offset, i64::from(last - first))
                };
                e.leave_if(inside, target);
            }
        }
        return e.jump(default);
    }

    let mut numbers = [arms.len() as u8; 256];
    for (number, (set, _)) in arms.iter().enumerate() {
        set.iter().for_each(|byte| numbers[usize::from(byte)] = number as u8);
    }
    let table = e.data(numbers.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word)).collect());
    let number = e.load8(table, byte, 0);
    if arms.len() >= COMPARED_TARGETS {
        let targets: Vec<Target> = arms.iter().map(|arm| arm.1).chain([default]).collect();
        return e.switch(number, &targets);
    }
    for (index, (_, target)) in arms.into_iter().enumerate() {
        let chosen = e.equals(number, index as i64);
        e.leave_if(chosen, target);
    }
    e.jump(default);
}
