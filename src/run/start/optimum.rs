//! The search for the optimum that a start such as `+2%` needs.
//!
//! On one tree it is always the same search, so whether a run's limits allow it does not depend on which run made it first.

use std::sync::PoisonError;

use super::setting::Start;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::{Unit, count};
use crate::names::option;
use crate::problem::Cost;
use crate::run::instance::{InstanceTree, OptimumSearch};
use crate::run::{Instance, Limit, Outcome, Spec};
use crate::sim::limits::MAX_TIME;
use crate::units::Duration;

/// What the search may take whatever the run's limits, so that a small limit can be studied. On the bundled problems
/// it is about a second of the host's time.
const ALWAYS_ALLOWED: Allowance = Allowance { nodes: 1_000_000, nanoseconds: 1_000_000_000_000 };

/// How a run is made. It is handed in, since a run in turn needs its start.
pub type Simulate = fn(&Instance, &Spec, &Control) -> Result<Outcome>;

#[derive(Clone, Copy)]
struct Allowance {
    nodes: u64,
    nanoseconds: u64,
}

impl Allowance {
    fn of(instance: &Instance, spec: &Spec) -> Self {
        // Model 1 let the search take any time, and its runs must still give their results.
        let time = spec.values.get(&MAX_TIME).filter(|_| spec.model() > 1).map_or(u64::MAX, |time| time.0);
        let nodes = spec.max_nodes(instance).unwrap_or(u64::MAX);
        Self { nodes, nanoseconds: time.saturating_mul(spec.processors() as u64) }
    }

    fn covers(self, search: OptimumSearch) -> bool {
        search.nodes <= self.nodes && search.nanoseconds <= self.nanoseconds
    }

    /// A search that stops only once it has taken more than this.
    fn spec(self, instance: &Instance, tree: &InstanceTree) -> Result<Spec> {
        let plain = Spec::for_model(1)?.with_settings_of(instance).with_processors(1).with_memory(None);
        let spec = tree.settings.iter().try_fold(plain, |spec, (name, value)| spec.with(name, value))?;
        let spec = spec.with_incumbent(Start::Heuristic).with_max_nodes(self.nodes.saturating_add(1));
        Ok(spec.with_value(&MAX_TIME, Some(Duration(self.nanoseconds))))
    }
}

/// The published optimum, or else the one that a search finds. `None` if there is no solution, or if `control` is
/// cancelled first.
pub fn optimum(
    instance: &Instance,
    spec: &Spec,
    tree: &InstanceTree,
    control: &Control,
    simulate: Simulate,
) -> Result<Option<Cost>> {
    if let Some(published) = instance.published() {
        return Ok(published.optimum);
    }
    let kept = || tree.optimum_search.lock().unwrap_or_else(PoisonError::into_inner);
    let own = Allowance::of(instance, spec);
    for allowance in [own, ALWAYS_ALLOWED] {
        let mut search = *kept();
        if search.optimum.is_none() && allowance.covers(search) {
            let outcome = simulate(instance, &allowance.spec(instance, tree)?, control)?;
            if outcome.limit == Some(Limit::Interrupted) {
                return Ok(None);
            } else if outcome.limit == Some(Limit::HostMemory) {
                let cap = option("host-memory", "the cap");
                return Err(stopped(&format!("the cap on host memory stopped the search for it; raise {cap}")));
            }
            let optimum = outcome.status.is_finished().then_some(outcome.best_value);
            search =
                OptimumSearch { nodes: outcome.nodes_bounded, nanoseconds: outcome.simulated_nanoseconds, optimum };
            let mut kept = kept();
            if kept.optimum.is_none() && (optimum.is_some() || search.nodes >= kept.nodes) {
                *kept = search;
            }
        }
        if let Some(optimum) = search.optimum.filter(|_| allowance.covers(search)) {
            return Ok(optimum);
        }
    }
    // Which limit came first would depend on how far another run had taken the search.
    let nodes = (own.nodes < u64::MAX).then(|| format!("{} nodes (max_nodes)", count(own.nodes)));
    let time = Unit::Seconds.show_round(Duration(own.nanoseconds).seconds());
    let time = (own.nanoseconds < u64::MAX).then(|| format!("{time} (max_time of all the processors together)"));
    let limits = [nodes, time].into_iter().flatten().collect::<Vec<_>>().join(" and ");
    Err(stopped(&format!("the search for it was stopped, since it may take only {limits}; raise the limit")))
}

fn stopped(cause: &str) -> Error {
    Error::input("incumbent", format!("a share above the optimum needs the optimum, and {cause}, or give a number"))
}
