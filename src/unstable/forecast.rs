//! The estimate that a progress bar would show, at any moment of a run.

use crate::control::SearchProgress;
use crate::run::{Estimate, Forecaster};
use crate::{Control, Cost, Instance, Spec};

/// The estimate after `nodes` nodes. A bar shows it only if the instance [`is_predictable`].
///
/// `incumbents` holds the run's start, and then each better value, with the nodes bounded before it. The bar is taken
/// to have been drawn once in every `period` nodes.
pub fn estimate_after(
    instance: &Instance,
    spec: &Spec,
    incumbents: &[(u64, Cost)],
    nodes: u64,
    period: u64,
) -> Option<Estimate> {
    let mut forecaster = Forecaster::new(instance, spec);
    let estimate = |nodes: u64| {
        let (improved_at, incumbent) = incumbents.iter().rfind(|(before, _)| *before <= nodes).copied().unzip();
        let reading =
            SearchProgress { nodes, incumbent, improved_at: improved_at.unwrap_or(0), simulated_nanoseconds: 0 };
        forecaster.estimate_anyway(&reading, &Control::default())
    };
    let moments = (period..nodes).step_by(period as usize).chain([nodes]);
    moments.map(estimate).fold(None, |_, estimate| estimate)
}

pub fn is_predictable(instance: &Instance) -> bool {
    instance.is_predictable()
}
