//! What the processors that one host thread runs have in common, and lend to each step.

use std::any::Any;

use super::node_log::NodeLog;
use super::tally::{Leftovers, Tally};
use crate::control::Control;
use crate::problem::{Context, Cost, Tests};
use crate::units::Instant;
use crate::work::WorkTally;

/// Why a run ended before its search did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    OutOfMemory {
        processor: usize,
    },
    MaxNodes,
    MaxTime,
    HostMemory,
    Cancelled,
    ClockOverflow,
    /// A checker tripped.
    Broken(String),
}

#[derive(Default)]
pub struct HostState {
    pub(super) context: Context,
    /// A `Scratch`, once one was needed.
    pub(super) scratch: Option<Box<dyn Any + Send>>,
    max_nodes: Option<u64>,
    pub stop: Option<Stop>,
    pub tally: Tally,
    pub log: Option<NodeLog>,
    reported: u64,
}

impl HostState {
    pub fn new(tests: Tests, eager: bool, work: WorkTally, max_nodes: Option<u64>, log: Option<NodeLog>) -> Self {
        let context = Context { tests, eager, work, exact_ties: log.is_some(), ..Context::default() };
        Self { context, max_nodes, log, ..Self::default() }
    }

    /// All the work done so far.
    #[inline]
    pub fn work(&mut self) -> &mut WorkTally {
        &mut self.context.work
    }

    #[inline]
    pub(super) fn is_at_node_limit(&self) -> bool {
        self.max_nodes.is_some_and(|most| self.tally.bounded >= most)
    }

    /// The first reason given stands, unless a checker trips.
    #[cold]
    pub fn halt(&mut self, stop: Stop) {
        let is_broken = |stop: &Stop| matches!(stop, Stop::Broken(_));
        if self.stop.as_ref().is_none_or(|first| is_broken(&stop) && !is_broken(first)) {
            self.stop = Some(stop);
        }
    }

    /// Tells `control` how far the run is, and stops the run if its nodes take too much of the host.
    pub fn report(&mut self, control: &Control, now: Instant, node_bytes: u64) {
        self.report_progress(control, now);
        self.check_work();
        if !control.allows_memory(node_bytes.saturating_add(self.tally.host_bytes())) {
            self.halt(Stop::HostMemory);
        }
    }

    pub fn report_progress(&mut self, control: &Control, now: Instant) {
        let nodes = self.tally.bounded - std::mem::replace(&mut self.reported, self.tally.bounded);
        control.add_progress(nodes, self.tally.best.as_ref().map(|best| best.value), now.0);
    }

    pub fn check_work(&mut self) {
        if let Some(name) = self.context.work.undeclared {
            self.halt(Stop::Broken(format!(
                "`{name}` was counted, but no part of the run lists it among its settings"
            )));
        }
    }

    /// The checks at the end of a run. `announced` is the value that processor 0 would print.
    pub fn audit(&mut self, leftovers: Leftovers, announced: Option<Cost>) {
        self.check_work();
        if let Some(fault) = self.tally.fault(self.stop.is_none(), leftovers.nodes, announced) {
            self.halt(Stop::Broken(fault));
        }
    }
}
