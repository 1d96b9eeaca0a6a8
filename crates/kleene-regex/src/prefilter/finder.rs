//! Finding strands: choosing the scan, and checking its candidates.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};
use kleene_automata::search::Statistics;
use kleene_syntax::ByteSet;
use memchr::memmem;

use super::credit::Credit;
use super::grams::Grams;
use super::probes::{Candidates, Gate, Probes};
use super::runs::Runs;
use super::strands::{Strand, shared_bits};
use crate::cost::{self, Cycles, CyclesPerByte};
use crate::simd::Avx2;

/// Finds where some strands stand.
pub(super) struct Finder {
    pub strands: Vec<Strand>,
    pub longest: usize,
    /// False candidates included.
    pub cost: CyclesPerByte,
    pub gate: Option<Gate>,
    scan: Scan,
    heads: Vec<Head>,
}

enum Scan {
    /// One string, where there are no vectors of ours.
    Memmem(Box<memmem::Finder<'static>>),
    /// A few strings, where there are no vectors of ours.
    Strings(AhoCorasick),
    Probes(Probes),
    /// One strand of classes; with true, a non-ASCII character in its place will do as well.
    Runs(Runs, bool),
    /// Many strands: the long ones by hashing, and any others by probes.
    Grams(Grams, Option<Probes>),
}

/// The credit of a single look, which has no record to draw on: enough for a few dozen false candidates.
const GLANCE_CREDIT: Cycles = cost::of_bytes(256);
/// The most strings that are handed to `aho-corasick`, whose vector search takes no more.
const MOST_STRINGS: usize = 64;
/// What class masks and grams cost at their best. Where another scan is cheaper, they are not even built.
const CHEAPEST_RUNS: CyclesPerByte = 0.12;
const CHEAPEST_GRAMS: CyclesPerByte = 0.3;
/// The first and the longest stretch that probes scan ahead of grams.
const FIRST_STRETCH_BYTES: usize = 512;
const LONGEST_STRETCH_BYTES: usize = 8 << 10;

/// A scan that could be used, and what it is expected to take.
struct Offer {
    scan: Scan,
    cost: CyclesPerByte,
}

impl Finder {
    /// Nothing if there is no strand, an empty one, or no scan for them.
    pub fn new(strands: Vec<Strand>, ascii_only: bool, avx2: Option<Avx2>, statistics: &Statistics) -> Option<Finder> {
        strands.iter().map(Vec::len).min().filter(|&shortest| shortest > 0)?;
        let all: Vec<usize> = (0..strands.len()).collect();
        let (mut offers, mut gate) = (Vec::<Offer>::new(), None);
        // Only class masks can stop at a non-ASCII character in the place of a strand.
        if !ascii_only {
            let probes = Probes::new(&strands, &all, avx2, statistics);
            gate = probes.as_ref().and_then(Probes::gate);
            offers.extend(probes.map(|probes| Offer { cost: probes.cost, scan: Scan::Probes(probes) }));
            let strings = (strands.len() <= MOST_STRINGS).then(|| strings(&strands)).flatten();
            match (strings.as_deref(), avx2) {
                (Some([only]), None) => {
                    let scan = Scan::Memmem(Box::new(memmem::Finder::new(only).into_owned()));
                    offers.push(Offer { cost: 0.0, scan });
                }
                (Some(strings), None) => {
                    let searcher = AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(strings).ok();
                    offers.extend(searcher.map(|found| Offer { cost: cost::AHO_CORASICK, scan: Scan::Strings(found) }));
                }
                _ => {}
            }
        }
        let all_above = |offers: &[Offer], cost| offers.iter().all(|offer| offer.cost > cost);
        if let ([only], Some(avx2), true) = (&strands[..], avx2, all_above(&offers, CHEAPEST_RUNS)) {
            let runs = Runs::new(only, ascii_only, avx2, statistics);
            offers.extend(runs.map(|runs| Offer { cost: runs.cost, scan: Scan::Runs(runs, ascii_only) }));
        }
        if !ascii_only && all_above(&offers, CHEAPEST_GRAMS) {
            let grams = Grams::choose(&strands, avx2, statistics);
            offers.extend(grams.map(|(cost, long, short)| Offer { cost, scan: Scan::Grams(long, short) }));
        }
        let Offer { scan, cost } = offers.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let heads = strands.iter().map(Head::new).collect();
        Some(Finder { heads, longest: strands.iter().map(Vec::len).max()?, strands, cost, gate, scan })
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
    /// come thick. What they cost is added to `work`.
    #[inline(always)]
    pub fn first(&self, text: &[u8], from: usize, work: &mut Cycles) -> Option<(usize, Option<usize>)> {
        let candidates = match &self.scan {
            Scan::Probes(probes) => probes.glance(text, from),
            Scan::Runs(runs, _) => {
                runs.short(&text[from..]).map(|mask| Candidates { start: from, mask, judged: text.len() })
            }
            Scan::Memmem(finder) => return Some((from + finder.find(&text[from..])?, Some(0))),
            _ => None,
        };
        let Some(candidates) = candidates else { return self.first_by_scan(text, from, work) };
        let at = candidates.start + candidates.mask.trailing_zeros() as usize;
        if candidates.mask == 0 {
            None
        } else if self.heads[0].settles(text, at) == Some(self.strands[0].len()) {
            Some((at, Some(0)))
        } else {
            self.first_among(text, candidates, work)
        }
    }

    /// As `first`, from a block of candidates on. A line is too short for false ones to be worth giving up on.
    #[inline(never)]
    fn first_among(&self, text: &[u8], mut block: Candidates, work: &mut Cycles) -> Option<(usize, Option<usize>)> {
        let credit = &mut Credit::new(0, block.start);
        while block.mask != 0 {
            let at = block.start + block.mask.trailing_zeros() as usize;
            let strand = match &self.scan {
                Scan::Probes(probes) => self.first_at(probes, text, at, credit),
                _ => self.only_at(text, at, credit),
            };
            if strand.is_some() {
                return Some((at, strand));
            }
            *work += cost::FALSE_CANDIDATE;
            block.mask &= block.mask - 1;
            if let (0, Scan::Probes(probes)) = (block.mask, &self.scan) {
                block = probes.glance(text, block.judged).expect("what is left of a line is one too");
            }
        }
        None
    }

    #[inline(never)]
    fn first_by_scan(&self, text: &[u8], from: usize, work: &mut Cycles) -> Option<(usize, Option<usize>)> {
        let (mut found, credit) = (None, &mut Credit::new(GLANCE_CREDIT, from));
        let at = self.each(text, from..text.len(), credit, |_, strand, _| {
            found = Some(strand);
            None
        });
        *work += credit.spent();
        Some((at?, found))
    }

    /// Calls `visit` with each place in `starts` where a strand stands, and the first strand that does. It returns where
    /// to go on, or nothing to stop.
    ///
    /// Returns where it stopped, if it did. That may also be before any strand, when the credit is overdrawn or the text too
    /// short to be worth a scan.
    #[inline]
    pub fn each(
        &self,
        text: &[u8],
        starts: Range<usize>,
        credit: &mut Credit,
        mut visit: impl FnMut(usize, usize, &mut Credit) -> Option<usize>,
    ) -> Option<usize> {
        // Strands that start in range may reach beyond it.
        let visible = &text[..text.len().min(starts.end + self.longest - 1)];
        let mut judge = |at: usize, strand: Option<usize>, credit: &mut Credit| match strand {
            _ if at >= starts.end => None,
            Some(strand) => visit(at, strand, credit),
            None => {
                credit.charge(cost::FALSE_CANDIDATE);
                (!credit.is_overdrawn(at)).then_some(at + 1)
            }
        };
        let stopped = match &self.scan {
            Scan::Probes(probes) => {
                probes.scan(visible, starts.start, |at| judge(at, self.first_at(probes, text, at, credit), credit))
            }
            Scan::Runs(runs, _) => {
                runs.scan(visible, starts.start, |at| judge(at, self.only_at(text, at, credit), credit))
            }
            _ => {
                let mut from = starts.start;
                loop {
                    let (at, strand) = self.next(visible, from..starts.end, credit)?;
                    let Some(next) = judge(at, strand, credit) else { break Some(at) };
                    from = next;
                }
            }
        };
        stopped.filter(|&at| at < starts.end)
    }

    /// The next strand from `starts.start` on, or the place where the credit ran out.
    #[inline(never)]
    fn next(&self, text: &[u8], starts: Range<usize>, credit: &mut Credit) -> Option<(usize, Option<usize>)> {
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
        let mut stretch = if probes.is_some() { FIRST_STRETCH_BYTES } else { text.len() };
        while from < starts.end {
            let mut to = starts.end.min(from + stretch);
            let mut short = None;
            if let Some(probes) = probes {
                probes.scan(&text[..text.len().min(to + self.longest)], from, |at| {
                    let strand = self.first_at(probes, text, at, credit);
                    credit.charge(cost::FALSE_CANDIDATE);
                    if at < to && (strand.is_some() || credit.is_overdrawn(at)) {
                        (short, to) = (Some((at, strand)), at + 1);
                    }
                    (at + 1 < to).then_some(at + 1)
                });
            }
            let mut long = None;
            let stopped = grams.scan(text, from..to, |probe, entries| {
                credit.charge(cost::FALSE_CANDIDATE);
                let place = |&(strand, offset): &(u32, u8)| Some((probe.checked_sub(offset.into())?, strand as usize));
                let stands =
                    |&(at, strand): &(usize, usize)| (from..to).contains(&at) && self.stands(strand, text, at, credit);
                long = entries.iter().filter_map(place).filter(stands).min();
                long.is_some() || credit.is_overdrawn(probe)
            });
            // At one place, giving up comes before any strand, since the scan that gave up may have had a better one.
            let long = long.map(|(at, strand)| (at, Some(strand))).or(stopped.map(|at| (at, None)));
            if let Some(first) = long.into_iter().chain(short).min() {
                return Some(first);
            }
            (from, stretch) = (to, (2 * stretch).min(LONGEST_STRETCH_BYTES));
        }
        None
    }

    #[inline(always)]
    fn first_at(&self, probes: &Probes, text: &[u8], at: usize, credit: &mut Credit) -> Option<usize> {
        probes.first_at(text, at, |strand| self.stands(strand, text, at, credit))
    }

    /// As `first_at`, for the one strand of a scan by class masks.
    #[inline(always)]
    fn only_at(&self, text: &[u8], at: usize, credit: &mut Credit) -> Option<usize> {
        let Scan::Runs(_, true) = self.scan else { return self.stands(0, text, at, credit).then_some(0) };
        let differs = self.strands[0].iter().zip(&text[at..]).position(|(set, &byte)| !set.contains(byte));
        differs.map_or(at + self.longest <= text.len(), |index| text[at + index] >= 0xC2).then_some(0)
    }

    #[inline(always)]
    fn stands(&self, strand: usize, text: &[u8], at: usize, credit: &mut Credit) -> bool {
        let sets = &self.strands[strand];
        credit.charge(cost::STRAND_TEST);
        match self.heads[strand].settles(text, at) {
            Some(settled) => settled == sets.len() || stands_after(settled, sets, &text[at..], credit),
            None => false,
        }
    }
}

/// Whether `text` starts with `sets`, given that it does with the first `settled`.
#[inline(never)]
fn stands_after(settled: usize, sets: &[ByteSet], text: &[u8], credit: &mut Credit) -> bool {
    let same = sets.iter().zip(text).skip(settled).take_while(|&(set, &byte)| set.contains(byte)).count();
    credit.charge(cost::STRAND_TEST * (same / 4) as Cycles);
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
        let (mut methods, mut ruled_out) = (std::collections::BTreeSet::new(), 0);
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
                let (mut found, mut credit) = (Vec::new(), Credit::new(Cycles::MAX / 2, 0));
                let stopped = finder.each(&text, starts.clone(), &mut credit, |at, strand, _| {
                    found.push((at, strand));
                    Some(at + 1)
                });
                let expected: Vec<_> = (starts.start..stopped.unwrap_or(starts.end)).filter_map(first).collect();
                assert!(stopped.is_none() || starts.end < 64);
                assert_eq!(found, expected, "{} for {strands:?}", finder.method());

                let from = below(text.len() + 1);
                if finder.gate.as_ref().is_some_and(|gate| gate.rules_out(&text[from..])) {
                    assert_eq!((from..text.len()).find_map(first), None, "{strands:?}");
                    ruled_out += 1;
                }
                match (finder.first(&text, from, &mut 0), (from..text.len()).find_map(first)) {
                    (Some((gave_up, None)), expected) => assert!(expected.is_none_or(|(at, _)| gave_up <= at)),
                    (got, expected) => assert_eq!(got, expected.map(|(at, strand)| (at, Some(strand))), "{strands:?}"),
                }
            }
        }
        assert!(methods.len() >= 4, "{methods:?}");
        assert!(ruled_out > 20 || Avx2::detect().is_none(), "{ruled_out}");
    }
}
