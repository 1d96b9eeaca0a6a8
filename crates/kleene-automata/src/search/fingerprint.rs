//! A few byte tests that rule out most positions, made for vector scanning.

use std::fmt;

use kleene_syntax::ByteSet;

use super::Statistics;

/// Tests at fixed offsets that each of some *strands* passes, a strand being a string of byte sets.
///
/// The strands are dealt into at most eight buckets. A position is a candidate if, for some bucket, every probe finds
/// a byte of that bucket's set.
///
/// ```
/// use kleene_automata::search::Fingerprint;
/// use kleene_syntax::ByteSet;
///
/// let print = Fingerprint::choose(&[b"the quiz".map(ByteSet::single)], &Default::default()).unwrap();
/// assert_eq!(print.to_string(), "q at +4, z at +7");
/// ```
#[derive(Clone, Debug)]
pub struct Fingerprint {
    /// The tests, by offset; at least one and at most [`Fingerprint::MAX_PROBES`].
    pub probes: Vec<Probe>,
    /// The strands in each bucket.
    pub buckets: Vec<Vec<usize>>,
    /// The expected share of positions that are candidates.
    pub rate: f32,
}

/// One test of a [`Fingerprint`].
#[derive(Clone, Debug)]
pub struct Probe {
    /// How far after the position the byte stands.
    pub offset: usize,
    /// The bytes that pass, by bucket.
    pub sets: Vec<ByteSet>,
}

/// A probe that may be chosen. For each bucket: the bytes that it lets through, and the logarithm of their frequency.
struct Candidate {
    probe: Probe,
    passing: Vec<(ByteSet, f32)>,
}

/// Below this rate one more probe costs more than the candidates it would save.
const RARE_ENOUGH: f32 = 1e-4;
/// The same beyond the usual probes, whose tables fill the registers.
const RARE_ENOUGH_FOR_USUAL: f32 = 2e-3;

impl Fingerprint {
    /// The most probes in a fingerprint.
    pub const MAX_PROBES: usize = 6;
    /// The most unless the text has few kinds of byte, as DNA has, or the strands are many.
    pub const USUAL_PROBES: usize = 4;

    /// Picks the most telling offsets, unless there is no strand or an empty one.
    pub fn choose<S: AsRef<[ByteSet]>>(strands: &[S], statistics: &Statistics) -> Option<Fingerprint> {
        let width = strands.iter().map(|strand| strand.as_ref().len()).min().filter(|&width| width > 0)?;
        let mut order: Vec<usize> = (0..strands.len()).collect();
        order.sort_by_key(|&index| strands[index].as_ref());
        let count = strands.len().min(8);
        let share = |bucket: usize| bucket * strands.len() / count;
        let buckets: Vec<Vec<usize>> = (0..count).map(|b| order[share(b)..share(b + 1)].to_vec()).collect();

        let mut unused: Vec<Candidate> = (0..width.min(32))
            .map(|offset| {
                let union = |bucket: &Vec<usize>| {
                    bucket.iter().fold(ByteSet::EMPTY, |set, &index| set | strands[index].as_ref()[offset])
                };
                let sets: Vec<ByteSet> = buckets.iter().map(union).collect();
                let passing = sets.iter().map(|&set| if count > 1 { by_nibbles(set) } else { set });
                let passing = passing.map(|set| (set, statistics.frequency(set).ln())).collect();
                Candidate { probe: Probe { offset, sets }, passing }
            })
            .collect();
        // For each bucket, the logarithm of the guessed share of positions that pass.
        let (mut chosen, mut guesses, mut rate) = (Vec::<Candidate>::new(), [0.0; 8], count as f32);
        let wants_more = |probes: usize, rate: f32| match probes {
            ..2 => true,
            2..Fingerprint::USUAL_PROBES => rate > RARE_ENOUGH,
            Fingerprint::USUAL_PROBES..Fingerprint::MAX_PROBES => rate > RARE_ENOUGH_FOR_USUAL,
            _ => false,
        };
        while wants_more(chosen.len(), rate) {
            let with = |next: &Candidate| {
                // Bytes of one word go together far more often than chance says, neighbours most of all.
                let nearest = chosen.iter().map(|old| old.probe.offset.abs_diff(next.probe.offset)).min();
                let weight = nearest.map_or(1.0, |distance| if distance == 1 { 0.7 } else { 0.85 });
                let (mut guesses, mut rate): ([f32; 8], f32) = (guesses, 0.0);
                for (bucket, guess) in guesses.iter_mut().enumerate().take(count) {
                    *guess += weight * next.passing[bucket].1;
                    let tests = chosen.iter().chain([next]).map(|each| (each.probe.offset, each.passing[bucket].0));
                    rate += statistics.correct(guess.exp(), tests);
                }
                (rate, guesses)
            };
            let best = unused.iter().map(with).enumerate().min_by(|a, b| a.1.0.total_cmp(&b.1.0));
            let Some((index, better)) = best.filter(|best| chosen.is_empty() || best.1.0 < 0.9 * rate) else { break };
            chosen.push(unused.remove(index));
            (rate, guesses) = better;
        }
        let mut probes: Vec<Probe> = chosen.into_iter().map(|each| each.probe).collect();
        probes.sort_by_key(|probe| probe.offset);
        Some(Fingerprint { probes, buckets, rate: rate.min(1.0) })
    }

    /// The offset of the last probe.
    pub fn reach(&self) -> usize {
        self.probes.last().map_or(0, |probe| probe.offset)
    }
}

impl Probe {
    /// Tables for a byte's low and high nibble. Bit `b` is set in both entries if the byte is in the set of bucket `b`,
    /// and also for some other bytes.
    pub fn nibbles(&self) -> [[u8; 16]; 2] {
        let mut tables = [[0; 16]; 2];
        for (bucket, set) in self.sets.iter().enumerate() {
            for byte in set.iter() {
                tables[0][usize::from(byte & 15)] |= 1 << bucket;
                tables[1][usize::from(byte >> 4)] |= 1 << bucket;
            }
        }
        tables
    }
}

/// What testing the two nibbles separately lets through.
fn by_nibbles(set: ByteSet) -> ByteSet {
    let rows = set.shuffle_rows();
    let lows = (0..16).filter(|&low| rows[0][usize::from(low)] | rows[1][usize::from(low)] != 0);
    let lows = lows.fold(0u16, |lows, low: u8| lows | 1 << low);
    let highs = u16::from_le_bytes(rows.map(|rows| rows.iter().fold(0, |highs, row| highs | row)));
    ByteSet::of_nibbles(highs, lows)
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, probe) in self.probes.iter().enumerate() {
            let bytes = probe.sets.iter().fold(ByteSet::EMPTY, |all, &set| all | set);
            write!(f, "{}{bytes} at +{}", if index > 0 { ", " } else { "" }, probe.offset)?;
        }
        Ok(())
    }
}
