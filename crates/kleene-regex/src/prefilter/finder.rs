//! Finding strands: choosing the scan, and checking its candidates.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};
use kleene_automata::search::Statistics;
use kleene_syntax::ByteSet;
use memchr::memmem;

use super::grams::Grams;
use super::probes::Probes;
use super::runs::Runs;
use super::strands::{Strand, shared_bits};
use crate::simd::Avx2;

/// Finds where some strands stand.
pub(super) struct Finder {
    pub strands: Vec<Strand>,
    pub longest: usize,
    /// The expected cycles a byte, false candidates included.
    pub cost: f32,
    scan: Scan,
    heads: Vec<Head>,
}

enum Scan {
    /// One string, where there are no vectors of ours or two bytes tell enough.
    Memmem(Box<memmem::Finder<'static>>),
    /// A few strings, where there are no vectors of ours.
    Strings(AhoCorasick),
    Probes(Probes),
    /// One strand of classes; with true, a non-ASCII character in its place will do as well.
    Runs(Runs, bool),
    /// Many strands: the long ones by hashing, and any others by probes.
    Grams(Grams, Option<Probes>),
}

/// What a scan may spend on candidates, in bytes that an engine would scan in the same time.
pub(super) struct Purse {
    /// The credit at position 0, as if each byte up to the scan's start had already earned one; it may wrap.
    pub credit: usize,
    pub spent: usize,
}

impl Purse {
    #[inline]
    pub fn is_empty(&self, at: usize) -> bool {
        self.credit.wrapping_add(at) < self.spent
    }
}

/// What a false candidate costs: in cycles, and in a purse.
pub(super) const MISS_CYCLES: f32 = 30.0;
const MISS: usize = 6;
/// The purse of a scan that has no gauge behind it.
const GLANCE: usize = 256;

impl Finder {
    /// Nothing if there is no strand, an empty one, or no scan for them.
    pub fn new(strands: Vec<Strand>, ascii_only: bool, avx2: Option<Avx2>, statistics: &Statistics) -> Option<Finder> {
        strands.iter().map(Vec::len).min().filter(|&shortest| shortest > 0)?;
        let all: Vec<usize> = (0..strands.len()).collect();
        let mut options: Vec<(f32, Scan)> = Vec::new();
        if !ascii_only {
            options.extend(
                Probes::new(&strands, &all, avx2, statistics).map(|probes| (probes.cost, Scan::Probes(probes))),
            );
            let strings = (strands.len() <= 64).then(|| strings(&strands)).flatten();
            match (strings.as_deref(), avx2) {
                (Some([only]), _) if avx2.is_none() || only.len() <= 2 => {
                    options.push((0.0, Scan::Memmem(Box::new(memmem::Finder::new(only).into_owned()))));
                }
                (Some(strings), None) => {
                    let searcher = AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(strings);
                    options.extend(searcher.ok().map(|searcher| (0.5, Scan::Strings(searcher))));
                }
                _ => {}
            }
        }
        let above = |options: &[(f32, Scan)], cost| options.iter().all(|option| option.0 > cost);
        if let ([only], Some(avx2), true) = (&strands[..], avx2, above(&options, 0.12)) {
            options.extend(
                Runs::new(only, ascii_only, avx2, statistics).map(|runs| (runs.cost, Scan::Runs(runs, ascii_only))),
            );
        }
        if !ascii_only && above(&options, 0.3) {
            options.extend(
                Grams::choose(&strands, avx2, statistics).map(|(cost, long, short)| (cost, Scan::Grams(long, short))),
            );
        }
        let (cost, scan) = options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let heads = strands.iter().map(Head::new).collect();
        Some(Finder { heads, longest: strands.iter().map(Vec::len).max()?, strands, cost, scan })
    }

    pub fn method(&self) -> String {
        match &self.scan {
            Scan::Memmem(_) => "memmem".into(),
            Scan::Strings(_) => "Aho-Corasick".into(),
            Scan::Probes(probes) => probes.to_string(),
            Scan::Runs(_, false) => "class masks".into(),
            Scan::Runs(_, true) => "class masks, stopping at non-ASCII text".into(),
            Scan::Grams(grams, None) => grams.to_string(),
            Scan::Grams(grams, Some(probes)) => format!("{grams}; for short ones, {probes}"),
        }
    }

    /// The first place from `from` on where a strand stands, and the strand; or a place before it, if false candidates
    /// come thick.
    #[inline(always)]
    pub fn first(&self, text: &[u8], from: usize) -> Option<(usize, Option<usize>)> {
        let rest = &text[from..];
        let candidates = match &self.scan {
            Scan::Probes(probes) => probes.short(rest),
            Scan::Runs(runs, _) => runs.short(rest),
            Scan::Memmem(finder) => return Some((from + finder.find(rest)?, Some(0))),
            _ => None,
        };
        match candidates {
            Some(0) => None,
            Some(mask)
                if self.heads[0].settles(text, from + mask.trailing_zeros() as usize)
                    == Some(self.strands[0].len()) =>
            {
                Some((from + mask.trailing_zeros() as usize, Some(0)))
            }
            Some(mask) => self.first_among(text, from, mask),
            None => self.first_by_scan(text, from),
        }
    }

    fn first_among(&self, text: &[u8], from: usize, mut mask: u64) -> Option<(usize, Option<usize>)> {
        let purse = &mut Purse { credit: 0, spent: 0 };
        while mask != 0 {
            let at = from + mask.trailing_zeros() as usize;
            let strand = match &self.scan {
                Scan::Probes(probes) => self.first_at(probes, text, at, purse),
                _ => self.only_at(text, at, purse),
            };
            if strand.is_some() {
                return Some((at, strand));
            }
            mask &= mask - 1;
        }
        None
    }

    fn first_by_scan(&self, text: &[u8], from: usize) -> Option<(usize, Option<usize>)> {
        let (mut found, purse) = (None, &mut Purse { credit: GLANCE.wrapping_sub(from), spent: 0 });
        let at = self.each(text, from..text.len(), purse, |_, strand, _| {
            found = Some(strand);
            None
        })?;
        Some((at, found))
    }

    /// Calls `visit` with each place in `starts` where a strand stands, and the first strand that does. It returns where
    /// to go on, or nothing to stop.
    ///
    /// Returns where it stopped, if it did. That may also be before any strand, when the purse is empty or the text too
    /// short to be worth a scan.
    #[inline]
    pub fn each(
        &self,
        text: &[u8],
        starts: Range<usize>,
        purse: &mut Purse,
        mut visit: impl FnMut(usize, usize, &mut Purse) -> Option<usize>,
    ) -> Option<usize> {
        // Strands that start in range may reach beyond it.
        let visible = &text[..text.len().min(starts.end + self.longest - 1)];
        let mut judge = |at: usize, strand: Option<usize>, purse: &mut Purse| match strand {
            _ if at >= starts.end => None,
            Some(strand) => visit(at, strand, purse),
            None => {
                purse.spent += MISS;
                (!purse.is_empty(at)).then_some(at + 1)
            }
        };
        let stopped = match &self.scan {
            Scan::Probes(probes) => {
                probes.scan(visible, starts.start, |at| judge(at, self.first_at(probes, text, at, purse), purse))
            }
            Scan::Runs(runs, _) => {
                runs.scan(visible, starts.start, |at| judge(at, self.only_at(text, at, purse), purse))
            }
            _ => {
                let mut from = starts.start;
                loop {
                    let (at, strand) = self.next(visible, from..starts.end, purse)?;
                    let Some(next) = judge(at, strand, purse) else { break Some(at) };
                    from = next;
                }
            }
        };
        stopped.filter(|&at| at < starts.end)
    }

    /// The next strand from `starts.start` on, or the place where the purse ran out.
    #[inline(never)]
    fn next(&self, text: &[u8], starts: Range<usize>, purse: &mut Purse) -> Option<(usize, Option<usize>)> {
        let (mut from, rest) = (starts.start, text.get(starts.start..)?);
        let (grams, probes) = match &self.scan {
            Scan::Memmem(finder) => return Some((from + finder.find(rest)?, Some(0))),
            Scan::Strings(searcher) => {
                return searcher.find(rest).map(|found| (from + found.start(), Some(found.pattern().as_usize())));
            }
            Scan::Grams(grams, probes) => (grams, probes),
            Scan::Probes(_) | Scan::Runs(..) => unreachable!("these scans visit their candidates themselves"),
        };
        // The cheaper scan goes first, over stretches that double, so that it never runs far past the other's find.
        let mut stretch = if probes.is_some() { 512 } else { text.len() };
        while from < starts.end {
            let mut to = starts.end.min(from + stretch);
            let mut short = None;
            if let Some(probes) = probes {
                probes.scan(&text[..text.len().min(to + self.longest)], from, |at| {
                    let strand = self.first_at(probes, text, at, purse);
                    purse.spent += MISS;
                    if at < to && (strand.is_some() || purse.is_empty(at)) {
                        (short, to) = (Some((at, strand)), at + 1);
                    }
                    (at + 1 < to).then_some(at + 1)
                });
            }
            let mut long = None;
            let stopped = grams.scan(text, from..to, |probe, entries| {
                purse.spent += MISS;
                let place = |&(strand, offset): &(u32, u8)| Some((probe.checked_sub(offset.into())?, strand as usize));
                let stands =
                    |&(at, strand): &(usize, usize)| (from..to).contains(&at) && self.stands(strand, text, at, purse);
                long = entries.iter().filter_map(place).filter(stands).min();
                long.is_some() || purse.is_empty(probe)
            });
            // At one place, giving up comes before any strand, since the scan that gave up may have had a better one.
            let long = long.map(|(at, strand)| (at, Some(strand))).or(stopped.map(|at| (at, None)));
            if let Some(first) = long.into_iter().chain(short).min() {
                return Some(first);
            }
            (from, stretch) = (to, (2 * stretch).min(8 << 10));
        }
        None
    }

    #[inline(always)]
    fn first_at(&self, probes: &Probes, text: &[u8], at: usize, purse: &mut Purse) -> Option<usize> {
        probes.first_at(text, at, |strand| self.stands(strand, text, at, purse))
    }

    /// As `first_at`, for the one strand of a scan by class masks.
    #[inline(always)]
    fn only_at(&self, text: &[u8], at: usize, purse: &mut Purse) -> Option<usize> {
        let Scan::Runs(_, true) = self.scan else { return self.stands(0, text, at, purse).then_some(0) };
        let differs = self.strands[0].iter().zip(&text[at..]).position(|(set, &byte)| !set.contains(byte));
        differs.map_or(at + self.longest <= text.len(), |index| text[at + index] >= 0xC2).then_some(0)
    }

    #[inline(always)]
    fn stands(&self, strand: usize, text: &[u8], at: usize, purse: &mut Purse) -> bool {
        let sets = &self.strands[strand];
        purse.spent += 1;
        match self.heads[strand].settles(text, at) {
            Some(settled) => settled == sets.len() || stands_after(settled, sets, &text[at..], purse),
            None => false,
        }
    }
}

/// Whether `text` starts with `sets`, given that it does with the first `settled`.
#[inline(never)]
fn stands_after(settled: usize, sets: &[ByteSet], text: &[u8], purse: &mut Purse) -> bool {
    let same = sets.iter().zip(text).skip(settled).take_while(|&(set, &byte)| set.contains(byte)).count();
    purse.spent += same / 4;
    settled + same == sets.len()
}

/// A test of the first 16 bytes of a strand at once: the bits that each set's bytes share, and their value.
struct Head {
    mask: u128,
    value: u128,
    /// For how many bytes from the start that is the whole test.
    settles: usize,
}

impl Head {
    /// How many of the strand's bytes are certain to stand at `at`, unless it is certain not to.
    #[inline(always)]
    fn settles(&self, text: &[u8], at: usize) -> Option<usize> {
        let rest = &text[at..];
        let bytes = match (rest.first_chunk(), text.last_chunk()) {
            (Some(&bytes), _) => u128::from_le_bytes(bytes),
            _ if rest.len() < self.settles.max(1) => return None,
            // Near the end of the text, its last 16 bytes are shifted into place.
            (None, Some(&last)) => u128::from_le_bytes(last) >> (8 * (16 - rest.len())),
            (None, None) => return Some(0),
        };
        (bytes & self.mask == self.value).then_some(self.settles)
    }

    fn new(strand: &Strand) -> Head {
        let mut head = Head { mask: 0, value: 0, settles: 0 };
        for (index, &set) in strand.iter().take(16).enumerate() {
            let (mask, value, exact) = shared_bits(set);
            head.mask |= u128::from(mask) << (8 * index);
            head.value |= u128::from(value) << (8 * index);
            head.settles += usize::from(exact && head.settles == index);
        }
        head
    }
}

/// The strands as strings, if each set is one byte.
fn strings(strands: &[Strand]) -> Option<Vec<Vec<u8>>> {
    let only = |set: &ByteSet| set.iter().next().filter(|_| set.len() == 1);
    strands.iter().map(|strand| strand.iter().map(only).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every scan finds what trying each strand at each place finds.
    #[test]
    fn scans_agree_with_a_naive_search() {
        let mut seed = 3u64;
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as usize % bound
        };
        let mut methods = std::collections::BTreeSet::new();
        for round in 0..1_500 {
            let (count, shortest, classes) = ([1, 1, 3, 12, 90][round % 5], 1 + below(12), below(4));
            let mut strands = vec![Strand::new(); count];
            for strand in &mut strands {
                for _ in 0..shortest + below(6) {
                    let letter = b"etaoinsrh"[below(9)];
                    strand.push(match below(3) < classes {
                        true if count == 1 => ByteSet::range(b'a', b'z'),
                        true => [letter, letter ^ 0x20].into_iter().collect(),
                        false => ByteSet::single(letter),
                    });
                }
            }
            let mut text = Vec::new();
            for _ in 0..below(40) {
                let strand = &strands[below(count)];
                text.extend(strand.iter().map(|set| set.iter().nth(below(set.len())).unwrap()));
                text.truncate(text.len() - below(2));
                text.extend(std::iter::repeat_n(b' ', below(3) * below(40)));
            }
            let starts = below(text.len() + 1).min(20)..text.len() - below(2) * below(text.len() + 1).min(20);
            let stands = |strand: &Strand, at: usize| {
                text.len() >= at + strand.len() && strand.iter().zip(&text[at..]).all(|(set, &byte)| set.contains(byte))
            };
            let first = |at| Some((at, strands.iter().position(|strand| stands(strand, at))?));
            for avx2 in [None, Avx2::detect()] {
                let Some(finder) =
                    Finder::new(strands.clone(), false, avx2, &Statistics::of(&text[..text.len() * (round % 2)]))
                else {
                    continue;
                };
                methods.insert(finder.method().split(' ').next().unwrap().to_owned());
                let (mut found, mut purse) = (Vec::new(), Purse { credit: usize::MAX / 2, spent: 0 });
                let stopped = finder.each(&text, starts.clone(), &mut purse, |at, strand, _| {
                    found.push((at, strand));
                    Some(at + 1)
                });
                let expected: Vec<_> = (starts.start..stopped.unwrap_or(starts.end)).filter_map(first).collect();
                assert!(stopped.is_none() || starts.end < 64);
                assert_eq!(found, expected, "{} for {strands:?}", finder.method());
            }
        }
        assert!(methods.len() >= 4, "{methods:?}");
    }
}
