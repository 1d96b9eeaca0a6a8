//! Vector loops that pass over bytes which change nothing. A vector is only loaded when all of it lies before the limit.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8X16, I16X8, I64};
use cranelift_codegen::ir::{Block, Endianness, InstBuilder, MemFlagsData, Value};
use kleene_automata::search::Fingerprint;
use kleene_syntax::ByteSet;

use crate::emit::{Emitter, unchecked};

/// The text that a kernel reads: its address, and the offset that it must not reach.
#[derive(Clone, Copy)]
pub(crate) struct Text {
    pub base: Value,
    pub limit: Value,
}

/// The offset of the first byte from `at` on that is not in `stay`, or the limit. A text shorter than a vector is not
/// skipped at all.
pub(crate) fn skip_run(e: &mut Emitter, text: Text, at: Value, stay: ByteSet) -> Value {
    let test = |e: &mut Emitter, address: Value, offset: i32| {
        let bytes = e.ins().load(I8X16, unchecked(), address, offset);
        members(e, bytes, !stay)
    };
    let (found, short) = (e.block(1), e.block(1));
    vector_loop(e, text, at, (1, 0), found, short, test);

    // The last vector overlaps what has been passed. One more bit stands for the limit.
    let [at] = e.begin(short);
    let last = e.plus(text.limit, -16);
    let none = e.ins().icmp_imm_s(IntCC::SignedLessThan, last, 0);
    e.leave_if(none, (found, &[at]));
    let address = e.element(text.base, last, 0);
    let exits = test(e, address, 0);
    let exits = e.ins().vhigh_bits(I64, exits);
    let (exits, passed) = (e.ins().bor_imm_u(exits, 1 << 16), e.ins().isub(at, last));
    let exits = e.ins().ushr(exits, passed);
    let offset = e.ins().ctz(exits);
    let at = e.ins().iadd(at, offset);
    e.jump((found, &[at]));
    e.begin::<1>(found)[0]
}

/// Goes to `found` with the first position from `at` on that passes `print`, or to `short` with one near the limit.
pub(crate) fn skip_to_lead(e: &mut Emitter, text: Text, at: Value, print: &Fingerprint, found: Block, short: Block) {
    let vectors = if print.buckets.len() == 1 && print.rate < 0.002 { 4 } else { 2 };
    vector_loop(e, text, at, (vectors, print.reach()), found, short, |e, address, offset| {
        let mut passed = None;
        for probe in &print.probes {
            let bytes = e.ins().load(I8X16, unchecked(), address, offset + probe.offset as i32);
            let own = match probe.sets[..] {
                [set] => members(e, bytes, set),
                _ => {
                    let [low, high] = probe.nibbles();
                    let nibble = and(e, bytes, 0x0F);
                    let low = lookup(e, low, nibble);
                    let nibble = high_nibbles(e, bytes);
                    let high = lookup(e, high, nibble);
                    e.ins().band(low, high)
                }
            };
            passed = Some(passed.map_or(own, |so_far| e.ins().band(so_far, own)));
        }
        let passed = passed.expect("a fingerprint has a probe");
        if print.buckets.len() == 1 { passed } else { nonzero(e, passed) }
    });
}

/// Goes to `found` with the first position for which `test` sets the top bit, trying `vectors` at a time, or to `short`
/// with the position reached when too little is left. `test` reads up to `reach` bytes beyond its vector.
fn vector_loop(
    e: &mut Emitter,
    text: Text,
    at: Value,
    (vectors, reach): (i32, usize),
    found: Block,
    short: Block,
    test: impl Fn(&mut Emitter, Value, i32) -> Value,
) {
    let (body, hit) = (e.block(1), e.block(0));
    let step = i64::from(16 * vectors);
    let last = e.plus(text.limit, -(step + reach as i64));
    let fits = e.ins().icmp(IntCC::SignedLessThanOrEqual, at, last);
    e.branch(fits, (body, &[at]), (short, &[at]));
    e.hoist_constants();

    let [at] = e.begin(body);
    let address = e.element(text.base, at, 0);
    let tests: Vec<Value> = (0..vectors).map(|vector| test(e, address, 16 * vector)).collect();
    let any = tests[1..].iter().fold(tests[0], |any, &test| e.ins().bor(any, test));
    let any = e.ins().vhigh_bits(I64, any);
    e.leave_if(any, (hit, &[]));
    let next = e.plus(at, step);
    let fits = e.ins().icmp(IntCC::SignedLessThanOrEqual, next, last);
    e.branch(fits, (body, &[next]), (short, &[next]));

    e.begin::<0>(hit);
    let mut mask = if vectors == 1 { any } else { e.ins().vhigh_bits(I64, tests[0]) };
    for (vector, &test) in (1..).zip(&tests[1..]) {
        let bits = e.ins().vhigh_bits(I64, test);
        let bits = e.ins().ishl_imm_u(bits, 16 * vector);
        mask = e.ins().bor(mask, bits);
    }
    let offset = e.ins().ctz(mask);
    let at = e.ins().iadd(at, offset);
    e.jump((found, &[at]));
}

/// A vector whose top bits say which of `bytes` are in `set`.
pub(crate) fn members(e: &mut Emitter, bytes: Value, set: ByteSet) -> Value {
    let (ascii, wide) = (set & ByteSet::ASCII, set & !ByteSet::ASCII);
    if wide == !ByteSet::ASCII {
        let test = members(e, bytes, ascii);
        return e.ins().bor(test, bytes);
    }
    let equal = |e: &mut Emitter, bytes: Value, byte: u8| {
        let wanted = splat(e, byte);
        e.ins().icmp(IntCC::Equal, bytes, wanted)
    };
    let listed: Vec<u8> = set.iter().take(3).collect();
    match (&listed[..], set.ranges().count()) {
        ([], _) => splat(e, 0),
        (&[byte], _) => equal(e, bytes, byte),
        (&[a, b], _) if (a ^ b).is_power_of_two() => {
            let folded = and(e, bytes, !(a ^ b));
            equal(e, folded, a)
        }
        (&[a, b], _) => {
            let (a, b) = (equal(e, bytes, a), equal(e, bytes, b));
            e.ins().bor(a, b)
        }
        (&[first, ..], 1) => {
            // Slides the range up to end at 127, where one signed comparison finds it.
            let below = 127u8.wrapping_sub(set.len() as u8);
            let slide = splat(e, below.wrapping_add(1).wrapping_sub(first));
            let (slid, bound) = (e.ins().iadd(bytes, slide), splat(e, below));
            e.ins().icmp(IntCC::SignedGreaterThan, slid, bound)
        }
        _ => {
            // The low nibble picks a row of bits, and the high nibble one bit of it.
            let [ascii_rows, wide_rows] = set.shuffle_rows();
            let mut row = lookup(e, ascii_rows, bytes);
            if !wide.is_empty() {
                let top = splat(e, 0x80);
                let flipped = e.ins().bxor(bytes, top);
                let wide_row = lookup(e, wide_rows, flipped);
                row = e.ins().bor(row, wide_row);
            }
            let nibble = high_nibbles(e, bytes);
            let bit = lookup(e, std::array::from_fn(|nibble| 1 << (nibble & 7)), nibble);
            let kept = e.ins().band(row, bit);
            e.ins().icmp(IntCC::Equal, kept, bit)
        }
    }
}

fn splat(e: &mut Emitter, byte: u8) -> Value {
    e.vector([byte; 16])
}

fn and(e: &mut Emitter, bytes: Value, mask: u8) -> Value {
    let mask = splat(e, mask);
    e.ins().band(bytes, mask)
}

/// Sets the top bit of each byte that is not zero.
fn nonzero(e: &mut Emitter, bytes: Value) -> Value {
    let almost = splat(e, 0x7F);
    e.ins().uadd_sat(bytes, almost)
}

fn high_nibbles(e: &mut Emitter, bytes: Value) -> Value {
    let little = MemFlagsData::new().with_endianness(Endianness::Little);
    let pairs = e.ins().bitcast(I16X8, little, bytes);
    let shifted = e.ins().ushr_imm_u(pairs, 4);
    let shifted = e.ins().bitcast(I8X16, little, shifted);
    and(e, shifted, 0x0F)
}

/// `table[index & 15]` for each index below 128, and 0 for the others.
fn lookup(e: &mut Emitter, table: [u8; 16], indices: Value) -> Value {
    let table = e.vector(table);
    if cfg!(target_arch = "x86_64") {
        return e.ins().x86_pshufb(table, indices);
    }
    let indices = and(e, indices, 0x8F);
    e.ins().swizzle(table, indices)
}

/// A loop that stops too early loses only time, so these check where it stops.
#[cfg(test)]
mod tests {
    use kleene_automata::search::Probe;

    use super::*;
    use crate::code::Code;

    /// Compiles `skip`, which is given a text and the position 0, into a function of the text.
    fn compile(skip: impl FnOnce(&mut Emitter, Text, Value) -> Value) -> impl Fn(&[u8]) -> usize {
        let generate = |e: &mut Emitter| {
            let [base, limit, place] = e.arguments[..] else { unreachable!("there are three arguments") };
            let start = e.word(0);
            let at = skip(e, Text { base, limit }, start);
            e.store(at, place, 0);
            e.ins().return_(&[]);
        };
        let code = Code::compile(3, None, generate).unwrap();
        move |text| {
            type Function = unsafe extern "C" fn(*const u8, usize, *mut usize);
            let mut at = 0;
            // SAFETY: `generate` made a function of this type, which reads only below the limit.
            unsafe { std::mem::transmute::<*const u8, Function>(code.entry())(text.as_ptr(), text.len(), &mut at) };
            at
        }
    }

    #[test]
    fn a_run_ends_at_exactly_the_bytes_outside_its_set() {
        let ragged = [&b""[..], b"a", b"aA", b"ab", b"abcde", b"aeiou!7", b"a\x80\xC3\xFE"];
        let sets = ragged.map(|bytes| bytes.iter().copied().collect::<ByteSet>());
        for exits in sets.into_iter().flat_map(|set| [set, set | !ByteSet::ASCII]) {
            let skip = compile(|e, text, at| skip_run(e, text, at, !exits));
            for byte in 0..=u8::MAX {
                let (mut text, place) = ([b'.'; 41], usize::from(byte) % 41);
                text[place] = byte;
                assert_eq!(skip(&text), if exits.contains(byte) { place } else { 41 }, "{byte} in {exits:?}");
            }
        }
    }

    #[test]
    fn a_lead_is_found_at_every_place_in_a_round_of_vectors() {
        for (rate, words, round) in [(0.001, &["qz"][..], 64), (0.01, &["qz"], 32), (0.001, &["qz", "JX"], 32)] {
            let sets = |offset: usize| words.iter().map(|word| ByteSet::single(word.as_bytes()[offset])).collect();
            let probes = (0..2).map(|offset| Probe { offset, sets: sets(offset) }).collect();
            let print = Fingerprint { probes, buckets: (0..words.len()).map(|word| vec![word]).collect(), rate };
            let skip = compile(|e, text, at| {
                let done = e.block(1);
                skip_to_lead(e, text, at, &print, done, done);
                e.begin::<1>(done)[0]
            });
            for place in 0..130 {
                let text = format!("{}{}{}", &"qXJz.".repeat(26)[..place], words[words.len() - 1], ".".repeat(70));
                assert_eq!(skip(text.as_bytes()), place);
            }
            assert_eq!(skip(&[b'.'; 100]), 99 / round * round);
        }
    }
}
