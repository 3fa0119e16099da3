//! What became of single nodes, kept only for an observer who asks.

use crate::footprint::ALLOCATION_BYTES;
use crate::problem::Cost;

/// The most subtrees that a log tells apart at one depth, besides the first.
const WIDEST_LOG: u32 = 4096;
/// A log takes this many subtrees however wide the tree is, which for a short search is all of them.
const FIRST_LOGGED: usize = 16_384;

#[derive(Clone, Debug)]
pub struct NodeLog {
    /// The nodes bounded in the last step.
    pub nodes: Vec<BoundedNode>,
    /// The nodes taken from a pool in the last step, and not dropped there.
    pub expanded: Vec<LoggedNode>,
    /// The nodes near the root, each after its parent. Of a node's children, all are here or none, from right to left.
    pub subtrees: Vec<Subtree>,
    depth: u32,
    name_bytes: u64,
}

/// A node as the search knows it. It is the subtree's own root if their depths are equal.
#[derive(Clone, Copy, Debug)]
pub struct LoggedNode {
    /// An index into [`NodeLog::subtrees`]: the node itself, or its deepest ancestor there.
    pub subtree: u32,
    pub depth: u32,
    pub key: Cost,
}

#[derive(Clone, Copy, Debug)]
pub struct BoundedNode {
    /// As counted for `critical_nodes`. Exact up to the incumbent; `None` if the node was infeasible.
    pub bound: Option<Cost>,
    pub subtree: u32,
    pub depth: u32,
    pub fate: Fate,
}

/// What bounding did to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Survived,
    CutOff,
    Solution,
    Infeasible,
}

#[derive(Clone, Debug)]
pub struct Subtree {
    pub parent: u32,
    pub name: String,
    /// What its place in a pool was decided by, before it was bounded.
    pub key: Cost,
    pub depth: u32,
    /// How many of its descendants at any one depth may be logged. Its children share this out.
    room: u32,
}

impl NodeLog {
    /// A log that tells apart the subtrees of the nodes down to `depth`, and stops sooner where the tree is wide.
    pub fn new(depth: u32) -> Self {
        let root = Subtree { parent: 0, name: "root".to_owned(), key: Cost::MIN, depth: 0, room: WIDEST_LOG };
        Self { nodes: Vec::new(), expanded: Vec::new(), subtrees: vec![root], depth, name_bytes: 0 }
    }

    /// The subtree of a new `child`, which has its parent's so far. Its `place` counts from the left, and from 0.
    #[cold]
    pub(super) fn born(
        &mut self,
        child: LoggedNode,
        place: u32,
        siblings: u32,
        describe: impl FnOnce() -> Option<String>,
    ) -> u32 {
        let Subtree { depth, room, .. } = self.subtrees[child.subtree as usize];
        let fits = room >= siblings || self.subtrees.len() + (place as usize) < FIRST_LOGGED;
        if child.depth > self.depth || child.depth != depth + 1 || !fits {
            return child.subtree;
        }
        let name = describe().unwrap_or_else(|| format!("child {}", place + 1));
        self.name_bytes += name.capacity() as u64 + ALLOCATION_BYTES;
        self.subtrees.push(Subtree {
            parent: child.subtree,
            name,
            key: child.key,
            depth: child.depth,
            room: room / siblings,
        });
        self.subtrees.len() as u32 - 1
    }

    #[cold]
    pub(super) fn bounded(&mut self, node: LoggedNode, bound: Option<Cost>, fate: Fate) {
        self.nodes.push(BoundedNode { bound, subtree: node.subtree, depth: node.depth, fate });
    }

    #[cold]
    pub(super) fn taken(&mut self, node: LoggedNode) {
        self.expanded.push(node);
    }

    pub fn host_bytes(&self) -> u64 {
        let of_step = self.nodes.capacity() * size_of::<BoundedNode>();
        (of_step + size_of_val(&self.subtrees[..])) as u64 + self.name_bytes
    }

    /// The observer has seen the step.
    pub fn end_step(&mut self) {
        self.nodes.clear();
        self.expanded.clear();
    }
}
