//! Whether a shop can reach the makespan that its file states.

use crate::problem::{Bound, Context, Cost, Problem};
use crate::solvers::jobshop::{JobShop, ShopInstance};

/// The search may bound this many nodes, over the sum of the squares of the machines' loads: a few milliseconds.
const EFFORT: u64 = 400_000;

/// The longest job or the fullest machine, which is a bound in whatever order jobs take their steps.
pub(super) fn open_shop_bound(instance: &ShopInstance) -> Cost {
    let mut loads = vec![0; instance.machines];
    instance.jobs.iter().flatten().for_each(|step| loads[step.machine] += step.duration);
    loads.into_iter().fold(longest_job(instance), Cost::max)
}

pub(super) fn longest_job(instance: &ShopInstance) -> Cost {
    instance.jobs.iter().map(|job| job.iter().map(|step| step.duration).sum()).max().unwrap_or(0)
}

/// True only if a short search proves that every schedule is longer than `value`.
pub(super) fn is_out_of_reach(instance: &ShopInstance, value: Cost) -> bool {
    if value < open_shop_bound(instance) {
        return true;
    }
    let shop = JobShop::new(instance.clone());
    let mut context = Context { incumbent: Some(value.saturating_add(1)), ..Context::default() };
    let mut stack = vec![shop.root()];
    let mut workspace = Default::default();
    for _ in 0..EFFORT / shop.shop().squares {
        let Some(mut node) = stack.pop() else { break };
        match shop.bound(&mut node, &mut workspace, &mut context) {
            Bound::Solved(makespan, _) if makespan <= value => return false,
            Bound::AtLeast(bound) if bound <= value => {
                shop.branch(node, &mut workspace, &mut context, &mut |child, _| stack.push(child));
            }
            Bound::Offer { .. } => return false,
            Bound::Solved(..) | Bound::AtLeast(_) | Bound::Infeasible => {}
        }
    }
    stack.is_empty()
}
