//! The offsets and names of capture groups.

use std::fmt;
use std::sync::Arc;

use kleene_regex::UNSET;

/// Slots for the whole match and five groups, which is enough for most patterns to capture with no allocation.
const INLINE: usize = 12;

/// Two offsets for each group, `UNSET` for a group that took no part in the match.
#[derive(Clone)]
pub(crate) enum Slots {
    Inline { len: u8, offsets: [usize; INLINE] },
    Heap(Vec<usize>),
}

impl Slots {
    #[inline]
    pub(crate) fn new(len: usize) -> Slots {
        if len <= INLINE {
            Slots::Inline { len: len as u8, offsets: [UNSET; INLINE] }
        } else {
            Slots::Heap(vec![UNSET; len])
        }
    }

    #[inline]
    fn offsets(&self) -> &[usize] {
        match self {
            Slots::Inline { len, offsets } => &offsets[..usize::from(*len)],
            Slots::Heap(offsets) => offsets,
        }
    }

    #[inline]
    pub(crate) fn offsets_mut(&mut self) -> &mut [usize] {
        match self {
            Slots::Inline { len, offsets } => &mut offsets[..usize::from(*len)],
            Slots::Heap(offsets) => offsets,
        }
    }

    /// Exactly `len` slots to write into, whichever regex these were made for.
    #[inline]
    pub(crate) fn resized(&mut self, len: usize) -> &mut [usize] {
        if self.offsets().len() != len {
            *self = Slots::new(len);
        }
        self.offsets_mut()
    }

    pub(crate) fn keep_groups(&mut self, groups: usize) {
        let kept = self.offsets().len().min(2 * groups);
        match self {
            Slots::Inline { len, .. } => *len = kept as u8,
            Slots::Heap(offsets) => offsets.truncate(kept),
        }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        // No group is set unless the whole match is, and most lines leave the slots as clear as the line before did.
        if self.offsets().first() != Some(&UNSET) {
            self.offsets_mut().fill(UNSET);
        }
    }

    #[inline]
    pub(crate) fn group_count(&self) -> usize {
        self.offsets().len() / 2
    }

    #[inline]
    pub(crate) fn group(&self, index: usize) -> Option<(usize, usize)> {
        let &[start, end] = self.offsets().as_chunks().0.get(index)?;
        (start != UNSET && end != UNSET).then_some((start, end))
    }
}

impl fmt::Debug for Slots {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..self.group_count()).map(|index| self.group(index))).finish()
    }
}

/// The named groups of one pattern, sorted by name. Cloning it is free for a pattern that has none.
#[derive(Clone)]
pub(crate) struct Names(Option<Arc<[Named]>>);

type Named = (Box<str>, usize);

impl Names {
    pub(crate) fn new(by_index: &[Option<Box<str>>]) -> Names {
        let mut named: Vec<Named> =
            by_index.iter().enumerate().filter_map(|(index, name)| Some((name.clone()?, index))).collect();
        named.sort_unstable();
        Names((!named.is_empty()).then(|| named.into()))
    }

    #[inline]
    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        let named = self.0.as_deref()?;
        named.binary_search_by(|(candidate, _)| (**candidate).cmp(name)).ok().map(|at| named[at].1)
    }

    pub(crate) fn name_of(&self, index: usize) -> Option<&str> {
        self.0.as_deref()?.iter().find(|named| named.1 == index).map(|named| &*named.0)
    }
}
