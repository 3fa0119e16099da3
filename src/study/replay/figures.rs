//! What the paper's tables say of a run, and the same of ours.

use crate::run::{Outcome, Status};

/// A run that did not finish has only a status.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figures {
    pub status: Status,
    pub seconds: Option<f64>,
    pub speedup: Option<f64>,
    pub nodes: Option<u64>,
    pub critical: Option<u64>,
    /// Implied by the other figures and those of one processor.
    pub utilisation: Option<f64>,
}

impl Figures {
    pub(super) fn of(outcome: &Outcome, baseline: Option<&Outcome>) -> Self {
        let seconds = outcome.status.is_finished().then_some(outcome.simulated_seconds);
        let nodes = seconds.map(|_| outcome.nodes_bounded);
        let critical = outcome.critical_nodes;
        let own = Self { status: outcome.status, seconds, speedup: None, nodes, critical, utilisation: None };
        let Some(one) = baseline.map(|baseline| Self::of(baseline, None)) else { return own };
        let speedup = one.seconds.zip(seconds).map(|(one, many)| one / many).filter(|ratio| ratio.is_finite());
        Self { speedup, utilisation: own.utilisation_over(&one, outcome.per_processor.len() as u64), ..own }
    }

    /// The share of the processors' time that the nodes fill, if each takes as long as on `one` processor. It does
    /// not depend on the size of either tree.
    pub(super) fn utilisation_over(&self, one: &Self, processors: u64) -> Option<f64> {
        let share = Quantity::NodeTime.of(one)? / (processors as f64 * Quantity::NodeTime.of(self)?);
        share.is_finite().then_some(share)
    }
}

/// Something on which a run can be compared with the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Time,
    Nodes,
    Speedup,
    Utilisation,
    Critical,
    NodeTime,
}

impl Quantity {
    pub fn of(self, figures: &Figures) -> Option<f64> {
        match self {
            Self::Time => figures.seconds,
            Self::Nodes => Some(figures.nodes? as f64),
            Self::Speedup => figures.speedup,
            Self::Utilisation => figures.utilisation,
            Self::Critical => Some(figures.critical? as f64),
            Self::NodeTime => Some(figures.seconds? / figures.nodes? as f64),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Nodes => "nodes",
            Self::Speedup => "speedup",
            Self::Utilisation => "implied utilisation",
            Self::Critical => "critical nodes",
            Self::NodeTime => "time a node",
        }
    }
}
