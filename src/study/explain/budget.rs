//! The budget of the reruns. Which of them are made depends on counted steps, and never on this computer.

use std::fmt;

use super::account::Gist;

/// Two runs count as at least this many steps, so that small searches get all of their reruns.
const LEAST_STEPS: u64 = 2500;

/// How much the reruns may take. A step is a node bounded, a message sent, or a processor started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// No rerun starts after this many times the steps of the run and its baseline.
    Times(u64),
    /// Every rerun is made.
    Unlimited,
}

impl Default for Budget {
    fn default() -> Self {
        Self::Times(10)
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Times(times) => times.fmt(out),
            Self::Unlimited => out.pad("unlimited"),
        }
    }
}

impl Budget {
    pub(crate) fn steps(self, run: &Gist, baseline: &Gist) -> Option<u64> {
        match self {
            Self::Times(times) => Some(times.saturating_mul((run.steps + baseline.steps).max(LEAST_STEPS))),
            Self::Unlimited => None,
        }
    }
}
