//! The memory that one regex's tables and code may take.

use std::sync::atomic::{AtomicUsize, Ordering};

use kleene_automata::Budget;

/// What is left of `native_size_limit`.
#[derive(Debug)]
pub(crate) struct Space {
    limit: usize,
    scope: Scope,
    used: AtomicUsize,
}

/// What the limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// All that is built, together.
    Total,
    /// Each thing built. A forced engine can only refuse its main question, so the DFAs for its lesser ones must find
    /// room too; none is larger than the one that passed.
    Each,
}

/// States have 32-bit ids, whatever the limit says.
const MOST_DFA_BYTES: usize = 1 << 30;

impl Space {
    pub(super) fn new(limit: usize, scope: Scope) -> Space {
        Space { limit, scope, used: AtomicUsize::new(0) }
    }

    pub fn used(&self) -> usize {
        self.used.load(Ordering::Relaxed)
    }

    pub fn left(&self) -> usize {
        self.limit - if self.scope == Scope::Each { 0 } else { self.used() }
    }

    /// The budget for a subset construction, whose result is kept in two forms.
    pub fn budget(&self) -> Budget {
        Budget::bytes((self.left() / 2).min(MOST_DFA_BYTES))
    }

    /// Takes `bytes` for `what`, or says why not.
    pub(super) fn take(&self, bytes: usize, what: &str) -> Result<(), String> {
        let fits = |total: &usize| self.limit >= if self.scope == Scope::Each { bytes } else { *total };
        let with_it = |used: usize| used.checked_add(bytes).filter(fits);
        self.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, with_it).map(drop).map_err(|_| self.refusal(what))
    }

    pub(super) fn give_back(&self, bytes: usize) {
        self.used.fetch_sub(bytes, Ordering::Relaxed);
    }

    pub fn refusal(&self, what: &str) -> String {
        format!("{what} would exceed the native size limit of {} bytes", self.limit)
    }
}
