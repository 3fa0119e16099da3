//! The estimate that a progress bar would show, at any moment of a run.

use crate::control::SearchProgress;
use crate::run::Forecaster;
use crate::{Control, Cost, Instance, Spec};

/// What is made of a run's size. A bar shows a share only if it is predictable and no lower bound.
#[derive(Clone, Copy, Debug)]
pub struct ShownEstimate {
    /// Of the whole run.
    pub nodes: f64,
    /// The probes disagree, and this is the least of them.
    pub is_lower_bound: bool,
    /// Estimates are made at all for this kind of instance.
    pub is_predictable: bool,
}

/// The estimate after `nodes` nodes.
///
/// `incumbents` holds the run's start, and then each better value, with the nodes bounded before it. The bar is taken
/// to have been drawn once in every `period` nodes.
pub fn estimate_after(
    instance: &Instance,
    spec: &Spec,
    incumbents: &[(u64, Cost)],
    nodes: u64,
    period: u64,
) -> Option<ShownEstimate> {
    let mut forecaster = Forecaster::new(instance, spec);
    let estimate = |nodes: u64| {
        let (improved_at, incumbent) = incumbents.iter().rfind(|(before, _)| *before <= nodes).copied().unzip();
        let reading =
            SearchProgress { nodes, incumbent, improved_at: improved_at.unwrap_or(0), simulated_nanoseconds: 0 };
        forecaster.estimate_anyway(&reading, &Control::default())
    };
    let moments = (period..nodes).step_by(period as usize).chain([nodes]);
    let last = moments.map(estimate).fold(None, |_, estimate| estimate)?;
    Some(ShownEstimate {
        nodes: last.nodes,
        is_lower_bound: last.is_lower_bound,
        is_predictable: instance.is_predictable(),
    })
}
