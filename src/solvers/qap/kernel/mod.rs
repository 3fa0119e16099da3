//! Ways to compute the Gilmore–Lawler bound. All give the same answers, and differ only in the host time they take.
//!
//! `small` is the fastest, for n ≤ 32 and no negative entry. It takes a child's costs from its parent's, and tries for
//! an early exit with estimated duals, where most fathomed nodes end. Only then does it find a matching and the paper's
//! duals. `wide` takes any instance, and `nested` hands deep subtrees to `small`. `plain` is the twin for tests.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod lanes;
mod nested;
mod plain;
mod portable;
pub mod small;
pub mod wide;

use std::any::Any;

use super::QapInstance;
use super::node::{INLINE_SIZE, Node};
use super::rules::Goal;
use crate::problem::Cost;
use crate::solvers::Instructions;
use portable::Portable;

/// A method of bounding, prepared for one instance.
pub(super) trait Kernel: Send + Sync {
    /// The bound of a node with two or more free locations; or, if that reaches `goal.stop`, any value that does.
    ///
    /// A node that is not fathomed is left with its forced assignments or its branching, and the workspace with the
    /// reduced costs of its children.
    fn bound(&self, instance: &QapInstance, node: &mut Node, goal: &Goal, workspace: &mut Workspace) -> Cost;

    /// Says that the children of `node` are to be bounded next, and that it was not the last to be bounded itself.
    fn expect_children(&self, _node: &Node, _workspace: &mut Workspace) {}

    /// The size of the numbers that it works in.
    fn lane_bits(&self) -> u32;
}

/// One processor's scratch space.
#[derive(Default)]
pub struct Workspace {
    /// The reduced costs of the children of the node last bounded, by facility.
    pub(super) increases: Vec<Cost>,
    /// The small kernel's, whose type depends on its lanes.
    ancestors: Option<Box<dyn Any + Send>>,
    wide: Option<Box<wide::WideScratch>>,
    stay: Option<Box<nested::Stay>>,
}

/// The fastest kernel for `instance` on `instructions`, or with none the plain one.
pub(super) fn choose(instance: &QapInstance, instructions: Option<Instructions>) -> Box<dyn Kernel> {
    let Some(instructions) = instructions else { return Box::new(plain::Plain) };
    let small = match instructions {
        Instructions::Portable => small::kernel::<Portable>(instance),
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2(avx2) => avx2::small_kernel(avx2, instance),
    };
    small.unwrap_or_else(|| {
        let outer = wide::narrowest(instance, instructions);
        let nests = instance.n > INLINE_SIZE && small::may_hold(instance, INLINE_SIZE, u32::MAX);
        if nests { Box::new(nested::Nested { outer, instructions }) } else { outer }
    })
}

/// No cell of any node's cost matrix is further from zero than this.
///
/// A cell pairs off the entries of a row of distances with those of a row of flows, and at most does the same for two
/// columns. No pairing passes that of the largest sizes of each rank, in order.
pub fn largest_cell(instance: &QapInstance) -> u128 {
    let n = instance.n;
    let envelope = |matrix: &[Cost], (across, along): (usize, usize)| {
        let mut largest = vec![0; n - 1];
        for line in 0..n {
            let others = (0..n).filter(|&other| other != line);
            let mut sizes: Vec<_> = others.map(|other| matrix[line * across + other * along].unsigned_abs()).collect();
            sizes.sort_unstable();
            largest.iter_mut().zip(sizes).for_each(|(largest, size)| *largest = size.max(*largest));
        }
        largest.into_iter().map(u128::from)
    };
    let paired = |steps| -> u128 {
        envelope(&instance.distance, steps).zip(envelope(&instance.flow, steps)).map(|(d, f)| d * f).sum()
    };
    let alone = (0..n * n).map(|cell| instance.alone(cell / n, cell % n).unsigned_abs()).max().unwrap_or(0);
    paired((n, 1)) + paired((1, n)) + u128::from(alone)
}

/// Pairs of matrices (A, B) such that facility i at location k, with j at l, costs the sum of `A[l][k] × B[j][i]`.
///
/// There are two, one for each direction, unless a symmetric matrix lets them be folded into one.
pub(super) fn couplings(instance: &QapInstance) -> Vec<(Vec<Cost>, Vec<Cost>)> {
    let QapInstance { distance, flow, .. } = instance;
    let (distance_back, flow_back) = (instance.transposed(distance), instance.transposed(flow));
    // A sum can overflow only where the other matrix is all zeros.
    let both_ways = |out: &[Cost], back: &[Cost]| out.iter().zip(back).map(|(a, b)| a.wrapping_add(*b)).collect();
    if distance_back == *distance {
        vec![(distance_back, both_ways(flow, &flow_back))]
    } else if flow_back == *flow {
        vec![(both_ways(distance, &distance_back), flow_back)]
    } else {
        vec![(distance.clone(), flow.clone()), (distance_back, flow_back)]
    }
}
