//! What happens at a node and what it is charged, whichever kernel does the arithmetic.

use smallvec::{SmallVec, smallvec};

use super::shop::Shop;
use super::work;
use crate::problem::{Bound, Context, Cost, Tests};

/// The order of two operations of one machine: the earlier, then the later.
pub(super) type OrderedPair = (usize, usize);

/// The arc that each child adds to its parent's, if any. The child to try first comes last.
pub(super) type Children = SmallVec<[Option<OrderedPair>; 2]>;

/// More candidates than this for an end of a task interval count no further against its machine.
pub(super) const MANY_CANDIDATES: usize = 3;

/// A disjunctive graph in which some pairs have been ordered.
pub(super) trait Kernel {
    /// Works out heads, tails and Jackson's bound. `None` if there is a cycle or the bound reaches `limit`.
    fn relax(&mut self, limit: Cost) -> Option<Cost>;

    /// Adds the arcs that the tests infer from those heads and tails, and says whether there were any.
    fn test(&mut self, limit: Cost) -> bool;

    fn open_pairs(&self) -> u64;

    /// Whether starting every operation at its head keeps each machine to one at a time.
    fn is_schedule(&self) -> bool;

    fn head(&self, op: usize) -> Cost;

    /// The pair to branch on, in the order to try first. The heads must not be a schedule.
    fn branching_pair(&mut self, limit: Cost) -> OrderedPair;
}

/// Only schedules shorter than this are looked for.
fn limit(shop: &Shop, context: &mut Context) -> Cost {
    let limit = match context.tests() {
        // Without tests a bound owes nothing to the incumbent, so a tie with it can be reported.
        Tests::Pure => context.incumbent().map(|incumbent| incumbent.saturating_add(1)),
        _ => context.target(),
    };
    limit.unwrap_or(Cost::MAX).clamp(0, shop.total_duration + 1)
}

/// Tests and fresh heads and tails in turn, until the tests add no arc. Returns the bound.
#[inline]
fn fixed_point(shop: &Shop, kernel: &mut impl Kernel, context: &mut Context) -> Option<Cost> {
    let limit = limit(shop, context);
    loop {
        context.count(work::VISIT, 3 * shop.operations() as u64);
        let bound = kernel.relax(limit)?;
        if context.tests() == Tests::Pure {
            return Some(bound);
        }
        context.count(work::PAIR, kernel.open_pairs());
        if context.tests() == Tests::Full {
            context.count(work::SET, 2 * shop.squares);
        }
        if !kernel.test(limit) {
            return Some(bound);
        }
    }
}

pub(super) fn bound(shop: &Shop, kernel: &mut impl Kernel, context: &mut Context) -> Bound<Vec<Vec<Cost>>> {
    match fixed_point(shop, kernel, context) {
        None => Bound::Infeasible,
        Some(bound) if Some(bound) != context.incumbent() && kernel.is_schedule() => {
            Bound::Solved(bound, shop.schedule(|op| kernel.head(op)))
        }
        Some(bound) => Bound::AtLeast(bound),
    }
}

/// Branches on the kernel's graph, for which bounding gave `bound`.
pub(super) fn children(shop: &Shop, kernel: &mut impl Kernel, bound: Cost, context: &mut Context) -> Children {
    let pure = context.tests() == Tests::Pure;
    // An eager node has waited in a pool, and the incumbent may have fallen meanwhile.
    let retest = context.is_eager() && !pure;
    if retest && fixed_point(shop, kernel, context).is_none() {
        Children::new()
    } else if kernel.is_schedule() {
        // Only bounding can report a solution.
        smallvec![None]
    } else {
        context.count(work::SET, shop.squares);
        // Slack is measured from the bound in a pure search, so that its tree is one fixed tree.
        let (first, second) = kernel.branching_pair(if pure { bound + 1 } else { limit(shop, context) });
        smallvec![Some((second, first)), Some((first, second))]
    }
}
