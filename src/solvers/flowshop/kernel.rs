//! What the tuned kernel and its plain twin both do: bound all the children of a node.

use std::any::Any;

use super::node::Placement;
use crate::problem::Cost;

#[derive(Clone, Copy, Debug)]
pub(super) struct Child {
    pub placement: Placement,
    pub bound: Cost,
}

#[derive(Debug, Default)]
pub struct Workspace {
    pub(super) children: Vec<Child>,
    /// Its type depends on the kernel.
    pub(super) scratch: Option<Box<dyn Any + Send>>,
}

pub(super) trait Kernel: Send + Sync {
    /// Adds the children of the node with this `path` to the workspace, by the numbers of their jobs.
    ///
    /// Forward branching adds them all. Branching at both ends adds those below `cutoff`, of the end that has fewer
    /// such, or else the larger sum of bounds, or else of the prefix.
    fn bound_children(&self, path: &[Placement], cutoff: Cost, workspace: &mut Workspace);
}

/// The pairs of machines, the earlier first.
pub(super) fn pairs(machines: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..machines).flat_map(move |first| (first + 1..machines).map(move |second| (first, second)))
}
