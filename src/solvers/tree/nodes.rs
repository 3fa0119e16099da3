//! What a search needs of a tree, however its nodes come about.

use crate::problem::{Bound, Cost};

pub(super) const MAX_WORK: u64 = 1_000_000_000_000;
/// No bound or solution is further from zero, which leaves room for sums and percentages.
pub(super) const MAX_VALUE: Cost = 1 << 50;

/// The nodes of a tree. A solution is the name of a leaf.
pub(super) trait TreeNodes: Send + Sync + 'static {
    type Node: Copy + Send + 'static;

    fn root(&self) -> Self::Node;

    fn bound(&self, node: Self::Node) -> Bound<String>;

    /// Hands over the children, from right to left.
    fn branch(&self, node: Self::Node, child: impl FnMut(Self::Node));

    /// The operations that bounding it takes, if it differs from the tree's other nodes.
    fn work(&self, _node: Self::Node) -> Option<u64> {
        None
    }

    fn name(&self, node: Self::Node) -> Option<String>;

    /// The value of the solution called `name`.
    fn solution(&self, name: &str) -> Option<Cost>;
}

/// A node of an explicit or a random tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TreePlace {
    /// The place in an explicit tree's list, or in a random tree's breadth-first order.
    pub index: u64,
    pub depth: u32,
    /// The bound, or a solution's value.
    pub value: Cost,
}
