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
pub enum OverBudget {
    /// It needed more memory than this.
    Bytes(usize),
    /// It needed more steps than this.
    Steps(u64),
}

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            OverBudget::Bytes(limit) => write!(f, "needs more than the limit of {limit} bytes"),
            OverBudget::Steps(limit) => write!(f, "needs more than the limit of {limit} steps to build"),
        }
    }
}

impl std::error::Error for OverBudget {}
