//! Keeping count of what a construction has spent.

use kleene_automata::Budget;

use crate::Built;

/// A budget, and how much of it is gone.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    pub budget: Budget,
    pub bytes: usize,
    pub steps: u64,
}

impl Meter {
    pub fn new(budget: Budget) -> Meter {
        Meter { budget, bytes: 0, steps: 0 }
    }

    /// Counts memory that is kept, and steps.
    pub fn spend(&mut self, bytes: usize, steps: usize) -> Built<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.steps = self.steps.saturating_add(steps as u64);
        self.afford(0)
    }

    /// Whether there is room for `bytes` more, which are not counted.
    pub fn afford(&self, bytes: usize) -> Built<()> {
        self.budget.check(self.bytes.saturating_add(bytes), self.steps)
    }
}
