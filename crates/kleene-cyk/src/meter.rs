//! A budget that several threads spend from. The totals do not depend on who spends when.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use kleene_automata::Budget;

use crate::Result;

pub struct Meter {
    pub budget: Budget,
    bytes: AtomicUsize,
    steps: AtomicU64,
}

impl Meter {
    pub fn new(budget: Budget) -> Meter {
        Meter { budget, bytes: AtomicUsize::new(0), steps: AtomicU64::new(0) }
    }

    pub fn spend(&self, bytes: usize, steps: u64) -> Result<()> {
        let (held, taken) = (self.bytes.fetch_add(bytes, Relaxed), self.steps.fetch_add(steps, Relaxed));
        self.budget.check(held.saturating_add(bytes), taken.saturating_add(steps))
    }
}
