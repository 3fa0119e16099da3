//! Which round of a shared pool a step belongs to.

use crate::run::Spec;
use crate::scheme::Scheme;

/// Processor 0 stores the root in a step of its own, and then has the first step of every round.
#[derive(Clone, Copy, Debug)]
pub struct RoundCounter {
    /// `None` under a scheme that has no rounds.
    steps_of_first: Option<u64>,
}

impl RoundCounter {
    pub fn new(spec: &Spec) -> Self {
        Self { steps_of_first: (spec.scheme() == Scheme::SharedPool).then_some(0) }
    }

    pub fn step(&mut self, processor: usize) {
        self.steps_of_first = self.steps_of_first.map(|steps| steps + u64::from(processor == 0));
    }

    pub fn now(self) -> Option<u64> {
        self.steps_of_first?.checked_sub(1)
    }
}
