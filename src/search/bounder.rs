//! Bounding one node against a processor's incumbent, and checking any solution that comes of it.

use std::sync::Arc;

use super::gap::Allowance;
use super::host::{HostState, Stop};
use super::node_log::Fate;
use super::pool::PoolEntry;
use super::tally::{Found, least};
use crate::problem::{Bound, Context, Cost, Problem, round_up};

pub(super) struct Bounder<P> {
    pub problem: Arc<P>,
    incumbent: Option<Cost>,
    /// The incumbent less the gap.
    cutoff: Option<Cost>,
    allowance: Allowance,
    granularity: Cost,
}

impl<P: Problem> Bounder<P> {
    pub fn new(problem: Arc<P>, start: Option<Cost>, allowance: Allowance) -> Self {
        let mut bounder =
            Self { granularity: problem.granularity(), problem, incumbent: None, cutoff: None, allowance };
        bounder.set_incumbent(start);
        bounder
    }

    #[inline]
    pub fn incumbent(&self) -> Option<Cost> {
        self.incumbent
    }

    #[inline]
    pub fn set_incumbent(&mut self, incumbent: Option<Cost>) {
        if incumbent != self.incumbent {
            self.incumbent = incumbent;
            self.cutoff = incumbent.map(|incumbent| self.allowance.cutoff(incumbent));
        }
    }

    /// Before each call of the problem or the order.
    #[inline(always)]
    pub fn inform(&self, context: &mut Context) {
        context.incumbent = self.incumbent;
        context.target = self.cutoff;
    }

    /// Whether a node with this bound is worth searching.
    #[inline]
    pub fn is_live(&self, bound: Cost) -> bool {
        self.cutoff.is_none_or(|cutoff| bound < cutoff)
    }

    #[inline]
    fn improves(&self, value: Cost) -> bool {
        self.incumbent.is_none_or(|incumbent| value < incumbent)
    }

    /// Notes the end of a node that is not live. If only the gap ended it, no more than its bound is proved.
    #[inline]
    pub fn prune(&self, bound: Cost, host: &mut HostState) {
        if self.improves(bound) {
            host.tally.forgone = least(host.tally.forgone, Some(bound));
        }
    }

    /// Bounds a node, and makes the bound its key. False if that is the end of it.
    #[inline(always)]
    pub fn evaluate(
        &mut self,
        entry: &mut PoolEntry<P::Node>,
        workspace: &mut P::Workspace,
        host: &mut HostState,
    ) -> bool {
        host.tally.bounded += 1;
        self.inform(&mut host.context);
        entry.floor = entry.floor.max(entry.key);
        let (bound, fate) = match self.problem.bound(&mut entry.node, workspace, &mut host.context) {
            Bound::AtLeast(bound) => self.judge(entry, bound, host),
            Bound::Solved(value, solution) => {
                self.consider(value, &solution, entry.floor, host);
                (Some(value), Fate::Solution)
            }
            Bound::Infeasible => (None, Fate::Infeasible),
            Bound::Offer { bound, value, solution } => {
                self.consider(value, &solution, Cost::MIN, host);
                self.judge(entry, bound, host)
            }
        };
        if let Some(log) = &mut host.log {
            log.bounded(entry.logged(), bound, fate);
        }
        if entry.depth == 0 && fate != Fate::Survived {
            self.check_root(host);
        }
        fate == Fate::Survived
    }

    /// Also gives the bound as it is counted for `critical_nodes`.
    #[inline(always)]
    fn judge(&self, entry: &mut PoolEntry<P::Node>, bound: Cost, host: &mut HostState) -> (Option<Cost>, Fate) {
        entry.key = bound;
        let rounded = round_up(bound, self.granularity);
        if !self.is_live(rounded) {
            self.prune(rounded, host);
            return (Some(rounded), Fate::CutOff);
        }
        let counted = if host.context.eager { bound } else { rounded };
        host.tally.count_survivor(counted);
        (Some(counted), Fate::Survived)
    }

    /// Takes a solution if it is better. No solution where it was found can be worth less than `floor`.
    #[cold]
    fn consider(&mut self, value: Cost, solution: &P::Solution, floor: Cost, host: &mut HostState) {
        if !self.improves(value) || host.context.failure.is_some() {
            return;
        }
        let scale = self.problem.value_scale();
        let [said, bound] = [value, floor].map(|cost| scale.shown(cost));
        match verified(&*self.problem, solution) {
            Err(cause) => host.halt(Stop::Broken(cause)),
            Ok(found) if found.value != value => {
                let worth = scale.shown(found.value);
                host.halt(Stop::Broken(format!("a solution said to be worth {said} is worth {worth}")));
            }
            Ok(_) if value < floor.saturating_sub(scale.slack()) => {
                host.halt(Stop::Broken(format!("a solution worth {said} lies below a node with the bound {bound}")));
            }
            Ok(found) => {
                self.set_incumbent(Some(value));
                host.tally.add_find(found);
            }
        }
    }

    /// A search that ends at its root meets no solution that could contradict the root's bound, but the heuristic's may.
    ///
    /// A bound may owe something to the incumbent, so the root is bounded again without one, and at no cost.
    #[cold]
    fn check_root(&self, host: &mut HostState) {
        let Some(known) = host.heuristic.filter(|_| host.context.failure.is_none()) else { return };
        let context = &mut Context { incumbent: None, target: None, ..host.context.clone() };
        let bound = match self.problem.bound(&mut self.problem.root(), &mut P::Workspace::default(), context) {
            Bound::AtLeast(bound) | Bound::Solved(bound, _) | Bound::Offer { bound, .. } => Some(bound),
            Bound::Infeasible => None,
        };
        if let Some(cause) = &context.failure {
            return host.context.fail(cause);
        }
        let scale = self.problem.value_scale();
        let claim = match bound {
            Some(bound) if bound <= known.saturating_add(scale.slack()) => return,
            Some(bound) => format!("has the bound {}", scale.shown(bound)),
            None => "is said to be infeasible".to_owned(),
        };
        let known = scale.shown(known);
        host.halt(Stop::Broken(format!("the root {claim}, but the heuristic's solution is worth {known}")));
    }
}

pub(super) fn verified<P: Problem>(problem: &P, solution: &P::Solution) -> Result<Found, String> {
    let value = problem.verify(solution).map_err(|cause| format!("a solution is not feasible: {cause}"))?;
    let granularity = problem.granularity();
    if granularity > 1 && value % granularity != 0 {
        let scale = problem.value_scale();
        let [value, granularity] = [scale.shown(value), scale.distance(granularity)];
        return Err(format!("a solution is worth {value}, which is no multiple of the granularity, {granularity}"));
    }
    let solution = serde_json::to_value(solution).map_err(|cause| format!("a solution cannot be printed: {cause}"))?;
    Ok(Found { value, solution })
}
