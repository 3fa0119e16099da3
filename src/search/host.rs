//! What the processors that one host thread runs have in common, and lend to each step.

use std::any::Any;

use super::memory::HostMemory;
use super::node_log::NodeLog;
use super::solver::{Nodes, PoolStatus};
use super::tally::{Leftovers, Tally, least};
use crate::blame::{Culprit, PartFault};
use crate::control::Control;
use crate::problem::{Context, Cost};
use crate::units::Instant;
use crate::work::WorkTally;

/// A step that goes on asking for iterations after so many were refused is taken never to end.
const MOST_REFUSALS: u64 = 10_000_000;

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
    /// A part has said that it cannot go on.
    Failed(String),
}

/// Only two things in it steer a search: the problem's context, and `max_nodes`, which is compared with the count over
/// all of its processors. The tally and the log only watch.
#[derive(Default)]
pub struct HostState {
    pub(super) context: Context,
    /// A `Scratch`, once one was needed.
    pub(super) scratch: Option<Box<dyn Any + Send>>,
    max_nodes: Option<u64>,
    /// How often an iteration was refused for that limit.
    refusals: u64,
    /// The value of the verified solution that the run started with.
    pub(super) heuristic: Option<Cost>,
    pub stop: Option<Stop>,
    pub tally: Tally,
    pub log: Option<NodeLog>,
    pub memory: HostMemory,
    /// Nodes that the host had no room for.
    pub abandoned: Leftovers,
    /// The most that a pool held between the iterations of this step, if it had several.
    pub fullest_pool: Option<PoolStatus>,
    reported: u64,
}

impl HostState {
    pub fn new(context: Context, max_nodes: Option<u64>, heuristic: Option<Cost>, control: &Control) -> Self {
        Self { context, max_nodes, heuristic, memory: HostMemory::new(control), ..Self::default() }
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

    #[inline]
    pub fn must_stop(&self) -> bool {
        self.stop.is_some() || self.context.control.as_ref().is_some_and(Control::is_cancelled)
    }

    /// Stops the run for `max_nodes`, with live nodes left.
    #[cold]
    pub(super) fn refuse_iteration(&mut self, processor: usize) {
        self.halt(Stop::MaxNodes);
        self.refusals += 1;
        if self.refusals > MOST_REFUSALS {
            let words = format!(
                "keeps calling `iterate` on processor {processor} after max_nodes has stopped the run; let each step \
                 make a bounded number of iterations"
            );
            PartFault { culprit: Culprit::Scheme, words }.raise();
        }
    }

    /// The first reason given stands, unless a checker trips.
    #[cold]
    pub fn halt(&mut self, stop: Stop) {
        let is_broken = |stop: &Stop| matches!(stop, Stop::Broken(_) | Stop::Failed(_));
        if self.stop.as_ref().is_none_or(|first| is_broken(&stop) && !is_broken(first)) {
            self.stop = Some(stop);
        }
    }

    /// Stops the run for want of host memory. The nodes that did not fit are dropped, and still count as unsearched.
    #[cold]
    pub fn abandon(&mut self, nodes: usize, least_key: Option<Cost>) {
        self.abandoned.add(nodes, least_key);
        self.halt(Stop::HostMemory);
    }

    /// The same for a message.
    #[cold]
    pub fn abandon_message(&mut self, nodes: Option<Nodes>) {
        self.abandon(nodes.as_ref().map_or(0, Nodes::len), nodes.and_then(|nodes| nodes.least_key()));
    }

    /// Stops the run if it takes too much of the host, with `bytes` that only its machine can know of.
    pub fn measure_memory(&mut self, bytes: u64) {
        if !self.memory.measure(bytes.saturating_add(self.tally.host_bytes())) {
            self.halt(Stop::HostMemory);
        }
    }

    /// Tells `control` how far the run is.
    pub fn report_progress(&mut self, control: &Control, now: Instant) {
        let nodes = self.tally.bounded - std::mem::replace(&mut self.reported, self.tally.bounded);
        control.add_progress(nodes, self.tally.best.as_ref().map(|best| best.value), now.0);
    }

    /// Notes what the parts have forgone. Stops the run if one has failed, was cut short, or has counted work that has no price.
    #[cold]
    pub fn check_context(&mut self) {
        self.tally.forgone = least(self.tally.forgone, self.context.forgone);
        if let Some(cause) = self.context.failure.clone() {
            self.halt(Stop::Failed(cause));
        } else if self.context.was_cut_short {
            self.halt(Stop::Cancelled);
        } else if let Some(name) = self.context.work.undeclared {
            self.halt(Stop::Broken(format!(
                "`{name}` was counted, but no part of the run lists it among its settings, or they list over 32 kinds"
            )));
        }
    }

    /// The checks at the end of a run. `announced` is the value that processor 0 would print.
    pub fn audit(&mut self, leftovers: Leftovers, announced: Option<Cost>) {
        self.check_context();
        if let Some(fault) = self.tally.fault(self.stop.is_none(), leftovers.nodes, announced) {
            self.halt(Stop::Broken(fault));
        }
    }
}
