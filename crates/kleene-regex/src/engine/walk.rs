//! The interpreter's inner loop: one dependent load a symbol.
//!
//! That load takes about five cycles, and the rest of a step fits in its shadow. So starts and matches are noted with
//! conditional moves, and the only branch on the text is the one that stops.

use kleene_automata::search::Cursor;
use kleene_automata::search::table::{STOP, UNKNOWN};
use kleene_automata::text::{Decoder, Encoding};

/// Advances `cursor` to `limit`, or into a state with a flag in `mask`. Returns true if instead it stopped before a
/// symbol whose transition is unknown.
///
/// # Safety
/// The cursor's state is a row of `cells`. Every row has a cell for each symbol of `decoder`, and each such cell is a
/// row or `UNKNOWN`.
#[inline(always)]
pub(super) unsafe fn walk(
    cells: &[u32],
    decoder: &Decoder,
    cursor: &mut Cursor,
    text: &[u8],
    limit: usize,
    mask: u32,
) -> bool {
    // SAFETY: passed on from the caller.
    unsafe {
        match decoder.encoding() {
            Encoding::Bytes => run::<false>(cells, decoder, cursor, text, limit, mask | STOP),
            _ => run::<true>(cells, decoder, cursor, text, limit, mask | STOP),
        }
    }
}

#[inline(always)]
unsafe fn run<const WIDE: bool>(
    cells: &[u32],
    decoder: &Decoder,
    cursor: &mut Cursor,
    text: &[u8],
    limit: usize,
    mask: u32,
) -> bool {
    let (symbols, readable) = (decoder.byte_symbols(), &text[..limit]);
    let mut local = *cursor;
    let mut unknown = false;
    while let Some(&byte) = readable.get(local.at) {
        let (symbol, len) = match WIDE && !byte.is_ascii() {
            true => decoder.wide_at(text, local.at),
            false => (symbols[usize::from(byte)].into(), 1),
        };
        debug_assert!(local.state as usize + (symbol as usize) < cells.len());
        // SAFETY: the state is a row and the symbol one of its columns. `UNKNOWN` has the flag `STOP`, so it is never
        // entered. The column's address is worked out first because that does not wait for the previous load.
        let next = unsafe { *column(cells, symbol).add(local.state as usize) };
        if next & mask != 0 {
            unknown = next == UNKNOWN;
            if !unknown {
                local.enter(next, len);
            }
            break;
        }
        local.enter(next, len);
    }
    *cursor = local;
    unknown
}

/// The address of the cell for `symbol` in a row at offset 0, hidden from the optimiser, which would otherwise add the
/// symbol to the state and lengthen the chain by a cycle.
#[inline(always)]
pub(super) fn column(cells: &[u32], symbol: u32) -> *const u32 {
    #[allow(unused_mut)]
    let mut address = cells.as_ptr().wrapping_add(symbol as usize);
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: the instruction is empty.
    #[allow(clippy::pointers_in_nomem_asm_block)]
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) address, options(pure, nomem, nostack, preserves_flags));
    }
    address
}
