//! The probes of a fingerprint, as the tables that vector instructions take.

use kleene_automata::search::{Fingerprint, Probe};

use crate::prefilter::strands::shared_bits;

/// All in one piece, so that a glance at a line follows no pointer.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
#[derive(Clone, Copy)]
pub(super) struct Vectors {
    /// The length of the shortest strand, or 64 if it is longer.
    pub shortest: u8,
    /// How many of the offsets and tables are in use.
    pub count: u8,
    pub test: Test,
    pub offsets: [u8; Fingerprint::MAX_PROBES],
    pub tables: [[[u8; 16]; 2]; Fingerprint::MAX_PROBES],
}

/// Says whether a line has no candidate. It is unsafe to call on a CPU without its features.
pub(super) type IsClear = unsafe fn(&Vectors, &[u8]) -> bool;

/// How every probe tests a byte with its two tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    /// Masked by the first, it must equal the second. This is the cheaper, but only exact for some sets.
    Compare,
    /// Its low and its high nibble each look up the buckets that they pass.
    Shuffle,
}

impl Vectors {
    pub fn new(print: &Fingerprint, shortest: usize) -> Vectors {
        let by_comparing = |probe: &Probe| match probe.sets[..] {
            [only] => {
                let (mask, value, is_exact) = shared_bits(only);
                is_exact.then_some([[mask; 16], [value; 16]])
            }
            _ => None,
        };
        let (test, tables) = match print.probes.iter().map(by_comparing).collect::<Option<Vec<_>>>() {
            Some(tables) => (Test::Compare, tables),
            None => (Test::Shuffle, print.probes.iter().map(Probe::nibbles).collect()),
        };
        // There is no code for five probes, so the last of them is made twice.
        let (count, last) = (
            if tables.len() > Fingerprint::USUAL_PROBES { Fingerprint::MAX_PROBES } else { tables.len() },
            tables.len() - 1,
        );
        Vectors {
            shortest: shortest.min(64) as u8,
            count: count as u8,
            test,
            offsets: std::array::from_fn(|index| print.probes[index.min(last)].offset as u8),
            tables: std::array::from_fn(|index| tables[index.min(last)]),
        }
    }
}
