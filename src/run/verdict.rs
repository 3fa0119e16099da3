//! What a search has proved by the time it ends, on any kind of machine.

use serde::Serialize;

use super::instance::Instance;
use super::outcome::{Limit, Outcome, Status};
use super::start::StartingPoint;
use super::values_json::serialize_with_values;
use crate::error::{Error, Result};
use crate::problem::{Cost, round_up};
use crate::search::{HostState, Leftovers, Solver, Stop, least};
use crate::value_scale::ValueScale;

/// What a search has proved. Each field means what it does in an [`Outcome`].
#[derive(Clone, Debug, Serialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Verdict {
    pub status: Status,
    pub limit: Option<Limit>,
    #[serde(skip)]
    pub(crate) full_processor: Option<usize>,
    pub best_value: Option<Cost>,
    pub solution: Option<serde_json::Value>,
    pub starting_value: Option<Cost>,
    pub lower_bound: Option<Cost>,
    pub gap: Option<Cost>,
    #[serde(skip)]
    pub value_scale: ValueScale,
    pub critical_nodes: Option<u64>,
}

serialize_with_values!(Verdict);

impl Verdict {
    pub(super) fn new(
        solver: &dyn Solver,
        instance: &Instance,
        start: StartingPoint,
        host: &HostState,
        left: Leftovers,
    ) -> Result<Self> {
        let best = host.tally.best.clone().or(start.solution);
        let (best_value, solution) = best.map(|found| (found.value, found.solution)).unzip();
        let incumbent = best_value.or(start.value);
        let unsearched = least(left.least_key, host.tally.forgone).map(|key| round_up(key, solver.granularity()));
        // Until the root is bounded, nothing is known.
        let lower_bound =
            least(incumbent, unsearched).filter(|_| host.tally.bounded > 0 && left.least_key != Some(Cost::MIN));
        let stopped = |limit: Limit| (Status::Limit, Some(limit), None);
        let (status, limit, full_processor) = match host.stop.clone() {
            None if least(incumbent, unsearched) != incumbent => (Status::WithinGap, None, None),
            None => (if solution.is_some() { Status::Optimal } else { Status::NoBetterSolution }, None, None),
            Some(Stop::OutOfMemory { processor }) => (Status::OutOfMemory, None, Some(processor)),
            Some(Stop::MaxNodes) => stopped(Limit::MaxNodes),
            Some(Stop::MaxTime) => stopped(Limit::MaxTime),
            Some(Stop::HostMemory) => stopped(Limit::HostMemory),
            Some(Stop::Cancelled) => stopped(Limit::Interrupted),
            Some(Stop::ClockOverflow) => {
                return Err(Error::input("machine", "its times run past the simulated clock's end, at 584 years"));
            }
            Some(Stop::Broken(cause)) => return Err(Error::Check(cause)),
            Some(Stop::Failed(cause)) => {
                return Err(Error::Failed(format!("the run of `{}` failed: {cause}", instance.name())));
            }
        };
        Ok(Self {
            status,
            limit,
            full_processor,
            best_value,
            solution,
            starting_value: start.value,
            lower_bound,
            gap: best_value.zip(lower_bound).map(|(best, bound)| best.saturating_sub(bound)),
            value_scale: solver.value_scale(),
            critical_nodes: status.is_proof().then(|| host.tally.critical_nodes(incumbent)),
        })
    }
}

impl From<&Outcome> for Verdict {
    fn from(outcome: &Outcome) -> Self {
        Self {
            status: outcome.status,
            limit: outcome.limit,
            full_processor: outcome.full_processor,
            best_value: outcome.best_value,
            solution: outcome.solution.clone(),
            starting_value: outcome.starting_value,
            lower_bound: outcome.lower_bound,
            gap: outcome.gap,
            value_scale: outcome.value_scale,
            critical_nodes: outcome.critical_nodes,
        }
    }
}
