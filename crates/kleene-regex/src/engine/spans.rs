//! The matches of one line, held without an allocation.

use kleene_automata::search::Hit;

/// Up to [`CAPACITY`] matches of the only pattern, in order, none of which ends past [`Spans::REACH_BYTES`].
#[derive(Clone, Debug)]
pub(crate) struct Spans {
    /// Starts and ends. A start that is still to be found is [`UNKNOWN`].
    offsets: [[u16; 2]; CAPACITY],
    /// `offsets[..len]` are filled, and `offsets[..given]` have been handed out.
    len: u8,
    given: u8,
}

/// More than most lines have fields, in two cache lines.
const CAPACITY: usize = 32;
/// What is left of [`Hit::UNKNOWN_START`] in 16 bits.
const UNKNOWN: u16 = Hit::UNKNOWN_START as u16;

impl Spans {
    /// The longest text whose matches fit.
    pub const REACH_BYTES: usize = UNKNOWN as usize - 1;

    #[inline(always)]
    pub fn new() -> Spans {
        Spans { offsets: [[0; 2]; CAPACITY], len: 0, given: 0 }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.len, self.given) = (0, 0);
    }

    /// Adds a match, unless there is no room.
    #[inline(always)]
    pub fn push(&mut self, start: usize, end: usize) {
        debug_assert!(end <= Spans::REACH_BYTES);
        if let Some(slot) = self.offsets.get_mut(usize::from(self.len)) {
            *slot = [start as u16, end as u16];
            self.len += 1;
        }
    }

    /// Whether a match may have been left out for want of room.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        usize::from(self.len) == CAPACITY
    }

    /// Where the last match ends.
    #[inline(always)]
    pub fn last_end(&self) -> Option<usize> {
        self.offsets.get(usize::from(self.len).wrapping_sub(1)).map(|&[_, end]| end.into())
    }

    /// Replaces each unknown start by what `find` makes of the match's end and the end of the one before, or `floor`.
    #[inline]
    pub fn find_starts(&mut self, mut floor: usize, mut find: impl FnMut(usize, usize) -> usize) {
        for [start, end] in &mut self.offsets[..usize::from(self.len)] {
            if *start == UNKNOWN {
                *start = find(floor, usize::from(*end)) as u16;
            }
            floor = usize::from(*end);
        }
    }

    /// Hands out the next match.
    #[inline(always)]
    pub fn take(&mut self) -> Option<Hit> {
        (self.given < self.len).then(|| {
            let [start, end] = self.offsets[usize::from(self.given) % CAPACITY];
            self.given += 1;
            Hit { start: start.into(), end: end.into(), pattern: 0 }
        })
    }

    /// Hands out all that are left, and says how many they were.
    #[inline]
    pub fn skip_all(&mut self) -> usize {
        usize::from(self.len - std::mem::replace(&mut self.given, self.len))
    }
}

/// Somewhere for hits to go.
#[cfg_attr(not(native), expect(dead_code, reason = "only the lanes find many hits at once"))]
pub(crate) trait Sink {
    /// Adds `count` hits, each of which `next` makes, or as many as there is room for.
    ///
    /// Unlike `Extend`, this is certain to be inlined, and so to use the bit instructions that its caller may.
    fn add_many(&mut self, count: usize, next: impl FnMut() -> Hit);
}

impl Sink for Spans {
    #[inline(always)]
    fn add_many(&mut self, count: usize, mut next: impl FnMut() -> Hit) {
        let (old, new) = (usize::from(self.len), CAPACITY.min(usize::from(self.len) + count));
        for slot in &mut self.offsets[old..new] {
            let Hit { start, end, .. } = next();
            *slot = [start as u16, end as u16];
        }
        self.len = new as u8;
    }
}

impl Sink for Vec<Hit> {
    #[inline(always)]
    fn add_many(&mut self, count: usize, mut next: impl FnMut() -> Hit) {
        self.reserve(count);
        for slot in &mut self.spare_capacity_mut()[..count] {
            slot.write(next());
        }
        // SAFETY: that many have just been written.
        unsafe { self.set_len(self.len() + count) };
    }
}
