//! Choosing between the scan kernel and the lanes by the clock.
//!
//! Whether branches predict and skips are long depends on the text, and the clock is the only honest judge of that. Now
//! and then each route is timed on a sample, and the faster one runs until the next trial. Trials grow rarer while they
//! agree. Both routes give the same answers, so a disturbed clock costs speed and nothing else.

use std::time::Instant;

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

/// One thread's view of which route is faster.
#[derive(Debug)]
pub(super) struct Pacer {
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

const SAMPLE: isize = 16 << 10;
const SHORTEST_PERIOD: isize = 128 << 10;
const LONGEST_PERIOD: isize = 8 << 20;
/// Nanoseconds a byte that the lanes cannot beat on any current machine, so that they need no trial.
const UNBEATABLE: f32 = 0.2;

impl Default for Pacer {
    fn default() -> Pacer {
        let (phase, winner) = (Phase::First, Route::Scan);
        Pacer { phase, winner, left: SAMPLE, period: SHORTEST_PERIOD / 2, bytes: 0, nanos: 0.0, started: None }
    }
}

impl Pacer {
    /// The route to take, and for how many bytes before calling [`covered`](Pacer::covered).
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

    /// Takes what has happened since the route was given out of the sample.
    pub fn restart_clock(&mut self) {
        self.started = self.started.map(|_| Instant::now());
    }

    #[cold]
    fn next_phase(&mut self) {
        let pace = std::mem::take(&mut self.nanos) / std::mem::take(&mut self.bytes).max(1) as f32;
        let winner = match self.phase {
            Phase::Settled => return (self.phase, self.left) = (Phase::First, SAMPLE),
            Phase::First if pace > UNBEATABLE => return (self.phase, self.left) = (Phase::Second(pace), SAMPLE),
            Phase::Second(scan) if pace < scan => Route::Lanes,
            Phase::First | Phase::Second(_) => Route::Scan,
        };
        self.period = if winner == self.winner { (2 * self.period).min(LONGEST_PERIOD) } else { SHORTEST_PERIOD };
        (self.phase, self.winner, self.left) = (Phase::Settled, winner, self.period);
    }
}
