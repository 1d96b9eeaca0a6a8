//! Choosing between the scan kernel and the lanes by the clock.
//!
//! Whether branches predict and skips are long depends on the text, and the clock is the only honest judge of that. Now
//! and then each route is timed on a sample, and the faster one runs until the next trial. Trials grow rarer while they
//! agree. Both routes give the same answers, so a disturbed clock costs speed and nothing else.

use std::time::Instant;

use crate::cost::FASTEST_LANES_NANOS;

/// A way to scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// The scan kernel, behind the prefilter if there is one.
    Scan,
    Lanes,
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    /// Timing the scan kernel.
    First,
    /// Timing the lanes against these nanoseconds a byte.
    Second(f32),
    Settled,
}

/// Which route has been the faster, and when to try both again.
#[derive(Debug)]
pub(super) struct Trials {
    phase: Phase,
    winner: Route,
    /// The bytes still to go in this phase, and the length of a settled one.
    left: isize,
    period: isize,
    /// The sample so far.
    bytes: usize,
    nanos: f32,
    /// The clock, while a sample is being taken.
    started: Option<Instant>,
}

/// A sample takes some microseconds, which is long beside reading the clock.
const SAMPLE_BYTES: isize = 16 << 10;
/// Between trials. The loser's sample is an eighth of the shortest period, and vanishes in the longest.
const SHORTEST_PERIOD_BYTES: isize = 128 << 10;
const LONGEST_PERIOD_BYTES: isize = 8 << 20;

impl Default for Trials {
    fn default() -> Trials {
        let (phase, winner) = (Phase::First, Route::Scan);
        Trials {
            phase,
            winner,
            left: SAMPLE_BYTES,
            period: SHORTEST_PERIOD_BYTES / 2,
            bytes: 0,
            nanos: 0.0,
            started: None,
        }
    }
}

impl Trials {
    /// The route to take, and for how many bytes before calling [`covered`](Trials::covered).
    #[inline]
    pub fn route(&mut self) -> (Route, usize) {
        let route = match self.phase {
            Phase::First => Route::Scan,
            Phase::Second(_) => Route::Lanes,
            Phase::Settled => return (self.winner, self.left.max(1) as usize),
        };
        self.started = Some(Instant::now());
        (route, self.left.max(1) as usize)
    }

    /// Notes that the route last given has covered `bytes`.
    #[inline]
    pub fn covered(&mut self, bytes: usize) {
        if let Some(started) = self.started.take() {
            self.nanos += started.elapsed().as_nanos() as f32;
            self.bytes += bytes;
        }
        self.left -= bytes.max(1) as isize;
        if self.left <= 0 {
            self.next_phase();
        }
    }

    #[cold]
    fn next_phase(&mut self) {
        let pace = std::mem::take(&mut self.nanos) / std::mem::take(&mut self.bytes).max(1) as f32;
        let winner = match self.phase {
            Phase::Settled => return (self.phase, self.left) = (Phase::First, SAMPLE_BYTES),
            Phase::First if pace > FASTEST_LANES_NANOS => {
                return (self.phase, self.left) = (Phase::Second(pace), SAMPLE_BYTES);
            }
            Phase::Second(scan) if pace < scan => Route::Lanes,
            Phase::First | Phase::Second(_) => Route::Scan,
        };
        self.period =
            if winner == self.winner { (2 * self.period).min(LONGEST_PERIOD_BYTES) } else { SHORTEST_PERIOD_BYTES };
        (self.phase, self.winner, self.left) = (Phase::Settled, winner, self.period);
    }
}
