//! Bounding one node against a processor's incumbent, and checking any solution that comes of it.

use std::sync::Arc;

use super::host::{HostState, Stop};
use super::node_log::Fate;
use super::pool::Entry;
use super::tally::Found;
use crate::problem::{Bound, Cost, Problem, round_up};

pub(super) struct Bounder<P> {
    pub problem: Arc<P>,
    pub incumbent: Option<Cost>,
    pub granularity: Cost,
}

impl<P: Problem> Bounder<P> {
    #[inline]
    pub fn can_improve(&self, bound: Cost) -> bool {
        self.incumbent.is_none_or(|incumbent| bound < incumbent)
    }

    /// Bounds a node, and makes the bound its key. False if that is the end of it.
    pub fn evaluate(&mut self, entry: &mut Entry<P::Node>, workspace: &mut P::Workspace, host: &mut HostState) -> bool {
        host.tally.bounded += 1;
        host.context.incumbent = self.incumbent;
        let (bound, fate) = match self.problem.bound(&mut entry.node, workspace, &mut host.context) {
            Bound::AtLeast(bound) => {
                entry.key = bound;
                let rounded = round_up(bound, self.granularity);
                if self.can_improve(rounded) {
                    let counted = if host.context.eager { bound } else { rounded };
                    *host.tally.survivors.entry(counted).or_default() += 1;
                    (Some(counted), Fate::Survived)
                } else {
                    (Some(rounded), Fate::CutOff)
                }
            }
            Bound::Solved(value, solution) => {
                if self.can_improve(value) {
                    self.accept(value, &solution, entry.key, host);
                }
                (Some(value), Fate::Solution)
            }
            Bound::Infeasible => (None, Fate::Infeasible),
        };
        if let Some(log) = &mut host.log {
            log.bounded(entry.logged(), bound, fate);
        }
        fate == Fate::Survived
    }

    #[cold]
    fn accept(&mut self, value: Cost, solution: &P::Solution, key: Cost, host: &mut HostState) {
        match verified(&*self.problem, solution) {
            Err(cause) => host.halt(Stop::Broken(cause)),
            Ok(found) if found.value != value => {
                host.halt(Stop::Broken(format!("a solution said to be worth {value} is worth {}", found.value)));
            }
            Ok(_) if value < key => {
                host.halt(Stop::Broken(format!("a solution worth {value} lies below a node with the bound {key}")));
            }
            Ok(found) => {
                self.incumbent = Some(value);
                host.tally.finds.push(value);
                if host.tally.best.as_ref().is_none_or(|best| value < best.value) {
                    host.tally.best = Some(found);
                }
            }
        }
    }
}

pub(super) fn verified<P: Problem>(problem: &P, solution: &P::Solution) -> Result<Found, String> {
    let value = problem.verify(solution).map_err(|cause| format!("a solution is not feasible: {cause}"))?;
    let solution = serde_json::to_value(solution).map_err(|cause| format!("a solution cannot be printed: {cause}"))?;
    Ok(Found { value, solution })
}
