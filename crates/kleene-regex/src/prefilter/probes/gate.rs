//! The shortest way to learn that a line has no candidate.
//!
//! Most lines have none, and then finding that out is all of the search. A gate is called straight from the caller's loop,
//! with its instructions chosen in advance, and says only yes or no.

use super::vectors::{IsClear, Vectors};
use crate::cost::LINE_BYTES;

/// The probes of a fingerprint, and the function that is specialised for them.
pub(crate) struct Gate {
    vectors: Vectors,
    /// Safe to call on any text of up to [`LINE_BYTES`].
    is_clear: IsClear,
}

impl Gate {
    /// Nothing if the CPU has no vectors for one.
    pub(super) fn new(vectors: Vectors) -> Option<Gate> {
        #[cfg(target_arch = "x86_64")]
        let is_clear = crate::simd::Avx2::detect().map(|_| super::x86::is_clear_for(&vectors));
        #[cfg(not(target_arch = "x86_64"))]
        let is_clear = None;
        is_clear.map(|is_clear| Gate { vectors, is_clear })
    }

    /// Whether `text` is a line in which no strand stands.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        // SAFETY: the function was chosen for these vectors, on a CPU that has its features.
        text.len() <= LINE_BYTES && unsafe { (self.is_clear)(&self.vectors, text) }
    }
}
