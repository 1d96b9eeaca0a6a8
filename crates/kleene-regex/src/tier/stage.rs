//! One thing that is built at most once, by whichever thread gets there first.

use std::sync::atomic::{AtomicI64, Ordering};

use once_cell::race::OnceBox;

use super::space::Space;
use crate::cost::Cycles;

/// A table, a kernel or a prefilter that is pending, built or refused. Threads that race to build it each make one,
/// and none waits for another.
pub(super) struct Stage<T> {
    built: OnceBox<T>,
    refusal: OnceBox<String>,
    pub attempts: Attempts,
}

/// When something that has been tried may be tried again.
#[derive(Default)]
pub(super) struct Attempts {
    /// The work at which it may; 0 until the first attempt.
    not_before: AtomicI64,
}

/// After an attempt, the work must grow this many times before the next. All the failed ones together then take a third
/// more than the last.
const BACK_OFF: Cycles = 4;

impl<T> Default for Stage<T> {
    fn default() -> Stage<T> {
        Stage { built: OnceBox::new(), refusal: OnceBox::new(), attempts: Attempts::default() }
    }
}

impl<T> Stage<T> {
    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        self.built.get()
    }

    /// What was built, or why it never will be; nothing while it is pending.
    #[inline]
    pub fn outcome(&self) -> Option<Result<&T, &str>> {
        self.built.get().map(Ok).or_else(|| self.refusal.get().map(|why| Err(&**why)))
    }

    #[inline]
    pub fn is_pending(&self) -> bool {
        self.outcome().is_none()
    }

    /// The outcome, after `build` has been called to settle it if it is pending.
    pub fn require(&self, build: impl FnOnce()) -> Result<&T, &str> {
        if self.is_pending() {
            build();
        }
        self.outcome().expect("building without a limit on the work settles a stage")
    }

    pub fn refuse(&self, why: String) {
        let _ = self.refusal.set(Box::new(why));
    }

    /// Returns false if another thread was first.
    pub fn publish(&self, value: T) -> bool {
        self.built.set(Box::new(value)).is_ok()
    }

    /// Publishes what was `built` if its `bytes` fit into `space`, and otherwise refuses it by the name `what`.
    pub fn settle(&self, built: Result<T, String>, bytes: impl FnOnce(&T) -> usize, space: &Space, what: &str) {
        let placed = built.and_then(|value| {
            let bytes = bytes(&value);
            space.take(bytes, what)?;
            if !self.publish(value) {
                space.give_back(bytes);
            }
            Ok(())
        });
        placed.unwrap_or_else(|why| self.refuse(why));
    }
}

impl Attempts {
    pub fn are_none(&self) -> bool {
        self.not_before.load(Ordering::Relaxed) == 0
    }

    pub fn allow(&self, work: Cycles) -> bool {
        work >= self.not_before.load(Ordering::Relaxed)
    }

    /// Notes an attempt that `work` has justified. This comes before the attempt, so that one that never returns, being
    /// left behind by a `fork`, only delays the next.
    pub fn note(&self, work: Cycles) {
        self.put_off(work.saturating_mul(BACK_OFF));
    }

    /// Allows none before there has been this much `work`.
    pub fn put_off(&self, work: Cycles) {
        self.not_before.store(work.max(1), Ordering::Relaxed);
    }
}
