//! Matching one repeated class, such as `\s+` or `\b[0-9a-f]{16,}\b`, by mask arithmetic.
//!
//! Sixty-four bytes become one bit each, set for the members of the class. A *run* is a longest stretch of members, so
//! its two ends are two bits of that mask, and a match follows from them and the bytes beside them. No branch depends
//! on where a run begins or ends, which is what makes an automaton slow on words and fields.
//!
//! Only characters of one byte are judged. At a longer one that could matter the scan stops, and says where an automaton
//! is to go on.

use std::ops::ControlFlow;

use super::repeated_class::{Boundary, RepeatedClass, is_word_byte};
use crate::simd::{Avx2, SetFinder, SetTables};

/// Why a scan has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// There is no further match.
    Exhausted,
    /// The caller has had enough.
    Satisfied,
    /// No further match starts before this, and what follows is for an automaton to judge.
    Undecided(usize),
}

/// The scan for a [`RepeatedClass`].
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct Repeats {
    class: RepeatedClass,
    _avx2: Avx2,
    members: SetTables,
    wide_leads: SetTables,
    /// Runs shorter than this never leave the mask, and the shifts that remove them.
    shortest: usize,
    shifts: [u8; LONGEST_SIFTED_RUN.ilog2() as usize],
    /// Whether every run that is left is a match as it stands.
    is_plain: bool,
    /// The bytes that end a run, and those that end a gap between runs.
    run_end: SetFinder,
    gap_end: SetFinder,
}

const BLOCK_BYTES: usize = 64;
/// A block without a run passes all but the last bytes, in which one might begin. This keeps that half a block at least.
const LONGEST_SIFTED_RUN: usize = 32;
/// After this many blocks without any member, the gap is likely to be long enough to repay a call of `memchr` or its like.
const QUIET_BLOCKS: usize = 4;

/// What one block of text holds, a bit for each byte.
#[derive(Clone, Copy)]
struct Block {
    members: u64,
    wide_leads: u64,
}

impl Repeats {
    pub fn new(class: RepeatedClass, avx2: Avx2) -> Repeats {
        let shortest = class.min.min(LONGEST_SIFTED_RUN);
        // Each shift at most doubles the length that a bit stands for.
        // Those that are not needed are 0, which costs less than a loop would.
        let covered = |steps: usize| shortest.min(1 << steps);
        let shifts = std::array::from_fn(|step| (covered(step + 1) - covered(step)) as u8);
        Repeats {
            _avx2: avx2,
            members: SetTables::new(class.members),
            wide_leads: SetTables::new(class.wide_leads),
            is_plain: class.min == shortest && class.max == usize::MAX && class.before.or(class.after).is_none(),
            shortest,
            shifts,
            run_end: SetFinder::new(!class.members),
            gap_end: SetFinder::new(class.members | class.wide_leads),
            class,
        }
    }

    /// Calls `found` with the start and end of each match in `text[from..]`, until it returns false. If `is_open`, the text
    /// may go on, and a scan that has not been stopped ends undecided.
    #[inline(always)]
    pub fn each(&self, text: &[u8], from: usize, is_open: bool, found: impl FnMut(usize, usize) -> bool) -> Halt {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the token proves the features.
        return unsafe { x86::each(self, text, from, is_open, found) };
        #[cfg(not(target_arch = "x86_64"))]
        self.scan(text, from, is_open, found, |_| unreachable!("only x86-64 has the token"))
    }

    /// As [`each`](Repeats::each), where `block` describes the text from a position on.
    #[inline(always)]
    fn scan(
        &self,
        text: &[u8],
        mut at: usize,
        is_open: bool,
        mut found: impl FnMut(usize, usize) -> bool,
        block: impl Fn(usize) -> Block,
    ) -> Halt {
        let mut quiet_blocks = 0;
        while at < text.len() {
            let Block { members, wide_leads } = block(at);
            let mut long = self.shifts.iter().fold(members, |long, &shift| long & long >> shift);
            if long | wide_leads == 0 && at + BLOCK_BYTES < text.len() {
                // The step is a constant, so that the next load need not wait for this mask. A run that it cuts is short.
                at += BLOCK_BYTES + 1 - self.shortest;
                quiet_blocks = std::hint::select_unpredictable(members == 0, quiet_blocks + 1, 0);
                if quiet_blocks == QUIET_BLOCKS {
                    at += self.gap_end.find(&text[at..]);
                    quiet_blocks = 0;
                }
                continue;
            }
            quiet_blocks = 0;
            // The bytes that can be judged end with the block, with the text, or before a longer character.
            let readable = (text.len() - at).min(BLOCK_BYTES);
            let judged = readable.min(wide_leads.trailing_zeros() as usize);
            let is_final = at + judged == text.len() && !is_open;
            // A run that reaches their end may go on, and is left for later.
            let unfinished = match judged {
                1.. if !is_final => (members << (BLOCK_BYTES - judged)).leading_ones() as usize,
                _ => 0,
            };
            let finished = judged - unfinished;
            long &= !u64::MAX.unbounded_shl(finished as u32);
            let (mut firsts, mut lasts) = (long & !(long << 1), long & !(long >> 1));
            while firsts != 0 {
                let start = at + firsts.trailing_zeros() as usize;
                let end = at + lasts.trailing_zeros() as usize + self.shortest;
                (firsts, lasts) = (firsts & (firsts - 1), lasts & lasts.wrapping_sub(1));
                if let ControlFlow::Break(halt) = self.report(text, start, end, &mut found) {
                    return halt;
                }
            }
            at += finished;
            if is_final {
                return Halt::Exhausted;
            } else if judged < readable || at + unfinished == text.len() {
                return Halt::Undecided(at);
            } else if unfinished == BLOCK_BYTES {
                match self.report_long_run(text, at, is_open, &mut found) {
                    ControlFlow::Continue(end) => at = end,
                    ControlFlow::Break(halt) => return halt,
                }
            }
        }
        if is_open { Halt::Undecided(at) } else { Halt::Exhausted }
    }

    /// Reports the matches in a run that fills a whole block from `start`, and gives the position to go on from.
    #[inline(never)]
    fn report_long_run(
        &self,
        text: &[u8],
        start: usize,
        is_open: bool,
        found: &mut impl FnMut(usize, usize) -> bool,
    ) -> ControlFlow<Halt, usize> {
        let RepeatedClass { max, before, after, wide_leads, .. } = self.class;
        // A run that is cut into many matches is not read to its end for each few of them, which would be quadratic.
        let is_cut = before.or(after).is_none() && max < text.len() - start;
        let limit = if is_cut { start + (BLOCK_BYTES / max).max(1) * max } else { text.len() };
        let end = start + self.run_end.find(&text[start..limit]);
        let may_go_on = text.get(end).map_or(is_open, |&byte| wide_leads.contains(byte));
        if may_go_on && !(is_cut && end == limit) {
            return ControlFlow::Break(Halt::Undecided(start));
        }
        self.report(text, start, end, found)?;
        ControlFlow::Continue(end)
    }

    /// Reports the matches in the run from `start` to `end`.
    #[inline(always)]
    fn report(
        &self,
        text: &[u8],
        mut start: usize,
        end: usize,
        found: &mut impl FnMut(usize, usize) -> bool,
    ) -> ControlFlow<Halt> {
        let mut report = |start, end| match found(start, end) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(Halt::Satisfied),
        };
        if self.is_plain {
            return report(start, end);
        }
        let RepeatedClass { min, max, before, after, .. } = self.class;
        let Some(_) = before.or(after) else {
            while end - start >= min {
                let len = max.min(end - start);
                report(start, start + len)?;
                start += len;
            }
            return ControlFlow::Continue(());
        };
        let neighbour = |boundary: Option<Boundary>, at: usize| match (boundary, text.get(at)) {
            (Some(boundary), Some(&byte)) => NEIGHBOURS[boundary as usize][usize::from(byte)],
            _ => 0,
        };
        let beside = neighbour(before, start.wrapping_sub(1)) | neighbour(after, end);
        let len = max.min(end - start);
        match (before, after) {
            _ if beside & UNDECODED != 0 => ControlFlow::Break(Halt::Undecided(start)),
            _ if beside != 0 || len < min => ControlFlow::Continue(()),
            _ if len == end - start => report(start, end),
            // The run is longer than a match can be.
            (Some(_), None) => report(start, start + len),
            (None, Some(_)) => report(end - len, end),
            _ => ControlFlow::Continue(()),
        }
    }
}

/// For each kind of [`Boundary`] and each byte beside a run: 0 if there is a boundary, or one of these.
static NEIGHBOURS: [[u8; 256]; 2] = {
    let (mut table, mut byte) = ([[0; 256]; 2], 0);
    while byte < 256 {
        table[Boundary::Ascii as usize][byte] = if is_word_byte(byte as u8) { WORD } else { 0 };
        table[Boundary::Unicode as usize][byte] = if byte < 128 { table[0][byte] } else { UNDECODED };
        byte += 1;
    }
    table
};
const WORD: u8 = 1;
const UNDECODED: u8 = 2;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{BLOCK_BYTES, Block, Halt, Repeats};
    use crate::simd::x86::{Bytes64, members, prefetch, top_bits};

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    pub(super) fn each(
        repeats: &Repeats,
        text: &[u8],
        from: usize,
        is_open: bool,
        found: impl FnMut(usize, usize) -> bool,
    ) -> Halt {
        let has_wide_members = !repeats.class.wide_leads.is_empty();
        repeats.scan(text, from, is_open, found, |at| {
            let bytes = Bytes64::load(&text[at..]);
            if text.len() - at > BLOCK_BYTES {
                prefetch(text, at);
            }
            let may_be_wide = has_wide_members && bytes.mask(|bytes| top_bits(bytes)) != 0;
            Block {
                members: bytes.mask(|bytes| members(&repeats.members, bytes)),
                wide_leads: if may_be_wide { bytes.mask(|bytes| members(&repeats.wide_leads, bytes)) } else { 0 },
            }
        })
    }
}
