//! Limits for constructions that can blow up.

use std::fmt;

/// How much a construction may spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// Memory for the result and for the construction's own tables.
    pub bytes: usize,
    /// Elementary steps, each worth a nanosecond or two.
    pub steps: u64,
}

/// 512 MiB, and steps in proportion: enough for a few million states, and small enough to refuse a blow-up at once.
impl Default for Budget {
    fn default() -> Budget {
        Budget::bytes(512 << 20)
    }
}

impl Budget {
    /// A budget of `bytes`, and of steps in proportion, so that a refusal also comes quickly.
    pub fn bytes(bytes: usize) -> Budget {
        Budget { bytes, steps: (bytes as u64).saturating_mul(16) }
    }

    /// Whether a construction that has spent this much may go on.
    ///
    /// # Errors
    /// The limit that was passed.
    pub fn check(&self, bytes: usize, steps: u64) -> Result<(), OverBudget> {
        if bytes > self.bytes {
            Err(OverBudget::Bytes(self.bytes))
        } else if steps > self.steps {
            Err(OverBudget::Steps(self.steps))
        } else {
            Ok(())
        }
    }
}

/// The limit that stopped a construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OverBudget {
    /// It needed more memory than this.
    Bytes(usize),
    /// It needed more steps than this.
    Steps(u64),
    /// It would be an expression nested more deeply than this, which no budget allows.
    Nesting(usize),
}

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            OverBudget::Bytes(limit) => write!(f, "needs more than the limit of {limit} bytes"),
            OverBudget::Steps(limit) => write!(f, "needs more than the limit of {limit} steps to build"),
            OverBudget::Nesting(limit) => write!(f, "would nest more deeply than the limit of {limit}"),
        }
    }
}

impl std::error::Error for OverBudget {}
