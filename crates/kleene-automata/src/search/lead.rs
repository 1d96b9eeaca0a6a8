//! What the first bytes of a match look like, read off the DFA.

use std::collections::BTreeMap;

use kleene_syntax::ByteSet;

use super::{Fingerprint, SearchDfa};
use crate::StateId;

/// A state, and how many more bytes the symbol that leads to it has.
type Node = (StateId, usize);

/// Some paths from the start: the bytes they allow at each depth, and where they are now.
struct Strand {
    sets: Vec<ByteSet>,
    frontier: Vec<Node>,
}

const MAX_DEPTH: usize = 24;
const MAX_FRONTIER: usize = 512;

/// A fingerprint that the start of every match of the `anchored` DFA passes, unless a match can be empty.
///
/// The DFA is followed breadth-first for as long as no path has matched. Paths are kept apart while there are at most
/// eight of them.
pub fn lead(anchored: &SearchDfa) -> Option<Fingerprint> {
    let (dfa, firsts) = (&anchored.dfa, anchored.decoder.first_bytes());
    let edges = |&(state, pending): &Node, out: &mut BTreeMap<Node, ByteSet>| {
        if pending > 0 {
            *out.entry((state, pending - 1)).or_default() |= ByteSet::CONTINUATION;
            return;
        }
        for (&target, lengths) in dfa.row(state).iter().zip(&firsts).filter(|edge| !anchored.is_final(*edge.0)) {
            for (pending, &bytes) in lengths.iter().enumerate().filter(|entry| !entry.1.is_empty()) {
                *out.entry((target, pending)).or_default() |= bytes;
            }
        }
    };
    let ends = |&(state, pending): &Node| pending == 0 && dfa.row(state).iter().any(|&to| anchored.is_match(to));

    let mut strands = vec![Strand { sets: Vec::new(), frontier: dfa.starts().iter().map(|&s| (s, 0)).collect() }];
    for _ in 0..MAX_DEPTH {
        let nodes = || strands.iter().flat_map(|strand| &strand.frontier);
        if nodes().count() > MAX_FRONTIER || nodes().any(ends) {
            break;
        }
        let (mut parted, mut whole) = (Vec::new(), Vec::new());
        for strand in &strands {
            let mut targets = BTreeMap::new();
            strand.frontier.iter().for_each(|node| edges(node, &mut targets));
            let longer = |bytes, frontier| Strand { sets: [&strand.sets[..], &[bytes]].concat(), frontier };
            let all = targets.values().fold(ByteSet::EMPTY, |all, &bytes| all | bytes);
            join(&mut whole, longer(all, targets.keys().copied().collect()));
            for (node, bytes) in targets {
                if parted.len() <= 8 {
                    join(&mut parted, longer(bytes, vec![node]));
                }
            }
        }
        strands = if parted.len() <= 8 { parted } else { whole };
    }
    Fingerprint::choose(&strands.into_iter().map(|strand| strand.sets).collect::<Vec<_>>(), &Default::default())
}

/// Adds `strand`, merging it into one that has come to the same place.
fn join(strands: &mut Vec<Strand>, strand: Strand) {
    match strands.iter_mut().find(|known| known.frontier == strand.frontier) {
        Some(known) => known.sets.iter_mut().zip(strand.sets).for_each(|(set, more)| *set |= more),
        None => strands.push(strand),
    }
}
